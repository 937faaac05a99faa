"""What a function's run for any arguments says of the operations that its callers lead it to."""

from collections import defaultdict
from enum import Enum, auto

from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.interpreter.frames import Frame
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.program import LARGEST_INNER_CALLEE, Program
from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.risks import admits_integers
from srfi94_lint.catalog.row import Need
from srfi94_lint.syntax import ir

_PARTS = 60
_FROM_OUTSIDE = frozenset({Op.PARAMETER, Op.CAPTURED, Op.GLOBAL, Op.UNKNOWN})

Route = tuple[ir.Node, Need, tuple[ir.Node, ...]]
"""An operation, one of its needs, and the calls that lead to it."""


class Standing(Enum):
    ALWAYS_FAILS = auto()
    UP_TO_CALLERS = auto()
    """It is open, and its operand is computed from a parameter."""


def route_of(check: Check, skipped_calls: int = 0) -> Route:
    calls, frame = [], check.frame
    while frame.caller and frame.call:
        calls.append(frame.call.node)
        frame = frame.caller
    return check.site.node, check.need, tuple(reversed(calls))[skipped_calls:]


def standings(run: Run) -> dict[Route, Standing]:
    """Unlike the run, this is small enough to keep."""
    checks: dict[Route, list[Check]] = defaultdict(list)
    for check in run.journal.checks:
        checks[route_of(check)].append(check)
    given = set(run.parameters.values()) - {run.root.receiver}
    found = {}
    for route, visits in checks.items():
        if all(check.status is Status.OUTSIDE for check in visits):
            found[route] = Standing.ALWAYS_FAILS
        elif any(
            c.status is Status.OPEN and not given.isdisjoint(parts(c.operand)) for c in visits
        ):
            found[route] = Standing.UP_TO_CALLERS
    return found


def has_requirements(runs: list[Run], program: Program) -> bool:
    """Whether what a caller passes or has set can decide the verdict on one of the operations."""
    if any(_is_in_reach(call, program) for run in runs for call in run.journal.cut_short):
        return True  # A caller's arguments may decide the branch.
    checks = (c for run in runs for c in run.journal.checks if c.status is Status.OPEN)
    return any(_is_in_reach(c.frame.outermost, program) and _is_up_to_callers(c) for c in checks)


def _is_in_reach(call: Frame, program: Program) -> bool:
    """A large callee is followed only from the root, so not on behalf of the root's callers."""
    if not call.depth or call.function is None:
        return True
    return program.outline(call.function).size <= LARGEST_INNER_CALLEE


def _is_up_to_callers(check: Check) -> bool:
    """A choice counts, since an argument may decide it. So does a formula too long to search."""
    if admits_integers(check.need):
        return False  # Only a float can fail, and the index tells which callers pass one.
    if check.ambiguous and check.op is Op.MOD and not _is_given(check.operands[0]):
        return False  # No caller can show that this `%` is not formatting.
    positions = {check.need.operand, *(position for position, _ in check.need.unless)}
    found = [part for position in positions for part in parts(check.operands[position], _PARTS)]
    return len(found) >= _PARTS or any(part.op in _FROM_OUTSIDE or part.fork for part in found)


def _is_given(term: Term) -> bool:
    """Whether a parameter gets into it by arithmetic alone, or as an item."""
    found = list(parts(term, _PARTS))
    is_direct = all(part.op not in (Op.CALL, Op.ATTRIBUTE) for part in found)
    return is_direct and any(part.op is Op.PARAMETER for part in found)
