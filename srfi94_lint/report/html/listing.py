"""A file's source, with its operations painted and each finding under its line."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from srfi94_lint.findings import Finding, Location, Operation, Verdict
from srfi94_lint.report.explanation import describe
from srfi94_lint.report.html.sheet import GRAVITY, HIDDEN_BY, Sheet, as_html, link
from srfi94_lint.report.html.tokens import Token, tokens_by_row
from srfi94_lint.report.view import View, headline
from srfi94_lint.report.witness import lead, witness_lines, witness_rows
from srfi94_lint.syntax.source import Source

_Row = tuple[int | None, int]
"""A notebook's cell, if any, and a row."""


class _Mark(NamedTuple):
    """Code to paint, and the lines to show when it is pointed at."""

    location: Location
    verdict: Verdict
    tip: list[str]
    covers: bool = False
    """Whether it shows through the operations inside it, as a finding on a whole formula does."""


def listing(view: View, sheet: Sheet, sheets: dict[str, Sheet]) -> str:
    """Only files that need attention start open, so that a large project's page loads quickly."""
    report = sheet.report
    parts = [] if report.error is None else [f'<p class="error">{as_html(report.error)}</p>']
    if report.error is None or report.operations or sheet.findings:
        parts += _lines(view.texts.source(report.path), sheet, sheets)
    state = " open" if report.findings or report.error or len(view.reports) == 1 else ""
    body = "\n".join(parts)
    return (
        f'<details data-file="{sheet.anchor}"{state}><summary>{sheet.name}</summary>\n'
        f'<div class="source" id="{sheet.anchor}">\n{body}\n</div></details>'
    )


def _lines(source: Source, sheet: Sheet, sheets: dict[str, Sheet]) -> Iterator[str]:
    marks: dict[_Row, list[_Mark]] = defaultdict(list)
    for mark in _marks(sheet):
        at = mark.location
        for row in range(at.row, at.end_row + 1):
            marks[at.cell, row].append(mark)
    below: dict[_Row, list[str]] = defaultdict(list)
    for finding, reason in sheet.findings:
        below[finding.location.cell, finding.location.end_row].append(_box(finding, reason, sheets))

    for cell, places in groupby(_places(source), key=lambda at: at.cell):
        if cell is not None:
            yield f"<h3>cell {cell}</h3>"
        rows = [source.line(at.row, cell) for at in places]
        tokens = tokens_by_row(rows)
        for row, text in enumerate(rows, 1):
            anchor = sheet.row_anchor(row, cell)
            code = _painted(text, row, marks.get((cell, row), ()), tokens.get(row, ()))
            yield f'<div id="{anchor}"><a href="#{anchor}">{row}</a><code>{code}</code></div>'
            yield from below.get((cell, row), ())


def _places(source: Source) -> Iterator[Location]:
    offset = 0
    for text in source.text.removesuffix("\n").split("\n"):
        yield source.locate(offset, offset)
        offset += len(text) + 1


def _marks(sheet: Sheet) -> Iterator[_Mark]:
    operations = sheet.report.operations
    yield from (_Mark(o.location, o.verdict, _tip(o)) for o in operations)
    painted = {operation.location for operation in operations}
    for finding, _ in sheet.findings:
        if finding.location not in painted:
            yield _Mark(finding.location, finding.verdict, [headline(finding)], covers=True)


def _tip(operation: Operation) -> list[str]:
    title = f"{operation.name} is {operation.verdict}: {operation.reason}"
    return [title, *map(describe, operation.operands), *witness_lines(operation.witness)]


def _box(finding: Finding, reason: str, sheets: dict[str, Sheet]) -> str:
    tag = f' <span class="tag">{HIDDEN_BY[reason]}</span>' if reason else ""
    lines = [f"<strong>{as_html(headline(finding))}</strong>{tag}"]
    rows = [
        (label, as_html(text)) for label, text in witness_rows(finding.witness, finding.message)
    ]
    rows += [("note", f"{link(n.location, sheets)}: {as_html(n.message)}") for n in finding.notes]
    rows += [("help", as_html(finding.help))] if finding.help else []
    lines += [f"<em>{lead(label)}</em>{text}" for label, text in rows]
    text = "\n".join(lines)
    return f'<p class="finding {finding.verdict}{" answered" * bool(reason)}">{text}</p>'


def _painted(line: str, row: int, marks: Sequence[_Mark], tokens: Sequence[Token]) -> str:
    """The line in pieces, each with the colour and the values of the innermost operation there."""
    spans: dict[tuple[int, int], list[_Mark]] = defaultdict(list)
    for mark in marks:
        at = mark.location
        start = at.column - 1 if at.row == row else len(line) - len(line.lstrip())
        spans[start, at.end_column - 1 if at.end_row == row else len(line)].append(mark)
    pieces = []
    for start, end in pairwise(sorted({0, len(line)}.union(*spans))):
        piece = _coloured(line, start, end, tokens)
        if around := [span for span in spans if span[0] <= start and end <= span[1]]:
            inner, *outer = sorted(around, key=lambda span: span[1] - span[0])
            here = [*(m for span in outer for m in spans[span] if m.covers), *spans[inner]]
            verdict = min((mark.verdict for mark in here), key=GRAVITY.__getitem__)
            tip = "&#10;".join(as_html(words) for mark in here for words in mark.tip)
            piece = f'<span class="{verdict}" tabindex="0" data-tip="{tip}">{piece}</span>'
        pieces.append(piece)
    return "".join(pieces)


def _coloured(line: str, start: int, end: int, tokens: Sequence[Token]) -> str:
    def text(first: int, last: int) -> str:
        return as_html(line[first:last].replace("\t", "    "))

    pieces, position = [], start
    for token in tokens:
        first, last = max(token.start, position), min(token.end, end)
        if first < last:
            pieces += [text(position, first), f'<i class="{token.style}">{text(first, last)}</i>']
            position = last
    return "".join([*pieces, text(position, end)])
