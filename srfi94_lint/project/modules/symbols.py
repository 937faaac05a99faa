"""Finds, from the indexes alone, the definitions that a dotted name may stand for."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

from srfi94_lint.project.modules.index import Definition, Index
from srfi94_lint.project.modules.layout import Layout, is_package, namespace_folders


class Symbol(NamedTuple):
    """A definition, by its file and its qualified name. That of a library has no `path`."""

    path: str
    name: str

    @property
    def word(self) -> str:
        return self.name.rpartition(".")[2]

    @property
    def owner(self) -> "Symbol | None":
        """The class whose member it is."""
        name = self.name.rpartition(".")[0]
        return Symbol(self.path, name) if name else None


class Table:
    """One file's definitions, by qualified name."""

    def __init__(self, index: Index) -> None:
        self.definitions: dict[str, list[Definition]] = defaultdict(list)
        for definition in index.definitions:
            self.definitions[definition.name].append(definition)
        self.functions = {function.name for function in index.functions}
        self.classes = {each.name for each in index.classes}
        self.names = set((index.names if index.is_readable else index.words).split())
        self.members: dict[str, list[str]] = {name: [] for name in self.classes}
        """For each class, the names of its methods, variables and attributes."""
        for name in self.definitions:
            owner, _, word = name.rpartition(".")
            if owner:
                self.members[owner].append(word)


class _Starred(NamedTuple):
    """What a module's star imports bring, directly or through theirs."""

    holders: dict[str, list[str]]
    """For each name, the project's modules that bind it themselves."""
    packages: list[str]
    libraries: list[str]


class Symbols:
    """It errs towards more definitions: it knows no local variables, and no order of statements."""

    def __init__(self, layout: Layout, index: Callable[[str], Index]) -> None:
        self._layout = layout
        self._index = index
        self.table = cache(lambda path: Table(index(path)))
        self.resolve = cache(self._resolve)
        self.named_by = cache(self._named_by)
        self.values_of = cache(self._values_of)
        self.lineage = cache(self._lineage)
        self._module = cache(layout.resolve)
        self._starred = cache(self._follow_stars)

    def definitions(self, symbol: Symbol) -> list[Definition]:
        return self.table(symbol.path).definitions.get(symbol.name, [])

    def is_class(self, symbol: Symbol) -> bool:
        return symbol.name in self.table(symbol.path).classes

    def is_function(self, symbol: Symbol) -> bool:
        return symbol.name in self.table(symbol.path).functions

    def _resolve(self, path: str, dotted: str) -> tuple[Symbol, ...]:
        """For the project, the top-level definition that the name starts with or leads into."""
        parts = dotted.split(".")
        if parts[0] in ("", "self"):
            return ()
        index, table = self._index(path), self.table(path)
        is_known = index.stars or parts[0] in table.names or parts[0] in index.aliases
        found = list(self._in_module(path, parts, set())) if is_known else []
        if parts[0] not in table.names:
            found.append(Symbol("", f"builtins.{dotted}"))
        return tuple(found)

    def _in_module(self, key: str, parts: list[str], seen: set[object]) -> Iterator[Symbol]:
        if not parts or (key, parts[0]) in seen or namespace_folders(key):
            return
        yield from self._bound_in(key, parts, seen)
        if self._index(key).stars:
            holders, packages, libraries = self._starred(key)
            for holder in holders.get(parts[0], ()):
                yield from self._bound_in(holder, parts, seen)
            for package in packages if parts[1:] else ():
                yield from self._below(self._layout.submodule(package, parts[0]), parts[1:], seen)
            yield from (Symbol("", ".".join([library, *parts])) for library in libraries)

    def _bound_in(self, key: str, parts: list[str], seen: set[object]) -> Iterator[Symbol]:
        """By the module's own statements, other than its star imports."""
        first, *rest = parts
        if (key, first) in seen:
            return
        seen.add((key, first))
        index, table = self._index(key), self.table(key)
        if first in (table.definitions if index.is_readable else table.names):
            yield Symbol(key, first)
        for target in index.aliases.get(first, "").split():
            module, is_import, name = target.partition(":")
            if is_import:
                yield from self._imported(key, module, [name, *rest] if name else rest, seen)
            else:
                yield from self._in_module(key, [*target.split("."), *rest], seen)

    def _follow_stars(self, start: str) -> _Starred:
        """Once for each module, since a package may gather hundreds of others in this way."""
        starred, reached = _Starred(defaultdict(list), [], []), [start]
        for importer in reached:
            stars = "" if namespace_folders(importer) else self._index(importer).stars
            for module in stars.split():
                key = self._module(importer, module)
                if key is None and module not in starred.libraries:
                    starred.libraries.append(module)
                elif key and key not in reached:
                    reached.append(key)
        starred.packages.extend(filter(is_package, reached[1:]))
        for key in (each for each in reached[1:] if not namespace_folders(each)):
            table = self.table(key)
            for name in {*table.definitions, *table.names, *self._index(key).aliases}:
                starred.holders[name].append(key)
        return starred

    def _imported(
        self, importer: str, module: str, parts: list[str], seen: set[object]
    ) -> Iterator[Symbol]:
        key = self._module(importer, module)
        if key is None:
            yield Symbol("", ".".join([module, *parts]))
        yield from self._below(key, parts, seen)

    def _below(self, key: str | None, parts: list[str], seen: set[object]) -> Iterator[Symbol]:
        """In a module, or in the submodules that the first parts name."""
        while key and parts:
            yield from self._in_module(key, parts, seen)
            key, parts = self._layout.submodule(key, parts[0]), parts[1:]

    def _named_by(self, symbol: Symbol) -> list[Symbol]:
        """The project's top-level definitions that a definition mentions."""
        texts = (text for each in self.definitions(symbol) for text in each.mentions.split())
        return self._in_project(symbol.path, {text.partition("(")[0] for text in texts})

    def _values_of(self, symbol: Symbol) -> list[Symbol]:
        """Those of them that go into a variable's value, or a function's result."""
        if not self.is_function(symbol):
            return self.named_by(symbol)
        names = {name for each in self.definitions(symbol) for name in each.returned.split()}
        return self._in_project(symbol.path, names)

    def _in_project(self, path: str, names: set[str]) -> list[Symbol]:
        index, known = self._index(path), self.table(path).names
        if not index.stars:
            names = {
                n for n in names if (word := n.partition(".")[0]) in known or word in index.aliases
            }
        return [target for name in names for target in self.resolve(path, name) if target.path]

    def may_inherit(self, heir: Symbol, base: Symbol) -> bool:
        """False only if each of its bases is known to be another top-level class."""
        if heir.owner or base.owner or not self.is_class(heir):
            return True
        names = (name for each in self.definitions(heir) for name in each.mentions.split())
        for name in names:
            targets = self.resolve(heir.path, name.partition("(")[0])
            if base in targets or not any(t.path and self.is_class(t) for t in targets):
                return True
        return False

    def _lineage(self, start: Symbol) -> frozenset[Symbol]:
        """A class and its ancestors."""
        found = [start]
        for each in found:
            found += [b for b in self.named_by(each) if self.is_class(b) and b not in found]
        return frozenset(found)
