"""No `proved` operation may leave its domain, and no `certain` one may succeed.

`SRFI94_SOUNDNESS_PROGRAMS=N` tries N generated programs in place of the default number.
"""

import os
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from soundness import harness
from soundness.generator import THEMES, program
from soundness.harness import trial
from soundness.shrink import shrink
from srfi94_lint import Verdict, check

PROGRAMS = int(os.environ.get("SRFI94_SOUNDNESS_PROGRAMS", "180"))
PER_THEME = PROGRAMS // len(THEMES)


def programs_in(file):
    text = Path(__file__).with_name(file).read_text(encoding="utf-8")
    _, *parts = re.split(r"^## (.*)\n", text, flags=re.MULTILINE)
    return [pytest.param(code, id=name) for name, code in zip(parts[::2], parts[1::2], strict=True)]


@pytest.mark.parametrize("theme", THEMES)
def test_generated_programs(theme):
    exercised = Counter()
    first = PER_THEME * list(THEMES).index(theme)
    for seed in range(first, first + PER_THEME):
        result = trial(program(seed, theme))
        if result.violations:
            small = shrink(program(seed, theme), lambda text: trial(text).violations)
            pytest.fail("\n".join([f"seed {seed}:", small, *trial(small).violations]))
        exercised += result.exercised
    assert exercised[Verdict.PROVED] >= PER_THEME // 2
    assert exercised[Verdict.CERTAIN]


@pytest.mark.parametrize("code", programs_in("regressions.txt"))
def test_programs_that_once_broke_a_verdict(code):
    result = trial(code, runs=400)
    assert not result.violations
    assert result.exercised


@pytest.mark.xfail(reason="a known gap in the proofs", raises=AssertionError, strict=True)
@pytest.mark.parametrize("code", programs_in("gaps.txt"))
def test_programs_that_still_break_a_verdict(code):
    assert not trial(code, runs=400).violations


@pytest.mark.parametrize(
    ("verdict", "complaint"),
    [(Verdict.PROVED, "is proved"), (Verdict.CERTAIN, "is certain"), (None, "dead code")],
)
@pytest.mark.parametrize(
    "statement",
    [
        "x ** 0.5; math.sqrt(x)",
        "x /= x + 1; 1 / x",
        "np.log(a); a //= a",
        "np.sqrt(a, out=np.ones(2), where=a < 1); srfi94.real_asin(x)",
    ],
)
def test_the_harness_catches_a_checker_that_lies(monkeypatch, statement, verdict, complaint):
    def lying(*paths, **options):
        (report,) = check(*paths, **options)
        operations = [replace(o, verdict=verdict) for o in report.operations if verdict]
        return [replace(report, operations=operations)]

    monkeypatch.setattr(harness, "check", lying)
    violations = trial(f"def main(x: float, a: np.ndarray):\n    {statement}\n", 200).violations
    assert len(violations) >= (2 if verdict else 1)
    assert all(complaint in violation for violation in violations)


def test_a_failure_is_cut_down_to_its_cause():
    code = "def main(x):\n    y = 2\n    if x:\n        return abs(1 / x) + y\n"
    assert shrink(code, lambda text: "1 / x" in text) == "def main(x):\n    return 1 / x\n"
