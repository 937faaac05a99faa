"""Calls of the project's own functions.

A callee is run on the caller's own terms, so its requirements and its result are exactly as
conditional as its code. One that is too large, too deep or recursive is known by its result alone.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from itertools import takewhile

from srfi94_lint.analysis.declarations.signatures import Signature
from srfi94_lint.analysis.demand import Demand, Goal
from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments, match, opaque
from srfi94_lint.analysis.interpreter.frames import Frame
from srfi94_lint.analysis.interpreter.obligations import conform, trusted
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.program import LARGEST_CALLEE, LARGEST_INNER_CALLEE, SMALL_CALLEE, Outline
from srfi94_lint.analysis.semantics.function_values import operand_count
from srfi94_lint.analysis.state.contents import escape, sequence
from srfi94_lint.analysis.state.merging import Path, merge
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.store import IF_BRANCH_TAKEN
from srfi94_lint.analysis.state.table import Table
from srfi94_lint.analysis.state.terms import Site, Term, Unreachable, literal, tick, unknown
from srfi94_lint.catalog.tensors.modes import MODES
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import FLOAT, NAN, OBJECT

_DEPTH = 12
_DEPTH_FOR_VALUES = 2
"""How deep a callee that cannot fail is followed, for its result, its guards and its effects."""
_STEPS_IN_ALL = 150
_STEPS_PER_CALL = 80

Taken = dict[ir.Parameter, list[Argument]]


def call_function(
    run: Run,
    function: ir.Function,
    arguments: Arguments,
    *,
    parent: Frame | None = None,
    awaited: bool = False,
    is_virtual: Callable[[], bool] = bool,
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
    is_cheap = _is_cheap(run, function)
    if is_cheap:
        is_followed = _is_wanted(run, function, arguments)
    else:
        is_followed = _may_fail_within_budget(run, function)
    if is_followed and not is_virtual() and not _is_declaration(run, function):
        if is_cheap or parent or run.frame.goal_of(arguments.node) is Goal.RESULT:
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
    if _may_fail_within_budget(run, function):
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


def _is_wanted(run: Run, function: ir.Function, arguments: Arguments) -> bool:
    """Whether the caller needs something of the call, or the call itself may fail."""
    if run.frame.goal_of(arguments.node) is not Goal.OPERATIONS:
        return True
    if run.context.is_inferring:
        return False
    return any(map(_is_telling, arguments.terms)) or run.context.program.can_fail(function)


def _is_telling(term: Term) -> bool:
    """Whether an argument can fail in a callee that shows no sign of it to the index.

    That is a float, a function, a new object, or a collection with a declared range.
    """
    if term.shape:
        is_new = term.shape.exact and term.shape.owner is not None
        return is_new or (term.promise is not None and term.promise.is_refined)
    number = term.number
    if number.kinds & OBJECT:
        return operand_count(term) > 0
    return bool(number.kinds & (FLOAT | NAN))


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


def _is_out_of_budget(run: Run) -> bool:
    depth, budget = run.frame.depth, run.budget
    return depth >= _DEPTH or (depth > 0 and budget.steps - budget.call_steps > _STEPS_PER_CALL)


def _is_small(outline: Outline, depth: int) -> bool:
    return outline.size <= SMALL_CALLEE and (
        not outline.has_loop or (not depth and outline.has_result)
    )


def _is_cheap(run: Run, function: ir.Function) -> bool:
    """Whether a callee is worth running for its result, its guards and its effects alone."""
    if _is_out_of_budget(run):
        return False
    depth, spent = run.frame.depth, run.budget.callee_steps
    size, has_loop, has_raise, _ = outline = run.context.program.outline(function)
    is_small = _is_small(outline, depth)
    if run.context.is_inferring:
        return is_small and depth < _DEPTH_FOR_VALUES and spent <= _STEPS_IN_ALL // 2
    is_check = size <= 3 * SMALL_CALLEE and has_raise and not has_loop and not depth
    is_accessor = size <= SMALL_CALLEE // 3 and not depth
    return is_accessor or (
        (is_small or is_check) and depth <= _DEPTH_FOR_VALUES and spent <= _STEPS_IN_ALL
    )


def _may_fail_within_budget(run: Run, function: ir.Function) -> bool:
    """Whether a callee is worth running for the sake of its requirements."""
    if run.context.is_inferring or _is_out_of_budget(run):
        return False
    depth, spent = run.frame.depth, run.budget.callee_steps
    outline = run.context.program.outline(function)
    if _is_small(outline, depth):
        is_in_reach = outline.size <= SMALL_CALLEE // 3 or spent <= 4 * _STEPS_IN_ALL
    else:
        largest = LARGEST_INNER_CALLEE if depth else LARGEST_CALLEE
        is_in_reach = spent <= _STEPS_IN_ALL and outline.size <= largest
    can_fail = is_in_reach and run.context.program.can_fail(function)
    return can_fail and _is_to_blame(run, function, depth + 1)


def _is_to_blame(run: Run, function: ir.Function, depth: int) -> bool:
    """Whether a fault ahead in a function, which is `depth` calls deep, could be reported.

    A call is not blamed for a branch that it may not take. But in the root's own module, a hazard
    is reported at the operation, and a private function's depends on how its callers reach it.
    """
    if run.state.reach != IF_BRANCH_TAKEN:
        return True
    is_private = function.name.startswith("_") or not _is_outermost(function.scope)
    if function.module is run.root.module and (depth == 1 or is_private):
        return True
    run.journal.cut_short.append(run.frame.outermost)
    return False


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
        while_to_blame = takewhile(lambda _: _is_to_blame(run, function, frame.depth), body)
        run.state, result, _ = finish(run, while_to_blame if is_probe else body, signature)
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
    if _is_outermost(callee.scope):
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
    if node is None or function is None or not _is_outermost(function.scope):
        return None
    return run.context.globals.constant(run.frame.module, node)


def _is_outermost(scope: ir.Scope) -> bool:
    return scope.parent is None or (scope.parent.kind != "function" and _is_outermost(scope.parent))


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
