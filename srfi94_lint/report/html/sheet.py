"""What the page shows of each file, and the links into it."""

from collections import defaultdict
from dataclasses import dataclass, replace
from hashlib import sha256
from html import escape

from srfi94_lint.findings import FileReport, Finding, Location, Operation, Verdict
from srfi94_lint.report.text import file_name, place, visible
from srfi94_lint.report.view import View

HIDDEN_BY = {
    "baseline": "in the baseline",
    "noqa": "silenced by noqa",
    "old": "from before the change",
}
GRAVITY = {verdict: rank for rank, verdict in enumerate(Verdict)}
"""The gravest verdict is the least."""


@dataclass(frozen=True, slots=True)
class Sheet:
    """`findings` has the hidden ones too, each with its key in `HIDDEN_BY` or else `""`."""

    report: FileReport
    findings: list[tuple[Finding, str]]
    anchor: str
    """Made from the file's name, so that a link still holds in the next run's page."""

    @property
    def name(self) -> str:
        return as_html(file_name(self.report.path))

    def row_anchor(self, row: int, cell: int | None) -> str:
        return f"{self.anchor}-{row}" if cell is None else f"{self.anchor}-{cell}-{row}"


def sheets_of(view: View) -> dict[str, Sheet]:
    """By path, for each file that has something to show or that a note points into."""
    findings: dict[str, list[tuple[Finding, str]]] = defaultdict(list)
    for finding, reason in [*((finding, "") for finding in view.findings), *view.hidden]:
        findings[finding.location.path].append((finding, reason))
    noted = {n.location.path for pairs in findings.values() for f, _ in pairs for n in f.notes}
    sheets = {}
    for report in view.reports:
        own = sorted(findings[report.path], key=lambda pair: _order(pair[0].location))
        if own or report.operations or report.error is not None or report.path in noted:
            gravest = sorted((f for f, _ in own), key=lambda f: -GRAVITY[f.verdict])
            by_place = {finding.location: finding for finding in gravest}
            operations = tuple(_judged(o, by_place.get(o.location)) for o in report.operations)
            anchor = "f" + sha256(ascii(file_name(report.path)).encode()).hexdigest()[:8]
            sheets[report.path] = Sheet(replace(report, operations=operations), own, anchor)
    return sheets


def link(at: Location, sheets: dict[str, Sheet]) -> str:
    """A place, as a link if its file is on the page."""
    text = as_html(place(at))
    if at.path not in sheets:
        return text
    return f'<a href="#{sheets[at.path].row_anchor(at.row, at.cell)}">{text}</a>'


def as_html(text: str) -> str:
    return escape(visible(text))


def _order(at: Location) -> tuple[int, int, int]:
    return at.cell or 0, at.row, at.column


def _judged(operation: Operation, finding: Finding | None) -> Operation:
    """An operation can be at fault inside its domain, as by lost digits: its finding counts."""
    if finding and GRAVITY[finding.verdict] < GRAVITY[operation.verdict]:
        return replace(operation, verdict=finding.verdict, reason=finding.message)
    return operation
