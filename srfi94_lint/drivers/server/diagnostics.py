"""Findings, and what kept code from being checked, as diagnostics."""

from contextlib import suppress

from lsprotocol import types

from srfi94_lint.drivers.server import NAME
from srfi94_lint.drivers.server.snapshot import TOP, Snapshot
from srfi94_lint.findings import Finding, Verdict
from srfi94_lint.project.usage import UsageError
from srfi94_lint.report.text import visible
from srfi94_lint.report.view import advised, trail
from srfi94_lint.syntax.recovery import Problem

_SEVERITIES = {
    Verdict.CERTAIN: types.DiagnosticSeverity.Error,
    Verdict.LIKELY: types.DiagnosticSeverity.Warning,
    Verdict.POSSIBLE: types.DiagnosticSeverity.Information,
    Verdict.UNPROVED: types.DiagnosticSeverity.Information,
}


def diagnostics(
    snapshot: Snapshot, path: str, *, with_hints: bool
) -> list[types.PublishDiagnosticsParams]:
    """Those of an open file, or of each cell of an open notebook."""
    if not (documents := snapshot.documents(path)):
        return []
    found: dict[str, list[types.Diagnostic]] = {document.uri: [] for document in documents}
    report = snapshot.report(path, with_hints=with_hints)
    for finding in report.findings:
        found[snapshot.location(finding.location).uri].append(diagnostic(snapshot, finding))

    problems = [] if report.error is None else [Problem.of(report.error)]
    with suppress(UsageError):  # The report's error says what is wrong with the settings.
        if snapshot.is_checked(path):
            problems += [gap.problem for gap in snapshot.recovered[path].gaps]
    for problem in problems:
        document = snapshot.holder(path, problem.cell) or documents[0]
        span, cause = TOP, problem.cause
        if problem.row and problem.cell == document.cell:
            span = snapshot.positions(path, document.cell).whole_row(problem.row)
        elif problem.cell:
            cause += f" (cell {problem.cell}, line {problem.row})"
        # Code is often unfinished while it is typed, and that is no news.
        is_typing = cause.startswith("syntax error")
        severity = types.DiagnosticSeverity.Hint if is_typing else types.DiagnosticSeverity.Error
        message = f"not checked: {visible(cause)}"
        found[document.uri].append(types.Diagnostic(span, message, severity, source=NAME))
    return [types.PublishDiagnosticsParams(d.uri, found[d.uri], d.version) for d in documents]


def diagnostic(snapshot: Snapshot, finding: Finding) -> types.Diagnostic:
    at, related = finding.location, None
    if snapshot.abilities.related_information:
        lines = advised(finding)
        related = [
            types.DiagnosticRelatedInformation(snapshot.location(n.location), visible(n.message))
            for n in finding.notes
        ]
    else:
        lines = [finding.message, *trail(finding)]
    if (document := snapshot.holder(at.path, at.cell)) and document.cell != at.cell:
        lines[0] = f"cell {at.cell}, line {at.row}: {lines[0]}"
    is_hint = snapshot.is_hint(finding)
    return types.Diagnostic(
        snapshot.range(at),
        "\n".join(map(visible, lines)),
        types.DiagnosticSeverity.Hint if is_hint else _SEVERITIES[finding.verdict],
        finding.code,
        source=NAME,
        related_information=related,
    )
