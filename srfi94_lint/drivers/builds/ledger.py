"""Remembers the digest of each file's messages, for as long as nothing on disk changes.

A warm mypy run is over sooner than the checker can be imported, so this imports none of it.
"""

import json
import os
import sys
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress

# A file this young can change again and keep its timestamp, where the clock is coarse.
_SETTLING_NANOSECONDS = 2_000_000_000

_Stamp = list[int] | None


class Ledger:
    """`marks` holds what was recorded for each file, or nothing if any of it may be out of date.

    `paths` names those files in either case.
    """

    def __init__(self, path: str) -> None:
        self._path = path
        self._opened = time.time_ns()
        self._context = [sys.version, sys.prefix, os.getcwd(), __file__]
        self._files: Iterable[str] = ()
        self._folders: Iterable[str] = ()
        self.marks: Mapping[str, str] = {}
        self.paths: list[str] = []
        with suppress(OSError, ValueError, TypeError, RecursionError), open(path, "rb") as stream:
            context, files, folders, marks = json.load(stream)
            self.paths = [str(each) for each in marks]
            if context == self._context and (files, folders) == _survey(files, folders):
                self._files, self._folders, self.marks = files, folders, dict(marks)

    def record(self, marks: Mapping[str, str], files: set[str], folders: set[str]) -> None:
        """Add marks that rest on some files, present or not, and on the names in some folders."""
        stamps, listings = _survey(files.union(self._files), folders.union(self._folders))
        latest = max((max(stamp[:2]) for stamp in stamps.values() if stamp), default=0)
        if latest < self._opened - _SETTLING_NANOSECONDS:
            self._write([self._context, stamps, listings, {**self.marks, **marks}])
        else:
            self.record_paths(marks)

    def record_paths(self, paths: Iterable[str]) -> None:
        """Record which files a build had, without marks for them."""
        self._write([None, {}, {}, dict.fromkeys([*self.marks, *paths])])

    def _write(self, content: object) -> None:
        from srfi94_lint.project.atomic import write_atomically

        with suppress(OSError):
            write_atomically(self._path, json.dumps(content).encode())


def _survey(
    files: Iterable[str], folders: Iterable[str]
) -> tuple[dict[str, _Stamp], dict[str, list[str]]]:
    return {path: _stamp(path) for path in files}, {path: importable(path) for path in folders}


def _stamp(path: str) -> _Stamp:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return [status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino]


def importable(folder: str) -> list[str]:
    """The names in a folder that could be modules or packages."""
    try:
        names = os.listdir(folder)
    except OSError:
        return []
    return sorted(
        name
        for name in names
        if name.endswith((".py", ".pyi")) or (name.isidentifier() and name != "__pycache__")
    )
