"""How a library function takes its arguments, and what it demands of those that are no operands.

A signature lists the real parameters in their order. A mark says what each is to the analysis:

    x          an operand of the function's row; `x=0.0` gives its default
    ~axis      has no bearing on which values the result can hold
    #shape     the same, and must be an integer or a tuple of them
    !weights   changes the result in a way that the row does not model; `!n=1` does not if it is 1
    a|b        one parameter with two names
    *rest      takes all further positional arguments, and can follow a mark
    ;          what follows can be passed only by name

`dtype`, `out` and `where` mean what they do in NumPy. Any other argument makes the result unknown.
"""

import ast
from dataclasses import dataclass
from enum import Enum, auto

from srfi94_lint.catalog import domains as d
from srfi94_lint.catalog.row import Fault, Need
from srfi94_lint.values.domain import Domain


class Role(Enum):
    OPERAND = ""
    INERT = "~"
    SIZE = "#"
    UNMODELLED = "!"
    CONVENTION = "numpy"


CONVENTIONS = frozenset({"dtype", "out", "where"})
INTEGER_COUNT = Need(0, d.INDEX, Fault.RANGE, "TypeError", always_raises=True)


@dataclass(frozen=True, slots=True)
class Parameter:
    names: tuple[str, ...]
    role: Role
    default: object = ...
    """`...` if it has none that the analysis needs."""
    is_variadic: bool = False
    by_name_only: bool = False

    @property
    def name(self) -> str:
        return self.names[0]


class Measure(Enum):
    """What a precondition looks at."""

    VALUE = auto()
    """The argument, or each of its elements."""
    LENGTH = auto()
    SIZE = auto()
    """How many elements of an array one result is computed from."""
    POPULATION = auto()
    """The same, or the value of a single number."""
    TOTAL = auto()
    INEXACTNESS = auto()
    """The argument, if the code may have made it a float. Any other is left to a type checker."""


@dataclass(frozen=True, slots=True)
class Precondition:
    """The measure of one argument, less the argument `minus`, must meet the need.

    If the call passes a `step`, the difference is taken in its direction. The precondition does
    not apply to a call that passes one of the parameters in `without`.
    """

    parameter: str
    need: Need
    measure: Measure = Measure.VALUE
    minus: str = ""
    without: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Signature:
    parameters: tuple[Parameter, ...]
    preconditions: tuple[Precondition, ...] = ()


def parse(text: str, *preconditions: Precondition) -> Signature:
    positional, _, named = text.partition(";")
    parameters = [_parameter(word, False) for word in positional.split()]
    parameters += [_parameter(word, True) for word in named.split()]
    sizes = " ".join(parameter.name for parameter in parameters if parameter.role is Role.SIZE)
    return Signature(tuple(parameters), (*integer(sizes), *preconditions))


def _parameter(word: str, by_name_only: bool) -> Parameter:
    role = Role(word[0] if word[0] in "~#!" else "")
    name, _, default = word.lstrip("~#!").partition("=")
    if role is Role.OPERAND and name in CONVENTIONS:
        role = Role.CONVENTION
    usual = ... if role in (Role.OPERAND, Role.UNMODELLED) else None
    value = ast.literal_eval(default) if default else usual
    return Parameter(
        tuple(name.lstrip("*").split("|")), role, value, name.startswith("*"), by_name_only
    )


def signatures(
    library: str, names: str, text: str, *preconditions: Precondition
) -> dict[str, Signature]:
    """The same signature for several functions."""
    return dict.fromkeys(
        (f"{library}.{name}" for name in names.split()), parse(text, *preconditions)
    )


def within(
    parameter: str,
    domain: Domain,
    error: str = "ValueError",
    without: str = "",
    fault: Fault = Fault.RANGE,
) -> Precondition:
    need = Need(0, domain, fault, error, always_raises=True, parameter=parameter)
    return Precondition(parameter, need, without=tuple(without.split()))


def has_values(
    parameter: str, measure: Measure, error: str = "ValueError", without: str = "", minus: str = ""
) -> Precondition:
    """With no `error`, too few values give NaN."""
    need = Need(0, d.at_least(1), Fault.SIZE, error, of_length=True, always_raises=bool(error))
    return Precondition(parameter, need, measure, minus, tuple(without.split()))


def exceeds(high: str, low: str, gap: int, without: str = "") -> Precondition:
    """For the ends of a range of integers, which must not be empty."""
    need = Need(0, d.from_number(gap), Fault.RANGE, always_raises=True, parameter=high)
    return Precondition(high, need, minus=low, without=tuple(without.split()))


def integer(names: str) -> list[Precondition]:
    return [Precondition(name, INTEGER_COUNT, Measure.INEXACTNESS) for name in names.split()]


def has_weight(parameter: str, domain: Domain, error: str) -> Precondition:
    need = Need(0, domain, Fault.DIVISOR, error, always_raises=True, measure="sum")
    return Precondition(parameter, need, Measure.TOTAL)
