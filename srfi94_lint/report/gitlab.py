"""GitLab's Code Quality report."""

import os

from srfi94_lint.findings import Finding, Verdict
from srfi94_lint.report.text import file_name
from srfi94_lint.report.view import View, as_json, headline
from srfi94_lint.report.witness import with_witness

_SEVERITIES = {
    Verdict.CERTAIN: "critical",
    Verdict.LIKELY: "major",
    Verdict.POSSIBLE: "minor",
    Verdict.UNPROVED: "minor",
}


def render(view: View) -> str:
    base = os.environ.get("CI_PROJECT_DIR")
    return as_json([_issue(*pair, base) for pair in view.fingerprinted(base)])


def _issue(finding: Finding, fingerprint: str, base: str | None) -> dict[str, object]:
    at = finding.location
    description, lines = headline(finding), {"begin": at.row, "end": at.end_row}
    if at.cell is not None:  # GitLab counts the lines of the notebook's JSON.
        description, lines = f"{description} (cell {at.cell}, line {at.row})", {"begin": 1}
    return {
        "description": with_witness(description, finding),
        "check_name": finding.code,
        "fingerprint": fingerprint,
        "severity": _SEVERITIES[finding.verdict],
        "location": {"path": file_name(at.path, base), "lines": lines},
    }
