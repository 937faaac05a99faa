"""The checks of one build: each file's messages, and a mark that changes when they do."""

from __future__ import annotations

import hashlib
import os
import shutil
import tempfile
import time
from collections.abc import Collection, Mapping
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from srfi94_lint.drivers.builds.ledger import Ledger

if TYPE_CHECKING:
    from srfi94_lint.drivers.builds.background import BackgroundCheck
    from srfi94_lint.drivers.builds.messages import Message
    from srfi94_lint.drivers.session import Session
    from srfi94_lint.findings import FileReport

_BYTES_WORTH_A_PROCESS = 200_000
_SECONDS_WORTH_A_PROCESS = 1.0


class Build:
    """Paths are absolute. The checker is imported only once the ledger has no answer.

    `shadows` maps files to those that hold their content. A `resident` build follows edits.
    """

    def __init__(
        self, cache_dir: str | None, shadows: Mapping[str, str], *, resident: bool
    ) -> None:
        self._cache_dir = cache_dir
        self._is_resident = resident
        self._scratch: str | None = None
        """Stands in for a missing cache, to hand over all that a resident build must know."""
        self._shadows = shadows
        self._ledger = None
        if cache_dir and not (resident or shadows):
            self._ledger = Ledger(os.path.join(cache_dir, "ledger.json"))
        self._session: Session | None = None
        self._background: BackgroundCheck | None = None
        self._ready: dict[str, FileReport] = {}
        self._messages: dict[str, list[Message]] = {}
        self._recorded = 0
        self._seconds = 0.0
        """The time spent on checks in this process."""

    @property
    def session(self) -> Session:
        if self._session is None:
            from srfi94_lint.drivers.session import Session
            from srfi94_lint.project.config.settings import Options

            folder = self._cache_dir or self._scratch
            self._session = Session(Options(cache=bool(folder), cache_dir=folder))
            self._session.refresh(self._shadowed())
        return self._session

    def refresh(self) -> None:
        """Notice edits."""
        self._messages.clear()
        if self._session:
            self._session.refresh(self._shadowed())

    def _shadowed(self) -> dict[str, bytes]:
        from srfi94_lint.syntax.source import read_bytes

        return {path: read_bytes(twin) for path, twin in self._shadows.items()}

    def messages(self, path: str) -> list[Message]:
        if path not in self._messages:
            from srfi94_lint.drivers.builds.messages import messages

            self._share_the_rest()
            self.wait()
            began = time.monotonic()
            report = self._ready.pop(path) if path in self._ready else self.session.shown(path)
            self._seconds += time.monotonic() - began
            self._messages[path] = messages(report)
        return self._messages[path]

    def mark(self, path: str) -> str:
        if path not in self._messages and self._ledger and path in self._ledger.marks:
            return self._ledger.marks[path]
        return _digest(ascii(self.messages(path)))

    def files_read(self, path: str) -> Collection[str]:
        """The files whose code went into a file's messages."""
        session = self.session
        with suppress(ValueError):  # The messages say what is wrong with the settings.
            if not session.checker.is_excluded(path):
                detail = session.checker.detail(path)
                return session.workspace(path).check(path, detail, refresh=False).dependencies
        return ()

    def _share_the_rest(self) -> None:
        """Once an edit proves to reach far, have all cores go over the last build's files."""
        if self._ledger and self._seconds > _SECONDS_WORTH_A_PROCESS and not self._ledger.marks:
            paths, self._ledger.paths = self._ledger.paths, []
            self.start(list(filter(os.path.isfile, paths)))

    def start(self, paths: Collection[str]) -> None:
        """Begin on files whose messages will be asked for, if they are many."""
        paths = [path for path in paths if path not in self._messages and path not in self._ready]
        if (
            self._shadows
            or self._background
            or sum(map(os.path.getsize, paths)) < _BYTES_WORTH_A_PROCESS
        ):
            return
        from srfi94_lint.drivers.builds.background import BackgroundCheck

        self.save()
        with suppress(OSError):
            if self._is_resident and not self._cache_dir:
                self._scratch = tempfile.mkdtemp(prefix="srfi94-")
            self._background = BackgroundCheck(paths, self._cache_dir or self._scratch)

    def wait(self) -> None:
        """Let what was started finish."""
        ahead, self._background = self._background, None
        if ahead:
            self._ready |= ahead.wait()
            self._session = None  # It has not seen what was added to the cache.

    def save(self) -> None:
        if self._session and self._cache_dir:
            self._session.save()

    def finish(self) -> None:
        """Save, and record the marks so far in the ledger."""
        self.save()
        if self._scratch:
            self.wait()
            self._ready.clear()
            shutil.rmtree(self._scratch, ignore_errors=True)
            self._scratch = None
        if self._ledger and len(self._messages) > self._recorded:
            self._recorded = len(self._messages)
            if self._session is None:
                # All was checked ahead. A run that has to read the cache anyway can do the rest.
                self._ledger.record_paths(self._messages)
                return
            from srfi94_lint.drivers.builds.watched import watched_paths

            marks = {path: self.mark(path) for path in self._messages}
            self._ledger.record(marks, *watched_paths(self.session, marks))

    def adopt(self, path: str) -> None:
        """Remember for later builds that a file is the project's. Processes may do so at once."""
        if not self.is_adopted(path):
            self._adopted.add(_digest(path))
            if self._cache_dir:
                with suppress(OSError):
                    os.makedirs(os.path.join(self._cache_dir, "adopted", _digest(path)))

    def is_adopted(self, path: str) -> bool:
        return bool(self._adopted) and _digest(path) in self._adopted

    @cached_property
    def _adopted(self) -> set[str]:
        with suppress(OSError):
            if self._cache_dir:
                return set(os.listdir(os.path.join(self._cache_dir, "adopted")))
        return set()


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:32]
