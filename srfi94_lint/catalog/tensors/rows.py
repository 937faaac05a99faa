"""The model's operations that have a row: their results, their domains and their derivatives."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

from srfi94_lint.catalog import domains as d
from srfi94_lint.catalog.lookup import row_for
from srfi94_lint.catalog.numpy import computed
from srfi94_lint.catalog.row import Fault, Need, Row, Style, always
from srfi94_lint.catalog.tensors.libraries import JAX, KERAS, PANDAS, TENSORFLOW, TORCH, Library
from srfi94_lint.values import order
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.functions import monotone
from srfi94_lint.values.number import (
    COMPLEX,
    FLOAT,
    FOREIGN,
    INF,
    INT,
    MAX,
    NAN,
    NUMERIC,
    NUMPY,
    REAL,
    SINGLE,
    SIZE,
    TYPES,
    UNKNOWN,
    ZERO,
    Number,
    join,
    make,
)
from srfi94_lint.values.precision import FLOAT32


def any_array(library: Library) -> Number:
    """An array of which only the library is known. It is taken to be real, and not half."""
    return make(INT | FLOAT | NAN, form=NUMPY | library.bit | SINGLE * library.is_single)


def any_value(library: Library) -> Number:
    """Something from the library, which may be an array and may hold more than numbers."""
    return UNKNOWN.shaped(UNKNOWN.form | library.bit)


def as_array(x: Number, library: Library) -> Number:
    """A value that is used as one of the library's arrays."""
    every = any_array(library)
    x = x if x.kinds & NUMERIC else UNKNOWN
    if x.kinds & FOREIGN:  # Nothing is known of its number system.
        x = make(every.kinds & (x.kinds | FLOAT), x.low, x.high, x.nonzero, x.whole, x.form)
    precision = x.form & TYPES if x.form & library.bit else x.form & TYPES | every.form
    return x.only(REAL | NAN | COMPLEX).shaped(NUMPY | precision)


def _numpy(name: str, operands: int = 1) -> Row:
    return row_for(name if "." in name else f"numpy.{name}", operands)


def _own(concept: str, result: Callable[..., Number], style: Style = Style.ELEMENTWISE) -> Row:
    def lifted(*operands: Number) -> Number:
        return result(*operands).shaped(NUMPY)

    return Row(concept, concept, ("x",), lifted, (), style)


def _or_nan(result: Callable[..., Number]) -> Callable[..., Number]:
    return lambda x, y: result(x, y).also(NAN if (x.kinds | y.kinds) & FLOAT else 0)


def _relu(x: Number) -> Number:
    return order.maximum(x.only(REAL), ZERO).also(x.kinds & NAN)


def _softplus(x: Number) -> Number:
    """Never below its operand, and 0 once `exp` underflows."""
    low = max(x.low * 0.999, 0.69) if x.low >= 0 else 1e-2 if x.low >= -4 else 0
    return make(FLOAT | x.kinds & NAN, low)


def _keeps_sign(x: Number) -> Number:
    return make(FLOAT | NAN, 0 if x.low >= 0 else -INF, 0 if x.high <= 0 else INF)


def _inverse_erf(x: Number) -> Number:
    return _keeps_sign(x).without(0 if not d.UNIT.contains(x) or x.kinds & NAN else NAN)


def _need(domain: Domain, fault: Fault) -> tuple[Need, ...]:
    return (Need(0, d.or_complex(domain), fault),)


_ELEMENTWISE = """abs acos acosh asin asinh atan atanh ceil cos cosh deg2rad exp exp2 expm1 floor
    log log10 log1p log2 nan_to_num negative rad2deg sign sin sinh sqrt square tan tanh trunc"""
_BINARY = "add atan2 divide floor_divide hypot logaddexp maximum minimum multiply power subtract"
_REDUCTIONS = """argmax argmin count_nonzero cumprod cumsum max mean median min nansum prod std sum
    trace var"""

_ROWS: dict[str, Row] = {
    **{name: _numpy(name) for name in _ELEMENTWISE.split()},
    **{name: _numpy(name, 2) for name in _BINARY.split()},
    **{name: replace(_numpy(name), needs=()) for name in _REDUCTIONS.split()},
    **{name: replace(_numpy(name, 2), needs=()) for name in ("matmul", "outer", "cross")},
    "at_least": _numpy("maximum", 2),  # The limits of a clamp, whose gradient differs at a tie.
    "at_most": _numpy("minimum", 2),
    # PyTorch finds it by a division, which can overflow.
    "remainder": replace(_numpy("remainder", 2), result=_or_nan(_numpy("remainder", 2).result)),
    "round": _numpy("rint"),
    "norm": replace(_numpy("numpy.linalg.norm"), needs=()),
    "quantile": replace(_numpy("median"), concept="quantile", needs=()),
    "sigmoid": _numpy("scipy.special.expit"),
    "log_odds": _numpy("scipy.special.logit"),
    "erf": _numpy("scipy.special.erf"),
    "erfinv": replace(_own("erfinv", _inverse_erf), needs=_need(d.OPEN_UNIT, Fault.INVERSE)),
    "relu": _own("relu", _relu),
    "softplus": _own("softplus", _softplus),
    "log_sigmoid": _own(
        "log_sigmoid",
        computed(monotone(lambda x: min(x, 0) - math.log1p(math.exp(-abs(x))), values=(-INF, 0))),
    ),
    "softmax": _own("softmax", always(make(FLOAT | NAN, 0, 1)), Style.REDUCTION),
    "log_softmax": _own("log_softmax", always(make(FLOAT | NAN, -INF, 0)), Style.REDUCTION),
    "logsumexp": _own("logsumexp", always(make(FLOAT | NAN)), Style.REDUCTION),
    "count": _own("count", always(SIZE), Style.REDUCTION),
    "arrange": _own("arrange", lambda x: x, Style.VIEW),
    # pandas keeps a running total, to which each value is added and from which it is taken again.
    "window_sum": _own("sum", always(make(FLOAT | NAN)), Style.REDUCTION),
    "window_mean": _own("mean", _keeps_sign, Style.REDUCTION),
}

ROW_NAMES = frozenset(_ROWS)


def _differentiable(domain: Domain, *unless: tuple[int, Domain]) -> Need:
    return Need(0, d.or_complex(domain), Fault.GRADIENT, "", unless, quiet=True)


_OFF_ZERO = _differentiable(d.NON_ZERO)
_OFF_ORIGIN = _differentiable(d.NON_ZERO, (1, d.NON_ZERO))
_VARYING = _differentiable(d.perhaps(replace(d.ANY_REAL, text="not constant")))
_EVERY = (TORCH, JAX, TENSORFLOW, KERAS)
_NOT_TORCH = (JAX, TENSORFLOW, KERAS)

DERIVATIVES: dict[str, tuple[Need, tuple[Library, ...]]] = {
    "sqrt": (_OFF_ZERO, _EVERY),
    "power": (_differentiable(d.NON_ZERO, (1, d.FROM_ONE), (1, d.WHOLE)), _EVERY),
    "acos": (_differentiable(d.OPEN_UNIT), _EVERY),
    "asin": (_differentiable(d.OPEN_UNIT), _EVERY),
    "acosh": (_differentiable(replace(d.FROM_ONE, text="above 1", hole=1)), _EVERY),
    "hypot": (_OFF_ORIGIN, (TORCH,)),
    "atan2": (_OFF_ORIGIN, _NOT_TORCH),
    "norm": (_OFF_ZERO, (JAX, KERAS)),
    "std": (_VARYING, _NOT_TORCH),
}
"""Where the gradient is finite, for each function that has a value at a point with no derivative.

The libraries that are not listed give it a finite gradient there.
"""

BRANCHES = _differentiable(d.perhaps(replace(d.ANY_REAL, text="a mask that hides no fault")))
"""A `where` passes a gradient of 0 to the branch that it discards, and 0 times infinity is NaN."""
SOME_FINITE = Need(0, replace(d.ANY_REAL, text="above -inf somewhere", low=-MAX), Fault.RANGE)
"""What a softmax needs of each row."""


def enough_values(library: Library, operation: str, ddof: int) -> Need | None:
    """What a reduction needs of the number of elements. For pandas, too few are missing data."""
    if library is PANDAS or operation not in ("mean", "std", "var", "max", "min"):
        return None
    is_extreme = operation in ("max", "min")
    if is_extreme and library not in (TORCH, JAX):
        return None  # It is an infinity.
    error = "ValueError" * is_extreme
    return Need(
        0, d.at_least(1 + ddof), Fault.SIZE, error, of_length=True, always_raises=is_extreme
    )


def derivative(library: Library, operation: str) -> Need | None:
    need, libraries = DERIVATIVES.get(operation, (None, ()))
    return need if library in libraries else None


def _flushed(result: Callable[..., Number]) -> Callable[..., Number]:
    def flushing(*operands: Number) -> Number:
        value = result(*operands)
        is_tiny = value.kinds & FLOAT and value.low < FLOAT32.tiny and value.high > -FLOAT32.tiny
        return join(value, make(FLOAT, 0, 0, form=value.form)) if is_tiny else value

    return flushing


def _by_rounded_quotient(result: Callable[..., Number]) -> Callable[..., Number]:
    """TensorFlow floors a quotient that may have underflowed to -0."""

    def floored(x: Number, y: Number) -> Number:
        value = result(x, y)
        is_near = value.kinds & FLOAT and value.holds(-1)
        return join(value, make(FLOAT, 0, 0, form=value.form)) if is_near else value

    return floored


@cache
def row(library: Library, operation: str) -> Row:
    """The operation as a library computes it, on operands that `as_array` has converted."""
    base = _ROWS[operation]
    needs = tuple(need for need in base.needs if not need.of_length)
    underflows = library.flushes and base.concept in ("exp", "exp2", "sigmoid", "pow")
    result = _flushed(base.result) if underflows else base.result
    if operation == "floor_divide" and library in (TENSORFLOW, KERAS):
        result = _by_rounded_quotient(result)
    return replace(base, name=f"{library.array}.{operation}", result=result, needs=needs)
