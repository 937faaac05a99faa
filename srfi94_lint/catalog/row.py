"""The shape of a catalog row."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import (
    ARRAY,
    FLOAT,
    FOREIGN,
    HALF,
    INT8,
    INT16,
    NARROW_ONLY,
    OBJECT,
    ONE,
    SINGLE,
    TENSOR,
    TYPES,
    UINT8,
    UINT16,
    UNKNOWN,
    WRAPPING,
    Number,
)
from srfi94_lint.values.pieces import combined_form
from srfi94_lint.values.precision import in_each_type


class Fault(Enum):
    """What is wrong with a real operand outside a domain."""

    ROOT = auto()
    LOGARITHM = auto()
    INVERSE = auto()
    DIVISOR = auto()
    POWER = auto()
    RANGE = auto()
    SIZE = auto()
    REFINEMENT = auto()
    OVERFLOW = auto()
    NOT_FINITE = auto()
    GRADIENT = auto()
    """The value is fine, and the derivative is infinite or NaN."""


class Style(Enum):
    """How a row treats collections and arrays."""

    SCALAR = auto()
    ELEMENTWISE = auto()
    """Operands are arrays or sequences, and the row describes each element."""
    REDUCTION = auto()
    """The operands are collections, and the row is given their elements."""
    VIEW = auto()
    """Element-wise, and the result may share memory with the first operand."""


@dataclass(frozen=True, slots=True)
class Need:
    """One operand must lie in `domain`, unless another lies in the domain paired with it."""

    operand: int
    domain: Domain
    fault: Fault
    error: str = "ValueError"
    """The exception that Python's numbers raise. Empty if the result is merely not real."""
    unless: tuple[tuple[int, Domain], ...] = ()
    as_float: bool = False
    """The operand is rounded to a float first."""
    of_length: bool = False
    """It is the operand's length that must lie in the domain."""
    quiet: bool = False
    """No part of any proof: reported only when there is evidence against it."""
    always_raises: bool = False
    """NumPy raises `error` too, where it mostly gives NaN."""
    only_if: Callable[..., bool] | None = None
    """Takes the operands' `Number`s, and says whether the need applies to them."""
    parameter: str = ""
    """The library's name for the operand, where the function has several."""
    measure: str = ""
    """What the operand is of the argument in the source, such as its `sum`."""


@dataclass(frozen=True, slots=True, eq=False)
class Row:
    """A function or an operator, for one number of arguments.

    `concept` names the mathematics, and is the same for `math.sqrt`, `np.sqrt` and `real_sqrt`.
    `parameters` names the operands, for keywords; a last name of `*` takes any number more,
    and then a need applies only if its operand is there.
    """

    name: str
    concept: str
    parameters: tuple[str, ...]
    result: Callable[..., Number]
    needs: tuple[Need, ...] = ()
    style: Style = Style.SCALAR
    pure: bool = True
    """Equal operands give equal results."""
    keeps_type: bool = True
    """A NumPy result has its operands' element type, so `result` need only know of doubles."""

    def apply(self, *operands: Number) -> Number:
        """The result. An object that is no number can still stand for any, through its methods."""
        return _applied(self, operands)


_CORRECTLY_ROUNDED = frozenset({
    "abs", "add", "arrange", "ceil", "conjugate", "diff", "div", "floor", "floordiv", "greatest",
    "least", "max", "min", "mix", "mod", "mul", "nan_to_num", "neg", "real part", "round", "same",
    "sign", "sqrt", "square", "sub", "trunc",
})  # fmt: skip
_DIVIDING = frozenset(
    {"div", "grid", "pow", "prod", "sum", "dot", "mean", "norm", "quantile", "spread"}
)
"""These give doubles for integers, however short."""
_COUNTING = frozenset({"count", "position", "prod", "sum", "tally"})
"""These give a long integer, however short those of their operands."""


@lru_cache(maxsize=1 << 14)
def _applied(row: Row, operands: tuple[Number, ...]) -> Number:
    numbers = [UNKNOWN if n.kinds & (OBJECT | FOREIGN) == OBJECT else n for n in operands]
    if not row.keeps_type or not any(n.form & TYPES for n in numbers):
        return row.result(*numbers)
    if row.concept in _COUNTING:
        numbers = [n.shaped(n.form & ~WRAPPING) for n in numbers]
    is_ufunc = row.pure and row.style is not Style.REDUCTION and not row.name.startswith("scipy.")
    if not is_ufunc:
        # The other functions of NumPy and SciPy often compute in doubles.
        numbers = [n if n.form & TENSOR else n.shaped(n.form & ~NARROW_ONLY) for n in numbers]
    exact, more = row.concept in _CORRECTLY_ROUNDED, _short_floats(row, numbers)
    return in_each_type(row.result, numbers, exact=exact, more=more)


def _short_floats(row: Row, operands: list[Number]) -> int:
    """NumPy takes the root or the sine of a short integer in the shortest float that holds it."""
    form = combined_form(*operands)
    bits = HALF * bool(form & (INT8 | UINT8)) | SINGLE * bool(form & (INT16 | UINT16))
    if row.name.startswith("scipy.") and (bits or form & HALF):
        return bits | SINGLE  # It seldom has a loop for `float16`.
    if not bits or row.concept in _DIVIDING:
        return 0
    return bits if row.result(*[ONE.shaped(ARRAY)] * len(operands)).kinds & FLOAT else 0


def rows(
    library: str,
    names: str,
    parameters: str,
    result: Callable[..., Number],
    *needs: Need,
    concept: str = "",
    style: Style = Style.SCALAR,
    pure: bool = True,
    keeps_type: bool = True,
) -> Iterator[Row]:
    """A row for each of several names of one function. The first name is the default concept."""
    for name in names.split():
        qualified = f"{library}.{name}" if library else name
        idea = concept or names.split()[0]
        yield Row(
            qualified, idea, tuple(parameters.split()), result, needs, style, pure, keeps_type
        )


def always(number: Number) -> Callable[..., Number]:
    return lambda *_: number
