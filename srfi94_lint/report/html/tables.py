"""The page's two tables. A cell's `data-value` is what the script sorts it by and adds up."""

from collections.abc import Iterator, Sequence

from srfi94_lint.findings import Verdict
from srfi94_lint.report.html.sheet import GRAVITY, HIDDEN_BY, Sheet, as_html, link
from srfi94_lint.report.statistics import by_verdict, share
from srfi94_lint.report.view import View
from srfi94_lint.rules.registry import RULES


def file_table(view: View, sheets: dict[str, Sheet]) -> Iterator[str]:
    reasons = ["", *sorted({reason for _, reason in view.hidden})]
    heads = ["file", "reported", *reasons[1:], *view.verdicts, "share proved"]

    def cells(some: Sequence[Sheet]) -> str:
        counts = by_verdict(view, [sheet.report for sheet in some])
        found = [reason for sheet in some for _, reason in sheet.findings]
        numbers = [*map(found.count, reasons), *counts.values()]
        proved, total = counts[Verdict.PROVED], sum(counts.values())
        bar = "".join(f'<i class="{v}" style="flex:{counts[v]}"></i>' for v in reversed(counts))
        return "".join(f'<td data-value="{n}">{n:,}</td>' for n in numbers) + (
            f'<td data-value="{proved / total if total else -1:.6f}">'
            f'<span>{share(proved, total)}</span><span class="bar">{bar}</span></td>'
        )

    yield '<h2>Files</h2>\n<div class="wide"><table id="files">\n<thead>'
    yield (
        f'<tr class="groups"><th></th><th colspan="{len(reasons)}">findings</th>'
        f'<th colspan="{len(view.verdicts) + 1}">operations</th></tr>'
    )
    yield f"{_heads(heads)}</thead>\n<tbody>"
    for sheet in sheets.values():
        label = f'<a href="#{sheet.anchor}">{sheet.name}</a>'
        if sheet.report.error is not None:
            part = " in full" if sheet.report.operations or sheet.findings else ""
            label += f' <span class="error">could not be checked{part}</span>'
        yield f'<tr data-file="{sheet.anchor}"><td>{label}</td>{cells([sheet])}</tr>'
    yield f"</tbody>\n<tfoot><tr><td>total</td>{cells(list(sheets.values()))}</tr></tfoot>"
    yield "</table></div>"


def finding_table(sheets: dict[str, Sheet]) -> Iterator[str]:
    rows = [(sheet, *pair) for sheet in sheets.values() for pair in sheet.findings]
    if not rows:
        return
    yield '<h2>Findings</h2>\n<div class="wide"><table id="findings">'
    yield f"<thead>{_heads(['place', 'verdict', 'rule', 'message'])}</thead>\n<tbody>"
    for sheet, finding, reason in sorted(rows, key=lambda row: bool(row[2])):
        verdict = finding.verdict
        tag = f' <span class="tag">{HIDDEN_BY[reason]}</span>' if reason else ""
        yield (
            f'<tr data-file="{sheet.anchor}" data-verdict="{verdict}">'
            f"<td>{link(finding.location, sheets)}</td>"
            f'<td data-value="{GRAVITY[verdict]}"><b class="{verdict}">{verdict}</b></td>'
            f"<td>{finding.code} {RULES[finding.code].name}</td>"
            f"<td>{as_html(finding.message)}{tag}</td></tr>"
        )
    yield "</tbody></table></div>"


def _heads(names: Sequence[str]) -> str:
    return f"<tr>{''.join(f'<th><button>{name}</button></th>' for name in names)}</tr>"
