"""The default run skips what cannot give a finding. Each of these is all that its file holds."""

import pytest

from srfi94_lint import Detail, Verdict, check
from srfi94_lint.project.engine.batch import check_files

PROGRAMS = [
    "def g(n): return range(n)\ndef f(): return g(0.5)",
    "def g(xs: list, i): return xs[i]\ndef f(xs: list):\n    half = len(xs) / 2\n    g(xs, half)",
    "from srfi94 import Natural\nclass K:\n    def __init__(self):\n        self.n: Natural = 1\n"
    "    def z(self):\n        self.n = -1",
    "class V:\n    def __call__(self, x): return 1 / x\ndef f(): V()(0)",
    "class V:\n    def __add__(self, x): return 1 / x\ndef f(): V() + 0",
    "class V:\n    def m(self, x): return 1 / x\ndef g(v): return v.m(0)\ndef f(): g(V())",
    "class V:\n    def __getitem__(self, x): return 1 / x\nv = V()\ndef f(): return v[0]",
    "class V:\n    def m(self, x): return 1 / x\ndef make(): return V()\ndef f(): make().m(0)",
    "class V:\n    def m(self, x): return 1 / x\nclass W:\n    def __init__(self): self.v = V()\n"
    "    def f(self): self.v.m(0)",
    "class V:\n    def __init__(self, n: int): self.h = n / 2\n    def f(self): range(self.h)",
    "def a(x): return 1 / x\ndef b(x): a(x)\ndef c(x): b(x)\ndef d(x): c(x)\ndef e(x): d(x)\n"
    "def f(x): e(x)\ndef g(): f(0)",
    "def a(x, y): return x % y\ndef b(y): a(1, y)\ndef f(): b(0)",
    "def half(n): return n / 2\ndef f(xs: list): return xs[half(len(xs))]",
    "def g(n): return abs(n)\ndef f(): return range(g(0.5))",
    "inverse = lambda x: 1 / x\ndef f(): return inverse(0)",
    "import math\nroot = math.sqrt\ndef f(): return root(-1)",
    "import math as m\ndef f():\n    lib = m\n    return lib.sqrt(-1)",
    "def f(): return max([])",
    "HALF = 0.5\ndef g(n): return range(n), 1 / len('a')\ndef f(): return g(HALF)",
    "import math\ndef g(x): return int(x), 1 / len('a')\ndef f(): return g(math.nan)",
    "def half(n: int): return n / 2\ndef g(n): return range(n), 1 / len('a')\n"
    "def f(): return g(half(3))",
    "def f(xs: list): return xs[::0]",
    "def f(n: int):\n    row = [0]\n    return row * (n / 2)",
    "HALF = 0.5\ndef f(): return range(HALF)",
    "from typing import Literal\ndef g(n: 'Literal[1, 2]'): ...\ndef f(): g(3)",
    "import math\ndef f(): return int(math.nan)",
    "import random\ndef f(): return random.randint(1, 2.5)",
    "def f(): return 'ab'[1.0]",
    "def f(): return 2.0**2000",
    "def f():\n    from math import sqrt as root\n    return root(-1)",
    "def f():\n    import numpy as np\n    return np.log(np.zeros(2))",
    "def f(): return 1 << 2.0",
    f"P = 0x{'f' * 4096}\ndef f(): return P % 0",
]


@pytest.mark.parametrize("source", PROGRAMS, ids=range(len(PROGRAMS)))
def test_the_default_run_shows_what_the_strict_one_does(project, source):
    [default], [strict] = (check("a.py", source=source, strict=flag) for flag in (False, True))
    shown = [finding for finding in strict.findings if finding.verdict is not Verdict.UNPROVED]
    assert shown
    assert list(default.findings) == shown


def test_possible_skips_the_same_code_and_loses_no_finding(project):
    project.write(
        {
            "kit/__init__.py": "from .shapes import *\n",
            "kit/shapes/__init__.py": "from .flat import *\n",
            "kit/shapes/flat.py": "def pitch(rise, run):\n    return rise / run\n",
            "kit/roof.py": (
                "import kit\nfrom gettext import gettext\n"
                "def slope(rise: float, left: float, right: float):\n"
                "    return kit.pitch(rise, right - left)\n"
                "def label(count):\n    return gettext('%d tiles') % count\n"
            ),
        }
    )
    paths = ["kit/shapes/flat.py", "kit/roof.py"]
    quick = check_files(paths, detail=Detail.FINDINGS, possible=True, jobs=1)
    whole = check_files(paths, detail=Detail.WITNESSES, jobs=1)
    shown = [f for each in whole for f in each.findings if f.verdict is not Verdict.UNPROVED]
    assert [f for each in quick for f in each.findings] == shown
    assert [finding.location.row for finding in shown] == [2, 4]
    assert not any(each.operations or each.summaries for each in quick)
