"""Checks in a long-lived process, such as mypy or the language server."""

import os
import threading
from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import TYPE_CHECKING

from srfi94_lint.findings import Detail, FileReport
from srfi94_lint.project.engine.cache import Cache
from srfi94_lint.project.engine.collector import rare_collections
from srfi94_lint.project.engine.queries import Queries
from srfi94_lint.project.engine.result import Effort
from srfi94_lint.project.engine.schedule import Schedule
from srfi94_lint.project.modules.files import Files, Overrides
from srfi94_lint.project.modules.layout import namespace_folders

if TYPE_CHECKING:
    from srfi94_lint.project.engine.loader import Modules
    from srfi94_lint.project.engine.reviewer import Reviewer


@dataclass(frozen=True, slots=True)
class Checked:
    report: FileReport
    dependencies: Set[str]
    """The file itself, and those whose code the analysis read."""


class Workspace:
    """Keeps modules parsed and results made, and redoes only the definitions that an edit touches.

    With a `cache_dir`, it also starts from earlier runs' results, and `save` adds its own.
    Threads may share it.
    """

    def __init__(self, source_roots: Sequence[str] = (), cache_dir: str | None = None) -> None:
        self._cache = Cache(cache_dir)
        self._queries = Queries(Files(), source_roots, self._cache)
        self._modules: Modules | None = None
        self._reviewer: Reviewer | None = None
        self._checked: dict[tuple[str, Effort], Checked] = {}
        self._lock = threading.RLock()

    def refresh(self, overrides: Overrides | None = None) -> None:
        """Notice edits on disk, and let `overrides` stand in for files from now on."""
        with self._lock:
            old, new = self._queries.files, Files(overrides)
            if new.overrides != old.overrides or not old.agrees_with(old.observations()):
                self._queries = Queries(new, self._queries.source_roots, self._cache)
                self._reviewer = None
                self._checked.clear()

    def check(
        self,
        path: str,
        detail: Detail = Detail.FINDINGS,
        overrides: Overrides | None = None,
        *,
        possible: bool = False,
        refresh: bool = True,
    ) -> Checked:
        """Check a file as it is now.

        A refresh looks at every file known so far. For a batch, call `refresh` once and pass
        `refresh=False`, which leaves the overrides as they were.
        """
        path = os.path.abspath(path)
        with self._lock:
            if refresh:
                self.refresh(overrides)
            effort = Effort.of(detail, possible)
            self.check_together([path], effort)
            return self._checked[path, effort]

    def check_together(self, paths: Sequence[str], effort: Effort) -> None:
        """Have the answers of `check` ready. This takes less analysis than one file at a time."""
        with self._lock, rare_collections():
            if all((path, effort) in self._checked for path in paths):
                return
            schedule = Schedule(self._queries, paths, effort)
            while schedule.tasks:
                task = schedule.tasks.popleft()
                schedule.add(task.path, self._reviewing()(task))
            for path, results in schedule.results.items():
                keys = {read.query.key for result in results.values() for read in result.reads}
                read = {path, *(key for key in keys if not namespace_folders(key))}
                self._checked[path, effort] = Checked(schedule.report(path), read)

    def neighbours(self, path: str) -> list[str]:
        """The files that can change a report without being read for it.

        One of them may gain a subclass, say, or start to assign an attribute.
        """
        with self._lock:
            return self._queries.neighbourhoods.consulted(os.path.abspath(path))

    def save(self) -> None:
        with self._lock:
            self._cache.save()

    def _reviewing(self) -> "Reviewer":
        from srfi94_lint.project.engine.loader import Modules
        from srfi94_lint.project.engine.reviewer import Reviewer

        self._modules = self._modules or Modules()
        self._reviewer = self._reviewer or Reviewer(self._queries, self._modules)
        return self._reviewer
