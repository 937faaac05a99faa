"""Comparisons: which outcomes two numbers allow, and what an outcome says about each."""

import math
from functools import lru_cache

from srfi94_lint.values.number import (
    COMPLEX,
    EMPTY,
    FLAT,
    FLOAT,
    HUGE,
    INEXACT,
    INF,
    INT,
    NAN,
    NARROW,
    NONE,
    NUMERIC,
    OBJECT,
    PLAIN,
    REAL,
    Bound,
    Number,
    join,
    make,
    to_float,
)
from srfi94_lint.values.precision import beside

LESS, EQUAL, GREATER, UNORDERED = 1, 2, 4, 8
"""The outcomes of a comparison. NaN, complex numbers and objects can be unordered."""
ANY_ORDER = 15

OUTCOMES = {
    "<": LESS,
    "<=": LESS | EQUAL,
    "==": EQUAL,
    "!=": ANY_ORDER & ~EQUAL,
    ">=": GREATER | EQUAL,
    ">": GREATER,
}


def mirrored(outcomes: int) -> int:
    """The outcomes with the operands swapped."""
    return outcomes & (EQUAL | UNORDERED) | (outcomes & LESS) << 2 | (outcomes & GREATER) >> 2


@lru_cache(maxsize=1 << 12)
def possible(a: Number, b: Number) -> int:
    if a.kinds & b.kinds & OBJECT or a.is_ordered_complex or b.is_ordered_complex:
        return ANY_ORDER
    a, b = beside(a, b), beside(b, a)
    outcomes = UNORDERED if (a.kinds | b.kinds) & ~REAL else 0
    if a.kinds & b.kinds & NONE:
        outcomes |= EQUAL
    if a.kinds & NUMERIC and b.kinds & NUMERIC and (a.kinds | b.kinds) & COMPLEX:
        outcomes |= 0 if _zero_and_not(a, b) or _zero_and_not(b, a) else EQUAL
    if a.kinds & REAL and b.kinds & REAL:
        outcomes |= (LESS if a.low < b.high else 0) | (GREATER if a.high > b.low else 0)
        if not _equal_part(a.only(REAL), b).is_empty:
            outcomes |= EQUAL
    return outcomes


def _zero_and_not(a: Number, b: Number) -> bool:
    return a.is_constant and a.low == 0 and b.nonzero


def _equal_part(a: Number, b: Number) -> Number:
    if b.kinds & COMPLEX:
        return a.without(NAN)
    whole = a.whole or b.whole
    low, high = max(a.low, b.low), min(a.high, b.high)
    part = make(a.kinds & REAL, low, high, a.nonzero or b.nonzero, whole, a.form)
    # Where `a` can be a real zero, that stands for `0j` too, which fails wherever 0 does.
    if a.kinds & FLAT and b.kinds & REAL and (b.point != 0 or not (part.kinds or a.nonzero)):
        part = join(part, make(FLAT, nonzero=a.nonzero or b.nonzero, form=a.form))
    return join(part, a.only(b.kinds & NONE))


def _above(a: Number, bound: Bound) -> Number:
    """The real members of `a` that are greater than `bound`."""
    a = a.only(REAL)
    if bound == INF:
        return EMPTY
    if bound == -HUGE:
        return a.within(bound, INF)
    if bound == 0:
        return a.within(0, INF).without_zero()
    if a.whole and bound > -INF:
        return a.within(math.floor(bound) + 1, INF)
    if a.kinds & INEXACT and (-(2**53) < bound < 2**53 or not a.kinds & INT or bound == -INF):
        near = to_float(bound)
        return a.within(near if near > bound else math.nextafter(near, INF), INF)
    return EMPTY if a.high <= bound else a.within(bound, INF)


def _below(a: Number, bound: Bound) -> Number:
    def flipped(n: Number) -> Number:
        return n._replace(low=-n.high, high=-n.low)

    return flipped(_above(flipped(a), -bound))


@lru_cache(maxsize=1 << 12)
def constrained(a: Number, outcomes: int, b: Number) -> Number:
    """The members of `a` that compare in one of these ways with some member of `b`."""
    if b.kinds & OBJECT or (outcomes & UNORDERED and b.kinds & ~REAL):
        return a
    if outcomes & (LESS | GREATER) and b.is_ordered_complex:
        return a
    if outcomes & (LESS | GREATER) and a.is_ordered_complex:
        # Complex numbers have no range, so all that is learned of them is whether 0 passes.
        rest = a.only(COMPLEX)
        if not possible(make(FLOAT, 0, 0, form=a.form), b) & outcomes:
            rest = rest.without_zero()
        return join(rest, constrained(a.without(COMPLEX), outcomes, b))
    if outcomes & EQUAL and b.form & NARROW and b.is_numpy and a.form & PLAIN:
        return a  # It is not `a` that is compared, but its rounding.
    b = beside(b, a)
    result = EMPTY
    if outcomes & UNORDERED:
        result = a.without(REAL)
        if not outcomes & EQUAL and b.point == 0:
            result = result.without_zero()
    if outcomes & EQUAL:
        result = join(result, _equal_part(a, b))
    if b.kinds & REAL:
        if outcomes & LESS:
            result = join(result, _below(a, b.high))
        if outcomes & GREATER:
            result = join(result, _above(a, b.low))
    return result


def _pick(a: Number, b: Number, outcome: int) -> Number:
    """Python keeps the first operand unless the second compares strictly beyond it."""
    if a.kinds & b.kinds & OBJECT:
        return join(a, b).without(COMPLEX | NONE)
    if a.is_ordered_complex or b.is_ordered_complex:
        return join(a, b).only(NUMERIC)
    a, b = a.only(REAL | NAN), b.only(REAL | NAN)
    return join(constrained(a, ANY_ORDER & ~mirrored(outcome), b), constrained(b, outcome, a))


def maximum(a: Number, b: Number) -> Number:
    return _pick(a, b, GREATER)


def minimum(a: Number, b: Number) -> Number:
    return _pick(a, b, LESS)
