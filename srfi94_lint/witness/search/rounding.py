"""Tells a failure by rounding from one by a bad input.

The input is valid if the operand leaves its domain by no more than rounding error, and is inside
it when the same steps are rounded in another way (stochastic arithmetic).
"""

from __future__ import annotations

from srfi94_lint.catalog.row import Fault
from srfi94_lint.witness.limits import is_array
from srfi94_lint.witness.objects import LibraryValue
from srfi94_lint.witness.search.trials import Trial
from srfi94_lint.witness.signals import Value
from srfi94_lint.witness.targets import ROUNDING_FAULTS, Target

SEEDS = 100
"""How many sets of numbers are tried on one edge. Most faults show in one of five to twenty."""
MOST_EDGES = 6
PATIENCE = 12
"""If this many sets of numbers all land exactly on the edge, nothing is being rounded."""
JITTERS = tuple(range(101, 2000, 163))
_TOLERANCES = {8: 1e-11, 4: 2e-5, 2: 2e-2}
"""Some thousands of units in the last place of a double, and fewer of narrower floats."""


def applies(target: Target) -> bool:
    """Rounding bears on the default findings, so it is not sought again for the possible ones."""
    return target.fault in ROUNDING_FAULTS and (target.only_rounding or target.is_suspected)


def is_on_edge(target: Target, trial: Trial, working: Trial) -> bool:
    tolerance = _tolerance(target, working)
    return any(abs(_excess(target, x)) <= tolerance for x in trial.operand_numbers(target))


def is_near_edge(target: Target, trial: Trial, working: Trial) -> bool:
    tolerance = _tolerance(target, working)
    return any(0 < abs(_excess(target, x)) <= tolerance for x in trial.operand_numbers(target))


def is_barely_outside(target: Target, trial: Trial, working: Trial) -> bool:
    worst = max((_excess(target, x) for x in trial.operand_numbers(target)), default=0)
    return 0 < worst <= _tolerance(target, working) * (1 if target.fault is Fault.INVERSE else 100)


def _excess(target: Target, number: float) -> float:
    return max(target.low - number, number - target.high)


def _tolerance(target: Target, working: Trial) -> float:
    """Rounding error is relative to the size that the operand has for an input that works."""
    visits = working.visits(target, target.operand)
    value: Value = visits[0].value if visits else 0.0
    value = value.numbers() if isinstance(value, LibraryValue) else value
    width = value.dtype.itemsize if is_array(value) and value.dtype.kind == "f" else 8
    size = max(map(abs, working.operand_numbers(target)), default=1.0)
    return _TOLERANCES.get(width, _TOLERANCES[8]) * max(size, 1.0)
