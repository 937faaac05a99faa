"""Transcendental functions and the parts of a complex number. Where there is no answer: NaN."""

import math

from .. import _arguments as need
from .. import _safe
from .._kernels import complexes, reals
from .._kernels.fast import ABSENT
from .._numbers import Number, Real, is_exact, is_finite


def exp(z: object, /) -> float | complex:
    """e**z."""
    return complexes.exp(need.any_number("exp", "z", z))


def log(z: object, /) -> float | complex:
    """The natural logarithm, with its imaginary part in (-pi, pi]."""
    return complexes.ln(need.any_number("log", "z", z))


def sqrt(z: object, /) -> float | complex:
    """The principal square root."""
    return complexes.sqrt(need.any_number("sqrt", "z", z))


def sin(z: object, /) -> float | complex:
    """The sine."""
    return complexes.sin(need.any_number("sin", "z", z))


def cos(z: object, /) -> float | complex:
    """The cosine."""
    return complexes.cos(need.any_number("cos", "z", z))


def tan(z: object, /) -> float | complex:
    """The tangent."""
    return complexes.tan(need.any_number("tan", "z", z))


def asin(z: object, /) -> float | complex:
    """The arcsine."""
    return complexes.asin(need.any_number("asin", "z", z))


def acos(z: object, /) -> float | complex:
    """The arccosine."""
    return complexes.acos(need.any_number("acos", "z", z))


def atan(z: object, x: object = ABSENT, /) -> float | complex:
    """The arctangent of z; or, for two reals, the angle of the point (x, z)."""
    return complexes.atan(need.any_number("atan", "z", z)) if x is ABSENT else _safe.atan(z, x)


def expt(base: object, exponent: object, /) -> Number:
    """base**exponent; exact for an exact base and an exact integer exponent, 0**-n apart."""
    z, w = need.any_number("expt", "base", base), need.any_number("expt", "exponent", exponent)
    # Here the SRFI's exp(w * log(z)) meets 0 * inf, where IEEE's pow has a rule of its own.
    if (z == 1 and not is_finite(w)) or (w == 0 and not is_exact(w) and not is_finite(z)):
        return math.nan
    return complexes.expt(base, exponent)


def real_part(z: object, /) -> Real:
    """The real part, as exact as z."""
    return need.any_number("real_part", "z", z).real


def imag_part(z: object, /) -> Real:
    """The imaginary part, as exact as z."""
    return need.any_number("imag_part", "z", z).imag


def magnitude(z: object, /) -> Real:
    """The distance from zero, as exact as z."""
    need.any_number("magnitude", "z", z)
    return complexes.magnitude(z)


def angle(z: object, /) -> float:
    """The angle from the positive real axis, in (-pi, pi]."""
    value = need.any_number("angle", "z", z)
    return reals.atan2(value.imag, value.real)
