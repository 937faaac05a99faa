"""Checking many files in another process, on all cores, while the host gets on with its own work.

It is only ever a saving: if it fails, the host checks each file when it gets there.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence

from srfi94_lint.findings import FileReport
from srfi94_lint.project.engine.codec import as_row, load


class BackgroundCheck:
    def __init__(self, paths: Sequence[str], cache_dir: str | None) -> None:
        """Start the check. Raises `OSError` if it cannot be started."""
        # Unlike a pipe, a file never fills up while nobody reads it.
        self._output = tempfile.TemporaryFile()  # noqa: SIM115
        with tempfile.TemporaryFile() as order:
            order.write(json.dumps([os.getpid(), paths, cache_dir]).encode())
            order.seek(0)
            # With -P, no module of the checked project can stand in for one of ours.
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=order,
                stdout=self._output,
                stderr=subprocess.DEVNULL,
            )

    def wait(self) -> dict[str, FileReport]:
        """The findings to show, by path."""
        with self._output as output:
            if self._process.wait() != 0:
                return {}
            output.seek(0)
            reports = [load(FileReport, row) for row in json.load(output)]
        return {report.path: report for report in reports}


def _main() -> None:
    from srfi94_lint.project.check import Checker
    from srfi94_lint.project.config.settings import Options

    host, paths, cache_dir = json.load(sys.stdin)

    def leave_with_host(_done: int, _total: int) -> None:
        # On Windows a launcher stands between, and an orphan keeps its parent's number.
        if sys.platform != "win32" and os.getppid() != host:
            sys.exit(1)

    options = Options(force_exclude=True, cache=cache_dir is not None, cache_dir=cache_dir)
    reports = Checker(options).check(paths, progress=leave_with_host)
    shown = [FileReport(report.path, report.findings, error=report.error) for report in reports]
    json.dump(shown, sys.stdout, default=as_row)


if __name__ == "__main__":
    _main()
