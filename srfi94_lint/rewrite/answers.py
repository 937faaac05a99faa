"""The ways in which an author can answer one finding, for an editor to offer."""

from collections.abc import Callable
from typing import NamedTuple

from srfi94_lint.findings import FileReport, Finding
from srfi94_lint.project.filters.suppression import UNUSED_NOQA
from srfi94_lint.rewrite.edits import Edit, Written
from srfi94_lint.rewrite.silence import silencing

Analyse = Callable[[bytes], FileReport]
"""The unfiltered report on the file, with summaries, if it had some content."""


class Answer(NamedTuple):
    title: str
    edits: list[Edit]


def answers(finding: Finding, written: Written, analyse: Analyse) -> list[Answer]:
    """The answers that suit a finding, best first."""
    if finding.code == UNUSED_NOQA:
        return []
    return [Answer(f"Silence {finding.code} here", silencing(written.source, [finding]))]
