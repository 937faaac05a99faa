"""Element types that are narrower than Python's numbers: short floats, and integers that wrap.

Every operation on `Number`s is written for doubles and unbounded integers. `in_each_type` runs it
once more for each narrow float that the operands may be held in, and wraps its integers.

Traps. The type bits of a form say what a value *may* be, so `UNKNOWN`, which may be a `float32`
and no `float16`, is not above every `Number`. A value that may be narrow is taken to be one that
its type holds exactly: only a number that cannot be narrow is rounded when it meets one.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, wraps

from srfi94_lint.values.number import (
    BFLOAT,
    DTYPE,
    EMPTY,
    FLOAT,
    HALF,
    INEXACT,
    INF,
    INT,
    INT8,
    INT16,
    INT32,
    MAX,
    NARROW,
    NARROW_ONLY,
    NUMPY,
    PLAIN,
    REAL,
    SINGLE,
    TENSOR,
    TYPES,
    UINT8,
    UINT16,
    UINT32,
    UINT64,
    WRAPPING,
    Bound,
    Number,
    join,
    make,
    to_float,
)
from srfi94_lint.values.pieces import combined_form


@dataclass(frozen=True, slots=True)
class Precision:
    """A binary floating-point format with `digits` bits and exponents up to `top`."""

    name: str
    bit: int
    digits: int
    top: int

    @property
    def eps(self) -> float:
        return 2.0 ** (1 - self.digits)

    @property
    def tiny(self) -> float:
        """The least positive number with full precision."""
        return 2.0 ** (1 - self.top)

    @property
    def max(self) -> float:
        return (2 - self.eps) * 2.0**self.top

    def nearest(self, bound: Bound) -> float:
        value = self._snapped(bound, round)
        return value if abs(value) <= self.max else math.copysign(INF, value)

    def at_least(self, bound: Bound) -> float:
        """The least member of the format that is not below `bound`."""
        value = self._snapped(bound, math.ceil)
        return INF if value > self.max else value if bound == -INF else max(value, -self.max)

    def _snapped(self, bound: Bound, to_integer: Callable[[float], int]) -> float:
        value = to_float(bound)
        if abs(value) > 2 * self.max:
            return value
        step = max(math.ldexp(1.0, math.frexp(value)[1] - 1), self.tiny) * self.eps
        # The quotient of the least doubles by a large step would underflow.
        return to_integer(value / step or value) * step


FLOAT32 = Precision("float32", SINGLE, 24, 127)
FLOAT16 = Precision("float16", HALF, 11, 15)
BFLOAT16 = Precision("bfloat16", BFLOAT, 8, 127)

INTEGER_RANGES: dict[int, tuple[int, int]] = {
    **{bit: (-(2**n), 2**n - 1) for bit, n in ((INT8, 7), (INT16, 15), (INT32, 31))},
    **{bit: (0, 2**n - 1) for bit, n in ((UINT8, 8), (UINT16, 16), (UINT32, 32), (UINT64, 64))},
}
_NEAR_OVERFLOW = 1e30
_ULPS = 4
"""The error allowed to a library's function in a narrow format."""


def precisions(form: int) -> Iterator[Precision]:
    """The narrow formats that a value of this form may be held in."""
    return (precision for precision in (FLOAT32, FLOAT16, BFLOAT16) if form & precision.bit)


def doubled(a: Number) -> Number:
    """The same members, as doubles and unbounded integers."""
    return a.shaped(a.form & ~DTYPE)


def cast(a: Number, precision: Precision) -> Number:
    """Floats after their conversion to a narrow format."""
    return _rounded(a, precision).shaped(a.form & ~DTYPE | precision.bit | NARROW_ONLY)


def in_narrow_too(a: Number, form: int) -> Number:
    """With what becomes of each member in an array that has the element types of `form`."""
    result = a
    for precision in precisions(form):
        result = join(result, _converted(a, precision, False))
    return wrapped(result, form).shaped(a.form | form & TYPES & ~NARROW_ONLY)


def wrapped(a: Number, form: int) -> Number:
    """With what becomes of the integers that a type of `form` cannot hold."""
    if not form & WRAPPING or not a.kinds & INT:
        return a
    integers = a.only(INT)
    for bit, (low, high) in INTEGER_RANGES.items():
        # As for `int64`, a proof takes no account of counting past 2**64.
        if form & bit and (integers.low < low or (integers.high > high and bit != UINT64)):
            a = join(a, make(INT, low, high, form=a.form))
    return a


def _rounded(a: Number, precision: Precision, ulps: int = 0) -> Number:
    if not a.kinds & INEXACT:
        return a
    low, high = a.low, a.high
    if ulps:
        low, high = -_above(-low, precision, ulps), _above(high, precision, ulps)
    low, high = precision.nearest(low), precision.nearest(high)
    floats = make(a.kinds & ~INT, low, high, a.nonzero and a.whole, a.whole and not ulps, a.form)
    return join(floats, a.only(INT))


def _above(bound: Bound, precision: Precision, ulps: int) -> float:
    """A bound with room for a few wrong bits. No function of the catalog strays past 0 or 1."""
    value = to_float(bound)
    if -_ULPS * precision.tiny < value < 0:
        return 0.0  # A step on the way to so small a result can overflow.
    if math.isinf(value):
        return value
    moved = value + abs(value) * ulps * precision.eps
    return min([moved, *(landmark for landmark in (-1.0, 1.0) if landmark >= value)])


def _converted(a: Number, precision: Precision, roomy: bool) -> Number:
    """An operand of a computation in a narrow format. Empty if it cannot take part in one."""
    if not a.kinds & REAL:
        return doubled(a)
    floats = EMPTY
    is_narrow = bool(a.form & precision.bit)
    if is_narrow:
        low, high = precision.at_least(a.low), -precision.at_least(-a.high)
        floats = make(a.kinds & FLOAT, low, high, a.nonzero, a.whole, a.form)
    if not is_narrow or (floats.is_empty and a.form & NARROW_ONLY):
        floats = _rounded(a.only(REAL & ~INT), precision)
    integers = a.only(INT)
    if integers.kinds and max(-integers.low, integers.high) > 2**precision.digits:
        as_floats = make(FLOAT, integers.low, integers.high, integers.nonzero, True, a.form)
        integers = join(integers, _rounded(as_floats, precision))
    result = join(join(floats, integers), a.without(REAL))
    if roomy and result.kinds & FLOAT:
        # What comes near to overflow in this format must do so in doubles too.
        least = min(result.low, -MAX) if result.low < -_NEAR_OVERFLOW else result.low
        most = max(result.high, MAX) if result.high > _NEAR_OVERFLOW else result.high
        result = make(result.kinds, least, most, *result[3:])
    return doubled(result)


def in_each_type(
    operation: Callable[..., Number],
    operands: Sequence[Number],
    *,
    exact: bool = True,
    more: int = 0,
) -> Number:
    """The result of an operation that keeps the element type of its operands.

    An `exact` one is rounded once, correctly. `more` has the bits of further formats that it may
    be computed in.
    """
    form = combined_form(*operands) | more
    if not any(operand.form & TYPES for operand in operands):
        return operation(*operands)
    wide = operation(*map(doubled, operands))
    if not wide.form & NUMPY:
        return wide
    result = EMPTY
    for precision in precisions(form):
        converted = [_converted(operand, precision, not exact) for operand in operands]
        if not any(operand.is_empty for operand in converted):
            result = join(result, _rounded(operation(*converted), precision, _ULPS * (not exact)))
    if result.is_empty or wide.form & PLAIN:
        form &= ~NARROW_ONLY
    if not form & NARROW_ONLY:
        result = join(result, wide)
    if not result.kinds & INT:
        form &= ~WRAPPING
    if result.kinds == INT and not form & TENSOR:
        form &= ~NARROW_ONLY  # NumPy computes a count of floats on in doubles.
    return wrapped(result, form).shaped(result.form | form & TYPES)


def binary(operation: Callable[[Number, Number], Number]) -> Callable[[Number, Number], Number]:
    """An arithmetic operator: works in each element type, and remembers its results."""

    @wraps(operation)
    def typed(a: Number, b: Number) -> Number:
        return in_each_type(operation, (a, b))

    return lru_cache(maxsize=1 << 12)(typed)


def beside(a: Number, other: Number) -> Number:
    """An operand of a comparison: NumPy rounds a Python number to the other's narrow format."""
    if not other.form & NARROW or not other.is_numpy or not a.form & PLAIN or not a.kinds & REAL:
        return a
    return in_narrow_too(a, other.form & NARROW).shaped(a.form)
