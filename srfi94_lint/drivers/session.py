"""Checks of single files for a host that lives on: mypy, flake8 or an editor."""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress

from srfi94_lint.findings import Detail, FileReport
from srfi94_lint.project.check import Checker
from srfi94_lint.project.config.settings import Options
from srfi94_lint.project.engine.result import Effort, internal_error
from srfi94_lint.project.engine.workspace import Checked, Workspace
from srfi94_lint.project.usage import UsageError


class Session:
    """Gives what the command line would show, and keeps a `Workspace` for each project."""

    def __init__(self, options: Options | None = None) -> None:
        self._options = options or Options()
        self._overrides: Mapping[str, bytes | str] = {}
        self._workspaces: dict[tuple[tuple[str, ...], str | None], Workspace] = {}
        self.checker = Checker(self._options)

    def refresh(self, overrides: Mapping[str, bytes | str]) -> None:
        """Notice edits to code and settings, and let `overrides` stand in for files from now on."""
        self._overrides = overrides
        self.checker = Checker(self._options, overrides)
        for workspace in self._workspaces.values():
            workspace.refresh(overrides)

    def prepare(self, paths: Iterable[str]) -> None:
        """Check files that will be asked for, since together they take less analysis."""
        groups: dict[tuple[Workspace, Effort], list[str]] = defaultdict(list)
        with suppress(Exception):  # `shown` says what is wrong, for the file that it concerns.
            for path in paths:
                if not self.checker.is_excluded(path):
                    groups[self.workspace(path), self.checker.effort(path)].append(path)
            for (workspace, effort), members in groups.items():
                workspace.check_together(members, effort)

    def shown(self, path: str) -> FileReport:
        """The findings to show, as of the last refresh. Whatever goes wrong is the `error`."""
        path = os.path.abspath(path)
        try:
            if path.endswith(".pyi") or self.checker.is_excluded(path):
                return FileReport(path)
            return self.checker.apply(self.analysed(path, *self.checker.effort(path)))
        except UsageError as error:
            return FileReport(path, error=str(error))
        except Exception as error:
            return internal_error(path, f"{type(error).__name__}: {error}").report

    def analysed(self, path: str, detail: Detail, possible: bool = False) -> FileReport:
        """All that the analysis finds. Bad settings raise `UsageError`."""
        return self._checked(path, detail, possible).report

    def dependencies(self, path: str) -> Set[str]:
        """The files whose code went into what is shown of a file."""
        return self._checked(path, *self.checker.effort(path)).dependencies

    def _checked(self, path: str, detail: Detail, possible: bool) -> Checked:
        return self.workspace(path).check(path, detail, possible=possible, refresh=False)

    def workspace(self, path: str) -> Workspace:
        settings = self.checker.settings(path)
        key = settings.source_roots, settings.cache_dir
        if key not in self._workspaces:
            self._workspaces[key] = Workspace(*key)
            self._workspaces[key].refresh(self._overrides)
        return self._workspaces[key]

    def save(self) -> None:
        """Add the results so far to the cache."""
        for workspace in self._workspaces.values():
            workspace.save()
