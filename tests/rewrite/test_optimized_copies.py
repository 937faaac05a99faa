"""An optimized copy raises wherever its original does, also under `python -O`.

Each way to vouch for a value is crossed with each use of it, and run on true and false values.
"""

import json
import re
import subprocess
import sys

import pytest

HEADER = """\
import json, typing
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple
from annotated_types import Ge, MinLen
from srfi94 import *
if typing.TYPE_CHECKING:
    from srfi94 import Natural as Hidden
Indirect = "Hidden"

def shifted(function):
    return lambda v: function(v - 5)
"""

# Each unchecked twin returns a wrong number, where the checked function raises.
USES = ["real_expt(X, 0.5)", "integer_expt(2, X)"]

# Whether the check goes, and a program whose `f` takes the value. `USE(x)` stands for a use, and
# `#` makes a name the case's own.
WAYS = [
    (True, "def f#(v: int):\n if v >= 0: return USE(v)"),
    (True, "def f#(v: int):\n assert v > 1\n return USE(max(v, 0))"),
    (False, "def f#(v: int):\n assert v >= 0\n return USE(v)"),
    (False, "def need#(v): assert v >= 0\ndef f#(v: int):\n need#(v)\n return USE(v)"),
    (False, "def f#(v: int):\n assert (v := abs(v)) >= 0\n return USE(v)"),
    (False, "def f#(v: int):\n if v < 0: assert False\n return USE(v)"),
    # Parameters.
    (False, "def f#(v: Natural): return USE(v)"),
    (False, "def f#(v: Literal[0, 4]): return USE(v)"),
    (False, "def g#(n: Natural): return USE(n)\ndef f#(v): return g#(4)"),
    (False, "def g#(n: Natural): ...\ndef f#(v: int):\n g#(v)\n return USE(v)"),
    (True, "@checked\ndef f#(v: Natural): return USE(v)"),
    (True, "Count# = Annotated[int, Ge(0)]\n@checked\ndef f#(v: 'Count#'): return USE(v)"),
    (False, "@checked\ndef f#(v: Natural):\n v = json.loads(str(v - 5))\n return USE(v)"),
    (False, "@checked\n@shifted\ndef f#(v: Natural): return USE(v)"),
    (False, "@checked\ndef f#(v: 'Hidden'): return USE(v)"),
    (False, "@checked\ndef f#(v: Indirect): return USE(v)"),
    (True, "@checked\ndef g#(n: Natural): return\ndef f#(v):\n g#(v)\n return USE(v)"),
    (
        False,
        "@checked\ndef g#(n: Natural): return\n"
        "def f#(v: int):\n try: g#(v)\n except DomainError: pass\n return USE(v)",
    ),
    # Private functions.
    (True, "def _g#(n: Natural): return USE(n)\ndef f#(v: int): return _g#(abs(v)), _g#(n=4)"),
    (True, "def _g#(n: Natural = 1): return USE(n)\ndef f#(v): return _g#()"),
    (True, "def f#(v: int):\n def g#(n: Natural): return USE(n)\n return g#(v * v)"),
    (
        True,
        "def _g#(n: Natural): return _g#(n - 1) if n > 2 else USE(n)\n"
        "@checked\ndef f#(v: Natural): return _g#(v)",
    ),
    (False, "def _g#(n: Natural): return USE(n)\ndef f#(v): return _g#(1 - 5)"),
    (False, "def _g#(n: Natural): return USE(n)\ndef f#(v: Natural): return _g#(v)"),
    (False, "def _g#(n: Natural): return USE(n)\ndef f#(v): return _g#(1), [*map(_g#, [v])]"),
    (False, "def _g#(n: Natural = 1): return USE(n)\ndef f#(v): return _g#(*[v])"),
    (False, "def _g#(n: Natural): return USE(n)\ndef f#(v): return _g#(1), globals()['_g#'](v)"),
    (
        False,
        "class C#:\n def _g#(self, n: Natural): return USE(n)\n"
        " def run(self, other, v): return self._g#(1), other._g#(v)\n"
        "def f#(v): return C#().run(C#(), v)",
    ),
    # Variables and results.
    (False, "def f#(v):\n n: Natural = json.loads(str(v))\n return USE(n)"),
    (True, "def f#(v: int):\n n: Natural = abs(v)\n return USE(n)"),
    (False, "N#: Natural = json.loads('-4')\ndef f#(v): return USE(N#)"),
    (False, "def g#(v) -> Natural: return v\ndef f#(v): return USE(g#(v))"),
    (True, "@checked\ndef g#(v) -> Natural: return v\ndef f#(v): return USE(g#(v))"),
    (
        True,
        "def g#(v: int) -> Natural: return g#(v - 2) if v > 2 else abs(v)\n"
        "def f#(v: int): return USE(g#(v))",
    ),
    (
        False,
        "class A#:\n @checked\n def get(self, v) -> Natural: return 0\n"
        " def run(self, v): return USE(self.get(v))\n"
        "class B#(A#):\n def get(self, v): return v\ndef f#(v): return B#().run(v)",
    ),
    # Fields.
    (
        False,
        "@dataclass\nclass C#:\n n: Natural\n def run(self): return USE(self.n)\n"
        "def f#(v): return C#(**json.loads('{\"n\": %d}' % v)).run()",
    ),
    (
        True,
        "@checked\n@dataclass\nclass C#:\n n: Natural\n def run(self): return USE(self.n)\n"
        "def f#(v): return C#(v).run()",
    ),
    (
        False,
        "@checked\n@dataclass(frozen=True)\nclass A#:\n n: Natural\n"
        " def run(self): return USE(self.n)\n"
        "@dataclass(frozen=True)\nclass B#(A#): pass\ndef f#(v): return B#(v).run()",
    ),
    (
        False,
        "class C#(NamedTuple):\n n: Natural\ndef g#(c: C#): return USE(c.n)\n"
        "def f#(v): return g#(C#(v))",
    ),
    # Containers.
    (
        False,
        "@checked\ndef g#(ns: Iterable[Natural]): return [USE(n) for n in ns]\n"
        "def f#(v): return g#(n for n in [v])",
    ),
    (
        False,
        "@checked\ndef g#(ns: list[Natural], change):\n change(ns)\n return USE(ns[0])\n"
        "def f#(v): return g#([1], lambda ns: ns.insert(0, v))",
    ),
    (
        False,
        "def g#(ns: Annotated[list, MinLen(1)]): return USE(len(ns) - 1)\ndef f#(v): return g#([])",
    ),
]
CASES = [
    (goes, re.sub(r"USE\(((?:[^()]|\([^()]*\))*)\)", use.replace("X", r"\1"), text))
    for goes, text in WAYS
    for use in USES
]
RUNNER = """
import json, runpy, sys, warnings
warnings.simplefilter("ignore")
def outcome(function, value):
    try:
        return repr(function(value))
    except Exception as error:
        return f"raises {error!r}"
copies = [runpy.run_path(f"{folder}/cases.py") for folder in ("src", "fast")]
names = [f"f_{number}" for number in range(int(sys.argv[1]))]
print(json.dumps([[[outcome(c[n], v) for v in (-4, -1, 0, 1, 4)] for n in names] for c in copies]))
"""


def test_every_way_to_vouch_for_a_value(project):
    programs = [text.replace("#", f"_{number}") for number, (_, text) in enumerate(CASES)]
    project.write({"src/cases.py": "\n# Next.\n".join([HEADER, *programs])})
    done = project.run("optimize", "src", "--out", "fast")
    assert (done.returncode, done.stderr) == (0, "")
    assert "proved only by an assert or an unenforced declaration" in done.stdout

    for flags in ([], ["-O"]):
        command = [sys.executable, *flags, "-c", RUNNER, str(len(CASES))]
        originals, copies = json.loads(subprocess.check_output(command))
        assert [p for p, a, b in zip(programs, originals, copies, strict=True) if a != b] == []
    _, *optimized = (project.root / "fast/cases.py").read_text().split("\n# Next.\n")
    wrong = [p for p, (goes, _) in zip(optimized, CASES, strict=True) if ("_unsafe" in p) != goes]
    assert wrong == []


@pytest.mark.parametrize(
    ("library", "caller"),
    [
        ("def _half(n: Natural): return quotient(n, 2)\n_half(4)", "_half(json.loads('2.5'))"),
        ("def _half(n: int): return quotient(n, 2)\n_half(4)", "_half(5 / 2)"),
    ],
)
def test_a_caller_in_another_file_counts(project, library, caller):
    project.write({"app/__init__.py": "", "app/library.py": f"from srfi94 import *\n{library}\n"})
    assert "removed 1 of 1" in project.run("optimize", "app", "--out", "alone").stdout
    project.write({"app/caller.py": f"import json\nfrom .library import _half\n{caller}\n"})
    assert project.run("optimize", "app", "--out", "fast").stdout == (
        "Wrote fast: removed 0 of 1 check."
        " Kept 1 proved only by an assert or an unenforced declaration.\n"
    )


def test_checked_lets_nan_pass_for_non_zero(project):
    source = """\
from typing import Annotated
from annotated_types import Predicate
from srfi94 import *
@checked
def loose(x: Annotated[float, Predicate(bool)]): return mod(1.0, x)
@checked
def tight(x: NonZeroReal): return mod(1.0, x)
"""
    project.write({"a.py": source})
    project.run("optimize", "a.py", "--out", "fast")
    *_, loose, _, tight = (project.root / "fast/a.py").read_text().splitlines()
    assert "unsafe" in tight and "unsafe" not in loose
