"""`srfi94-lint check`."""

import os
import re
import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Mapping, Sequence
from contextlib import nullcontext, redirect_stdout
from dataclasses import replace
from itertools import product

from srfi94_lint.drivers import closing
from srfi94_lint.drivers.commands.flags import (
    add_common,
    add_paths,
    checker_from,
    options_from,
    revision,
    with_a_cache,
)
from srfi94_lint.drivers.console import Exit, complain_of_unchecked, pen_for, progress_line, warn
from srfi94_lint.drivers.replacements import Replacements
from srfi94_lint.findings import Detail, FileReport
from srfi94_lint.project.atomic import write_atomically
from srfi94_lint.project.check import Checker
from srfi94_lint.project.config.settings import Options
from srfi94_lint.project.engine.collector import collect_rarely
from srfi94_lint.project.usage import UsageError
from srfi94_lint.report import FORMATS, TEXT_FORMATS, render, statistics
from srfi94_lint.report.text import Pen, counted, file_name, visible
from srfi94_lint.report.view import View

_STDIN = "-"
_BASELINE_WRITERS = "--write-baseline, --prune-baseline"
_CONFLICTS = (
    ("--since", "--staged", "choose one"),
    ("--write-baseline", "--prune-baseline", "choose one"),
    ("--add-noqa", "--fix", "run --fix first"),
    (f"--since, --staged, {_BASELINE_WRITERS}", "standard input", "it needs files"),
    (_BASELINE_WRITERS, "--since, --staged", "a baseline is made from all findings"),
    ("--staged", "--fix, --diff, --add-noqa", "the index is never changed; use --since HEAD"),
    ("--write-baseline", "--output-file, --statistics", "name its file with --baseline"),
    ("--write-baseline", "--fix, --diff, --add-noqa", "it fixes nothing; run that first"),
    ("--prune-baseline", "--no-baseline, --diff", "there would be nothing to prune"),
)
_FLAGS = {flag for row in _CONFLICTS for flags in row[:2] for flag in flags.split(", ")}


def configure(parser: ArgumentParser) -> None:
    add_paths(parser)

    add = parser.add_argument_group("changes").add_argument
    add(
        "--since",
        type=revision,
        metavar="REV",
        help="report only what the merge base with REV does not have",
    )
    add("--staged", action="store_true", help="report only what the index has and HEAD has not")

    add = parser.add_argument_group("rules").add_argument
    add(
        "--possible", action=BooleanOptionalAction, help="also report what an ordinary input breaks"
    )
    add("--strict", action=BooleanOptionalAction, help="also report unproved operations")
    for flag, purpose in (
        ("--select", "report only these codes, names or prefixes, or ALL"),
        ("--extend-select", "report these too"),
        ("--ignore", "do not report these"),
    ):
        add(flag, type=_comma_list, action="extend", metavar="CODES", help=purpose)

    add = parser.add_argument_group("files").add_argument
    for flag, purpose in (
        ("--exclude", "skip these, in place of the `exclude` setting"),
        ("--extend-exclude", "skip these too"),
    ):
        add(flag, type=_comma_list, action="extend", metavar="PATTERNS", help=purpose)
    add("--force-exclude", action="store_true", help="skip excluded files even if they are named")
    add("--stdin-filename", metavar="PATH", help="check standard input (`-`) as this file")

    add = parser.add_argument_group("fixes").add_argument
    add("--fix", action="store_true", help="apply the safe fixes, and report what is left")
    add("--diff", action="store_true", help="print the fixes as a diff, and change nothing")
    add("--unsafe-fixes", action="store_true", help="include fixes that can change a result")
    add("--add-noqa", action="store_true", help="silence each finding with a comment")

    add = parser.add_argument_group("baseline").add_argument
    add("--baseline", metavar="FILE", help="the accepted findings (default: srfi94-baseline.json)")
    add("--write-baseline", action="store_true", help="accept all present findings")
    add("--prune-baseline", action="store_true", help="drop stale entries, and accept nothing new")
    add("--no-baseline", dest="use_baseline", action="store_false", help="report them all the same")

    add = parser.add_argument_group("output").add_argument
    add("--output-format", choices=FORMATS, default="full", help="(default: full)")
    add("-o", "--output-file", metavar="FILE", help="write there, not to standard output")
    add("--statistics", action="store_true", help="count operations and findings, and list none")
    add("-q", "--quiet", action="store_true", help="no progress and no closing summary")
    add("-e", "--exit-zero", action="store_true", help="exit 0 even if there are findings")
    add_common(parser)


def run(arguments: Namespace) -> int:
    collect_rarely()
    _reject_conflicts(arguments)
    options = options_from(arguments)
    if arguments.write_baseline:
        options = replace(options, use_baseline=False)
    paths, overrides = arguments.paths, {}
    if _reads_stdin(arguments):
        paths = [arguments.stdin_filename or _STDIN]
        overrides = {os.path.abspath(paths[0]): sys.stdin.buffer.read()}
    rewrites = arguments.fix or arguments.diff or arguments.add_noqa
    checks_twice = rewrites or arguments.since or arguments.staged
    with with_a_cache(options) if checks_twice else nullcontext(options) as options:
        if rewrites:
            return _rewrite(arguments, options, paths, overrides)
        return _report(arguments, checker_from(arguments, options, overrides), paths)


def _rewrite(
    arguments: Namespace, options: Options, paths: list[str], piped: dict[str, bytes]
) -> int:
    from srfi94_lint.drivers.rewrites import Rewrites
    from srfi94_lint.rewrite.repair import Fixes, NoqaComments, repair

    left: list[FileReport] = []

    def check(contents: Mapping[str, bytes]) -> Sequence[FileReport]:
        checker = checker_from(arguments, options, {**piped, **contents})
        with progress_line(wanted=not arguments.quiet) as progress:
            left[:] = checker.check(paths, progress=progress)
        return left

    remedy = NoqaComments() if arguments.add_noqa else Fixes(arguments.unsafe_fixes)
    verb, past = ("silence", "silenced") if arguments.add_noqa else ("fix", "fixed")
    rewrites = Rewrites(repair(check, piped, remedy))
    if arguments.diff:
        rewrites.print_diff(arguments.color)
        failed = rewrites.complain(arguments.color, past)
        unchecked = complain_of_unchecked(left, arguments.color)
        if not arguments.quiet:
            hint = closing.fix_hint(left, unsafe=arguments.unsafe_fixes, applied=True)
            print(f"Would {verb} {rewrites.total('finding')}. {hint}".rstrip(), file=sys.stderr)
        if failed or unchecked:
            return Exit.ERROR
        return Exit.FINDINGS if rewrites.changed and not arguments.exit_zero else Exit.CLEAN

    fixed = {path: rewrites.repairs[path].after for path in piped}
    if piped:
        sys.stdout.buffer.writelines(fixed.values())
    else:
        rewrites.save()
    failed = rewrites.complain(arguments.color, past)
    done = f"{past.capitalize()} {rewrites.total('finding')}."
    with redirect_stdout(sys.stderr) if piped else nullcontext():
        status = _report(arguments, checker_from(arguments, options, fixed), paths, done)
    return Exit.ERROR if failed else status


def _report(arguments: Namespace, checker: Checker, paths: list[str], done: str = "") -> int:
    every_operation = arguments.statistics or arguments.output_format == "html"
    detail = Detail.OPERATIONS if every_operation else Detail.FINDINGS
    with progress_line(wanted=not arguments.quiet) as progress:
        reports = checker.check(paths, detail, progress)

    if arguments.write_baseline:
        accepted = sum(len(report.findings) for report in reports if report.error is None)
        names = ", ".join(map(file_name, checker.write_baselines(reports)))
        lines = [f"Accepted {counted(accepted, 'finding')} in {names or 'no baseline'}."]
    else:
        _write_report(arguments, checker, reports)
        pruned = closing.pruned(checker.prune_baselines()) if arguments.prune_baseline else ""
        lines = [done, pruned, *_closing_lines(arguments, checker, reports)]
    sys.stdout.flush()
    for warning in checker.warnings:
        warn(warning, arguments.color)
    unchecked = complain_of_unchecked(reports, arguments.color)
    for line in () if arguments.quiet else filter(None, lines):
        for_people = arguments.output_format in TEXT_FORMATS
        print(visible(line), file=sys.stdout if for_people else sys.stderr)

    if unchecked:
        return Exit.ERROR
    excused = arguments.exit_zero or arguments.write_baseline
    return Exit.FINDINGS if any(r.findings for r in reports) and not excused else Exit.CLEAN


def _closing_lines(
    arguments: Namespace, checker: Checker, reports: Sequence[FileReport]
) -> list[str]:
    change = f"the changes since {arguments.since}" if arguments.since else ""
    return [
        closing.summary(checker, reports, "the staged changes" if arguments.staged else change),
        closing.stale_hint(checker),
        closing.fix_hint(reports, unsafe=arguments.unsafe_fixes, applied=arguments.fix),
    ]


def _comma_list(text: str) -> list[str]:
    """The commas of a pattern's `{a,b}` do not separate."""
    return [word.strip() for word in re.split(r",(?![^{]*\})", text) if word.strip()]


def _reads_stdin(arguments: Namespace) -> bool:
    return _STDIN in arguments.paths or arguments.stdin_filename is not None


def _reject_conflicts(arguments: Namespace) -> None:
    given = {flag for flag in _FLAGS if getattr(arguments, flag[2:].replace("-", "_"), None)}
    given |= set() if arguments.use_baseline else {"--no-baseline"}
    if _reads_stdin(arguments):
        if arguments.paths not in ([_STDIN], ["."], [arguments.stdin_filename]):
            raise UsageError("standard input cannot be checked together with other paths")
        given.add("standard input")
    for flags, others, cause in _CONFLICTS:
        for flag, other in product(flags.split(", "), others.split(", ")):
            if {flag, other} <= given:
                raise UsageError(f"{flag} cannot be used with {other}: {cause}")
    wants_report = arguments.output_file or arguments.output_format not in TEXT_FORMATS
    if arguments.diff and (wants_report or arguments.statistics):
        raise UsageError("--diff prints a diff to standard output, and no report")
    if arguments.statistics and arguments.output_format not in (*TEXT_FORMATS, "json"):
        raise UsageError(f"--statistics comes as text or json, not as {arguments.output_format}")


def _write_report(arguments: Namespace, checker: Checker, reports: Sequence[FileReport]) -> None:
    file, form = arguments.output_file, arguments.output_format
    pen = Pen(arguments.color == "always") if file else pen_for(sys.stdout, arguments.color)
    possible = any(checker.settings(r.path).possible for r in reports if r.error is None)
    possible |= bool(arguments.possible)
    view = View(reports, checker.texts, pen, possible, checker.hidden, Replacements(checker.texts))
    if arguments.statistics:
        text = statistics.in_json(view) if form == "json" else statistics.in_words(view)
    else:
        text = render(form, view)
    if not file:
        sys.stdout.write(text)
        return
    try:
        write_atomically(file, text.encode())
    except OSError as error:
        raise UsageError(f"{file}: cannot write the report: {error.strerror}") from None
