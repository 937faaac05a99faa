"""Facts about a module's neighbourhood, put together from the indexes of its files."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from os.path import basename, dirname

from srfi94_lint.project.modules.index import Definition, Index
from srfi94_lint.project.modules.layout import Layout, namespace_folders
from srfi94_lint.project.modules.symbols import Symbol

LOCAL = "<local>"

_Links = dict[str, list[str]]


def _reach(seeds: Iterable[str], following: Callable[[str], Iterable[str]]) -> set[str]:
    """The seeds and all that follows from them."""
    reached = set(seeds)
    pending = list(reached)
    while pending:
        for name in following(pending.pop()):
            if name not in reached:
                reached.add(name)
                pending.append(name)
    return reached


class Group:
    """Some files, and the tables over all of them."""

    def __init__(self, paths: Sequence[str], index: Callable[[str], Index]) -> None:
        self.paths = paths
        self._index = index

    @cached_property
    def stored(self) -> frozenset[str]:
        return frozenset(name for path in self.paths for name in self._index(path).stored.split())

    @cached_property
    def heirs(self) -> dict[str, list[Symbol]]:
        """For each word, the classes that may have it among their bases."""
        links = defaultdict(list)
        for path in self.paths:
            index = self._index(path)
            others = Definition(LOCAL, index.local_bases), Definition("", index.words)
            for each in (*index.classes, *others):
                for word in each.words:
                    links[word].append(Symbol(path, each.name))
        return links

    @cached_property
    def aliases(self) -> _Links:
        """For each word, the names that may stand for it."""
        links: _Links = defaultdict(list)
        for path in self.paths:
            for name, targets in self._index(path).aliases.items():
                for target in targets.split():
                    links[target.replace(":", ".").rpartition(".")[2]].append(name)
        return links

    @cached_property
    def defined(self) -> dict[str, list[Symbol]]:
        """For each word, the definitions of that name. An unreadable file may define any."""
        symbols = defaultdict(list)
        for path in self.paths:
            index = self._index(path)
            for name in (*(each.name for each in index.definitions), *index.words.split()):
                symbols[name.rpartition(".")[2]].append(Symbol(path, name))
        return symbols

    @cached_property
    def renamed(self) -> list[tuple[str, str]]:
        """For each `from m import word as name`, the name and the word."""
        return [pair for path in self.paths for pair in self._index(path).renamings()]


class Neighbourhoods:
    """A *unit* is what is imported as a whole: a top-level package's folder, or a script."""

    def __init__(self, layout: Layout, index: Callable[[str], Index]) -> None:
        self._layout = layout
        self._index = index
        self._packages: set[str] = set()
        self._members = cache(layout.members)
        self._group = cache(self._make_group)
        self._imported = cache(self._imported_units)
        self._importers = cache(self._importers_in)

    def candidates(self, paths: Iterable[str]) -> list[str]:
        """The files whose indexes it takes to know some files' neighbourhoods."""
        tops = {folder: self._layout.top_package(folder) for folder in map(dirname, paths)}
        packages = [self._members(top) for top in dict.fromkeys(tops.values()) if top]
        scripts = [self._layout.scripts(folder) for folder, top in tops.items() if not top]
        return [path for group in packages + scripts for path in group]

    def is_stored(self, path: str, attribute: str) -> bool:
        return any(attribute in group.stored for group in self._split(self._around(path)))

    def heirs(self, path: str, class_name: str) -> list[Symbol]:
        """The classes that may inherit from it directly.

        The name `LOCAL` stands for one that a function defines, and an empty one for all in a file.
        """
        groups = self._split(self._around(path))
        names = self._spellings(groups, class_name)
        return sorted({s for group in groups for name in names for s in group.heirs.get(name, ())})

    def _spellings(self, groups: Sequence[Group], word: str) -> set[str]:
        return _reach([word], lambda name: [a for g in groups for a in g.aliases.get(name, ())])

    def groups(self, *paths: str) -> list[Group]:
        """The files of some neighbourhoods, and of the project's code that is imported there."""
        units = _reach((unit for path in paths for unit in self._around(path)), self._imported)
        return [self._group(frozenset([unit])) for unit in sorted(units)]

    def consulted(self, path: str) -> list[str]:
        return [each for group in self.groups(path) for each in group.paths]

    def _unit(self, path: str) -> str:
        if top := self._layout.top_package(dirname(path)):
            self._packages.add(top)
        return top or path

    def _around(self, path: str) -> list[str]:
        """The units of a file's neighbourhood."""
        unit = self._unit(path)
        if unit == path:
            return [path, *self._importers(dirname(path)).get(path, ())]
        # A notebook, or a script without a suffix, is no member of the package that it lies in.
        return [unit] if path.endswith((".py", ".pyi")) else [unit, path]

    def _split(self, units: Iterable[str]) -> tuple[Group, Group]:
        """The files of the packages among some units, and the scripts."""
        chosen = frozenset(units)
        return self._group(chosen & self._packages), self._group(chosen - self._packages)

    def _paths(self, unit: str) -> Sequence[str]:
        return self._members(unit) if unit in self._packages else [unit]

    def _make_group(self, units: frozenset[str]) -> Group:
        return Group([path for unit in sorted(units) for path in self._paths(unit)], self._index)

    def _imported_units(self, unit: str) -> set[str]:
        own = basename(unit) if unit in self._packages else None
        units = set()
        for path in self._paths(unit):
            depth = path.count(os.sep, len(unit))
            for name in self._index(path).imports.split():
                first = name.partition(".")[0]
                stays_inside = first == own if first else not name.startswith("." * (depth + 1))
                if not stays_inside and (not first or self._layout.resolve(path, first)):
                    key = self._layout.resolve(path, name)
                    if key and not namespace_folders(key):
                        units.add(self._unit(key))
            if own is None and (stub := self._layout.stub(path)):
                units.add(stub)
        return units

    def _importers_in(self, folder: str) -> _Links:
        importers: _Links = defaultdict(list)
        for script in self._layout.scripts(folder):
            for unit in self._imported(script):
                importers[unit].append(script)
        return importers
