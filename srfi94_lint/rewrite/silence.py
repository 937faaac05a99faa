"""The `# noqa` comments that silence findings."""

import re
from collections import defaultdict
from collections.abc import Iterable

from srfi94_lint.findings import Finding
from srfi94_lint.project.filters.suppression import NOQA
from srfi94_lint.rewrite.edits import Edit, span
from srfi94_lint.syntax.scan import comments, mask
from srfi94_lint.syntax.source import Source

# In masked code, a line end that is neither inside a string nor behind a backslash.
_ROOM_FOR_COMMENT = re.compile(r"(?<!\\)\n|\Z")


def silencing(source: Source, findings: Iterable[Finding]) -> list[Edit]:
    """An edit for the first line of each finding, which is where flake8 looks too."""
    code = mask(source.text)
    codes: dict[int, set[str]] = defaultdict(set)
    for finding in findings:
        found = _ROOM_FOR_COMMENT.search(code, span(source, finding.location)[0])
        assert found
        codes[found.start()].add(finding.code)
    starts = {start + len(comment): start for start, comment in comments(source.text)}
    return [
        _added(source.text, starts.get(end, end), end, ", ".join(sorted(listed)))
        for end, listed in sorted(codes.items())
    ]


def _added(text: str, start: int, end: int, codes: str) -> Edit:
    """Codes for the line whose comment, which may be empty, is `text[start:end]`."""
    for noqa in NOQA.finditer(text, start, end):
        if noqa["selectors"] and not noqa["file"]:
            return Edit(noqa.end(), noqa.end(), (f", {codes}",))
    last = end
    while text[last - 1] in " \t":
        last -= 1
    return Edit(last, end, (f"  # noqa: {codes}",))
