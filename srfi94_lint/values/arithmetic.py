"""`+ - * / // %`, signs and rounding, as CPython and NumPy compute them.

Rounding to nearest is monotone, so computing the ends of a range in floats gives the ends of the
float results exactly, underflow and absorption included. A result leaves out the operands for
which Python raises.
"""

import operator
from fractions import Fraction
from functools import lru_cache

from srfi94_lint.values.number import (
    COMPLEX,
    EMPTY,
    EXACT,
    FLAT,
    FLOAT,
    FOREIGN,
    INEXACT,
    INF,
    INT,
    NAN,
    NUMERIC,
    NUMPY,
    ONE,
    PLAIN,
    RATIO,
    REAL,
    UNREAL,
    Bound,
    Number,
    ceiling,
    floor,
    join,
    join_all,
    make,
    to_float,
)
from srfi94_lint.values.pieces import (
    as_float,
    combined_form,
    corners,
    finished,
    float_pieces,
    loosened,
    signed_parts,
)
from srfi94_lint.values.precision import binary

_cached = lru_cache(maxsize=1 << 12)


def _exact_kinds(a: Number, b: Number) -> int:
    return a.kinds & b.kinds & INT | (a.kinds | b.kinds) & RATIO


def _inexact(a: Number, b: Number) -> bool:
    return bool((a.kinds | b.kinds) & INEXACT)


def _whole_if(a: Number, whole: bool) -> Number:
    return make(a.kinds, a.low, a.high, a.nonzero, a.whole or whole, a.form)


@_cached
def negative(a: Number) -> Number:
    return make(a.kinds & NUMERIC, -a.high, -a.low, a.nonzero, a.whole, a.form)


@_cached
def absolute(a: Number) -> Number:
    low, high = max(a.low, -a.high, 0), max(-a.low, a.high)
    result = make(a.kinds & (REAL | NAN), low, high, a.nonzero, a.whole, a.form)
    if a.kinds & COMPLEX:
        result = join(result, make(FLOAT | NAN, 0, INF, a.nonzero, form=a.form))
    return result


def _exact_sum(x: Bound, y: Bound) -> Bound:
    if abs(x) == INF or abs(y) == INF:
        return x if abs(x) == INF else y
    return x + y if isinstance(x, int) and isinstance(y, int) else Fraction(x) + Fraction(y)


@binary
def add(a: Number, b: Number) -> Number:
    result = EMPTY
    x, y = a.only(EXACT), b.only(EXACT)
    if x.kinds and y.kinds:
        nonzero = (x.nonzero and y.point == 0) or (y.nonzero and x.point == 0)
        if (x.low >= 0 and y.low >= 0) or (x.high <= 0 and y.high <= 0):
            nonzero = x.nonzero or y.nonzero
        low, high = _exact_sum(x.low, y.low), _exact_sum(x.high, y.high)
        result = make(_exact_kinds(x, y), low, high, nonzero)
    if _inexact(a, b):
        result = join(result, corners(operator.add, float_pieces(a), float_pieces(b)))
    result = finished(_whole_if(result, a.whole and b.whole), a, b)
    parts = sorted((a.kinds & COMPLEX, b.kinds & COMPLEX))
    return result.without(FLAT) if parts == [0, UNREAL] else result


def subtract(a: Number, b: Number) -> Number:
    return add(a, negative(b))


def _signed(kinds: int, sign: int, least: Bound, most: Bound) -> Number:
    if sign == 0:
        return make(kinds, 0, 0)
    return make(kinds, least, most, True) if sign > 0 else make(kinds, -most, -least, True)


@binary
def multiply(a: Number, b: Number) -> Number:
    parts = [
        _signed(_exact_kinds(a, b), s * t, x0 * y0, INF if INF in (x1, y1) else x1 * y1)
        for s, x0, x1 in signed_parts(a)
        for t, y0, y1 in signed_parts(b)
    ]
    if _inexact(a, b):
        parts.append(corners(operator.mul, float_pieces(a), float_pieces(b)))
    return finished(_whole_if(join_all(parts), a.whole and b.whole), a, b)


@_cached
def square(a: Number) -> Number:
    """`x * x` for one and the same `x`."""
    size = absolute(a.without(COMPLEX))
    nan = a.kinds & NAN
    return finished(multiply(size, size).without(NAN).also(nan), a)


def exact_quotient(a: Number, b: Number) -> Number:
    """The exact members of `a` over the non-zero exact members of `b`, as rationals."""
    parts = []
    for s, x0, x1 in signed_parts(a):
        for t, y0, y1 in signed_parts(b):
            if t:
                least = 0 if y1 == INF else x0 / y1
                parts.append(_signed(RATIO, s * t, least, INF if x1 == INF or not y0 else x1 / y0))
    return join_all(parts)


def _at_zero(a: Number, b: Number) -> Number:
    """What NumPy gives, and Python does not, for a zero divisor."""
    if b.nonzero or not combined_form(a, b) & NUMPY or not a.kinds & REAL or not b.holds(0):
        return EMPTY
    nan = NAN if a.holds(0) else 0
    return make(nan if a.point == 0 else FLOAT | nan, nonzero=True)


@binary
def divide(a: Number, b: Number) -> Number:
    parts = [_at_zero(a, b)]
    if (a.kinds | b.kinds) & RATIO:
        parts.append(exact_quotient(a, b))
    if a.kinds & b.kinds & INT:
        parts.append(as_float(exact_quotient(a.only(INT), b.only(INT))))
    # NumPy converts integers to floats before it divides them.
    if _inexact(a, b) or (a.form | b.form) & NUMPY:
        divisors = [piece for piece in float_pieces(b) if piece[0] != 0]
        parts.append(corners(operator.truediv, float_pieces(a), divisors))
    return finished(join_all(parts), a, b)


@binary
def floor_divide(a: Number, b: Number) -> Number:
    exact = exact_quotient(a, b)
    high = -1 if exact.high == 0 and exact.nonzero else floor(exact.high)
    result = make(INT, floor(exact.low), high)
    if _inexact(a, b):
        x, y = as_float(a).without(NAN), as_float(b).without(NAN).without_zero()
        foreign = bool((a.kinds | b.kinds) & FOREIGN)
        if x.is_constant and y.is_constant and not foreign:
            rough = corners(operator.floordiv, float_pieces(x), float_pieces(y))
        else:
            # CPython divides the exact remainder away, and can land one below `floor(x / y)`.
            rough = loosened(divide(x, y), points=foreign)
            low = floor(rough.low) - 1
            if (x.low >= 0 and y.low >= 0) or (x.high <= 0 and y.high <= 0):
                low = max(low, 1 if x.low >= y.high > 0 else 0)
            rough = make(FLOAT | (0 if x.is_finite else NAN), low, floor(rough.high), whole=True)
        result = join(result, rough)
    if not _at_zero(a, b).is_empty:
        result = join(result, make(INT | FLOAT | NAN, whole=True))
    if (a.is_foreign or b.is_foreign) and result.low < 0:
        # `Decimal` rounds the quotient towards zero.
        result = make(result.kinds, result.low, max(result.high, 0), whole=True)
    return finished(result, a, b)


@binary
def modulo(a: Number, b: Number) -> Number:
    """Takes the divisor's sign. Rounding can make a float remainder as large as the divisor."""
    if not a.kinds & REAL or not b.kinds & REAL:
        return finished(EMPTY, a, b)
    kinds = _exact_kinds(a, b) | (FLOAT if _inexact(a, b) else 0)
    gap = 1 if kinds == INT else 0
    low, high = min(b.low + gap, 0), max(b.high - gap, 0)
    if kinds & FLOAT:
        low, high = min(low, to_float(low)), max(high, to_float(high))
    result = make(kinds, low, high, whole=a.whole and b.whole)
    if a.low >= 0 and b.low >= 0:
        kept = join(a, as_float(a)) if kinds & FLOAT else a
        least = min(b.low, as_float(b).low) if kinds & FLOAT else b.low
        result = result.within(kept.low if kept.high < least else 0, kept.high)
    if (a.is_foreign or b.is_foreign) and min(a.low, b.low) < 0:
        # `Decimal` gives the remainder the dividend's sign.
        size = absolute(b.only(REAL)).high
        result = make(kinds, -size, size, whole=result.whole)
    if kinds == INT and a.is_constant and b.is_constant and b.nonzero:
        result = make(INT, a.low % b.low, a.low % b.low)
    if not _at_zero(a, b).is_empty:
        result = join(result, make(INT | NAN, 0, 0))
    return finished(result.also(0 if a.is_finite else NAN), a, b)


def _rounded(a: Number, low: Bound, high: Bound) -> Number:
    return make(INT, low, high) if a.kinds & REAL else EMPTY


def floored(a: Number) -> Number:
    return _rounded(a, floor(a.low), floor(a.high))


def ceiled(a: Number) -> Number:
    return _rounded(a, ceiling(a.low), ceiling(a.high))


def truncated(a: Number) -> Number:
    def toward_zero(bound: Bound) -> Bound:
        return floor(bound) if bound > 0 else ceiling(bound)

    result = _rounded(a, toward_zero(a.low), toward_zero(a.high))
    return result.without_zero() if a.nonzero and a.whole else result


def nearest(a: Number) -> Number:
    def even(bound: Bound) -> Bound:
        return bound if abs(bound) == INF else round(bound)

    if a.kinds & FOREIGN and not a.is_constant:
        return _rounded(a, floor(a.low), ceiling(a.high))
    return _rounded(a, even(a.low), even(a.high))


@_cached
def total(a: Number, count: Number) -> Number:
    """The sum of `count` members of `a`, starting from the integer 0."""
    result = make(INT, 0, 0) if count.holds(0) else EMPTY
    if count.high >= 1 and a.kinds & NUMERIC:
        some = a.only(NUMERIC)
        if count.high <= 8:
            partial = some
            for terms in range(1, int(count.high) + 1):
                result = join(result, partial) if terms >= count.low else result
                partial = add(partial, some)
            # Since 3.12 `sum` compensates, so its last bit can differ from repeated `+`.
            if result.kinds & INEXACT and not result.whole and count.high > 2:
                rough = make(result.kinds, *_one_step_wider(result), form=result.form)
                result = join(result, rough)
            return result
        low, high = (some.low if some.low >= 0 else -INF), (some.high if some.high <= 0 else INF)
        nan = NAN if some.kinds & INEXACT and some.low < 0 < some.high else 0
        rough = make(some.kinds | nan, low, high, False, some.whole, some.form)
        result = join(result, rough.also(FLAT if some.kinds & COMPLEX else 0))
    return result


def _one_step_wider(a: Number) -> tuple[float, float]:
    low, high = to_float(a.low), to_float(a.high)
    slack = 2.0**-49
    return (
        low - abs(low) * slack if abs(low) < INF else low,
        high + abs(high) * slack if abs(high) < INF else high,
    )


@_cached
def product(a: Number) -> Number:
    """The product of any number of members of `a`."""
    if not a.kinds & NUMERIC:
        return ONE
    small = a.low >= -1 and a.high <= 1
    low: Bound = 1 if a.low >= 1 else 0 if a.low >= 0 else -1 if small else -INF
    # An overflow, or an infinity, can meet a zero.
    nan = NAN if a.kinds & INEXACT and a.low < 1 and not small else 0
    kinds = a.kinds & NUMERIC | INT | nan | (COMPLEX if a.kinds & COMPLEX else 0)
    nonzero = a.nonzero and not a.kinds & (INEXACT | COMPLEX)
    return make(kinds, low, 1 if small else INF, nonzero, a.whole, a.form | PLAIN)
