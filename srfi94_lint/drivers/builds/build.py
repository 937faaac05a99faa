"""The checks of one mypy build: each file's messages, and their digest, called its *mark*."""

from __future__ import annotations

import hashlib
import os
import shutil
import tempfile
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
        """A temporary cache folder, through which a daemon without a cache gets the results."""
        self._shadows = shadows
        self._ledger = None
        if cache_dir and not (resident or shadows):
            self._ledger = Ledger(os.path.join(cache_dir, "ledger.json"))
        self._session: Session | None = None
        self._background: BackgroundCheck | None = None
        self._ready: dict[str, FileReport] = {}
        self._messages: dict[str, list[Message]] = {}
        self._recorded = 0
        self._expected = dict.fromkeys(self._ledger.paths if self._ledger else ())
        """The files whose messages are likely to be asked for."""
        self._is_prepared = False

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
        self._expected |= dict.fromkeys(self._messages)
        self._is_prepared = False
        self._messages.clear()
        if self._session:
            self._session.refresh(self._shadowed())

    def _shadowed(self) -> dict[str, bytes]:
        from srfi94_lint.syntax.source import read_bytes

        return {path: read_bytes(twin) for path, twin in self._shadows.items()}

    def messages(self, path: str) -> list[Message]:
        if path not in self._messages:
            from srfi94_lint.drivers.builds.messages import messages

            self.wait()
            report = self._ready.pop(path) if path in self._ready else self._prepared().shown(path)
            self._messages[path] = messages(report)
        return self._messages[path]

    def mark(self, path: str) -> str:
        if path not in self._messages and self._ledger and path in self._ledger.marks:
            return self._ledger.marks[path]
        return _digest(ascii(self.messages(path)))

    def files_read(self, path: str) -> Collection[str]:
        """The files whose code went into a file's messages."""
        session = self._prepared()
        with suppress(ValueError):  # The messages say what is wrong with the settings.
            if not session.checker.is_excluded(path):
                return session.dependencies(path)
        return ()

    def _prepared(self) -> Session:
        if not self._is_prepared:
            self._is_prepared = True
            self.session.prepare(filter(os.path.isfile, self._expected))
        return self.session

    def start(self, paths: Collection[str]) -> None:
        """Begin on files whose messages will be asked for, if they are many."""
        paths = [path for path in paths if path not in self._messages and path not in self._ready]
        if not self._expected.keys() >= set(paths):
            self._expected |= dict.fromkeys(paths)
            self._is_prepared = False
        if (
            self._shadows
            or self._background
            or sum(map(os.path.getsize, paths)) < _BYTES_WORTH_A_PROCESS
        ):
            return
        from srfi94_lint.drivers.builds.background import BackgroundCheck

        self.save()
        known = list(filter(os.path.isfile, self._expected))
        with suppress(OSError):
            if self._is_resident and not self._cache_dir:
                self._scratch = tempfile.mkdtemp(prefix="srfi94-")
            self._background = BackgroundCheck(known, self._cache_dir or self._scratch)

    def wait(self) -> None:
        """Let what was started finish."""
        ahead, self._background = self._background, None
        if ahead:
            self._ready |= ahead.wait()
            self._session = None  # It has not seen what was added to the cache.
            self._is_prepared = False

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
                # All was checked in the background. The next run reads the cache, and adds marks.
                self._ledger.record_paths(self._messages)
                return
            from srfi94_lint.drivers.builds.watched import watched_paths

            marks = {path: self.mark(path) for path in self._messages}
            self._ledger.record(marks, *watched_paths(self._prepared(), marks))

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
