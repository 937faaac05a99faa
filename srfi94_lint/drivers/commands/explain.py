"""`srfi94-lint explain`."""

import os
import re
import sys
from argparse import ArgumentParser, Namespace

from srfi94_lint.drivers.commands.flags import add_common, options_from
from srfi94_lint.drivers.console import Exit, complain_of_unchecked, pen_for
from srfi94_lint.findings import Detail
from srfi94_lint.project.check import Checker
from srfi94_lint.project.usage import UsageError
from srfi94_lint.report.explanation import explain
from srfi94_lint.report.text import counted
from srfi94_lint.report.view import View

# Also takes a place as `check` prints it, with its column.
_PLACE = re.compile(r"(?P<path>.+?)(?::cell ?(?P<cell>\d+))?:(?P<row>\d+)(?::\d+)?:?", re.DOTALL)


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("place", metavar="FILE:LINE", help="in a notebook, 'FILE:cell N:LINE'")
    add_common(parser)


def run(arguments: Namespace) -> int:
    if not (place := _PLACE.fullmatch(arguments.place)):
        raise UsageError(f"`{arguments.place}` names no line; write FILE:LINE")
    path, row = place["path"], int(place["row"])
    cell = int(place["cell"]) if place["cell"] else None
    if os.path.isdir(path) or path.endswith(".pyi"):
        raise UsageError(f"{path}: not a file of code")
    if path.lower().endswith(".ipynb") != (cell is not None):
        raise UsageError(f"{path}: write FILE:LINE, or for a notebook 'FILE:cell N:LINE'")

    checker = Checker(options_from(arguments))
    if not (reports := checker.analyse([path], Detail.WITNESSES)):
        raise UsageError(f"{path}: not a notebook of Python")
    [report] = reports
    # A notebook with one bad cell still has the operations of the others.
    if complain_of_unchecked([report], arguments.color) and not report.operations:
        return Exit.ERROR
    rows = checker.texts.source(report.path).text.removesuffix("\n").count("\n") + 1
    if cell is None and not 1 <= row <= rows:
        raise UsageError(f"{path}: there is no line {row}; it has {counted(rows, 'line')}")

    view = View([report], checker.texts, pen_for(sys.stdout, arguments.color))
    nothing = f"{view.pen(arguments.place)}: no partial operation can be reached on this line.\n"
    sys.stdout.write(explain(view, report, row, cell) or nothing)
    return Exit.CLEAN
