"""Which file an import names, and which package a file is in.

A module is known by its *key*: its file's path or, for a namespace package, its folders.
"""

import os
import sys
from collections.abc import Iterator, Sequence
from functools import cache
from os.path import basename, dirname, join

from srfi94_lint.project.modules.files import Files

_LIBRARIES = sys.stdlib_module_names | {
    "annotated_types", "numpy", "pydantic", "pytest", "scipy", "srfi94", "typing_extensions",
}  # fmt: skip
# Built into most interpreters or loaded at start, so that not even a script's sibling hides them.
_ALWAYS_LOADED = frozenset({"abc", "builtins", "cmath", "itertools", "math", "os", "sys", "time"})
_PROJECT_MARKS = ("pyproject.toml", "setup.cfg", "setup.py")
_THIRD_PARTY = frozenset({"site-packages", "dist-packages"})
_INITS = ("__init__.py", "__init__.pyi")
_FOLDER_END = "\0"


def namespace_folders(key: str) -> list[str]:
    """The folders of a namespace package. There are none for a file."""
    return key.split(_FOLDER_END)[:-1] if key.endswith(_FOLDER_END) else []


def is_package(key: str) -> bool:
    return key.endswith(_FOLDER_END) or basename(key) in _INITS


def is_library(name: str) -> bool:
    """Whether a dotted name lies in the standard library, or in a package that we know of."""
    return name.partition(".")[0] in _LIBRARIES


def _namespace(folders: Sequence[str]) -> str | None:
    return "".join(folder + _FOLDER_END for folder in folders) or None


class Layout:
    """Answers depend on a file's own place and the source roots, and on nothing else."""

    def __init__(self, files: Files, source_roots: Sequence[str]) -> None:
        self._files = files
        self._source_roots = source_roots
        self.top_package = cache(self._top_package)
        self.submodule = cache(self._submodule)
        self._init = cache(self._find_init)
        self._project = cache(self._find_project)
        self._outermost = cache(self._find_outermost)

    def resolve(self, importer: str, name: str) -> str | None:
        """The module that a file means by a dotted name, which starts with dots if relative."""
        parts = name.lstrip(".").split(".") if name.strip(".") else []
        folder = dirname(importer)
        if level := len(name) - len(name.lstrip(".")):
            for _ in range(level - 1):
                folder = dirname(folder)
            key = self._init(folder) or _namespace([folder])
        elif parts:
            first = parts.pop(0)
            key = self._outermost(folder, first)
            if key == importer and first in _LIBRARIES and not self._init(folder):
                return None  # A script named for the library that it tries out.
        else:
            return None
        for part in parts:
            key = key and self.submodule(key, part)
        return key

    def _submodule(self, package: str, name: str) -> str | None:
        if basename(package) in _INITS:
            return self._find([dirname(package)], name)
        return self._find(namespace_folders(package), name)

    def stub(self, key: str) -> str | None:
        return self._first_file(f"{key}i") if key.endswith(".py") else None

    def module_name(self, path: str) -> str:
        """A file's dotted name, from the packages around it."""
        folder, file = os.path.split(path)
        parts = [] if file.startswith("__init__.") else [file.rpartition(".")[0]]
        while self._has(folder, "__init__.py") and basename(folder):
            folder, package = os.path.split(folder)
            parts.insert(0, package)
        return ".".join(parts)

    def scripts(self, folder: str) -> list[str]:
        """The modules directly in a folder."""
        paths = [join(folder, name) for name in sorted(self._files.listing(folder))]
        return [path for path in paths if path.endswith((".py", ".pyi"))]

    def members(self, package: str) -> list[str]:
        """The modules in a package's folder and below it."""
        return list(self._walk(package, set()))

    def _walk(self, folder: str, seen: set[str]) -> Iterator[str]:
        real = os.path.realpath(folder)
        if any(os.path.join(each, "").startswith(os.path.join(real, "")) for each in seen):
            return  # A link back to a folder that the walk is in, or to one above it.
        yield from self.scripts(folder)
        for name in sorted(self._files.listing(folder)):
            inner = join(folder, name)
            is_folder = name.isidentifier() and self._files.kind(inner) == "folder"
            if is_folder and name != "node_modules" and not self._has(inner, "pyvenv.cfg"):
                yield from self._walk(inner, seen | {real})

    def _top_package(self, folder: str) -> str | None:
        """The folder of the top-level package that holds a folder's files.

        One folder without `__init__.py` does not end a package.
        """
        parent = dirname(folder)
        own = folder if self._init(folder) else None
        if not basename(folder).isidentifier() or self._is_root(folder):
            return own
        if self._init(parent) or (own and self._init(dirname(parent))):
            return self.top_package(parent) or own
        return own

    def _is_root(self, folder: str) -> bool:
        return folder in self._source_roots or self._has(folder, "pyproject.toml")

    def _find_project(self, folder: str) -> str | None:
        """The nearest folder with a project's build settings."""
        marks = _PROJECT_MARKS[:1] if self._init(folder) else _PROJECT_MARKS
        if any(self._has(folder, mark) for mark in marks):
            return folder
        is_last = dirname(folder) == folder or basename(folder) in _THIRD_PARTY
        return None if is_last else self._project(dirname(folder))

    def _find_outermost(self, folder: str, name: str) -> str | None:
        """The module that the first part of an absolute import names."""
        top = self.top_package(folder)
        if top and basename(top) == name:
            return self._init(top)
        if name in _LIBRARIES:
            # As in Python, a script's sibling hides a library, and a plain folder does not.
            key = None if top or name in _ALWAYS_LOADED else self._find([folder], name)
            return key if key and not namespace_folders(key) else None
        return self._find(list(dict.fromkeys(self._roots(folder, top, name))), name)

    def _roots(self, folder: str, top: str | None, name: str) -> Iterator[str]:
        if not self._init(folder):
            yield folder
        yield from self._source_roots
        if top and basename(dirname(top)) not in _THIRD_PARTY:
            yield dirname(top)
        if project := self._project(folder):
            yield project
            yield join(project, "src")
        # The file may be inside the namespace package that it imports.
        while folder not in (project, dirname(folder)) and basename(folder) not in _THIRD_PARTY:
            if basename(folder) == name and not self.top_package(folder):
                yield dirname(folder)
            folder = dirname(folder)

    def _find(self, folders: Sequence[str], name: str) -> str | None:
        """Search as Python does: a namespace package is the last resort."""
        portions = []
        for folder in folders:
            path = join(folder, name)
            is_folder = self._files.kind(path) == "folder" and self._is_listed(path)
            found = (is_folder and self._init(path)) or self._first_file(
                f"{path}.py", f"{path}.pyi"
            )
            if found:
                return found
            if is_folder and not self._has(path, "pyvenv.cfg"):
                portions.append(path)
        return _namespace(portions)

    def _find_init(self, folder: str) -> str | None:
        if folder in self._source_roots:
            return None
        return self._first_file(join(folder, "__init__.py"), join(folder, "__init__.pyi"))

    def _first_file(self, *paths: str) -> str | None:
        return next(
            (p for p in paths if self._files.kind(p) == "file" and self._is_listed(p)), None
        )

    def _is_listed(self, path: str) -> bool:
        """Imports heed case, even where the file system does not."""
        return basename(path) in self._files.listing(dirname(path))

    def _has(self, folder: str, name: str) -> bool:
        return self._files.kind(join(folder, name)) == "file"
