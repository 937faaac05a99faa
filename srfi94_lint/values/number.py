"""The lattice of abstract numbers.

A `Number` is a set of Python values: some number systems, and one closed range for all the real
ones. Build it with `make`, which keeps it canonical, so that equal sets compare equal.

Traps. An infinite bound includes the infinity if the set has floats, and otherwise only says
"unbounded". Complex numbers have no range; `nonzero` is all that is known of them. For an array,
the set describes every element. A set with floats in it takes no account of fractions that lie
between a bound and the next float, so a positive member of such a set is at least `TINY`.
"""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

Bound = int | float | Fraction

INF = math.inf
MAX = sys.float_info.max
TINY = math.ulp(0.0)
MAX_BITS = 4096
"""Exact bounds are rounded outward past this size, so that no constant takes long to fold."""
HUGE = 2**MAX_BITS - 1
"""As a bound it shuts out the infinity and no exact number, however large."""

_SHORT = 2**64

# Number systems.
INT = 1
RATIO = 2
FLOAT = 4
FOREIGN = 8
"""A real number of a type that we do not know, such as `Decimal`. It rounds like a float."""
NAN = 16
UNREAL = 32
FLAT = 64
"""A `complex` with no imaginary part: real to SRFI 94, and not to `math`."""
NONE = 128
OBJECT = 256
"""Not a number."""

COMPLEX = UNREAL | FLAT
EXACT = INT | RATIO
INEXACT = FLOAT | FOREIGN
REAL = EXACT | INEXACT
NUMERIC = REAL | NAN | COMPLEX
ANYTHING = NUMERIC | NONE | OBJECT

# Forms. Python's numbers raise where NumPy's give NaN or inf, and only arrays can change.
PLAIN = 1
SCALAR = 2
ARRAY = 4
NUMPY = SCALAR | ARRAY
ANY_FORM = PLAIN | NUMPY

# Element types, which are part of a form. See `precision`.
SINGLE, HALF, BFLOAT = 1 << 3, 1 << 4, 1 << 5
NARROW = SINGLE | HALF | BFLOAT
"""May be held in `float32`, `float16` or `bfloat16`."""
NARROW_ONLY = 1 << 6
"""Is held in one of those, and is no double. It is always sound to drop this bit."""
INT8, INT16, INT32, UINT8, UINT16, UINT32, UINT64 = (1 << bit for bit in range(7, 14))
WRAPPING = INT8 | INT16 | INT32 | UINT8 | UINT16 | UINT32 | UINT64
"""May be held in an integer type that ordinary numbers overflow."""
DTYPE = NARROW | NARROW_ONLY | WRAPPING
TORCH, JAX, TENSORFLOW, KERAS, PANDAS = (1 << bit for bit in range(16, 21))
TENSOR = TORCH | JAX | TENSORFLOW | KERAS | PANDAS
"""May be an array of that library."""
MADE_COMPLEX = 1 << 15
"""May be held in a complex type because the code made it so, and not just for being unknown."""
TYPES = DTYPE | TENSOR | MADE_COMPLEX
"""All that an element, a copy or a result inherits from its array."""
DURATION = 1 << 14
"""May be a `timedelta`, which counts seconds and is rounded to a microsecond."""


class Number(NamedTuple):
    kinds: int
    low: Bound
    high: Bound
    nonzero: bool
    whole: bool
    """Every finite real member is an integer, in whatever system."""
    form: int

    @property
    def is_empty(self) -> bool:
        return not self.kinds

    @property
    def point(self) -> Bound | None:
        """The only real member, if there is just one."""
        return self.low if self.low == self.high else None

    @property
    def is_constant(self) -> bool:
        return self.low == self.high and not self.kinds & ~REAL

    @property
    def is_numpy(self) -> bool:
        return bool(self.kinds) and not self.form & PLAIN

    @property
    def is_foreign(self) -> bool:
        """Known to be no float, as against a number of which nothing is known."""
        return self.kinds & INEXACT == FOREIGN

    @property
    def is_ordered_complex(self) -> bool:
        """Whether it can be a NumPy complex, which compares and converts where Python's raises.

        An unknown value is taken to be real if it is used so.
        """
        if not self.kinds & COMPLEX:
            return False
        return bool(self.form & MADE_COMPLEX) or (self.is_numpy and not self.kinds & REAL)

    @property
    def is_finite(self) -> bool:
        return not self.kinds & INEXACT or (self.low > -INF and self.high < INF)

    def holds(self, value: Bound) -> bool:
        """Whether a real number may be a member."""
        if not self.low <= value <= self.high or (value == 0 and self.nonzero):
            return False
        if abs(value) == INF:
            return bool(self.kinds & INEXACT)
        return not self.whole or value == math.floor(value)

    def only(self, kinds: int) -> Number:
        if not self.kinds & ~kinds:
            return self
        return make(self.kinds & kinds, self.low, self.high, self.nonzero, self.whole, self.form)

    def without(self, kinds: int) -> Number:
        return self.only(~kinds)

    def also(self, kinds: int) -> Number:
        """With more members that have no range: NaN, complex numbers, `None` or objects."""
        if not kinds & ~self.kinds:
            return self
        nonzero = self.nonzero and not kinds & FLAT
        form = self.form or PLAIN
        return make(self.kinds | kinds, self.low, self.high, nonzero, self.whole, form)

    def within(self, low: Bound, high: Bound) -> Number:
        """Without the real members outside a range."""
        kinds, least, greatest, nonzero, whole, form = self
        low, high = low if low > least else least, high if high < greatest else greatest
        return make(kinds, low, high, nonzero, whole, form)

    def without_zero(self) -> Number:
        return make(self.kinds, self.low, self.high, True, self.whole, self.form)

    def shaped(self, form: int) -> Number:
        if form == self.form or not self.kinds:
            return self
        if not form & ANY_FORM:
            return EMPTY
        return Number(*self[:-1], form if form & NUMPY else form & ~TYPES)


EMPTY = Number(0, INF, -INF, True, True, 0)


@lru_cache(maxsize=1 << 14, typed=True)
def make(
    kinds: int,
    low: Bound = -INF,
    high: Bound = INF,
    nonzero: bool = False,
    whole: bool = False,
    form: int = PLAIN,
) -> Number:
    """The canonical `Number` with these members."""
    if kinds & REAL:
        if type(low) is not float and not (type(low) is int and -_SHORT < low < _SHORT):
            low = _shortened(low, -1, kinds)
        if type(high) is not float and not (type(high) is int and -_SHORT < high < _SHORT):
            high = _shortened(high, 1, kinds)
        whole = whole or kinds & REAL == INT
        if whole:
            low, high = ceiling(low), floor(high)
        if nonzero and (whole or kinds & INEXACT):
            step = 1 if whole else TINY
            low, high = step if low == 0 else low, -step if high == 0 else high
        if low > high or (nonzero and low == high == 0):
            kinds &= ~REAL
        elif low == INF or high == -INF:
            kinds &= ~EXACT
        elif kinds & INT and not whole:
            first, last = ceiling(low), floor(high)
            if first > last or (nonzero and first == last == 0):
                kinds &= ~INT
        whole = whole or (low == high and floor(low) == low)
    if not kinds or not form & ANY_FORM:
        return EMPTY
    if not kinds & REAL:
        low, high, whole = INF, -INF, True
    if not kinds & FLAT and (low > 0 or high < 0):
        nonzero = True
    return Number(kinds, low, high, nonzero, whole, form if form & NUMPY else form & ~TYPES)


def _shortened(bound: Bound, direction: int, kinds: int) -> Bound:
    """The bound, moved outward if it has too many digits."""
    numerator, denominator = bound.as_integer_ratio()
    if denominator > _SHORT and kinds & INEXACT and -TINY < bound < TINY:
        return TINY if numerator > 0 else -TINY
    if denominator == 1 and numerator * direction == HUGE:
        return direction * (MAX if kinds & REAL == FLOAT else HUGE if kinds & INEXACT else INF)
    if numerator.bit_length() <= MAX_BITS and denominator.bit_length() <= MAX_BITS:
        return bound
    return math.nextafter(to_float(bound), direction * INF)


def floor(bound: Bound) -> Bound:
    return bound if isinstance(bound, float) and math.isinf(bound) else math.floor(bound)


def ceiling(bound: Bound) -> Bound:
    return bound if isinstance(bound, float) and math.isinf(bound) else math.ceil(bound)


def to_float(bound: Bound) -> float:
    """The nearest float, or an infinity past the largest."""
    try:
        return float(bound)
    except OverflowError:
        return INF if bound > 0 else -INF


def constant(value: object) -> Number:
    """The set that holds just this value."""
    if isinstance(value, int):
        return make(INT, int(value), int(value))
    if isinstance(value, float):
        return make(NAN) if math.isnan(value) else make(FLOAT, value + 0.0, value + 0.0)
    if isinstance(value, Fraction):
        return make(RATIO, value, value)
    if isinstance(value, complex):
        return make(UNREAL if value.imag else FLAT, nonzero=bool(value))
    return make(NONE if value is None else OBJECT)


@lru_cache(maxsize=1 << 14)
def join(a: Number, b: Number) -> Number:
    """The least `Number` that holds both."""
    if not a.kinds or not b.kinds:
        return a if a.kinds else b
    low, high = min(a.low, b.low), max(a.high, b.high)
    nonzero, whole = a.nonzero and b.nonzero, a.whole and b.whole
    form = (a.form | b.form) & ~NARROW_ONLY | a.form & b.form
    return make(a.kinds | b.kinds, low, high, nonzero, whole, form)


def join_all(numbers: list[Number]) -> Number:
    total = EMPTY
    for number in numbers:
        total = join(total, number)
    return total


@lru_cache(maxsize=1 << 14)
def meet(a: Number, b: Number) -> Number:
    """The members of both, in any element type that either names."""
    low, high = max(a.low, b.low), min(a.high, b.high)
    form = a.form & b.form | (a.form | b.form) & ~ANY_FORM
    return make(a.kinds & b.kinds, low, high, a.nonzero or b.nonzero, a.whole or b.whole, form)


def includes(a: Number, b: Number) -> bool:
    """Whether every member of `b` is one of `a`."""
    return a is b or join(a, b) == a


_LANDMARKS: tuple[Bound, ...] = (-INF, -MAX, -1, -TINY, 0, TINY, 1, MAX, INF)


def widen(old: Number, new: Number) -> Number:
    """Like `join`, but a bound that moves jumps to a landmark, so that every chain ends."""
    both = join(old, new)
    if both == old or not old.kinds & REAL:
        return both
    low = old.low if both.low >= old.low else max(m for m in _LANDMARKS if m <= both.low)
    high = old.high if both.high <= old.high else min(m for m in _LANDMARKS if m >= both.high)
    if both.kinds & EXACT:
        low, high = -INF if low == -MAX else low, INF if high == MAX else high
    return make(both.kinds, low, high, both.nonzero, both.whole, both.form)


UNKNOWN = make(ANYTHING, form=ANY_FORM | SINGLE)
NOT_A_NUMBER = make(OBJECT)
INTEGER = make(INT)
NATURAL = make(INT, 0)
SIZE = make(INT, 0, sys.maxsize)
BOOLEAN = make(INT, 0, 1)
TRUE = ONE = constant(1)
ZERO = constant(0)
ANY_FLOAT = make(FLOAT | NAN)
FINITE = make(FLOAT, -MAX, MAX)
ANY_ARRAY = make(INT | FLOAT | NAN, form=ARRAY | SINGLE)
