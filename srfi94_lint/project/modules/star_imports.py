"""Which `from m import *` can have brought a name, told from the indexes.

A package that gathers its modules by stars would otherwise be parsed whole to find one name, and
every report in it would rest on every file.
"""

from collections.abc import Callable
from functools import cache

from srfi94_lint.project.modules.index import Index
from srfi94_lint.project.modules.layout import Layout, is_library, namespace_folders


class StarImports:
    def __init__(self, layout: Layout, index: Callable[[str], Index]) -> None:
        self._layout = layout
        self._index = index
        self._sources = cache(self._find_sources)
        self._offered = cache(self._find_offered)

    def offering(self, path: str, name: str) -> list[str]:
        """The dotted names of the file's star imports that may bind `name`."""
        return [
            star
            for star, key in self._sources(path).items()
            if key is None or (names := self._offered(key)) is None or name in names
        ]

    def _find_sources(self, path: str) -> dict[str, str | None]:
        """The module of each star import, or `None` if it may not be the project's."""
        return {
            star: None if is_library(star) else self._layout.resolve(path, star)
            for star in self._index(path).stars.split()
        }

    def _find_offered(self, key: str) -> set[str] | None:
        """The names that a star import of a module may bind, or `None` if there is no telling."""
        names: set[str] = set()
        reached = [key]
        for each in reached:
            if namespace_folders(each):
                continue
            index = self._index(each)
            if not index.is_readable:
                return None
            if index.exports is not None:
                names.update(index.exports.split())
                continue
            names.update(index.names.split())
            for source in self._sources(each).values():
                if source is None:
                    return None
                if source not in reached:
                    reached.append(source)
        return names
