"""One self-contained page: tables to sort and filter, and the source coloured by verdict."""

from base64 import b64encode
from collections import Counter
from hashlib import sha256
from importlib.resources import files

from srfi94_lint.findings import Verdict
from srfi94_lint.report.html.listing import listing
from srfi94_lint.report.html.sheet import HIDDEN_BY, Sheet, sheets_of
from srfi94_lint.report.html.tables import file_table, finding_table
from srfi94_lint.report.text import counted
from srfi94_lint.report.view import View

_LEGEND = {
    Verdict.CERTAIN: ("fails whenever it is reached", "#e5382f", "wavy"),
    Verdict.LIKELY: ("the code holds evidence of a bad value", "#e8890c", "dashed"),
    Verdict.POSSIBLE: ("fails for an ordinary input", "#12a5c4", "double"),
    Verdict.UNPROVED: ("neither proof nor evidence", "#7a86d9", "dotted"),
    Verdict.PROVED: ("cannot leave its domain", "#23a55a", "solid"),
}
"""Each verdict's meaning, its colour, and the underline that tells it apart without colour."""


def render(view: View) -> str:
    sheets = sheets_of(view)
    style, script = (
        files(__name__).joinpath(n).read_text("ascii") for n in ("page.css", "page.js")
    )
    legend = []
    for verdict in view.verdicts:
        meaning, hue, underline = _LEGEND[verdict]
        style += f".{verdict} {{ --hue: {hue}; --underline: {underline}; }}\n"
        legend.append(f'<li><b class="{verdict}">{verdict}</b> {meaning}</li>')
    # Only this very script may run, whatever the checked code holds.
    digest = b64encode(sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    page = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        f"<title>srfi94-lint report</title>\n<style>\n{style}</style>\n</head>\n<body>",
        f'<h1>srfi94-lint report</h1>\n<p id="summary">{_summary(view)}</p>',
        f'<ul class="legend">{"".join(legend)}</ul>',
        _filters(sheets),
        *file_table(view, sheets),
        *finding_table(sheets),
        "<h2>Source</h2>",
        '<p class="aside">Point at an operation for its values.',
        "Files with no partial operation are not listed.</p>",
        *(listing(view, sheet, sheets) for sheet in sheets.values()),
        f"<script>{script}</script>\n</body>\n</html>\n",
    ]
    # As ASCII, the page is right whatever encoding the shell redirects it in.
    return "\n".join(page).encode("ascii", "xmlcharrefreplace").decode()


def _summary(view: View) -> str:
    hidden = Counter(reason for _, reason in view.hidden)
    failed = sum(report.error is not None for report in view.reports)
    noun = "new finding" if hidden["baseline"] else "finding"
    parts = [f"{counted(len(view.findings), noun)} in {counted(len(view.reports), 'file')}"]
    parts += [f"{number:,} {HIDDEN_BY[reason]}" for reason, number in sorted(hidden.items())]
    if failed:
        parts.append(f"{counted(failed, 'file')} could not be checked in full")
    return "; ".join(parts) + "."


def _filters(sheets: dict[str, Sheet]) -> str:
    """Hidden until the script runs, since they do nothing without it."""
    present = {finding.verdict for sheet in sheets.values() for finding, _ in sheet.findings}
    boxes = [
        f'<label><input type="checkbox" name="verdict" value="{v}" checked> {v}</label>'
        for v in Verdict
        if v in present
    ]
    return "\n".join(
        [
            '<form id="filters" hidden>',
            '<input type="search" name="text" aria-label="Filter"'
            ' placeholder="Filter by file, rule or message (/)">',
            '<label><input type="checkbox" name="clean"> hide files with no finding</label>',
            '<label><input type="checkbox" name="proved"> hide 100% proved</label>',
            *boxes,
            '<span class="aside"><kbd>n</kbd> <kbd>p</kbd> next and previous finding</span>',
            "</form>",
        ]
    )
