"""Declaring requirements across files, and keeping what a new check bears out.

A declaration stays if it proves an operation that had a finding, and brings no finding that the
default run would show.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from srfi94_lint.findings import FileReport, Finding, Location, Summary, Verdict
from srfi94_lint.rewrite.declarations import Declaration, Need, Signatures
from srfi94_lint.rewrite.edits import Edit, RewriteError, Written, moved, span
from srfi94_lint.rewrite.repair import Repair
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.source import SourceError, decode, read_bytes
from srfi94_lint.syntax.stack import with_deep_stack

Analyse = Callable[[Mapping[str, bytes], Collection[str] | None], Sequence[FileReport]]
"""Unfiltered reports with summaries, given contents that stand in: on some files, or else all."""

# Each round carries the requirements one call further up.
_MOST_ROUNDS = 50


class Refusal(NamedTuple):
    """Why a requirement is not written, with the finding that is in the way, if one is."""

    cause: str
    finding: Finding | None = None


class Draft:
    """One file with the declarations that are on trial."""

    def __init__(self, written: Written, needs: Sequence[Need]) -> None:
        self.written = written
        self._signatures = Signatures(parse(written.source))
        obstacles = {need: self._signatures.obstacle(need) for need in needs}
        self.refused = {need: Refusal(cause) for need, cause in obstacles.items() if cause}
        self._needs = needs
        self.declarations: list[Declaration] = []
        self.edits: list[Edit] = []
        self.content = b""
        self._source = written.source

    def revise(self) -> None:
        """Write all that has not been refused so far."""
        needs = [need for need in self._needs if need not in self.refused]
        self.declarations = self._signatures.declarations(needs)
        self.edits = self._signatures.edits(self.declarations)
        self.content = self.written.edited(self.edits)
        self._source = decode(self.written.source.path, self.content)

    def after_edits(self, at: Location) -> Location:
        start, end = span(self.written.source, at)
        return self._source.locate(moved(start, self.edits), moved(end, self.edits))

    def declared_around(self, at: Location) -> list[Declaration]:
        """The declarations of the functions that hold a location of the edited file."""
        offset = span(self._source, at)[0]
        return [
            each
            for each in self.declarations
            if moved(each.function.start, self.edits)
            <= offset
            < moved(each.function.end, self.edits)
        ]


def open_needs(report: FileReport, is_wanted: Callable[[Summary], bool]) -> list[Need]:
    """The inferred requirements that would answer some finding."""
    found = {finding.location for finding in report.findings}
    return [
        Need(summary, requirement)
        for summary in filter(is_wanted, report.summaries)
        for requirement in summary.requirements
        if not found.isdisjoint(requirement.sites)
    ]


def try_out(
    drafts: Mapping[str, Draft], before: Sequence[FileReport], analyse: Analyse
) -> Sequence[FileReport] | None:
    """Refuse declarations until a check bears out the rest. Returns that check, if any are left."""
    while True:
        for draft in drafts.values():
            with_deep_stack(draft.revise)
        contents = {path: draft.content for path, draft in drafts.items() if draft.edits}
        if not contents:
            return None
        # The edited files are few, and show most of what is wrong.
        for paths in (contents.keys(), None):
            after = analyse(contents, paths)
            if refusals := list(_futile(drafts, after)) or list(_harmful(drafts, before, after)):
                break
        else:
            return after
        for need, refusal in refusals:
            drafts[need.summary.location.path].refused.setdefault(need, refusal)


def _futile(
    drafts: Mapping[str, Draft], after: Sequence[FileReport]
) -> Iterator[tuple[Need, Refusal]]:
    for report in after:
        if draft := drafts.get(report.path):
            left = {finding.location for finding in report.findings}
            for need in (need for each in draft.declarations for need in each.needs):
                if report.error is not None:
                    yield need, Refusal(f"the result could not be checked: {report.error}")
                elif left.issuperset(map(draft.after_edits, need.requirement.sites)):
                    yield need, Refusal("declaring it would not prove the operation")


def _harmful(
    drafts: Mapping[str, Draft], before: Sequence[FileReport], after: Sequence[FileReport]
) -> Iterator[tuple[Need, Refusal]]:
    known = {
        drafts[f.location.path].after_edits(f.location) if f.location.path in drafts else f.location
        for f in _shown_by_default(before)
    }
    for finding in _shown_by_default(after):
        if finding.location not in known:
            places = [*(note.location for note in reversed(finding.notes)), finding.location]
            suspects = (drafts[at.path].declared_around(at) for at in places if at.path in drafts)
            for declaration in next(filter(None, suspects), ()):
                refusal = Refusal(f"`{declaration.text}` would bring a new finding", finding)
                yield from ((need, refusal) for need in declaration.needs)


def _shown_by_default(reports: Sequence[FileReport]) -> Iterator[Finding]:
    findings = (finding for report in reports for finding in report.findings)
    return (f for f in findings if f.verdict in (Verdict.CERTAIN, Verdict.LIKELY))


@dataclass(slots=True)
class Outcome:
    """What `declare` would write, and what it leaves. `reports` are those of the new contents."""

    repairs: dict[str, Repair] = field(default_factory=dict)
    declared: list[Declaration] = field(default_factory=list)
    refused: dict[Need, Refusal] = field(default_factory=dict)
    reports: Sequence[FileReport] = ()


def declare(analyse: Analyse, is_wanted: Callable[[Summary], bool]) -> Outcome:
    """Declare in memory, round after round, until a run on the result would change nothing."""
    outcome = Outcome(reports=analyse({}, None))
    repairs = outcome.repairs

    def analyse_with(
        contents: Mapping[str, bytes], paths: Collection[str] | None
    ) -> Sequence[FileReport]:
        settled = {path: each.after for path, each in repairs.items() if each.count}
        return analyse({**settled, **contents}, paths)

    for _ in range(_MOST_ROUNDS):
        outcome.refused = {}
        drafts = dict(_drafts(outcome, is_wanted))
        after = try_out(drafts, outcome.reports, analyse_with)
        for path, draft in drafts.items():
            outcome.refused |= draft.refused
            outcome.declared += draft.declarations
            repairs[path].after = draft.content
            repairs[path].count += len(draft.declarations)
        if after is None:
            break
        outcome.reports = after
    return outcome


def _drafts(outcome: Outcome, is_wanted: Callable[[Summary], bool]) -> Iterator[tuple[str, Draft]]:
    for report in outcome.reports:
        if needs := open_needs(report, is_wanted):
            try:
                yield report.path, _draft(outcome.repairs, report.path, needs)
            except (RewriteError, SourceError) as error:
                outcome.refused |= dict.fromkeys(needs, Refusal(str(error)))


def _draft(repairs: dict[str, Repair], path: str, needs: Sequence[Need]) -> Draft:
    if path not in repairs:
        content = read_bytes(path)
        repairs[path] = Repair(content, content)
    return with_deep_stack(lambda: Draft(Written(path, repairs[path].after), needs))
