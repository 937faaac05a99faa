"""`**`, shifts and bitwise operators. No exact result is computed past `MAX_BITS`."""

import math
from collections.abc import Callable
from fractions import Fraction

from srfi94_lint.values.arithmetic import absolute, floor_divide, multiply, negative
from srfi94_lint.values.number import (
    COMPLEX,
    EMPTY,
    EXACT,
    FLOAT,
    FOREIGN,
    INEXACT,
    INF,
    INT,
    MAX,
    MAX_BITS,
    NAN,
    NUMPY,
    PLAIN,
    RATIO,
    REAL,
    UNKNOWN,
    Bound,
    Number,
    constant,
    join,
    join_all,
    make,
)
from srfi94_lint.values.pieces import (
    as_float,
    combined_form,
    corners,
    finished,
    float_pieces,
    loosened,
)
from srfi94_lint.values.precision import binary


def _pow(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        return INF


def _with_signs(a: Number, b: Number, of_positive: Number, of_negative: Number) -> Number:
    """Powers of magnitudes, signed by the parity of the exponent."""
    if a.low >= 0:
        return of_positive
    odd = b.low % 2 == 1 if -INF < b.low == b.high < INF else None
    signed = [of_negative] if odd is False else [negative(of_negative)]
    return join_all([of_positive, *signed, of_negative if odd is None else EMPTY])


def float_power(a: Number, b: Number) -> Number:
    """The real results of C's `pow`, with an infinity for overflow and for a pole."""
    a, b = as_float(a), as_float(b)

    def of(size: Number) -> Number:
        bases = float_pieces(size.within(0, 1)) + float_pieces(size.within(1, INF))
        return loosened(corners(_pow, bases, float_pieces(b)))

    below = negative(a.within(-INF, 0).without_zero())
    if b.is_finite and not b.only(REAL).is_empty and math.ceil(b.low) > b.high:
        below = below.within(INF, INF)
        result = join(of(a.within(0, INF)), of(below))
    else:
        result = _with_signs(a, b, of(a.within(0, INF)), of(below))
    if a.holds(0) and b.low < 0:
        result = join(result, make(FLOAT, nonzero=True))  # -0.0 has a pole at -inf.
    if (a.kinds & NAN and b.holds(0)) or (b.kinds & NAN and a.holds(1)):
        result = join(result, constant(1.0))
    return result


def _bounded_power(base: Bound, exponent: Bound, upper: bool) -> Bound:
    """A bound on a power of non-negative exact numbers."""
    if exponent == 0 or base == 1:
        return 1
    if base == 0:
        return 0
    if INF not in (base, exponent):
        exact = Fraction(base)
        bits = max(exact.numerator.bit_length(), exact.denominator.bit_length()) - 1
        if bits * int(exponent) <= MAX_BITS:
            return exact ** int(exponent)
    if base < 1:
        return base if upper else 0
    return INF if upper else min(base, MAX)


def exact_power(a: Number, b: Number) -> Number:
    """The exact members of `a` to the non-negative integers of `b`."""
    a, b = a.only(EXACT), b.only(INT).within(0, INF)
    if a.is_empty or b.is_empty:
        return EMPTY

    def of(size: Number) -> Number:
        if size.is_empty:
            return EMPTY
        ends = [(x, y) for x in (size.low, size.high) for y in (b.low, b.high)]
        if size.low == 0 == b.low:
            ends.append((0, b.high))
        low = min(_bounded_power(x, y, upper=False) for x, y in ends)
        high = max(_bounded_power(x, y, upper=True) for x, y in ends)
        return make(a.kinds, low, high, size.nonzero, a.whole)

    return _with_signs(a, b, of(a.within(0, INF)), of(absolute(a.within(-INF, 0).without_zero())))


def may_leave_the_reals(a: Number, b: Number) -> bool:
    return a.low < 0 and not b.whole


def _as_in_numpy(result: Number, a: Number, b: Number) -> Number:
    """A power that `math` rounds up to 1 can stay below 1 in NumPy, and the other way round."""
    size = absolute(a.only(REAL))
    shrinks = (size.low < 1 and b.high > 0) or (size.high > 1 and b.low < 0)
    grows = (size.high > 1 and b.high > 0) or (size.low < 1 and b.low < 0)
    if result.low == 1 and shrinks:
        result = join(result, constant(1 - 2**-52))
    if result.high == 1 and grows:
        result = join(result, constant(1 + 2**-52))
    return loosened(result, points=True)


@binary
def power(a: Number, b: Number) -> Number:
    form = combined_form(a, b)
    inexact_in_numpy = form & NUMPY and (a.kinds | b.kinds) & INEXACT
    parts = [exact_power(a, b)]
    if (a.kinds | b.kinds) & (INEXACT | NAN) or b.kinds & RATIO:
        parts.append(float_power(a, b))
    elif a.kinds & INT and b.low < 0:
        parts.append(float_power(a, b.within(-INF, -1)))
    if a.kinds & EXACT and (b.kinds & RATIO or (a.kinds & RATIO and b.low < 0)):
        exact = make(EXACT, 0 if a.low >= 0 else -INF, INF, a.nonzero)
        parts.append(exact.within(1, 1) if a.low == a.high == 1 else exact)
    result = _as_in_numpy(join_all(parts), a, b) if inexact_in_numpy else join_all(parts)
    if may_leave_the_reals(a, b):
        result = result.also((COMPLEX if form & PLAIN else 0) | (NAN if form & NUMPY else 0))
    return finished(result, a, b)


def _shifted(operation: Callable[[Number, Number], Number], a: Number, b: Number) -> Number:
    result = operation(a.only(INT), exact_power(constant(2), b))
    if b.low < 0 and (a.form | b.form) & NUMPY:
        # Where Python raises, NumPy shifts every bit out.
        result = join(result, make(INT, -(a.low < 0), 0))
    return finished(result, a.only(REAL), b.only(REAL))


def shift_left(a: Number, b: Number) -> Number:
    return _shifted(multiply, a, b)


def shift_right(a: Number, b: Number) -> Number:
    return _shifted(floor_divide, a, b)


def invert(a: Number) -> Number:
    """`~` is `-x - 1` on integers, and logical negation on NumPy's booleans."""
    if not a.kinds & INT:
        return UNKNOWN
    result = make(INT, -a.only(INT).high - 1, -a.only(INT).low - 1)
    return finished(join(result, make(INT, 0, 1)) if a.form & NUMPY else result, a.only(REAL))


def bit_and(a: Number, b: Number) -> Number:
    x, y = a.only(INT), b.only(INT)
    if x.is_constant and y.is_constant:
        result = constant(int(x.low) & int(y.low))
    else:
        caps = [side.high for side in (x, y) if side.kinds and side.low >= 0]
        result = make(INT, 0, min(caps)) if caps else make(INT)
    return finished(result, a.only(REAL), b.only(REAL))


def bit_xor(a: Number, b: Number) -> Number:
    x, y = a.only(INT), b.only(INT)
    result = make(INT)
    if x.kinds and y.kinds and x.low >= 0 and y.low >= 0:
        top = max(x.high, y.high)
        result = make(INT, 0, INF if top == INF else 2 ** int(top).bit_length() - 1)
    return finished(result, a.only(REAL), b.only(REAL))


def bit_or(a: Number, b: Number) -> Number:
    result = bit_xor(a, b)
    if result.low >= 0:
        result = result.within(max(a.only(INT).low, b.only(INT).low), INF)
    return result.without_zero() if a.nonzero or b.nonzero else result


def modular_power(a: Number, b: Number, modulus: Number) -> Number:
    if any(operand.is_foreign for operand in (a, b, modulus)):
        return make(FOREIGN)
    whole = modulus.only(INT)
    if whole.is_empty:
        return EMPTY
    return finished(make(INT, min(whole.low + 1, 0), max(whole.high - 1, 0)), a.only(REAL))
