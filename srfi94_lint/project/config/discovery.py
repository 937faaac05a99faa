"""From the paths that a user names to the files to check."""

import os
import stat
from collections.abc import Container, Iterable

from srfi94_lint.project.config.gitignore import GitIgnore
from srfi94_lint.project.config.globs import lineage
from srfi94_lint.project.config.settings import SettingsFinder

SUFFIXES = (".py", ".ipynb")
_STUB_SUFFIX = ".pyi"
_ENVIRONMENT_MARKS = ("pyvenv.cfg", "conda-meta")
_FOREIGN_NAMES = frozenset(
    {
        *(".bzr", ".git", ".hg", ".jj", ".svn"),
        *(".direnv", ".eggs", ".nox", ".pixi", ".pyenv", ".tox", ".venv", "venv"),
        *("__pypackages__", "dist-packages", "node_modules", "site-packages"),
        *(".ipynb_checkpoints", "__pycache__", "_build", "dist"),
    }
)


class Discovery:
    """Collects `files` to check, and the `errors` of paths that cannot be read, by absolute path.

    A named file is taken whatever its suffix, and a named path though it is excluded, unless
    exclusion is forced. Paths `in_memory` need not exist.
    """

    def __init__(
        self, finder: SettingsFinder, *, force_exclude: bool, in_memory: Container[str] = ()
    ) -> None:
        self._finder = finder
        self._force_exclude = force_exclude
        self._in_memory = in_memory
        self._files: set[str] = set()
        self._links: set[str] = set()
        self.errors: dict[str, str] = {}

    @property
    def files(self) -> list[str]:
        """Sorted. A link that was met on the way counts only if its target is not there too."""
        files = set(self._files)
        targets = set(map(os.path.realpath, files)) if self._links else set()
        for link in sorted(self._links):
            if (target := os.path.realpath(link)) not in targets:
                targets.add(target)
                files.add(link)
        return sorted(files)

    def add(self, paths: Iterable[str]) -> None:
        for path in map(os.path.abspath, paths):
            if self._force_exclude and is_excluded(path, self._finder):
                continue
            try:
                mode = stat.S_IFREG if path in self._in_memory else os.stat(path).st_mode
            except OSError as error:
                self._fail(path, error)
                continue
            if stat.S_ISDIR(mode):
                self._walk(path)
            elif not stat.S_ISREG(mode):
                self.errors[path] = "not a regular file; pipe source to `-` instead"
            elif not path.endswith(_STUB_SUFFIX):
                self._files.add(path)

    def _walk(self, top: str) -> None:
        """Links to folders are not followed, as by git, so no loop can arise."""
        outer = self._finder.for_folder(top)
        overruled = outer if outer.excludes(top) else None
        pending = [(top, GitIgnore.above(top, outer.root))]
        while pending:
            folder, inherited = pending.pop()
            try:
                with os.scandir(folder) as listing:
                    entries = [(entry, entry.is_dir(follow_symlinks=False)) for entry in listing]
            except OSError as error:
                self._fail(folder, error)
                continue
            settings, git = self._finder.for_folder(folder), inherited.enter(folder)
            for entry, is_folder in entries:
                path = entry.path
                if not (is_folder or entry.name.endswith(SUFFIXES)):
                    continue
                if settings is not overruled and settings.excludes(path):
                    continue
                if git.ignores(path, is_folder=is_folder):
                    continue
                if is_folder:
                    if not is_foreign(path):
                        pending.append((path, git))
                elif entry.is_file(follow_symlinks=False):
                    self._files.add(path)
                elif os.path.isfile(path):
                    self._links.add(path)

    def _fail(self, path: str, error: OSError) -> None:
        self.errors[path] = (error.strerror or str(error)).lower()


def is_excluded(path: str, finder: SettingsFinder) -> bool:
    """Whether `exclude` covers an absolute path, or it lies in a folder of other people's code."""
    settings = finder.for_file(path)
    return settings.excludes(path) or any(map(is_foreign, lineage(path, settings.root)))


def is_foreign(folder: str) -> bool:
    """An environment, or a tool's folder. A package that is called `dist` or `venv` is neither."""
    if os.path.basename(folder) in _FOREIGN_NAMES:
        return not os.path.exists(os.path.join(folder, "__init__.py"))
    return any(os.path.exists(os.path.join(folder, mark)) for mark in _ENVIRONMENT_MARKS)
