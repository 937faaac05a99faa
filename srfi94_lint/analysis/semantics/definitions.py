"""`def`, `lambda` and `class`, as statements that run."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.frames import Closure, Nested
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import escape, forgotten, shape_of
from srfi94_lint.analysis.state.terms import Shape, Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.values.number import NOT_A_NUMBER, UNKNOWN


def _evaluate_defaults(run: Run, function: ir.Function) -> None:
    for parameter in function.parameters:
        default = parameter.default
        if isinstance(default, ir.Name):
            term = run.state.variables.get(default.variable)
        else:
            term = run.evaluate(default) if default and not isinstance(default, ir.Const) else None
        if term:
            escape(term)


def define(run: Run, function: ir.Function) -> Term:
    """The term for a function that can see the variables of the current frame."""
    _evaluate_defaults(run, function)
    closure = dict(run.closure)
    for variable in run.frame.scope.variables.values() if run.frame.function else ():
        term = run.state.variables.get(variable) if variable.captured else None
        if term:
            escape(term)
            if len(variable.bindings) == 1 and not variable.in_loop:
                shape = forgotten(shape_of(run.state, term))
                is_evidence = not shape.kind and not term.fixed and not term.guards
                closure[variable] = shape if is_evidence else shapes.without_evidence(shape)
    if not run.frame.depth and _is_returned(run, function):
        closure |= _first_values(run)
    if not run.frame.depth and (run.frame.function or function.target is None):
        run.journal.nested.append(Nested(function, closure, run.handlers))
    run.frame.has_closures = True
    term = Term(
        Op.FUNCTION, NOT_A_NUMBER, site=run.site(function), payload=Closure(function, run.frame)
    )
    term.fixed = True
    return term


def _is_returned(run: Run, function: ir.Function) -> bool:
    """Whether the function around it ends by handing it out, alone or in a collection."""
    body = run.context.body(run.frame.function) if run.frame.function else None
    match body[-1] if body else None:
        case ir.Return(value=ir.Display(items=values)):
            pass
        case ir.Return(value=ir.DictDisplay() as table):
            values = [value for _, value in table.items]
        case ir.Return(value=ir.Name() as name):
            values = [name]
        case _:
            return False
    variable = function.target and function.target.variable
    return any(isinstance(value, ir.Name) and value.variable is variable for value in values)


def _first_values(run: Run) -> dict[ir.Variable, Shape]:
    """The `nonlocal` numbers that a user can find as they start, by calling one closure first."""
    slots = run.state.slots
    shared = (v for v in run.frame.scope.variables.values() if v.volatile)
    starts = {v: slots.get((None, (v, run.frame.born))) for v in shared}
    return {v: Shape(UNKNOWN, samples=(t,)) for v, t in starts.items() if t and t.fixed}


@handles(ir.Function)
def _function(run: Run, node: ir.Function) -> None:
    assert node.target
    for decorator in node.decorators:
        has_arithmetic = any(isinstance(part, ir.Binary) for part in walk(decorator))
        if isinstance(decorator, ir.Call) and (run.frame.function or has_arithmetic):
            run.evaluate(decorator)
    variable = node.target.variable
    if run.frame.function or len(variable.bindings) > 1:
        bind(run, variable, define(run, node))
    else:
        _evaluate_defaults(run, node)


@handles(ir.Class)
def _class(run: Run, node: ir.Class) -> None:
    run.execute(node.body)
    bind(run, node.target.variable, None)
