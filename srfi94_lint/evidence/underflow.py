"""Functions that never reach their limit on paper, and reach it in floats."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.algebra import (
    addends,
    constant_of,
    factors,
    formula,
)
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.values.number import COMPLEX, FLOAT, INT, OBJECT, REAL


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    if case.check.need.fault is not Fault.LOGARITHM or term.number.kinds & REAL == 0:
        return
    # `exp(x) - 1` is out of range long before it underflows.
    is_reduced = any(link.term.op is Op.SUB for link in above)
    is_power = term.op is Op.EXP and _can_be_very_negative(term) and not is_reduced
    is_exponential = term.op is Op.SOFTMAX or is_power
    # Most products of unknown values are those of a shape.
    if is_exponential or (term.op is Op.PROD and not term.args[0].number.kinds & OBJECT):
        yield Source(term, 0, "`{}` can underflow to 0", Hazard.UNDERFLOW, needs_data=True)
    elif _is_running_product(term):
        yield Source(term, 0, "after many factors, `{}` can underflow to 0", Hazard.UNDERFLOW)
    elif term.op is Op.SIGMOID or _is_logistic(term):
        yield Source(term, 0, "`{}` can underflow to 0", Hazard.UNDERFLOW)
        yield Source(term, 1, "`{}` can round to 1", Hazard.UNDERFLOW)


def _can_be_very_negative(power: Term) -> bool:
    """Whether `exp` can underflow. For an imaginary exponent, its size stays 1."""
    exponent = power.args[0]
    is_angle = any(factor.number.kinds == COMPLEX for factor in factors(exponent)[0])
    return exponent.number.low < -700 and not is_angle


def _is_running_product(term: Term) -> bool:
    """Whether it is a product that a loop over data builds from values that can be below 1."""
    if term.op is not Op.MUL or len(term.args) != 2:
        return False
    for product, factor in (term.args, term.args[::-1]):
        if product.fork and product.fork.kind == "loop" and product.fork.subject:
            start, op = product.arms[0][0], formula(factor).op
            is_inexact = op in (Op.DIV, Op.EXP) or bool(start and start.number.kinds == FLOAT)
            is_small = factor.number.kinds & REAL != INT and factor.number.low < 1
            return is_inexact and is_small and op != Op.ADD and not factor.fixed
    return False


def _is_logistic(term: Term) -> bool:
    if term.op is not Op.DIV or len(term.args) != 2 or constant_of(term.args[0]) != 1:
        return False
    parts = [formula(part) for side, part in addends(term.args[1]) if side > 0]
    return len(parts) == 2 and {p.op if constant_of(p) != 1 else None for p in parts} == {
        None,
        Op.EXP,
    }
