"""The number systems and their usual refinements, as annotations."""

from fractions import Fraction
from typing import Annotated, TypeAlias

from annotated_types import Ge, Gt, Interval, Predicate

__all__ = [
    "Complex", "Integer", "Natural", "NonNegativeFloat", "NonNegativeReal", "NonZeroFloat",
    "NonZeroInteger", "NonZeroReal", "PositiveFloat", "PositiveInteger", "PositiveReal",
    "Probability", "ProbabilityFloat", "Real", "SignedUnit", "SignedUnitFloat",
]  # fmt: skip


def _is_not_nan(x: float) -> bool:
    return x == x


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
