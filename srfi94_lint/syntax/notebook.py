"""The Python in a Jupyter notebook: its code cells, with IPython's own syntax neutralised."""

import json
import keyword
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from srfi94_lint.syntax.scan import logical_lines, mask

_UNKNOWN = "__ipython__"
_ESCAPE = re.compile(r"[%!?,;/]|[\w.*\[\]]+\?\??\s*$")
_AUTOMAGIC = re.compile(
    r"(?:cat|cd|conda|cp|env|load_ext|ls|matplotlib|mkdir|mv|pip|pwd|pylab|rm|run|time|timeit)"
    r" +(?!(?:if|in|is|and|or|not)\b)(?:[\w~$\"']|-+[a-zA-Z]|\.*/\w|\.\.)"
)
_CAPTURE = re.compile(r"([\w\s.,*()\[\]\"']+=)\s*[%!]")
_TARGETS = re.compile(r"([\w ,()\[\]*]+?)(?::[^=]+?)?(?:[-+*/%&|^@:]|//|\*\*|<<|>>)?=(?!=)")
_RUNS_STATEMENT = frozenset({"time", "prun", "debug"})
_RUNS_CELL = _RUNS_STATEMENT | {"capture"}
_BINDS_ARGUMENTS = frozenset({"store", "capture", "sc", "xdel", "reset_selective"})
_BINDS_ANYTHING = frozenset({"run", "pylab", "load", "reset"})
_OUTPUT_OPTION = re.compile(r"(?:--out|--err|-o|-v)[ =]+(\w+)|(\w+) *<<")


class Cell(NamedTuple):
    """A code cell: its number among all cells, and its rows as written and as Python."""

    number: int
    written: list[str]
    python: list[str]
    margin: str
    """The first row's indent, which IPython takes off every row that starts with it."""

    def shift(self, row: int) -> int:
        """How many characters a row, counted from 1, has lost at its start."""
        is_cut = row <= len(self.written) and self.written[row - 1].startswith(self.margin)
        return len(self.margin) if is_cut else 0


def code_cells(document: str) -> list[Cell]:
    """The code cells, or none if the kernel is not Python. Raises `ValueError` with the cause."""
    try:
        notebook = json.loads(document)
    except RecursionError:
        raise ValueError("its JSON is nested too deeply") from None
    if _names_another_language(notebook):
        return []
    match notebook:
        case {"cells": list(cells)}:
            return list(_cells(cells))
    raise ValueError("it has no list of cells (format 4 is needed)")


def is_notebook(path: str) -> bool:
    return path.lower().endswith(".ipynb")


def is_in_another_language(document: str) -> bool:
    """Whether it is a valid notebook whose kernel is not Python."""
    try:
        return _names_another_language(json.loads(document))
    except (ValueError, RecursionError):
        return False


def as_document(texts: Mapping[int, str]) -> str:
    """The JSON of a notebook whose code cells have these numbers and texts."""
    cells = [
        {"cell_type": "code" if number in texts else "raw", "source": texts.get(number, "")}
        for number in range(1, max(texts, default=0) + 1)
    ]
    return json.dumps({"cells": cells})


def _names_another_language(entry: object) -> bool:
    """Of a notebook, or of a cell, to which VS Code can give a language of its own."""
    match entry:
        case (
            {"metadata": {"kernelspec": {"language": str(language)}}}
            | {"metadata": {"language_info": {"name": str(language)}}}
            | {"metadata": {"vscode": {"languageId": str(language)}}}
        ):
            return "python" not in language.lower()
    return False


def _cells(cells: list[object]) -> Iterator[Cell]:
    for number, cell in enumerate(cells, 1):
        match cell:
            case _ if _names_another_language(cell):
                pass
            case {"cell_type": "code", "source": str() | list() as parts} if all(
                isinstance(part, str) for part in parts
            ):
                rows = re.split(r"\r\n?|\n", "".join(parts))
                first = next((row for row in rows if row.strip()), "")
                margin = first[: len(first) - len(first.lstrip(" \t"))]
                python = _python([row.removeprefix(margin) for row in rows])
                yield Cell(number, rows, python, margin)
            case {"cell_type": "markdown" | "raw"}:
                pass
            case _:
                raise ValueError(f"cell {number} is malformed")


def _python(rows: list[str]) -> list[str]:
    """One row of Python for each row of the cell."""
    python: list[str] = []
    settled = 0  # A statement is known to start at this row.
    continued = False
    for row in rows:
        text = row.lstrip()
        margin = row[: len(row) - len(text)]
        if continued:
            python.append("")
        elif (stand_in := _stand_in(text, margin)) and _is_complete(python[settled:]):
            is_cell_magic = text.startswith("%%")
            python.append(stand_in if is_cell_magic else margin + stand_in)
            settled = len(python)
            if is_cell_magic and _command(text)[0] not in _RUNS_CELL:
                return python + [""] * (len(rows) - settled)
        else:
            python.append(row)
            continue
        continued = row.endswith("\\")
    return python


def _is_complete(rows: list[str]) -> bool:
    """Whether the next row starts a statement, so that a `%` there is no operator."""
    lines = logical_lines(mask("\n".join([*rows, _UNKNOWN])))
    return bool(lines) and lines[-1].text == _UNKNOWN


def _command(text: str) -> tuple[str, str]:
    name, _, arguments = text.lstrip("%").partition(" ")
    return name, arguments


def _stand_in(text: str, margin: str) -> str | None:
    """For a row of IPython, a statement that gives unknown values to the names it may bind."""
    if capture := _CAPTURE.match(text):
        if mask(text)[capture.end() - 1] != " ":
            return f"{capture[1]} {_UNKNOWN}()"
        return None
    if not (_ESCAPE.match(text) or _AUTOMAGIC.match(text)):
        return None
    command, arguments = _command(text)
    if command in _BINDS_ANYTHING and not margin:
        return f"from {_UNKNOWN} import *"
    if command in _RUNS_STATEMENT:
        bound = " ".join(assigned(mask(arguments)))
    elif command in _BINDS_ARGUMENTS:
        bound = re.sub(r"(?<!\S)-\S+|=.*", "", arguments)
    elif text.startswith("%"):
        bound = " ".join(map("".join, _OUTPUT_OPTION.findall(arguments)))
    else:
        bound = ""
    return bind_unknown(bound)


def bind_unknown(bound: str) -> str:
    """A statement that gives an unknown value to each name in a text."""
    names = [n for n in re.findall(r"\w+", bound) if n.isidentifier() and not keyword.iskeyword(n)]
    return " = ".join([*names, f"{_UNKNOWN}()"])


def assigned(code: str) -> Iterator[str]:
    """The stretches of a row's statements that name what they assign."""
    yield from re.findall(r"\b(?:for|import|as|del) (.+?)(?: in |[;:]|$)", code)
    outside_calls = re.sub(r"(?<=\w)\([^()]*\)", "()", code)
    for statement in re.split(r";|\b(?:for|if|while|with)\b[^:]*:", outside_calls):
        position = 0
        while targets := _TARGETS.match(statement, position):
            yield targets[1]
            position = targets.end()
