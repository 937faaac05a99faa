"""Fixtures are Python in which `# want:` marks a line's worst verdict.

A line with no mark has no default finding, and `any` is anything but `proved`.
"""

import re
from pathlib import Path

import numpy as np
import pytest

from srfi94_lint import Detail, Verdict, check

FIXTURES = sorted(Path(__file__).with_name("fixtures").glob("*.txt"))
RANK = [Verdict.PROVED, Verdict.UNPROVED, Verdict.LIKELY, Verdict.CERTAIN]
SHOWN = RANK[2:]


def marks(text):
    found = enumerate((re.search(r"# want: (\w+)", line) for line in text.splitlines()), 1)
    return {row: mark[1] for row, mark in found if mark}


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.stem)
def test_verdicts(project, fixture):
    text = fixture.read_text("utf-8")
    [default] = check("sample.py", source=text)
    [strict] = check("sample.py", source=text, strict=True)
    assert default.error is strict.error is None
    assert default.findings == tuple(f for f in strict.findings if f.verdict in SHOWN)

    wanted, got = marks(text), {}
    for finding in strict.findings:
        row = finding.location.row
        got[row] = max(got.get(row, Verdict.PROVED), finding.verdict, key=RANK.index)
    wrong = [
        f"{row}: {got.get(row, 'proved')}: {line.strip()}"
        for row, line in enumerate(text.splitlines(), 1)
        if not agrees(wanted.get(row), got.get(row, Verdict.PROVED))
    ]
    assert not wrong


def agrees(mark, verdict):
    if mark is None:
        return verdict not in SHOWN
    return verdict != Verdict.PROVED if mark == "any" else verdict == mark


CERTAIN = {
    "math.sqrt(-1e-300)": "SRF101",
    "np.sqrt(-np.ones(3))": "SRF101",
    "math.log(len([]))": "SRF102",
    "math.log(8, 1)": "SRF102",
    "srfi94.integer_log(2, 0)": "SRF102",
    "math.acosh(0.5)": "SRF103",
    "np.arctanh(np.ones(2))": "SRF103",
    "7 % (3 - 3)": "SRF104",
    "divmod(1, 1e-200 * 1e-200)": "SRF104",
    "range(0, 9, 1 // 2)": "SRF104",
    "0.0**-1": "SRF104",
    "math.pow(-8, 1 / 3)": "SRF105",
    "1 << -1": "SRF106",
    "math.sin(math.inf)": "SRF106",
    "statistics.stdev([1.5])": "SRF107",
    "[1, 2, 3][4 / 2]": "SRF108",
    "srfi94.quotient(4.0, 2)": "SRF108",
    "srfi94.real_exp(math.nan)": "SRF109",
    "math.sqrt(2j)": "SRF109",
    "math.exp(710)": "SRF305",
}


@pytest.mark.parametrize(("expression", "code"), CERTAIN.items())
def test_what_is_certain_fails_when_run(project, expression, code):
    text = f"import math, statistics, srfi94, numpy as np\ndef main():\n    return {expression}\n"
    [report] = check("a.py", source=text)
    assert [(f.code, f.verdict) for f in report.findings] == [(code, Verdict.CERTAIN)]
    names = {}
    exec(text, names)
    with np.errstate(all="raise"), pytest.raises((ArithmeticError, TypeError, ValueError)):
        names["main"]()


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("math.sqrt(-1)", "`math.sqrt` needs its operand to be non-negative, but it is -1"),
        ("1 / max(x, 0)", "division needs `max(x, 0)` to be non-zero, but it can be 0"),
        ("np.log(np.zeros(3))", "to be positive, but it is 0.0, which gives -inf"),
        ("np.sqrt(-np.ones(3))", "but it is -1.0, which gives NaN"),
        ("(-8) ** 0.5", "for a fractional exponent, but it is -8, which makes the result complex"),
        ("int(math.log(x, 10))", "gives 2 for 1000, where the exact answer is 3"),
    ],
)
def test_wording(project, expression, message):
    text = f"import math, numpy as np\ndef f(x):\n    return {expression}\n"
    [[finding]] = [report.findings for report in check("a.py", source=text)]
    assert finding.message.endswith(message)


@pytest.mark.parametrize(
    ("body", "needs"),
    [
        ("return math.sqrt(a / math.pi)", [("a >= 0", "")]),
        ("return a / (b - 1)", [("b != 1", "")]),
        ("return sum(a) / len(a)", [("a is not empty", "")]),
        ("return math.log(2 - 4 * a)", [("a < 0.5", "")]),
        ("return 1 / (a - b)", [("a != b", "")]),
        ("return math.acos(a / 3)", [("a >= -3 and a <= 3", "")]),
        ("return 1 / a if b else 0", [("a != 0", "b")]),
        ("return inverse(a + 2)", [("a != -2", "")]),
        ("return 1 / a if a else 0", []),
    ],
)
def test_requirements(project, body, needs):
    text = f"import math\ndef inverse(x):\n    return 1 / x\ndef f(a, b):\n    {body}\n"
    [report] = check("a.py", source=text, detail=Detail.SUMMARIES)
    assert [(need.text, need.condition) for need in report.summaries[1].requirements] == needs


def test_a_test_may_fail_on_purpose_but_its_helpers_may_not(project):
    source = "def helper():\n    return 1 / 0\ndef testError():\n    return 1 / 0\n"
    for name, rows in (("test_ratio.py", [2]), ("ratio.py", [2, 4])):
        [report] = check(name, source=source)
        assert [finding.location.row for finding in report.findings] == rows
