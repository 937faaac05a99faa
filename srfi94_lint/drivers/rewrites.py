"""Saving rewritten files, or showing them as a diff."""

import sys
from dataclasses import replace

from srfi94_lint.drivers.console import complain, pen_for, warn
from srfi94_lint.project.atomic import write_atomically
from srfi94_lint.report.text import counted, file_name, place
from srfi94_lint.rewrite.diff import unified
from srfi94_lint.rewrite.repair import Repair
from srfi94_lint.syntax.source import SourceError, read_bytes

_STYLES = {b"+": "proved", b"-": "error", b"@": "frame"}


class Rewrites:
    """New contents for some files. Nothing changes on disk until `save`."""

    def __init__(self, repairs: dict[str, Repair]) -> None:
        self.repairs = repairs

    @property
    def changed(self) -> dict[str, Repair]:
        return {path: each for path, each in sorted(self.repairs.items()) if each.count}

    def total(self, noun: str) -> str:
        count = sum(each.count for each in self.repairs.values())
        return f"{counted(count, noun)} in {counted(len(self.changed), 'file')}"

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

    def complain(self, color: str, verb: str = "fixed") -> bool:
        """Say what was left undone, and return whether a whole file failed."""
        sys.stdout.flush()
        for path, each in sorted(self.repairs.items()):
            for finding, cause in each.skipped:
                warn(f"{place(finding.location)}: {finding.code} is not {verb}: {cause}", color)
            if each.error is not None:
                complain(f"{file_name(path)}: left as it is: {each.error}", color)
        return any(each.error is not None for each in self.repairs.values())
