"""A fix as places and the texts to put there, for reports that carry fixes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from srfi94_lint.findings import Finding, Location
from srfi94_lint.project.filters.texts import Texts
from srfi94_lint.syntax.source import SourceError, read_bytes

if TYPE_CHECKING:
    from srfi94_lint.rewrite.edits import Written
    from srfi94_lint.syntax.ir import Module


class Replacements:
    """Called with a finding, gives the edits that `--fix` would make: none if it would refuse."""

    def __init__(self, texts: Texts) -> None:
        self._texts = texts
        self._last: tuple[Written, Module] | None = None
        """Findings come file by file, so one tree at a time is enough."""

    def __call__(self, finding: Finding) -> list[tuple[Location, str]]:
        from srfi94_lint.rewrite.edits import RewriteError
        from srfi94_lint.rewrite.fixes import combine, edits_for
        from srfi94_lint.syntax.stack import with_deep_stack

        if (fix := finding.fix) is None:
            return []
        try:
            written, module = self._parsed(finding.location.path)
            edits, _ = with_deep_stack(lambda: combine([edits_for(module, fix)]))
        except (RewriteError, SourceError):
            return []
        return [(written.source.locate(e.start, e.end), written.replacement(e)) for e in edits]

    def _parsed(self, path: str) -> tuple[Written, Module]:
        from srfi94_lint.rewrite.edits import Written
        from srfi94_lint.syntax.parse import parse

        if self._last is None or self._last[0].source.path != path:
            text = self._texts.source(path).text
            # The file on disk knows its line ends. Piped text stands in for it, and may differ.
            try:
                written = Written(path, read_bytes(path))
            except SourceError:
                written = Written(path, text)
            if written.source.text != text:
                written = Written(path, text)
            self._last = written, parse(written.source)
        return self._last
