"""Fast paths: decorators that answer common valid arguments without calling their function.

The checked functions and the kernels share them. Each gives exactly its function's result, and
hands on every argument that it is unsure of. A comparison is false for NaN, so NaN is handed on.
One more Python call would double the time, which is why the bodies repeat themselves.
"""

import cmath
import functools
import math
from cmath import isfinite, rect
from collections.abc import Callable
from math import atan2, fabs, hypot, inf, pi
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Marks a second argument that was left out; None must be refused like any other non-number.
ABSENT: Any = object()
_PI_I = pi * 1j


def _in_place_of(function: _Function, fast: Callable[..., Any]) -> _Function:
    return cast("_Function", functools.wraps(function)(fast))


# The SRFI's formula for a remainder stands where it gives the promised sign and size, and the
# quotient is below 2**53. A larger quotient leaves 0 or too much, so only 0 needs that test.


def quo(function: _Function) -> _Function:
    def fast(x1: Any, x2: Any, /) -> Any:
        if type(x1) is float is type(x2) and x2 != 0.0:
            ratio = x1 / x2
            times = ratio // 1.0
            if times < ratio:  # Not whole, so rounding has not taken it across a whole number.
                return times if ratio > 0.0 else times + 1.0
            if x1 == x2 * times and abs(times) < 2.0**53:
                return times + 0.0  # Never -0.0.
        return function(x1, x2)

    return _in_place_of(function, fast)


def rem(function: _Function) -> _Function:
    def fast(x1: Any, x2: Any, /) -> Any:
        if type(x1) is float is type(x2):
            if x2 > 0.0:
                if x1 > 0.0:
                    rest = x1 - x2 * (x1 / x2 // 1.0)
                    if rest > 0.0 and rest < x2:
                        return rest
                else:
                    rest = x1 + x2 * (x1 / x2 // -1.0)
                    if rest < 0.0 and rest + x2 > 0.0:
                        return rest
                if rest == 0.0 and x1 and abs(x1 / x2) < 2.0**53:
                    return rest
            elif x2 < 0.0:
                rest = x1 - x2 * (x1 / x2 // 1.0 if x1 < 0.0 else x1 / x2 // -1.0 * -1.0)
                if rest * x1 > 0.0 and rest * rest < x2 * x2:
                    return rest
        return function(x1, x2)

    return _in_place_of(function, fast)


def mod(function: _Function) -> _Function:
    def fast(x1: Any, x2: Any, /) -> Any:
        if type(x1) is float is type(x2) and x2 != 0.0:
            rest = x1 - x2 * (x1 / x2 // 1.0)
            if rest > 0.0:
                if rest < x2:
                    return rest
            elif rest < 0.0:
                if rest > x2:
                    return rest
            elif rest == 0.0 and x1 and abs(x1 / x2) < 2.0**53:
                return rest
        return function(x1, x2)

    return _in_place_of(function, fast)


def _elementary(
    of_real: Callable[[float], float],
    of_complex: Callable[[complex], complex],
    low: float = -inf,
    high: float = inf,
    beyond: Callable[[float], complex] | None = None,
) -> Callable[[_Function], _Function]:
    """`of_real` serves strictly between `low` and `high`, and `beyond` strictly outside them."""

    def decorate(function: _Function) -> _Function:
        def fast(z: Any, /) -> Any:
            if type(z) is float:
                if z > low and z < high:
                    return of_real(z)
                if beyond and (-inf < z < low or high < z < inf):
                    return beyond(z)
            elif type(z) is complex and z.imag and isfinite(z):
                try:
                    return of_complex(z)
                except OverflowError:
                    pass
            return function(z)

        return _in_place_of(function, fast)

    return decorate


def _asin_beyond_one(x: float) -> complex:
    return pi / 2 - 1j * math.acosh(x) if x > 0.0 else 1j * math.acosh(-x) - pi / 2


def _acos_beyond_one(x: float) -> complex:
    return 1j * math.acosh(x) if x > 0.0 else pi - 1j * math.acosh(-x)


exp = _elementary(math.exp, cmath.exp, high=709.0)
ln = _elementary(math.log, cmath.log, low=0.0, beyond=lambda x: math.log(-x) + _PI_I)
sqrt = _elementary(math.sqrt, cmath.sqrt, low=0.0, beyond=lambda x: 1j * math.sqrt(-x))
sin = _elementary(math.sin, cmath.sin)
cos = _elementary(math.cos, cmath.cos)
tan = _elementary(math.tan, cmath.tan)
asin = _elementary(math.asin, cmath.asin, -1.0, 1.0, _asin_beyond_one)
acos = _elementary(math.acos, cmath.acos, -1.0, 1.0, _acos_beyond_one)


def atan(function: _Function) -> _Function:
    def fast(z: Any, x: Any = ABSENT, /) -> Any:
        if type(z) is float:
            if type(x) is float and (z > 0.0 or z < 0.0) and x == x:
                return atan2(z, x)
            if x is ABSENT and z == z:
                return math.atan(z)
        elif x is ABSENT and type(z) is complex and z.real and z.imag and isfinite(z):
            return cmath.atan(z)
        return function(z, x)

    return _in_place_of(function, fast)


def expt(function: _Function) -> _Function:
    def fast(base: Any, exponent: Any, /) -> Any:
        if type(base) is float:
            try:
                if type(exponent) is float:
                    if base > 0.0 and exponent == exponent:
                        return base**exponent
                    if base < 0.0 and exponent.is_integer():
                        return base**exponent
                elif type(exponent) is int and (base > 0.0 or base < 0.0) and abs(exponent) < 2**53:
                    return base**exponent
            except OverflowError:
                pass
        return function(base, exponent)

    return _in_place_of(function, fast)


def magnitude(function: _Function) -> _Function:
    def fast(z: Any, /) -> Any:
        if type(z) is float and z == z:
            return fabs(z)
        if type(z) is complex and z == z:
            return hypot(z.real, z.imag)
        return function(z)

    return _in_place_of(function, fast)


def make_rectangular(function: _Function) -> _Function:
    def fast(x: Any, y: Any, /) -> Any:
        if type(x) is float and type(y) is float and x == x and y == y:
            return complex(x, y)
        return function(x, y)

    return _in_place_of(function, fast)


def make_polar(function: _Function) -> _Function:
    def fast(r: Any, angle: Any, /) -> Any:
        if type(r) is float and type(angle) is float and r == r and angle - angle == 0.0:
            return rect(r, angle)
        return function(r, angle)

    return _in_place_of(function, fast)
