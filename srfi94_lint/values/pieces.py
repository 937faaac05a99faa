"""Cuts a `Number` into ranges on which arithmetic is monotone, and puts results together."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache

from srfi94_lint.values.number import (
    ANY_FORM,
    ARRAY,
    BFLOAT,
    COMPLEX,
    EXACT,
    FLOAT,
    FOREIGN,
    HALF,
    INEXACT,
    INF,
    INT,
    MADE_COMPLEX,
    MAX,
    NAN,
    NARROW,
    NARROW_ONLY,
    NUMPY,
    PLAIN,
    RATIO,
    REAL,
    SCALAR,
    SINGLE,
    TINY,
    Bound,
    Number,
    ceiling,
    floor,
    make,
    to_float,
)

Piece = tuple[float, float]

_SIGNS: tuple[Piece, ...] = ((-INF, -INF), (-MAX, -TINY), (0.0, 0.0), (TINY, MAX), (INF, INF))
_WHOLE_SIGNS: tuple[Piece, ...] = ((-INF, -INF), (-MAX, -1.0), (0.0, 0.0), (1.0, MAX), (INF, INF))


@lru_cache(maxsize=1 << 12)
def as_float(a: Number) -> Number:
    """The real members and NaN after `float()`, which raises for an exact number past `MAX`."""
    if not a.kinds & REAL:
        return a.only(NAN)
    low, high = to_float(a.low), to_float(a.high)
    if not a.is_foreign:
        least = -INF if a.low == -INF and a.kinds & INEXACT else -MAX
        most = INF if a.high == INF and a.kinds & INEXACT else MAX
        low, high = min(max(low, least), most), max(min(high, most), least)
    underflows = a.kinds & RATIO and not a.kinds & INEXACT and not a.whole
    nonzero = a.nonzero and not underflows
    return make(FLOAT | a.kinds & NAN, low, high, nonzero, a.whole, a.form)


def float_pieces(a: Number) -> list[Piece]:
    """The real members as floats, cut at zero and at the infinities."""
    a = as_float(a)
    least, greatest = to_float(a.low), to_float(a.high)
    pieces = []
    for low, high in _WHOLE_SIGNS if a.whole else _SIGNS:
        low, high = max(low, least), min(high, greatest)
        if low <= high and not (low == 0 and a.nonzero):
            pieces.append((low, high))
    return pieces


def bracketed(a: Number) -> Number:
    """The floats on both sides of each real member, for code that does not round it first."""
    if not a.kinds & REAL:
        return a.only(NAN)
    low, high = to_float(a.low), to_float(a.high)
    low = low if low <= a.low else math.nextafter(low, -INF)
    high = high if high >= a.high else math.nextafter(high, INF)
    nonzero = as_float(a).nonzero
    return make(FLOAT | a.kinds & NAN, low, high, nonzero, a.whole, a.form)


def signed_parts(a: Number) -> list[tuple[int, Fraction, Bound]]:
    """The exact members by sign: the sign, and the least and greatest magnitude."""
    a = a.only(EXACT)
    parts: list[tuple[int, Fraction, Bound]] = []
    for sign, low, high in ((1, a.low, a.high), (-1, -a.high, -a.low)):
        if high > 0:
            least = Fraction(max(low, 1 if a.whole else 0))
            parts.append((sign, least, high if high == INF else Fraction(high)))
    if a.holds(0):
        parts.append((0, Fraction(0), 0))
    return parts


def hull(values: Iterable[float]) -> Number:
    """The floats between the least and the greatest of some results."""
    results = list(values)
    reals = [value for value in results if not math.isnan(value)]
    nan = NAN if len(reals) < len(results) else 0
    return make(FLOAT | nan, min(reals), max(reals)) if reals else make(nan)


def corners(
    function: Callable[[float, float], float], left: list[Piece], right: list[Piece]
) -> Number:
    """The results of a function that is monotone in each argument on every pair of pieces."""
    low, high, nan, nonzero = INF, -INF, 0, True
    for x0, x1 in left:
        for y0, y1 in right:
            ends = (function(x0, y0), function(x0, y1), function(x1, y0), function(x1, y1))
            reals = [end for end in ends if end == end]
            nan |= NAN if len(reals) < len(ends) else 0
            if reals:
                least, greatest = min(reals), max(reals)
                low, high = min(low, least), max(high, greatest)
                nonzero = nonzero and not least <= 0 <= greatest
    return make(FLOAT | nan, low, high, nonzero)


def loosened(a: Number, points: bool = False) -> Number:
    """With room for a library function's last few bits. Whole bounds are exact in any library.

    A single value is taken as it is, unless `points` says that `math` did not compute it.
    """
    if a.low > a.high or (a.low == a.high and not points):
        return a
    low, high = _moved(a.low, -(2.0**-50)), _moved(a.high, 2.0**-50)
    whole = a.whole and a.low != a.high
    return make(a.kinds, min(low, a.low), max(high, a.high), a.nonzero, whole, a.form)


def _moved(bound: Bound, slack: float) -> Bound:
    """A bound moved by a share of its size, and not past a small integer."""
    near = to_float(bound)
    if math.isinf(near):
        return bound
    moved = max(-MAX, min(MAX, near + abs(near) * slack))
    return max(floor(near), min(ceiling(near), moved)) if abs(near) < 2**40 else moved


def combined_form(*operands: Number) -> int:
    """The form of an element-wise result: NumPy's wins over Python's, an array over a scalar."""
    some, plain, scalar = 0, PLAIN, SCALAR
    for operand in operands:
        some |= operand.form
        plain &= operand.form
        if operand.form & ANY_FORM == ARRAY:
            scalar = 0
        if operand.kinds & COMPLEX and not operand.kinds & REAL:
            some |= MADE_COMPLEX
    form = plain | (scalar if some & NUMPY else 0) | some & ~(PLAIN | SCALAR)
    return _promoted(form, operands) if form & NARROW else form


def _promoted(form: int, operands: tuple[Number, ...]) -> int:
    """A NumPy double widens the result, and a Python number does not."""
    for operand in operands:
        if operand.form & NUMPY and not operand.form & NARROW_ONLY:
            form &= ~NARROW_ONLY
            if not operand.form & (PLAIN | NARROW) and not operand.kinds & INT:
                return form & ~NARROW
    return form | SINGLE if form & HALF and form & BFLOAT else form


def finished(result: Number, *operands: Number) -> Number:
    """A result for Python's reals, extended to whatever else the operands can be."""
    some = 0
    for operand in operands:
        some |= operand.kinds
    if some & FOREIGN and result.kinds & REAL:
        kinds = result.kinds | FOREIGN
        if any(operand.is_foreign for operand in operands):
            result = loosened(result, points=True)
            if not some & FLOAT and any(operand.kinds & REAL == FOREIGN for operand in operands):
                kinds &= ~FLOAT
        result = make(kinds, *result[1:])
    result = result.also(some & NAN | (COMPLEX if some & COMPLEX else 0))
    return result.shaped(combined_form(*operands))
