"""What `explain` prints: the operations on one line, with values, reasons and witnesses."""

from srfi94_lint.findings import FileReport, Location, Operand, Operation
from srfi94_lint.report.excerpt import excerpt
from srfi94_lint.report.full import witness_block
from srfi94_lint.report.text import place
from srfi94_lint.report.view import View, trail


def explain(view: View, report: FileReport, row: int, cell: int | None) -> str:
    """Empty if nothing on that row has a verdict."""

    def covers(at: Location) -> bool:
        return at.cell == cell and at.row <= row <= at.end_row

    pen = view.pen
    operations = [operation for operation in report.operations if covers(operation.location)]
    findings = [finding for finding in report.findings if covers(finding.location)]
    blocks = []
    # Inner before outer, as they are computed.
    for at in sorted({f.location for f in findings} | {o.location for o in operations}, key=_end):
        lines = []
        for operation in operations:
            if operation.location == at:
                lines += _operation(view, operation)
        for finding in findings:
            if finding.location == at:
                where = "" if lines else f"{pen(place(at))}: "
                lines.append(f"{where}{pen(finding.code, finding.verdict)} {pen(finding.message)}")
                lines += trail(finding)
        # An operation that fails for the same reason as an earlier one has no finding of its own.
        told = {finding.witness for finding in findings if finding.location == at}
        for operation in operations:
            if operation.location == at and operation.witness not in told:
                lines += witness_block(operation.witness, pen)
        blocks.append("\n".join(lines) + "\n")
    return "\n".join(blocks)


def describe(operand: Operand) -> str:
    return f"`{operand.text}` is {operand.value}; it must be {operand.domain}"


def _operation(view: View, operation: Operation) -> list[str]:
    pen, at, verdict = view.pen, operation.location, operation.verdict
    return [
        f"{pen(place(at))}: {pen(operation.name, 'bold')} is {pen(verdict, verdict)}",
        *excerpt(view, at, len(str(at.end_row)), verdict),
        *(f"{pen('value', 'help')}: {pen(describe(operand))}" for operand in operation.operands),
        f"{pen('reason', 'help')}: {pen(operation.reason)}",
    ]


def _end(at: Location) -> tuple[int, int, int, int]:
    return at.end_row, at.end_column, -at.row, -at.column
