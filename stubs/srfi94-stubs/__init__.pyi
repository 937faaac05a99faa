"""SRFI 94: numerical functions that refuse whatever is outside their domain."""

# Exact overloads overlap the inexact ones only because an int may stand for a float.
# mypy: disable-error-code="overload-overlap"

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, TypeAlias, TypeVar, overload

from annotated_types import Ge, Gt, Interval, Predicate

from . import unsafe as unsafe
from ._domains import (
    AnyComplex,
    AnyExact,
    AnyInexact,
    AnyInexactComplex,
    AnyInteger,
    AnyReal,
    ComplexButMinusInfinity,
    ExactDivisor,
    FiniteComplex,
    FiniteInexact,
    FiniteReal,
    InexactDivisor,
    IntegerDivisor,
    IntegerFrom0,
    IntegerFrom1,
    IntegerFrom2,
    LogarithmBase,
    RealDivisor,
    RealFrom0,
    RealWithin1,
)
from .srfi73 import ExactInfinity

__all__ = [
    "Complex", "DomainError", "Integer", "Natural", "NonNegativeFloat", "NonNegativeReal",
    "NonZeroFloat", "NonZeroInteger", "NonZeroReal", "NumberSystemError", "PositiveFloat",
    "PositiveInteger", "PositiveReal", "Probability", "ProbabilityFloat", "Real", "SignedUnit",
    "SignedUnitFloat", "ZeroDivisorError", "acos", "asin", "atan", "checked", "cos", "exp", "expt",
    "integer_expt", "integer_log", "integer_sqrt", "ln", "magnitude", "make_polar",
    "make_rectangular", "mod", "modulo", "quo", "quotient", "real_acos", "real_asin", "real_atan",
    "real_cos", "real_exp", "real_expt", "real_ln", "real_log", "real_sin", "real_sqrt", "real_tan",
    "rem", "remainder", "sin", "sqrt", "tan",
]  # fmt: skip

def _is_not_nan(x: float) -> bool: ...

Integer: TypeAlias = int
Real: TypeAlias = int | float | Fraction
Complex: TypeAlias = int | float | Fraction | complex

Natural: TypeAlias = Annotated[Integer, Ge(0)]
PositiveInteger: TypeAlias = Annotated[Integer, Gt(0)]
NonZeroInteger: TypeAlias = Annotated[Integer, Predicate(bool)]

PositiveFloat: TypeAlias = Annotated[float, Gt(0)]
NonNegativeFloat: TypeAlias = Annotated[float, Ge(0)]
NonZeroFloat: TypeAlias = Annotated[float, Predicate(bool), Predicate(_is_not_nan)]
ProbabilityFloat: TypeAlias = Annotated[float, Interval(ge=0, le=1)]
SignedUnitFloat: TypeAlias = Annotated[float, Interval(ge=-1, le=1)]

NonNegativeReal: TypeAlias = Annotated[Real, Ge(0)]
PositiveReal: TypeAlias = Annotated[Real, Gt(0)]
NonZeroReal: TypeAlias = Annotated[Real, Predicate(bool)]
Probability: TypeAlias = Annotated[Real, Interval(ge=0, le=1)]
SignedUnit: TypeAlias = Annotated[Real, Interval(ge=-1, le=1)]

class DomainError(ValueError):
    """An argument, or a declared result, is outside its domain."""

    function: str
    argument: str
    domain: str
    value: object
    def __init__(self, function: str, argument: str, domain: str, value: object) -> None: ...

class NumberSystemError(DomainError, TypeError):
    """The value is of the wrong kind: not a number, not real, or not an exact integer."""

class ZeroDivisorError(DomainError, ZeroDivisionError):
    """The operation would divide by zero."""

_Function = TypeVar(
    "_Function",
    bound=Callable[..., Any] | classmethod[Any, ..., Any] | property | cached_property[Any],
)

def checked(function: _Function, /) -> _Function:
    """Enforce the refinements that a function, a dataclass or a NamedTuple declares."""

def real_exp(x: AnyReal, /) -> Annotated[float, Ge(0)]:
    """e**x for a real x. Overflow gives an infinity."""

def real_ln(x: RealFrom0, /) -> float:
    """The natural logarithm of x >= 0. That of 0 is -inf."""

def real_log(base: LogarithmBase, x: RealFrom0, /) -> float:
    """The logarithm of x >= 0 to a positive base other than 1. The base comes first."""

def real_sin(x: FiniteReal, /) -> Annotated[float, Interval(ge=-1, le=1)]:
    """The sine of a finite real x."""

def real_cos(x: FiniteReal, /) -> Annotated[float, Interval(ge=-1, le=1)]:
    """The cosine of a finite real x."""

def real_tan(x: FiniteReal, /) -> float:
    """The tangent of a finite real x."""

def real_asin(x: RealWithin1, /) -> float:
    """The arcsine of x from -1 to 1."""

def real_acos(x: RealWithin1, /) -> Annotated[float, Ge(0)]:
    """The arccosine of x from -1 to 1."""

def real_atan(x: AnyReal, /) -> float:
    """The arctangent of a real x."""

def real_sqrt(x: RealFrom0, /) -> Annotated[float, Ge(0)]:
    """The square root of x >= 0."""

@overload
def real_expt(base: AnyExact, exponent: AnyInteger, /) -> int | Fraction:
    """base**exponent where that is real; exact for an exact base and an exact integer exponent."""

@overload
def real_expt(base: AnyInexact, exponent: AnyReal, /) -> float: ...
@overload
def real_expt(base: AnyReal, exponent: AnyInexact, /) -> float: ...
@overload
def real_expt(base: AnyReal, exponent: AnyReal, /) -> Real: ...
@overload
def abs(x: AnyInteger, /) -> Natural:
    """The absolute value of a real x, as exact as x."""

@overload
def abs(x: AnyExact, /) -> Annotated[int | Fraction, Ge(0)]: ...
@overload
def abs(x: AnyInexact, /) -> Annotated[float, Ge(0)]: ...
@overload
def abs(x: AnyExact | AnyInexact, /) -> NonNegativeReal: ...
@overload
def abs(x: ExactInfinity, /) -> ExactInfinity: ...
@overload
def quo(x1: AnyExact, x2: ExactDivisor, /) -> int:
    """A finite x1 over a non-zero x2, rounded towards zero."""

@overload
def quo(x1: FiniteReal, x2: RealDivisor, /) -> float: ...
@overload
def rem(x1: AnyInteger, x2: IntegerDivisor, /) -> int:
    """What `quo` leaves over; it has the sign of x1."""

@overload
def rem(x1: AnyExact, x2: ExactDivisor, /) -> int | Fraction: ...
@overload
def rem(x1: FiniteInexact, x2: RealDivisor, /) -> float: ...
@overload
def rem(x1: FiniteReal, x2: InexactDivisor, /) -> float: ...
@overload
def rem(x1: FiniteReal, x2: RealDivisor, /) -> Real: ...
@overload
def mod(x1: AnyInteger, x2: IntegerDivisor, /) -> int:
    """A finite x1 less a multiple of a non-zero x2; it has the sign of x2."""

@overload
def mod(x1: AnyExact, x2: ExactDivisor, /) -> int | Fraction: ...
@overload
def mod(x1: FiniteInexact, x2: RealDivisor, /) -> float: ...
@overload
def mod(x1: FiniteReal, x2: InexactDivisor, /) -> float: ...
@overload
def mod(x1: FiniteReal, x2: RealDivisor, /) -> Real: ...
def integer_sqrt(n: IntegerFrom0, /) -> Natural:
    """The largest integer whose square is at most the exact integer n >= 0."""

def integer_log(base: IntegerFrom2, n: IntegerFrom1, /) -> Natural:
    """The largest k with base**k <= n, for exact integers base >= 2 and n >= 1."""

def integer_expt(base: AnyInteger, exponent: AnyInteger, /) -> int:
    """base**exponent for exact integers, where that is an integer."""

def quotient(n1: AnyInteger, n2: IntegerDivisor, /) -> int:
    """An exact integer n1 over a non-zero one, rounded towards zero."""

def remainder(n1: AnyInteger, n2: IntegerDivisor, /) -> int:
    """What `quotient` leaves over; it has the sign of n1."""

def modulo(n1: AnyInteger, n2: IntegerDivisor, /) -> int:
    """An exact integer n1 less a multiple of a non-zero one; it has the sign of n2."""

def make_rectangular(real: AnyReal, imaginary: AnyReal, /) -> complex:
    """The complex number with these real parts."""

def make_polar(magnitude: AnyReal, angle: FiniteReal, /) -> complex:
    """The complex number with this real magnitude and finite real angle."""

@overload
def magnitude(z: AnyInteger, /) -> Natural:
    """The distance of z from zero, as exact as z."""

@overload
def magnitude(z: AnyExact, /) -> Annotated[int | Fraction, Ge(0)]: ...
@overload
def magnitude(z: AnyInexactComplex, /) -> Annotated[float, Ge(0)]: ...
@overload
def magnitude(z: AnyExact | AnyInexactComplex, /) -> NonNegativeReal: ...
@overload
def magnitude(z: ExactInfinity, /) -> ExactInfinity: ...
@overload
def exp(z: AnyReal, /) -> float:
    """e**z."""

@overload
def exp(z: AnyComplex, /) -> complex: ...
@overload
def sin(z: FiniteReal, /) -> float:
    """The sine of a finite z."""

@overload
def sin(z: FiniteComplex, /) -> complex: ...
@overload
def cos(z: FiniteReal, /) -> float:
    """The cosine of a finite z."""

@overload
def cos(z: FiniteComplex, /) -> complex: ...
@overload
def tan(z: FiniteReal, /) -> float:
    """The tangent of a finite z."""

@overload
def tan(z: FiniteComplex, /) -> complex: ...
def ln(z: ComplexButMinusInfinity, /) -> complex:
    """The natural logarithm, with its imaginary part in (-pi, pi]."""

def sqrt(z: ComplexButMinusInfinity, /) -> complex:
    """The principal square root."""

def asin(z: FiniteComplex, /) -> complex:
    """The arcsine of a finite z."""

def acos(z: FiniteComplex, /) -> complex:
    """The arccosine of a finite z."""

@overload
def atan(z: AnyReal, /) -> float:
    """The arctangent of z; or, for two reals, the angle of the point (x, z) in (-pi, pi]."""

@overload
def atan(z: AnyComplex, /) -> complex: ...
@overload
def atan(z: AnyReal, x: AnyReal, /) -> float: ...
@overload
def expt(base: AnyExact, exponent: AnyInteger, /) -> int | Fraction:
    """base**exponent; exact for an exact base and an exact integer exponent."""

@overload
def expt(base: AnyInexact, exponent: AnyInteger, /) -> float: ...
@overload
def expt(base: AnyInexactComplex, exponent: AnyComplex, /) -> complex: ...
@overload
def expt(base: AnyComplex, exponent: AnyComplex, /) -> Complex: ...
