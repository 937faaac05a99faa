"""Edits to a file's text, and their way back into its bytes."""

import re
import tokenize
from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

from srfi94_lint.findings import Location
from srfi94_lint.syntax.parse import validate
from srfi94_lint.syntax.source import Source, SourceError, decode, from_text

_LINE_END = re.compile(r"\r\n?|\n")


class RewriteError(Exception):
    """A change cannot be made. The message is the cause, without the path."""


class Edit(NamedTuple):
    """Replace `Source.text[start:end]` by some pieces: new text, or stretches of the old."""

    start: int
    end: int
    pieces: tuple[str | slice, ...]


def span(source: Source, at: Location) -> tuple[int, int]:
    return source.offset(at.row) + at.column - 1, source.offset(at.end_row) + at.end_column - 1


def moved(offset: int, edits: Iterable[Edit]) -> int:
    """Where an offset outside the replaced stretches is after some edits."""
    return offset + sum(
        sum(len(p) if isinstance(p, str) else p.stop - p.start for p in edit.pieces)
        - (edit.end - edit.start)
        for edit in edits
        if edit.end <= offset
    )


class Written:
    """A file as it was written: unlike its `source`, with its byte order mark and line ends."""

    def __init__(self, path: str, content: bytes | str) -> None:
        if path.lower().endswith(".ipynb"):
            raise RewriteError("notebooks are not rewritten")
        self._encoding = "utf-8"
        if isinstance(content, str):
            self.source, self._text = from_text(path, content), content
        else:
            self.source, self._encoding = decode(path, content), _encoding(content)
            self._text = content.decode(self._encoding)
            if self._text.encode(self._encoding) != content:
                raise RewriteError(f"saving it as {self._encoding} would change other bytes")
        self._mark = int(self._text.startswith("\ufeff"))
        pairs = enumerate(re.finditer("\r\n", self._text))
        self._pairs = [found.start() - self._mark - before for before, found in pairs]

    def replacement(self, edit: Edit) -> str:
        """An edit's new text. New lines end as the line that it starts on does, or the first."""
        found = _LINE_END.search(self._text, self._place(edit.start))
        found = found or _LINE_END.search(self._text)
        return "".join(
            piece.replace("\n", found[0] if found else "\n")
            if isinstance(piece, str)
            else self._text[self._place(piece.start) : self._place(piece.stop)]
            for piece in edit.pieces
        )

    def edited(self, edits: Iterable[Edit]) -> bytes:
        """The content after edits that do not overlap. It is sure to be valid Python."""
        pieces, position = [], 0
        for edit in sorted(edits, key=lambda edit: (edit.start, edit.end)):
            pieces += [self._text[position : self._place(edit.start)], self.replacement(edit)]
            position = self._place(edit.end)
        content = "".join([*pieces, self._text[position:]]).encode(self._encoding)
        try:
            validate(decode(self.source.path, content))
        except SourceError as error:
            raise RewriteError(f"the result would not be valid: {error}") from None
        return content

    def _place(self, offset: int) -> int:
        return offset + self._mark + bisect_left(self._pairs, offset)


def _encoding(content: bytes) -> str:
    """A byte order mark decodes as a character, and so is written back."""
    # Only ASCII can declare an encoding, and `tokenize` balks at what is not UTF-8.
    head = (line.decode("ascii", "ignore").encode() for line in content.splitlines(keepends=True))
    return tokenize.detect_encoding(head.__next__)[0]
