"""Code actions: a finding's fix, the other answers to it, and all safe fixes at once."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial

from lsprotocol import types

from srfi94_lint.drivers.server import NAME
from srfi94_lint.drivers.server.diagnostics import diagnostic
from srfi94_lint.drivers.server.documents import Document
from srfi94_lint.drivers.server.snapshot import Snapshot
from srfi94_lint.findings import Finding
from srfi94_lint.project.filters.suppression import UNUSED_NOQA
from srfi94_lint.report.text import visible
from srfi94_lint.report.view import fix_title
from srfi94_lint.rewrite.answers import answers
from srfi94_lint.rewrite.edits import Edit, RewriteError, Written
from srfi94_lint.rewrite.fixes import combine, edits_for
from srfi94_lint.rewrite.silence import silencing
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.notebook import is_notebook
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.stack import with_deep_stack

QUICK_FIX = types.CodeActionKind.QuickFix.value
FIX_ALL = f"{types.CodeActionKind.SourceFixAll.value}.{NAME}"


def actions(
    snapshot: Snapshot, document: Document, span: types.Range, only: Sequence[str] | None
) -> list[types.CodeAction]:
    def is_wanted(kind: str) -> bool:
        """A kind that the client asks for also covers the kinds below it."""
        return not only or any(not each or f"{kind}.".startswith(f"{each}.") for each in only)

    def work() -> list[types.CodeAction]:
        editing = _Editing(snapshot, document)
        found: list[types.CodeAction] = []
        findings = snapshot.report(document.path, with_hints=is_wanted(QUICK_FIX)).findings
        for finding in findings if is_wanted(QUICK_FIX) else ():
            if _touches(snapshot, finding, span):
                found += editing.quick_fixes(finding)
        return [*found, *editing.fix_all(findings)] if is_wanted(FIX_ALL) else found

    if is_notebook(document.path):
        return list(_silence_in_cell(snapshot, document, span)) if is_wanted(QUICK_FIX) else []
    return with_deep_stack(work)


def _touches(snapshot: Snapshot, finding: Finding, span: types.Range) -> bool:
    own = snapshot.range(finding.location)
    return own.start <= span.end and span.start <= own.end


def _silence_in_cell(
    snapshot: Snapshot, document: Document, span: types.Range
) -> Iterator[types.CodeAction]:
    """Notebooks are not rewritten, but a comment needs to know no more than its own cell."""
    for finding in snapshot.report(document.path).findings:
        is_here = finding.location.cell == document.cell and _touches(snapshot, finding, span)
        if is_here and finding.code != UNUSED_NOQA:
            written = Written("", document.text)
            [edit] = silencing(written.source, [finding])
            at = written.source.locate(edit.start, edit.end)
            place = snapshot.positions(document.path, document.cell).range(at)
            change = {document.uri: [types.TextEdit(place, written.replacement(edit))]}
            yield types.CodeAction(
                f"Silence {finding.code} here",
                QUICK_FIX,
                [diagnostic(snapshot, finding)],
                edit=types.WorkspaceEdit(change),
            )


class _Editing:
    """Edits are made on the text as it was checked, whose rows are those of the document."""

    def __init__(self, snapshot: Snapshot, document: Document) -> None:
        self._snapshot = snapshot
        self._document = document
        self._recovered = snapshot.recovered[document.path]
        self._trial = cache(partial(snapshot.trial, document.path))

    @cached_property
    def _written(self) -> Written:
        return Written(self._document.path, self._recovered.content)

    @cached_property
    def _module(self) -> ir.Module:
        return parse(self._written.source)

    def quick_fixes(self, finding: Finding) -> Iterator[types.CodeAction]:
        offers = []
        if finding.fix and (edits := self._fix(finding)):
            offers.append((fix_title(finding.fix), combine([edits])[0], finding.fix.safe))
        with suppress(RewriteError):
            offers += [
                (a.title, a.edits, False) for a in answers(finding, self._written, self._trial)
            ]
        for title, edits, is_safe in offers:
            if edit := self._workspace_edit(edits):
                yield types.CodeAction(
                    visible(title),
                    QUICK_FIX,
                    [diagnostic(self._snapshot, finding)],
                    is_preferred=is_safe if self._snapshot.abilities.preferred_actions else None,
                    edit=edit,
                )

    def fix_all(self, findings: Sequence[Finding]) -> Iterator[types.CodeAction]:
        safe = filter(None, (self._fix(f) for f in findings if f.fix and f.fix.safe))
        if edit := self._workspace_edit(combine(safe)[0]):
            yield types.CodeAction(f"Apply {NAME}'s safe fixes", FIX_ALL, edit=edit)

    def _fix(self, finding: Finding) -> list[Edit]:
        with suppress(RewriteError):
            return edits_for(self._module, finding.fix) if finding.fix else []
        return []

    def _workspace_edit(self, edits: Sequence[Edit]) -> types.WorkspaceEdit | None:
        """`None` for no edits, and for one among rows that were left out: those differ."""
        changes = []
        for edit in edits:
            at = self._written.source.locate(edit.start, edit.end)
            for _, rows in self._recovered.gaps:
                if (at.end_row, at.end_column) > (rows.start, 1) and at.row < rows.stop:
                    return None
            changes.append(
                types.TextEdit(self._snapshot.range(at), self._written.replacement(edit))
            )
        return types.WorkspaceEdit({self._document.uri: changes}) if changes else None
