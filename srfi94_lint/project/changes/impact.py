"""The files whose findings a change can alter.

It follows names from the edited definitions to their users, and on to the users of those. It errs
on the side of too many files, and parses only those in which such a name occurs.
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
_NOT_NUMERIC = frozenset({"__repr__", "__str__", "__hash__", "__slots__", "__doc__"})


class _Global(NamedTuple):
    """A variable of the module at a path."""

    path: str
    name: str


def affected_files(edited: Iterable[str], files: Iterable[str], old: Texts, new: Texts) -> set[str]:
    """Those of `files` that are edited, or that use what the edits have changed."""
    project = _Project(files, new)
    found, changed = set(edited), list[Definition]()
    for path in edited:
        before, after = definitions(path, old.source(path).text), project.definitions(path)
        changed += _differing(before, after)
    for definition in changed:
        found.update(project.files_told_by(definition))
    seeds = [*changed, *(user for each in changed for user in project.readers_of_stores(each))]
    return found | {definition.path for definition in _closure(seeds, project.users)}


def _differing(before: list[Definition], after: list[Definition]) -> Iterator[Definition]:
    """The definitions of each name that is not bound as it was, or not in the same order."""
    contents: dict[object, tuple[list[object], list[object]]] = defaultdict(lambda: ([], []))
    keys = {}
    for side, version in enumerate((before, after)):
        for each in version:
            content = each.content
            keys[each] = [(each.owner, name) for name in each.binds] or [content]
            for key in keys[each]:
                contents[key][side].append(content)
    return (each for each in keys if any(contents[k][0] != contents[k][1] for k in keys[each]))


def _closure(seeds: Iterable[_T], following: Callable[[_T], Iterable[_T]]) -> set[_T]:
    reached = set(seeds)
    pending = list(reached)
    while pending:
        fresh = set(following(pending.pop())) - reached
        reached |= fresh
        pending += fresh
    return reached


class _Project:
    def __init__(self, files: Iterable[str], texts: Texts) -> None:
        self._files = files
        self._texts = texts
        self.definitions = cache(lambda path: definitions(path, texts.source(path).text))
        self._users_of_global = cache(self._find_users_of_global)
        self._users_of_member = cache(self._find_users_of_member)
        self._holders = cache(self._find_holders)
        self._star_importers = cache(self._find_star_importers)

    def users(self, definition: Definition) -> Iterator[Definition]:
        """The definitions that can read what this one binds."""
        path, names = definition.path, definition.binds
        if definition.owner is None:
            if "*" in names:
                yield from (each for each in self.definitions(path) if each.names)
            for name in names:
                yield from self._users_of_global(_Global(path, name))
            return
        owner = _Global(path, definition.owner)
        if names & _CONSTRUCTORS or not definition.is_function:
            yield from self._users_of_global(owner)
        for name in (names | definition.own_stores) - _CONSTRUCTORS - _NOT_NUMERIC:
            yield from self._users_of_member(owner, name)

    def readers_of_stores(self, definition: Definition) -> Iterator[Definition]:
        """The users of the globals that it alters, and of the attributes that it sets on others."""
        for name in definition.mutates:
            if any(name in each.binds for each in self.definitions(definition.path)):
                yield from self._users_of_global(_Global(definition.path, name))
        for name in definition.other_stores:
            yield from (
                d for d in self._mentioning(name) if name in d.attributes or name in d.binds
            )

    def files_told_by(self, definition: Definition) -> Iterator[str]:
        """A private function is judged by its callers, and a class by its subclasses too."""
        for name in definition.names | definition.attributes:
            if definition.is_class or (name.startswith("_") and not name.endswith("__")):
                yield from (each.path for each in self._mentioning(name) if name in each.binds)

    def _find_users_of_global(self, variable: _Global) -> list[Definition]:
        name, users = variable.name, []
        for path in _closure(
            [variable.path.removesuffix("i"), variable.path], self._star_importers
        ):
            modules = _module_words(path)
            naming = self._containing(modules[0])
            users += [
                each
                for each in self._mentioning(name)
                if (each.path == path and name in each.names)
                or any((module, name) in each.imports for module in modules)
                or (name in each.attributes and each.path in naming)
            ]
        return users

    def _find_star_importers(self, path: str) -> set[str]:
        stars = {(module, "*") for module in _module_words(path)}
        return {each.path for each in self._stars if stars & each.imports}

    @cached_property
    def _stars(self) -> list[Definition]:
        paths = (path for path in self._files if _STAR.search(self._texts.source(path).text))
        return [each for path in paths for each in self.definitions(path) if "*" in each.binds]

    def _find_users_of_member(self, owner: _Global, name: str) -> list[Definition]:
        # Operators and calls use these without their name.
        if name.endswith("__") or name == "forward":
            holders = self._holders(owner)
            paths = {holder.path for holder in holders}
            return [d for p in paths for d in self.definitions(p) if holders.intersection(_tops(d))]
        return [
            each
            for each in self._mentioning(name)
            if name in (each.attributes | each.names if each.owner else each.attributes)
            and (owner in _tops(each) or not self._holders(owner).isdisjoint(_tops(each)))
        ]

    def _find_holders(self, owner: _Global) -> set[_Global]:
        """All that can come by an instance of a class, if only under the type of a base."""
        family = _closure([owner], self._bases)
        return _closure(family, lambda v: (t for d in self._users_of_global(v) for t in _tops(d)))

    def _bases(self, heir: _Global) -> Iterator[_Global]:
        for header in self.definitions(heir.path):
            for name in (
                header.names | header.attributes
                if header.is_class and heir.name in header.binds
                else ()
            ):
                classes = (d for d in self._mentioning(name) if d.is_class and name in d.binds)
                yield from (_Global(each.path, name) for each in classes)

    def _mentioning(self, word: str) -> Iterator[Definition]:
        """The definitions of the files in which a word occurs."""
        return (each for path in self._containing(word) for each in self.definitions(path))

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


def _tops(definition: Definition) -> list[_Global]:
    """The module's variables that a definition is part of."""
    names = [definition.owner] if definition.owner else definition.binds or [""]
    return [_Global(definition.path, name) for name in names]


def _module_words(path: str) -> list[str]:
    """The words that an import of a file can end in. A package may be a plain dot."""
    folder, name = os.path.split(os.path.splitext(path)[0])
    return [os.path.basename(folder), ""] if name == "__init__" else [name]
