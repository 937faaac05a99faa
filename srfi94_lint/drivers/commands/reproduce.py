"""`srfi94-lint reproduce`."""

import os
from argparse import ArgumentParser, BooleanOptionalAction, Namespace

from srfi94_lint.drivers.commands.flags import add_common, add_paths, options_from
from srfi94_lint.drivers.console import Exit, complain_of_unchecked, progress_line
from srfi94_lint.project.atomic import write_atomically
from srfi94_lint.project.check import Checker
from srfi94_lint.project.usage import UsageError
from srfi94_lint.report import pytest_file
from srfi94_lint.report.text import counted, file_name, visible
from srfi94_lint.report.view import View


def configure(parser: ArgumentParser) -> None:
    add_paths(parser)
    add = parser.add_argument
    add("--out", required=True, metavar="FILE", help="the pytest file to write")
    add("--force", action="store_true", help="overwrite that file if it is there")
    add(
        "--possible",
        action=BooleanOptionalAction,
        default=True,
        help="include the `possible` findings (default: yes)",
    )
    add("--no-baseline", dest="use_baseline", action="store_false", help="and the accepted ones")
    add_common(parser)


def run(arguments: Namespace) -> int:
    out = arguments.out
    _refuse_to_overwrite(arguments)
    checker = Checker(options_from(arguments))
    with progress_line() as progress:
        reports = checker.check(arguments.paths, progress=progress)
    view = View(reports, checker.texts)
    runnable = [finding for finding in view.findings if pytest_file.is_runnable(finding)]
    if runnable:
        text = pytest_file.render(view, runnable, os.path.abspath(out))
        _refuse_to_overwrite(arguments)  # The check may have taken minutes.
        try:
            write_atomically(out, text.encode())
        except OSError as error:
            raise UsageError(f"{out}: cannot write the tests: {error.strerror}") from None
        name = file_name(os.path.abspath(out))
        print(visible(f"Wrote {counted(len(runnable), 'test')} to {name}; pytest runs them."))
    else:
        print("No finding has a witness that can be run, so nothing was written.")
    if left := len(view.findings) - len(runnable):
        print(f"Left out: {counted(left, 'finding')} with no complete witness, or in a notebook.")
    return Exit.ERROR if complain_of_unchecked(reports, arguments.color) else Exit.CLEAN


def _refuse_to_overwrite(arguments: Namespace) -> None:
    if os.path.lexists(arguments.out) and not arguments.force:
        raise UsageError(f"{arguments.out}: it is there already; --force overwrites it")
