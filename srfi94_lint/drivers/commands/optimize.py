"""`srfi94-lint optimize`."""

import os
import shutil
from argparse import ArgumentParser, Namespace
from pathlib import Path

from srfi94_lint.drivers.commands.flags import add_common, options_from
from srfi94_lint.drivers.console import Exit, complain_of_unchecked, progress_line, warn
from srfi94_lint.findings import Detail, FileReport, Location, Verdict
from srfi94_lint.project.check import Checker
from srfi94_lint.report.text import counted, place, visible
from srfi94_lint.rewrite.guarantees.proofs import Guarantees
from srfi94_lint.rewrite.tree import copied
from srfi94_lint.rewrite.unchecked import Tally, removable_calls, remove_checks


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("source", metavar="SRC", help="a file or folder, which is left as it is")
    parser.add_argument("--out", required=True, metavar="DIR", help="a new folder for the copy")
    add_common(parser)


def run(arguments: Namespace) -> int:
    tally = Tally()
    with copied(arguments.source, arguments.out) as copies:
        # The proofs must be of what was copied, even if the input has been saved since.
        named = os.path.abspath(arguments.source)
        code = {
            path: Path(copy).read_bytes()
            for path, copy in copies.items()
            if path.endswith((".py", ".pyi", ".ipynb")) or path == named
        }
        checker = Checker(options_from(arguments), code)
        files = [path for path in code if path == named or not checker.is_excluded(path)]
        with progress_line() as progress:
            reports = checker.analyse(files, Detail.OPERATIONS, progress)
        guarantees, refuted = Guarantees(code), _failing_for_a_caller(reports)
        for report in reports:
            path = report.path
            if calls := removable_calls(report.operations, tally):
                sure = guarantees.removable(path, checker.settings(path).source_roots) - refuted
                tally.unenforced += sum(call.location not in sure for call in calls)
                calls = [call for call in calls if call.location in sure]
            if calls:
                content = remove_checks(path, code[path], calls, tally)
                os.unlink(copies[path])  # It may be read-only.
                Path(copies[path]).write_bytes(content)
                shutil.copymode(path, copies[path])

    for at, cause in tally.skipped:
        warn(f"{place(at)}: the check stays: {cause}", arguments.color)
    unchecked = complain_of_unchecked(reports, arguments.color)
    print(visible(_summary(tally, arguments.out)))
    return Exit.ERROR if unchecked else Exit.CLEAN


def _failing_for_a_caller(reports: list[FileReport]) -> set[Location]:
    """The places that findings lead to. A call may break even a plain annotation."""
    return {
        note.location
        for report in reports
        for finding in report.findings
        if finding.verdict in (Verdict.CERTAIN, Verdict.LIKELY)
        for note in finding.notes[-1:]
    }


def _summary(tally: Tally, out: str) -> str:
    kept = {
        "not proved": tally.unproved,
        "proved only by an assert or an unenforced declaration": tally.unenforced,
        "proved, where the unchecked function could give another result": tally.inexact,
        "proved, but not rewritten": len(tally.skipped),
    }
    total = tally.removed + sum(kept.values())
    causes = "; ".join(f"{number:,} {cause}" for cause, number in kept.items() if number)
    removed = f"Wrote {out}: removed {tally.removed:,} of {counted(total, 'check')}."
    return f"{removed} Kept {causes}." if causes else removed
