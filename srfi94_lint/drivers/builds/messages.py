"""A report as the lines that a type checker prints."""

from typing import NamedTuple

from srfi94_lint.findings import FileReport, Location
from srfi94_lint.report.text import place, visible
from srfi94_lint.report.witness import witness_lines


class Message(NamedTuple):
    """`code` is a rule's, or `None` for a file that could not be checked."""

    code: str | None
    location: Location
    text: str
    notes: tuple[str, ...] = ()


def messages(report: FileReport) -> list[Message]:
    if report.error is not None:
        text = visible(f"srfi94-lint could not check this file: {report.error}")
        return [Message(None, Location(report.path, 1, 1, 1, 2), text)]
    found = []
    for finding in report.findings:
        notes = _distinct(witness_lines(finding.witness, finding.message))
        notes += [f"{note.message} ({place(note.location)})" for note in finding.notes]
        notes += [f"help: {finding.help}"] if finding.help else []
        # Editors take the first word in square brackets for the error code.
        text = visible(f"{finding.code} ({finding.verdict}) {finding.message}")
        found.append(Message(finding.code, finding.location, text, tuple(map(visible, notes))))
    return found


def _distinct(lines: list[str]) -> list[str]:
    """mypy drops a note that repeats another, so a statement that comes again gets a comment."""
    return [
        f"{line}  # again ({lines[:index].count(line) + 1})" if line in lines[:index] else line
        for index, line in enumerate(lines)
    ]
