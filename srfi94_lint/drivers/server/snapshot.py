"""One state of the open documents, which stand in for their files, and what is found in it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from lsprotocol import types
from pygls.uris import from_fs_path
from pygls.workspace import PositionCodec

from srfi94_lint.drivers.server.client import Abilities, Preferences
from srfi94_lint.drivers.server.documents import Document, Positions, content_of
from srfi94_lint.drivers.session import Session
from srfi94_lint.findings import Detail, FileReport, Finding, Location, Verdict
from srfi94_lint.project.changes.lines import changed_lines
from srfi94_lint.project.check import Checker
from srfi94_lint.syntax.recovery import recover

TOP = types.Range(types.Position(0, 0), types.Position(0, 0))

# Every open file is looked at again after each edit, and most are as they were.
_recover = lru_cache(maxsize=128)(recover)


class Snapshot:
    """It refreshes the session, so only the latest snapshot of a session can be used."""

    def __init__(
        self,
        session: Session,
        documents: Sequence[Document],
        codec: PositionCodec,
        abilities: Abilities,
        preferences: Preferences,
    ) -> None:
        self.session = session
        self.abilities = abilities
        self._preferences = preferences
        self._codec = codec
        self._files: dict[str, dict[int | None, Document]] = defaultdict(dict)
        for document in documents:
            self._files[document.path][document.cell] = document
        self.recovered = {
            path: _recover(path, content_of(parts)) for path, parts in self._files.items()
        }
        self._contents = {path: each.content for path, each in self.recovered.items()}
        self._positions: dict[tuple[str, int | None], Positions] = {}
        session.refresh(self._contents)

    def documents(self, path: str) -> list[Document]:
        """An open file's document, or those of a notebook's cells."""
        return list(self._files.get(path, {}).values())

    def is_checked(self, path: str) -> bool:
        return not (path.endswith(".pyi") or self.session.checker.is_excluded(path))

    def report(self, path: str, *, with_hints: bool = True) -> FileReport:
        """What the command would show, and the `possible` findings on changed lines."""
        report = self.session.shown(path)
        if report.error is not None or not (with_hints and self._may_have_hints(path)):
            return report
        if not (changed := changed_lines(self.session.checker.texts.source(path))):
            return report

        def is_changed(at: Location) -> bool:
            rows = range(at.row, at.end_row + 1)
            return at.path == path and any((at.cell, row) in changed for row in rows)

        checker = Checker(replace(self._preferences.options, possible=True), self._contents)
        searched = checker.apply(self.session.analysed(path, Detail.FINDINGS, possible=True))
        hints = {
            finding.location: finding
            for finding in searched.findings
            # Operations that fail for one reason are notes of the first, which may be old.
            if finding.verdict is Verdict.POSSIBLE
            and any(map(is_changed, [finding.location, *(n.location for n in finding.notes)]))
        }
        kept = [
            finding
            for finding in report.findings
            if finding.verdict is not Verdict.UNPROVED or finding.location not in hints
        ]
        findings = sorted([*kept, *hints.values()], key=lambda f: f.location.row)
        return replace(report, findings=tuple(findings))

    def is_hint(self, finding: Finding) -> bool:
        """Whether it is shown only because its line has changed."""
        settings = self.session.checker.settings(finding.location.path)
        return finding.verdict is Verdict.POSSIBLE and not (settings.possible or settings.strict)

    def _may_have_hints(self, path: str) -> bool:
        shows_all = self.session.checker.settings(path).possible
        return self._preferences.hints and not shows_all and self.is_checked(path)

    def trial(self, path: str, content: bytes) -> FileReport:
        """The unfiltered report that a file would get with that content."""
        workspace = self.session.workspace(path)
        try:
            return workspace.check(path, Detail.SUMMARIES, {**self._contents, path: content}).report
        finally:
            workspace.refresh(self._contents)

    def holder(self, path: str, cell: int | None) -> Document | None:
        """The open document that has a cell. A notebook may also be open as plain JSON."""
        parts = self._files.get(path, {})
        return parts.get(cell) or parts.get(None)

    def location(self, at: Location) -> types.Location:
        document = self.holder(at.path, at.cell)
        uri = document.uri if document else from_fs_path(at.path)
        return types.Location(uri or at.path, self.range(at))

    def range(self, at: Location) -> types.Range:
        document = self.holder(at.path, at.cell)
        if at.cell != (document.cell if document else None):
            return TOP
        return self.positions(at.path, at.cell).range(at)

    def positions(self, path: str, cell: int | None) -> Positions:
        if (path, cell) not in self._positions:
            holder = self.holder(path, cell) or self.session.checker.texts.source(path)
            self._positions[path, cell] = Positions(holder.text, self._codec)
        return self._positions[path, cell]
