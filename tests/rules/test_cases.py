"""Small faults stay found, and their repaired twins and the correct modules are left alone.

Each case in `cases/` has a `faulty` module with one marked line, and a `fixed` twin. `level` is the
verdict that the marked statement gets, and a graver one passes too. `witness` is a call that fails
there as `expect` says. `twin_is_flagged` marks a known false alarm.
"""

import ast
import tomllib
from pathlib import Path

import pytest

from srfi94_lint import Verdict, check

HERE = Path(__file__).parent
CASES = [
    pytest.param(case, id=f"{path.stem}-{case['name']}")
    for path in sorted(HERE.glob("cases/*.toml"))
    for case in tomllib.loads(path.read_text("utf-8"))["case"]
]
RANK = [Verdict.PROVED, Verdict.UNPROVED, Verdict.POSSIBLE, Verdict.LIKELY, Verdict.CERTAIN]
MARK = "# <- fault"


def shown(text, **options):
    [report] = check("case.py", source=text, **options)
    assert report.error is None
    return report.findings


def marked_rows(text):
    """The rows of the simple statement that has the mark."""
    row = text.count("\n", 0, text.index(MARK)) + 1
    simple = (n for n in ast.walk(ast.parse(text)) if isinstance(n, ast.stmt))
    spans = (range(n.lineno, n.end_lineno + 1) for n in simple if not hasattr(n, "body"))
    return next((rows for rows in spans if row in rows), [row])


def level(text):
    """The gravest verdict on the marked statement, from the cheapest run that shows one."""
    rows = marked_rows(text)
    for options in ({}, {"strict": True, "possible": True}):
        if verdicts := [f.verdict for f in shown(text, **options) if f.location.row in rows]:
            return max(verdicts, key=RANK.index)
    return Verdict.PROVED


@pytest.mark.parametrize("case", CASES)
def test_fault_and_twin(project, case):
    assert RANK.index(level(case["faulty"])) >= RANK.index(case["level"])
    assert case.get("twin_is_flagged") or not shown(case["fixed"])


@pytest.mark.parametrize("path", sorted(HERE.glob("quiet/*.txt")), ids=lambda path: path.stem)
def test_correct_module_is_quiet(project, path):
    assert not shown(path.read_text("utf-8"))
