"""Concrete edge values, the `Number`s that hold them, and what it means to be a member."""

import math
import random
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np

from srfi94.srfi73 import NEGATIVE_INFINITY, NEGATIVE_ZERO, POSITIVE_INFINITY
from srfi94_lint.values import number as n
from srfi94_lint.values.number import HUGE, INF, MAX, TINY


def _signed(*sizes):
    return [value for size in sizes for value in (size, -size)]


SMALL_INTEGERS = [0, 0, 16, *_signed(1, 2, 3, 10)]
INTEGERS = [*SMALL_INTEGERS, False, True, *_signed(1000, 2**53 + 1, 10**30, 10**400, 10**1300)]
MODEST_FLOATS = _signed(
    0.0, 0.1, 0.5, 0.7, 1.0, 1.5, 2.0, 2.5, 3.0, math.pi / 2, math.pi, 10.0, 100.0
)
FLOATS = [
    *MODEST_FLOATS,
    *_signed(TINY, 1e-310, 1e-200, 1e-20, 1 - 2**-53, 1 + 2**-52),
    *_signed(709.0, 711.0, 2.0**53, 1e22, 1e200, MAX, INF),
    math.nan,
]
FRACTIONS = [Fraction(0), *_signed(*map(Fraction, ("1/3", "1/2", "1", "2", "7/2")))]
FINE_FRACTIONS = _signed(
    Fraction(1, 10**400), 1 - Fraction(1, 10**30), 1 + Fraction(1, 10**30), Fraction(10**400, 3)
)
"""No float comes near enough to these, so only sets without floats keep track of them."""
COMPLEXES = [0j, 1 + 0j, -1 + 0j, 2.5 + 0j, 1j, -1j, 1 + 1j, 1 - 1j, 1e-200j]
COMPLEXES += [complex(INF, 0), complex(INF, 1), complex(math.nan, 0), complex(1, math.nan)]
DECIMALS = [Decimal(0), *_signed(*map(Decimal, ("0.1", "1", "2.5", "3", "7")))]
EXTENDED = [POSITIVE_INFINITY, NEGATIVE_INFINITY, NEGATIVE_ZERO]
PLAIN = [*INTEGERS, *FLOATS, *FRACTIONS, *FINE_FRACTIONS, *COMPLEXES]

with np.errstate(all="ignore"):
    SINGLES = [np.float32(x) for x in (*FLOATS, 1e-45, 1e-30, 1 - 2**-24, 88.0, 1e30, 3e38)]
    HALVES = [np.float16(x) for x in (*FLOATS, 6e-8, 1e-4, 1 - 2**-11, 11.0, 300.0, 65504.0)]
SHORT_INTEGERS = {
    kind: [kind(x) for x in (0, 1, 2, 3, 16, 100, np.iinfo(kind).min, np.iinfo(kind).max)]
    for kind in (np.uint8, np.int8, np.int16, np.uint16, np.int32)
}
_TYPE_BITS = {
    "float32": n.SINGLE | n.NARROW_ONLY,
    "complex64": n.SINGLE | n.NARROW_ONLY,
    "float16": n.HALF | n.NARROW_ONLY,
    **{name.lower(): getattr(n, name) for name in ("UINT8", "INT8", "INT16", "UINT16", "INT32")},
}
SCALARS = [*map(np.float64, FLOATS), *map(np.int64, SMALL_INTEGERS)]
COMPLEX_SCALARS = [np.complex128(z) for z in COMPLEXES]
ARRAYS = [np.array([x]) for x in SCALARS]
SINGLE_ARRAYS = [np.array([x]) for x in SINGLES]


def is_foreign(value):
    return isinstance(value, Decimal | timedelta) or any(value is x for x in EXTENDED)


def plain(value):
    """The Python number that a value, or the only element of an array, is equal to."""
    if isinstance(value, np.ndarray | np.generic):
        return value.item()
    if isinstance(value, Fraction):
        return Fraction(int(value.numerator), int(value.denominator))  # They can be NumPy's.
    if isinstance(value, timedelta):
        return value.total_seconds()
    if isinstance(value, Decimal) and value.is_finite():
        return Fraction(value)
    return float(value) if is_foreign(value) else value


def form_of(value):
    if not isinstance(value, np.ndarray | np.generic):
        return n.PLAIN
    bits = _TYPE_BITS.get(value.dtype.name, 0)
    return (n.ARRAY if isinstance(value, np.ndarray) else n.SCALAR) | bits


def abstract(value):
    """The least `Number` that holds a value."""
    if is_foreign(value):
        return n.make(n.FOREIGN, plain(value), plain(value))
    return n.constant(plain(value)).shaped(form_of(value))


def is_member(value, number):
    """Membership, written out with no use of the lattice. It holds for every element."""
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind == "f" and value.size:
        narrow = form_of(value) & n.NARROW
        if narrow & ~number.form or (number.form & n.NARROW_ONLY and not narrow):
            return False
    if isinstance(value, np.ndarray):
        inside = all(_is_element(x, number) for x in value.ravel().tolist())
        return inside and (not value.size or bool(number.form & n.ARRAY))
    # Whether `1j * np.float64(2)` is Python's or NumPy's depends on the order of the operands.
    right_form = isinstance(value, complex) or number.form & form_of(value) & n.ANY_FORM
    return bool(right_form) and _is_element(value, number)


def _is_element(value, number):
    x = plain(value)
    if isinstance(x, complex):
        return bool(number.kinds & (n.UNREAL if x.imag else n.FLAT) and (x or not number.nonzero))
    if not isinstance(x, int | float | Fraction):
        return bool(number.kinds & (n.NONE if x is None else n.OBJECT))
    if x != x:
        return bool(number.kinds & n.NAN)
    kind = n.INT if isinstance(x, int) else n.FLOAT if isinstance(x, float) else n.RATIO
    if not number.kinds & (n.INEXACT if is_foreign(value) else kind):
        return False
    if number.kinds & n.INEXACT and 0 < abs(x) < TINY and not number.low <= x <= number.high:
        x = TINY if x > 0 else -TINY
    whole = abs(x) == INF or x == math.floor(x)
    x = x if abs(x) == INF else min(max(x, -HUGE), HUGE)
    inside = number.low <= x <= number.high
    return inside and bool(x or not number.nonzero) and (whole or not number.whole)


_ENDS = [-INF, -HUGE, -MAX, -2, -1, -0.5, -TINY, 0, 0, TINY, 0.5, 1, 1, 2, 10, MAX, HUGE, INF]
_EXTRAS = [0, 0, 0, n.INT, n.FLOAT, n.NAN, n.RATIO, n.REAL, n.FLOAT | n.NAN, n.ANYTHING]


def around(value, rng: random.Random):
    """A random `Number` that holds a value."""
    least = abstract(value)
    if rng.random() < 0.3:
        return least
    kinds = least.kinds | rng.choice(_EXTRAS)
    if isinstance(value, Decimal) or (least.kinds == n.RATIO and value in FINE_FRACTIONS):
        kinds = least.kinds
    ends = sorted(rng.sample(_ENDS, 2))
    if least.kinds & n.REAL:
        ends = rng.choice([ends, ends[:1], ends[1:], [least.low - 1], [least.low + 1]])
    low, high = min(least.low, *ends), max(least.high, *ends)
    nonzero, whole = least.nonzero and rng.random() < 0.5, least.whole and rng.random() < 0.3
    form = least.form & ~(n.NARROW_ONLY if rng.random() < 0.5 or kinds & n.INT else 0)
    if rng.random() < 0.1 and not form & n.NARROW:
        form |= n.ANY_FORM
    return n.make(kinds, low, high, nonzero, whole, form)
