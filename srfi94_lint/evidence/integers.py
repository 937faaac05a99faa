"""Finds an argument for which an integer root or logarithm, computed in floats, is wrong."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from srfi94_lint.analysis.state.terms import Guard, Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.algebra import (
    ARITHMETIC,
    bare,
    constant_of,
    is_given,
    made_by,
    nodes,
    root_of,
)
from srfi94_lint.evidence.flows import CheckInRun
from srfi94_lint.evidence.guards import LENGTHS, earlier, subject
from srfi94_lint.syntax.tree import callee_name, encloses, walk
from srfi94_lint.values.number import FLOAT, INT, REAL, SIZE
from srfi94_lint.values.order import ANY_ORDER, EQUAL

_ROUNDINGS: dict[Op, Callable[[float], int]] = {
    Op.TRUNC: int,
    Op.FLOOR: math.floor,
    Op.CEIL: math.ceil,
}
_LONGEST = 2**40
"""No collection in memory is longer, and a logarithm that is right up to here is good enough."""
_LARGEST = 2**128
_ORDINARY = 2**24
"""A larger argument counts only in a function that is itself an integer root or logarithm."""


class WrongResult(NamedTuple):
    argument: Term
    value: int
    got: int
    right: int
    base: int | None
    """`None` for a root."""
    degree: int = 2


def wrong_result(case: CheckInRun) -> WrongResult | None:
    check = case.check
    if check.op not in _ROUNDINGS or not check.raises or check.result is None:
        return None
    term = check.operand
    if term.op in (Op.ADD, Op.SUB) and (constant_of(term.args[1]) or 0.5).is_integer():
        term = term.args[0]
    found = _of_logarithm(term) or _of_root(case, term)
    if (
        found is None
        or _has_slack(term, check.operand)
        or any(_corrects(guard, check.result) for guard in case.run.journal.guards)
    ):
        return None
    argument, compute, base, degree = found
    tests = (subject(guard) for guard in earlier(check, [argument]))
    if any(test and test.op is Op.COMPARE and argument not in test.args for test in tests):
        return None  # A test of its size in bits, say, may rule the witness out.
    number, rounding = check.facts.number(argument), _ROUNDINGS[check.op]
    is_integer = number.kinds & REAL == INT and not SIZE.high // 4 < number.high < 4 * SIZE.high
    is_root_of_any = degree == 2 and (is_integer or number.kinds & REAL != INT)
    most = _LARGEST if is_root_of_any else _LONGEST
    if any(part.op in LENGTHS for part in parts(argument, 6)):
        most = _ORDINARY
    if not _is_the_result(case):
        if not base and not case.run.terms.users(check.result, Op.SQUARE, Op.POW, Op.COMPARE):
            return None  # The root may be meant as an estimate.
        most = _ORDINARY
    if (
        argument.op in ARITHMETIC
        and not number.whole
        and any(a.number.kinds == FLOAT for a in argument.args)
    ):
        return None
    for step in range(2, 130):
        right = step if base or degree > 2 else 2**26 + step
        power = base**right if base else right**degree
        for value in (power, power + 1 if check.op is Op.CEIL else power - 1):
            answer = right + (value > power) - (value < power)
            if value <= most and number.holds(value) and rounding(compute(value)) != answer:
                return WrongResult(argument, value, rounding(compute(value)), answer, base, degree)
    return None


def _has_slack(exact: Term, operand: Term) -> bool:
    """Whether 2 or more is added. To count digits takes 1, so the rest is a margin for error."""
    return operand is not exact and operand.op is Op.ADD and constant_of(operand.args[1]) != 1


def _is_the_result(case: CheckInRun) -> bool:
    """Whether the function returns the rounded value, that plus a constant, or a test of it."""
    outcome = case.run.outcome and case.run.outcome.value
    results = [outcome, *(arm for arm, _ in outcome.arms if arm)] if outcome else []
    for result in results:
        is_step = result.transfer and sum(not a.fixed for a in result.args) == 1
        if result.op is Op.COMPARE or (is_step and result.op not in (Op.MIN, Op.MAX)):
            results += [arg for arg in result.args if len(results) < 12]
    return case.check.result in results


def _corrects(guard: Guard, result: Term) -> bool:
    """Whether a test compares the result's power, so that the result is only a first guess."""
    condition = guard.condition
    if (
        condition is None
        or condition.op is not Op.COMPARE
        or condition.outcomes in (EQUAL, ANY_ORDER & ~EQUAL)
    ):
        return False
    return any(
        arg.op in (Op.POW, Op.SQUARE, Op.MUL, Op.SHIFT) and result in parts(arg, 12)
        for arg in condition.args
    )


Formula = tuple[Term, Callable[[int], float], int | None, int]


def _base(term: Term) -> int | None:
    value = constant_of(term)
    return int(value) if value and value.is_integer() and value > 1 else None


def _of_logarithm(term: Term) -> Formula | None:
    if term.op is Op.LOG and len(term.args) == 2 and (base := _base(term.args[1])):
        return bare(term.args[0]), lambda n: math.log(n, base), base, 0
    if term.op is Op.DIV and term.args[0].op is Op.LOG and len(term.args[0].args) == 1:
        divisor = term.args[1].number
        base = (
            round(math.exp(divisor.low))
            if term.args[1].op is Op.LOG and 0 < divisor.low < 40
            else 0
        )
        if (
            base > 1
            and math.isclose(math.log(base), divisor.high)
            and made_by(term.args[0]) == "log"
        ):
            return bare(term.args[0].args[0]), lambda n: math.log(n) / math.log(base), base, 0
    if term.op is Op.LOG and len(term.args) == 1:
        for name, function, base in (("log10", math.log10, 10), ("log2", math.log2, 2)):
            if made_by(term) == name:
                return bare(term.args[0]), function, base, 0
    return None


def _is_range_limit(case: CheckInRun) -> bool:
    frame = case.check.frame
    body = frame.function.body() if frame.function else frame.module.body
    ranges = (node for node in walk(body) if callee_name(node) == "range")
    return any(encloses(node, case.check.site.node) for node in ranges)


def _of_root(case: CheckInRun, term: Term) -> Formula | None:
    if term.op is Op.POW and constant_of(term.args[1]) == 1 / 3:
        return bare(term.args[0]), lambda n: float(n ** (1 / 3)), None, 3
    argument, result = root_of(term), case.check.result
    if argument is None or result is None:
        return None
    if _is_range_limit(case):
        return None  # As the limit of a search, a root that is 1 too large does no harm.
    if any(node.op in LENGTHS for node in nodes(argument)):
        return None  # Nothing in memory is long enough for a root to go wrong.
    is_declared = case.check.facts.number(bare(argument)).kinds == INT and any(
        map(is_given, nodes(argument))
    )
    is_squared = bool(case.run.terms.users(result, Op.SQUARE))
    return (bare(argument), math.sqrt, None, 2) if is_declared or is_squared else None
