"""Which definitions of a project can use another, judged by names alone.

It errs on the side of too many, and parses only the files in which a name occurs.
"""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache, cached_property
from typing import NamedTuple, TypeVar

from srfi94_lint.project.changes.definitions import Definition, definitions
from srfi94_lint.project.filters.texts import Texts

_T = TypeVar("_T", bound=Hashable)

_SPACE_FOR_PUNCTUATION = bytes(
    byte if byte > 127 or chr(byte).isalnum() or chr(byte) == "_" else ord(" ")
    for byte in range(256)
)
_STAR = re.compile(r"import[\s\\]*\*")
_CONSTRUCTORS = frozenset({"__init__", "__new__", "__post_init__"})
# The methods that calls and operators use without naming them, and that can give a number.
_IMPLICIT = re.compile(
    r"forward|__(?:abs|bool|call|enter|float|getattr|getitem|index|int|iter|len|neg|next|"
    r"[ir]?(?:add|floordiv|matmul|mod|mul|pow|sub|truediv))__"
)
_HANDOVERS = 2
"""Through how many other definitions an object is followed from the name of its class."""


class _Global(NamedTuple):
    """A variable of the module at a path."""

    path: str
    name: str


class Users:
    def __init__(self, files: Iterable[str], texts: Texts) -> None:
        self._files = files
        self._texts = texts
        self.definitions = cache(lambda path: definitions(path, texts.source(path).text))
        self._of_global = cache(self._find_users_of_global)
        self._of_member = cache(self._find_users_of_member)
        self._holders = cache(self._find_holders)
        self._binding = cache(self._find_binding)
        self._star_importers = cache(self._find_star_importers)

    def of(self, definition: Definition) -> Iterator[Definition]:
        """The definitions that can read what this one binds."""
        path, bound = definition.path, definition.names.bound
        if definition.owner is None:
            if "*" in bound:
                yield from self.definitions(path)
            for name in bound - {"__all__"}:
                yield from self._of_global(_Global(path, name))
            return
        owner = _Global(path, definition.owner)
        if bound & _CONSTRUCTORS or (bound and not definition.is_function):
            yield from self._of_global(owner)
        for name in (bound | definition.names.own_stores) - _CONSTRUCTORS:
            yield from self._of_member(owner, name)

    def of_side_effects(self, definition: Definition) -> Iterator[Definition]:
        """The users of the globals that it alters, and of the attributes that it sets on others."""
        for name in definition.names.mutated:
            siblings = (d for d in self.definitions(definition.path) if name in d.text)
            if any(name in each.names.bound for each in siblings):
                yield from self._of_global(_Global(definition.path, name))
        for name in definition.names.other_stores:
            yield from (each for each in self._mentioning(name) if name in each.names.attributes)

    def judged_by(self, definition: Definition) -> Iterator[Definition]:
        """A private function is judged by its callers, and a class by its subclasses too."""
        for name in definition.names.read | definition.names.attributes:
            if definition.is_class or (name.startswith("_") and not name.endswith("__")):
                found = self._binding(name)
                yield from () if any(d.path == definition.path for d in found) else found

    def _find_binding(self, name: str) -> list[Definition]:
        """The functions and classes of that name."""
        header = re.compile(rf"(?:def|class)\s+{name}\b")
        paths = (p for p in self._containing(name) if header.search(self._texts.source(p).text))
        return [d for path in paths for d in self.definitions(path) if header.search(d.text)]

    def _find_users_of_global(self, variable: _Global) -> list[Definition]:
        name = variable.name
        homes = _closure([variable.path.removesuffix("i"), variable.path], self._star_importers)
        modules = {word for path in homes for word in _module_words(path)}
        naming = set().union(*map(self._containing, modules))
        # A plain dot names a package from inside it.
        folders = tuple(os.path.dirname(path) for path in homes if "" in _module_words(path))
        paths = [
            p for p in self._containing(name) if p in homes or p in naming or p.startswith(folders)
        ]
        return [
            each
            for each in self._mentioning(name, paths)
            if (each.path in homes and name in each.names.read)
            or any((module, name) in each.names.imports for module in modules)
            or (each.path in naming and name in each.names.attributes)
        ]

    def _find_star_importers(self, path: str) -> list[str]:
        words = _module_words(path)
        paths = (p for p in self._files_with_star if "" in words or p in self._containing(words[0]))
        stars = (each for each in self._mentioning("*", paths) if not each.is_function)
        return [each.path for each in stars if any((w, "*") in each.names.imports for w in words)]

    @cached_property
    def _files_with_star(self) -> list[str]:
        return [path for path in self._files if _STAR.search(self._texts.source(path).text)]

    def _find_users_of_member(self, owner: _Global, name: str) -> list[Definition]:
        is_implicit = _IMPLICIT.fullmatch(name) is not None
        if not is_implicit and self._containing(name) <= {owner.path}:
            candidates = list(self._mentioning(name))
        else:
            holders = self._holders(owner)
            paths = {holder.path for holder in holders}
            candidates = [
                each
                for path in (paths if is_implicit else paths & self._containing(name))
                for each in self.definitions(path)
                if (is_implicit or name in each.text) and not holders.isdisjoint(_tops(each))
            ]
        return [
            each
            for each in candidates
            if is_implicit
            or name in each.names.attributes
            or (each.owner and name in each.names.read)
        ]

    def _find_holders(self, owner: _Global) -> set[_Global]:
        """What can come by an instance of a class: its relatives, their users, and theirs."""
        ancestors = _closure([owner], self._bases)
        holders, fresh = set(ancestors), {owner}
        for _ in range(1 + _HANDOVERS):
            # An import or a subclass is the class under another name, and no handover.
            names = _closure(fresh, self._other_names)
            fresh = {top for name in names for d in self._of_global(name) for top in _tops(d)}
            fresh -= holders | names
            holders |= names | fresh
        return holders

    def _other_names(self, variable: _Global) -> Iterator[_Global]:
        for user in self._of_global(variable):
            yield from _tops(user) if user.is_class or user.is_import else ()

    def _bases(self, heir: _Global) -> Iterator[_Global]:
        for header in self.definitions(heir.path):
            if header.is_class and heir.name in header.names.bound:
                for name in header.names.read | header.names.attributes:
                    yield from (_Global(d.path, name) for d in self._binding(name) if d.is_class)

    def _mentioning(self, word: str, paths: Iterable[str] | None = None) -> Iterator[Definition]:
        for path in self._containing(word) if paths is None else paths:
            yield from (each for each in self.definitions(path) if word in each.text)

    def _containing(self, word: str) -> set[str]:
        return self._paths_by_word.get(word.encode(), set())

    @cached_property
    def _paths_by_word(self) -> dict[bytes, set[str]]:
        paths = defaultdict(set)
        for path in self._files:
            text = self._texts.source(path).text.encode()
            for word in set(text.translate(_SPACE_FOR_PUNCTUATION).split()):
                paths[word].add(path)
        return paths


def _closure(seeds: Iterable[_T], following: Callable[[_T], Iterable[_T]]) -> set[_T]:
    reached = set(seeds)
    pending = list(reached)
    while pending:
        fresh = set(following(pending.pop())) - reached
        reached |= fresh
        pending += fresh
    return reached


def _tops(definition: Definition) -> list[_Global]:
    """The module's variables that a definition is part of."""
    names = [definition.owner] if definition.owner else definition.names.bound or [""]
    return [_Global(definition.path, name) for name in names]


def _module_words(path: str) -> list[str]:
    """The words that an import of a file can end in. A package may be a plain dot."""
    folder, name = os.path.split(os.path.splitext(path)[0])
    return [os.path.basename(folder), ""] if name == "__init__" else [name]
