"""NumPy for the evaluator: the arrays of inputs, and calls whose results are known to be small."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import prod

import numpy as np

from srfi94_lint.catalog.tensors.libraries import TORCH
from srfi94_lint.witness.evaluator.state import ITEMS_PER_STEP, State
from srfi94_lint.witness.inputs.forms import Form, Input
from srfi94_lint.witness.inputs.plans import Fill, Indices
from srfi94_lint.witness.library import numpy_names as names
from srfi94_lint.witness.library.members import ARRAY_ATTRIBUTES, ARRAY_METHODS
from srfi94_lint.witness.library.natives import opened, require_small_counts, run_native
from srfi94_lint.witness.library.outside import note_draw, seed_of_draw
from srfi94_lint.witness.limits import (
    MOST_ITEMS,
    MOST_WORK,
    is_array,
    leaves,
    require,
    require_small_broadcast,
    shape_of,
    weight,
)
from srfi94_lint.witness.objects import (
    MISSING,
    Instance,
    LibraryMethod,
    LibraryName,
    LibraryValue,
    Unknown,
)
from srfi94_lint.witness.signals import GiveUp, Value
from srfi94_lint.witness.tensors.forms import not_an_array
from srfi94_lint.witness.wordlists import words

_CONSTANTS = frozenset({"pi", "e", "inf", "nan", "newaxis", "euler_gamma"})
_PYTHON_TYPES = {f"builtins.{kind.__name__}": kind for kind in (float, int, bool, complex)}
_INFO = words("eps max min tiny resolution smallest_normal bits kind itemsize name")
_COUNT_KEYWORDS = words("axis axes shape size num n k ddof bins decimals repeats ord")
_TAKES_NUMBERS = words(
    "where clip isclose allclose nan_to_num real imag angle sinc round around isscalar linspace "
    "logspace geomspace arange interp"
)
_TAKES_COUNTS = words("zeros ones full eye identity hanning hamming blackman tri")
_TAKES_ARRAYS = words(
    "dot vdot inner outer cross kron convolve correlate linalg.solve linalg.lstsq cov corrcoef "
    "einsum meshgrid polyfit array_equal"
)
_SWALLOWING = words("astype argmin argmax argsort digitize int32 int64 uint8")
"""They turn NaN into a number that looks right, which is no answer to it."""
_LARGEST_MATRIX = 400


def make_array(state: State, given: Input, indices: Indices) -> Value:
    plan = state.plan
    shape = (plan.length(given), *given.shape[1:])
    state.spend(prod(shape) // 2)
    numbers = [plan.number(given, (*indices, *at)) for at in np.ndindex(shape)]
    array = np.array(numbers, dtype=float).reshape(shape)
    if given.dtype == "bool":
        array = (array != 0) & ((array == 1) | (np.indices(shape).sum(axis=0) % 3 != 1))
    elif plan.norm and array.size:
        array = array / np.linalg.norm(array, plan.norm, axis=-1, keepdims=True).clip(1e-300)
    if (library := state.inputs.library) and not given.is_numpy:
        from srfi94_lint.witness.tensors.library import as_input

        return as_input(state, library, array, given, indices)
    return array.astype(given.dtype or float)


def value(state: State, name: str) -> Value:
    short = _short(name)
    return getattr(np, short) if short in _CONSTANTS else MISSING


def _short(name: str) -> str:
    short = name.removeprefix("numpy.")
    return names.RENAMED.get(short, short)


def member(state: State, owner: Value, name: str) -> Value:
    if isinstance(owner, np.random.Generator):
        if name in names.DRAWS:
            return LibraryMethod(state, owner, name)
    elif not is_array(owner):
        if name in _INFO and hasattr(owner, name):
            return getattr(owner, name)
    elif name in ARRAY_ATTRIBUTES:
        if name in ("shape", "T") and not owner.ndim:
            state.suspect(Form.ARRAY)
        return getattr(owner, name)
    elif name in ARRAY_METHODS:
        return LibraryMethod(state, owner, name)
    elif not hasattr(owner, name):
        raise state.fail(AttributeError(name), Form.OBJECT)
    raise GiveUp("a member that is not modelled")


def call_method(
    state: State, owner: Value, name: str, arguments: Sequence[Value], keys: Mapping[str, Value]
) -> Value:
    if isinstance(owner, np.random.Generator):
        return _draw(state, name, arguments, keys)
    if not keys.keys().isdisjoint(("dim", "keepdim")):
        raise not_an_array(state, TORCH)
    form = (
        Form.ARRAY if name == "dot" else Form.NUMBER if name in ("clip", "fill") else Form.INTEGER
    )
    given = [owner, *(plain(state, each, form) for each in arguments)]
    method = getattr(type(owner), name, None)
    if method is None:
        raise GiveUp("a member that is not modelled")
    return _run(state, name, method, given, _keywords(state, keys))


def call(state: State, name: str, arguments: Sequence[Value], keys: Mapping[str, Value]) -> Value:
    short = _short(name)
    if short in ("random.default_rng", "random.RandomState"):
        return np.random.default_rng(0)
    if short.startswith("random.") and short.removeprefix("random.") in names.DRAWS:
        return _draw(state, short.removeprefix("random."), arguments, keys)
    function = _function(short)
    if function is None:
        return MISSING
    for each in arguments if isinstance(function, np.ufunc) and not keys else ():
        if isinstance(each, LibraryValue):
            result = run_native(state, each.ufunc, (short, arguments))
            if result is not NotImplemented:
                return result
    if short == "isscalar" and arguments and type(arguments[0]) is Unknown:
        return np.isscalar(state.need(arguments[0], Form.NUMBER))
    given = [plain(state, each, _form(short, function, at)) for at, each in enumerate(arguments)]
    if short == "array" and keys.get("copy") is False:  # Before NumPy 2, this was only a wish.
        function, keys = np.asarray, {key: keys[key] for key in keys.keys() & {"dtype"}}
    return _run(state, short, function, given, _keywords(state, keys))


def _function(short: str) -> Callable[..., Value] | None:
    groups = (names.ELEMENTWISE, names.REDUCTIONS, names.BOUNDED, names.SIZED, names.SQUARE)
    if short in ("trapz", "trapezoid"):
        return getattr(np, "trapezoid", None) or getattr(np, "trapz", None)
    if short in names.SCALAR_TYPES or any(short in group for group in groups):
        package, _, name = short.rpartition(".")
        return getattr(getattr(np, package) if package else np, name, None)
    found = vars(np).get(short)
    return found if isinstance(found, np.ufunc) else None


def _form(short: str, function: Callable[..., Value], position: int) -> Form:
    """What an open input becomes as this argument."""
    if short in _TAKES_ARRAYS or short == "matmul" or (short == "interp" and position):
        return Form.ARRAY
    if short in ("linspace", "logspace", "geomspace") and position == 2:
        return Form.INTEGER
    if isinstance(function, np.ufunc) or short in _TAKES_NUMBERS or short in names.SCALAR_TYPES:
        return Form.NUMBER
    if short in _TAKES_COUNTS:
        return Form.NUMBER if position and short == "full" else Form.INTEGER
    if not position:
        return Form.ARRAY
    return Form.NUMBER if "tile" in short[1:] or short in names.ELEMENTWISE else Form.INTEGER


def _keywords(state: State, keywords: Mapping[str, Value]) -> dict[str, Value]:
    forms = {"weights": Form.ARRAY} | dict.fromkeys(_COUNT_KEYWORDS, Form.INTEGER)
    return {k: plain(state, v, forms.get(k, Form.NUMBER)) for k, v in keywords.items()}


def plain(state: State, argument: Value, form: Form) -> Value:
    """An argument as NumPy can take it: numbers, arrays, types and short words alone."""
    if type(argument) is LibraryName:
        short = _short(argument.name)
        if short in names.SCALAR_TYPES | names.ABSTRACT_TYPES:
            return getattr(np, short)
        if argument.name in _PYTHON_TYPES:
            return _PYTHON_TYPES[argument.name]
        argument = state.assume(argument.name, argument.name)
    if type(argument) is Instance:
        argument = state.listed(argument)
    argument = opened(state, argument, form)
    if isinstance(argument, LibraryValue):
        return argument.numbers()
    for leaf in leaves(argument):
        if isinstance(leaf, str):
            # As a dtype, "U999999999" or "(99999,99999)f" would ask for any amount of memory.
            require(len(leaf) <= 32 and sum(map(str.isdigit, leaf)) <= 3 and "(" not in leaf)
        elif not (is_array(leaf) or isinstance(leaf, _PLAIN)):
            raise GiveUp("an array of objects")
    return argument


_PLAIN = (int, float, complex, range, slice, np.dtype, type(None), type(...))


def _run(
    state: State,
    short: str,
    function: Callable[..., Value],
    given: list[Value],
    named: dict[str, Value],
) -> Value:
    everything = [*given, *named.values()]
    state.spend(weight(everything) // ITEMS_PER_STEP + 2)
    if short in names.REDUCTIONS and given and not shape_of(given[0]):
        state.suspect(Form.ARRAY)
    if short in _SWALLOWING and (short != "astype" or "f" not in str(given[1:])):
        state.handed_out += [each.copy() for each in given[:1] if is_array(each)]
    is_output = short in names.REDUCTIONS and any(map(is_array, given[3:]))
    if not isinstance(function, np.ufunc) and (is_output or named.get("out") is not None):
        raise GiveUp("some of NumPy's functions crash on an output of the wrong shape")
    if "shape" in named and short.endswith("_like"):
        raise GiveUp("too large")
    if short in names.SQUARE:
        _require_small_matrix(state, everything)
        if short == "polyfit":
            _require_scalable(given, named)
    elif short in names.SIZED:
        _require_small_size(short, given, named)
    elif short in ("matmul", "vecdot", "matvec", "vecmat") or not _is_elementwise(short, function):
        counts = everything[1:] if short not in ("hanning", "hamming", "blackman") else everything
        require_small_counts([each for each in counts if shape_of(each)[:1] < (8,)])
        require_small_counts(given[:1] if short.endswith("freq") else [])
        scale = max((abs(each) for each in counts if type(each) is int), default=1) or 1
        require(prod(map(weight, everything)) * scale <= MOST_WORK)
    else:
        require_small_broadcast(*everything)
    result = run_native(state, function, given, named, wanted=Form.ARRAY)
    if short == "item" or isinstance(result, list | tuple):
        weight(result)
    return tuple(result) if isinstance(result, tuple) else result


def _is_elementwise(short: str, function: Callable[..., Value]) -> bool:
    return isinstance(function, np.ufunc) or short in names.ELEMENTWISE | names.SCALAR_TYPES


def _require_small_matrix(state: State, arguments: Sequence[Value]) -> None:
    require(weight(arguments) <= _LARGEST_MATRIX)
    require(all(abs(int(each)) <= 64 for each in arguments if isinstance(each, int | np.integer)))
    state.spend(10)
    # LAPACK can hang on NaN, or write to the terminal.
    numbers = (leaf for leaf in leaves(arguments) if is_array(leaf) or isinstance(leaf, float))
    if not all(np.isfinite(leaf).all() for leaf in numbers):
        state.handed_out += arguments
        raise GiveUp("linear algebra on NaN")


def _require_scalable(given: Sequence[Value], named: Mapping[str, Value]) -> None:
    """`polyfit` divides by the size of each power of `x`, and would hand LAPACK a NaN."""
    largest = np.abs(given[0]).max(initial=0) if given else 0
    if len(given) > 3 or "w" in named or not 0.01 <= largest <= 100:
        raise GiveUp("linear algebra on NaN")


def _require_small_size(short: str, given: Sequence[Value], named: Mapping[str, Value]) -> None:
    values = [*given, *(v for k, v in named.items() if k not in ("dtype", "range", "fill_value"))]
    if short == "arange":
        start, stop, step = (*(0,) * (len(given) < 2), *given[:3], named.get("step", 1), 1)[:3]
        require(not named.keys() - {"step", "dtype"} and not shape_of(stop))
        if all(isinstance(each, int | float | np.number) for each in (start, stop, step)) and step:
            require(not abs((float(stop) - float(start)) / float(step)) > MOST_ITEMS)
        return
    if short == "histogram":
        require(not any(isinstance(each, str) for each in values))
    data = {"linspace": 2, "logspace": 2, "geomspace": 2, "zeros": 0, "ones": 0, "bincount": 0}
    first = 0 if short == "full" else data.get(short, 1)
    counts = [
        abs(int(count))
        for leaf in leaves(values[:1] if short == "full" else values[first:])
        if type(leaf) is int or (is_array(leaf) and leaf.dtype.kind in "iu")
        for count in (leaf.flat if is_array(leaf) else (leaf,))
    ]
    require(not any(type(leaf) is range for leaf in leaves(values[first:])))
    if short == "pad":
        margin = 2 * max(counts, default=0)
        require(prod(length + margin for length in shape_of(given[0])) <= MOST_WORK)
    elif short in ("bincount", "histogram", "insert", "repeat"):
        require(max(counts, default=0) * weight(values) <= MOST_WORK)
    else:
        require(prod(map(weight, values[:first])) * prod(n or 1 for n in counts) <= MOST_WORK // 8)


def _draw(state: State, name: str, arguments: Sequence[Value], keys: Mapping[str, Value]) -> Value:
    takes_counts = name in ("rand", "randn", "random", "randint", "integers", "standard_normal")
    forms = [Form.INTEGER if takes_counts else Form.NUMBER] * 2 + [Form.INTEGER] * 6
    forms[:2] = [Form.ARRAY, Form.INTEGER] if name in ("choice", "permutation") else forms[:2]
    given = [plain(state, each, form) for each, form in zip(arguments, forms, strict=False)]
    named = _keywords(state, keys)
    everything = [*given, *named.values()]
    counts = (abs(int(n)) or 1 for n in leaves(everything) if isinstance(n, int | np.integer))
    require(prod(counts) * prod(map(weight, everything)) <= MOST_WORK // 8)
    require(all(not is_array(n) or not n.ndim or n.dtype.kind == "f" for n in everything[1:]))
    generator = np.random.RandomState(seed_of_draw(state))
    function = getattr(generator, "randint" if name == "integers" else name)
    dtype = named.pop("dtype", None)
    result = run_native(state, function, given, named)
    drawn = note_draw(state)
    if name in ("rand", "random", "random_sample"):
        drawn.form = Form.NUMBER
        drawn.limits = [lambda x: 0 <= x < 1]
        if state.plan.content(drawn) == Fill(0):
            result = result * 0.0
    return result.astype(dtype) if dtype and is_array(result) else result
