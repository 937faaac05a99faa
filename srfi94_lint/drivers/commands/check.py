"""`srfi94-lint check`."""

import os
import re
import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stdout
from dataclasses import replace

from srfi94_lint.drivers.commands.flags import add_common, add_paths, options_from
from srfi94_lint.drivers.console import Exit, complain_of_unchecked, pen_for, progress_line
from srfi94_lint.drivers.replacements import Replacements
from srfi94_lint.findings import Detail, FileReport, Verdict
from srfi94_lint.project.atomic import write_atomically
from srfi94_lint.project.check import Checker
from srfi94_lint.project.config.settings import Options
from srfi94_lint.project.usage import UsageError
from srfi94_lint.report import FORMATS, TEXT_FORMATS, render, statistics
from srfi94_lint.report.text import Pen, counted, file_name, visible
from srfi94_lint.report.view import View

_STDIN = "-"


def configure(parser: ArgumentParser) -> None:
    add_paths(parser)

    add = parser.add_argument_group("rules").add_argument
    add(
        "--possible", action=BooleanOptionalAction, help="also report what an ordinary input breaks"
    )
    add("--strict", action=BooleanOptionalAction, help="also report unproved operations")
    for flag, purpose in (
        ("--select", "report only these codes or prefixes, or ALL"),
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

    add = parser.add_argument_group("baseline").add_argument
    add("--baseline", metavar="FILE", help="the accepted findings (default: srfi94-baseline.json)")
    add("--write-baseline", action="store_true", help="accept all present findings")
    add("--no-baseline", dest="use_baseline", action="store_false", help="report them all the same")

    add = parser.add_argument_group("output").add_argument
    add("--output-format", choices=FORMATS, default="full", help="(default: full)")
    add("-o", "--output-file", metavar="FILE", help="write there, not to standard output")
    add("--statistics", action="store_true", help="count operations and findings, and list none")
    add("-q", "--quiet", action="store_true", help="no progress and no closing summary")
    add("-e", "--exit-zero", action="store_true", help="exit 0 even if there are findings")
    add_common(parser)


def run(arguments: Namespace) -> int:
    _reject_conflicts(arguments)
    options = options_from(arguments)
    if arguments.write_baseline:
        options = replace(options, use_baseline=False)
    paths, overrides = arguments.paths, {}
    if _reads_stdin(arguments):
        paths = [arguments.stdin_filename or _STDIN]
        overrides = {os.path.abspath(paths[0]): sys.stdin.buffer.read()}
    if arguments.fix or arguments.diff:
        return _fix(arguments, options, paths, overrides)
    return _report(arguments, Checker(options, overrides), paths)


def _fix(arguments: Namespace, options: Options, paths: list[str], piped: dict[str, bytes]) -> int:
    from srfi94_lint.drivers.fixing import Fixer

    fixer = Fixer(options, paths, piped, unsafe=arguments.unsafe_fixes, quiet=arguments.quiet)
    if arguments.diff:
        fixer.print_diff(arguments.color)
        failed = fixer.complain(arguments.color)
        unchecked = complain_of_unchecked(fixer.reports, arguments.color)
        if not arguments.quiet:
            hint = _fix_hint(fixer.reports, arguments)
            print(f"Would fix {fixer.total}. {hint}".rstrip(), file=sys.stderr)
        if failed or unchecked:
            return Exit.ERROR
        return Exit.FINDINGS if fixer.changed and not arguments.exit_zero else Exit.CLEAN

    fixed = {path: fixer.repairs[path].after for path in piped}
    if piped:
        sys.stdout.buffer.writelines(fixed.values())
    else:
        fixer.save()
    failed = fixer.complain(arguments.color)
    with redirect_stdout(sys.stderr) if piped else nullcontext():
        status = _report(arguments, Checker(options, fixed), paths, f"Fixed {fixer.total}.")
    return Exit.ERROR if failed else status


def _report(arguments: Namespace, checker: Checker, paths: list[str], done: str = "") -> int:
    every_operation = arguments.statistics or arguments.output_format == "html"
    detail = Detail.OPERATIONS if every_operation else Detail.FINDINGS
    with progress_line(wanted=not arguments.quiet) as progress:
        reports = checker.check(paths, detail, progress)
    findings = sum(len(report.findings) for report in reports)

    if arguments.write_baseline:
        names = ", ".join(map(file_name, checker.write_baselines(reports)))
        closing = f"Accepted {counted(findings, 'finding')} in {names or 'no baseline'}."
    else:
        _write_report(arguments, checker, reports)
        closing = _summary(checker, reports)
    unchecked = complain_of_unchecked(reports, arguments.color)
    if not arguments.quiet:
        for_people = arguments.output_format in TEXT_FORMATS
        hint = "" if arguments.write_baseline else _fix_hint(reports, arguments)
        for line in filter(None, (done, closing, hint)):
            print(visible(line), file=sys.stdout if for_people else sys.stderr)

    if unchecked:
        return Exit.ERROR
    excused = arguments.exit_zero or arguments.write_baseline
    return Exit.FINDINGS if findings and not excused else Exit.CLEAN


def _comma_list(text: str) -> list[str]:
    """The commas of a pattern's `{a,b}` do not separate."""
    return [word.strip() for word in re.split(r",(?![^{]*\})", text) if word.strip()]


def _reads_stdin(arguments: Namespace) -> bool:
    return _STDIN in arguments.paths or arguments.stdin_filename is not None


def _reject_conflicts(arguments: Namespace) -> None:
    if _reads_stdin(arguments):
        if arguments.paths not in ([_STDIN], ["."], [arguments.stdin_filename]):
            raise UsageError("standard input cannot be checked together with other paths")
        if arguments.write_baseline:
            raise UsageError("--write-baseline needs files, not standard input")
    if arguments.write_baseline and (arguments.output_file or arguments.statistics):
        raise UsageError("--write-baseline prints no report; name its file with --baseline")
    if arguments.write_baseline and (arguments.fix or arguments.diff):
        raise UsageError("--write-baseline fixes nothing; run --fix first")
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


def _fix_hint(reports: Sequence[FileReport], arguments: Namespace) -> str:
    """The flags that would fix more. Notebooks are not rewritten."""
    findings = [f for report in reports for f in report.findings if f.location.cell is None]
    safety = Counter(f.fix.safe or arguments.unsafe_fixes for f in findings if f.fix)
    offers = []
    if safety[True] and not (arguments.fix or arguments.diff):
        offers.append(f"{safety[True]:,} fixable with --fix")
    if safety[False]:
        offers.append(
            f"{safety[False]:,} {'more' if offers else 'fixable'} with --fix --unsafe-fixes"
        )
    return f"{'; '.join(offers)}." if offers else ""


def _summary(checker: Checker, reports: Sequence[FileReport]) -> str:
    if not reports:
        return "No Python files to check."
    verdicts = Counter(finding.verdict for report in reports for finding in report.findings)
    failed = sum(report.error is not None for report in reports)
    found = "no findings"
    if verdicts:
        split = ", ".join(f"{verdicts[v]:,} {v}" for v in Verdict if verdicts[v])
        found = f"{counted(verdicts.total(), 'finding')} ({split})"
    parts = [f"Checked {counted(len(reports) - failed, 'file')}: {found}"]
    if checker.accepted:
        parts.append(f"{checker.accepted:,} in the baseline")
    if checker.suppressed:
        parts.append(f"{checker.suppressed:,} silenced by noqa")
    if failed:
        parts.append(f"{counted(failed, 'path')} could not be checked")
    return "; ".join(parts) + "."
