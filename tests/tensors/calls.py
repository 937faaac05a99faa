"""A call of every function in the tables, and the real libraries to compare it with."""

import importlib
import warnings
from typing import NamedTuple

import numpy as np
import pytest

from srfi94_lint.catalog.tensors import libraries
from srfi94_lint.catalog.tensors.lookup import FUNCTIONS
from srfi94_lint.catalog.tensors.pandas import WINDOW

PACKAGES = {
    libraries.TORCH: "torch",
    libraries.JAX: "jax",
    libraries.TENSORFLOW: "tensorflow",
    libraries.KERAS: "keras",
    libraries.PANDAS: "pandas",
}
MAKERS = {
    libraries.TORCH: "torch.tensor",
    libraries.JAX: "jax.numpy.array",
    libraries.TENSORFLOW: "tensorflow.constant",
    libraries.KERAS: "keras.ops.array",
    libraries.PANDAS: "pandas.Series",
}
ORDINARY = [[0.25, 0.5, 0.875], [0.75, 0.125, 0.375], [0.625, 0.9375, 0.0625]]
EDGES = [[0.0, 0.0, 0.0], [1.0, -1.0, 0.5], [-2.0, 0.0, 30.0]]
OTHER = [[0.0, 1.5, 2.0], [1.0, 0.25, 3.0], [0.5, 0.0, 2.0]]


class Array(NamedTuple):
    values: list


MASK = Array([[True, False, True], [False, False, True], [True, True, False]])
INDICES = Array([[0, 2, 1], [1, 1, 0], [2, 0, 0]])
X = object()
"""Stands for the data that a test varies."""

_BY_ROLE = {
    "x": X, "y": Array(OTHER), "z": Array(ORDINARY), "mask": MASK, "value": 0.5, "weight": 0.25,
    "low": 0.0, "high": 0.75, "axis": 1, "to": 0, "count": 2, "shape": (3, 3), "index": INDICES,
    "start": 1.0, "stop": 4.0, "equation": "ij,kj->ik", "func": "sum",
}  # fmt: skip
_BY_OPERATION = {
    "concatenate stack": {"x": [X, Array(OTHER)]},
    "einsum": {"operands": (X, Array(OTHER))},
    "einsum_named": {"operands": (X, Array(OTHER), "row inner, other inner -> row other")},
    "rearrange": {"pattern": "a b -> (b a)"},
    "reduce_pattern": {"pattern": "a b -> b", "reduction": "sum"},
    "reshape": {"shape": (9,)},
    "transpose": {"axis": (1, 0)},
    "flip": {"axis": (1,)},
    "flatten": {"axis": 0, "to": 1},
    "diagonal": {"offset": 0, "axis": 0, "to": 1},
    "squeeze": {"x": Array([[0.5], [2.0]])},
    "take": {"index": Array([2, 0])},
    "split chunk": {"count": 3},
    "one_hot": {"x": INDICES, "count": 3},
    "outer": {"x": Array(ORDINARY[0]), "y": Array(OTHER[0])},
    "item": {"x": Array([0.5])},
    "logical_and logical_or logical_not all any": {"x": MASK, "y": MASK},
    "norm matrix_or_vector_norm": {"p": 2},
    "linear": {"z": Array(OTHER[0])},
    "cast": {"dtype": "float16"},
    "ewm": {"com": 2},
    "replace": {"y": 0.5},
    "assign": {"y": Array(0.5)},
    "normalize": {"p": 2},
    "max_or_maximum min_or_minimum groupby": {"y": None},
    "shape size ndim": {"axis": None},
}
_BY_NAME = {
    "torch.dot torch.Tensor.dot": {"x": Array(ORDINARY[0]), "y": Array(OTHER[0])},
    "torch.mv torch.Tensor.mv": {"y": Array(OTHER[0])},
    "torch.bmm torch.Tensor.bmm": {"x": Array([ORDINARY]), "y": Array([OTHER])},
    "torch.t torch.Tensor.t": {"axis": None},
    "torch.Tensor.view_as torch.Tensor.reshape_as torch.Tensor.expand_as": {"shape": None},
    "torch.from_numpy": {"x": np.array(OTHER)},
    "torch.Tensor.type_as": {"dtype": Array(OTHER)},
    "jax.lax.integer_pow": {"y": 3},
    "jax.lax.select": {"y": Array(OTHER)},
    "pandas.Series.groupby": {"y": Array([0, 0, 1] * 3)},
}
NOT_COMPUTED = {
    "empty", "rand", "randn", "fourier", "nonzero", "finfo", "rolling", "expanding", "ewm",
    "groupby", "transform", "aggregate",
}  # fmt: skip
"""Their results are arbitrary or are no arrays, or the evaluator leaves them unknown."""


def installed(library):
    """The names under which code reaches the real library. Skips the test if it is missing."""
    package = PACKAGES[library]
    how = (
        "pip install tensorflow-cpu"
        if package in ("tensorflow", "keras")
        else "the extra `tensors`"
    )
    pytest.importorskip(package, reason=f"needs the real {library.name}: {how}")
    names = [package, *["einops"] * (library is libraries.TORCH)]
    if library is libraries.JAX:
        importlib.import_module("jax.scipy.special")
    return {name: importlib.import_module(name) for name in names} | {"array": np.array}


def functions_of(library):
    return [
        each for each in FUNCTIONS.values() if each.library is library and "cuda" not in each.name
    ]


def arguments(function):
    """The positional and the keyword arguments of an ordinary call."""
    values = dict(_BY_ROLE)
    for table, key in ((_BY_OPERATION, function.operation), (_BY_NAME, function.name)):
        for names, given in table.items():
            values |= given if key in names.split() else {}
    if function.library is libraries.PANDAS:
        values["axis"] = None
    signature, positional, keywords = function.signature, [], {}
    for role in signature.positional:
        if values.get(role) is None:
            break
        positional.append(values[role])
    for role in signature.positional[len(positional) :]:
        if role == "axis" and function.operation.endswith(("norm", "normalize", "similarity")):
            keywords["dim" if function.library is libraries.TORCH else "axis"] = 1
    if signature.rest and values.get(signature.rest):
        positional += values[signature.rest]
    return positional, keywords


def spelled(function, data):
    """The call as code. `x` has the data, if the call takes it."""
    library = function.library

    def spell(value):
        if isinstance(value, Array):
            return f"{MAKERS[library]}({shaped(library, value.values)})"
        if isinstance(value, list):
            return f"[{', '.join(map(spell, value))}]"
        if value is not X and isinstance(value, str) and value == "float16":
            return "torch.float16" if library is libraries.TORCH else repr(value)
        return "x" if value is X else " ".join(repr(value).split())

    positional, keywords = arguments(function)
    texts = [*map(spell, positional), *(f"{k}={spell(v)}" for k, v in keywords.items())]
    owner, _, name = function.name.rpartition(".")
    if owner == WINDOW:
        owner, texts = "x.rolling(2)", texts[1:]
    elif owner == library.array:
        owner = texts.pop(0)
        owner += ".clone()" * function.in_place
    return spell(Array(data)), f"{owner}.{name}({', '.join(texts)})"


def shaped(library, values):
    return np.ravel(values).tolist() if library is libraries.PANDAS else values


def run(code, names):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return eval(code, names)


def numbers(value):
    """A result of a real library, as a list of arrays."""
    if isinstance(value, tuple | list):
        return [array for item in value for array in numbers(item)]
    if hasattr(value, "detach"):
        value = value.detach().double() if value.is_floating_point() else value
    return [np.asarray(value).astype(float)]


def gradient(library, names, make, code):
    """Of the sum of the result, with respect to `x`. `None` if the library gives none."""
    x = run(make, names)
    if library is libraries.TORCH:
        result = run(code, names | {"x": x.requires_grad_()})
        if not getattr(result, "requires_grad", False):
            return None
        try:
            return names["torch"].autograd.grad(result.sum(), x)[0].numpy()
        except RuntimeError:
            return None
    if library is libraries.JAX:
        return np.asarray(names["jax"].grad(lambda x: run(code, names | {"x": x}).sum())(x))
    tensorflow = importlib.import_module("tensorflow")
    with tensorflow.GradientTape() as tape:
        tape.watch(x)
        result = run(code, names | {"x": x})
    found = tape.gradient(result, x)
    return None if found is None else tensorflow.convert_to_tensor(found).numpy()
