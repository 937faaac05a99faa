"""The model's operations that are made of others, written once for the analysis and the evaluator.

A formula takes its arguments by role. `do(operation, *operands, **options)` computes a step, in
terms or in arrays, and takes Python's numbers as they are.
"""

import math
from collections.abc import Callable
from typing import Any, Protocol

Operand = Any
"""A term with its place in the source, or an array, or a Python constant."""


class Steps(Protocol):
    def __call__(self, operation: str, *operands: Operand, **options: Operand) -> Operand: ...


def _scaled(do: Steps, y: Operand, alpha: Operand) -> Operand:
    return y if alpha is None else do("multiply", alpha, y)


def _add_scaled(do: Steps, x: Operand, y: Operand, alpha: Operand = None) -> Operand:
    return do("add", x, _scaled(do, y, alpha))


def _subtract_scaled(do: Steps, x: Operand, y: Operand, alpha: Operand = None) -> Operand:
    return do("subtract", x, _scaled(do, y, alpha))


def _addcmul(do: Steps, x: Operand, y: Operand, z: Operand, value: Operand) -> Operand:
    return do("add", x, do("multiply", value, do("multiply", y, z)))


def _addcdiv(do: Steps, x: Operand, y: Operand, z: Operand, value: Operand) -> Operand:
    return do("add", x, do("multiply", value, do("divide", y, z)))


def _lerp(do: Steps, x: Operand, y: Operand, weight: Operand) -> Operand:
    return do("add", do("multiply", do("subtract", 1, weight), x), do("multiply", weight, y))


def _clip(do: Steps, x: Operand, low: Operand = None, high: Operand = None) -> Operand:
    x = x if low is None else do("at_least", x, low)
    return x if high is None else do("at_most", x, high)


def _logit(do: Steps, x: Operand, eps: Operand = None) -> Operand:
    return do("log_odds", x if eps is None else _clip(do, x, eps, do("subtract", 1, eps)))


def _nonzero_or_one(do: Steps, test: Operand, y: Operand) -> tuple[Operand, Operand]:
    is_zero = do("eq", test, 0)
    return is_zero, do("where", mask=is_zero, x=1, y=y)


def _divide_or_zero(do: Steps, x: Operand, y: Operand) -> Operand:
    is_zero, safe = _nonzero_or_one(do, y, y)
    return do("where", mask=is_zero, x=0, y=do("divide", x, safe))


def _xlogy(do: Steps, x: Operand, y: Operand) -> Operand:
    return do("multiply", x, do("log", _nonzero_or_one(do, x, y)[1]))


def _normalize(do: Steps, x: Operand, p: Operand, axis: Operand, eps: Operand) -> Operand:
    length = do("norm", x, p=p, axis=axis, keepdims=True)
    return do("divide", x, do("at_least", length, eps))


def _l2_normalize(do: Steps, x: Operand, eps: Operand, axis: Operand = None) -> Operand:
    squares = do("sum", do("square", x), axis=axis, keepdims=True)
    return do("divide", x, do("sqrt", do("maximum", squares, eps)))


def _cosine_similarity(do: Steps, x: Operand, y: Operand, axis: Operand, eps: Operand) -> Operand:
    units = (_normalize(do, each, 2, axis, eps) for each in (x, y))
    return do("sum", do("multiply", *units), axis=axis)


def _gelu(do: Steps, x: Operand) -> Operand:
    share = do("add", do("erf", do("multiply", x, math.sqrt(0.5))), 1)
    return do("multiply", do("multiply", x, 0.5), share)


def _elu(do: Steps, x: Operand, alpha: Operand) -> Operand:
    below = do("multiply", alpha, do("expm1", do("at_most", x, 0)))
    return do("add", do("relu", x), below)


def _leaky_relu(do: Steps, x: Operand, alpha: Operand) -> Operand:
    return do("where", mask=do("gt", x, 0), x=x, y=do("multiply", alpha, x))


def _linear(do: Steps, x: Operand, y: Operand, z: Operand = None) -> Operand:
    product = do("matmul", x, do("transpose", y))
    return product if z is None else do("add", product, z)


def _distance(do: Steps, x: Operand, y: Operand, p: Operand) -> Operand:
    return do("norm", do("subtract", x, y), p=p)


def _cdist(do: Steps, x: Operand, y: Operand, p: Operand) -> Operand:
    pairs = do("subtract", do("expand_dims", x, axis=-2), do("expand_dims", y, axis=-3))
    return do("norm", pairs, p=p, axis=-1)


def _lagged_difference(do: Steps, x: Operand, count: Operand) -> Operand:
    return do("subtract", x, do("shift", x, count=count))


def _pct_change(do: Steps, x: Operand, count: Operand) -> Operand:
    return do("subtract", do("divide", x, do("shift", x, count=count)), 1)


def _loss(measure: str) -> Callable[..., Operand]:
    def loss(do: Steps, x: Operand, y: Operand, reduction: Operand) -> Operand:
        return do("reduce_by_name", do(measure, do("subtract", x, y)), reduction=reduction)

    return loss


FORMULAS: dict[str, Callable[..., Operand]] = {
    "add_scaled": _add_scaled,
    "subtract_scaled": _subtract_scaled,
    "addcmul": _addcmul,
    "addcdiv": _addcdiv,
    "lerp": _lerp,
    "clip": _clip,
    "logit": _logit,
    "reciprocal": lambda do, x: do("divide", 1, x),
    "reciprocal_or_zero": lambda do, x: _divide_or_zero(do, 1, x),
    "rsqrt": lambda do, x: do("divide", 1, do("sqrt", x)),
    "divide_or_zero": _divide_or_zero,
    "xlogy": _xlogy,
    "squared_difference": lambda do, x, y: do("square", do("subtract", x, y)),
    "masked_fill": lambda do, x, mask, value=math.nan: do("where", mask=mask, x=value, y=x),
    "keep_where": lambda do, x, mask, y=math.nan: do("where", mask=mask, x=x, y=y),
    "is_present": lambda do, x: do("logical_not", do("isnan", x)),
    "normalize": _normalize,
    "l2_normalize": _l2_normalize,
    "cosine_similarity": _cosine_similarity,
    "distance": _distance,
    "cdist": _cdist,
    "relu6": lambda do, x: do("at_most", do("relu", x), 6),
    "silu": lambda do, x: do("multiply", x, do("sigmoid", x)),
    "gelu": _gelu,
    "elu": _elu,
    "leaky_relu": _leaky_relu,
    "linear": _linear,
    "mse_loss": _loss("square"),
    "l1_loss": _loss("abs"),
    "lagged_difference": _lagged_difference,
    "pct_change": _pct_change,
}

ARRANGEMENTS = frozenset({
    "broadcast_to", "diagonal", "expand_dims", "flatten", "flip", "gather", "matrix_transpose",
    "moveaxis", "ravel", "rearrange", "repeat", "reshape", "roll", "squeeze", "swapaxes", "take",
    "tile", "transpose", "head", "tail", "cummax", "cummin", "ffill", "bfill",
})  # fmt: skip
"""Each element of the result is an element of `x`."""

SPLITS = frozenset({"chunk", "split", "split_sizes", "unstack"})
"""These give a sequence of arrangements."""
