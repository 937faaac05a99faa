"""The flake8 plugin. It reads the command line's cache, and leaves writing it to the command."""

import os
from collections.abc import Iterator
from functools import cache

from srfi94_lint.drivers.session import Session
from srfi94_lint.report.text import visible
from srfi94_lint.report.view import headline
from srfi94_lint.report.witness import with_witness
from srfi94_lint.syntax.source import SourceError, from_text, read

_UNCHECKED = "SRF000"
_session = cache(Session)


class Plugin:
    # flake8 passes what the parameters' names ask for. `tree` has it called once for a file.
    def __init__(self, tree: object, filename: str, lines: list[str]) -> None:
        self._path = os.path.abspath(filename)
        self._text = "".join(lines)

    @staticmethod
    def parse_options(_options: object) -> None:
        """A run begins, perhaps not the first in this process."""
        _session.cache_clear()

    def run(self) -> Iterator[tuple[int, int, str, type]]:
        session = _session()
        if not self._is_saved():
            session = Session()
            session.refresh({self._path: self._text})
        report = session.shown(self._path)
        if report.error is not None:
            yield 1, 0, f"{_UNCHECKED} not checked: {visible(report.error)}", Plugin
        for finding in report.findings:
            at = finding.location
            yield at.row, at.column - 1, visible(with_witness(headline(finding), finding)), Plugin

    def _is_saved(self) -> bool:
        """Whether flake8 has the text that is on disk, and not one from standard input."""
        try:
            return read(self._path).text == from_text(self._path, self._text).text
        except SourceError:
            return False
