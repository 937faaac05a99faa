"""What every format is given, and what several of them need."""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

from srfi94_lint.findings import FileReport, Finding, Fix, Location, Verdict, Witness
from srfi94_lint.project.filters.identity import Entry
from srfi94_lint.project.filters.texts import Texts
from srfi94_lint.report.text import Pen, file_name, place, visible
from srfi94_lint.report.witness import witness_lines


@dataclass(frozen=True, slots=True)
class View:
    """Reports with the findings to show, and the texts that they point into."""

    reports: Sequence[FileReport]
    texts: Texts
    pen: Pen = field(default_factory=Pen)
    possible: bool = False
    """Whether `possible` findings were asked for. If not, no output names that verdict."""
    hidden: Sequence[tuple[Finding, str]] = ()
    """The findings that are not shown, each with the reason: `baseline` or `noqa`."""
    replacements: Callable[[Finding], Sequence[tuple[Location, str]]] | None = None
    """Gives the edits of a finding's fix, in the order of the source."""

    @property
    def verdicts(self) -> list[Verdict]:
        """The verdicts that this run can give, the gravest first."""
        return [v for v in Verdict if self.possible or v is not Verdict.POSSIBLE]

    @property
    def findings(self) -> list[Finding]:
        return [finding for report in self.reports for finding in report.findings]

    def fingerprinted(self, base: str | None = None) -> Iterator[tuple[Finding, str]]:
        """Each finding with a digest that is unique in the run and survives lines that move."""
        from hashlib import sha256

        seen: Counter[tuple[str, ...]] = Counter()
        for finding in self.findings:
            key = (file_name(finding.location.path, base), *Entry.of(finding, self.texts).identity)
            seen[key] += 1
            yield finding, sha256(ascii((*key, seen[key])).encode()).hexdigest()[:32]


def headline(finding: Finding) -> str:
    return f"{finding.code} [{finding.verdict}] {finding.message}"


def trail(finding: Finding, base: str | None = None) -> list[str]:
    """A finding's witness, notes and help as plain lines."""
    lines = witness_lines(finding.witness, finding.message)
    lines += [f"note: {place(note.location, base)}: {note.message}" for note in finding.notes]
    if finding.help:
        lines.append(f"help: {finding.help}")
    return [visible(line) for line in lines]


def advised(finding: Finding) -> list[str]:
    """A finding's message, witness and help, for formats that give notes a place of their own."""
    lines = [finding.message, *witness_lines(finding.witness, finding.message)]
    return [*lines, f"help: {finding.help}"] if finding.help else lines


def fix_title(fix: Fix) -> str:
    return fix.title + ("" if fix.safe else " (can change results)")


def witness_fields(witness: Witness) -> dict[str, object]:
    return {"code": witness.code, "outcome": witness.outcome, "assumes": witness.assumes}


def span_fields(at: Location) -> dict[str, object]:
    """A location under the keys that all our own JSON uses, which are ruff's."""
    return {
        "filename": file_name(at.path),
        "cell": at.cell,
        "location": {"row": at.row, "column": at.column},
        "end_location": {"row": at.end_row, "column": at.end_column},
    }


def as_json(data: object) -> str:
    return json.dumps(data, indent=2) + "\n"
