"""The text behind findings, for `noqa` comments, the baseline and excerpts."""

from srfi94_lint.findings import Location
from srfi94_lint.project.modules.files import Overrides
from srfi94_lint.syntax.source import Source, SourceError, decode, from_text, read


class Texts:
    """Reads each file once, when it is first needed. `overrides` stand in for files on disk."""

    def __init__(self, overrides: Overrides) -> None:
        self._overrides = overrides
        self._sources: dict[str, Source] = {}

    def source(self, path: str) -> Source:
        """A file's source, empty if it cannot be read any more: findings outlive their excerpts."""
        if path not in self._sources:
            try:
                self._sources[path] = self._load(path)
            except SourceError:
                self._sources[path] = Source(path, "")
        return self._sources[path]

    def _load(self, path: str) -> Source:
        if path not in self._overrides:
            return read(path)
        content = self._overrides[path] or ""
        return from_text(path, content) if isinstance(content, str) else decode(path, content)

    def line(self, at: Location, row: int) -> str:
        """A row of the file, or the notebook cell, that holds a location."""
        return self.source(at.path).line(row, at.cell)

    def excerpt(self, at: Location) -> str:
        """The text at a location."""
        lines = [self.line(at, row) for row in range(at.row, at.end_row + 1)]
        lines[-1] = lines[-1][: at.end_column - 1]
        return "\n".join(lines)[at.column - 1 :]
