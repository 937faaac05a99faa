"""One self-contained page: the source, with every operation coloured by its verdict."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files
from itertools import pairwise

from srfi94_lint.findings import FileReport, Finding, Operation, Verdict
from srfi94_lint.report.explanation import describe
from srfi94_lint.report.statistics import by_verdict, share
from srfi94_lint.report.text import counted, file_name, visible
from srfi94_lint.report.view import View, headline, trail
from srfi94_lint.syntax.source import Source

_Row = tuple[int | None, int]
"""A notebook's cell, if any, and a row."""

_MEANINGS = {
    Verdict.CERTAIN: "fails whenever it is reached",
    Verdict.LIKELY: "the code holds evidence of a bad value",
    Verdict.POSSIBLE: "fails for an ordinary input",
    Verdict.UNPROVED: "neither proof nor evidence",
    Verdict.PROVED: "cannot leave its domain",
}
_HUES = {
    Verdict.CERTAIN: "#e5382f",
    Verdict.LIKELY: "#e8890c",
    Verdict.POSSIBLE: "#12a5c4",
    Verdict.UNPROVED: "#7a86d9",
    Verdict.PROVED: "#23a55a",
}


def render(view: View) -> str:
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    style += "".join(f".{v} {{ --hue: {_HUES[v]}; }}\n" for v in view.verdicts)
    legend = "".join(f'<li><b class="{v}">{v}</b> {_MEANINGS[v]}</li>' for v in view.verdicts)
    heads = "".join(f"<th>{verdict}</th>" for verdict in view.verdicts)
    shown = [r for r in view.reports if r.operations or r.findings or r.error is not None]
    rows = [
        _table_row(view, f'<a href="#file-{index}">{_text(file_name(report.path))}</a>', [report])
        for index, report in enumerate(shown)
    ]
    page = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy"'
        " content=\"default-src 'none'; style-src 'unsafe-inline'\">",
        f"<title>srfi94-lint report</title>\n<style>\n{style}</style>\n</head>\n<body>",
        "<h1>srfi94-lint report</h1>",
        f"<p>{counted(len(view.findings), 'finding')} in {counted(len(view.reports), 'file')}.",
        "Files with no partial operation are not listed. Point at an operation for its values.</p>",
        f'<ul class="legend">{legend}</ul>',
        f'<div class="wide"><table>\n<thead><tr><th>file</th><th>findings</th>{heads}',
        '<th colspan="2">share proved</th></tr></thead>\n<tbody>',
        *rows,
        f"</tbody>\n<tfoot>{_table_row(view, 'all files', shown)}</tfoot>\n</table></div>",
        *(_section(view, report, index) for index, report in enumerate(shown)),
        "</body>\n</html>\n",
    ]
    # As ASCII, the page is right whatever encoding the shell redirects it in.
    return "\n".join(page).encode("ascii", "xmlcharrefreplace").decode()


def _table_row(view: View, label: str, reports: Sequence[FileReport]) -> str:
    if len(reports) == 1 and reports[0].error is not None:
        return f'<tr><td>{label}</td><td colspan="7" class="error">could not be checked</td></tr>'
    counts = by_verdict(view, reports)
    total = sum(counts.values())
    numbers = [sum(len(report.findings) for report in reports), *counts.values()]
    cells = "".join(f"<td>{number:,}</td>" for number in numbers)
    parts = (f'<i class="{v}" style="flex:{counts[v]}"></i>' for v in reversed(counts))
    return (
        f"<tr><td>{label}</td>{cells}<td>{share(counts[Verdict.PROVED], total)}</td>"
        f'<td><span class="bar">{"".join(parts)}</span></td></tr>'
    )


def _section(view: View, report: FileReport, index: int) -> str:
    """Only files that need attention start open, so that a large project's page loads quickly."""
    if report.error is None:
        body = "\n".join(_listing(view.texts.source(report.path), report))
    else:
        body = f'<p class="error">{_text(report.error)}</p>'
    state = " open" if report.findings or report.error or len(view.reports) == 1 else ""
    return (
        f"<details{state}><summary>{_text(file_name(report.path))}</summary>\n"
        f'<div class="source" id="file-{index}">\n{body}\n</div></details>'
    )


def _listing(source: Source, report: FileReport) -> Iterator[str]:
    operations: dict[_Row, list[Operation]] = defaultdict(list)
    for operation in report.operations:
        at = operation.location
        for row in range(at.row, at.end_row + 1):
            operations[at.cell, row].append(operation)
    findings: dict[_Row, list[Finding]] = defaultdict(list)
    for finding in report.findings:
        findings[finding.location.cell, finding.location.end_row].append(finding)

    offset = 0
    for text in source.text.removesuffix("\n").split("\n"):
        at = source.locate(offset, offset)
        offset += len(text) + 1
        if at.cell is not None and at.row == 1:
            yield f"<h2>cell {at.cell}</h2>"
        code = _painted(source.line(at.row, at.cell), at.row, operations[at.cell, at.row])
        yield f'<div data-row="{at.row}"><code>{code}</code></div>'
        for finding in findings[at.cell, at.row]:
            lines = "\n".join([_text(headline(finding)), *map(escape, trail(finding))])
            yield f'<p class="finding {finding.verdict}">{lines}</p>'


def _painted(line: str, row: int, operations: Sequence[Operation]) -> str:
    """The line in pieces, each with the colour and the values of the innermost operation there."""
    spans: dict[tuple[int, int], list[Operation]] = defaultdict(list)
    for operation in operations:
        at = operation.location
        start = at.column - 1 if at.row == row else len(line) - len(line.lstrip())
        spans[start, at.end_column - 1 if at.end_row == row else len(line)].append(operation)
    pieces = []
    for start, end in pairwise(sorted({0, len(line)}.union(*spans))):
        piece = _text(line[start:end].replace("\t", "    "))
        if around := [span for span in spans if span[0] <= start and end <= span[1]]:
            here = spans[min(around, key=lambda span: span[1] - span[0])]
            verdict = min((operation.verdict for operation in here), key=list(Verdict).index)
            tip = "&#10;".join(_text(words) for operation in here for words in _tip(operation))
            piece = f'<span class="{verdict}" tabindex="0" data-tip="{tip}">{piece}</span>'
        pieces.append(piece)
    return "".join(pieces)


def _tip(operation: Operation) -> list[str]:
    title = f"{operation.name} is {operation.verdict}: {operation.reason}"
    return [title, *map(describe, operation.operands)]


def _text(text: str) -> str:
    return escape(visible(text))
