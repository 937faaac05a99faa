"""The domains that several libraries share.

Passing a string or a list where a number belongs is a type checker's concern, so only the
`srfi94` domains, whose checks a proof may remove, exclude what is not a number.
"""

import math
from dataclasses import replace

from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import (
    ANYTHING,
    COMPLEX,
    EXACT,
    FOREIGN,
    INF,
    INT,
    MAX,
    NAN,
    NONE,
    OBJECT,
    REAL,
    Bound,
)
from srfi94_lint.values.words import numeral

FLOATS = REAL | NAN | OBJECT
"""What `math` takes. It passes NaN on, so NaN is no violation."""
_BELOW_ONE = math.nextafter(1.0, 0.0)

ANY_REAL = Domain("a real number", FLOATS)
NON_NEGATIVE = Domain("non-negative", FLOATS, low=0)
POSITIVE = Domain("positive", FLOATS, low=0, hole=0)
NOT_ONE = Domain("a base other than 1", FLOATS, hole=1)
UNIT = Domain("from -1 to 1", FLOATS, -1, 1)
OPEN_UNIT = Domain("strictly between -1 and 1", FLOATS, -_BELOW_ONE, _BELOW_ONE)
FROM_ONE = Domain("at least 1", FLOATS, low=1)
ABOVE_MINUS_ONE = Domain("above -1", FLOATS, low=-_BELOW_ONE)
PROBABILITY = Domain("from 0 to 1", FLOATS, 0, 1)
POSITIVE_PROBABILITY = Domain("above 0 and at most 1", FLOATS, 0, 1, hole=0)
OPEN_PROBABILITY = Domain("strictly between 0 and 1", FLOATS, 0, _BELOW_ONE, hole=0)
PERCENTAGE = Domain("from 0 to 100", FLOATS, 0, 100)
NOT_INFINITE = Domain("finite", FLOATS, -MAX, MAX)
FINITE_NUMBER = Domain("finite", ANYTHING & ~NAN, -MAX, MAX)
EXPONENT = Domain("at most 709.78", ANYTHING, high=math.log(MAX))
BINARY_EXPONENT = Domain("below 1024", ANYTHING, high=math.nextafter(1024, 0))
HYPERBOLIC = Domain("from -710.47 to 710.47", ANYTHING, -710.4758600739439, 710.4758600739439)
NON_ZERO = Domain("non-zero", ANYTHING, hole=0)
WHOLE = Domain("a whole number", ANYTHING, whole=True)
FRACTIONAL = Domain("not a whole number", FLOATS, -MAX, MAX, whole=False)

RATIONAL = Domain("an exact number", EXACT)
EXACT_INTEGER = Domain("an exact integer", INT | OBJECT, doubtful=FOREIGN)
INDEX = replace(EXACT_INTEGER, kinds=INT | OBJECT | NONE)
COUNT = replace(EXACT_INTEGER, text="a non-negative exact integer", low=0)
STEP = replace(EXACT_INTEGER, text="a non-zero exact integer", hole=0)


def or_complex(domain: Domain) -> Domain:
    """For an operation that is defined on complex numbers too."""
    return replace(domain, kinds=domain.kinds | COMPLEX | NONE)


def perhaps(domain: Domain) -> Domain:
    """Where success depends on more than the operand's range: neither proved nor certain."""
    return replace(domain, kinds=0, doubtful=domain.kinds | domain.doubtful)


def from_number(least: Bound) -> Domain:
    return Domain(f"at least {numeral(least)}", FLOATS, least)


def at_least(size: int) -> Domain:
    """For a length."""
    text = "non-empty" if size == 1 else f"at least {size} values long"
    return Domain(text, INT, size, INF)
