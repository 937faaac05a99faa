"""Calls of the project's own functions.

A callee is run on the caller's own terms, so its requirements and its result are exactly as
conditional as its code. One that is too large, too deep or recursive is known by its result alone.
"""

from __future__ import annotations

from contextlib import suppress

from srfi94_lint.analysis.declarations.signatures import Signature
from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments, match, opaque
from srfi94_lint.analysis.interpreter.frames import Frame
from srfi94_lint.analysis.interpreter.obligations import conform, trusted
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.program import LARGEST_CALLEE
from srfi94_lint.analysis.state.contents import escape, sequence
from srfi94_lint.analysis.state.merging import Path, merge
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.table import Table
from srfi94_lint.analysis.state.terms import Site, Term, Unreachable, literal, tick, unknown
from srfi94_lint.catalog.tensors.modes import MODES
from srfi94_lint.syntax import ir

_SMALL = 60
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
    is_virtual: bool = False,
) -> Term:
    """Call a project function. With `is_virtual`, an override may run in its place."""
    context = run.context
    traits = context.signatures.traits(function)
    taken = None if "wrapped" in traits else match(function, arguments)
    if taken is None:
        return opaque(run, arguments)
    signature = context.signatures.of(function)
    kept = _conform(run, function, signature, taken)
    if function.is_generator or function.is_async != awaited:
        return opaque(run, arguments)
    if is_virtual or "abstract" in traits or not kept or _is_declaration(run, function):
        return opaque(run, arguments, signature.returns)
    is_recursive = _is_active(run.frame, function)
    if "cached" in traits or is_recursive:
        probe(run, function, arguments)
        result = context.result_of(function)
        return opaque(run, arguments, result if result is not ANY else signature.returns)
    if not _is_affordable(run, function):
        return opaque(run, arguments, signature.returns)
    return _enter(run, function, signature, arguments, taken, parent)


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
    if _is_affordable(run, function) and context.program.can_fail(function):
        state, run.state = run.state, run.state.copy()
        signature = context.signatures.of(function)
        with suppress(Unreachable):
            if "cached" in signature.traits or _conform(run, function, signature, taken):
                _enter(run, function, signature, arguments, taken, None)
        run.state = state


def _is_declaration(run: Run, function: ir.Function) -> bool:
    """Whether its body only stands for an implementation elsewhere, as `...` or `pass` does."""
    if function.target is None or run.context.program.outline(function).size > _SMALL // 3:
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


def _is_affordable(run: Run, function: ir.Function) -> bool:
    depth = run.frame.depth
    if depth >= _DEPTH or (depth and run.budget.steps - run.budget.call_steps > _STEPS_PER_CALL):
        return False
    context, spent = run.context, run.budget.callee_steps
    size, has_loop, has_raise, has_result = context.program.outline(function)
    is_small = size <= _SMALL and (not has_loop or (not depth and has_result))
    is_check = size <= 3 * _SMALL and has_raise and not has_loop and not depth
    if context.is_inferring:
        return is_small and depth < _DEPTH_FOR_VALUES and spent <= _STEPS_IN_ALL // 2
    if (is_small or is_check) and depth <= _DEPTH_FOR_VALUES and spent <= _STEPS_IN_ALL:
        return True
    # Beyond that, a callee is run only for the sake of its requirements.
    if is_small:
        is_in_reach = size <= _SMALL // 3 or spent <= 4 * _STEPS_IN_ALL
    else:
        is_in_reach = spent <= _STEPS_IN_ALL and size <= LARGEST_CALLEE // (3 if depth else 1)
    is_accessor = size <= _SMALL // 3 and not depth
    return is_accessor or (is_in_reach and context.program.can_fail(function))


def _enter(
    run: Run,
    function: ir.Function,
    signature: Signature,
    arguments: Arguments,
    taken: Taken,
    parent: Frame | None,
) -> Term:
    caller, site, reach = run.frame, run.site(arguments.node), run.state.reach
    body = run.context.body(function)
    if body is None:
        return opaque(run, arguments, signature.returns)
    frame = Frame(function.module, function.scope, function, caller, site, arguments.terms)
    frame.depth, frame.parent = caller.depth + 1, parent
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
        run.state, result, _ = finish(run, body, signature)
    finally:
        run.frame, run.handlers = caller, handlers
        run.budget.callee_steps += 0 if caller.depth else run.budget.steps - run.budget.call_steps
    frame.variables, run.state.variables = run.state.variables, caller.variables
    run.state.reach = reach
    assert result
    return trusted(run, result, signature.returns)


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


def finish(run: Run, body: list[ir.Stmt], signature: Signature) -> Path:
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
