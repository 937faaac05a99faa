"""Which definitions a function may lead the analysis to, told from the indexes."""

import builtins
from collections.abc import Iterator
from functools import cache

from srfi94_lint.analysis.program import LARGEST_CALLEE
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
_CALLS_DEEP = 3


class CallGraph:
    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.mentions = cache(self._mentions)
        self.in_sight = cache(self._classes_in_sight)
        self._failing = cache(self._fails_within)

    def _mentions(self, symbol: Symbol) -> list[Mention]:
        definitions = self.symbols.definitions(symbol)
        return [read_mention(text) for each in definitions for text in each.mentions.split()]

    def library_risk(self, path: str, mention: Mention) -> int:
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
        symbols, mentions = self.symbols, self.mentions(function)
        if any(self.library_risk(function.path, each) & (FAILS | REFINES) for each in mentions):
            return True
        return depth > 0 and any(
            self.is_followed(callee, LARGEST_CALLEE // 3) and self._failing(callee, depth - 1)
            for mention in mentions
            if mention.arguments is not None or mention.name.startswith("self.")
            for callee in self.callees(function, mention.name)
            if symbols.is_function(callee)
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
        symbols, words = self.symbols, [name.rpartition(".")[2]] if "." in name else []
        classes: set[Symbol] = set()
        for target in symbols.resolve(caller.path, name):
            if not target.path:
                words = words if target.name.startswith("builtins.") else []
            elif symbols.is_function(target):
                yield target
            elif symbols.is_class(target):
                classes |= symbols.lineage(target)
        found = [(each, word) for each in classes for word in CONSTRUCTORS]
        found += [(each, word) for word in words for each in self._owners(caller, name)]
        members = (Symbol(path, f"{owner}.{word}") for (path, owner), word in found)
        yield from filter(symbols.is_function, members)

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
