"""What `check` does for `--fix` and `--diff`."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace

from srfi94_lint.drivers.console import complain, pen_for, progress_line, warn
from srfi94_lint.findings import FileReport
from srfi94_lint.project.atomic import write_atomically
from srfi94_lint.project.check import Checker
from srfi94_lint.project.config.settings import Options
from srfi94_lint.report.text import counted, file_name, place
from srfi94_lint.rewrite.diff import unified
from srfi94_lint.rewrite.repair import Repair, repair
from srfi94_lint.syntax.source import SourceError, read_bytes

_STYLES = {b"+": "proved", b"-": "error", b"@": "frame"}


class Fixer:
    """Works out the fixes of some paths at once, and changes nothing until told to."""

    def __init__(
        self,
        options: Options,
        paths: Sequence[str],
        given: Mapping[str, bytes],
        *,
        unsafe: bool,
        quiet: bool,
    ) -> None:
        self.reports: Sequence[FileReport] = ()
        """The findings that are left after the fixes."""

        def check(contents: Mapping[str, bytes]) -> Sequence[FileReport]:
            with progress_line(wanted=not quiet) as progress:
                self.reports = Checker(options, {**given, **contents}).check(
                    paths, progress=progress
                )
            return self.reports

        self.repairs: dict[str, Repair] = repair(check, given, unsafe=unsafe)

    @property
    def changed(self) -> dict[str, Repair]:
        return {path: each for path, each in sorted(self.repairs.items()) if each.count}

    @property
    def total(self) -> str:
        count = sum(each.count for each in self.repairs.values())
        return f"{counted(count, 'finding')} in {counted(len(self.changed), 'file')}"

    def save(self) -> None:
        for path, each in self.changed.items():
            try:
                if read_bytes(path) != each.before:
                    raise SourceError("it changed while it was being checked")
                write_atomically(path, each.after)
            except (OSError, SourceError) as error:
                cause = error.strerror if isinstance(error, OSError) else None
                self.repairs[path] = replace(each, count=0, error=(cause or str(error)).lower())

    def print_diff(self, color: str) -> None:
        """Exact bytes for `patch`, but on a terminal or in colour, text that cannot steer it."""
        pen = pen_for(sys.stdout, color)
        for path, each in self.changed.items():
            for line in unified(file_name(path), each.before, each.after):
                if not (pen.color or sys.stdout.isatty()):
                    sys.stdout.buffer.write(line)
                    continue
                for row in line.splitlines():
                    text = row.decode(errors="backslashreplace").expandtabs()
                    print(pen(text, _STYLES.get(line[:1], "")))

    def complain(self, color: str) -> bool:
        """Say what was not fixed, and return whether a whole file failed."""
        sys.stdout.flush()
        for path, each in sorted(self.repairs.items()):
            for finding, cause in each.skipped:
                warn(f"{place(finding.location)}: {finding.code} is not fixed: {cause}", color)
            if each.error is not None:
                complain(f"{file_name(path)}: left as it is: {each.error}", color)
        return any(each.error is not None for each in self.repairs.values())
