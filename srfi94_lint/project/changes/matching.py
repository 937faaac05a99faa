"""Which findings of a new version the old version had too, wherever their code has moved."""

import os
import re
from collections.abc import Iterable, Sequence, Set
from functools import cache
from operator import attrgetter
from typing import NamedTuple

from srfi94_lint.findings import Finding
from srfi94_lint.project.changes.lines import Line, kept_lines
from srfi94_lint.project.filters.identity import bare, pair_off
from srfi94_lint.project.filters.texts import Texts

_QUALIFIER = re.compile(r"\b(\w+)\.")
_CALLEE = re.compile(r"^[\w.]+(?=\([^()]*(?:\([^()]*\)[^()]*)*\)$)")
# The surest signs come first, so that of an original and its copy, the copy is the new one.
_KEYS = [
    attrgetter("path", "origin", "expression"),
    attrgetter("path", "scope", "line", "expression"),
    attrgetter("path", "scope", "expression"),
    attrgetter("function", "line", "expression"),
    attrgetter("line", "expression"),
    attrgetter("function", "expression"),
    attrgetter("function", "arguments", "trail"),
]


class _Sighting(NamedTuple):
    code: str
    verdict: str
    expression: str
    line: str
    path: str
    scope: str
    function: str
    arguments: str
    """The expression without the name of what it calls, which may have been renamed."""
    trail: tuple[str, ...]
    """The code at its notes. For a call, that includes the operation in the callee."""
    origin: Line | None
    """Where its line stood in the old version, if that had it."""


def surviving(
    before: Sequence[Finding],
    after: Sequence[Finding],
    old: Texts,
    new: Texts,
    moved: Iterable[str],
) -> set[Finding]:
    """The findings of `after` that stand for one of `before` each.

    `moved` are the files that only one version has. Code may name them as `module.member`.
    """
    modules = {word for path in moved for word in os.path.splitext(path)[0].split(os.sep)}
    origins = cache(lambda path: kept_lines(old.source(path), new.source(path)))
    olds = [_sighting(f, old, _line(f), modules) for f in before]
    news = [_sighting(f, new, origins(f.location.path).get(_line(f)), modules) for f in after]
    return {after[position] for position in pair_off(olds, news, _KEYS)}


def _line(finding: Finding) -> Line:
    return finding.location.cell, finding.location.row


def _sighting(finding: Finding, texts: Texts, origin: Line | None, modules: Set[str]) -> _Sighting:
    def plain(code: str) -> str:
        return bare(_QUALIFIER.sub(lambda found: "" if found[1] in modules else found[0], code))

    at, scope = finding.location, finding.scope
    expression = plain(texts.excerpt(at))
    return _Sighting(
        finding.code,
        finding.verdict.value,
        expression,
        plain(texts.line(at, at.row)),
        at.path,
        scope,
        # Code at the top of a module has no name by which to know it in another file.
        scope.rpartition(".")[2] or at.path,
        _CALLEE.sub("", expression),
        tuple(plain(texts.excerpt(note.location)) for note in finding.notes),
        origin,
    )
