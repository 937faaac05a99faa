"""Which calls of the project's own functions are followed, and how far."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.arguments import Arguments
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.program import LARGEST_CALLEE, LARGEST_INNER_CALLEE, SMALL_CALLEE, Outline
from srfi94_lint.analysis.semantics.function_values import operand_count
from srfi94_lint.analysis.slicing.demand import Goal
from srfi94_lint.analysis.state.store import IF_BRANCH_TAKEN
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.visibility import is_private
from srfi94_lint.values.number import FLOAT, NAN, OBJECT

_DEPTH = 12
_DEPTH_FOR_VALUES = 2
"""How deep a callee that cannot fail is followed, for its result, its guards and its effects."""
_STEPS_IN_ALL = 150
_STEPS_PER_CALL = 80


def is_wanted(run: Run, function: ir.Function, arguments: Arguments) -> bool:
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


def _is_out_of_budget(run: Run) -> bool:
    depth, budget = run.frame.depth, run.budget
    return depth >= _DEPTH or (depth > 0 and budget.steps - budget.call_steps > _STEPS_PER_CALL)


def _is_small(outline: Outline, depth: int) -> bool:
    return outline.size <= SMALL_CALLEE and (
        not outline.has_loop or (not depth and outline.has_result)
    )


def is_cheap(run: Run, function: ir.Function) -> bool:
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


def may_fail_within_budget(run: Run, function: ir.Function) -> bool:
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
    if run.state.reach != IF_BRANCH_TAKEN or run.root.demand is None:
        return True
    if function.module is run.root.module and (depth == 1 or is_private(function)):
        return True
    run.journal.cut_short.append(run.frame.outermost)
    return False


def is_worth_probing(run: Run, statement: ir.Stmt) -> bool:
    """Whether a callee that is run only for its checks can have one that counts from here on."""
    frame = run.frame
    assert frame.function
    is_past_operations = frame.demand is not None and statement.start >= frame.demand.end
    is_done = is_past_operations and not any(map(_is_telling, frame.arguments))
    if is_done or not _is_to_blame(run, frame.function, frame.depth):
        frame.outermost.is_complete = False
        return False
    return True


def is_outermost(scope: ir.Scope) -> bool:
    return scope.parent is None or (scope.parent.kind != "function" and is_outermost(scope.parent))
