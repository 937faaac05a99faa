"""The evaluator's way into the tensor libraries: their constants, functions and inputs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from srfi94_lint.catalog.tensors import lookup, torch
from srfi94_lint.catalog.tensors.libraries import PANDAS, Library
from srfi94_lint.catalog.tensors.modes import modes
from srfi94_lint.witness.evaluator.state import State
from srfi94_lint.witness.inputs.forms import Form, Input
from srfi94_lint.witness.inputs.plans import Indices
from srfi94_lint.witness.library.contexts import Context
from srfi94_lint.witness.library.natives import run_native
from srfi94_lint.witness.objects import MISSING, LibraryName, LibraryValue, Partial
from srfi94_lint.witness.signals import Inadmissible, Value
from srfi94_lint.witness.tensors import arrangements, making, modules, reductions, series  # noqa: F401
from srfi94_lint.witness.tensors.engine import FLOATS, Engine
from srfi94_lint.witness.tensors.gradients import Record
from srfi94_lint.witness.tensors.values import Tensor

_CLASSES = {"torch.is_tensor": "torch.Tensor", "tensorflow.is_tensor": "tensorflow.Tensor"}


def engine(state: State, library: Library) -> Engine:
    if library not in state.globals:
        state.globals[library] = Engine(state, library)
    found: Engine = state.globals[library]
    return found


def as_input(state: State, library: Library, numbers: Value, given: Input, at: Indices) -> Tensor:
    """An input's numbers as one of the library's arrays, which a gradient can be taken for."""
    if not numbers.size and library is not PANDAS:
        raise Inadmissible  # A batch of nothing is not ordinary.
    do = engine(state, library)
    usual = state.inputs.precision or do.float
    made = do.array(numbers, do.type_named(given.dtype or usual))
    made.storage.leaf = given, at
    if library.has_gradients and made.dtype in FLOATS:
        made.storage.record = Record(leaf=made.storage.leaf)
    return made


def value(state: State, name: str) -> Value:
    return lookup.CONSTANTS.get(name, MISSING)


def call(state: State, name: str, arguments: Sequence[Value], keys: Mapping[str, Value]) -> Value:
    name = lookup.canonical(name)
    flags = [each for each in (*arguments, *keys.values()) if type(each) is bool]
    if (found := modes(name, flags, {})) is not None:
        is_wrapper = arguments and type(arguments[0]) not in (bool, str)
        return arguments[0] if is_wrapper else Context(modes=found)
    if name == modules.REGISTER:
        state.set_attribute(*arguments[:3], plainly=True)
        return None
    if name == modules.ITSELF:
        return arguments[0]
    if name in _CLASSES:
        kind = LibraryName(state, _CLASSES[name])
        return state.call(LibraryName(state, "builtins.isinstance"), [*arguments, kind])
    if name in torch.LAYERS:
        return _layer(state, name, arguments, keys)
    if name == "torch.device":
        return "cpu"
    function = lookup.FUNCTIONS.get(name)
    if function is None:
        return MISSING
    library = function.library
    if name.startswith("einops."):
        library = state.inputs.library or library
    elif library is not PANDAS and state.inputs.library is None:
        state.inputs.library = library
        state.inputs.lessons += 1
    do = engine(state, library)
    result = run_native(state, do.call, (function, arguments, keys), wanted=Form.ARRAY)
    state.operands = [each for each in arguments if isinstance(each, LibraryValue)]
    return result


def _layer(state: State, name: str, arguments: Sequence[Value], keys: Mapping[str, Value]) -> Value:
    """A module that holds the further arguments of a function."""
    function = lookup.FUNCTIONS[torch.LAYERS[name]]
    settings = [role for role in function.signature.positional if role not in ("x", "y")]
    options = dict(zip(settings, arguments, strict=False)) | dict(keys)
    if options.pop("inplace", False) is not False:
        return MISSING
    return Partial(state, LibraryName(state, function.name), (), options)
