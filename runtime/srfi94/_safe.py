"""The SRFI 94 functions: each checks its domain and then calls its kernel.

Most begin with a fast path, one test that admits the common valid floats or ints and calls `math`
at once. A comparison is false for NaN, so NaN always goes on to the full check. At this speed
every step shows: `math`'s functions are imported by name, and where a range would take two
comparisons `math` is left to refuse the argument, since a `try` is free.
"""

from collections.abc import Callable
from math import acos as _acos
from math import asin as _asin
from math import atan as _atan
from math import cos as _cos
from math import exp as _exp
from math import fabs as _fabs
from math import inf
from math import isqrt as _isqrt
from math import log as _log
from math import pow as _pow
from math import sin as _sin
from math import sqrt as _sqrt
from math import tan as _tan

from . import _arguments as need
from ._errors import DomainError, ZeroDivisorError
from ._kernels import complexes, division, fast, integers, reals
from ._kernels.fast import ABSENT
from ._numbers import WHOLE_FLOAT_LIMIT, Number, Real, is_infinite, is_whole

__all__ = [
    "abs", "acos", "asin", "atan", "cos", "exp", "expt", "integer_expt", "integer_log",
    "integer_sqrt", "ln", "magnitude", "make_polar", "make_rectangular", "mod", "modulo", "quo",
    "quotient", "real_acos", "real_asin", "real_atan", "real_cos", "real_exp", "real_expt",
    "real_ln", "real_log", "real_sin", "real_sqrt", "real_tan", "rem", "remainder", "sin", "sqrt",
    "tan",
]  # fmt: skip


def real_exp(x: object, /) -> float:
    """e**x for a real x. Overflow gives an infinity."""
    if type(x) is float and x < 709.0:
        return _exp(x)
    return reals.real_exp(need.real("real_exp", "x", x))


def real_ln(x: object, /) -> float:
    """The natural logarithm of x >= 0. That of 0 is -inf."""
    if type(x) is float and x > 0.0:
        return _log(x)
    if type(x) is int and x > 0:
        return _log(x)
    return reals.real_ln(need.non_negative("real_ln", "x", x))


def real_log(base: object, x: object, /) -> float:
    """The logarithm of x >= 0 to a positive base other than 1. The base comes first."""
    if (
        type(x) is float
        and x > 0.0
        and (
            (type(base) is float and 1.0 < base < inf)
            or (type(base) is int and 1 < base <= WHOLE_FLOAT_LIMIT)
        )
    ):
        return _log(x, base)
    b = need.real("real_log", "base", base)
    value = need.non_negative("real_log", "x", x)
    if b <= 0 or b == 1:
        error = ZeroDivisorError if b == 1 else DomainError
        raise error("real_log", "base", "a real number > 0 other than 1", base)
    if b == inf and value in (0, inf):
        raise DomainError("real_log", "x", "finite and > 0 when the base is infinite", x)
    return reals.real_log(b, value)


def real_sin(x: object, /) -> float:
    """The sine of a finite real x."""
    if type(x) is float and x == x:
        try:
            return _sin(x)
        except ValueError:
            pass
    return reals.real_sin(need.finite("real_sin", "x", x))


def real_cos(x: object, /) -> float:
    """The cosine of a finite real x."""
    if type(x) is float and x == x:
        try:
            return _cos(x)
        except ValueError:
            pass
    return reals.real_cos(need.finite("real_cos", "x", x))


def real_tan(x: object, /) -> float:
    """The tangent of a finite real x."""
    if type(x) is float and x == x:
        try:
            return _tan(x)
        except ValueError:
            pass
    return reals.real_tan(need.finite("real_tan", "x", x))


def real_asin(x: object, /) -> float:
    """The arcsine of x from -1 to 1."""
    if type(x) is float and x == x:
        try:
            return _asin(x)
        except ValueError:
            pass
    return reals.real_asin(need.signed_unit("real_asin", "x", x))


def real_acos(x: object, /) -> float:
    """The arccosine of x from -1 to 1."""
    if type(x) is float and x == x:
        try:
            return _acos(x)
        except ValueError:
            pass
    return reals.real_acos(need.signed_unit("real_acos", "x", x))


def real_atan(x: object, /) -> float:
    """The arctangent of a real x."""
    if type(x) is float and x == x:
        return _atan(x)
    return reals.real_atan(need.real("real_atan", "x", x))


def real_sqrt(x: object, /) -> float:
    """The square root of x >= 0."""
    if type(x) is float and x >= 0.0:
        return _sqrt(x)
    if type(x) is int and 0 <= x <= WHOLE_FLOAT_LIMIT:
        return _sqrt(x)
    return reals.real_sqrt(need.non_negative("real_sqrt", "x", x))


def real_expt(base: object, exponent: object, /) -> Real:
    """base**exponent where that is real; exact for an exact base and an exact integer exponent."""
    if type(base) is float and type(exponent) is float and base > 0.0 and exponent == exponent:
        try:
            return _pow(base, exponent)
        except OverflowError:
            return inf
    if type(base) is float and type(exponent) is int and base == base and exponent >= 0:
        return reals.real_expt(base, exponent)
    x = need.real("real_expt", "base", base)
    y = need.real("real_expt", "exponent", exponent)
    if not x and y < 0:
        raise ZeroDivisorError("real_expt", "exponent", ">= 0 when the base is 0", exponent)
    if x < 0 and not is_whole(y):
        raise DomainError("real_expt", "exponent", "whole when the base is negative", exponent)
    return reals.real_expt(base, exponent)


def abs(x: object, /) -> Real:
    """The absolute value of a real x, as exact as x."""
    if type(x) is float and x == x:
        return _fabs(x)
    need.real("abs", "x", x)
    return reals.absolute(x)


@fast.quo
def quo(x1: object, x2: object, /) -> Real:
    """A finite x1 over a non-zero x2, rounded towards zero."""
    need.division("quo", x1, x2)
    return division.quo(x1, x2)


@fast.rem
def rem(x1: object, x2: object, /) -> Real:
    """What `quo` leaves over; it has the sign of x1."""
    need.division("rem", x1, x2)
    return division.rem(x1, x2)


@fast.mod
def mod(x1: object, x2: object, /) -> Real:
    """A finite x1 less a multiple of a non-zero x2; it has the sign of x2."""
    need.division("mod", x1, x2)
    return division.mod(x1, x2)


def integer_sqrt(n: object, /) -> int:
    """The largest integer whose square is at most the exact integer n >= 0."""
    if type(n) is int and n >= 0:
        return _isqrt(n)
    return _isqrt(need.integer_from(0, "integer_sqrt", "n", n))


def integer_log(base: object, n: object, /) -> int:
    """The largest k with base**k <= n, for exact integers base >= 2 and n >= 1."""
    return integers.integer_log(
        need.integer_from(2, "integer_log", "base", base),
        need.integer_from(1, "integer_log", "n", n),
    )


def integer_expt(base: object, exponent: object, /) -> int:
    """base**exponent for exact integers, where that is an integer."""
    n = need.integer("integer_expt", "base", base)
    k = need.integer("integer_expt", "exponent", exponent)
    if k < 0 and n not in (1, -1):
        error = DomainError if n else ZeroDivisorError
        raise error("integer_expt", "exponent", ">= 0 unless the base is 1 or -1", exponent)
    return integers.integer_expt(n, k)


def quotient(n1: object, n2: object, /) -> int:
    """An exact integer n1 over a non-zero one, rounded towards zero."""
    if type(n1) is int and type(n2) is int and n1 >= 0 and n2 > 0:
        return n1 // n2
    return integers.quotient(*_integer_operands("quotient", n1, n2))


def remainder(n1: object, n2: object, /) -> int:
    """What `quotient` leaves over; it has the sign of n1."""
    if type(n1) is int and type(n2) is int and n1 >= 0 and n2 > 0:
        return n1 % n2
    return integers.remainder(*_integer_operands("remainder", n1, n2))


def modulo(n1: object, n2: object, /) -> int:
    """An exact integer n1 less a multiple of a non-zero one; it has the sign of n2."""
    if type(n1) is int and type(n2) is int and n2:
        return n1 % n2
    return integers.modulo(*_integer_operands("modulo", n1, n2))


def _integer_operands(function: str, n1: object, n2: object) -> tuple[int, int]:
    return need.integer(function, "n1", n1), need.integer_divisor(function, "n2", n2)


@fast.make_rectangular
def make_rectangular(real: object, imaginary: object, /) -> complex:
    """The complex number with these real parts."""
    return complexes.make_rectangular(
        need.real("make_rectangular", "real", real),
        need.real("make_rectangular", "imaginary", imaginary),
    )


@fast.make_polar
def make_polar(magnitude: object, angle: object, /) -> complex:
    """The complex number with this real magnitude and finite real angle."""
    return complexes.make_polar(
        need.real("make_polar", "magnitude", magnitude), need.finite("make_polar", "angle", angle)
    )


@fast.magnitude
def magnitude(z: object, /) -> Real:
    """The distance of z from zero, as exact as z."""
    need.number("magnitude", "z", z)
    return complexes.magnitude(z)


@fast.exp
def exp(z: object, /) -> float | complex:
    """e**z."""
    return _complex(complexes.exp, z, "real or finite")


@fast.ln
def ln(z: object, /) -> float | complex:
    """The natural logarithm, with its imaginary part in (-pi, pi]."""
    return _complex(complexes.ln, z, "finite or +inf")


@fast.sqrt
def sqrt(z: object, /) -> float | complex:
    """The principal square root."""
    return _complex(complexes.sqrt, z, "finite or +inf")


@fast.sin
def sin(z: object, /) -> float | complex:
    """The sine of a finite z."""
    return _complex(complexes.sin, z, "finite")


@fast.cos
def cos(z: object, /) -> float | complex:
    """The cosine of a finite z."""
    return _complex(complexes.cos, z, "finite")


@fast.tan
def tan(z: object, /) -> float | complex:
    """The tangent of a finite z."""
    return _complex(complexes.tan, z, "finite")


@fast.asin
def asin(z: object, /) -> float | complex:
    """The arcsine of a finite z."""
    return _complex(complexes.asin, z, "finite")


@fast.acos
def acos(z: object, /) -> float | complex:
    """The arccosine of a finite z."""
    return _complex(complexes.acos, z, "finite")


@fast.atan
def atan(z: object, x: object = ABSENT, /) -> float | complex:
    """The arctangent of z; or, for two reals, the angle of the point (x, z) in (-pi, pi]."""
    if x is ABSENT:
        return _complex(complexes.atan, z, "real, or finite and neither 1j nor -1j")
    return reals.atan2(need.real("atan", "y", z), need.real("atan", "x", x))


@fast.expt
def expt(base: object, exponent: object, /) -> Number:
    """base**exponent; exact for an exact base and an exact integer exponent."""
    z = need.number("expt", "base", base)
    w = need.number("expt", "exponent", exponent)
    if not z and w and w.real <= 0:
        domain = "0 or have a positive real part when the base is 0"
        raise ZeroDivisorError("expt", "exponent", domain, exponent)
    power = complexes.expt(base, exponent)
    if power != power:
        infinite = is_infinite(z.real) or is_infinite(z.imag)
        argument, value = ("base", base) if infinite else ("exponent", exponent)
        raise DomainError("expt", argument, "finite unless the power is real", value)
    return power


def _complex(
    kernel: Callable[[object], float | complex], z: object, domain: str
) -> float | complex:
    """Call a kernel that answers NaN outside its domain."""
    result = kernel(need.number(kernel.__name__, "z", z))
    if result != result:
        raise DomainError(kernel.__name__, "z", domain, z)
    return result
