"""What a function's run for any arguments says of the operations that its callers lead it to."""

from collections import defaultdict
from enum import Enum, auto

from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.terms import parts
from srfi94_lint.catalog.ops import Op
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


def has_requirements(runs: list[Run]) -> bool:
    """Whether what a caller passes or has set can decide the verdict on one of the operations."""
    checks = (check for run in runs for check in run.journal.checks)
    return any(check.status is Status.OPEN and _is_up_to_callers(check) for check in checks)


def _is_up_to_callers(check: Check) -> bool:
    """A choice counts, since an argument may decide it. So does a formula too long to search."""
    found = [part for operand in check.operands for part in parts(operand, _PARTS)]
    return len(found) >= _PARTS or any(part.op in _FROM_OUTSIDE or part.fork for part in found)
