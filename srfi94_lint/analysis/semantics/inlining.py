"""Calls of the project's own functions.

A callee is run on the caller's own terms, so its requirements and its result are exactly as
conditional as its code. `following` says which are. The rest are known by their declared results.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import takewhile

from srfi94_lint.analysis.declarations.signatures import Signature
from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments, match, opaque
from srfi94_lint.analysis.interpreter.frames import Frame
from srfi94_lint.analysis.interpreter.obligations import conform, trusted
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.program import SMALL_CALLEE
from srfi94_lint.analysis.semantics.following import (
    is_cheap,
    is_outermost,
    is_wanted,
    is_worth_probing,
    may_fail_within_budget,
)
from srfi94_lint.analysis.slicing.demand import Demand, Goal
from srfi94_lint.analysis.state.contents import escape, sequence
from srfi94_lint.analysis.state.merging import Path, merge
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.table import Table
from srfi94_lint.analysis.state.terms import Site, Term, Unreachable, literal, tick, unknown
from srfi94_lint.catalog.tensors.modes import MODES
from srfi94_lint.syntax import ir

Taken = dict[ir.Parameter, list[Argument]]


def call_function(
    run: Run,
    function: ir.Function,
    arguments: Arguments,
    *,
    parent: Frame | None = None,
    awaited: bool = False,
    is_virtual: Callable[[], bool] = lambda: False,
) -> Term:
    """Call a project function. `is_virtual` says whether an override may run in its place."""
    context = run.context
    traits = context.signatures.traits(function)
    taken = None if "wrapped" in traits else match(function, arguments)
    if taken is None:
        return opaque(run, arguments)
    signature = context.signatures.of(function)
    kept = _conform(run, function, signature, taken)
    if function.is_generator or function.is_async != awaited:
        return opaque(run, arguments)
    if "abstract" in traits or not kept:
        return opaque(run, arguments, signature.returns)
    if "cached" in traits or _is_active(run.frame, function):
        if is_virtual() or _is_declaration(run, function):
            return opaque(run, arguments, signature.returns)
        probe(run, function, arguments)
        is_needed = run.frame.goal_of(arguments.node) is Goal.RESULT
        result = context.result_of(function) if is_needed else ANY
        return opaque(run, arguments, result if result is not ANY else signature.returns)
    is_for_value = is_cheap(run, function)
    if is_for_value:
        is_followed = is_wanted(run, function, arguments)
    else:
        is_followed = may_fail_within_budget(run, function)
    if is_followed and not is_virtual() and not _is_declaration(run, function):
        if is_for_value or parent or run.frame.goal_of(arguments.node) is Goal.RESULT:
            return _enter(run, function, signature, arguments, taken, parent)
        _probe(run, function, arguments, taken)
    return opaque(run, arguments, signature.returns)


def probe(run: Run, function: ir.Function, arguments: Arguments) -> None:
    """Check a function's requirements for a call whose effects and result are not followed."""
    context, taken = run.context, match(function, arguments)
    if (
        taken is None
        or function.is_generator
        or function.is_async
        or _is_active(run.frame, function)
    ):
        return
    if may_fail_within_budget(run, function):
        state, run.state = run.state, run.state.copy()
        signature = context.signatures.of(function)
        with suppress(Unreachable):
            if "cached" in signature.traits or _conform(run, function, signature, taken):
                _probe(run, function, arguments, taken)
        run.state = state


def _probe(run: Run, function: ir.Function, arguments: Arguments, taken: Taken) -> None:
    """Run a callee on a copy of the state. Whoever calls this accounts for the call's effects."""
    if run.loops.is_rehearsal:
        run.loops.put_off += 1
        return
    state, run.state, writes = run.state, run.state.copy(), len(run.memory.touched)
    with suppress(Unreachable):
        signature = run.context.signatures.of(function)
        _enter(run, function, signature, arguments, taken, None, is_probe=True)
    run.state = state
    del run.memory.touched[writes:]


def _is_declaration(run: Run, function: ir.Function) -> bool:
    """Whether its body only stands for an implementation elsewhere, as `...` or `pass` does."""
    if function.target is None or run.context.program.outline(function).size > SMALL_CALLEE // 3:
        return False
    match run.context.body(function):
        case []:
            return True
        case [ir.Raise(exception=ir.Expr() as error)] if function.owner:
            name = run.context.names.qualified(function.module, error)
            return name == "builtins.NotImplementedError"
    return False


def _conform(run: Run, function: ir.Function, signature: Signature, taken: Taken) -> bool:
    kept = True
    for parameter, given in taken.items():
        promise = signature.parameters[parameter]
        if promise is not ANY and promise.is_refined:
            what = f"parameter `{parameter.variable.name}` of `{function.name}`"
            for term, node in given:
                kept &= conform(run, term, promise, node, what, Site(function.module, parameter))
    return kept


def _is_active(frame: Frame | None, function: ir.Function) -> bool:
    while frame and frame.function is not function:
        frame = frame.caller
    return frame is not None


def _enter(
    run: Run,
    function: ir.Function,
    signature: Signature,
    arguments: Arguments,
    taken: Taken,
    parent: Frame | None,
    *,
    is_probe: bool = False,
) -> Term:
    caller, site, reach = run.frame, run.site(arguments.node), run.state.reach
    body = run.context.body(function)
    if body is None:
        return opaque(run, arguments, signature.returns)
    frame = Frame(function.module, function.scope, function, caller, site, arguments.terms)
    frame.depth, frame.parent = caller.depth + 1, parent
    frame.is_probe = is_probe or caller.is_probe
    frame.find_demand = partial(_demand, run, frame, arguments.node, is_probe)
    if function.owner and arguments.positional and "static" not in signature.traits:
        frame.receiver = arguments.positional[0].term
    if run.root.receiver in arguments.terms:
        run.memory.exposed_at = tick()
    if not caller.depth:
        run.budget.call_steps = run.budget.steps
    handlers = run.handlers
    caller.variables, run.state.variables, run.frame = run.state.variables, Table(), frame
    try:
        for term in arguments.unplaced:
            escape(term)
        for parameter in function.parameters:
            term = _argument(run, parameter, taken.get(parameter), bool(arguments.unplaced))
            if parameter.kind not in ("*", "**"):
                term = trusted(run, term, signature.parameters[parameter])
            bind(run, parameter.variable, term)
        statements = takewhile(partial(is_worth_probing, run), body) if is_probe else body
        run.state, result, _ = finish(run, statements, signature)
    finally:
        run.frame, run.handlers = caller, handlers
        run.budget.callee_steps += 0 if caller.depth else run.budget.steps - run.budget.call_steps
    frame.variables, run.state.variables = run.state.variables, caller.variables
    run.state.reach = reach
    assert result
    return trusted(run, result, signature.returns)


def _demand(run: Run, callee: Frame, call: ir.Node, is_probe: bool) -> Demand | None:
    assert callee.caller and callee.function
    goal = Goal.OPERATIONS if is_probe else callee.caller.goal_of(call)
    if is_outermost(callee.scope):
        return run.context.demand(callee.function, goal)
    # The slice of a function covers those inside it.
    return callee.parent.demand if callee.parent and goal is Goal.OPERATIONS else None


def _argument(run: Run, parameter: ir.Parameter, given: list[Argument] | None, vague: bool) -> Term:
    site, terms = run.site(parameter), [argument.term for argument in given or ()]
    if parameter.kind == "**" or (vague and (parameter.kind == "*" or not terms)):
        for term in terms:
            escape(term)
        return unknown(site=site)
    if parameter.kind == "*":
        return sequence(run.state, "tuple", terms, site)
    return terms[0] if terms else default_of(run, parameter) or unknown(site=site)


def default_of(run: Run, parameter: ir.Parameter) -> Term | None:
    """A default that is the same value on every call."""
    node = parameter.default
    if isinstance(node, ir.Const):
        return literal(node.value, run.site(node))
    function = run.frame.function
    if node is None or function is None or not is_outermost(function.scope):
        return None
    return run.context.globals.constant(run.frame.module, node)


def finish(run: Run, body: Iterable[ir.Stmt], signature: Signature) -> Path:
    """Run a function's body, and join the ways in which it returns."""
    frame = run.frame
    if "errstate" in signature.traits:
        run.handlers |= {"errstate"}
    run.handlers |= signature.traits & MODES
    end = run.attempt(run.state, body)
    paths = [path for _, path in frame.exits]
    if end and frame.function:
        paths.append(Path(end, literal(None, run.site(frame.function))))
    return merge(paths)
