"""Facts about a module's neighbourhood, put together from the indexes of its files."""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence, Set
from functools import cache, cached_property
from os.path import basename, dirname

from srfi94_lint.catalog.names import NUMERIC_NAMES
from srfi94_lint.project.modules.index import Index
from srfi94_lint.project.modules.layout import Layout, namespace_folders

_Links = dict[str, list[str]]


def _inverted(tables: Iterable[dict[str, str]]) -> _Links:
    """For each word, the names whose entries hold it."""
    links: _Links = defaultdict(list)
    for table in tables:
        for name, words in table.items():
            for word in words.split():
                links[word].append(name)
    return links


def _reach(
    seeds: Iterable[str], following: Callable[[str], Iterable[str]], known: Set[str] = frozenset()
) -> set[str]:
    """The seeds and all that follows from them, without passing through what is `known`."""
    reached = {seed for seed in seeds if seed not in known}
    pending = list(reached)
    while pending:
        for name in following(pending.pop()):
            if name not in reached and name not in known:
                reached.add(name)
                pending.append(name)
    return reached


class _Group:
    """Some files, and the tables over all of them."""

    def __init__(self, paths: Sequence[str], index: Callable[[str], Index]) -> None:
        self.paths = paths
        self._index = index

    @cached_property
    def indexes(self) -> list[Index]:
        return [self._index(path) for path in self.paths]

    @cached_property
    def stored(self) -> frozenset[str]:
        return frozenset(name for index in self.indexes for name in index.stored.split())

    @cached_property
    def heirs(self) -> _Links:
        return _inverted([{path: self._index(path).bases for path in self.paths}])

    @cached_property
    def aliases(self) -> _Links:
        return _inverted(index.aliases for index in self.indexes)

    @cached_property
    def users(self) -> _Links:
        return _inverted(index.mentions for index in self.indexes)

    @cached_property
    def numeric(self) -> set[str]:
        seeds = [name for index in self.indexes for name in index.numeric.split()]
        return _reach([*seeds, *NUMERIC_NAMES], lambda name: self.users.get(name, ()))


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

    def heirs(self, path: str, class_name: str) -> list[str]:
        groups = self._split(self._around(path))
        names = _reach([class_name], lambda n: [a for g in groups for a in g.aliases.get(n, ())])
        return sorted({p for group in groups for name in names for p in group.heirs.get(name, ())})

    def numeric_names(self, path: str) -> list[str]:
        # The packages' share is worked out once for all the scripts that import them.
        packages, scripts = self._split(_reach(self._around(path), self._imported))
        known = packages.numeric
        seeds = [n for word, names in scripts.users.items() if word in known for n in names]
        more = _reach(
            [*seeds, *scripts.numeric],
            lambda name: [*packages.users.get(name, ()), *scripts.users.get(name, ())],
            known,
        )
        return [word for word in self._index(path).words.split() if word in known or word in more]

    def consulted(self, path: str) -> list[str]:
        """The files whose indexes go into a file's `numeric_names`."""
        groups = self._split(_reach(self._around(path), self._imported))
        return [each for group in groups for each in group.paths]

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

    def _split(self, units: Iterable[str]) -> tuple[_Group, _Group]:
        """The files of the packages among some units, and the scripts."""
        chosen = frozenset(units)
        return self._group(chosen & self._packages), self._group(chosen - self._packages)

    def _paths(self, unit: str) -> Sequence[str]:
        return self._members(unit) if unit in self._packages else [unit]

    def _make_group(self, units: frozenset[str]) -> _Group:
        return _Group([path for unit in sorted(units) for path in self._paths(unit)], self._index)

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
