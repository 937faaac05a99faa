"""What is known of files without LibCST: alone, and put together for a neighbourhood."""

import ast
import inspect
import os
import tarfile
from pathlib import Path

import pytest

from srfi94_lint.project.engine.cache import Cache
from srfi94_lint.project.engine.queries import Queries
from srfi94_lint.project.engine.result import Query, Question
from srfi94_lint.project.modules.files import Files
from srfi94_lint.project.modules.indexer import build_index
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.source import read

CONSTRUCTS = Path(__file__).parents[1] / "syntax" / "constructs.txt"


@pytest.mark.parametrize(
    "code",
    [
        "a.n = 1",
        "a.n //= 2",
        "a.n: int = 1",
        "x = a . n = 1",
        "x, (a.n, *y) = z",
        "[a[0].n, x] = z",
        "if x: a().n = 1",
        "x = 1; self.other.n = 2",
        "for x, a.n in z: pass",
        "[0 for a.n in z]",
        "with f(x) as a.n: pass",
        "del (x, a.n)",
        "myself.n = 1",
        "def f(self): self.n = 1",
        "a.__dict__.update(n=1)",
        "def f[T](): a.n = 1 +",
        "a.self.n = 1",
        "setattr(a,\n'n', 1)",
        "a.__dict__['n'] = 1",
        "patch('pkg.lib.n', 0)",
    ],
)
def test_stored(code):
    assert "n" in build_index(code).stored.split()


@pytest.mark.parametrize(
    "code",
    [
        "class K:\n def f(self): self.n = 1",
        "x = a.n",
        "f(a.n, b=1)",
        "a.n == 1",
        "a[b.n] = 1",
        "a.n.m = 1",
        "# a.n = 1",
    ],
)
def test_not_stored(code):
    assert "n" not in build_index(code).stored.split()


def test_real_code_has_the_stores_that_cpython_finds():
    text = inspect.getsource(tarfile)
    stored = {
        node.attr
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Attribute) and not isinstance(node.ctx, ast.Load)
        if ast.unparse(node.value) != "self"
    }
    assert len(stored) > 10
    assert stored <= set(build_index(text).stored.split())


def test_imports():
    code = "import a.b as c, d\nfrom . import (e,\n f as g)\nif x: from ..h import *\n'import i'"
    assert build_index(code).imports.split() == [".", "..h", ".e", ".f", "a.b", "d"]


@pytest.mark.parametrize("path", [tarfile.__file__, CONSTRUCTS])
def test_no_variable_of_a_module_is_missed(path):
    source = read(str(path))
    assert set(parse(source).scope.variables) <= set(build_index(source.text).names.split())


@pytest.mark.parametrize(
    ("code", "exports"),
    [
        ("__all__ = [\n  'b',  # 'c'\n  \"a\"\n]", "a b"),
        ("__all__ = ('a',)", "a"),
        ("__all__ = []", ""),
        ("__all__ = ['a']\n__all__ += more", None),
        ("__all__ = ['a'] + more", None),
        ("__all__ = ['a' 'b']", "ab"),
        ("__all__ = ('a')", None),
        ("if x:\n    __all__ = ['a']", None),
    ],
)
def test_exports(code, exports):
    assert build_index(code).exports == exports


@pytest.fixture
def ask(project):
    def answer(question, path, name=""):
        queries = Queries(Files(), [], Cache(None))
        return list(queries.ask(Query(Question(question), os.path.abspath(path), name)))

    return answer


@pytest.mark.parametrize(
    "code",
    [
        "self.w, self.meta['h'] = t",
        "[x, *self.w] = t",
        "for self.w in t: pass",
        "with t as (x, self.w): pass",
        "del self.w",
        "self.w //= 2",
        "self.register_buffer('w', t)",
    ],
)
def test_a_method_binds_an_attribute(code):
    [method] = build_index(f"class K:\n    def f(self, t):\n        {code}").functions
    assert "=w" in method.accesses.split()


def test_a_digest_covers_its_own_definition_alone():
    before = "A = 1\nclass K:\n    def f(self):\n        return 1\ndef g():\n    return 2\n"
    old, new = (
        build_index(before),
        build_index(before.replace("return 1", "x = 3\n        return x")),
    )
    assert (old.statements, old.signatures) == (new.statements, new.signatures)
    assert [a.digest == b.digest for a, b in zip(old.extents, new.extents, strict=True)] == [
        False,
        True,
    ]
    generator = build_index(before.replace("return 2", "yield 2"))
    assert generator.signatures["g"] != old.signatures["g"]


def test_a_partial_operation_is_seen_through_calls_and_packages(project, ask):
    project.write(
        {
            "base/__init__.py": "def ratio(a, b):\n    return a / b\ndef plain(a):\n    return a\n",
            "pkg/__init__.py": "from base import ratio as share, plain\n",
            "main.py": "import pkg\nclass Box:\n    def __init__(self, n): pkg.share(1, n)\n"
            "def make(n): return Box(n)\ndef copy(n): return pkg.plain(n) / 2\n"
            "def larger(a, b): return max(a, b)\ndef largest(xs): return max(xs)\n",
        }
    )
    names = ["Box.__init__", "make", "copy", "larger", "largest"]
    assert [n for n in names if ask("can_fail", "main.py", n)] == [
        "Box.__init__",
        "make",
        "largest",
    ]


def test_heirs_are_found_under_an_alias(project, ask):
    project.write(
        {
            "pkg/__init__.py": "class Base: pass\n",
            "pkg/a.py": "from . import Base as B\n",
            "pkg/deep/b.py": "from ..a import B\nclass Child(B): pass\n",
            "pkg/c.py": "from . import Base\ndef f():\n    Al = Base\n    class C(Al): pass\n",
            "pkg/d.py": "class Other(object): pass\n",
            "pkg/e.py": "class Base: pass\nclass Namesake(Base): pass\n",
            "outside.py": "from pkg import Base\nclass Child(Base): pass\n",
        }
    )
    heirs = ask("heirs", "pkg/__init__.py", "Base")
    assert list(map(os.path.relpath, heirs)) == ["pkg/c.py", "<local>", "pkg/deep/b.py", "Child"]


def test_a_script_has_its_importers_for_neighbours(project, ask):
    project.write({"lib.py": "", "user.py": "import lib\nlib.n = 0\n", "other.py": "x.m = 0\n"})
    assert ask("is_stored", "lib.py", "n")
    assert not ask("is_stored", "lib.py", "m")


@pytest.mark.parametrize(
    ("name", "stars"),
    [
        ("one", ".a .open"),
        ("two", ".a .open"),
        ("late", ".open pkg.c"),
        ("local", ".open"),
        ("sqrt", ".listed .open"),
    ],
)
def test_the_stars_that_can_bring_a_name(project, ask, name, stars):
    project.write(
        {
            "pkg/__init__.py": "from .a import *\nfrom pkg.c import*\nfrom .open import *\n"
            "from .listed import *\n",
            "pkg/listed.py": "from math import *\n__all__ = ['sqrt']\none = 1\n",
            "pkg/a.py": "from .b import *\n@local\ndef one(local): pass\n",
            "pkg/b.py": "from .a import *\nfor two in []: pass\nclass B:\n    local = 1\n",
            "pkg/c.py": "def f():\n    global late\n    late = local = one()\n",
            "pkg/open.py": "from math import *\n",
        }
    )
    assert ask("stars", "pkg/__init__.py", name) == stars.split()


def test_an_unreadable_file_may_have_a_header_of_several_rows():
    index = build_index("import math\ndef f(\n    x,\n):\n    x.size = 1\ndef (:\n")
    assert not index.is_readable
    assert index.imports == "math"
    assert "size" in index.stored.split()
