"""What `infer` does for `--write` and `--diff`."""

import sys
from argparse import Namespace
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from srfi94_lint.drivers.commands.flags import checker_from, options_from, with_a_cache
from srfi94_lint.drivers.console import Exit, complain_of_unchecked, pen_for, progress_line
from srfi94_lint.drivers.rewrites import Rewrites
from srfi94_lint.findings import Detail, FileReport, Summary
from srfi94_lint.project.check import Checker
from srfi94_lint.project.config.settings import Options
from srfi94_lint.report.text import Pen, counted, file_name
from srfi94_lint.rewrite.contracts import Outcome, declare


def write_contracts(arguments: Namespace) -> int:
    with with_a_cache(options_from(arguments)) as options:
        outcome = _declare(arguments, options)
    rewrites = Rewrites(outcome.repairs)
    if arguments.diff:
        rewrites.print_diff(arguments.color)
    else:
        rewrites.save()
    failed = rewrites.complain(arguments.color)
    outcome.declared = [
        each for each in outcome.declared if each.function.module.source.path in rewrites.changed
    ]

    stream = sys.stderr if arguments.diff else sys.stdout
    for line in _account(outcome, pen_for(stream, arguments.color)):
        print(line, file=stream)
    left = f"; {counted(len(outcome.refused), 'requirement')} left" if outcome.refused else ""
    verb = "Would declare" if arguments.diff else "Declared"
    print(f"{verb} {rewrites.total('parameter')}{left}.", file=stream)
    if any(each.module == "annotated_types" for d in outcome.declared for each in d.imports):
        print("The declarations import annotated-types: add it to your dependencies.", file=stream)
    if complain_of_unchecked(outcome.reports, arguments.color) or failed:
        return Exit.ERROR
    return Exit.FINDINGS if arguments.diff and rewrites.changed else Exit.CLEAN


def _declare(arguments: Namespace, options: Options) -> Outcome:
    paths, is_wanted = _scope(arguments, options)
    options = replace(options, possible=False)

    def analyse(
        contents: Mapping[str, bytes], only: Collection[str] | None
    ) -> Sequence[FileReport]:
        with progress_line() as progress:
            return Checker(options, contents).analyse(only or paths, Detail.SUMMARIES, progress)

    return declare(analyse, is_wanted)


def _scope(arguments: Namespace, options: Options) -> tuple[list[str], Callable[[Summary], bool]]:
    """The paths to analyse, and a test for the functions whose signatures may change."""
    if not arguments.since:
        return arguments.paths, lambda _: True
    with progress_line() as progress:
        reports = checker_from(arguments, options, {}).check(arguments.paths, progress=progress)
    new = {(report.path, finding.scope) for report in reports for finding in report.findings}
    return [r.path for r in reports], lambda summary: (summary.location.path, summary.name) in new


def _account(outcome: Outcome, pen: Pen) -> Iterator[str]:
    """For each function, what was declared, and what was left and why.

    Functions go by name, since new imports move their lines.
    """
    lines: dict[tuple[str, str], list[str]] = defaultdict(list)
    for declaration in outcome.declared:
        summary = declaration.needs[0].summary
        excess = f"  (also rules out {declaration.excess})" if declaration.excess else ""
        line = f"{pen('declared', 'proved')} {pen(declaration.text + excess)}"
        lines[summary.location.path, summary.name].append(line)
    for (summary, requirement), (cause, finding) in outcome.refused.items():
        if finding:
            where = f"`{finding.scope}` of " if finding.scope else ""
            cause += f", {finding.code} in {where}{file_name(finding.location.path)}"
        line = f"{pen('left', 'likely')}     {pen(f'{requirement.text}: {cause}')}"
        lines[summary.location.path, summary.name].append(line)
    for (path, name), said in sorted(lines.items()):
        yield f"{pen(file_name(path))}: {pen(name, 'bold')}"
        yield from (f"  {line}" for line in said)
