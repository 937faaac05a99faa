"""After any edit, the cached, the fresh and the parallel run agree, and so does a strict one."""

import os
import random

import pytest

from srfi94_lint import Detail, Verdict
from srfi94_lint.project.engine.batch import check_files
from srfi94_lint.project.engine.workspace import Workspace

EDITS = 10
NUMBERS = ["0", "0", "0", "1", "-1", "0.5"]
# A line of a project, as the list of its possible texts. `{n}` stands for any of the numbers.
PROJECT = {
    "pkg/__init__.py": [
        ["from .core import *", "from .core import ratio, half, Box", "from .other import *"],
    ],
    "pkg/limits.py": [
        ["STEP = {n}", "STEP = {n} - 1", "STEP = int(input())", "def STEP(): return {n}"],
    ],
    "pkg/other.py": [
        ["def ratio(a, b):\n    return a * b", "from .core import ratio", "ratio = divmod"],
        ["def half(n):\n    return n // 2", "from .core import half"],
        ["from .core import Box", "from . import core\nclass Box(core.Box):\n    size = {n}"],
        [
            "",
            "from . import limits\ndef tune(n):\n    limits.STEP = n",
            "def grow(b):\n    b.n = 3",
        ],
    ],
    "pkg/core.py": [
        ["import math\nfrom . import limits", "import math\n\n\nfrom . import limits"],
        [
            "def ratio(a, b):\n    return a / b",
            "def ratio(a, b):\n    # Moved.\n    return a // b",
            "def ratio(a, b):\n    return a / (b - {n})",
            "def ratio(a, b):\n    if b == 0:\n        return 0\n    return a / b",
            "def ratio(a, b):\n    return root(b) + a",
            "def ratio(a, b):\n    yield a / b",
            "@print\ndef ratio(a, b):\n    return a / b",
            "def ratio(a, b):\n    return a / ",
        ],
        ["def root(x):\n    return math.sqrt(x)", "def root(x):\n    return ratio(x, x + {n})"],
        ["def half(n):\n    return n / 2", "def half(n):\n    return n // 2"],
        ["", "def unrelated(a):\n    return a % {n}", "def max(xs):\n    return {n}"],
        [
            "def top(xs):\n    return max([x for x in xs if x])",
            "def top(xs):\n    return 1 / max([])",
        ],
        ["class Box:\n    def __init__(self, n={n}):", "class Box:\n    def __init__(self, n):"],
        ["        self.n = n", "        self.n = {n}", "        self.n, self.m = {n}, n"],
        [
            "    def reset(self):\n        self.n = {n}",
            "    def reset(self):\n        self.n += 1",
            "    def reset(self):\n        self.n, self.meta['m'] = self.m",
            "    def reset(self):\n        self.m = self.n",
        ],
        [
            "    def share(self):\n        return 1 / self.n",
            "    def share(self):\n        return 1",
        ],
        ["    def size(self):\n        return {n}", "    def size(self):\n        return self.n"],
        ["    def fit(self):\n        return ratio(1, self.size())"],
        ["", "    def __call__(self, x):\n        return root(x)"],
    ],
    "pkg/user.py": [
        ["from . import Box, half, limits, ratio"],
        [
            "def first():\n    return ratio(1, {n})",
            "def first():\n    return ratio(1, limits.STEP)",
        ],
        ["def _inner(x):\n    return ratio(2, x)", "def _inner(x):\n    return 1 / (x - {n})"],
        ["def outer():\n    return _inner({n})", "def outer(x):\n    return x and _inner(x)"],
        ["def boxed():\n    return Box({n}).share()", "def boxed():\n    return Box(1)({n})"],
        ["def middle(xs: list):\n    return xs[half(len(xs))]", "def middle(b: Box):\n    b.fit()"],
        ["", "ratio(1, {n})", "outer()"],
    ],
    "main.py": [
        ["import pkg\nfrom pkg import user"],
        ["def run():\n    return pkg.ratio(1, {n})", "def run():\n    return user._inner({n})"],
    ],
}


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("seed", range(3))
def test_every_way_to_check_agrees(project, seed):
    def draw(name, line):
        options = PROJECT[name][line]
        return chance.choice([options[0], *options]).replace("{n}", chance.choice(NUMBERS))

    chance, workspace, outcomes = random.Random(seed), Workspace(), set()
    places = [(name, line) for name, lines in PROJECT.items() for line in range(len(lines))]
    texts = {place: draw(*place) for place in places}
    paths = [os.path.abspath(name) for name in PROJECT]
    for _ in range(EDITS):
        texts |= {place: draw(*place) for place in chance.sample(places, chance.choice([2, 6, 12]))}
        project.write(
            {n: "".join(f"{t}\n" for (at, _), t in texts.items() if at == n) for n in PROJECT}
        )

        fresh = check_files(paths, detail=Detail.FINDINGS, jobs=1)
        strict = check_files(paths, detail=Detail.OPERATIONS, jobs=1)
        for detail, expected in ((Detail.FINDINGS, fresh), (Detail.OPERATIONS, strict)):
            assert check_files(paths, detail=detail, jobs=1, cache_dir=".cache") == expected
            assert check_files(paths[::-1], detail=detail, jobs=2)[::-1] == expected
            assert [workspace.check(path, detail).report for path in paths] == expected
        shown = [f for each in strict for f in each.findings if f.verdict is not Verdict.UNPROVED]
        assert [f for each in fresh for f in each.findings] == shown
        assert not any("internal" in (each.error or "") for each in fresh)
        outcomes.add(tuple(strict))
    assert len(outcomes) > EDITS // 2

    searched = check_files(paths, detail=Detail.WITNESSES, jobs=1)
    possible = check_files(paths, detail=Detail.FINDINGS, possible=True, jobs=1, cache_dir=".cache")
    shown = [f for each in searched for f in each.findings if f.verdict is not Verdict.UNPROVED]
    assert [f for each in possible for f in each.findings] == shown
