"""Which definitions can give a finding. By default, the rest is neither parsed nor analysed.

A definition matters if the catalog says that something in it can fail. So do the callers of a
function whose analysis has shown it to have requirements. Floats and refinements spread to the code
that uses them without an analysis.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache

from srfi94_lint.catalog import risks
from srfi94_lint.catalog.risks import FAILS, INEXACT, NEEDS_INTEGER, REFINES
from srfi94_lint.project.modules import index as marks
from srfi94_lint.project.modules.call_graph import CONSTRUCTORS, MARKS, CallGraph
from srfi94_lint.project.modules.index import LOCAL_FLOATS, Definition, Index, Mention
from srfi94_lint.project.modules.neighbourhood import Group
from srfi94_lint.project.modules.symbols import Symbol

# A class, or what gives an instance of it, has these if a method that is never named can fail.
_FAILS_IF_CALLED, _FAILS_IF_INDEXED, _FAILS_AS_OPERAND = 16, 32, 64
_OF_INSTANCES = _FAILS_IF_CALLED | _FAILS_IF_INDEXED | _FAILS_AS_OPERAND
_IMPLICIT_METHODS = {
    "__getitem__": _FAILS_IF_INDEXED,
    **dict.fromkeys(risks.CALL_METHODS, _FAILS_IF_CALLED),
    **dict.fromkeys(risks.OPERATOR_METHODS, _FAILS_AS_OPERAND),
}
_ANY_RISK = FAILS | INEXACT | REFINES | _OF_INSTANCES


class Relevance:
    """For the files at `paths`. What they use of other files in `groups` may have any risk.

    The risks of a definition are those that its users run: for a function, those of a call.
    """

    def __init__(
        self,
        graph: CallGraph,
        index: Callable[[str], Index],
        paths: Sequence[str],
        groups: Sequence[Group],
    ) -> None:
        self._graph = graph
        self._symbols = graph.symbols
        self._users: dict[str, list[tuple[str, Definition]]] = defaultdict(list)
        self._renamed: dict[str, set[str]] = defaultdict(set)
        """The names that `from m import word as name` gives to each word."""
        self._risks: dict[Symbol, int] = {}
        self._pending: list[tuple[Symbol, int]] = []
        self._uses = cache(lambda word: list(self._find_uses(word)))
        self._users_of = cache(lambda word: {user for user, _ in self._uses(word)})
        self._found: set[Symbol] = set()
        self._new: list[Symbol] = []
        for name, word in (pair for group in groups for pair in group.renamed):
            self._renamed[word].add(name)
        for path in paths:
            self._enter(path, index(path))
        for word in (*risks.words(), *MARKS):
            for user, mention in self._uses(word):
                self._use(user, mention, graph.library_risk(user.path, mention) & ~NEEDS_INTEGER)
        known = {path for path in paths if index(path).is_readable}
        words = self._users.keys() | self._renamed.keys()
        for group in (group for group in groups if not known.issuperset(group.paths)):
            for word in words.intersection(group.defined):
                for symbol in group.defined[word]:
                    if symbol.path not in known:
                        self._add(symbol, _ANY_RISK)

    def take(self) -> list[Symbol]:
        """The functions, and the top levels of files, that have newly been found to matter."""
        while self._pending:
            self._spread(*self._pending.pop())
        new, self._new = self._new, []
        return new

    def note_requirements(self, function: Symbol) -> None:
        if self._graph.is_followed(function):
            self._add(function, FAILS)

    def _enter(self, path: str, index: Index) -> None:
        for definition in index.definitions:
            use = path, definition
            for word in set(definition.words):
                self._users[word].append(use)
            if definition.given_floats and self._passes_on_a_float(path, definition):
                self._matters(Symbol(path, definition.name))

    def _passes_on_a_float(self, path: str, definition: Definition) -> bool:
        """Whether a callee may use the float as an integer, or hand it back for such a use."""
        graph, caller = self._graph, Symbol(path, definition.name)
        return any(
            name in definition.counted.split() or graph.takes_integer(callee)
            for name in definition.given_floats.split()
            for callee in graph.callees(caller, name)
        )

    def _may_pass_on(self, user: Symbol, source: Mention) -> bool:
        """Whether a float that the user's text does not show may go to a callee that counts it.

        Most callees index something by an argument, so only those that can fail anyway are asked.
        """
        if source.name in LOCAL_FLOATS:
            return False  # The index has followed those to the calls that get them.
        graph = self._graph
        calls = {m.name for m in graph.mentions(user) if "_" in (m.arguments or ()) or m.has_more}
        callees = (callee for name in calls for callee in graph.callees(user, name))
        return any(graph.can_fail(each) and graph.takes_integer(each) for each in callees)

    def _matters(self, symbol: Symbol) -> None:
        if symbol not in self._found:
            self._found.add(symbol)
            self._new.append(symbol)

    def _add(self, symbol: Symbol, risk: int) -> None:
        known = self._risks.get(symbol, 0)
        if risk & ~known and symbol.name:
            self._risks[symbol] = known | risk
            self._pending.append((symbol, risk & ~known))

    def _find_uses(self, word: str) -> Iterator[tuple[Symbol, Mention]]:
        """The mentions of a word, or of a name under which it is imported."""
        words = [word]
        for each in words:
            words += self._renamed.get(each, set()).difference(words)
            for path, definition in self._users.get(each, ()):
                user = Symbol(path, definition.name)
                for mention in definition.mentions_of(each):
                    yield user, mention

    def _spread(self, symbol: Symbol, risk: int) -> None:
        """Pass a definition's new risks on to those that use it."""
        symbols, owner = self._symbols, symbol.owner
        is_class = symbols.is_class(symbol)
        if symbol.path.endswith(".pyi") and risk & REFINES:
            twin = Symbol(symbol.path[:-1], symbol.name)
            self._matters(twin)
            self._add(twin, risk)
        if is_class:
            self._spread_to_methods(symbol, risk)
        if owner and symbol.word in CONSTRUCTORS:
            self._add(owner, FAILS if risk & (FAILS | REFINES) else 0)
        elif owner and risk & REFINES and not symbols.is_function(symbol):
            self._add(owner, REFINES)
        elif owner and risk & (FAILS | REFINES):
            self._add(owner, _IMPLICIT_METHODS.get(symbol.word, 0))
        if risk & REFINES and (owner or symbols.is_function(symbol)):
            risk = risk & ~REFINES | FAILS  # Only a type makes its users declare a range too.
        for user, mention in self._uses(symbol.word):
            if risk == FAILS and user in self._found:
                continue
            if owner:
                is_meant = self._graph.may_mean(user, mention.name, owner)
            else:
                is_meant = symbol in symbols.resolve(user.path, mention.name)
            if not is_meant:
                if owner and risk & FAILS:
                    self._spread_through_argument(owner, user, mention)
                continue
            if symbols.is_class(user):
                self._add(user, risk & ~INEXACT)
            elif is_class:
                # A mere name, as in `isinstance`, runs no constructor.
                is_only_named = mention.arguments is None and symbols.is_function(user)
                self._use(user, mention, risk & ~FAILS if is_only_named else risk)
            else:
                self._use(user, mention, risk)

    def _spread_through_argument(self, owner: Symbol, callee: Symbol, mention: Mention) -> None:
        """A function may get an instance without naming its class, from a caller that does."""
        symbols = self._symbols
        is_of_variable = mention.name.count(".") == 1 and not mention.name.startswith("self.")
        if is_of_variable and symbols.is_function(callee) and self._graph.is_followed(callee):
            for user in self._users_of(owner.word) & self._users_of(callee.word):
                if not user.name or symbols.is_function(user):
                    self._matters(user)

    def _spread_to_methods(self, owner: Symbol, risk: int) -> None:
        """A class's own methods reach it without its name."""
        for word in self._symbols.table(owner.path).members[owner.name]:
            method = Symbol(owner.path, f"{owner.name}.{word}")
            if not self._symbols.is_function(method):
                continue
            if risk & REFINES:
                self._matters(method)
            elif risk & _OF_INSTANCES:
                for mention in self._graph.mentions(method):
                    if mention.name == "self":
                        self._use(method, mention, risk & _OF_INSTANCES)

    def _use(self, user: Symbol, mention: Mention, risk: int) -> None:
        """Give a definition the risks of something that it mentions."""
        if not risk:
            return
        symbols, definitions = self._symbols, self._symbols.definitions(user)
        if user.name and not symbols.is_function(user):
            # A variable fails for its users only if it may hold a function.
            is_called = mention.arguments is not None
            is_value = is_called and not any(marks.LAMBDA in d.mentions for d in definitions)
            is_carried = any(mention.name in each.returned.split() for each in definitions)
            self._add(user, risk & ~(FAILS * is_value | INEXACT * (not is_carried)))
            return
        if user not in self._found and (
            risk & (FAILS | REFINES)
            or (risk & INEXACT and any(mention.name in d.counted.split() for d in definitions))
            or (risk & INEXACT and self._may_pass_on(user, mention))
            or (risk & _OF_INSTANCES and self._uses_implicitly(user, risk))
        ):
            self._matters(user)
        passed = risk & REFINES
        if any(mention.name in each.returned.split() for each in definitions):
            is_seen = mention.arguments is None or self._graph.is_followed(user)
            passed |= risk & (INEXACT | _OF_INSTANCES) if is_seen else 0
        self._add(user, passed)

    def _uses_implicitly(self, user: Symbol, risk: int) -> bool:
        names = {mention.name for mention in self._graph.mentions(user)}
        return bool(
            (risk & _FAILS_IF_INDEXED and marks.SUBSCRIPT in names)
            or (risk & _FAILS_AS_OPERAND and marks.OPERATOR in names)
            or (risk & _FAILS_IF_CALLED and self._graph.may_call_an_instance(user))
        )
