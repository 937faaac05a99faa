"""`for` and `while`."""

from __future__ import annotations

from contextlib import suppress

from srfi94_lint.analysis.interpreter.conditions import split
from srfi94_lint.analysis.interpreter.effects import havoc
from srfi94_lint.analysis.interpreter.fixpoint import Loop
from srfi94_lint.analysis.interpreter.iteration import consume, element
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.semantics.assignment import assign
from srfi94_lint.analysis.state.contents import COLLECTIONS, each_of, kind_of, length_of
from srfi94_lint.analysis.state.merging import Path, merge, merge_states
from srfi94_lint.analysis.state.narrowing import learn, ranged, select
from srfi94_lint.analysis.state.store import IF_LOOP_RUNS, State
from srfi94_lint.analysis.state.terms import Fork, Term, Unreachable
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import ANY_FORM, ARRAY, INF, OBJECT, Number


def _take(run: Run, kind: str, since: int) -> list[State | None]:
    """Remove the paths that have left a loop's body in this way."""
    exits = run.frame.exits
    taken: list[State | None] = [path.state for how, path in exits[since:] if how == kind]
    exits[since:] = [exit_ for exit_ in exits[since:] if exit_[0] != kind]
    return taken


def _body(run: Run, state: State | None, body: list[ir.Stmt]) -> State | None:
    since = len(run.frame.exits)
    end = run.attempt(state, body)
    return merge_states([end, *_take(run, "continue", since)])


def _leave(run: Run, state: State | None, otherwise: list[ir.Stmt], since: int, reach: int) -> None:
    breaks = _take(run, "break", since)
    end = merge_states([run.attempt(state, otherwise), *breaks])
    if end is None:
        raise Unreachable
    run.state = end
    if len(run.frame.exits) == since:
        end.reach = reach


@handles(ir.While)
def _while(run: Run, node: ir.While) -> None:
    since, reach = len(run.frame.exits), run.state.reach
    done: State | None = None

    def iteration(_: Fork) -> State | None:
        nonlocal done
        going, done = split(run, run.state, node.test)
        return _body(run, going, node.body)

    Loop(run, node, node.assigned, None).solve(iteration)
    _leave(run, done, node.otherwise, since, reach)


@handles(ir.For)
def _for(run: Run, node: ir.For) -> None:
    iterable = run.value(node.iterable)
    since, reach = len(run.frame.exits), run.state.reach
    length = length_of(run.state, iterable)
    size = run.number(length)
    paths = _without_iterations(run, iterable, length)
    item, changes = iterable, len(run.memory.touched)

    def iteration(turn: Fork) -> State | None:
        nonlocal item
        try:
            if kind_of(iterable) in COLLECTIONS:
                learn(run.state.facts, length, ranged(1, INF))
            if run.frame.depth and not size.low:
                run.state.reach = max(reach, IF_LOOP_RUNS)
            if node.is_async:
                havoc(
                    run,
                )
            item = element(run, iterable, run.site(node.target), turn)
            consume(run, iterable)
            assign(run, node.target, item, node.target)
        except Unreachable:
            return None
        return _body(run, run.state, node.body)

    _, end, turn = Loop(run, node, [*node.assigned, *_names(node.target)], iterable).solve(
        iteration
    )
    is_unchanged = len(run.memory.touched) == changes
    tested = _tested_parts(end, item) if end and is_unchanged else {}
    if end:
        with suppress(Unreachable):
            if size.low > 1 and not iterable.cells:
                select(end.facts, turn, 0b10)
            if node.is_async:
                run.state = end
                havoc(
                    run,
                )
            paths.append(Path(end))
    done = merge(paths, "exit", iterable).state if paths else None
    for index, number in tested.items():
        if done:
            _learn_of_elements(done, iterable, index, number)
    _leave(run, done, node.otherwise, since, reach)


def _tested_parts(end: State, item: Term) -> dict[int | None, Number]:
    """What each iteration has shown of its item (`None`) or of the item's parts, by position."""
    parts: dict[int | None, Term] = {None: item}
    parts.update(enumerate(item.items or ()))
    numbers = {index: end.facts.number(part) for index, part in parts.items()}
    return {
        index: number.shaped(ANY_FORM)
        for index, number in numbers.items()
        if number != parts[index].number and not number.form & ARRAY
    }


def _learn_of_elements(state: State, iterable: Term, index: int | None, number: Number) -> None:
    """A loop that has run to its end has tested every element, as by `if x <= 0: raise`."""
    is_array = iterable.shape is None and not state.facts.number(iterable).kinds & OBJECT
    if is_array or kind_of(iterable) not in ("", "list", "tuple", "set"):
        return
    if index is None:
        terms = iterable.items or (each_of(state, iterable),)
    else:
        terms = tuple(t for row in iterable.items or () for t in (row.items or ())[index:][:1])
    for term in terms:
        with suppress(Unreachable):  # There may be no elements.
            learn(state.facts, term, number)


def _names(target: ir.Expr) -> list[ir.Variable]:
    if isinstance(target, ir.Display):
        return [variable for item in target.items for variable in _names(item)]
    if isinstance(target, ir.Starred):
        return _names(target.value)
    return [target.variable] if isinstance(target, ir.Name) else []


def _without_iterations(run: Run, iterable: Term, length: Term) -> list[Path]:
    state = run.state.copy()
    if run.number(length).low > 0:
        # An unknown that is true may still be an iterator with nothing left.
        return [] if kind_of(iterable) in COLLECTIONS else [Path(state, unlikely=True)]
    try:
        learn(state.facts, length, ranged(0, 0))
    except Unreachable:
        return []
    return [Path(state)]
