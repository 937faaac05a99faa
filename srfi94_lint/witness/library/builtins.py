"""The functions that look into their arguments, or call them, and so need the evaluator."""

from __future__ import annotations

import collections
import itertools
from collections.abc import Callable, Iterator
from functools import partial

from srfi94_lint.witness.evaluator.state import ITEMS_PER_STEP, State
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.library.contexts import Context
from srfi94_lint.witness.library.kinds import CLASSES, is_instance, type_of
from srfi94_lint.witness.library.members import Property, RecordType, with_callable_key
from srfi94_lint.witness.library.natives import bounded, opened, require_small_counts, run_native
from srfi94_lint.witness.library.outside import call_unknown, quoted_call
from srfi94_lint.witness.limits import is_array, require, weight
from srfi94_lint.witness.objects import (
    MISSING,
    Instance,
    Invocable,
    LibraryName,
    LibraryValue,
    OpenMapping,
    Partial,
    ProjectClass,
    Super,
    Unknown,
)
from srfi94_lint.witness.signals import GiveUp, Raised, Value

_Model = Callable[..., Value]
MODELS: dict[str, _Model] = {}


def _models(*names: str) -> Callable[[_Model], _Model]:
    def register(model: _Model) -> _Model:
        MODELS.update({name if "." in name else f"builtins.{name}": model for name in names})
        return model

    return register


@_models("print", "builtins.object.__init__", "warnings.warn")
def _nothing(state: State, *_: Value, **__: Value) -> None:
    return None


@_models("typing.cast")
def _cast(state: State, kind: Value, value: Value) -> Value:
    return value


@_models("len")
def _len(state: State, value: Value) -> Value:
    value = state.need(value, Form.LIST)
    if type(value) is OpenMapping:
        state.offer_items(value)
    return run_native(state, len, (value,), wanted=Form.LIST)


@_models("bool")
def _bool(state: State, value: Value = False) -> bool:
    return state.truth(value)


@_models("str", "repr", "format")
def _str(state: State, value: Value = "", *rest: Value) -> Value:
    if type(value) is Instance:
        text = state.special(value, "__str__")
        return state.text() if text is NotImplemented else text
    value = state.need(value, Form.TEXT)
    return str(value) if type(value) in (str, int, float) and not rest else state.text()


@_models("isinstance")
def _isinstance(state: State, value: Value, kinds: Value) -> bool:
    return is_instance(state, value, kinds)


@_models("issubclass")
def _issubclass(state: State, kind: Value, kinds: Value) -> Value:
    if type(kind) is ProjectClass:
        return is_instance(state, Instance(state, kind.node), kinds)
    bases = [getattr(each, "name", "") for each in (kinds if type(kinds) is tuple else (kinds,))]
    if type(kind) is not LibraryName:
        return call_unknown(state, "builtins.issubclass", (kind, kinds), {})
    real = CLASSES.get(kind.name, object)
    return any(name == kind.name or issubclass(real, CLASSES.get(name, ())) for name in bases)


@_models("type")
def _type(state: State, value: Value) -> Value:
    return type_of(state, value)


@_models("callable")
def _callable(state: State, value: Value) -> bool:
    if type(value) is Unknown:
        state.reads |= value.input.sources
        state.wanted_form, value.input.is_tested = Form.FUNCTION, True
        return value.input.form is Form.FUNCTION
    if type(value) is Instance:
        return state.definitions.find(value.cls, "__call__") is not None
    return isinstance(value, Invocable)


@_models("getattr")
def _getattr(state: State, owner: Value, name: Value, default: Value = MISSING) -> Value:
    if type(name) is not str:
        raise GiveUp("an attribute by a computed name")
    if default is not MISSING and not _hasattr(state, owner, name):
        return default
    return state.attribute(owner, name)


@_models("hasattr")
def _hasattr(state: State, owner: Value, name: Value) -> bool:
    if type(name) is not str:
        raise GiveUp("an attribute by a computed name")
    if type(owner) is Unknown:
        state.reads |= owner.input.sources
        owner.input.is_tested = True
        if owner.input.form is Form.OBJECT:
            return state.truth(state.assume((owner.input, name), quoted_call(state)))
        is_items = name in ("__len__", "__iter__", "__getitem__")
        state.wanted_form = Form.LIST if is_items else Form.OBJECT
        return False
    if type(owner) is Instance and name.startswith("__"):
        return state.definitions.find(owner.cls, name) is not None
    if is_array(owner) or isinstance(owner, int | float | str | list | tuple | dict | None):
        return hasattr(owner, name)
    try:
        state.attribute(owner, name)
    except Raised:
        return False
    return True


@_models("setattr")
def _setattr(state: State, owner: Value, name: Value, value: Value) -> None:
    state.set_attribute(owner, str(state.need(name, Form.TEXT)), value)


@_models("builtins.object.__setattr__")
def _set_plainly(state: State, owner: Value, name: str, value: Value) -> None:
    state.set_attribute(owner, name, value, plainly=True)


@_models("super")
def _super(state: State, cls: Value = None, receiver: Value = None) -> Value:
    frame = state.frame
    while frame.parent and not (frame.function and frame.function.owner):
        frame = frame.parent
    function = frame.function
    if not function or not function.owner or not function.parameters:
        raise GiveUp("`super` outside a method")
    receiver = frame.values.get(function.parameters[0].variable) if cls is None else receiver
    return Super(receiver, getattr(cls, "node", function.owner))


@_models("property")
def _property(state: State, fget: Value = None, *_: Value, **__: Value) -> Value:
    return Property(fget)


@_models("staticmethod", "copy.copy", "copy.deepcopy")
def _copy(state: State, value: Value, *_: Value) -> Value:
    """Always a deep copy: a shallow one differs only if the code then changes a shared part."""
    state.spend(1)
    if type(value) is Instance:
        twin = Instance(state, value.cls, value.origin)
        twin.fields = {name: _copy(state, field) for name, field in value.fields.items()}
        twin.sources = dict(value.sources)
        return twin
    if type(value) in (list, tuple):
        return type(value)(_copy(state, item) for item in value)
    if type(value) is dict:
        return {key: _copy(state, item) for key, item in value.items()}
    if isinstance(value, set | collections.deque) or is_array(value):
        return state.kept(value.copy())
    return value


@_models("sum")
def _sum(state: State, items: Value, start: Value = 0) -> Value:
    node, total = state.node, start
    for item in state.listed(items):
        state.node = node
        total = state.binary("+", total, item)
    return total


@_models("divmod")
def _divmod(state: State, left: Value, right: Value) -> Value:
    return state.binary("//", left, right), state.binary("%", left, right)


def _extreme(function: _Model, state: State, *arguments: Value, **keywords: Value) -> Value:
    items = state.listed(arguments[0]) if len(arguments) == 1 else list(arguments)
    items = items if "key" in keywords else opened(state, items)
    state.spend(len(items) // ITEMS_PER_STEP)
    named = with_callable_key(state, keywords)
    return state.settled(run_native(state, function, (items,), named, wanted=Form.NUMBER))


for _function in (min, max, sorted):
    _models(_function.__name__)(partial(_extreme, _function))


@_models("any")
def _any(state: State, items: Value) -> bool:
    return any(map(state.truth, state.paced(items)))


@_models("all")
def _all(state: State, items: Value) -> bool:
    return all(map(state.truth, state.paced(items)))


def _collect(kind: type, state: State, items: Value = (), *rest: Value, **keywords: Value) -> Value:
    listed = state.listed(items)
    if kind not in (list, tuple, collections.deque):
        listed = [opened(state, item) if type(item) is not Unknown else item for item in listed]
        weight(listed)
    named = {key: opened(state, value, Form.INTEGER) for key, value in keywords.items()}
    return run_native(state, kind, (listed, *opened(state, rest, Form.INTEGER)), named)


for _kind in (list, tuple, set, frozenset, collections.deque, collections.Counter):
    _models(f"{_kind.__module__}.{_kind.__name__}")(partial(_collect, _kind))


@_models("dict", "collections.OrderedDict")
def _dict(state: State, items: Value = (), /, **keywords: Value) -> Value:
    items = state.need(items, Form.MAPPING)
    if type(items) is OpenMapping:
        twin = OpenMapping(items, **keywords)
        twin.origin = items.origin
        return twin
    pairs = items.items() if isinstance(items, dict) else map(state.listed, state.listed(items))
    listed = list(pairs)
    weight([pair[:1] for pair in listed])
    return run_native(state, dict, (listed,), keywords)


@_models("builtins.dict.fromkeys")
def _fromkeys(state: State, keys: Value, value: Value = None) -> Value:
    return _dict(state, [(key, value) for key in state.listed(keys)])


@_models("collections.defaultdict")
def _defaultdict(state: State, factory: Value = None, items: Value = ()) -> Value:
    return collections.defaultdict(factory and Partial(state, factory, ()), _dict(state, items))


@_models("collections.namedtuple")
def _namedtuple(state: State, name: Value, fields: Value, **_: Value) -> Value:
    names = fields.replace(",", " ").split() if isinstance(fields, str) else state.listed(fields)
    return RecordType(tuple(names))


@_models("iter")
def _iter(state: State, items: Value) -> Value:
    return state.paced(items)


@_models("next")
def _next(state: State, items: Value, *default: Value) -> Value:
    if not isinstance(items, Iterator):
        key = ("iterator", (items.input, items.indices) if type(items) is Unknown else id(items))
        if key not in state.globals:
            state.unverified.append(quoted_call(state))
            state.globals[key] = state.paced(items)
        items = state.globals[key]
    return state.settled(run_native(state, next, (items, *default)))


@_models("reversed")
def _reversed(state: State, items: Value) -> Value:
    return reversed(state.listed(items))


@_models("enumerate")
def _enumerate(state: State, items: Value, start: Value = 0) -> Value:
    return enumerate(state.paced(items), state.need(start, Form.INTEGER))


@_models("map")
def _map(state: State, function: Value, *columns: Value) -> Value:
    return _starmap(state, function, zip(*map(state.paced, columns), strict=False))


@_models("itertools.starmap")
def _starmap(state: State, function: Value, rows: Value) -> Iterator[Value]:
    node = state.node
    for row in state.paced(rows):
        state.node = node
        yield state.call(function, state.listed(row))


@_models("filter")
def _filter(state: State, test: Value, items: Value) -> Value:
    return (
        item
        for item in state.paced(items)
        if state.truth(item if test is None else state.call(test, [item]))
    )


def _combine(function: _Model, columns: int, state: State, *given: Value, **named: Value) -> Value:
    """The first `columns` arguments are iterables, and the rest are counts."""
    counts = opened(state, [*given[columns:]], Form.INTEGER)
    require_small_counts([*counts, named.get("repeat")])
    require(len(given) * (named.get("repeat") or 1) <= 64)
    iterables = [state.paced(each) for each in given[:columns]]
    return bounded(state, run_native(state, function, (*iterables, *counts), named))


_models("zip")(partial(_combine, zip, 64))
for _name, _columns in {
    **dict.fromkeys(("chain", "product", "zip_longest"), 64),
    **dict.fromkeys(("combinations", "permutations", "islice", "cycle", "pairwise"), 1),
    "combinations_with_replacement": 1,
}.items():
    _models(f"itertools.{_name}")(partial(_combine, getattr(itertools, _name), _columns))


@_models("itertools.count")
def _count(state: State, start: Value = 0, step: Value = 1) -> Iterator[Value]:
    while True:
        state.spend(1)
        yield start
        start = state.binary("+", start, step)


@_models("itertools.repeat")
def _repeat(state: State, item: Value, *times: Value) -> Value:
    return bounded(state, itertools.repeat(item, *opened(state, times, Form.INTEGER)))


@_models("itertools.chain.from_iterable")
def _flatten(state: State, lists: Value) -> Value:
    return (item for items in state.paced(lists) for item in state.paced(items))


@_models("itertools.accumulate")
def _accumulate(state: State, items: Value) -> Value:
    return itertools.accumulate(state.paced(items), partial(state.binary, "+"))


@_models("functools.reduce")
def _reduce(state: State, function: Value, items: Value, *initial: Value) -> Value:
    listed = [*initial, *state.listed(items)]
    if not listed:
        raise state.fail(TypeError("nothing to reduce"))
    total = listed[0]
    for item in listed[1:]:
        total = state.call(function, [total, item])
    return total


@_models("functools.partial")
def _partial(state: State, function: Value, *arguments: Value, **keywords: Value) -> Value:
    return Partial(state, function, arguments, keywords)


def _operator(symbol: str, state: State, left: Value, right: Value) -> Value:
    return state.binary(symbol, left, right)


for _name, _symbol in {
    "add": "+", "sub": "-", "mul": "*", "truediv": "/", "floordiv": "//", "mod": "%", "pow": "**",
    "lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!=",
}.items():  # fmt: skip
    _models(f"operator.{_name}")(partial(_operator, _symbol))


@_models("operator.index")
def _index(state: State, value: Value) -> Value:
    return state.binary("|", state.need(value, Form.INTEGER), 0)


@_models("random.Random")
def _generator(state: State, *_: Value) -> Value:
    return LibraryName(state, "random")


@_models("time.sleep")
def _sleep(state: State, seconds: Value) -> None:
    """It checks its argument, and does not wait."""
    seconds = state.need(seconds, Form.NUMBER)
    if state.truth(state.binary("<", seconds, 0)):
        raise state.fail(ValueError("sleep length must be non-negative"))


@_models("contextlib.suppress", "pytest.raises")
def _suppress(state: State, *kinds: Value, **_: Value) -> Value:
    return Context(suppressed=kinds)


@_models("numpy.errstate", "warnings.catch_warnings", "pytest.warns")
def _errstate(state: State, *_: Value, **kinds: Value) -> Value:
    """The analysis tells whether an overflow is excused, so only the other kinds count here."""
    return Context(ignores_numpy=not kinds or not kinds.keys() <= {"over", "under"})


@_models("numpy.seterr")
def _seterr(state: State, *_: Value, **__: Value) -> Value:
    state.excused += 1
    return {}


@_models("sys.exit", "exit", "quit")
def _exit(state: State, *_: Value) -> None:
    raise Raised(SystemExit(), state.node, state.frame.control, is_deliberate=True)


@_models("eval", "exec", "compile", "globals", "locals", "vars", "builtins.__import__")
def _reflection(state: State, *_: Value, **__: Value) -> None:
    raise GiveUp("code that looks into itself")


@_models("bytes", "bytearray")
def _bytes(state: State, value: Value = b"", *rest: Value) -> Value:
    if isinstance(value, LibraryValue) or type(value) is not bytes:
        return call_unknown(state, "builtins.bytes", (value, *rest), {})
    return value
