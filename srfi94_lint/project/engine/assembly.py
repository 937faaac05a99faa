"""Puts a file's report together from the reports of its definitions."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from srfi94_lint.findings import FileReport, Finding, Location, Operation, Verdict

_Item = TypeVar("_Item", Finding, Operation)

_GRAVITY = {verdict: -position for position, verdict in enumerate(Verdict)}


def assemble(path: str, reports: Sequence[FileReport]) -> FileReport:
    """`reports` are in the order of the source. The error of one is that of the file."""
    for report in reports:
        if report.error is not None:
            return FileReport(path, error=report.error)
    findings = _merged(report.findings for report in reports)
    return FileReport(
        path,
        tuple(sorted(findings, key=lambda f: (*_place(f), f.code, f.message))),
        tuple(sorted(_merged(report.operations for report in reports), key=_place)),
        tuple(summary for report in reports for summary in report.summaries),
    )


def _merged(groups: Iterable[Sequence[_Item]]) -> list[_Item]:
    """A caller can show a fault in its callee's operation. The gravest verdict stands."""
    kept: dict[Location, tuple[int, list[_Item]]] = {}
    for group in groups:
        places: dict[Location, list[_Item]] = {}
        for item in group:
            places.setdefault(item.location, []).append(item)
        for place, items in places.items():
            gravity = max(_GRAVITY[item.verdict] for item in items)
            if place not in kept or gravity > kept[place][0]:
                kept[place] = gravity, items
    return [item for _, items in kept.values() for item in items]


def _place(item: Finding | Operation) -> tuple[int, ...]:
    at = item.location
    return at.cell or 0, at.row, at.column, at.end_row, at.end_column
