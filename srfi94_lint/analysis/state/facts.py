"""What is known on one path, and what follows from it for any term."""

from __future__ import annotations

from typing import Any

from srfi94_lint.analysis.state.payloads import Direction
from srfi94_lint.analysis.state.table import Table
from srfi94_lint.analysis.state.terms import Fork, Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.values import order
from srfi94_lint.values.number import (
    BOOLEAN,
    COMPLEX,
    EXACT,
    INEXACT,
    INF,
    NAN,
    PLAIN,
    REAL,
    WRAPPING,
    Number,
    join_all,
    meet,
)
from srfi94_lint.values.order import ANY_ORDER, EQUAL, GREATER, LESS, UNORDERED
from srfi94_lint.values.pieces import combined_form

_MEMO = 100
DEPTH = 8
"""How far back a term is recomputed to take in what was learned after it was made."""


class Facts:
    """What is known on one path.

    `table` maps a term to its number, a pair of terms to their order, and a fork to the paths
    that are still possible.
    """

    __slots__ = ("forks", "masked", "memo", "table")

    def __init__(self) -> None:
        self.table: Table[Any, Any] = Table()
        self.forks: tuple[Fork, ...] = ()
        self.memo: dict[Term, Number] = {}
        self.masked = False
        """The facts hold only for the elements that some mask selects."""

    def copy(self) -> Facts:
        other = Facts.__new__(Facts)
        other.table, other.forks = self.table.copy(), self.forks
        other.memo, other.masked = self.memo, self.masked
        return other

    def record(self, key: Any, value: Any) -> None:
        self.table.set(key, value)
        # A term depends only on what is older.
        born = key.born if type(key) is not tuple else max([getattr(k, "born", 0) for k in key])
        memo = self.memo
        self.memo = {t: n for t, n in memo.items() if t.born < born} if len(memo) < _MEMO else {}

    def live(self, fork: Fork) -> int:
        live: int | None = self.table.get(fork)
        return fork.everything if live is None else live

    def number(self, term: Term, depth: int = DEPTH) -> Number:
        """The values that a term can have on this path."""
        if term.fixed:
            return term.number
        number = self.memo.get(term)
        if number is not None:
            return number
        number = term.number
        if depth and term.fork:
            number = self._of_choice(term, term.fork, depth - 1)
        elif depth and term.transfer and (term.pointwise or not self.masked):
            computed = self.compute(term, depth - 1)
            number = number if computed is number else meet(number, computed)
        top = self.table.top
        known = top[term] if term in top else self.table.base.get(term)
        if known is not None:
            number = meet(number, known)
        self.memo[term] = number
        return number

    def _of_choice(self, term: Term, fork: Fork, depth: int) -> Number:
        live = self.table.get(fork)
        numbers, is_narrowed = [], live is not None
        for index, (value, then) in enumerate(term.arms):
            if live is None or live >> index & 1:
                now = then if value is None else self.number(value, depth)
                is_narrowed |= now is not then
                numbers.append(then if now is then else meet(then, now))
        return meet(term.number, join_all(numbers)) if is_narrowed else term.number

    def arm(self, term: Term, index: int, depth: int = DEPTH) -> Number:
        value, number = term.arms[index]
        return number if value is None else meet(number, self.number(value, depth))

    def compute(self, term: Term, depth: int = DEPTH) -> Number:
        """A term's number from its operands alone."""
        assert term.transfer
        numbers = [self.number(arg, depth) for arg in term.args]
        result = term.transfer(*numbers)
        if term.op is Op.COMPARE:
            outcomes = self.order(term.args[0], term.args[1], depth)
            return result.within(
                int(not outcomes & ~term.outcomes), int(bool(outcomes & term.outcomes))
            )
        if term.op in (Op.SUB, Op.DIV) and term.pointwise and len(numbers) == 2:
            outcomes = self.order(term.args[0], term.args[1], depth)
            return (_difference if term.op is Op.SUB else _quotient)(result, outcomes, *numbers)
        return result

    def order(self, a: Term, b: Term, depth: int = DEPTH) -> int:
        """The ways in which two terms can compare."""
        x, y = self.number(a, depth), self.number(b, depth)
        outcomes = order.possible(x, y)
        if a.fixed and b.fixed:
            return outcomes
        if a.key == b.key:
            return EQUAL | (UNORDERED if x.kinds & NAN else 0)
        known: int | None = self.table.get((a.key, b.key))
        if known is not None:
            outcomes &= known
        if depth and not (x.kinds | y.kinds) & COMPLEX:
            outcomes &= self._by_construction(a, b, min(depth, 3) - 1)
            outcomes &= order.mirrored(self._by_construction(b, a, min(depth, 3) - 1))
        return outcomes

    def _by_construction(self, a: Term, b: Term, depth: int) -> int:
        """The orders that `a`'s own formula allows. For example, `max(b, c)` is not below `b`."""
        if a.op in (Op.MAX, Op.MIN) and any(arg.key == b.key for arg in a.args):
            if not _rounds(self.number(a), self.number(b)):
                return ANY_ORDER & ~(LESS if a.op is Op.MAX else GREATER)
        elif a.op in (Op.ADD, Op.SUB) and a.pointwise:
            base, step = a.args[::-1] if a.op is Op.ADD and a.args[1].key == b.key else a.args
            if base.key == b.key:
                return self._stepped(b, step, 1 if a.op is Op.ADD else -1)
        elif (
            a.op is Op.GREATEST and b.op is Op.LEAST and a.args == b.args and a.payload == b.payload
        ):
            return ANY_ORDER & ~LESS
        elif isinstance(a.payload, Direction) and a.payload.sign > 0 and not b.fixed:
            start, stop = a.args
            below, above = self.order(start, b, depth), self.order(stop, b, depth)
            floor = ANY_ORDER if below & ~(EQUAL | GREATER) else below | GREATER
            return floor & (ANY_ORDER if above & ~(LESS | EQUAL) else LESS)
        return ANY_ORDER

    def _stepped(self, base: Term, step: Term, sign: int) -> int:
        x, y = self.number(base), self.number(step)
        if _rounds(x, y) or y.low < 0 < y.high or (x.form | y.form) & WRAPPING:
            return ANY_ORDER
        outcomes = GREATER if (y.low >= 0) == (sign > 0) else LESS
        return outcomes | (
            0 if y.nonzero and not (x.kinds | y.kinds) & ~EXACT else EQUAL | UNORDERED
        )


def _rounds(x: Number, y: Number) -> bool:
    """Whether arithmetic on the two can round an exact operand that comparison does not."""
    return any(
        not a.kinds & INEXACT
        and b.kinds & INEXACT
        and not (a.whole and max(-a.low, a.high) <= 2**53)
        for a, b in ((x, y), (y, x))
    )


def _difference(result: Number, outcomes: int, x: Number, y: Number) -> Number:
    """Narrow `x - y` by the order of the two. Unequal floats never have a difference of 0."""
    if not ((x.form | y.form) & WRAPPING and (outcomes & LESS or y.low < 0)):
        result = result.within(-INF if outcomes & LESS else 0, INF if outcomes & GREATER else 0)
    if (x.kinds | y.kinds) & COMPLEX and outcomes & EQUAL:
        return result
    if not outcomes & EQUAL and not _rounds(x, y):
        result = result.without_zero()
        if not outcomes & UNORDERED:
            result = result.without(NAN)
    return result


def _quotient(result: Number, outcomes: int, x: Number, y: Number) -> Number:
    """Narrow `x / y` to one side of 1, by the order of two non-negative operands."""
    if x.low >= 0 and y.low >= 0 and x.kinds & REAL and (y.nonzero or result.form == PLAIN):
        return result.within(0 if outcomes & LESS else 1, INF if outcomes & GREATER else 1)
    return result


def comparison(x: Number, y: Number) -> Number:
    """The result of comparing two values: a boolean, or an array of them."""
    return BOOLEAN.shaped(combined_form(x, y))
