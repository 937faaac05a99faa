"""The operations that only move elements about: reshaping, indexing, joining and einops.

Each is also applied to the elements' positions, which tells where a gradient goes back to.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from srfi94_lint.catalog.tensors.libraries import PANDAS, TORCH
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.limits import MOST_ITEMS, MOST_WORK, require, weight
from srfi94_lint.witness.signals import GiveUp, Value
from srfi94_lint.witness.tensors import forms
from srfi94_lint.witness.tensors.engine import Engine, model
from srfi94_lint.witness.tensors.gradients import Pullback
from srfi94_lint.witness.tensors.values import Tensor


def moved(do: Engine, arrays: Sequence[Value], move: Callable[..., Value]) -> Tensor:
    tensors = [do.tensor(each) for each in arrays]
    dtype = do.common_type(tensors)
    starts = np.cumsum([0, *(each.data.size for each in tensors)])
    result = move(*(each.data for each in tensors))

    def pullback(start: int, shape: tuple[int, ...]) -> Pullback:
        def gathered(gradient: Value) -> Value:
            spans = zip(starts, tensors, strict=False)
            places = move(*(s + np.arange(t.data.size).reshape(t.data.shape) for s, t in spans))
            total = np.zeros(starts[-1])
            np.add.at(total, places, gradient)
            return total[start : start + math.prod(shape)].reshape(shape)

        return gathered

    pairs = ((t, pullback(s, t.data.shape)) for s, t in zip(starts, tensors, strict=False))
    return do.array(result, dtype, *pairs)


def lengths(shape: Value) -> tuple[int, ...]:
    """A shape that is not too large. A length of -1 is left for the library to work out."""
    shape = shape.data.tolist() if isinstance(shape, Tensor) else shape
    sizes = tuple(map(operator.index, shape if type(shape) in (tuple, list) else [shape]))
    require(math.prod(abs(n) or 1 for n in sizes) <= MOST_ITEMS)
    return sizes


def _broadcast(x: Value, shape: tuple[int, ...]) -> Value:
    own = (1,) * (len(shape) - x.ndim) + x.shape
    sizes = [m if n == -1 else n for n, m in zip(shape, own, strict=True)]
    require(math.prod(sizes) <= MOST_ITEMS)
    return np.broadcast_to(x, sizes)


def _flatten(x: Value, axis: int, to: int) -> Value:
    first, last = (range(x.ndim or 1)[each] for each in (axis, to))
    return x.reshape(*x.shape[:first], math.prod(x.shape[first : last + 1]), *x.shape[last + 1 :])


def _squeeze(x: Value, axis: Value = None) -> Value:
    is_kept = type(axis) is int and x.ndim and np.size(x, axis) != 1
    return x if is_kept or not x.ndim else np.squeeze(x, _axes(axis))


def _axes(axis: Value) -> Value:
    return tuple(axis) if type(axis) is list else axis


def _repeat(x: Value, count: int, axis: Value = None) -> Value:
    require(x.size * lengths(count)[0] <= MOST_ITEMS)
    return np.repeat(x, operator.index(count), axis)


def _tile(x: Value, shape: tuple[int, ...]) -> Value:
    require(x.size * math.prod(shape) <= MOST_ITEMS)
    return np.tile(x, shape)


_MOVES: dict[str, Callable[..., Value]] = {
    "reshape": lambda x, shape: x.reshape(shape),
    "broadcast_to": _broadcast,
    "tile": _tile,
    "repeat": _repeat,
    "ravel": np.ravel,
    "flatten": _flatten,
    "squeeze": _squeeze,
    "expand_dims": lambda x, axis: np.expand_dims(x, _axes(axis)),
    "transpose": lambda x, axis=None: np.transpose(x, axis),
    "matrix_transpose": lambda x: np.swapaxes(x, -1, -2),
    "swapaxes": lambda x, axis, to: np.swapaxes(x, axis, to),
    "moveaxis": lambda x, axis, to: np.moveaxis(x, axis, to),
    "flip": lambda x, axis=None: np.flip(x, _axes(axis)),
    "roll": lambda x, count, axis=None: np.roll(x, count, _axes(axis)),
    "diagonal": lambda x, offset, axis, to: np.diagonal(x, offset, axis, to),
    "gather": lambda x, index, axis: np.take_along_axis(x, index, axis),
    "take": lambda x, index, axis=None: np.take(x, index, axis),
    "head": lambda x, count: x[:count],
    "tail": lambda x, count: x[len(x) - count :],
    "positions": lambda x: x,
}


@model(" ".join(_MOVES))
def _move(do: Engine, name: str, x: Value, y: Value = None, **options: Value) -> Tensor:
    if "shape" in options or y is not None:
        options["shape"] = lengths(options["shape"] if y is None else do.tensor(y).data.shape)
    if "index" in options:
        options["index"] = _index(do, options["index"], "int64")
        require(weight(x) * weight(options["index"]) <= MOST_WORK)
    return moved(do, [x], lambda array: _MOVES[name](array, **options))


def _index(do: Engine, index: Value, usual: str = "bool") -> Value:
    """An input that is still taken for floats must be a mask or indices."""
    if type(index) is tuple:
        return tuple(_index(do, part, "int64" if len(index) > 1 else usual) for part in index)
    if not isinstance(index, Tensor):
        return index
    if index.data.dtype.kind == "f":
        leaf = index.storage.leaf
        raise forms.retyped(do.state, leaf[0] if leaf else None, usual)
    return index.data


@model("index select")
def _item(do: Engine, _: str, x: Tensor, y: Value = None, mask: Value = None) -> Value:
    index = _index(do, y if mask is None else mask)
    parts = index if type(index) is tuple else (index,)
    work = math.prod(weight(part) for part in parts if isinstance(part, np.ndarray | list))
    require(x.data.size * work <= MOST_WORK)
    if do.library is PANDAS and (type(index) in (str, list, tuple)):
        raise do.state.fail(TypeError("a Series has no columns"), Form.MAPPING)
    if do.library is TORCH and any(type(part) is slice and (part.step or 1) < 0 for part in parts):
        raise GiveUp("PyTorch has no negative steps")
    return moved(do, [x], lambda array: array[index])


@model("store")
def _store(do: Engine, _: str, x: Tensor, y: tuple[Value, Value]) -> Tensor:
    index = _index(do, y[0])
    _item(do, "", x, y[0])

    def overwrite(array: Value, value: Value) -> Value:
        copy = array.copy()
        copy[index] = value
        return copy

    return moved(do, [x, y[1]], overwrite)


@model("concatenate stack")
def _join(do: Engine, name: str, x: Sequence[Value], axis: int = 0) -> Tensor:
    weight(list(x))
    if not any(isinstance(each, Tensor) for each in x):
        raise forms.not_an_array(do.state, do.library)
    return moved(do, x, lambda *arrays: getattr(np, name)(arrays, axis))


@model("unstack chunk split split_sizes")
def _split(do: Engine, name: str, x: Value, axis: int, count: Value = None) -> tuple[Tensor, ...]:
    x = do.tensor(x)
    length = np.size(x.data, axis)
    if name == "unstack":
        return tuple(do("take", x, index=at, axis=axis) for at in range(length))
    if type(count) is int:
        size = count if name == "split_sizes" else -(-length // count)
        ends = list(range(size, length, size or 1))
        if name != "split_sizes" and len(ends) + 1 != count:
            raise do.state.fail(ValueError("too short to split"), Form.LIST, 2 * count)
    else:
        ends = list(np.cumsum(lengths(count))[:-1] if name == "split_sizes" else lengths(count))
    spans = zip([0, *ends], [*ends, length], strict=True)
    return tuple(do("take", x, index=np.arange(length)[a:b], axis=axis) for a, b in spans)


@model("diff")
def _diff(do: Engine, _: str, x: Value, axis: int) -> Value:
    places = np.arange(np.size(do.tensor(x).data, axis))
    return do("subtract", *(do("take", x, index=at, axis=axis) for at in (places[1:], places[:-1])))


@model("tril triu")
def _triangle(do: Engine, name: str, x: Value, offset: int) -> Value:
    x = do.tensor(x)
    if x.data.ndim < 2:
        raise ValueError("too few dimensions")
    return do("where", mask=getattr(np, name)(np.ones(x.data.shape, bool), offset), x=x, y=0)


def _groups(side: str, spare: int) -> list[list[str]]:
    """The axes of one side of an einops pattern. Those that `...` stands for are numbered."""
    side = side.replace("...", " ".join(f"_{at}" for at in range(spare)))
    return [group.strip("()").split() for group in re.findall(r"\([^)]*\)|\w+", side)]


@model("rearrange reduce_pattern")
def _einops(
    do: Engine, _: str, x: Value, pattern: str, sizes: Mapping[str, int], reduction: str = ""
) -> Value:
    x, (left, _, right) = do.tensor(x), pattern.partition("->")
    spare = x.data.ndim - len(_groups(left, 0))
    if spare < 0 or (spare and "..." not in left):
        raise do.state.fail(ValueError("the wrong rank"), Form.ARRAY, len(_groups(left, 0)))
    before, after = _groups(left, spare), _groups(right, spare)
    known = dict(sizes) | {name: int(name) for name in re.findall(r"\b\d+\b", pattern)}
    for group, length in zip(before, x.data.shape, strict=True):
        rest = length // (math.prod(known.get(name, 1) for name in group) or 1)
        known |= {name: rest for name in group if name not in known}
    names = [name for group in before for name in group if name != "1"]
    wanted = [name for group in after for name in group if name != "1"]
    x = do("reshape", x, shape=[known[name] for name in names])
    if gone := tuple(at for at, name in enumerate(names) if name not in wanted):
        if reduction not in ("sum", "mean", "max", "min"):
            raise GiveUp("a reduction that is not modelled")
        x, names = do(reduction, x, axis=gone), [name for name in names if name in wanted]
    x = do("transpose", x, axis=[names.index(name) for name in wanted if name in names])
    x = do("reshape", x, shape=[known[name] if name in names else 1 for name in wanted])
    x = do("broadcast_to", x, shape=[known[name] for name in wanted])
    return do("reshape", x, shape=[math.prod(known[name] for name in group) for group in after])
