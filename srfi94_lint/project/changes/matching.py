"""Which findings of a new version the old version had too, wherever their code has moved."""

from collections.abc import Sequence
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from srfi94_lint.findings import Finding
from srfi94_lint.project.changes.lines import Line, kept_lines
from srfi94_lint.project.filters.identity import Entry, bare, pair_off
from srfi94_lint.project.filters.texts import Texts

# The surest signs come first, so that of an original and its copy, the copy is the new one.
_KEYS = [
    attrgetter("path", "origin", "expression"),
    attrgetter("path", "scope", "line", "expression"),
    attrgetter("path", "scope", "expression"),
    attrgetter("function", "line", "expression"),
    attrgetter("line", "expression"),
    attrgetter("function", "expression"),
]


class _Sighting(NamedTuple):
    code: str
    verdict: str
    expression: str
    line: str
    path: str
    scope: str
    function: str
    origin: Line | None
    """Where its line stood in the old version, if that had it."""


def surviving(
    before: Sequence[Finding], after: Sequence[Finding], old: Texts, new: Texts
) -> set[Finding]:
    """The findings of `after` that stand for one of `before` each."""
    origins = cache(lambda path: kept_lines(old.source(path), new.source(path)))
    olds = [_sighting(f, old, _line(f)) for f in before]
    news = [_sighting(f, new, origins(f.location.path).get(_line(f))) for f in after]
    return {after[position] for position in pair_off(olds, news, _KEYS)}


def _line(finding: Finding) -> Line:
    return finding.location.cell, finding.location.row


def _sighting(finding: Finding, texts: Texts, origin: Line | None) -> _Sighting:
    scope, code, expression, line, verdict = Entry.of(finding, texts)
    path = finding.location.path
    # Code at the top of a module has no name by which to know it in another file.
    function = scope.rpartition(".")[2] or path
    return _Sighting(code, verdict, expression, bare(line), path, scope, function, origin)
