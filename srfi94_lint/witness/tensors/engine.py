"""Computes the operations of the model of arrays on concrete values, for one library."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar

import numpy as np

from srfi94_lint.catalog.row import Fault
from srfi94_lint.catalog.tensors import lookup
from srfi94_lint.catalog.tensors.formulas import ARRANGEMENTS, FORMULAS
from srfi94_lint.catalog.tensors.libraries import JAX, TORCH, Library
from srfi94_lint.catalog.tensors.modes import NO_GRADIENT
from srfi94_lint.catalog.tensors.table import Function
from srfi94_lint.values.precision import FLOAT32
from srfi94_lint.witness.evaluator.state import State
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.library.natives import opened
from srfi94_lint.witness.limits import is_array, leaves, require_small_broadcast, size_of
from srfi94_lint.witness.objects import LibraryName, LibraryValue, Unknown
from srfi94_lint.witness.signals import GiveUp, Value
from srfi94_lint.witness.tensors import elementwise, forms
from srfi94_lint.witness.tensors.gradients import Pullback, Record
from srfi94_lint.witness.tensors.values import Storage, Tensor, stored

Model = Callable[..., Value]
"""Takes the engine, the operation's name, and the arguments by role."""

FLOATS = ("float16", "bfloat16", "float32", "float64")
_TYPES = frozenset({*FLOATS, "bool", "int8", "int16", "int32", "int64", "uint8"})
_PYTHON_TYPES = {"float": "float64", "int": "int64", "bool_": "bool"}
_COUNTS = frozenset({"axis", "to", "count", "shape", "offset", "ddof", "min_periods", "span"})
_FLAGS = frozenset({"keepdims", "unbiased", "center", "adjust"})
_SCALED = frozenset({"power", "divide", "divide_rounded", "multiply", "replace"})
"""Their second operand is more often a number than an array."""
_OF_TWO_TENSORS = frozenset({"maximum", "minimum", "hypot", "atan2", "logaddexp"})
_LISTS = frozenset({"concatenate", "stack", "array", "asarray"})


class Engine:
    MODELS: ClassVar[dict[str, Model]] = {}
    """The operations that are neither element-wise nor formulas. Their modules register them."""

    def __init__(self, state: State, library: Library) -> None:
        self.state = state
        self.library = library
        self.float = "float32" if library.is_single else "float64"
        self.integer = "int32" if library is JAX else "int64"
        self.failures: dict[Fault, str] = {}
        """What has gone wrong in the call that is under way."""

    def call(
        self, function: Function, arguments: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value:
        given, rest, unmodelled = function.bind(arguments, keywords)
        if function.name.startswith("einops."):
            given["sizes"], unmodelled = {k: v for k, v in keywords.items() if v in unmodelled}, []
        if rest:
            is_packed = len(rest) == 1 and type(rest[0]) in (tuple, list)
            given[function.signature.rest] = rest[0] if is_packed else tuple(rest)
        operation = function.operation
        made = {role: self._opened(operation, role, value) for role, value in given.items()}
        options = {
            k: v for k, v in {**function.signature.defaults, **made}.items() if v is not None
        }
        if unmodelled or not function.is_complete(options):
            raise GiveUp("arguments that are not modelled")
        strict = ("mask", "y") if operation in _OF_TWO_TENSORS else ("mask",)
        has_number = any(isinstance(options.get(role), int | float) for role in strict)
        if (has_number and self.library is TORCH) or (
            operation not in _LISTS and "x" in options and not _has_arrays(options)
        ):
            self._ask_for_an_array()
        return self.run(operation, in_place=function.in_place, **options)

    def _opened(self, operation: str, role: str, value: Value) -> Value:
        """An argument with no input left open in it."""
        state = self.state
        if type(value) is LibraryName and role in ("dtype", "places"):
            return value
        if role in ("places", "sizes", "operands") or (role == "x" and operation in _LISTS):
            return self._opened_items(operation, role, value)
        if role == "mask" and type(value) is Unknown and value.input.form is Form.OPEN:
            value.input.dtype = "bool"
        form = Form.INTEGER if role in _COUNTS else Form.FLAG if role in _FLAGS else Form.NUMBER
        if role in ("x", "z", "mask", "index") or (role == "y" and operation not in _SCALED):
            form = Form.ARRAY
        elif role == "axis" and operation.endswith("imum") and type(value) is Unknown:
            form = Form.NUMBER if value.input.example else Form.ARRAY
        if role == "axis" and type(value) is Unknown and value.input.form is Form.OPEN:
            value.input.example = -1 if form is Form.INTEGER else None
        return value if role == "dtype" and type(value) is Unknown else opened(state, value, form)

    def _opened_items(self, operation: str, role: str, value: Value) -> Value:
        if role == "places":
            return value
        if role == "sizes":
            return {key: self.state.need(each, Form.INTEGER) for key, each in value.items()}
        if operation in ("array", "asarray"):
            return opened(self.state, value, Form.ARRAY)
        return [self.state.need(each, Form.ARRAY) for each in self.state.listed(value)]

    def _ask_for_an_array(self) -> None:
        """PyTorch refuses a number in place of a tensor. The others take it, but seldom get one."""
        mismatch = forms.not_an_array(self.state, self.library)
        if self.library is TORCH:
            raise mismatch
        self.state.mismatch = self.state.mismatch or mismatch

    def run(
        self, operation: str, *operands: Value, in_place: bool = False, **options: Value
    ) -> Value:
        """One call of the checked code, or one of its operators."""
        self.failures = {}
        given = dict(zip("xy", operands, strict=False)) | options
        target = given.get("x") if in_place else None
        if target is not None:
            if target.record:
                target.record.leaf = (
                    None  # PyTorch refuses to write into what it differentiates for.
                )
            given["x"] = self.array(target.data.copy(), target.dtype, record=target.record)
        with np.errstate(all="ignore"):
            result = self(operation, **given)
            if target is not None:
                if operation in ARRANGEMENTS:
                    target.storage.data = result.data
                elif result.data.shape != target.data.shape:
                    raise GiveUp("a result in place that has another shape")
                else:
                    target.data[...] = stored(result.data, target.dtype)
                target.storage.record = result.record
                result = target
        if isinstance(result, Tensor):
            result = Tensor(self, result.storage)
            result.failures = self.failures
        return result

    def __call__(self, operation: str, *operands: Value, **options: Value) -> Value:
        given = dict(zip("xy", operands, strict=False)) | options
        self.state.spend(1)
        if operation in self.MODELS:
            return self.MODELS[operation](self, operation, **given)
        if operation in FORMULAS:
            return FORMULAS[operation](self, **given)
        values = [given[role] for role in "xy" if role in given]
        require_small_broadcast(*values)
        if operation in elementwise.TESTS:
            numbers = self.operands(values, self.common_type(values), rounds=True)
            return self.array(elementwise.TESTS[operation](*numbers), "bool")
        if operation not in elementwise.OPERATIONS:
            raise GiveUp("an operation that is not modelled")
        return self._elementwise(operation, values)

    def _elementwise(self, operation: str, values: list[Value]) -> Tensor:
        self.state.has_exponential |= operation in ("exp", "sigmoid", "tanh", "softplus")
        usual = elementwise.OPERATIONS[operation]
        row = elementwise.EXCEPTIONS.get((self.library.name, operation), usual)
        dtype = self.common_type(values, floats=row.gives_floats)
        numbers = self.operands(values, dtype, rounds=self.library is not TORCH)
        if dtype not in FLOATS and row.if_nan is Fault.DIVISOR and not numbers[1].all():
            raise GiveUp("the libraries differ on an integer over 0")
        result = stored(row.function(*numbers), dtype)
        if dtype in FLOATS and (row.if_nan or row.if_infinite):
            self._note_failures(row, numbers, result)

        def pullback(derivative: elementwise.Derivative) -> Pullback:
            return lambda gradient: derivative(gradient, result, *numbers)

        pairs = zip(values, map(pullback, row.derivatives), strict=False)
        return self.array(result, dtype, *pairs)

    def _note_failures(
        self, row: elementwise.Elementwise, numbers: list[Value], result: Value
    ) -> None:
        fresh = ~np.isfinite(result)
        for operand in numbers:
            fresh &= np.isfinite(operand)
        if row.if_infinite is Fault.DIVISOR:
            fresh &= np.isnan(result) | (numbers[row.if_nan is Fault.DIVISOR] == 0)
        for fault, outcome, test in (
            (row.if_infinite, "inf", np.isinf),
            (row.if_nan, "nan", np.isnan),
        ):
            if fault and (fresh & test(result)).any():
                self.failures[fault] = outcome

    def common_type(self, values: Sequence[Value], *, floats: bool = False) -> str:
        """A Python number takes the arrays' type, unless it is a float and they hold integers."""
        types = {each.dtype for each in values if isinstance(each, Tensor)}
        if held := [name for name in FLOATS if name in types]:
            return "float32" if held == ["float16", "bfloat16"] else held[-1]
        plain = (np.asarray(self.numbers(each)) for each in values if not isinstance(each, Tensor))
        if floats or any(each.dtype.kind == "f" for each in plain):
            return self.float
        is_mask = types == {"bool"} and all(isinstance(each, Tensor | bool) for each in values)
        return "bool" if is_mask else self.integer

    def operands(self, values: Sequence[Value], dtype: str, *, rounds: bool) -> list[Value]:
        """Half precision is computed in float32. PyTorch does not round a Python number first."""
        working = "float32" if dtype in FLOATS[:2] else dtype
        numbers = map(self.numbers, values)
        return [stored(stored(each, dtype) if rounds else each, working) for each in numbers]

    def numbers(self, value: Value) -> Value:
        if isinstance(value, Tensor):
            return value.data
        if not all(
            is_array(x) or isinstance(x, Tensor | int | float | range) for x in leaves(value)
        ):
            raise TypeError("not numbers")
        is_nested = type(value) in (list, tuple)
        return np.array([self.numbers(each) for each in value]) if is_nested else np.asarray(value)

    def tensor(self, value: Value) -> Tensor:
        """A number, a list or one of NumPy's arrays as the library's own."""
        if isinstance(value, Tensor):
            return value
        numbers = self.numbers(value)
        kind = numbers.dtype.kind
        is_kept = is_array(value) and self.library is not JAX and numbers.dtype.name in _TYPES
        usual = self.float if kind == "f" else "bool" if kind == "b" else self.integer
        return self.array(numbers, numbers.dtype.name if is_kept else usual)

    def array(
        self,
        data: Value,
        dtype: str,
        *operands: tuple[Value, Pullback],
        record: Record | None = None,
    ) -> Tensor:
        """A result, with each operand that a gradient goes back to."""
        data = stored(data, dtype)
        if self.library.flushes and dtype in ("float32", "bfloat16"):
            data = np.where(abs(data) < FLOAT32.tiny, data * 0, data)
        size_of(data)
        flowing = [
            (value.record, _unbroadcast(pullback, value.data))
            for value, pullback in operands
            if isinstance(value, Tensor) and value.record
        ]
        if flowing and dtype in FLOATS and NO_GRADIENT not in self.state.modes:
            record = Record(flowing, self.state.node)
        return Tensor(self, Storage(data, dtype, record))

    def type_named(self, dtype: Value) -> str:
        if isinstance(dtype, Tensor):
            return dtype.dtype
        if type(dtype) is Unknown:
            raise GiveUp("a type that is not known")
        name = lookup.dtype_name(dtype.name if type(dtype) is LibraryName else str(dtype))
        name = _PYTHON_TYPES.get(name, name)
        if name not in _TYPES:
            raise GiveUp("a type that is not modelled")
        # JAX has no 64-bit types unless it is set up for them.
        return name.replace("64", "32") if self.library is JAX else name


def _has_arrays(options: Mapping[str, Value]) -> bool:
    return any(isinstance(options.get(role), LibraryValue) for role in ("x", "y", "mask"))


def _unbroadcast(pullback: Pullback, operand: Value) -> Pullback:
    """Sums a gradient over the axes along which its operand was repeated."""
    shape, dtype = operand.shape, np.promote_types(operand.dtype, "float32")

    def summed(gradient: Value) -> Value:
        with np.errstate(all="ignore"):
            share = np.asarray(pullback(gradient))
            share = share.sum(axis=tuple(range(share.ndim - len(shape))))
            repeated = tuple(axis for axis, length in enumerate(shape) if length == 1)
            return np.broadcast_to(share.sum(axis=repeated, keepdims=True), shape).astype(dtype)

    return summed


def model(names: str) -> Callable[[Model], Model]:
    def register(function: Model) -> Model:
        Engine.MODELS.update(dict.fromkeys(names.split(), function))
        return function

    return register
