"""`isinstance` and `type`, where a class is a name and never the real one."""

from __future__ import annotations

import builtins
import collections
import datetime
import decimal
import fractions
import numbers
import statistics
from collections import abc

from srfi94_lint.catalog.tensors.lookup import ARRAY_TYPES
from srfi94_lint.witness.evaluator.state import State
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.library.outside import quoted_call
from srfi94_lint.witness.limits import is_array
from srfi94_lint.witness.objects import (
    Closure,
    Instance,
    LibraryName,
    LibraryValue,
    OpenMapping,
    ProjectClass,
    Unknown,
)
from srfi94_lint.witness.signals import Value
from srfi94_lint.witness.tensors.forms import declare

_MODULES = (builtins, numbers, decimal, fractions, statistics, datetime, collections)
CLASSES: dict[str, type] = {
    f"{prefix}.{name}": value
    for prefix, module in (*((m.__name__, m) for m in _MODULES), ("collections.abc", abc))
    for name, value in vars(module).items()
    if isinstance(value, type) and not name.startswith("_")
}
CLASSES |= {f"typing.{name}": getattr(abc, name) for name in abc.__all__ if name != "Buffer"}
CLASSES |= {"typing.List": list, "typing.Dict": dict, "typing.Tuple": tuple, "typing.Set": set}
_NAMES = {kind: name for name, kind in reversed(CLASSES.items())} | {OpenMapping: "builtins.dict"}
_FORMS = {
    "builtins.bool": Form.FLAG,
    "builtins.int": Form.INTEGER,
    "builtins.float": Form.NUMBER,
    "builtins.complex": Form.COMPLEX,
    "builtins.str": Form.TEXT,
    "builtins.bytes": Form.BYTES,
    "builtins.list": Form.LIST,
    "builtins.tuple": Form.TUPLE,
    "builtins.set": Form.SET,
    "builtins.dict": Form.MAPPING,
    "numbers.Integral": Form.INTEGER,
    "numbers.Real": Form.NUMBER,
    "numbers.Number": Form.NUMBER,
    "decimal.Decimal": Form.DECIMAL,
    "fractions.Fraction": Form.FRACTION,
    "datetime.timedelta": Form.DURATION,
    "datetime.datetime": Form.MOMENT,
    "collections.abc.Sequence": Form.LIST,
    "collections.abc.Iterable": Form.LIST,
    "collections.abc.Mapping": Form.MAPPING,
    "numpy.ndarray": Form.ARRAY,
}


def is_instance(state: State, value: Value, kinds: Value) -> bool:
    if isinstance(kinds, tuple | list):
        state.spend(len(kinds))
        return any(is_instance(state, value, kind) for kind in kinds)
    if type(value) is Unknown:
        return _is_input_instance(state, value, kinds)
    if type(kinds) is ProjectClass:
        ancestry = state.definitions.ancestry(value.cls) if type(value) is Instance else None
        return ancestry is not None and kinds.node in ancestry.classes
    if type(kinds) is not LibraryName:
        return False
    if type(value) is Instance:
        ancestry = state.definitions.ancestry(value.cls)
        bases = {*ancestry.foreign, "builtins.tuple" if ancestry.is_tuple else "builtins.object"}
        real = CLASSES.get(kinds.name)
        return kinds.name in bases or any(
            real and issubclass(CLASSES.get(base, object), real) for base in bases
        )
    if isinstance(value, LibraryValue):
        return kinds.name in value.class_names
    if kinds.name.startswith("numpy.") and is_array(value):
        return any(f"numpy.{kind.__name__}" == kinds.name for kind in type(value).__mro__)
    return kinds.name in CLASSES and isinstance(value, CLASSES[kinds.name])


def _is_input_instance(state: State, value: Unknown, kinds: Value) -> bool:
    """An open input is of no class until the search gives it the form that the test wants."""
    given = value.input
    state.reads |= given.sources
    given.is_tested = True
    if given.form is Form.OPEN:
        if type(kinds) is ProjectClass and not state.wanted_form:
            state.wanted_form, given.cls = Form.INSTANCE, kinds.node
        elif type(kinds) is LibraryName and kinds.name in ARRAY_TYPES:
            declare(state.inputs, given, kinds.name)
            state.inputs.lessons += 1
            return True
        elif type(kinds) is LibraryName:
            state.wanted_form = state.wanted_form or _FORMS.get(kinds.name, Form.OBJECT)
        return False
    if given.form is not Form.OBJECT:
        made = state.need(value, Form.OBJECT)
        return made is not value and is_instance(state, made, kinds)
    if type(kinds) is LibraryName and kinds.name in _FORMS:
        return False
    name = quoted_call(state)
    return state.truth(state.assume((given, kinds if name else None, name), name))


def type_of(state: State, value: Value) -> Value:
    value = state.need(value, Form.NUMBER)
    if type(value) is Instance:
        return ProjectClass(state, value.cls)
    if is_array(value):
        return LibraryName(state, f"numpy.{type(value).__name__}")
    if isinstance(value, LibraryValue):
        return LibraryName(state, value.class_names[0])
    name = "types.FunctionType" if type(value) is Closure else _NAMES.get(type(value))
    return LibraryName(state, name or "types.NoneType")
