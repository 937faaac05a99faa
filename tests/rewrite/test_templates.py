"""Made-up fixes, apart from the analysis. `«»` marks a target, and `⟨⟩` each of its parts."""

import ast
import codecs
import itertools
import re

import pytest

from srfi94_lint import Fix
from srfi94_lint.rewrite.edits import RewriteError, Written
from srfi94_lint.rewrite.fixes import combine, edits_for
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.source import from_text
from srfi94_lint.syntax.stack import with_deep_stack

CLAMP = "{builtins.max}({0}, 0.0)"
ISQRT = "{math.isqrt}({0})"
CLIP = "{numpy.clip}({0}, -1.0, 1.0)"
FLOOR = "{0} // {1}"
MARKS = re.compile("[«»⟨⟩]")


def fixed_bytes(marked, template, encoding="utf-8"):
    text = MARKS.sub("", marked)
    written = Written("a.py", text.encode(encoding))
    offsets = {mark: [] for mark in "«»⟨⟩"}
    for before, found in enumerate(MARKS.finditer(from_text("a.py", marked).text)):
        offsets[found[0]].append(found.start() - before)
    targets = list(map(written.source.locate, offsets["«"], offsets["»"]))
    parts = tuple(map(written.source.locate, offsets["⟨"], offsets["⟩"]))

    def work():
        module = parse(written.source)
        fixes = [Fix("", target, template, parts or (target,), safe=True) for target in targets]
        return written.edited(combine(edits_for(module, fix) for fix in fixes)[0])

    return with_deep_stack(work)


def fixed(marked, template):
    return fixed_bytes(marked, template).decode()


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("y = «int(⟨a⟩ / ⟨b⟩)»", "y = a // b"),
        ("y = «int((⟨a + 1⟩) / (⟨b * c⟩))»", "y = (a + 1) // (b * c)"),
        ("y = «int(⟨a * c⟩ / ⟨-b⟩)»", "y = a * c // -b"),
        ("y = 2 * «int(⟨a⟩ / ⟨b⟩)»", "y = 2 * (a // b)"),
        ("y = «int(⟨a⟩ / ⟨b⟩)» * 2", "y = a // b * 2"),
        ("y = 2 * («int(⟨a⟩ / ⟨b⟩)»)", "y = 2 * (a // b)"),
        ("y = xs[«int(⟨a⟩ / ⟨b⟩)»]", "y = xs[a // b]"),
        ("y = «int(⟨a⟩ / ⟨b⟩)»if c else 0", "y = a // b if c else 0"),
        ("y = «int(\n    ⟨a *\n    c⟩ / ⟨b⟩\n)»", "y = (a *\n    c) // b"),
        ("y = f'{«int(⟨a⟩ / ⟨b⟩)»:>3}'", "y = f'{a // b:>3}'"),
    ],
)
def test_only_the_needed_parentheses_are_added(before, after):
    assert fixed(before, FLOOR) == after


def test_the_meaning_survives_in_every_context():
    """CPython's parser is the judge: the result must equal the fully parenthesized one."""
    contexts = [
        "-@", "@ ** 2", "2 ** @", "1 - @", "@ % 2", "1 << @", "not @", "@ < 1", "@ or 1", "@.real",
        "@[0]", "@(1)", "f(*@)", "f(k=@)", "[@ for i in @i if i]", "1 if @ else 2", "await @",
        "{**@}", "lambda: @", "x[@:]",
    ]  # fmt: skip
    parts = [
        "a + b", "-a", "a ** b", "a if b else c", "lambda: a", "a := 1", "yield", "await a",
        "a or b", "not a", "a < b", "1",
    ]  # fmt: skip
    templates = [FLOOR, "{0}", "{0} ** {0}", "-{0}", "{0}.real", "g({0})"]
    cases = [*itertools.product(contexts, parts[:2], templates[:4])]
    cases += itertools.product(contexts[:1], parts, templates)
    for context, part, template in cases:
        form = "async def f():\n    y = " + context.replace("@i", "z")
        result = fixed(form.replace("@", f"«h((⟨{part}⟩), ⟨n⟩)»"), template)
        meant = form.replace("@", f"({template.format(f'({part})', 'n')})")
        assert ast.dump(ast.parse(result)) == ast.dump(ast.parse(meant)), result


@pytest.mark.parametrize(
    ("before", "template", "after"),
    [
        ("import math as m\n«n»", ISQRT, "import math as m\nm.isqrt(n)"),
        ("from math import isqrt as r\n«n»", ISQRT, "from math import isqrt as r\nr(n)"),
        ("import numpy.linalg\n«n»", CLIP, "import numpy.linalg\nnumpy.clip(n, -1.0, 1.0)"),
        ("def f():\n  import math\n  «n»", ISQRT, "def f():\n  import math\n  math.isqrt(n)"),
        (
            "class C:\n  max = 1\n  def f(): «n»",
            CLAMP,
            "class C:\n  max = 1\n  def f(): max(n, 0.0)",
        ),
        ("def f(max=«n»): pass", CLAMP, "def f(max=max(n, 0.0)): pass"),
        ("@d(«n»)\ndef f(max): pass", CLAMP, "@d(max(n, 0.0))\ndef f(max): pass"),
        ("from math import *\n«n»", CLAMP, "from math import *\nmax(n, 0.0)"),
        ("y = a if«-f()»else b", CLAMP, "y = a if max(-f(), 0.0) else b"),
        (
            "try:\n  import numpy as np\nexcept ImportError:\n  np = None\nnp.arccos(«n»)",
            CLIP,
            "try:\n  import numpy as np\nexcept ImportError:\n  np = None\n"
            "np.arccos(np.clip(n, -1.0, 1.0))",
        ),
    ],
)
def test_a_name_in_reach_is_used(before, template, after):
    assert fixed(before, template) == after


@pytest.mark.parametrize(
    "code",
    [
        "def f(max): return «n»",
        "def f():\n  y = «n»\n  max = 1",
        "def f(max): return lambda: «n»",
        "y = [«n» for max in xs]",
        "class C:\n  max = 1\n  y = «n»",
        "def f():\n  global max\n  max = 1\ny = «n»",
        "from numpy import *\ny = «n»",
        "from mine import *\ny = «n»",
    ],
)
def test_a_hidden_builtin_is_reached_through_its_module(code):
    result = fixed(code, CLAMP)
    assert re.match(r"import builtins\n+", result)
    assert result.endswith(code.replace("«n»", "builtins.max(n, 0.0)"))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("«n»; «n»", "import math\n\nmath.isqrt(n); math.isqrt(n)"),
        ("from math import sqrt\n«n»", "from math import isqrt, sqrt\nisqrt(n)"),
        (
            "from math import acos as a  # b\n«n»",
            "from math import acos as a, isqrt  # b\nisqrt(n)",
        ),
        (
            "from math import (\n    acos,  # a\n)\n«n»",
            "from math import (\n    acos,  # a\n    isqrt,\n)\nisqrt(n)",
        ),
        (
            "from math import (\n  e,\n  pi\n)\n«n»",
            "from math import (\n  e,\n  isqrt, pi\n)\nisqrt(n)",
        ),
        (
            "from math import e\nisqrt = «n»",
            "import math\nfrom math import e\nisqrt = math.isqrt(n)",
        ),
        ("import json\nimport os\n«n»", "import json\nimport math\nimport os\nmath.isqrt(n)"),
        ("import numpy\n«n»", "import math\n\nimport numpy\nmath.isqrt(n)"),
        (
            "__all__ = ['f']\nimport json\n«n»",
            "__all__ = ['f']\nimport json\nimport math\nmath.isqrt(n)",
        ),
        ("def f(): «n»", "import math\n\n\ndef f(): math.isqrt(n)"),
        (
            "from __future__ import annotations\nimport os; «n»",
            "from __future__ import annotations\n\nimport math\nimport os; math.isqrt(n)",
        ),
        ('"""Doc."""\n\n# Why.\n«n»', '"""Doc."""\n\nimport math\n\n# Why.\nmath.isqrt(n)'),
        ('"Doc."; «n»', '"Doc."; import math; math.isqrt(n)'),
        (
            "#!/bin/py\n# coding: ascii\n«n»",
            "#!/bin/py\n# coding: ascii\n\nimport math\n\nmath.isqrt(n)",
        ),
        ("\n# coding: ascii\n«n»", "\n# coding: ascii\n\nimport math\n\nmath.isqrt(n)"),
        (
            "from __future__ import annotations  # a\n@d\ndef f(): «n»",
            "from __future__ import annotations  # a\n\nimport math\n@d\ndef f(): math.isqrt(n)",
        ),
        (
            "import math\ndef f(math): «n»",
            "import math\nimport math as _math\ndef f(math): _math.isqrt(n)",
        ),
        ("«n»\nimport math", "import math as _math\n\n_math.isqrt(n)\nimport math"),
        (
            "if TYPE_CHECKING: import math as m\n«n»",
            "import math\n\nif TYPE_CHECKING: import math as m\nmath.isqrt(n)",
        ),
    ],
)
def test_a_missing_import_is_added_once(before, after):
    assert fixed(before, ISQRT) == after


def test_another_library_is_imported_after_the_opening_imports():
    result = fixed("import os  # a\n\ny = «f(⟨n⟩, ⟨2⟩)»\n", "{srfi94.integer_log}({1}, {0})")
    assert result == "import os  # a\n\nimport srfi94\n\ny = srfi94.integer_log(2, n)\n"


def test_numpy_gets_its_usual_name_before_the_projects_own_imports():
    result = fixed("import os\n\nfrom . import a\n«n»", CLIP)
    assert result == "import os\n\nimport numpy as np\n\nfrom . import a\nnp.clip(n, -1.0, 1.0)"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("head", "encoding"),
    [("", "utf-8"), ("\ufeff", "utf-8"), ("# é coding: latin-1\n", "latin-1")],
)
def test_every_other_byte_stays(head, encoding, end):
    code = "{}from os import sep \t\n\f\nif é:\n\tê = 'é', {}(é -\n  1){}  # é"
    before = (head + code.format("", "f(«g", "»)")).replace("\n", end)
    after = (head + code.format("import math\n", "f(math.isqrt(g", "))")).replace("\n", end)
    result = fixed_bytes(before, ISQRT, encoding)
    assert result == after.encode(encoding)
    assert result.startswith(codecs.BOM_UTF8) == (head == "\ufeff")


def test_mixed_line_ends_stay_mixed():
    assert fixed("a\r\nb\nc\r«d»\r\n", CLAMP) == "a\r\nb\nc\rmax(d, 0.0)\r\n"


def test_a_fix_at_the_bottom_of_a_900_term_sum():
    assert fixed("y = «x»" + " + x" * 900, CLAMP) == "y = max(x, 0.0)" + " + x" * 900


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("y = «int(⟨a⟩  # half\n / ⟨b⟩)»", "a comment would be lost"),
        ("y = f'{«int(⟨a⟩ / ⟨b⟩)» + 1 = }'", "printed by an f-string"),
        ("y = «f(⟨*a⟩, ⟨b⟩)»", "not a whole expression"),
        ("«⟨y⟩ /= ⟨b⟩»", "not a whole expression"),
        ("«f(⟨a⟩, ⟨b⟩).y» = 1", "would not be valid"),
    ],
)
def test_a_fix_that_would_do_harm_is_refused(code, cause):
    with pytest.raises(RewriteError, match=cause):
        fixed(code, FLOOR)


def test_an_encoding_with_two_spellings_of_a_character_is_refused():
    with pytest.raises(RewriteError, match="cp932 would change other bytes"):
        Written("a.py", b"# coding: cp932\n# \x87\x90\n")
