"""Applying fixes in memory, and checking again, until there is none left to apply."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from srfi94_lint.findings import FileReport, Finding
from srfi94_lint.project.filters.suppression import UNUSED_NOQA
from srfi94_lint.rewrite.edits import Edit, RewriteError, Written
from srfi94_lint.rewrite.fixes import combine, edits_for
from srfi94_lint.rewrite.silence import silencing
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.source import Source, SourceError, read_bytes
from srfi94_lint.syntax.stack import with_deep_stack

Check = Callable[[Mapping[str, bytes]], Sequence[FileReport]]
"""Reports on all files, with some contents standing in for those on disk."""

Skipped = list[tuple[Finding, str]]
"""The findings that cannot be edited, each with the cause."""

# Fixes that nest take a round each.
_MOST_ROUNDS = 20


@dataclass(slots=True)
class Repair:
    """What became of one file's fixes. After an `error`, its content is as it was."""

    before: bytes = b""
    after: bytes = b""
    count: int = 0
    skipped: Skipped = field(default_factory=list)
    error: str | None = None


class Remedy(Protocol):
    """A way of editing findings away."""

    def suits(self, finding: Finding) -> bool: ...

    def edits(
        self, source: Source, findings: Sequence[Finding], skipped: Skipped
    ) -> tuple[list[Edit], int]:
        """Edits that do not overlap, and how many of the findings they answer."""


@dataclass(frozen=True, slots=True)
class Fixes:
    unsafe: bool

    def suits(self, finding: Finding) -> bool:
        return finding.fix is not None and (self.unsafe or finding.fix.safe)

    def edits(
        self, source: Source, findings: Sequence[Finding], skipped: Skipped
    ) -> tuple[list[Edit], int]:
        module, changes = parse(source), []
        for finding in findings:
            assert finding.fix is not None
            try:
                changes.append(edits_for(module, finding.fix))
            except RewriteError as error:
                skipped.append((finding, str(error)))
        return combine(changes)


class NoqaComments:
    def suits(self, finding: Finding) -> bool:
        return finding.code != UNUSED_NOQA

    def edits(
        self, source: Source, findings: Sequence[Finding], skipped: Skipped
    ) -> tuple[list[Edit], int]:
        return silencing(source, findings), len(findings)


def repair(check: Check, given: Mapping[str, bytes], remedy: Remedy) -> dict[str, Repair]:
    """The repair of each file that the remedy suits. The `given` contents stand in for files."""
    repairs = {path: Repair(content, content) for path, content in given.items()}
    rounds: Counter[str] = Counter()
    settled = False
    while not settled:
        settled = True
        for report in check({path: r.after for path, r in repairs.items() if r.error is None}):
            path, findings = report.path, list(filter(remedy.suits, report.findings))
            known = repairs.get(path)
            try:
                if known is None and findings:
                    # It is checked again as read here, in case it has just been saved.
                    settled, content = False, read_bytes(path)
                    repairs[path] = Repair(content, content)
                elif known and known.error is None and _advance(known, report, findings, remedy):
                    settled = False
                    rounds[path] += 1
                    if rounds[path] > _MOST_ROUNDS:
                        raise RewriteError("its fixes never come to an end")
            except (RewriteError, SourceError) as error:
                before = known.before if known else b""
                settled, repairs[path] = False, Repair(before, before, error=str(error))
    return repairs


def _advance(state: Repair, report: FileReport, findings: list[Finding], remedy: Remedy) -> bool:
    """Apply one round of fixes to a file, and say whether it changed."""
    state.skipped = []
    if report.error is not None and state.count:
        raise RewriteError(f"the result could not be checked: {report.error}")
    if not findings:
        return False
    try:
        written = Written(report.path, state.after)
    except RewriteError as error:
        state.skipped = [(finding, str(error)) for finding in findings]
        return False

    def work() -> bool:
        edits, count = remedy.edits(written.source, findings, state.skipped)
        if count:
            state.after = written.edited(edits)
            state.count += count
        return count > 0

    return with_deep_stack(work)
