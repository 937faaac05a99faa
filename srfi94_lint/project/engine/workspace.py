"""Checks in a long-lived process, such as mypy or the language server."""

import os
import threading
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from srfi94_lint.findings import Detail, FileReport
from srfi94_lint.project.engine.cache import Cache
from srfi94_lint.project.engine.collector import rare_collections
from srfi94_lint.project.engine.queries import Queries
from srfi94_lint.project.engine.result import Result
from srfi94_lint.project.modules.files import Files, Overrides

if TYPE_CHECKING:
    from srfi94_lint.project.engine.loader import Modules


@dataclass(frozen=True, slots=True)
class Checked:
    report: FileReport
    dependencies: Mapping[str, str]
    """The file itself and those whose code the analysis read, with their digests."""
    fingerprint: str
    """Changes whenever the report may, also through `Workspace.neighbours` or a new file.

    It is empty after an internal error.
    """


class Workspace:
    """Keeps modules parsed and reports made, and redoes only what an edit touches.

    With a `cache_dir`, it also starts from earlier runs' results, and `save` adds its own.
    Threads may share it.
    """

    def __init__(self, source_roots: Sequence[str] = (), cache_dir: str | None = None) -> None:
        self._cache = Cache(cache_dir)
        self._answers = Queries(Files(), source_roots, self._cache)
        self._modules: Modules | None = None
        self._lock = threading.RLock()

    def refresh(self, overrides: Overrides | None = None) -> None:
        """Notice edits on disk, and let `overrides` stand in for files from now on."""
        with self._lock:
            old, new = self._answers.files, Files(overrides)
            if new.overrides != old.overrides or not old.is_current():
                self._answers = Queries(new, self._answers.source_roots, self._cache)

    def check(
        self,
        path: str,
        detail: Detail = Detail.FINDINGS,
        overrides: Overrides | None = None,
        *,
        refresh: bool = True,
    ) -> Checked:
        """Check a file as it is now.

        A refresh looks at every file known so far. For a batch, call `refresh` once and pass
        `refresh=False`, which leaves the overrides as they were.
        """
        path = os.path.abspath(path)
        with self._lock, rare_collections():
            if refresh:
                self.refresh(overrides)
            result = self._answers.remembered(path, detail) or self._check(path, detail)
            read = self.digests([path]) | self._answers.files_given(result.queries)
            return Checked(result.report, read, result.fingerprint)

    def digests(self, paths: Iterable[str]) -> dict[str, str]:
        """The digests of files, as of the last refresh."""
        with self._lock:
            return {path: self._answers.files[os.path.abspath(path)].digest for path in paths}

    def neighbours(self, path: str) -> dict[str, str]:
        """The files that can change a report without being read for it, with their digests.

        One of them may gain a subclass, say, or start to assign an attribute.
        """
        with self._lock:
            return self.digests(self._answers.neighbourhoods.consulted(os.path.abspath(path)))

    def save(self) -> None:
        with self._lock:
            self._cache.save()

    def _check(self, path: str, detail: Detail) -> Result:
        from srfi94_lint.project.engine.loader import Modules, check_file

        self._modules = self._modules or Modules()
        result = check_file(self._answers, self._modules, detail, path)
        self._cache.keep_result(result, detail)
        return result
