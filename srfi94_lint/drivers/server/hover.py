"""What is known of the operation or the function under the pointer."""

import re
from collections.abc import Iterator

from lsprotocol import types

from srfi94_lint.drivers.server.documents import Document
from srfi94_lint.drivers.server.snapshot import Snapshot
from srfi94_lint.findings import Detail, Operation, Summary
from srfi94_lint.project.usage import UsageError
from srfi94_lint.report.explanation import describe
from srfi94_lint.report.text import visible
from srfi94_lint.report.witness import witness_lines


def hover(snapshot: Snapshot, document: Document, position: types.Position) -> types.Hover | None:
    """The innermost operation at a position, or else the function whose `def` is there."""

    def innermost(detail: Detail) -> list[Operation]:
        around = [
            operation
            for operation in snapshot.session.analysed(document.path, detail).operations
            if operation.location.cell == document.cell
            and (span := snapshot.range(operation.location)).start <= position < span.end
        ]
        places = (operation.location for operation in around)
        at = max(places, key=lambda p: (p.row, p.column, -p.end_row, -p.end_column), default=None)
        return [operation for operation in around if operation.location == at]

    try:
        # The pointer is mostly on other code, which needs no search for witnesses.
        operations = innermost(Detail.SUMMARIES) and innermost(Detail.WITNESSES)
    except UsageError:
        return None  # The diagnostics say what is wrong with the settings.
    if operations:
        lines = [line for operation in operations for line in _operation(operation)]
        return types.Hover(_verbatim(snapshot, lines), snapshot.range(operations[0].location))
    for summary in snapshot.session.analysed(document.path, Detail.SUMMARIES).summaries:
        if (summary.location.cell, summary.location.row) == (document.cell, position.line + 1):
            return types.Hover(_verbatim(snapshot, list(_summary(summary))))
    return None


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


def _verbatim(snapshot: Snapshot, lines: list[str]) -> types.MarkupContent:
    """Plain text or a fenced block, so that nothing in the user's code is taken for Markdown."""
    text = "\n".join(map(visible, lines))
    if not snapshot.abilities.markdown:
        return types.MarkupContent(types.MarkupKind.PlainText, text)
    fence = "`" * (1 + max([2, *map(len, re.findall("`+", text))]))
    return types.MarkupContent(types.MarkupKind.Markdown, f"{fence}text\n{text}\n{fence}")
