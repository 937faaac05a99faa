"""Diagnostics, hovers and code actions for open documents."""

import re
from collections.abc import Iterator, Sequence

from lsprotocol import types
from pygls.uris import from_fs_path
from pygls.workspace import PositionCodec

from srfi94_lint.drivers.server.document import Document, Positions
from srfi94_lint.drivers.session import Session
from srfi94_lint.findings import Detail, Finding, Location, Operation, Summary, Verdict
from srfi94_lint.project.usage import UsageError
from srfi94_lint.report.explanation import describe
from srfi94_lint.report.text import visible
from srfi94_lint.report.view import advised
from srfi94_lint.report.witness import witness_lines
from srfi94_lint.rewrite.edits import Edit, RewriteError, Written
from srfi94_lint.rewrite.fixes import combine, edits_for
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.stack import with_deep_stack

NAME = "srfi94-lint"
FIX_ALL = f"{types.CodeActionKind.SourceFixAll.value}.{NAME}"

_SEVERITIES = {
    Verdict.CERTAIN: types.DiagnosticSeverity.Error,
    Verdict.LIKELY: types.DiagnosticSeverity.Warning,
    Verdict.POSSIBLE: types.DiagnosticSeverity.Information,
    Verdict.UNPROVED: types.DiagnosticSeverity.Information,
}
_TOP = types.Range(types.Position(0, 0), types.Position(0, 0))


class Features:
    """Answers for one state of the open documents, which stand in for their files."""

    def __init__(
        self, session: Session, documents: Sequence[Document], codec: PositionCodec
    ) -> None:
        self._session = session
        self._codec = codec
        self._documents = {document.path: document for document in documents}
        self._positions: dict[str, Positions] = {}
        session.refresh({document.path: document.text for document in documents})

    def diagnostics(self, document: Document) -> list[types.Diagnostic]:
        report = self._session.shown(document.path)
        if report.error is None:
            return [self._diagnostic(finding) for finding in report.findings]
        # Code is often unfinished while it is typed, and that is no news.
        is_typing = report.error.startswith("syntax error")
        severity = types.DiagnosticSeverity.Hint if is_typing else types.DiagnosticSeverity.Error
        message = f"not checked: {visible(report.error)}"
        return [types.Diagnostic(_TOP, message, severity, source=NAME)]

    def hover(self, document: Document, position: types.Position) -> types.Hover | None:
        """The innermost operation at a position, or else the function whose `def` is there."""
        try:
            report = self._session.analysed(document.path, Detail.WITNESSES)
        except UsageError:
            return None  # The diagnostics say what is wrong with the settings.
        around = [
            operation.location
            for operation in report.operations
            if (span := self._range(operation.location)).start <= position < span.end
        ]
        if around:
            at = max(around, key=lambda at: (at.row, at.column, -at.end_row, -at.end_column))
            lines = [line for o in report.operations if o.location == at for line in _operation(o)]
            return types.Hover(_verbatim(lines), self._range(at))
        summary = next((s for s in report.summaries if s.location.row == position.line + 1), None)
        return types.Hover(_verbatim(list(_summary(summary)))) if summary else None

    def actions(self, document: Document, span: types.Range) -> list[types.CodeAction]:
        """A quick fix for each finding that touches the span, and one action for all safe fixes."""

        def touches(finding: Finding) -> bool:
            own = self._range(finding.location)
            return own.start <= span.end and span.start <= own.end

        fixes = [
            (finding, finding.fix)
            for finding in self._session.shown(document.path).findings
            if finding.fix and (finding.fix.safe or touches(finding))
        ]

        def work() -> list[types.CodeAction]:
            written = Written(document.path, document.text)
            module, actions, safe = parse(written.source), [], []
            for finding, fix in fixes:
                try:
                    edits = edits_for(module, fix)
                except RewriteError:
                    continue
                if fix.safe:
                    safe.append(edits)
                if touches(finding):
                    action = types.CodeAction(
                        visible(fix.title) + ("" if fix.safe else " (can change results)"),
                        types.CodeActionKind.QuickFix,
                        [self._diagnostic(finding)],
                        is_preferred=fix.safe,
                        edit=self._edit(document, written, combine([edits])[0]),
                    )
                    actions.append(action)
            if safe:
                edit = self._edit(document, written, combine(safe)[0])
                actions.append(types.CodeAction(f"Apply {NAME}'s safe fixes", FIX_ALL, edit=edit))
            return actions

        return with_deep_stack(work) if fixes else []

    def _edit(self, document: Document, written: Written, edits: list[Edit]) -> types.WorkspaceEdit:
        changes = [
            types.TextEdit(
                self._range(written.source.locate(e.start, e.end)), written.replacement(e)
            )
            for e in edits
        ]
        return types.WorkspaceEdit({document.uri: changes})

    def _diagnostic(self, finding: Finding) -> types.Diagnostic:
        return types.Diagnostic(
            self._range(finding.location),
            "\n".join(map(visible, advised(finding))),
            _SEVERITIES[finding.verdict],
            finding.code,
            source=NAME,
            related_information=[
                types.DiagnosticRelatedInformation(self._location(n.location), visible(n.message))
                for n in finding.notes
            ],
        )

    def _location(self, at: Location) -> types.Location:
        document = self._documents.get(at.path)
        uri = document.uri if document else from_fs_path(at.path)
        return types.Location(uri or at.path, self._range(at))

    def _range(self, at: Location) -> types.Range:
        if at.path not in self._positions:
            holder = self._documents.get(at.path) or self._session.checker.texts.source(at.path)
            self._positions[at.path] = Positions(holder.text, self._codec)
        return self._positions[at.path].range(at)


def _operation(operation: Operation) -> Iterator[str]:
    yield f"{operation.name} [{operation.verdict}]"
    yield from map(describe, operation.operands)
    yield f"reason: {operation.reason}"
    yield from witness_lines(operation.witness)


def _summary(summary: Summary) -> Iterator[str]:
    yield summary.name
    for requirement in summary.requirements:
        condition = f" when {requirement.condition}" if requirement.condition else ""
        yield f"needs {requirement.text}{condition}"
    yield f"returns {summary.result}"


def _verbatim(lines: list[str]) -> types.MarkupContent:
    """A fenced block, so that nothing in the user's code is taken for Markdown."""
    text = "\n".join(map(visible, lines))
    fence = "`" * (1 + max([2, *map(len, re.findall("`+", text))]))
    return types.MarkupContent(types.MarkupKind.Markdown, f"{fence}text\n{text}\n{fence}")
