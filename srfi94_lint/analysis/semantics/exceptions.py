"""`try` and `with`: what holds when a block is left at any point of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from srfi94_lint.analysis.declarations.tensor_modes import modes_of
from srfi94_lint.analysis.interpreter.effects import advance, havoc
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.names import Global
from srfi94_lint.analysis.semantics.assignment import assign
from srfi94_lint.analysis.semantics.calls import EXPECTING
from srfi94_lint.analysis.semantics.statements import resume
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import escape, forgotten, instantiate, shape_of
from srfi94_lint.analysis.state.merging import Path, merge, merge_states
from srfi94_lint.analysis.state.store import IF_BRANCH_TAKEN, State
from srfi94_lint.analysis.state.terms import Shape, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir

_CATCHING = EXPECTING | {"suppress"}
_STEPS = 1500
_SILENCING = frozenset({"errstate", "catch_warnings", "suppress_warnings"})
_TRANSPARENT = _SILENCING | {"open", "localcontext"}


class _Watch:
    """Records a block's effects, to give the state after an exception at any point in it."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._entry = run.state.copy()
        self._touched, self._writes = len(run.memory.touched), run.memory.writes
        self._seen: dict[ir.Variable, Shape] = {}

    @contextmanager
    def watching(self) -> Iterator[None]:
        watchers = self._run.frame.watchers
        watchers.append(self._seen)
        try:
            yield
        finally:
            watchers.pop()

    def interrupted(self, body: Sequence[ir.Stmt] = ()) -> State:
        """The state after an exception.

        If only the last statement of `body` assigns a variable, its old value stays as evidence.
        """
        run = self._run
        state = run.state = self._entry.copy()
        advance(run, list(dict.fromkeys(run.memory.touched[self._touched :])))
        if run.memory.writes != self._writes:
            state.slots = {}
        for variable, shape in self._seen.items():
            if before := self._entry.variables.get(variable):
                escape(before)
                shape = shapes.join(shape, shape_of(self._entry, before))
            shape = shapes.without_evidence(forgotten(shape))
            if before and before.fixed and body and isinstance(body[-1], ir.Assign):
                inside = [b for b in variable.bindings if body[0].start <= b.start < body[-1].end]
                shape.samples = (before,) * (inside == [body[-1]])
            state.variables.set(
                variable, instantiate(shape, Op.CARRIED, (), before.site if before else None)
            )
        if run.frame.depth:
            state.reach = IF_BRANCH_TAKEN
        return state


def _caught(run: Run, node: ir.Expr | None, module: ir.Module, depth: int = 3) -> frozenset[str]:
    """The names of the exceptions that a clause catches."""
    if node is None:
        return frozenset({"BaseException"})
    if isinstance(node, ir.Display):
        return frozenset().union(*(_caught(run, item, module, depth) for item in node.items))
    entity = run.context.names.of_expression(module, node)
    if isinstance(entity, Global) and depth and len(entity.variable.bindings) == 1:
        binding = entity.variable.bindings[0]
        if isinstance(binding, ir.Assign):
            return _caught(run, binding.value, entity.module, depth - 1)
    if isinstance(entity, ir.Class):
        return frozenset({entity.name})
    name = run.context.names.qualified(module, node).rpartition(".")[2]
    return frozenset({name or "BaseException"})


@handles(ir.Try)
def _try(run: Run, node: ir.Try) -> None:
    since, reach = len(run.frame.exits), run.state.reach
    if not node.final:
        resume(run, _guarded(run, node), since, reach)
        return
    watch = _Watch(run)
    with watch.watching():
        end = merge_states(_guarded(run, node))
    exits = run.frame.exits[since:]
    del run.frame.exits[since:]
    anyhow = run.attempt(watch.interrupted(), node.final)
    if run.budget.steps > _STEPS:
        # One run covers every way in, or nesting would multiply the work.
        run.frame.exits += [
            (kind, Path(anyhow.copy(), path.value)) for kind, path in exits if anyhow
        ]
        resume(run, [anyhow if end else None], since, reach)
        return
    for kind in dict.fromkeys(kind for kind, _ in exits):
        state, value, _ = merge([path for how, path in exits if how == kind])
        if after := run.attempt(state, node.final):
            run.frame.exits.append((kind, Path(after, value)))
    resume(run, [run.attempt(end, node.final)], since, reach)


def _guarded(run: Run, node: ir.Try) -> list[State | None]:
    module = run.frame.module
    names = frozenset().union(*(_caught(run, handler.kinds, module) for handler in node.handlers))
    watch = _Watch(run)
    with watch.watching(), run.handling(names):
        end = run.attempt(run.state, node.body)
    ends = []
    for handler in node.handlers:
        run.state = watch.interrupted(node.body)
        if handler.target:
            bind(run, handler.target.variable, unknown(site=run.site(handler.target)))
        if node.is_group:
            with watch.watching():
                ends.append(run.attempt(run.state, handler.body))
        else:
            ends.append(run.attempt(run.state, handler.body))
    return [run.attempt(end, node.otherwise), *ends]


def _manager_name(run: Run, node: ir.Expr) -> str:
    if not isinstance(node, ir.Call):
        return ""
    name = run.context.names.qualified(run.frame.module, node)
    if not name and isinstance(node.function, ir.Attribute) and node.function.name in _CATCHING:
        name = node.function.name
    return name.rpartition(".")[2]


@handles(ir.With)
def _with(run: Run, node: ir.With) -> None:
    manager, name = run.evaluate(node.manager), _manager_name(run, node.manager)
    names = frozenset({"errstate"} if name in _SILENCING else ())
    if name == "errstate" and isinstance(node.manager, ir.Call):
        faults = {key for key, _ in node.manager.keywords}
        names = frozenset({"overflow"}) if faults <= {"over", "under"} else names
    if name in _CATCHING and isinstance(node.manager, ir.Call):
        kinds: list[ir.Expr | None] = [*node.manager.arguments[: None if name == "suppress" else 1]]
        names = names.union(*(_caught(run, kind, run.frame.module) for kind in kinds or [None]))
    modes = modes_of(run.context.names, run.frame.module, node.manager)
    is_transparent = name in _TRANSPARENT or modes is not None
    is_known = is_transparent or name in _CATCHING
    if not is_known:
        havoc(run, manager)
    if node.target:
        assign(run, node.target, unknown(site=run.site(node.target)), node.manager)
    if is_transparent:
        with run.handling(names.union(modes or ())):
            run.execute(node.body)
        return
    since, reach, watch = len(run.frame.exits), run.state.reach, _Watch(run)
    with watch.watching(), run.handling(names):
        end = run.attempt(run.state, node.body)
    # A manager can swallow an exception, and then the rest of the block has not run.
    paths = [*([Path(end)] if end else []), Path(watch.interrupted(), unlikely=not is_known)]
    if not is_known:
        for state in [path.state for _, path in run.frame.exits[since:]] + [p.state for p in paths]:
            run.state = state
            havoc(
                run,
            )
    resume(run, [merge(paths).state], since, reach)
