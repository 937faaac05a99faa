"""Sums, extremes, norms and products of arrays."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from srfi94_lint.catalog.row import Fault
from srfi94_lint.catalog.tensors.libraries import JAX, TORCH
from srfi94_lint.catalog.tensors.rows import derivative
from srfi94_lint.witness.limits import MOST_ITEMS, MOST_WORK, require
from srfi94_lint.witness.objects import LibraryValue
from srfi94_lint.witness.signals import GiveUp, Value
from srfi94_lint.witness.tensors.engine import FLOATS, Engine, model
from srfi94_lint.witness.tensors.values import Tensor


class Extreme(NamedTuple):
    """What PyTorch's `max` and `min` give along an axis."""

    values: Tensor
    indices: Tensor


def _axes(axis: Value) -> Value:
    return tuple(axis) if type(axis) in (list, tuple) else axis


def _spread_back(x: Tensor, axis: Value, gradient: Value) -> Value:
    """A reduction's gradient or result, with the axes that it has lost."""
    return np.reshape(gradient, np.sum(x.data, axis=axis, keepdims=True).shape)


def _typed(do: Engine, x: Value, dtype: Value) -> Tensor:
    return do.tensor(x if dtype is None else do("cast", x, dtype=dtype))


@model("sum")
def _sum(
    do: Engine, _: str, x: Value, axis: Value = None, keepdims: bool = False, **options: Value
) -> Tensor:
    x, axis = _typed(do, x, options.get("dtype")), _axes(axis)
    if options.get("skipna"):
        x = do("where", mask=do("isnan", x), x=0, y=x)
    dtype = x.dtype if x.dtype in FLOATS else do.integer
    [numbers] = do.operands([x], dtype, rounds=True)
    total = numbers.sum(axis=axis, keepdims=keepdims)
    return do.array(total, dtype, (x, lambda g: _spread_back(x, axis, g)))


def _count(do: Engine, x: Tensor, axis: Value, keepdims: bool, skipna: bool) -> Value:
    present = ~np.isnan(x.data) if skipna else np.ones(x.data.shape, bool)
    return do.array(present.sum(axis=_axes(axis), keepdims=keepdims), do.integer)


def _per_item(do: Engine, total: Tensor, count: Value) -> Tensor:
    """A quotient whose failure is one of too little data."""
    before = dict(do.failures)
    result: Tensor = do("divide", total, do("at_least", count, 0))
    if do.failures.pop(Fault.DIVISOR, None):
        before[Fault.SIZE] = "nan"
    do.failures.update(before)
    return result


@model("mean")
def _mean(
    do: Engine, _: str, x: Value, axis: Value = None, keepdims: bool = False, **options: Value
) -> Tensor:
    x, skipna = _typed(do, x, options.get("dtype")), bool(options.get("skipna"))
    if do.library is TORCH and x.dtype not in FLOATS:
        raise GiveUp("PyTorch takes no mean of integers")
    total = do("sum", x, axis=axis, keepdims=keepdims, skipna=skipna)
    return _per_item(do, total, _count(do, x, axis, keepdims, skipna))


@model("var std")
def _spread(
    do: Engine, name: str, x: Value, axis: Value = None, keepdims: bool = False, **options: Value
) -> Tensor:
    x, skipna = do.tensor(x), bool(options.get("skipna"))
    if type(axis) is bool:  # `torch.std(x, False)`
        axis, options["unbiased"] = None, axis
    ddof = options["unbiased" if "unbiased" in options else "ddof"]
    # The libraries' running means are exact for constant data, as a float32 sum is not.
    wide = do("cast", x, dtype="float64") if do.library is TORCH else x
    centred = do("subtract", wide, do("mean", wide, axis=axis, keepdims=True, skipna=skipna))
    squares = do("sum", do("square", centred), axis=axis, keepdims=keepdims, skipna=skipna)
    count = do("subtract", _count(do, x, axis, keepdims, skipna), int(ddof))
    variance = _per_item(do, squares, count)
    result = _root(do, "std", variance) if name == "std" else variance
    return _typed(do, result, x.dtype if x.dtype in FLOATS else None)


def _root(do: Engine, operation: str, squares: Tensor) -> Tensor:
    """Inside a norm or a deviation, some libraries give the root a gradient of 0 at 0."""
    root: Tensor = do("sqrt", squares)
    if derivative(do.library, operation):
        return root
    data = root.data
    return do.array(data, root.dtype, (squares, lambda g: np.where(data == 0, 0, g / (2 * data))))


@model("norm matrix_or_vector_norm")
def _norm(
    do: Engine, name: str, x: Value, p: Value = None, axis: Value = None, keepdims: bool = False
) -> Value:
    x = do.tensor(x)
    is_matrix = len(axis) == 2 if type(axis) in (tuple, list) else axis is None and x.data.ndim == 2
    if name != "norm" and is_matrix and p not in (None, "fro"):
        raise GiveUp("a norm of matrices")
    if p in (None, 2, "fro", "euclidean"):
        return _root(do, "norm", do("sum", do("square", x), axis=axis, keepdims=keepdims))
    if p not in (1, math.inf):
        raise GiveUp("a norm that is not modelled")
    return do("sum" if p == 1 else "max", do("abs", x), axis=axis, keepdims=keepdims)


@model("max min")
def _extreme(
    do: Engine,
    name: str,
    x: Value,
    axis: Value = None,
    keepdims: bool = False,
    skipna: bool = False,
) -> Tensor:
    x, axis = do.tensor(x), _axes(axis)
    if not x.data.size:
        if do.library in (TORCH, JAX) and axis is None:
            raise (RuntimeError if do.library is TORCH else ValueError)("no elements")
        raise GiveUp("an extreme of nothing")
    result = getattr(np, f"nan{name}" if skipna else name)(x.data, axis=axis, keepdims=keepdims)

    def pullback(gradient: Value) -> Value:
        chosen = x.data == _spread_back(x, axis, result)
        return _spread_back(x, axis, gradient) * chosen / chosen.sum(axis=axis, keepdims=True)

    return do.array(result, x.dtype, (x, pullback))


@model("max_or_maximum min_or_minimum")
def _extreme_of_torch(
    do: Engine, name: str, x: Value, axis: Value = None, keepdims: bool = False, y: Value = None
) -> Value:
    reduction, _, elementwise = name.split("_")
    if y is not None or isinstance(axis, LibraryValue | float):
        other = axis if y is None else y
        if not isinstance(other, Tensor):
            raise TypeError("the second operand has no dimension")
        return do(elementwise, x, other)
    if axis is None:
        return do(reduction, x)
    indices = do(f"arg{reduction}", x, axis=axis, keepdims=True)
    pair = do("gather", x, axis=axis, index=indices), indices
    return Extreme(*(each if keepdims else do("squeeze", each, axis=axis) for each in pair))


@model("argmax argmin all any count_nonzero")
def _counted(do: Engine, name: str, x: Value, axis: Value = None, keepdims: bool = False) -> Tensor:
    result = getattr(np, name)(do.tensor(x).data, axis=_axes(axis), keepdims=keepdims)
    return do.array(result, "bool" if name in ("all", "any") else do.integer)


@model("prod")
def _product(
    do: Engine, _: str, x: Value, axis: Value = None, keepdims: bool = False, **options: Value
) -> Value:
    x = _typed(do, do("ravel", x) if axis is None else x, options.get("dtype"))
    result = do("sum", do("multiply", x, 0), axis=axis or 0) + 1
    for factor in do("unstack", x, axis=axis or 0):
        is_missing = do("isnan", factor) if options.get("skipna") else False
        result = do("multiply", result, do("where", mask=is_missing, x=1, y=factor))
    return do("expand_dims", result, axis=axis or 0) if keepdims else result


@model("cumsum cumprod")
def _running(do: Engine, name: str, x: Value, axis: Value = None, **options: Value) -> Value:
    x = _typed(do, do("ravel", x) if axis is None else x, options.get("dtype"))
    if options.get("skipna") and np.isnan(x.data).any():
        raise GiveUp("missing values")
    steps = [do("add", each, 0) for each in do("unstack", x, axis=axis or 0)]
    for at in range(1, len(steps)):
        steps[at] = do("add" if name == "cumsum" else "multiply", steps[at - 1], steps[at])
    return do("stack", steps, axis=axis or 0)


@model("softmax log_softmax logsumexp")
def _softmax(
    do: Engine, name: str, x: Value, axis: Value = None, keepdims: bool = False, dtype: Value = None
) -> Value:
    x, before = _typed(do, x, dtype), dict(do.failures)
    if axis is None and name != "logsumexp":
        raise GiveUp("an axis that the library guesses")
    top = do("detach", do("max", x, axis=axis, keepdims=True))
    powers = do("exp", do("subtract", x, top))
    total = do("sum", powers, axis=axis, keepdims=True)
    if name == "softmax":
        result = do("divide", powers, total)
    elif name == "log_softmax":
        result = do("subtract", do("subtract", x, top), do("log", total))
    else:
        result = do("sum", do("add", top, do("log", total)), axis=axis, keepdims=keepdims)
    do.failures.clear()
    do.failures.update(before | ({Fault.RANGE: "nan"} if (top.data == -np.inf).any() else {}))
    return result


@model("reduce_by_name")
def _reduce(do: Engine, _: str, x: Value, reduction: str) -> Value:
    if reduction not in ("mean", "sum", "none"):
        raise GiveUp("a reduction that is not modelled")
    return x if reduction == "none" else do(reduction, x)


@model("trace")
def _trace(do: Engine, _: str, x: Value) -> Value:
    return do("sum", do("diagonal", x, offset=0, axis=-2, to=-1), axis=-1)


@model("matmul")
def _matmul(do: Engine, _: str, x: Value, y: Value, **options: bool) -> Value:
    x, y = do.tensor(x), do.tensor(y)
    x = do("matrix_transpose", x) if options.get("transpose_a") else x
    y = do("matrix_transpose", y) if options.get("transpose_b") else y
    if not x.data.ndim or not y.data.ndim:
        raise ValueError("an operand has no dimension")
    rows, columns = "i" * (x.data.ndim > 1), "k" * (y.data.ndim > 1)
    return _einsum(do, "", f"...{rows}j,...j{columns}->...{rows}{columns}", [x, y])


@model("outer")
def _outer(do: Engine, _: str, x: Value, y: Value) -> Value:
    return _einsum(do, "", "i,j->ij", [do("ravel", x), do("ravel", y)])


@model("cross")
def _cross(do: Engine, _: str, x: Value, y: Value, axis: int = -1) -> Value:
    a, b = ([do("roll", each, count=-n, axis=axis) for n in (1, 2)] for each in (x, y))
    return do("subtract", do("multiply", a[0], b[1]), do("multiply", a[1], b[0]))


@model("einsum_named")
def _einsum_named(do: Engine, _: str, operands: list[Value], sizes: Value) -> Value:
    *arrays, pattern = operands
    names = list(dict.fromkeys(re.findall(r"\w+", pattern)))
    equation = re.sub(r"\w+", lambda name: chr(ord("a") + names.index(name[0])), pattern)
    return _einsum(do, "", equation, arrays)


@model("einsum")
def _einsum(do: Engine, _: str, equation: str, operands: list[Value]) -> Value:
    """Every operand is given every axis, and the product is summed over those that go."""
    inputs, arrow, output = equation.replace(" ", "").partition("->")
    patterns, arrays = inputs.split(","), [do.tensor(each) for each in operands]
    require(math.prod(each.data.size for each in arrays) <= MOST_WORK and len(equation) < 80)
    if not arrow or len(patterns) != len(arrays):
        raise GiveUp("an equation that is not modelled")
    extra = [
        each.data.ndim - len(p.replace("...", "")) for each, p in zip(arrays, patterns, strict=True)
    ]
    if any(n < 0 or (n and "..." not in p) for n, p in zip(extra, patterns, strict=True)):
        raise ValueError("an operand has the wrong number of dimensions")
    batch = "0123456"[: max(extra)]
    patterns = [
        p.replace("...", batch[len(batch) - n :]) for p, n in zip(patterns, extra, strict=True)
    ]
    output = output.replace("...", batch)
    order = list(dict.fromkeys(output + "".join(patterns)))
    lengths: dict[str, int] = {}
    product = None
    for array, pattern in zip(arrays, patterns, strict=True):
        if len(set(pattern)) < len(pattern):
            raise GiveUp("a diagonal")
        own = dict(zip(pattern, array.data.shape, strict=True))
        lengths |= {axis: max(n, lengths.get(axis, 0)) for axis, n in own.items()}
        require(math.prod(lengths.values()) <= MOST_ITEMS)
        moved = do("transpose", array, axis=[pattern.index(a) for a in order if a in pattern])
        spread = do("reshape", moved, shape=[own.get(axis, 1) for axis in order])
        product = spread if product is None else do("multiply", product, spread)
    return do("sum", product, axis=tuple(range(len(output), len(order))))
