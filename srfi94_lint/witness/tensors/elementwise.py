"""The element-wise operations in NumPy, each with its derivatives."""

from __future__ import annotations

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from srfi94_lint.catalog.row import Fault
from srfi94_lint.witness.signals import Value

Derivative = Callable[..., Value]
"""Takes the result's gradient, the result and the operands, and gives an operand's gradient."""


class Elementwise(NamedTuple):
    function: Callable[..., Value]
    derivatives: tuple[Derivative, ...] = ()
    """With none, no gradient flows."""
    gives_floats: bool = True
    if_nan: Fault | None = None
    if_infinite: Fault | None = None
    """What is wrong if it makes a NaN, or an infinity, of finite operands."""


def _unary(
    function: Callable[..., Value],
    derivative: Derivative,
    if_nan: Fault | None = None,
    if_infinite: Fault | None = None,
) -> Elementwise:
    return Elementwise(function, (derivative,), True, if_nan, if_infinite or if_nan)


def _exact(function: Callable[..., Value], *derivatives: Derivative) -> Elementwise:
    return Elementwise(function, derivatives, False)


def _sigmoid(x: Value) -> Value:
    return 1 / (1 + np.exp(-x))


def _inverse_erf(x: float) -> float:
    if -1 < x < 1:
        return NormalDist().inv_cdf((x + 1) / 2) / math.sqrt(2)
    return x * math.inf if abs(x) == 1 else math.nan


def _each(function: Callable[[float], float]) -> Callable[[Value], Value]:
    return lambda x: np.vectorize(function, otypes=[float])(x)


def _flat(g: Value, *_: Value) -> Value:
    return np.zeros_like(g)


def _power_of_base(g: Value, r: Value, x: Value, y: Value) -> Value:
    return np.where(y == 0, 0, g * y * x ** (y - 1))


def _power_of_exponent(g: Value, r: Value, x: Value, y: Value) -> Value:
    return g * np.where((x == 0) & (y >= 0), 0, r * np.log(x))


def _limit(function: Callable[..., Value], at_a_tie: float) -> Elementwise:
    """The operand that is not chosen gets no gradient at all, so not even a NaN."""

    def first(g: Value, r: Value, x: Value, y: Value) -> Value:
        return np.where(x == y, g * at_a_tie, np.where(r == x, g, 0))

    def second(g: Value, r: Value, x: Value, y: Value) -> Value:
        return np.where(x == y, g * (1 - at_a_tie), np.where(r == y, g, 0))

    return _exact(function, first, second)


def _weighted_limit(function: Callable[..., Value]) -> Elementwise:
    """JAX multiplies by 0, a half or 1, so an infinite gradient becomes NaN on both sides."""
    return _exact(
        function,
        lambda g, r, x, y: g * np.where(x == y, 0.5, r == x),
        lambda g, r, x, y: g * np.where(x == y, 0.5, r == y),
    )


def _over_squares(side: Value, x: Value, y: Value) -> Value:
    return side / (x * x + y * y)


_LOG, _INVERSE, _DIVISOR = Fault.LOGARITHM, Fault.INVERSE, Fault.DIVISOR
_SLOPE_OF_ERF = 2 / math.sqrt(math.pi)

OPERATIONS: dict[str, Elementwise] = {
    "add": _exact(np.add, lambda g, *_: g, lambda g, *_: g),
    "subtract": _exact(np.subtract, lambda g, *_: g, lambda g, *_: -g),
    "multiply": _exact(np.multiply, lambda g, r, x, y: g * y, lambda g, r, x, y: g * x),
    "divide": Elementwise(
        np.divide, (lambda g, r, x, y: g / y, lambda g, r, x, y: -g * r / y), True, *[_DIVISOR] * 2
    ),
    "floor_divide": Elementwise(np.floor_divide, (), False, _DIVISOR, _DIVISOR),
    "remainder": Elementwise(
        np.remainder, (lambda g, *_: g, lambda g, r, x, y: -g * (x // y)), False, _DIVISOR
    ),
    "power": Elementwise(
        np.power, (_power_of_base, _power_of_exponent), False, Fault.POWER, _DIVISOR
    ),
    "maximum": _limit(np.maximum, 0.5),
    "minimum": _limit(np.minimum, 0.5),
    "at_least": _limit(np.maximum, 1),
    "at_most": _limit(np.minimum, 1),
    "hypot": Elementwise(np.hypot, (lambda g, r, x, y: g * x / r, lambda g, r, x, y: g * y / r)),
    "atan2": Elementwise(
        np.arctan2,
        (
            lambda g, r, x, y: g * _over_squares(y, x, y),
            lambda g, r, x, y: -g * _over_squares(x, x, y),
        ),
    ),
    "logaddexp": Elementwise(
        np.logaddexp, (lambda g, r, x, y: g * np.exp(x - r), lambda g, r, x, y: g * np.exp(y - r))
    ),
    "negative": _exact(np.negative, lambda g, *_: -g),
    "abs": _exact(np.abs, lambda g, r, x: g * np.sign(x)),
    "square": _exact(np.square, lambda g, r, x: g * 2 * x),
    "relu": _exact(lambda x: np.maximum(x, 0), lambda g, r, x: np.where(x > 0, g, 0)),
    "sqrt": _unary(np.sqrt, lambda g, r, x: g / (2 * r), Fault.ROOT),
    "log": _unary(np.log, lambda g, r, x: g / x, _LOG),
    "log2": _unary(np.log2, lambda g, r, x: g / (x * math.log(2)), _LOG),
    "log10": _unary(np.log10, lambda g, r, x: g / (x * math.log(10)), _LOG),
    "log1p": _unary(np.log1p, lambda g, r, x: g / (1 + x), _LOG),
    "log_odds": _unary(lambda x: np.log(x / (1 - x)), lambda g, r, x: g / (x * (1 - x)), _LOG),
    "exp": _unary(np.exp, lambda g, r, x: g * r, None, Fault.OVERFLOW),
    "exp2": _unary(np.exp2, lambda g, r, x: g * r * math.log(2), None, Fault.OVERFLOW),
    "expm1": _unary(np.expm1, lambda g, r, x: g * (r + 1), None, Fault.OVERFLOW),
    "sin": _unary(np.sin, lambda g, r, x: g * np.cos(x)),
    "cos": _unary(np.cos, lambda g, r, x: -g * np.sin(x)),
    "tan": _unary(np.tan, lambda g, r, x: g * (1 + r * r)),
    "asin": _unary(np.arcsin, lambda g, r, x: g / np.sqrt(1 - x * x), _INVERSE),
    "acos": _unary(np.arccos, lambda g, r, x: -g / np.sqrt(1 - x * x), _INVERSE),
    "atan": _unary(np.arctan, lambda g, r, x: g / (1 + x * x)),
    "sinh": _unary(np.sinh, lambda g, r, x: g * np.cosh(x), None, Fault.OVERFLOW),
    "cosh": _unary(np.cosh, lambda g, r, x: g * np.sinh(x), None, Fault.OVERFLOW),
    "tanh": _unary(np.tanh, lambda g, r, x: g * (1 - r * r)),
    "asinh": _unary(np.arcsinh, lambda g, r, x: g / np.sqrt(x * x + 1)),
    "acosh": _unary(np.arccosh, lambda g, r, x: g / np.sqrt(x * x - 1), _INVERSE),
    "atanh": _unary(np.arctanh, lambda g, r, x: g / (1 - x * x), _INVERSE),
    "erf": _unary(_each(math.erf), lambda g, r, x: g * _SLOPE_OF_ERF * np.exp(-x * x)),
    "erfinv": _unary(
        _each(_inverse_erf), lambda g, r, x: g * np.exp(r * r) / _SLOPE_OF_ERF, _INVERSE
    ),
    "sigmoid": _unary(_sigmoid, lambda g, r, x: g * r * (1 - r)),
    "log_sigmoid": _unary(lambda x: -np.logaddexp(0, -x), lambda g, r, x: g * _sigmoid(-x)),
    "softplus": _unary(lambda x: np.logaddexp(0, x), lambda g, r, x: g * _sigmoid(x)),
    "deg2rad": _unary(np.deg2rad, lambda g, *_: np.deg2rad(g)),
    "rad2deg": _unary(np.rad2deg, lambda g, *_: np.rad2deg(g)),
    **{
        name: _exact(getattr(np, name), _flat)
        for name in ("sign", "floor", "ceil", "trunc", "round")
    },
}

TESTS: dict[str, Callable[..., Value]] = {
    "eq": np.equal, "ne": np.not_equal, "lt": np.less, "le": np.less_equal, "gt": np.greater,
    "ge": np.greater_equal, "isnan": np.isnan, "isinf": np.isinf, "isfinite": np.isfinite,
    "isclose": np.isclose, "logical_not": np.logical_not, "logical_and": np.logical_and,
    "logical_or": np.logical_or,
}  # fmt: skip
"""These give truth values."""


def _finite_at_the_origin(operation: str) -> Elementwise:
    def guarded(derivative: Derivative) -> Derivative:
        return lambda g, r, x, y: np.where((x == 0) & (y == 0), 0, derivative(g, r, x, y))

    usual = OPERATIONS[operation]
    return usual._replace(derivatives=tuple(map(guarded, usual.derivatives)))


EXCEPTIONS: dict[tuple[str, str], Elementwise] = {
    **{("JAX", name): _weighted_limit(np.maximum) for name in ("maximum", "at_least")},
    **{("JAX", name): _weighted_limit(np.minimum) for name in ("minimum", "at_most")},
    ("JAX", "abs"): _exact(np.abs, lambda g, r, x: np.where(x >= 0, g, -g)),
    ("JAX", "hypot"): _finite_at_the_origin("hypot"),
    ("PyTorch", "atan2"): _finite_at_the_origin("atan2"),
    ("TensorFlow", "maximum"): OPERATIONS["at_least"],
    ("TensorFlow", "minimum"): OPERATIONS["at_most"],
}
"""Where a library's gradient differs from the usual one."""
