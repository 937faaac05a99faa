"""The ways in which an author can answer one finding, for an editor to offer."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from srfi94_lint.findings import FileReport, Finding, Limit, Verdict
from srfi94_lint.project.filters.suppression import UNUSED_NOQA
from srfi94_lint.rewrite.contracts import Draft, open_needs, try_out
from srfi94_lint.rewrite.declarations import Need
from srfi94_lint.rewrite.edits import Edit, RewriteError, Written, moved, span
from srfi94_lint.rewrite.guards import guard
from srfi94_lint.rewrite.silence import silencing
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.source import decode

Analyse = Callable[[bytes], FileReport]
"""The unfiltered report on the file, with summaries, if it had some content."""


class Answer(NamedTuple):
    title: str
    edits: list[Edit]


def answers(finding: Finding, written: Written, analyse: Analyse) -> list[Answer]:
    """The answers that suit a finding, best first. Each has been tried on the file."""
    if finding.code == UNUSED_NOQA:
        return []
    found = []
    with suppress(RewriteError):
        report = analyse(written.edited([]))
        needs = open_needs(report, lambda _: True)
        needs = [need for need in needs if finding.location in need.requirement.sites]
        found += _declaration(written, report, needs, analyse)
        found += _guard(finding, written, _candidates(finding, report, needs), analyse)
    return [*found, Answer(f"Silence {finding.code} here", silencing(written.source, [finding]))]


def _declaration(
    written: Written, report: FileReport, needs: Sequence[Need], analyse: Analyse
) -> list[Answer]:
    if not needs:
        return []
    draft, path = Draft(written, needs), report.path
    if try_out({path: draft}, [report], lambda contents, _: [analyse(contents[path])]) is None:
        return []
    texts = " and ".join(f"`{each.text}`" for each in draft.declarations)
    return [Answer(f"Declare {texts}", draft.edits)]


def _candidates(
    finding: Finding, report: FileReport, needs: Sequence[Need]
) -> Iterator[tuple[tuple[Limit, ...], bool]]:
    """What a guard could test, each with whether it is all that the operation needs.

    A test of a parameter reads better than one of the operand.
    """
    for need in needs:
        limits = need.requirement.limits
        if limits and limits[0].subject.removeprefix("len(").removesuffix(")").isidentifier():
            yield limits, False
    for operation in report.operations:
        if operation.location == finding.location:
            unmet = [operand.limits for operand in operation.operands if operand.limits]
            yield from ((limits, len(unmet) == 1) for limits in unmet)


def _guard(
    finding: Finding,
    written: Written,
    candidates: Iterator[tuple[tuple[Limit, ...], bool]],
    analyse: Analyse,
) -> list[Answer]:
    """The first guard that proves the operation, or that tests its very operand to some effect."""
    module = parse(written.source)
    for limits, is_whole_need in dict.fromkeys(candidates):
        with suppress(RewriteError):
            test, edit = guard(module, finding.location, limits)
            content = written.edited([edit])
            ends = (moved(offset, [edit]) for offset in span(written.source, finding.location))
            at = decode(written.source.path, content).locate(*ends)
            after = analyse(content)
            left = {f.verdict for f in after.findings if f.location == at}
            if after.error is None and left <= ({Verdict.UNPROVED} if is_whole_need else set()):
                return [Answer(f"Add a guard: `if {test}: raise ValueError`", [edit])]
    return []
