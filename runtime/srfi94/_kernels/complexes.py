"""Functions of complex numbers, as SRFI 70 defines them.

A real argument gives a real result wherever it has one. On a branch cut the value follows from
-pi < angle <= pi, whatever the sign of a zero. Where there is no answer the result is NaN, which
is SRFI 70's 0/0; that includes every argument that is neither real nor finite.
"""

import cmath
import math
from fractions import Fraction

from .._numbers import (
    Number,
    Real,
    exact,
    fits_float,
    is_finite,
    is_infinite,
    is_whole,
    native,
    native_real,
    to_float,
    to_inexact,
    unsigned,
)
from . import fast, precise, reals
from .fast import ABSENT

# Python's complex power loses about as many units in the last place as its exponent is large.
_MODEST_EXPONENT = 100


@fast.make_rectangular
def make_rectangular(real: object, imaginary: object, /) -> complex:
    """The complex number with these parts."""
    return complex(to_float(native_real(real)), to_float(native_real(imaginary)))


@fast.make_polar
def make_polar(magnitude: object, angle: object, /) -> complex:
    """The complex number with this magnitude and angle."""
    r, theta = native_real(magnitude), native_real(angle)
    if fits_float(r) and fits_float(theta):
        return cmath.rect(r, theta)
    cos, sin = precise.cos_sin(Fraction(theta))
    if is_infinite(r):
        return complex(r if cos > 0 else -r, r if sin > 0 else -r)
    return _scaled(Fraction(r), cos, sin)


@fast.magnitude
def magnitude(z: object, /) -> Real:
    """The distance from zero, as exact as z."""
    value = native(z)
    return math.hypot(value.real, value.imag) if isinstance(value, complex) else reals.absolute(z)


@fast.exp
def exp(z: object, /) -> float | complex:
    """e**z."""
    value = native(z)
    if not isinstance(value, complex):
        return reals.real_exp(value)
    if not is_finite(value):
        return math.nan
    try:
        return cmath.exp(value)
    except OverflowError:
        return _scaled(precise.exp(Fraction(value.real)), *precise.cos_sin(Fraction(value.imag)))


@fast.ln
def ln(z: object, /) -> float | complex:
    """The natural logarithm, with its imaginary part in (-pi, pi]."""
    value = native(z)
    if not isinstance(value, complex) and value >= 0:
        return reals.real_ln(value)
    if not is_finite(value):
        return math.nan
    if not isinstance(value, complex):
        return complex(reals.real_ln(-value), math.pi)
    return cmath.log(value)


@fast.sqrt
def sqrt(z: object, /) -> float | complex:
    """The principal square root."""
    value = native(z)
    if not isinstance(value, complex) and value >= 0:
        return reals.real_sqrt(value)
    if not is_finite(value):
        return math.nan
    return cmath.sqrt(value) if isinstance(value, complex) else complex(0, reals.real_sqrt(-value))


@fast.sin
def sin(z: object, /) -> float | complex:
    """The sine."""
    value = native(z)
    if not is_finite(value):
        return math.nan
    if not isinstance(value, complex):
        return reals.real_sin(value)
    try:
        return cmath.sin(value)
    except OverflowError:
        return _far_from_real_axis(math.sin(value.real), math.cos(value.real), value.imag)


@fast.cos
def cos(z: object, /) -> float | complex:
    """The cosine."""
    value = native(z)
    if not is_finite(value):
        return math.nan
    if not isinstance(value, complex):
        return reals.real_cos(value)
    try:
        return cmath.cos(value)
    except OverflowError:
        return _far_from_real_axis(math.cos(value.real), -math.sin(value.real), value.imag)


@fast.tan
def tan(z: object, /) -> float | complex:
    """The tangent."""
    value = native(z)
    if not is_finite(value):
        return math.nan
    return cmath.tan(value) if isinstance(value, complex) else reals.real_tan(value)


@fast.asin
def asin(z: object, /) -> float | complex:
    """The arcsine. Its cuts belong to the lower half-plane above 1 and the upper below -1."""
    value = native(z)
    if not is_finite(value):
        return math.nan
    if isinstance(value, complex):
        return cmath.asin(value)
    if -1 <= value <= 1:
        return reals.real_asin(value)
    beyond_one = complex(math.pi / 2, -_acosh(unsigned(value)))
    return beyond_one if value > 0 else -beyond_one


@fast.acos
def acos(z: object, /) -> float | complex:
    """The arccosine, pi/2 - asin(z)."""
    value = native(z)
    if not is_finite(value):
        return math.nan
    if isinstance(value, complex):
        return cmath.acos(value)
    if -1 <= value <= 1:
        return reals.real_acos(value)
    return math.pi / 2 - asin(value)


@fast.atan
def atan(z: object, x: object = ABSENT, /) -> float | complex:
    """The arctangent of z; or, given x as well, the angle of the point (x, z)."""
    if x is not ABSENT:
        return reals.atan2(z, x)
    value = native(z)
    if not isinstance(value, complex):
        return reals.real_atan(value)
    if not is_finite(value) or value in (1j, -1j):
        return math.nan
    # The cut above i belongs to the right half-plane, and the one below -i to the left.
    return cmath.atan(complex(value.real or math.copysign(0.0, value.imag), value.imag))


@fast.expt
def expt(base: object, exponent: object, /) -> Number:
    """base**exponent, exact for an exact base and an exact integer exponent."""
    z, w = native(base), native(exponent)
    if z != z or w != w:
        return math.nan
    if z == 0 and w != 0:
        if not w.real or (isinstance(w, complex) and not is_finite(w)):
            return math.nan
        if w.real < 0:
            return math.inf
        if isinstance(w, complex):
            return 0.0
    if not isinstance(z, complex) and not isinstance(w, complex) and (z >= 0 or is_whole(w)):
        return reals.real_expt(base, exponent)
    if not (is_finite(z) and is_finite(w)):
        return math.nan
    return _modest_power(z, exponent) or _precise_power(z, w)


def _modest_power(z: Number, exponent: object) -> complex | None:
    """A small whole power by multiplication, which keeps Gaussian integers exact."""
    n = exact(exponent)
    if not isinstance(n, int) or abs(n) > _MODEST_EXPONENT:
        return None
    value = complex(to_inexact(z))
    # Stay clear of both ends of the float range, also on the way to the result.
    return value**n if abs(n * cmath.log(value).real) < 600 else None


def _precise_power(z: Number, w: Number) -> complex:
    """exp(w ln z), with enough bits that a large w does not magnify the error of ln z."""
    x, y, a, b = (Fraction(part) for part in (z.real, z.imag, w.real, w.imag))
    bits = precise.BITS + max(0, precise.size(a), precise.size(b))
    pi = precise.pi(bits)
    log_radius = precise.ln(x * x + y * y, bits) / 2
    turns = precise.half_turns(y, x, bits)
    radius = precise.exp(a * log_radius - b * turns * pi)
    return _scaled(radius, *precise.cos_sin_of_half_turns(a * turns + b * log_radius / pi))


def _scaled(radius: Fraction, x: Fraction, y: Fraction) -> complex:
    """radius * (x + iy), where one part may overflow and the other not."""
    return complex(to_float(radius * x), to_float(radius * y))


def _far_from_real_axis(a: float, b: float, y: float) -> complex:
    """a cosh y + ib sinh y, for a y so large that both functions are e**|y| / 2 in size."""
    return _scaled(precise.exp(Fraction(abs(y))) / 2, Fraction(a), Fraction(b if y > 0 else -b))


def _acosh(x: Real) -> float:
    if fits_float(x):
        return math.acosh(x)
    q = Fraction(x)
    return float(precise.ln(q + precise.sqrt(q * q - 1)))
