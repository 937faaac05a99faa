"""Division of reals with a remainder."""

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from .._numbers import (
    WHOLE_FLOAT_LIMIT,
    Real,
    exact,
    fits_float,
    is_infinite,
    native_real,
    to_float,
    unsigned,
    whole,
)
from . import fast


@fast.quo
def quo(x1: object, x2: object, /) -> Real:
    """x1 / x2, rounded towards zero."""
    return divide(x1, x2, math.trunc)[0]


@fast.rem
def rem(x1: object, x2: object, /) -> Real:
    """What `quo` leaves over; it has the sign of x1."""
    return divide(x1, x2, math.trunc)[1]


@fast.mod
def mod(x1: object, x2: object, /) -> Real:
    """x1 less a multiple of x2; it has the sign of x2."""
    return divide(x1, x2, math.floor)[1]


def divide(x1: object, x2: object, rounded: Callable[[Any], int]) -> tuple[Real, Real]:
    """The quotient and the remainder, found together so that they always fit each other."""
    if type(x1) is float and type(x2) is float and (found := _by_formula(x1, x2, rounded)):
        return found
    if type(x1) is int and type(x2) is int and (rounded is math.floor or x1 >= 0 < x2):
        return divmod(x1, x2)
    a, b = exact(x1), exact(x2)
    if a is not None and b is not None:
        times = rounded(Fraction(a, b))
        return times, whole(a - b * times)

    x, y = native_real(x1), native_real(x2)
    if is_infinite(y):
        wraps = rounded is math.floor and x and (x < 0) != (y < 0)
        return (-1.0, y) if wraps else (0.0, to_float(x))
    if _rounds_well(x) and _rounds_well(y) and (found := _by_formula(float(x), float(y), rounded)):
        return found
    times = rounded(Fraction(x) / Fraction(y))
    rest = to_float(Fraction(x) - Fraction(y) * times)
    # mod(-1e-20, 1.0) rounds to 1.0, but must be smaller than its divisor.
    return to_float(times), rest if abs(rest) < unsigned(y) else math.nextafter(rest, 0.0)


def _by_formula(x: float, y: float, rounded: Callable[[Any], int]) -> tuple[float, float] | None:
    """The SRFI's formula in floats, unless rounding breaks the sign or the size it promises."""
    ratio = x / y
    if not abs(ratio) < WHOLE_FLOAT_LIMIT:
        return None
    times = float(rounded(ratio))
    rest = x - y * times
    leader = y if rounded is math.floor else x
    if abs(rest) < abs(y) and (not rest or (rest < 0.0) == (leader < 0.0)):
        return times, rest
    return None


def _rounds_well(x: Real) -> bool:
    """Whether the nearest float keeps the units digit of `x`, and its leading digits."""
    return fits_float(x) or sys.float_info.min <= unsigned(x) <= WHOLE_FLOAT_LIMIT
