"""Workflow commands, which GitHub Actions turns into annotations."""

import os
from collections.abc import Iterator

from srfi94_lint.findings import Finding, Verdict
from srfi94_lint.report.text import file_name, place, visible
from srfi94_lint.report.view import View, headline, trail

_LEVELS = {
    Verdict.CERTAIN: "error",
    Verdict.LIKELY: "warning",
    Verdict.POSSIBLE: "notice",
    Verdict.UNPROVED: "notice",
}
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = _IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def render(view: View) -> str:
    return "".join(_commands(view, os.environ.get("GITHUB_WORKSPACE")))


def _commands(view: View, base: str | None) -> Iterator[str]:
    for report in view.reports:
        name = file_name(report.path, base)
        if report.error is not None:
            message = visible(f"{name}: {report.error}")
            yield _command("error", {"title": "srfi94-lint", "file": name}, message)
        for finding in report.findings:
            # The log shows only the message, so that names the place too.
            first = visible(f"{place(finding.location, base)}: {headline(finding)}")
            properties = {"title": f"srfi94-lint ({finding.code})", "file": name, **_span(finding)}
            message = "\n".join([first, *trail(finding, base)])
            yield _command(_LEVELS[finding.verdict], properties, message)


def _span(finding: Finding) -> dict[str, str]:
    """GitHub knows no notebook cells, and takes columns only within one line."""
    at = finding.location
    if at.cell is not None:
        return {}
    span = {"line": str(at.row), "endLine": str(at.end_row)}
    if at.row == at.end_row:
        span |= {"col": str(at.column), "endColumn": str(at.end_column)}
    return span


def _command(level: str, properties: dict[str, str], message: str) -> str:
    pairs = (f"{key}={visible(text.translate(_IN_PROPERTY))}" for key, text in properties.items())
    return f"::{level} {','.join(pairs)}::{message.translate(_IN_MESSAGE)}\n"
