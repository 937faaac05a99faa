"""The operations that make an array, convert it, or choose between two."""

from __future__ import annotations

import numpy as np

from srfi94_lint.catalog.tensors.libraries import PANDAS, TORCH
from srfi94_lint.witness.library.outside import note_draw, seed_of_draw
from srfi94_lint.witness.limits import MOST_ITEMS, require, require_small_broadcast
from srfi94_lint.witness.objects import LibraryName
from srfi94_lint.witness.signals import GiveUp, Value
from srfi94_lint.witness.tensors import forms
from srfi94_lint.witness.tensors.arrangements import lengths
from srfi94_lint.witness.tensors.engine import FLOATS, Engine, model
from srfi94_lint.witness.tensors.values import Storage, Tensor


@model("zeros ones full rand randn")
def _filled(
    do: Engine, name: str, x: Value = None, shape: Value = None, **options: Value
) -> Tensor:
    value = options.get("value", float(name == "ones"))
    like = do.tensor(value if x is None else x)
    size = lengths(shape) if shape is not None else like.data.shape
    dtype = do.type_named(options.get("dtype", like))
    if name.startswith("rand"):
        note_draw(do.state)
        generator = np.random.RandomState(seed_of_draw(do.state))
        return do.array(getattr(generator, name)(*size), dtype)
    return do.array(np.full(size, do.numbers(value)), dtype)


@model("assign")
def _assign(do: Engine, _: str, x: Tensor, y: Value) -> Value:
    return do("broadcast_to", y, shape=x.data.shape)


@model("eye")
def _eye(do: Engine, _: str, count: int, to: Value = None, dtype: Value = None) -> Tensor:
    shape = lengths((count, count if to is None else to))
    return do.array(np.eye(shape[0], shape[1]), do.type_named(dtype or do.float))


@model("one_hot")
def _one_hot(do: Engine, _: str, x: Tensor, count: int = -1) -> Tensor:
    if x.dtype in FLOATS:
        raise forms.retyped(do.state, x.storage.leaf[0] if x.storage.leaf else None, "int64")
    count = int(x.data.max()) + 1 if count == -1 else count
    lengths((x.data.size, count))
    if do.library is TORCH and (x.data >= count).any():
        raise GiveUp("a class that is out of range")
    return do.array(
        x.data[..., None] == np.arange(count), "int64" if do.library is TORCH else do.float
    )


@model("arange linspace")
def _grid(do: Engine, name: str, start: Value, dtype: Value = None, **options: Value) -> Tensor:
    ends = [start, options["stop"]] if "stop" in options else [0, start]
    first, last, step = (do.numbers(each).item() for each in (*ends, options.get("step", 1)))
    if name == "linspace":
        grid = np.linspace(first, last, lengths(options["count"])[0])
    else:
        require(step != 0 and abs((last - first) / step) <= MOST_ITEMS)
        grid = np.arange(first, last, step)
    usual = do.float if grid.dtype.kind == "f" else do.integer
    return do.array(grid, do.type_named(dtype or usual))


@model("array asarray copy parameter")
def _converted(do: Engine, name: str, x: Value, dtype: Value = None, **_: Value) -> Tensor:
    result = do.tensor(x)
    if name != "asarray":
        is_detached = name == "array" and do.library is TORCH
        flow = () if is_detached else [(result, lambda gradient: gradient)]
        result = do.array(result.data.copy(), result.dtype, *flow)
    return result if dtype is None else _cast(do, "", result, dtype)


@model("cast")
def _cast(do: Engine, _: str, x: Value, dtype: Value) -> Tensor:
    array, name = do.tensor(x), do.type_named(dtype)
    if name == array.dtype:
        return array
    return do.array(array.data, name, (array, lambda gradient: gradient))


@model("move")
def _move(do: Engine, _: str, x: Tensor, places: Value = (), dtype: Value = None) -> Tensor:
    for place in places:
        is_type = type(place) is LibraryName and place.name != "torch.device"
        dtype = place if is_type or isinstance(place, Tensor) else dtype
    return x if dtype is None else _cast(do, "", x, dtype)


@model("detach")
def _detach(do: Engine, _: str, x: Value) -> Tensor:
    array = do.tensor(x)
    return Tensor(do, Storage(array.data, array.dtype))


@model("item to_numpy shape ndim size")
def _plain(do: Engine, name: str, x: Value, axis: Value = None) -> Value:
    data = do.tensor(x).data
    if name == "item" and data.size != 1:
        raise TypeError("only one element can be converted to Python scalars")
    if axis is not None:
        return np.size(data, axis)
    return data.item() if name == "item" else data if name == "to_numpy" else getattr(data, name)


@model("finfo")
def _finfo(do: Engine, _: str, dtype: Value = None) -> Value:
    name = do.type_named(dtype or do.float)
    if name == "bfloat16":
        raise GiveUp("NumPy has no such type")
    return np.finfo(name)


@model("epsilon")
def _epsilon(do: Engine, _: str, value: float) -> float:
    return value


@model("where")
def _where(do: Engine, _: str, mask: Value, x: Value = None, y: Value = None) -> Tensor:
    if x is None or y is None:
        raise GiveUp("the positions at which a mask holds")
    require_small_broadcast(mask, x, y)
    mask = do.tensor(mask)
    if mask.dtype != "bool" and do.library in (TORCH, PANDAS):
        raise forms.retyped(do.state, mask.storage.leaf[0] if mask.storage.leaf else None, "bool")
    dtype, chosen = do.common_type([x, y]), mask.data != 0
    result = np.where(chosen, *do.operands([x, y], dtype, rounds=True))
    return do.array(
        result, dtype, (x, lambda g: np.where(chosen, g, 0)), (y, lambda g: np.where(chosen, 0, g))
    )


@model("nan_to_num")
def _nan_to_num(do: Engine, _: str, x: Value, **fillings: Value) -> Tensor:
    array = do.tensor(x)
    result = np.nan_to_num(array.data, **fillings)
    return do.array(result, array.dtype, (array, lambda g: g * np.isfinite(array.data)))


@model("divide_rounded")
def _divide_rounded(do: Engine, _: str, x: Value, y: Value, rounding_mode: str = "") -> Value:
    quotient, dtype = do("divide", x, y), do.common_type([x, y])
    if not rounding_mode:
        return quotient
    if dtype not in FLOATS and do.failures:
        raise GiveUp("the libraries differ on an integer over 0")
    return do("cast", do(rounding_mode, quotient), dtype=dtype)
