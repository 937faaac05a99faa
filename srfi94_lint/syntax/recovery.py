"""Leaves out what does not parse, so that the rest of a notebook or an open file can be checked.

What goes is a whole cell, function or top-level statement. Less would not do: without a guard
that is half typed, the lines below it would get false findings. Every row keeps its number.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from srfi94_lint.syntax import notebook
from srfi94_lint.syntax.parse import validate
from srfi94_lint.syntax.scan import mask
from srfi94_lint.syntax.source import Source, SourceError, from_text

_MOST_GAPS = 20
"""In one file of code. Each costs a parse of the whole file."""
_PLACE = re.compile(r" \((?:cell (\d+), )?line (\d+)\)$")
_FUNCTION = re.compile(r"\s*(?:async\s+)?def\b")
_CONTINUATION = re.compile(r"\s*(?:[)\]}]|(?:elif|else|except|finally)\b)")
_IMPORT = re.compile(r"\s*(?:from [\w.]+ )?import (?!\*)")


class Problem(NamedTuple):
    """Why some code cannot be checked, and where if that is known."""

    cause: str
    row: int | None = None
    cell: int | None = None

    @classmethod
    def of(cls, error: str) -> "Problem":
        """The parts of a `SourceError`'s message, which is all that a report keeps of it."""
        if place := _PLACE.search(error):
            return cls(error[: place.start()], int(place[2]), int(place[1]) if place[1] else None)
        return cls(error)


class Gap(NamedTuple):
    """Rows that were left out, counted from 1 in the file or in the problem's cell."""

    problem: Problem
    rows: range


class Recovered(NamedTuple):
    """`content` is a file's text, or a notebook's JSON. Without `gaps` it is as it was."""

    content: str
    gaps: tuple[Gap, ...] = ()


def recover(path: str, content: str) -> Recovered:
    """The content with a stand-in for each part that does not parse.

    Where that does not help, it comes back as it was, and its check gives the error.
    """
    try:
        text = from_text(path, content).text
        recovered = _cells(content) if notebook.is_notebook(path) else _statements(text)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in LibCST's parser is no `Exception`.
        return Recovered(content)
    return recovered if recovered.gaps else Recovered(content)


def _cells(document: str) -> Recovered:
    """Each cell is parsed alone, as Jupyter does: a bracket left open must not reach the next."""
    texts: dict[int, str] = {}
    gaps = []
    for cell in notebook.code_cells(document):
        texts[cell.number] = "\n".join(cell.written)
        if problem := _problem(cell.python):
            gaps.append(Gap(problem._replace(cell=cell.number), range(1, len(cell.python) + 1)))
            texts[cell.number] = "\n".join(_stand_in(cell.python, _masked(cell.python), ""))
    return Recovered(notebook.as_document(texts), tuple(gaps))


def _statements(text: str) -> Recovered:
    rows = text.split("\n")
    gaps: list[Gap] = []
    while problem := _problem(rows):
        if problem.row is None or len(gaps) == _MOST_GAPS:
            return Recovered(text)
        code = _masked(rows)
        start, end = _extent(code, min(problem.row, len(rows)) - 1)
        margin = code[start][: _indent(code[start])]
        stand_in = _stand_in(rows[start:end], code[start:end], margin)
        if stand_in == rows[start:end]:
            return Recovered(text)
        rows[start:end] = stand_in
        gaps.append(Gap(problem, range(start + 1, end + 1)))
    return Recovered("\n".join(rows), tuple(gaps))


def _problem(rows: Sequence[str]) -> Problem | None:
    try:
        validate(Source("", re.sub("[\ud800-\udfff]", "\ufffd", "\n".join([*rows, ""]))))
    except SourceError as error:
        return Problem.of(str(error))
    return None


def _masked(rows: Sequence[str]) -> list[str]:
    """The rows with strings and comments blank, so that their text is not taken for code."""
    masked, code, start = mask("\n".join(rows)), [], 0
    for row in rows:
        is_in_string = start > 0 and masked[start - 1] != "\n"
        code.append("" if is_in_string else masked[start : start + len(row)])
        start += len(row) + 1
    return code


def _extent(code: Sequence[str], index: int) -> tuple[int, int]:
    """The slice of rows with the outermost function around a row, or else its top statement.

    Only indentation counts, since brackets may be what is wrong.
    """
    starts = [i for i, row in enumerate(code) if row.strip() and not _CONTINUATION.match(row)]
    above = [i for i in starts if i <= index] or [0]
    # A header that has no body yet is reported on the next statement.
    previous = code[above[-2]] if len(above) > 1 else ""
    if previous.rstrip().endswith(":") and _indent(previous) >= _indent(code[above[-1]]):
        above.pop()
    around = [above[-1]]
    for i in reversed(above):
        if _indent(code[i]) < _indent(code[around[-1]]):
            around.append(i)
    start = next((i for i in reversed(around) if _FUNCTION.match(code[i])), around[-1])
    indent = _indent(code[start])
    end = next((i for i in starts if i > start and _indent(code[i]) <= indent), len(code))
    for i in reversed([i for i in above if i < start]):
        if not code[i].lstrip().startswith("@"):
            break
        start = i
    return start, end


def _stand_in(rows: Sequence[str], code: Sequence[str], margin: str) -> list[str]:
    """As many rows, which keep the imports and give unknown values to all else that is bound."""
    kept, names, skip_below = [], [], None
    for row, text in zip(rows, code, strict=True):
        indent = _indent(text)
        if skip_below is not None and text.strip() and indent <= skip_below:
            skip_below = None
        is_import = indent == len(margin) and _IMPORT.match(text) and not _problem([row.strip()])
        kept.append(margin + row.strip() if is_import else "")
        if definition := re.match(r"\s*(?:async\s+)?(?:def|class)\s+(\w+)", text):
            if skip_below is None:
                names.append(definition[1])
                skip_below = indent
        elif skip_below is None and not is_import:
            names += notebook.assigned(text.strip())
    if "" in kept:
        kept[kept.index("")] = margin + notebook.bind_unknown(" ".join(names))
    return kept


def _indent(row: str) -> int:
    return len(row) - len(row.lstrip(" \t"))
