"""Runs one trusted operation on plain data, and turns what it raises into the code's exception."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from decimal import Decimal

from srfi94_lint.witness.evaluator.state import ITEMS_PER_STEP, State
from srfi94_lint.witness.inputs.forms import USUAL_SIZE, Form
from srfi94_lint.witness.limits import (
    MOST_ITEMS,
    VIEWS,
    is_array,
    require,
    shape_of,
    size_of,
    weight,
)
from srfi94_lint.witness.objects import Instance, LibraryName, LibraryValue, Unknown
from srfi94_lint.witness.signals import EMPTY, GiveUp, Value

_NOT_WHOLE = ("as an integer", "integers", "non-int", "of integer", "to dtype('int")
_ARRAY_STEPS = 2
_FORMS: tuple[tuple[type, Form], ...] = (
    (bool, Form.FLAG),
    (str, Form.TEXT),
    (bytes, Form.BYTES),
    (list, Form.LIST),
    (tuple, Form.LIST),
    (set, Form.SET),
    (dict, Form.MAPPING),
    (Decimal, Form.DECIMAL),
    (timedelta, Form.DURATION),
    (date, Form.MOMENT),
    (LibraryValue, Form.ARRAY),
)


def form_like(value: Value) -> Form:
    """The form of something that can be compared with this value."""
    return next((form for kind, form in _FORMS if isinstance(value, kind)), Form.NUMBER)


def opened(state: State, value: Value, form: Form = Form.NUMBER) -> Value:
    """A value with no input left open in it. Those in a list or a tuple become numbers."""
    if type(value) in (Unknown, LibraryName):
        value = state.need(value, form)
    if type(value) in (list, tuple, deque):
        state.spend(weight(value) // ITEMS_PER_STEP)
        return _opened_items(state, value, form if form is Form.INTEGER else Form.NUMBER)
    if isinstance(value, (Iterator, *VIEWS)):
        items = []
        for item in value:
            state.spend(1)
            items.append(item)
        return opened(state, items, form)
    return value


def _opened_items(state: State, value: Value, form: Form) -> Value:
    if type(value) is Unknown:
        value = state.need(value, form)
    if type(value) not in (list, tuple, deque) or all(type(v) in (float, int) for v in value):
        return value
    return type(value)([_opened_items(state, item, form) for item in value])


def run_native(
    state: State,
    function: Callable[..., Value],
    arguments: Sequence[Value],
    keywords: Mapping[str, Value] = EMPTY,
    *,
    wanted: Form | None = None,
) -> Value:
    """`wanted` is the form that an input would need, should the types not fit."""
    node = state.node
    try:
        result = function(*arguments, **keywords)
    except (MemoryError, RecursionError):
        raise GiveUp("too large") from None
    except Exception as error:
        if state.overflows_to_infinity and isinstance(error, OverflowError):
            return math.inf
        state.node, state.operands = node, arguments
        raise state.fail(error, *_remedy(error, arguments, wanted)) from None
    state.node, state.operands = node, arguments
    if type(result) not in (float, bool):
        is_tuple = type(result) is tuple and len(result) < 8
        size = sum(map(size_of, result)) if is_tuple else size_of(result)
        state.spend(size // ITEMS_PER_STEP + (_ARRAY_STEPS if is_array(result) else 0))
    return jittered(state, result) if state.jitter else result


def _remedy(error: Exception, arguments: Sequence[Value], wanted: Form | None) -> tuple[Value, ...]:
    """The form, and perhaps the size, that an input would need for this error to go away."""
    words = str(error) if isinstance(error, TypeError | ValueError | IndexError) else ""
    if any(sign in words for sign in _NOT_WHOLE):
        return () if "negative" in words else (Form.INTEGER,)
    if "could not convert string" in words or "invalid literal" in words:
        return (Form.NUMERAL,)
    if any(
        sign in words
        for sign in ("broadcast", "not aligned", "mismatch in its core", "match exactly")
    ):
        lengths = {length for each in arguments for length in shape_of(each)} - {1, USUAL_SIZE}
        return (Form.TUPLE, max(lengths)) if lengths else ()
    if "out of bounds for axis" in words and "with size 0" not in words:
        return Form.LIST, 1 + max((int(w) for w in words.split()[1:2] if w.isdigit()), default=0)
    if any(sign in words for sign in ("dimension", "too many indices", "scalar variable", "rank")):
        return (Form.NUMBER,) if "converted to" in words else (Form.ARRAY,)
    if "converted to Python scalars" in words or "with a sequence" in words:
        return (Form.NUMBER,)
    if "Decimal" in words and isinstance(error, TypeError):
        return (Form.DECIMAL,)
    is_misuse = isinstance(error, TypeError | AttributeError)
    return (wanted,) if wanted and is_misuse else ()


def jittered(state: State, value: Value) -> Value:
    """A float result as another order of rounding might have given it."""
    state.jitter = (state.jitter * 48271) % 2147483647
    direction = state.jitter // 7 % 3 - 1
    if type(value) is float:
        return value + direction * math.ulp(value) if value and math.isfinite(value) else value
    if is_array(value) or isinstance(value, LibraryValue):
        from srfi94_lint.witness.library.rounding import jitter_array

        return jitter_array(value, state.jitter)
    return value


def require_small_counts(arguments: Sequence[Value]) -> None:
    """Refuse a whole number that a library function could take as a size or a count."""
    for argument in arguments:
        for each in argument if type(argument) in (tuple, list) else (argument,):
            is_whole = is_array(each) and each.dtype.kind in "iu" and not each.ndim
            require(type(each) is not Instance)
            if isinstance(each, int) or is_whole:
                require(abs(int(each)) <= MOST_ITEMS)


def bounded(state: State, items: Iterator[Value]) -> Iterator[Value]:
    """A library's iterator, with a step to pay for each item, since it may never end."""
    for item in items:
        state.spend(1)
        yield state.kept(item)
