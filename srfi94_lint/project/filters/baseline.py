"""The findings that a project has accepted, known by what they say and not by their line."""

import os
from collections.abc import Callable, Sequence
from operator import attrgetter

from srfi94_lint.findings import FileReport, Finding
from srfi94_lint.project.config.globs import real_place
from srfi94_lint.project.filters import baseline_file
from srfi94_lint.project.filters.identity import Entry, pair_off
from srfi94_lint.project.filters.texts import Texts


class Baseline:
    """A baseline file. Its paths are relative to its folder, so it holds in any checkout."""

    def __init__(self, path: str) -> None:
        """Load the file at an absolute path. If there is none, the baseline is empty."""
        self.path = path
        self._folder = os.path.realpath(os.path.dirname(path))
        self._files, self.is_conflicted = baseline_file.load(path)
        self._stale: dict[str, list[Entry]] = {}

    @property
    def stale(self) -> int:
        """How many entries are known so far to have lost their finding."""
        return sum(map(len, self._stale.values()))

    def covered(
        self,
        path: str,
        findings: Sequence[Finding],
        texts: Texts,
        was_looked_for: Callable[[Entry], bool],
    ) -> set[Finding]:
        """Those of a file's findings that an entry covers. Of two twins, the first is preferred.

        An entry that is left over becomes stale, if this run would have found its finding.
        """
        name = self._name(path) if self._files else ""
        if not (old := self._files.get(name)):
            return set()
        new = [Entry.of(finding, texts) for finding in findings]
        # Untouched lines claim first, so that of two twins the added one is reported.
        keys = [attrgetter("scope", "expression", "line"), attrgetter("scope", "expression")]
        pairs = pair_off(old, new, keys)
        used = set(pairs.values())
        graver = {entry.identity for position, entry in enumerate(new) if position not in pairs}
        self._stale[name] = [
            entry
            for index, entry in enumerate(old)
            if index not in used and entry.identity not in graver and was_looked_for(entry)
        ]
        return {findings[position] for position in pairs}

    def note_deleted(self, is_deleted: Callable[[str], bool]) -> None:
        """The entries of a deleted file are stale. The test is given its real, absolute path."""
        for name, entries in self._files.items():
            if is_deleted(os.path.normpath(os.path.join(self._folder, name))):
                self._stale[name] = list(entries)

    def accept(self, report: FileReport, texts: Texts) -> None:
        """Replace a file's entries by its findings."""
        self._files[self._name(report.path)] = [Entry.of(f, texts) for f in report.findings]

    @property
    def is_empty(self) -> bool:
        return not any(self._files.values())

    def save(self) -> None:
        """Write the file, without the stale entries."""
        for name, entries in self._stale.items():
            for entry in entries:
                self._files[name].remove(entry)
        self._stale, self.is_conflicted = {}, False
        baseline_file.save(self.path, self._files)

    def _name(self, path: str) -> str:
        return os.path.relpath(real_place(path), self._folder).replace(os.sep, "/")
