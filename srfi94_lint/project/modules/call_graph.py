"""Which definitions a function may lead the analysis to, told from the indexes."""

import builtins
from collections.abc import Iterator
from functools import cache

from srfi94_lint.analysis.program import (
    INTEGER_USES,
    LARGEST_CALLEE,
    LARGEST_INNER_CALLEE,
    SMALL_CALLEE,
)
from srfi94_lint.catalog import risks
from srfi94_lint.catalog.decorators import TRAITS
from srfi94_lint.catalog.risks import FAILS, INEXACT, REFINES
from srfi94_lint.project.modules import index as marks
from srfi94_lint.project.modules.index import Mention, read_mention
from srfi94_lint.project.modules.symbols import Symbol, Symbols

CONSTRUCTORS = ("__init__", "__post_init__", "__new__")
MARKS = {marks.FLOAT_LITERAL: INEXACT, marks.SLICE_STEP: FAILS}
"""The risks of what has no name."""

_TRANSPARENT = frozenset(name.rpartition(".")[2] for name in TRAITS)
_CALLS_DEEP = 6
_RESULTS_DEEP = 3
_UNSAFE = FAILS | REFINES
IMPLICIT_METHODS = ("__getitem__", *risks.CALL_METHODS, *risks.OPERATOR_METHODS)


class CallGraph:
    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.mentions = cache(self._mentions)
        self.in_sight = cache(self._classes_in_sight)
        self._failing = cache(self._fails_within)
        self._library_words = cache(self._unsafe_library_words)
        self._inner_callees = cache(self._followed_from_inside)
        self.library_risk = cache(self._library_risk)
        self._fails_if_used = cache(self._can_fail_if_used)

    def _mentions(self, symbol: Symbol) -> list[Mention]:
        definitions = self.symbols.definitions(symbol)
        return [read_mention(text) for each in definitions for text in each.mentions.split()]

    def _library_risk(self, path: str, mention: Mention) -> int:
        """What the catalog says of a mention in a file."""
        name, arguments, has_more = mention
        if name[0] == "#":
            return MARKS.get(name, 0)
        if mention.is_operator:
            return risks.of_call(name, arguments, has_more)
        risk, is_library = 0, False
        for target in self.symbols.resolve(path, name):
            if not target.path:
                risk |= risks.of_call(target.name, arguments, has_more)
                is_library |= risks.is_library_function(target.name)
        if "." in name and arguments is not None and not is_library:
            risk |= risks.of_method(name.rpartition(".")[2], arguments, has_more)
        return risk

    def can_fail(self, function: Symbol) -> bool:
        """Whether it holds a partial operation, or a few calls of small functions lead to one."""
        return self._failing(function, _CALLS_DEEP)

    def _fails_within(self, function: Symbol, depth: int) -> bool:
        return bool(self._library_words(function)) or any(
            cost <= depth and self._failing(callee, depth - cost)
            for callee, cost in (self._inner_callees(function) if depth else ())
        )

    def _unsafe_library_words(self, function: Symbol) -> set[str]:
        path, mentions = function.path, self.mentions(function)
        names = (each.name for each in mentions if self.library_risk(path, each) & _UNSAFE)
        return {INTEGER_USES if name[0] == "#" else name.rpartition(".")[2] for name in names}

    def _followed_from_inside(self, function: Symbol) -> list[tuple[Symbol, int]]:
        """The callees that are followed while it is itself a callee. A large one counts double."""
        mentions = self.mentions(function)
        names = {m.name for m in mentions if m.arguments is not None or m.name.startswith("self.")}
        return [
            (callee, 1 if self.is_followed(callee, SMALL_CALLEE // 3) else 2)
            for name in names
            for callee in self.callees(function, name)
            if self.is_followed(callee, LARGEST_INNER_CALLEE)
        ]

    def risky_words(self, function: Symbol) -> set[str]:
        """The operators and last names in it that can fail, and `INTEGER_USES` if those can."""
        names: set[str] = set()
        for name, _, _ in self.mentions(function):
            while name and name not in names and name[0] not in "#/%*<>":
                names.add(name)
                name = name.rpartition(".")[0]
        words = self._library_words(function) | {
            name.rpartition(".")[2]
            for name in names
            if any(map(self._fails_if_used, self._meanings(function, name)))
        }
        counted = (name for d in self.symbols.definitions(function) for name in d.counted.split())
        if any(self._may_be_float(function, name, _RESULTS_DEEP) for name in counted):
            words.add(INTEGER_USES)
        return words

    def _can_fail_if_used(self, symbol: Symbol) -> bool:
        """For a variable, whether it may hold a function or an instance that fails."""
        symbols = self.symbols
        if symbols.is_function(symbol):
            return self.can_fail(symbol)
        for mention in self.mentions(symbol):
            if mention.arguments is None and self.library_risk(symbol.path, mention) & _UNSAFE:
                return True
            for target in symbols.resolve(symbol.path, mention.name):
                owners = symbols.lineage(target) if target.path else ()
                methods = (Symbol(p, f"{name}.{m}") for p, name in owners for m in IMPLICIT_METHODS)
                if any(symbols.is_function(each) and self.can_fail(each) for each in methods):
                    return True
        return False

    def _may_be_float(self, user: Symbol, name: str, depth: int) -> bool:
        if self.library_risk(user.path, Mention(name, (), True)) & INEXACT:
            return True
        return depth > 0 and any(
            self._may_be_float(source, each, depth - 1)
            for source in self._meanings(user, name)
            for definition in self.symbols.definitions(source)
            for each in definition.returned.split()
        )

    def takes_integer(self, function: Symbol, depth: int = 1) -> bool:
        """Whether an argument may end up where only an integer will do."""
        if function.word in CONSTRUCTORS and (owner := function.owner):
            # It may keep the argument in an attribute, for any method.
            members = self.symbols.table(owner.path).members[owner.name]
            methods = (Symbol(owner.path, f"{owner.name}.{member}") for member in members)
            if any("self." in d.counted for m in methods for d in self.symbols.definitions(m)):
                return True
        if not self.is_followed(function):
            return False
        if any(marks.PARAMETER in each.counted for each in self.symbols.definitions(function)):
            return True
        calls = (each.name for each in self.mentions(function) if depth and each.arguments)
        callees = (callee for name in calls for callee in self.callees(function, name))
        return any(self.takes_integer(callee, depth - 1) for callee in callees)

    def callees(self, caller: Symbol, name: str) -> Iterator[Symbol]:
        """The project's functions and methods that a call of a dotted name may run."""
        return filter(self.symbols.is_function, self._meanings(caller, name))

    def _meanings(self, caller: Symbol, name: str) -> Iterator[Symbol]:
        """The functions and variables that a name may stand for. A class gives its constructors."""
        symbols, words = self.symbols, [name.rpartition(".")[2]] if "." in name else []
        classes: set[Symbol] = set()
        for target in symbols.resolve(caller.path, name):
            if not target.path:
                words = words if target.name.startswith("builtins.") else []
            elif symbols.is_class(target):
                classes |= symbols.lineage(target)
            else:
                yield target
        if not (classes or words):
            return
        found = [(each, word) for each in classes for word in CONSTRUCTORS]
        found += [(each, word) for word in words for each in self._owners(caller, name)]
        for (path, owner), word in found:
            if (member := f"{owner}.{word}") in symbols.table(path).definitions:
                yield Symbol(path, member)

    def _owners(self, user: Symbol, name: str) -> frozenset[Symbol] | set[Symbol]:
        own = user.owner
        return self.symbols.lineage(own) if own and _is_own_member(name) else self.in_sight(user)

    def may_mean(self, user: Symbol, name: str, owner: Symbol) -> bool:
        """Whether a dotted name, which holds the name of a class's member, can mean that member."""
        symbols, own = self.symbols, user.owner
        if "." not in name:
            return own == owner and not symbols.is_function(user)
        # The method may run on an instance of a subclass.
        is_heirs = own and _is_own_member(name) and own in symbols.lineage(owner)
        return bool(is_heirs) or owner in self._owners(user, name)

    def is_followed(self, function: Symbol, size: int = LARGEST_CALLEE) -> bool:
        """Whether the analysis may run it for a call, and not just go by its signature."""
        return any(
            each.size <= size
            and marks.YIELD not in each.mentions
            and all(self._is_transparent(function.path, d) for d in each.decorators.split())
            for each in self.symbols.definitions(function)
        )

    def _is_transparent(self, path: str, decorator: str) -> bool:
        names = [decorator, *(target.name for target in self.symbols.resolve(path, decorator))]
        return any(name.rpartition(".")[2] in _TRANSPARENT for name in names)

    def may_call_an_instance(self, user: Symbol) -> bool:
        """Whether it calls something that is not known to be a function or a class."""
        return any(
            each.name == marks.CALL
            or (each.arguments is not None and not self._is_callable(user, each))
            for each in self.mentions(user)
        )

    def _is_callable(self, user: Symbol, call: Mention) -> bool:
        if call.is_operator or hasattr(builtins, call.name) or any(self.callees(user, call.name)):
            return True
        targets = self.symbols.resolve(user.path, call.name)
        return any(
            self.symbols.is_class(t) if t.path else not t.name.startswith("builtins.")
            for t in targets
        )

    def _classes_in_sight(self, user: Symbol) -> set[Symbol]:
        """The classes of which a definition can know an instance, with their ancestors.

        It names them, or a function or variable that it names does, or a member that it uses.
        """
        symbols = self.symbols
        words = {word for each in symbols.definitions(user) for word in each.words}
        classes: set[Symbol] = set()
        seen = {user}
        pending = [*filter(None, [user.owner]), *symbols.named_by(user)]
        while pending:
            symbol = pending.pop()
            if symbol in seen:
                continue
            seen.add(symbol)
            if symbols.is_class(symbol):
                for path, name in symbols.lineage(symbol) - classes:
                    classes.add(Symbol(path, name))
                    members = words.intersection(symbols.table(path).members[name])
                    pending += [Symbol(path, f"{name}.{member}") for member in members]
            else:
                pending += symbols.values_of(symbol)
        return classes


def _is_own_member(name: str) -> bool:
    return name.startswith(("self.", "cls.")) and name.count(".") == 1
