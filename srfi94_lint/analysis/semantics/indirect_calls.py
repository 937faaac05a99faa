"""Checks the partial operations that are called through a variable, a table or a callback."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import chain

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.interpreter.iteration import element
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models.catalog_calls import rows_of
from srfi94_lint.analysis.semantics.function_values import operand_count, partial_operations
from srfi94_lint.analysis.state.contents import current
from srfi94_lint.analysis.state.merging import Path, merge
from srfi94_lint.analysis.state.narrowing import select
from srfi94_lint.analysis.state.terms import Term, Unreachable, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir

Invoke = Callable[[Run, Term, Arguments, bool], Term]
"""Calls a value, and is told whether the call is awaited."""

_MAPPING = frozenset({"builtins.map", "builtins.filter"})
_KEYED = frozenset({"builtins.sorted", "builtins.min", "builtins.max", "itertools.groupby"})
_NOT_CALLING = frozenset({
    "builtins.isinstance", "builtins.issubclass", "builtins.callable", "builtins.print",
    "builtins.dict", "builtins.getattr", "builtins.setattr", "functools.wraps", "typing.cast",
})  # fmt: skip


def invoke_each(
    run: Run, invoke: Invoke, callee: Term, arguments: Arguments, awaited: bool
) -> Term | None:
    """Call a choice between known functions, each on its own path."""
    assert callee.fork
    before, live = run.state, run.state.facts.live(callee.fork)
    arms = [(i, arm) for i, (arm, _) in enumerate(callee.arms) if arm and live >> i & 1]
    if not all(arm.entity or arm.op is Op.FUNCTION or arm.fork for _, arm in arms):
        return None
    if not any(partial_operations(run, arm) for _, arm in arms):
        return None  # The project's own functions are checked where they are defined.
    paths, failures = [], []
    for index, arm in arms:
        run.state, since = before.copy(), len(run.journal.checks)
        with suppress(Unreachable):
            select(run.state.facts, callee.fork, 1 << index)
            result = invoke(run, arm, arguments, awaited)
            paths.append(Path(run.state, result))
        failures.append([c for c in run.journal.checks[since:] if c.status is Status.OUTSIDE])
    for check in () if all(failures) else chain(*failures):
        check.ambiguous = True
    run.state, value, _ = merge(paths)
    return value


def _check_only(
    run: Run, invoke: Invoke, callee: Term, arguments: Callable[[], Arguments]
) -> list[Check]:
    """Check a call that other code makes. Neither its result nor its effects are kept."""
    state, since = run.state, len(run.journal.checks)
    run.state = state.copy()
    with suppress(Unreachable):
        invoke(run, callee, arguments(), False)
    run.state = state
    return run.journal.checks[since:]


def check_candidates(run: Run, invoke: Invoke, callee: Term, arguments: Arguments) -> None:
    """Check a call of an unknown function against each partial operation that it may be."""
    for candidate in partial_operations(run, callee):
        for check in _check_only(run, invoke, candidate, lambda: arguments):
            check.ambiguous = True
    check_callbacks(run, invoke, "", arguments)


def check_callbacks(
    run: Run, invoke: Invoke, name: str, arguments: Arguments, owner: Term | None = None
) -> None:
    """Check the partial operations that are passed to `name`, or to a method of `owner`."""
    given = arguments.positional
    if name in _NOT_CALLING or (name == "builtins.map" and _is_mapped_by_model(arguments)):
        return
    for key, (term, node) in (*enumerate(given), *arguments.keywords.items()):
        if count := operand_count(term):
            sources: list[Term] = []
            if key == 0 and name in _MAPPING:
                sources = [argument.term for argument in given[1:]]
            elif key == "key" and (owner or (name in _KEYED and len(given) == 1)):
                sources = [owner or given[0].term]
            _check_only(run, invoke, term, partial(_items, run, node, sources, count))


def _is_mapped_by_model(arguments: Arguments) -> bool:
    return len(arguments.positional) == 2 and bool(rows_of(arguments.terms[0].library_name))


def _items(run: Run, node: ir.Node, sources: list[Term], count: int) -> Arguments:
    """An item of each source, or else `count` unknown values."""
    site = run.site(node)
    items = [element(run, current(run.state, source), site) for source in sources]
    return Arguments(
        node, [Argument(t, node) for t in items or [unknown(site=site) for _ in range(count)]]
    )
