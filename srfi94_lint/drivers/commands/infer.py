"""`srfi94-lint infer`."""

import sys
from argparse import ArgumentParser, Namespace

from srfi94_lint.drivers.commands.flags import add_common, add_paths, options_from, revision
from srfi94_lint.drivers.console import Exit, complain_of_unchecked, pen_for, progress_line
from srfi94_lint.findings import Detail
from srfi94_lint.project.check import Checker
from srfi94_lint.project.usage import UsageError
from srfi94_lint.report import summaries
from srfi94_lint.report.view import View


def configure(parser: ArgumentParser) -> None:
    add_paths(parser)
    parser.add_argument(
        "--output-format", choices=("text", "json"), default="text", help="(default: text)"
    )
    add = parser.add_argument_group("contracts").add_argument
    add("--write", action="store_true", help="put the requirements into the signatures")
    add("--diff", action="store_true", help="print that as a diff, and change nothing")
    add("--since", type=revision, metavar="REV", help="only where `check --since REV` reports")
    add_common(parser)


def run(arguments: Namespace) -> int:
    if arguments.write or arguments.diff:
        if arguments.output_format != "text":
            raise UsageError("--write and --diff print text, not json")
        from srfi94_lint.drivers.declaring import write_contracts

        return write_contracts(arguments)
    if arguments.since:
        raise UsageError("--since goes with --write or --diff")
    checker = Checker(options_from(arguments))
    with progress_line() as progress:
        reports = checker.analyse(arguments.paths, Detail.SUMMARIES, progress)
    view = View(reports, checker.texts, pen_for(sys.stdout, arguments.color))
    if arguments.output_format == "json":
        sys.stdout.write(summaries.in_json(view))
    else:
        sys.stdout.write(summaries.in_words(view) or "No functions found.\n")
    return Exit.ERROR if complain_of_unchecked(reports, arguments.color) else Exit.CLEAN
