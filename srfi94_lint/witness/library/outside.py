"""Calls whose results are assumed: unknown functions, clocks and random draws."""

from __future__ import annotations

import random
from collections.abc import Callable, Hashable, Mapping, Sequence

from srfi94_lint.syntax import ir
from srfi94_lint.witness.evaluator.state import State
from srfi94_lint.witness.inputs.forms import Form, Input
from srfi94_lint.witness.inputs.plans import Redraw
from srfi94_lint.witness.inputs.spelling import text_of
from srfi94_lint.witness.library.natives import opened, require_small_counts, run_native
from srfi94_lint.witness.limits import MOST_ITEMS, is_array, require, weight
from srfi94_lint.witness.objects import Unknown
from srfi94_lint.witness.signals import Value
from srfi94_lint.witness.wordlists import words

CLOCKS = {
    **{f"time.{name}": Form.NUMBER for name in ("time", "monotonic", "perf_counter")},
    **{f"time.{name}_ns": Form.INTEGER for name in ("time", "monotonic", "perf_counter")},
    **dict.fromkeys(("time.process_time", "timeit.default_timer"), Form.NUMBER),
    **{f"datetime.datetime.{name}": Form.MOMENT for name in ("now", "utcnow", "today")},
}
_KNOWN_RESULTS: dict[str, tuple[Form, Callable[[Value], bool]]] = {
    "random.random": (Form.NUMBER, lambda x: 0 <= x < 1),
    **{
        f"datetime.datetime.{name}": (Form.MOMENT, lambda _: True)
        for name in ("fromisoformat", "strptime", "fromtimestamp", "utcfromtimestamp", "combine")
    },
    "os.cpu_count": (Form.INTEGER, lambda n: n > 0),
    "multiprocessing.cpu_count": (Form.INTEGER, lambda n: n > 0),
    "os.getpid": (Form.INTEGER, lambda n: n > 0),
    "os.path.getsize": (Form.INTEGER, lambda n: n >= 0),
    "struct.calcsize": (Form.INTEGER, lambda n: n > 0),
}
DRAWS = frozenset(
    f"random.{name}"
    for name in words(
        "getrandbits randint randrange choice choices sample uniform triangular gauss "
        "normalvariate expovariate betavariate gammavariate lognormvariate paretovariate "
        "weibullvariate"
    )
)
_HARMLESS = ("logging.", "warnings.", "typing.", "os.path.", "re.", "textwrap.")


def quoted_call(state: State) -> str:
    return text_of(state.frame.module, state.node) if isinstance(state.node, ir.Call) else ""


def identity_of(arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Hashable:
    """Equal for calls with the same arguments, which we take to give the same result."""
    return tuple(map(_identity, (*arguments, *keywords.values())))


def _identity(value: Value) -> Hashable:
    if isinstance(value, int | float | str | None):
        return value
    if type(value) is Unknown:
        return value.input, value.indices
    return value.tobytes() if is_array(value) else type(value).__name__


def call_unknown(
    state: State, callee: Hashable, arguments: Sequence[Value], keywords: Mapping[str, Value]
) -> Value:
    """Two calls that are written alike are one input, so that a guard on one holds for both."""
    name = quoted_call(state) or f"{callee}(...)"
    if not (isinstance(callee, str) and callee.startswith(_HARMLESS)):
        state.unverified.append(name)
        state.handed_out += [*arguments, *keywords.values()]
    given, is_new = state.inputs.root((callee, name), name, assumed=True)
    if is_new and isinstance(callee, str) and callee in _KNOWN_RESULTS:
        form, limit = _KNOWN_RESULTS[callee]
        given.adopt(form, settled=True)
        given.limits.append(limit)
    if is_new:
        _follow_arguments(given, callee, [*arguments, *keywords.values()])
    state.reads = 0
    is_draw = isinstance(callee, str) and callee.startswith("random.")
    occurrence = state.occurrences[given] if is_draw else identity_of(arguments, keywords)
    return state.assume((callee, name), name, occurrence)


def _follow_arguments(result: Input, callee: Hashable, arguments: Sequence[Value]) -> None:
    """A function of arrays gives NumPy's numbers, and has no cause to give no items."""
    if any(map(is_array, arguments)) or str(callee).startswith(("numpy.", "scipy.", "pandas.")):
        result.dtype = "float64"
        result.size_limits.append(bool)


def read_clock(state: State, name: str) -> Value:
    """All the readings of one clock are one input, whose occurrences rise."""
    given, is_new = state.inputs.root(name, f"{name}()", assumed=True)
    if is_new:
        given.adopt(CLOCKS[name], settled=True)
        given.is_clock = True
    return state.assume(name, given.name, state.occurrences[given])


def _drawn(state: State) -> Input:
    name = quoted_call(state) or "a random draw"
    given, _ = state.inputs.root((state.node, "draw"), name, assumed=True)
    given.is_drawn = True
    return given


def note_draw(state: State) -> Input:
    """Whatever depends on this result holds only for the draw that we happened to make."""
    given = _drawn(state)
    state.reads |= given.bit
    return given


def seed_of_draw(state: State) -> int:
    change = state.plan.changes.get(_drawn(state))
    state.occurrences["draws"] += 1
    return state.occurrences["draws"] + (10_000 * change.seed if isinstance(change, Redraw) else 0)


def draw(state: State, name: str, arguments: Sequence[Value], keys: Mapping[str, Value]) -> Value:
    """A function of `random`, run on a generator of our own, which checks its arguments."""
    function = name.removeprefix("random.")
    takes = Form.INTEGER if function in ("getrandbits", "randint", "randrange") else Form.NUMBER
    forms = [Form.LIST, Form.INTEGER] if function in ("choice", "sample") else [takes] * 3
    forms = [Form.LIST] * 2 if function == "choices" else forms
    given = [state.need(value, form) for value, form in zip(arguments, forms, strict=False)]
    named = {k: opened(state, v, Form.INTEGER if k == "k" else Form.LIST) for k, v in keys.items()}
    require(weight(given) <= MOST_ITEMS)
    require_small_counts([*named.values(), *(given if function == "getrandbits" else ())])
    require(all(abs(each) < 1e100 for each in given if type(each) is float))  # Or some never end.
    generator = random.Random(seed_of_draw(state))
    result = run_native(state, getattr(generator, function), given, named)
    note_draw(state)
    return result
