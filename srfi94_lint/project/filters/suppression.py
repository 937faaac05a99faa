"""`# noqa` comments: the findings that they silence, and the codes in them that silence nothing."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from srfi94_lint.findings import Finding, Location, Verdict
from srfi94_lint.project.config.selection import unknown_rule
from srfi94_lint.rules.registry import RULES
from srfi94_lint.syntax.source import Source

UNUSED_NOQA = "SRF901"

_CODE = re.compile(r"[A-Z]+[0-9]+", re.IGNORECASE)
# A colon without a code after it is a slip, and must not silence everything.
_NOQA = re.compile(
    rf"#\s*noqa(?:\s*:(?P<codes>(?:[\s,]*{_CODE.pattern}\b)+)|(?![\w-]|\s*:))", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class _Directive:
    """One code of a comment. A bare `noqa` has none, and holds for all."""

    code: str | None
    location: Location


class Suppressions:
    """The `noqa` comments of one file. Each holds for the findings that span its line."""

    def __init__(self, source: Source) -> None:
        self._by_row: dict[tuple[int | None, int], list[_Directive]] = defaultdict(list)
        for directive in _directives(source):
            self._by_row[directive.location.cell, directive.location.row].append(directive)

    def silences(self, finding: Finding) -> bool:
        return any(self._directives_for(finding))

    def unused(self, findings: Sequence[Finding]) -> list[Finding]:
        """A finding for each code of ours that silences none of these.

        Bare comments and other tools' codes are left alone: we cannot tell who needs them.
        """
        used = {directive for finding in findings for directive in self._directives_for(finding)}
        return [
            _unused(directive.code, directive.location)
            for directives in self._by_row.values()
            if not any(directive.code == UNUSED_NOQA for directive in directives)
            for directive in directives
            if directive.code and directive.code.startswith("SRF") and directive not in used
        ]

    def _directives_for(self, finding: Finding) -> Iterator[_Directive]:
        at = finding.location
        for row in range(at.row, at.end_row + 1):
            for directive in self._by_row.get((at.cell, row), ()):
                if directive.code in (None, finding.code):
                    yield directive


def _directives(source: Source) -> Iterator[_Directive]:
    if "noqa" not in source.text.lower():
        return
    from srfi94_lint.syntax.scan import comments

    for offset, comment in comments(source.text):
        for noqa in _NOQA.finditer(comment):
            for match in _CODE.finditer(comment, *noqa.span("codes")) if noqa["codes"] else [noqa]:
                location = source.locate(offset + match.start(), offset + match.end())
                yield _Directive(None if match is noqa else match[0].upper(), location)


def _unused(code: str, location: Location) -> Finding:
    message = f"`noqa: {code}` silences nothing here" if code in RULES else unknown_rule(code)
    return Finding(
        UNUSED_NOQA, message, Verdict.CERTAIN, location, help=f"remove `{code}` from the comment"
    )
