"""`# noqa` comments: the findings that they silence, and the codes in them that silence nothing."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from srfi94_lint.findings import Finding, Location, Verdict
from srfi94_lint.project.config.selection import code_of, unknown_rule
from srfi94_lint.rules.registry import RULES
from srfi94_lint.syntax.source import Source

UNUSED_NOQA = "SRF901"

# A code or a prefix, of any tool, or a rule's name.
_SELECTOR = re.compile(r"(?:[A-Z]+[0-9]+|SRF|[A-Z]+(?:-[A-Z]+)+)(?![\w-])", re.IGNORECASE)
_LIST = rf"(?P<selectors>(?:[\s,]*{_SELECTOR.pattern})+)"
# A colon without a code after it is a slip, and must not silence everything.
NOQA = re.compile(
    rf"#\s*(?P<file>srfi94-lint\s*:\s*)?noqa(?:\s*:{_LIST}|(?![\w-]|\s*:))", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class _Directive:
    """One word of a comment's list. A bare `noqa` has none, and holds for all."""

    word: str | None
    location: Location

    def covers(self, code: str) -> bool:
        return self.word is None or code.startswith(code_of(self.word).upper())

    @property
    def is_ours(self) -> bool:
        return self.word is not None and code_of(self.word).upper().startswith("SRF")


class Suppressions:
    """The `noqa` comments of one file. Each holds for the findings that span its line."""

    def __init__(self, source: Source) -> None:
        self._whole_file: list[_Directive] = []
        self._by_row: dict[tuple[int | None, int], list[_Directive]] = defaultdict(list)
        self._comments: list[list[_Directive]] = []
        if "noqa" in source.text.lower():
            self._read(source)

    def silences(self, finding: Finding) -> bool:
        return any(self._directives_for(finding))

    def unused(self, findings: Sequence[Finding]) -> list[Finding]:
        """A finding for each code of ours that silences none of these.

        Bare comments and other tools' codes are left alone: we cannot tell who needs them.
        """
        used = {directive for finding in findings for directive in self._directives_for(finding)}
        return [
            _unused(directive.word, directive.location)
            for directives in self._comments
            if not any(code_of(each.word or "").upper() == UNUSED_NOQA for each in directives)
            for directive in directives
            if directive.word and directive.is_ours and directive not in used
        ]

    def _directives_for(self, finding: Finding) -> Iterator[_Directive]:
        at = finding.location
        rows = (self._by_row.get((at.cell, row), ()) for row in range(at.row, at.end_row + 1))
        for directives in (self._whole_file, *rows):
            yield from (directive for directive in directives if directive.covers(finding.code))

    def _read(self, source: Source) -> None:
        from srfi94_lint.syntax.scan import comments, mask

        code = mask(source.text)
        for offset, comment in comments(source.text):
            start, listed = _start_of_run(code, offset), []
            for noqa in NOQA.finditer(comment):
                directives = list(_directives(source, offset, noqa))
                listed += directives
                if not noqa["file"]:
                    at = source.locate(start, offset)
                    for row in range(at.row, at.end_row + 1):
                        self._by_row[at.cell, row] += directives
                elif not code[start:offset].strip():
                    self._whole_file += directives
            self._comments.append(listed)


def _start_of_run(code: str, offset: int) -> int:
    """Where the rows start that can share only the comment at `offset`.

    No comment can follow a backslash or stand inside a string, whose line ends `code` has masked.
    """
    while (offset := code.rfind("\n", 0, offset)) > 0 and code[offset - 1] == "\\":
        pass
    return offset + 1


def _directives(source: Source, offset: int, noqa: re.Match[str]) -> Iterator[_Directive]:
    words = (
        _SELECTOR.finditer(noqa.string, *noqa.span("selectors")) if noqa["selectors"] else [noqa]
    )
    for match in words:
        location = source.locate(offset + match.start(), offset + match.end())
        yield _Directive(None if match is noqa else match[0], location)


def _unused(word: str, location: Location) -> Finding:
    is_known = any(code.startswith(code_of(word).upper()) for code in RULES)
    message = f"`noqa: {word}` silences nothing here" if is_known else unknown_rule(word)
    return Finding(
        UNUSED_NOQA, message, Verdict.CERTAIN, location, help=f"remove `{word}` from the comment"
    )
