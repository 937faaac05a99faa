"""The attributes and methods of plain data that checked code may reach. All others are refused."""

from __future__ import annotations

from collections import Counter, OrderedDict, deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from statistics import NormalDist

from srfi94_lint.witness.evaluator.state import ITEMS_PER_STEP, State
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.library.contexts import Context
from srfi94_lint.witness.library.natives import form_like, opened, require_small_counts, run_native
from srfi94_lint.witness.limits import MOST_WORK, is_array, require, size_of, weight
from srfi94_lint.witness.objects import (
    LibraryMethod,
    LibraryValue,
    OpenMapping,
    Partial,
    Unknown,
)
from srfi94_lint.witness.signals import GiveUp, Value
from srfi94_lint.witness.tensors.forms import library_with, not_an_array
from srfi94_lint.witness.wordlists import words

_CHANGING = words(
    "append appendleft extend extendleft insert pop popleft popitem remove discard clear add "
    "update setdefault sort reverse rotate subtract move_to_end fill"
)
_STORING = frozenset({"append", "appendleft", "insert", "setdefault", "get", "pop"})
_TAKING_ITEMS = words(
    "extend extendleft join union intersection difference symmetric_difference issubset "
    "issuperset isdisjoint"
)
_TEXT = (
    "split rsplit splitlines strip lstrip rstrip lower upper title capitalize casefold replace "
    "startswith endswith count find rfind index join partition rpartition removeprefix "
    "removesuffix isdigit isalpha isalnum isspace isupper islower isnumeric isdecimal zfill "
    "ljust rjust center"
)
_SET = (
    "union intersection difference symmetric_difference issubset issuperset isdisjoint copy "
    "add discard remove update clear"
)
_METHODS: dict[type, frozenset[str]] = {
    kind: frozenset(names.split())
    for kind, names in {
        str: f"{_TEXT} format encode",
        bytes: f"{_TEXT} decode",
        list: "append extend insert pop remove clear sort reverse copy count index",
        tuple: "count index",
        range: "count index",
        deque: "append appendleft extend extendleft pop popleft clear rotate copy count",
        Counter: "most_common total subtract",
        OrderedDict: "move_to_end",
        dict: "get items keys values pop popitem setdefault update copy clear",
        set: _SET,
        frozenset: _SET,
        int: "bit_length bit_count conjugate",
        float: "is_integer conjugate as_integer_ratio",
        complex: "conjugate",
        Fraction: "limit_denominator",
        Decimal: "sqrt ln log10 exp quantize normalize to_integral_value is_zero is_nan copy_abs",
        timedelta: "total_seconds",
        date: "date weekday toordinal",
        NormalDist: "cdf pdf inv_cdf zscore overlap",
    }.items()
}
_ATTRIBUTES: dict[type, frozenset[str]] = {
    kind: frozenset(names.split())
    for kind, names in {
        int: "real imag numerator denominator",
        float: "real imag",
        complex: "real imag",
        Fraction: "numerator denominator",
        timedelta: "days seconds microseconds",
        date: "year month day hour minute second microsecond",
        range: "start stop step",
        slice: "start stop step",
        deque: "maxlen",
        NormalDist: "mean stdev variance",
    }.items()
}
ARRAY_ATTRIBUTES = words("shape ndim size T real imag dtype itemsize nbytes")
ARRAY_METHODS = words(
    "sum mean std var min max prod any all argmin argmax argsort cumsum cumprod dot astype "
    "reshape ravel flatten squeeze transpose swapaxes copy clip round conj conjugate nonzero "
    "tolist item trace diagonal fill sort repeat take searchsorted"
)
_BY_OWNER = ((Form.TEXT, str), (Form.MAPPING, dict), (Form.LIST, list), (Form.DURATION, timedelta))


@dataclass(frozen=True, slots=True)
class Property:
    getter: Value


@dataclass(frozen=True, slots=True)
class RecordType:
    """A class that `collections.namedtuple` has made."""

    fields: tuple[str, ...]

    def make(self, state: State, given: Sequence[Value], named: Mapping[str, Value]) -> Value:
        if len(given) + len(named) != len(self.fields) or named.keys() - set(self.fields):
            raise GiveUp("a named tuple with defaults")
        record = _Record((*given, *(named[name] for name in self.fields[len(given) :])))
        record.fields = self.fields
        return record


class _Record(tuple[Value, ...]):
    fields: tuple[str, ...]


def form_with(name: str) -> Form | None:
    """The form of the plain data that is likeliest to have a member of that name."""
    if name in ("real", "imag", "conjugate"):
        return Form.COMPLEX
    if name in (ARRAY_ATTRIBUTES | ARRAY_METHODS) - {"size", "copy", "sort", "fill", "item"}:
        return Form.ARRAY
    if name in ("copy", "count", "index", "find", "update", "center", "title", "remove", "clear"):
        return None
    return next((form for form, kind in _BY_OWNER if name in _METHODS[kind]), None)


def of_data(state: State, owner: Value, name: str) -> Value:
    if type(owner) is _Record and name in owner.fields:
        return owner[owner.fields.index(name)]
    if isinstance(owner, tuple) and name in getattr(owner, "_fields", ()):
        return getattr(owner, name)
    is_numeric = is_array(owner) or isinstance(owner, float | list)
    if is_numeric and not hasattr(owner, name) and (library := library_with(state, name)):
        raise not_an_array(state, library)
    if is_array(owner) or type(owner).__module__.startswith("numpy"):
        from srfi94_lint.witness.library import arrays

        return arrays.member(state, owner, name)
    for kind in type(owner).__mro__:
        if name in _ATTRIBUTES.get(kind, ()) and hasattr(owner, name):
            return getattr(owner, name)
        if name in _METHODS.get(kind, ()) and hasattr(owner, name):
            return LibraryMethod(state, owner, name)
    if name.startswith("_") or hasattr(owner, name) or isinstance(owner, Context | BaseException):
        raise GiveUp("a member that is not modelled")
    wanted = Form.ARRAY if name in ARRAY_ATTRIBUTES | ARRAY_METHODS else form_with(name)
    raise state.fail(AttributeError(name), wanted or Form.OBJECT)


def changes_receiver(method: LibraryMethod) -> bool:
    return method.name in _CHANGING or method.name.endswith("_")


def call_method(
    state: State, method: LibraryMethod, arguments: Sequence[Value], keywords: Mapping[str, Value]
) -> Value:
    owner, name = method.receiver, method.name
    if isinstance(owner, LibraryValue):
        result = run_native(state, owner.call, (name, arguments, keywords), wanted=Form.ARRAY)
        state.operands = (owner,)
        return result
    if type(owner).__module__.startswith("numpy"):
        from srfi94_lint.witness.library import arrays

        return arrays.call_method(state, owner, name, arguments, keywords)
    if isinstance(owner, str | bytes) and name in ("format", "encode", "decode"):
        return _converted(state, owner, name)
    given = _prepared(state, owner, name, list(arguments))
    named = with_callable_key(state, keywords)
    if name == "sort" and "key" not in named:
        owner[:] = opened(state, owner)
    if isinstance(owner, list) and name not in _STORING:
        state.spend(weight(owner) // ITEMS_PER_STEP)
    result = run_native(state, getattr(owner, name), given, named, wanted=Form.INTEGER)
    state.operands = (owner, *given)
    size_of(owner)
    return state.settled(result)


def _converted(state: State, text: str | bytes, name: str) -> Value:
    """A format string can read attributes, and a codec's name can import a module."""
    if name == "format":
        return state.text()
    return text.encode(errors="replace") if isinstance(text, str) else text.decode("latin-1")


def _prepared(state: State, owner: Value, name: str, given: list[Value]) -> list[Value]:
    """The arguments of a method, made and weighed as far as the method looks into them."""
    is_mapping = isinstance(owner, dict)
    if type(owner) is OpenMapping and name in ("items", "keys", "values", "copy"):
        state.offer_items(owner)
    if not given:
        return given
    if is_mapping and name in _STORING:
        if type(given[0]) is not Unknown or given[0].input.form is not Form.OBJECT:
            given[0] = state.need(given[0], form_like(next(iter(owner), "")))
        weight(given[0])
        if type(owner) is OpenMapping:
            state.offer(owner, given[0], optional=len(given) > 1 or owner.origin.input.is_keywords)
    elif name in _STORING:
        if name in ("insert", "pop"):
            given[0] = state.need(given[0], Form.INTEGER)
    elif name in _TAKING_ITEMS or (name == "update" and type(owner) is not dict and not is_mapping):
        given = [state.listed(each) for each in given]
        if name == "join":
            given = [[state.need(item, form_like(owner)) for item in given[0]]]
        if not name.startswith("extend"):
            require(weight(given) * size_of(owner) <= MOST_WORK)
    elif name == "add":
        weight(given)
    else:
        form = Form.MAPPING if is_mapping else form_like(owner)
        given = [opened(state, each, Form.NUMBER if form is Form.LIST else form) for each in given]
        require(weight(given) * size_of(owner) <= MOST_WORK)
        if isinstance(owner, str | bytes | deque):
            require_small_counts(given)
    return given


def with_callable_key(state: State, keywords: Mapping[str, Value]) -> dict[str, Value]:
    """A `key=` that is still an open input is wrapped, so that library code can call it."""
    return {
        name: Partial(state, value, ()) if name == "key" and value is not None else value
        for name, value in keywords.items()
    }


def in_fixed_order(items: Iterable[Value]) -> list[Value]:
    """A set's items in an order that does not depend on the process's hash seed or addresses."""
    members = list(items)
    if all(isinstance(each, int | float) for each in members):
        return members
    order: Callable[[Value], Value] = _order_of
    return sorted(members, key=order)


def _order_of(value: Value) -> str:
    if isinstance(value, tuple):
        return " ".join(map(_order_of, value))
    if type(value) is Unknown:
        return f"{value.input.ordinal} {value.indices}"
    if isinstance(value, str | bytes | int | float | None):
        return repr(value)
    raise GiveUp("a set of objects, whose order is an accident")
