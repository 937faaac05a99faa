"""Where the values inside one function go, regardless of the order of its statements."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from srfi94_lint.catalog.risks import integer_takers
from srfi94_lint.project.modules import index as marks

_FLOATS = frozenset({marks.FLOAT_LITERAL, "/", "float"})
_SEQUENCES = frozenset({marks.SEQUENCE, "list", "str", "tuple"})
_UNTRACED = frozenset({marks.SUBSCRIPT, marks.OPERATOR, marks.CALL, marks.RETURN, marks.SEQUENCE})


class Flows:
    """Each list holds mentions, as the index spells them."""

    def __init__(self) -> None:
        self.sources: dict[str, list[str]] = defaultdict(list)
        """For a variable or an attribute, what is put in it."""
        self.counted: list[str] = []
        self.factors: list[str] = []
        self.returned: list[str] = []
        self.calls: list[tuple[str, list[str]]] = []
        """Each callee's name, with its arguments."""

    def summary(self) -> tuple[set[str], set[str], set[str]]:
        """A `Definition`'s `counted`, `returned` and `given_floats`."""
        takers = integer_takers()
        counted = [
            m for name, given in self.calls if name.rpartition(".")[2] in takers for m in given
        ]
        factors = self._names_behind(self.factors)
        repeats = factors if factors & _SEQUENCES else set()
        return (
            (self._names_behind(self.counted + counted) | repeats) - _UNTRACED,
            self._names_behind(self.returned) - _UNTRACED,
            self._given_floats(),
        )

    def attributes(self) -> Iterator[tuple[str, set[str]]]:
        """The attributes of `self` that are written, each with the mentions that it can get."""
        for target, value in self.sources.items():
            owner, _, name = target.partition(".")
            if owner == "self" and name.isidentifier():
                mentions = self._behind(value) - _UNTRACED - {marks.PARAMETER} - self.sources.keys()
                if mentions:
                    yield name, mentions

    def _behind(self, mentions: Iterable[str]) -> set[str]:
        found, sources = set(mentions), self.sources
        pending = list(found)
        while pending:
            name = pending.pop().partition("(")[0]
            for mention in sources.get(name) or sources.get(name.partition(".")[0]) or ():
                if mention not in found:
                    found.add(mention)
                    pending.append(mention)
        return found

    def _names_behind(self, mentions: Iterable[str]) -> set[str]:
        return {mention.partition("(")[0] for mention in self._behind(mentions)}

    def _given_floats(self) -> set[str]:
        values = (*self.sources.values(), *(given for _, given in self.calls))
        if _FLOATS.isdisjoint({mention.partition("(")[0] for value in values for mention in value}):
            return set()
        return {name for name, given in self.calls if _FLOATS & self._names_behind(given)}
