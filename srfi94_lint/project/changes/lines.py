"""Which lines of a file an edit has left alone."""

import os
from contextlib import suppress
from difflib import SequenceMatcher

from srfi94_lint.project.changes.git import Repository
from srfi94_lint.project.usage import UsageError
from srfi94_lint.syntax.source import Source, SourceError, decode

Line = tuple[int | None, int]
"""A notebook's cell or `None`, and a row."""


def changed_lines(source: Source) -> frozenset[Line]:
    """The lines that HEAD's version of the file lacks. Outside a repository there are none."""
    try:
        committed = Repository(os.path.dirname(source.path)).at_head(source.path)
    except UsageError:
        return frozenset()
    old = Source(source.path, "")
    with suppress(SourceError):
        old = old if committed is None else decode(source.path, committed)
    return frozenset(_lines(source)).difference(kept_lines(old, source))


def kept_lines(old: Source, new: Source) -> dict[Line, Line]:
    """For each line of the new version that the old one has too, where it was."""
    before, after = _lines(old), _lines(new)
    if old.text == new.text:
        return dict(zip(after, before, strict=True))
    matcher = SequenceMatcher(None, _rows(old), _rows(new))
    return {
        after[block.b + step]: before[block.a + step]
        for block in matcher.get_matching_blocks()
        for step in range(block.size)
    }


def _rows(source: Source) -> list[str]:
    return source.text.removesuffix("\n").split("\n") if source.text else []


def _lines(source: Source) -> list[Line]:
    starts = (source.offset(row) for row in range(1, len(_rows(source)) + 1))
    return [(at.cell, at.row) for at in (source.locate(start, start) for start in starts)]
