"""The simple statements, and `if`."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.conditions import note_guard, split
from srfi94_lint.analysis.interpreter.obligations import conform
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.state.merging import Path, merge_states
from srfi94_lint.analysis.state.store import State
from srfi94_lint.analysis.state.terms import Site, Unreachable, literal
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import last_name, walk

_CHECKING_WORDS = ("assert", "check", "valid", "verify", "ensure", "require")


@handles(ir.Evaluate)
def _evaluate(run: Run, node: ir.Evaluate) -> None:
    result = run.evaluate(node.value)
    if result.op is Op.CALL and isinstance(node.value, ir.Call):
        names = (last_name(part) for part in walk(node.value.function))
        name = " ".join(names).lower()
        if any(word in name for word in _CHECKING_WORDS):
            note_guard(run, result, node)  # It proves nothing, but the author has looked.


@handles(ir.Return)
def _return(run: Run, node: ir.Return) -> None:
    value = run.evaluate(node.value) if node.value else literal(None, run.site(node))
    frame, function = run.frame, run.frame.function
    if function and node.value and not frame.depth:
        promise = run.context.signatures.of(function).returns
        where = Site(function.module, function.returns) if function.returns else None
        conform(run, value, promise, node.value, f"the result of `{function.name}`", where)
    frame.exits.append(("return", Path(run.state, value)))
    raise Unreachable


@handles(ir.Jump)
def _jump(run: Run, node: ir.Jump) -> None:
    run.frame.exits.append((node.kind, Path(run.state)))
    raise Unreachable


@handles(ir.Raise)
def _raise(run: Run, node: ir.Raise) -> None:
    frame = run.frame
    while frame.caller and not frame.watchers:
        frame = frame.caller
    # In a callee, its effects matter only to a `try` or a `with` that is under way.
    if not run.frame.depth or frame.watchers:
        for part in filter(None, (node.exception, node.cause)):
            run.evaluate(part)
    raise Unreachable


@handles(ir.Assert)
def _assert(run: Run, node: ir.Assert) -> None:
    reach = run.state.reach
    skipped = None if run.context.trusts_asserts else run.state.copy()
    holds, fails = split(run, run.state, node.test, asserted=True)
    if node.message:
        run.attempt(fails, [ir.Evaluate(node.start, node.end, node.message)])
    resume(run, [holds, skipped], len(run.frame.exits), reach)


@handles(ir.If)
def _if(run: Run, node: ir.If) -> None:
    since, reach = len(run.frame.exits), run.state.reach
    rest: State | None = run.state
    ends = []
    for test, body in node.arms:
        taken, rest = split(run, rest, test)
        ends.append(run.attempt(taken, body))
    ends.append(run.attempt(rest, node.otherwise))
    resume(run, ends, since, reach)


def resume(run: Run, ends: list[State | None], since: int, reach: int) -> None:
    """Continue from the join of some paths. If no path has left the block, `reach` is restored."""
    state = merge_states(ends)
    if state is None:
        raise Unreachable
    run.state = state
    if len(run.frame.exits) == since:
        state.reach = reach
