"""The checker as a Python function. The package exports these names."""

import os
from collections.abc import Sequence

from srfi94_lint.findings import Detail, FileReport
from srfi94_lint.project.check import Checker
from srfi94_lint.project.config.settings import Options
from srfi94_lint.project.usage import UsageError

__all__ = ["UsageError", "check"]


def check(
    *paths: str | os.PathLike[str],
    source: str | bytes | None = None,
    strict: bool | None = None,
    possible: bool | None = None,
    select: Sequence[str] | None = None,
    ignore: Sequence[str] = (),
    detail: Detail = Detail.FINDINGS,
) -> list[FileReport]:
    """Check files and folders as `srfi94-lint check` does, in this process and with no cache.

    With `source`, that is checked as the content of the one path, which need not exist. A file
    that cannot be checked gives a report with an `error`. Bad settings raise `UsageError`.
    """
    names = [os.path.abspath(path) for path in paths]
    if source is not None and len(names) != 1:
        raise UsageError("`source` needs exactly one path, as its name")
    if isinstance(select, str) or isinstance(ignore, str):
        raise UsageError("`select` and `ignore` take a list of codes, not one string")
    options = Options(
        strict=strict, possible=possible, select=select, ignore=ignore, cache=False, jobs=1
    )
    checker = Checker(options, None if source is None else {names[0]: source})
    # With `possible`, callers count on the operations and the summaries too.
    return checker.check(names or ["."], Detail.WITNESSES if possible else detail)
