"""Joins the paths that meet at one point.

Only one state goes on. A variable that differs becomes a choice between its values, tied to a
fork that keeps each path's own facts, so that a later guard can tell the paths apart again.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import COLLECTIONS, current, length_of, shape_of
from srfi94_lint.analysis.state.narrowing import remember
from srfi94_lint.analysis.state.store import State
from srfi94_lint.analysis.state.table import common_log
from srfi94_lint.analysis.state.terms import Cell, Choice, Fork, Term, Unreachable, literal
from srfi94_lint.values.number import EMPTY, NONE, Number, join

_WIDTH = 6
_FACTS_PER_PATH = 32


class Path(NamedTuple):
    """A state on its way to a join, with the value that it brings, if any."""

    state: State
    value: Term | None = None
    unlikely: bool = False


def merge_states(states: Sequence[State | None]) -> State | None:
    """Join the states that are not `None`. The result is `None` if all are."""
    paths = [Path(state) for state in states if state]
    return merge(paths).state if paths else None


def merge(paths: Sequence[Path], kind: str = "branch", subject: Term | None = None) -> Path:
    """Join paths into one, using up their states. Raises `Unreachable` if there are none."""
    if not paths:
        raise Unreachable
    rest = list(paths)
    while len(rest) > 1:
        # Neighbours share most of their history, so a long chain of `elif`s stays linear.
        rest[-_WIDTH:] = [_merge(rest[-_WIDTH:], kind, subject)]
    return rest[0]


def _merge(paths: list[Path], kind: str, subject: Term | None) -> Path:
    states = [path.state for path in paths]
    unlikely = sum([path.unlikely << i for i, path in enumerate(paths)])
    fork = Fork([{} for _ in states], [], kind, unlikely, subject)

    log = common_log([state.variables for state in states])
    variables = {}
    for key in {key: None for state in states for key in state.variables.written_since(log)}:
        variables[key] = choose(fork, states, [state.variables.get(key) for state in states])
    slots = {}
    for slot, first in states[0].slots.items():
        terms = [state.slots.get(slot) for state in states]
        if terms.count(first) == len(terms):
            slots[slot] = first
        elif None not in terms and (term := choose(fork, states, terms)):
            slots[slot] = term
    value = choose(fork, states, [path.value for path in paths])

    result = states[0]
    result.slots = slots
    result.reach = max([state.reach for state in states])
    result.variables.log = log
    for key, term in variables.items():
        result.variables.set(key, term)
    _merge_clocks(states)
    _merge_facts(states, fork)
    return Path(result, value)


def _merge_clocks(states: list[State]) -> None:
    log = common_log([state.clocks for state in states])
    cells = {cell: None for state in states for cell in state.clocks.written_since(log)}
    clocks = states[0].clocks
    clocks.log = log
    for cell in cells:
        clocks.set(cell, max([state.clocks.get(cell) or 0 for state in states]))


def _merge_facts(states: list[State], fork: Fork) -> None:
    tables = [state.facts.table for state in states]
    log = common_log(tables)
    written = [table.written_since(log) for table in tables]
    shared_forks = states[0].facts.forks
    for state in states:
        if (forks := state.facts.forks) is not shared_forks:
            shared_forks = tuple([each for each in shared_forks if each in forks])
    for state, keys, known in zip(states, written, fork.facts, strict=True):
        for key in list(keys)[:_FACTS_PER_PATH][::-1]:
            if (fact := state.facts.table.get(key)) is not None:
                known[key] = fact
        fork.forks.append(tuple([f for f in state.facts.forks if f not in shared_forks]))
    facts = states[0].facts
    joined = {key: _either([table.get(key) for table in tables]) for key in written[0]}
    facts.table.log = log
    for key, fact in joined.items():
        if fact is not None and all(key in keys for keys in written):
            facts.table.set(key, fact)
        else:
            facts.table.forget(key, fact)
    facts.memo, facts.forks = {}, shared_forks
    remember(facts, fork)


def _either(facts: list[Any]) -> Any:
    if None in facts:
        return None
    result = facts[0]
    for fact in facts[1:]:
        result = join(result, fact) if isinstance(fact, Number) else result | fact
    return result


def choose(
    fork: Fork, states: list[State], terms: Sequence[Term | None], nesting: int = 2
) -> Term | None:
    """The term for a value that differs by path. `None` is a path on which it is unbound."""
    keys = [term.key for term in terms if term]
    first = next(filter(None, terms), None)
    if first is None or keys.count(first.key) == len(terms) or (len(keys) == 1 and first.fixed):
        return first
    now: list[Term | None] = []
    arms: list[tuple[Term | None, Number]] = []
    things: list[tuple[State, Term]] = []
    cells: tuple[Cell, ...] = ()
    number = EMPTY
    for state, given in zip(states, terms, strict=True):
        term, own = given and current(state, given), EMPTY
        if term:
            own = state.facts.number(term)
            number, cells = join(number, own), cells + term.cells
            if own.kinds != NONE:
                things.append((state, term))
        now.append(term)
        arms.append((term, own))
    choice = Choice(fork, number)
    fork.choices.append(choice)
    choice.arms = tuple([arm if arm[0] else (None, number) for arm in arms])
    choice.cells = tuple(dict.fromkeys(cells))
    if things and all(term.shape for _, term in things):
        shape = shapes.join_all([shape_of(state, term) for state, term in things])
        if shape.kind:
            choice.shape = shape.but(samples=())
        promises = {id(term.promise) for _, term in things}
        choice.promise = things[0][1].promise if len(promises) == 1 else None
        if shape.kind in COLLECTIONS:
            _choose_contents(choice, states, [t if t and t.shape else None for t in now], nesting)
    return choice


def _choose_contents(
    choice: Choice, states: list[State], terms: list[Term | None], nesting: int
) -> None:
    lengths = [term and length_of(state, term) for state, term in zip(states, terms, strict=True)]
    choice.length = choose(choice.fork, states, lengths) or literal(0)
    tables = [(term.entries or {}) if term else None for term in terms]
    first, *others = (table for table in tables if table is not None)
    entries = {
        key: choose(choice.fork, states, [t[key] if t else None for t in tables], nesting - 1)
        for key in first
        if nesting and all(key in table for table in others)
    }
    choice.entries = {key: term for key, term in entries.items() if term}
    sizes = {None if term.items is None else len(term.items) for term in terms if term}
    size = sizes.pop()
    if not sizes and size is not None and size <= 8 and nesting:
        columns = [
            [term.items[i] if term and term.items else None for term in terms] for i in range(size)
        ]
        chosen = [choose(choice.fork, states, column, nesting - 1) for column in columns]
        choice.items = tuple(item for item in chosen if item)


def one_of(state: State, terms: Sequence[Term], kind: str = "branch", unlikely: int = 0) -> Term:
    """A term that may be any of several, with no branch in the code to tell which."""
    fork = Fork([{} for _ in terms], [() for _ in terms], kind, unlikely)
    return choose(fork, [state] * len(terms), terms) or terms[0]
