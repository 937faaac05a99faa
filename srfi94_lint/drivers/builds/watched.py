"""Lists the files and folders in which a change can alter some files' findings."""

import os
from collections.abc import Iterable
from os.path import dirname, isdir, isfile, join

import srfi94_lint
from srfi94_lint.drivers.builds.ledger import importable
from srfi94_lint.drivers.session import Session
from srfi94_lint.project.config.globs import lineage
from srfi94_lint.project.config.settings import BASELINE_NAME

_PROJECT_MARKS = ("pyproject.toml", "setup.cfg", "setup.py")
_MARKS = (*_PROJECT_MARKS, BASELINE_NAME, "__init__.py", "pyvenv.cfg")


def watched_paths(session: Session, paths: Iterable[str]) -> tuple[set[str], set[str]]:
    """Files, which need not exist, and folders in which a new module would matter."""
    code: set[str] = set()
    files: set[str] = set()
    roots: set[str] = set()
    neighbours: set[str] = set()
    for path in paths:
        settings = session.checker.settings(path)
        code.add(path)
        files.add(settings.baseline)
        roots.update(settings.source_roots)
        if not session.checker.is_excluded(path):
            code.update(session.dependencies(path))
            # The members of a package have the same neighbours.
            if path not in neighbours or not _is_package(dirname(path)):
                neighbours.update(session.workspace(path).neighbours(path))
    code |= neighbours

    homes = set(map(dirname, code))
    above = {folder for home in homes for folder in lineage(home)}
    roots.update(folder for folder in above if any(isfile(join(folder, m)) for m in _PROJECT_MARKS))
    roots.update(dirname(folder) for folder in above if _is_package(folder))
    folders = homes | roots
    # A folder without code can become a namespace package.
    inner = (join(folder, name) for folder in folders for name in importable(folder))
    folders |= {path for path in inner if isdir(path)}

    files.update(join(folder, mark) for folder in above for mark in _MARKS)
    for folder, _, names in os.walk(dirname(srfi94_lint.__file__)):
        files.update(join(folder, name) for name in names if name.endswith(".py"))
    # So that a module that was added during the run shows by its age.
    files.update(join(f, name) for f in folders for name in importable(f) if "." in name)
    return files | code, folders


def _is_package(folder: str) -> bool:
    return isfile(join(folder, "__init__.py"))
