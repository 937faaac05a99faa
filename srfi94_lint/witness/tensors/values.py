"""The evaluator's stand-in for a tensor or a Series."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Protocol

import numpy as np

from srfi94_lint.catalog.row import Fault
from srfi94_lint.catalog.tensors import lookup
from srfi94_lint.catalog.tensors.formulas import Steps
from srfi94_lint.catalog.tensors.libraries import PANDAS, TORCH, Library
from srfi94_lint.catalog.tensors.table import Function
from srfi94_lint.witness.evaluator.state import State
from srfi94_lint.witness.objects import LibraryMethod, LibraryName, LibraryValue
from srfi94_lint.witness.signals import GiveUp, Value
from srfi94_lint.witness.tensors.gradients import Leaf, Record
from srfi94_lint.witness.tensors.spelling import spelled

_DTYPE_MODULES = {"PyTorch": "torch", "JAX": "jax.numpy", "TensorFlow": "tensorflow"}
_FLAGS = frozenset({"requires_grad", "is_cuda", "is_sparse"})


class Engine(Steps, Protocol):
    """What an array needs in order to compute. See `engine`."""

    state: State
    library: Library

    def call(
        self, function: Function, arguments: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value: ...

    def run(self, operation: str, *operands: Value, in_place: bool = False) -> Value: ...


class Storage:
    """An array's content, which every name for it shares. bfloat16 is held in float32."""

    __slots__ = ("data", "dtype", "leaf", "record")

    def __init__(self, data: Value, dtype: str, record: Record | None = None) -> None:
        self.data = data
        self.dtype = dtype
        self.record = record
        self.leaf: Leaf | None = None
        """The input that it is, if any."""


class Tensor(LibraryValue):
    __slots__ = ("engine", "failures", "storage")

    def __init__(self, engine: Engine, storage: Storage) -> None:
        self.engine = engine
        self.storage = storage
        self.failures: Mapping[Fault, str] = {}

    @property
    def data(self) -> Value:
        return self.storage.data

    @property
    def dtype(self) -> str:
        return self.storage.dtype

    @property
    def record(self) -> Record | None:
        return self.storage.record

    @property
    def class_names(self) -> tuple[str, ...]:
        library = self.engine.library
        return library.array, *(name for name, e in lookup.ARRAY_TYPES.items() if e is library)

    def numbers(self) -> Value:
        return self.storage.data

    def failure(self, fault: Fault) -> str:
        return self.failures.get(fault, "")

    def spelled(self, imports: set[str]) -> str:
        leaf = self.storage.leaf
        code = spelled(self.engine.library, self.data, self.dtype, imports)
        watched = self.engine.state.differentiated
        if watched and watched.spoiled.leaf == leaf:
            watched.code, watched.library = code, self.engine.library
            return watched.NAME
        return code

    def member(self, name: str) -> Value:
        engine, library = self.engine, self.engine.library
        if operation := lookup.ATTRIBUTES.get(library, {}).get(name):
            return engine.run(operation, self)
        if lookup.method(library, name):
            return LibraryMethod(engine.state, self, name)
        if name in ("shape", "ndim", "size"):
            return getattr(self.data, name)
        if name == "dtype":
            module = _DTYPE_MODULES.get(library.name, "numpy")
            return LibraryName(engine.state, f"{module}.{self.dtype}")
        if library is TORCH and (name == "device" or name in _FLAGS):
            return "cpu" if name == "device" else False
        if library is PANDAS and name in ("empty", "index"):
            return not self.data.size if name == "empty" else range(sum(self.data.shape[:1]))
        raise GiveUp("a member that is not modelled")

    def call(self, name: str, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
        function = lookup.method(self.engine.library, name)
        assert function
        return self.engine.call(function, [self, *arguments], keywords)

    def ufunc(self, name: str, arguments: Sequence[Value]) -> Value:
        function = lookup.FUNCTIONS.get(f"jax.numpy.{name}")
        is_kept = self.engine.library is PANDAS and function is not None
        return self.engine.call(function, arguments, {}) if function and is_kept else NotImplemented

    def __len__(self) -> int:
        return len(self.data)

    def __iter__(self) -> Iterator[Value]:
        return iter([self[at] for at in range(len(self))])

    def __bool__(self) -> bool:
        if self.data.size != 1:
            raise TypeError("only one element can be converted to Python scalars")
        return bool(self.data.item())

    def __float__(self) -> float:
        return float(self.engine.run("item", self))

    def __int__(self) -> int:
        return int(self.engine.run("item", self))

    def __index__(self) -> int:
        if self.data.dtype.kind not in "iu":
            raise TypeError("a float cannot be interpreted as an integer")
        return int(self)

    def __getitem__(self, index: Value) -> Value:
        return self.engine.run("index", self, index)

    def __setitem__(self, index: Value, value: Value) -> None:
        self.engine.run("store", self, (index, value), in_place=True)

    def __hash__(self) -> int:
        return id(self.storage)


def _operator(operation: str, side: str) -> Callable[..., Value]:
    def method(self: Tensor, *other: Value) -> Value:
        operands = (*other, self) if side == "r" else (self, *other)
        in_place = side == "i" and self.engine.library in (TORCH, PANDAS)
        return self.engine.run(operation, *operands, in_place=in_place)

    return method


_BINARY = {
    "add": "add", "sub": "subtract", "mul": "multiply", "truediv": "divide", "pow": "power",
    "floordiv": "floor_divide", "mod": "remainder", "matmul": "matmul", "and": "logical_and",
    "or": "logical_or",
}  # fmt: skip
_OTHERS = {"neg": "negative", "abs": "abs", "invert": "logical_not"}
for _name, _operation in _BINARY.items():
    for _side in ("", "r", "i"):
        setattr(Tensor, f"__{_side}{_name}__", _operator(_operation, _side))
for _name in (*_OTHERS, "eq", "ne", "lt", "le", "gt", "ge"):
    setattr(Tensor, f"__{_name}__", _operator(_OTHERS.get(_name, _name), ""))


def stored(data: Value, dtype: str) -> Value:
    """Numbers in an element type. bfloat16 keeps the upper half of a float32, rounded to even."""
    if dtype != "bfloat16":
        return np.asarray(data).astype(dtype, copy=False)
    single = np.array(data, dtype=np.float32)
    bits = single.view(np.uint32).astype(np.uint64)
    rounded = ((bits + 0x7FFF + (bits >> 16 & 1)) >> 16 << 16).astype(np.uint32)
    return np.where(np.isnan(single), single, np.asarray(rounded).view(np.float32))
