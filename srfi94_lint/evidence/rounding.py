"""Formulas that rounding is known to push outside a domain: cosines, variances and distances.

The witness search finds rounding in any formula whose exact value it can put on the edge. These
sources are for the rest: operands whose parts were computed elsewhere, and tensors.
"""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.narrowing import ranged
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.algebra import (
    SUMS,
    addends,
    bare,
    constant_of,
    formula,
    same,
    variable_factors,
)
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.values.number import INT, REAL, TENSOR

_BEYOND = 1 + 2.0**-50
_NEGATIVE = ranged(-1, 0, REAL, nonzero=True)


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    check = case.check
    is_inner = any(link.term.op in algebra.ARITHMETIC for link in above)
    if is_inner or bare(term) is not term:
        return
    if check.op in (Op.ACOS, Op.ASIN, Op.ATANH) and _is_cosine(case, term):
        for value, side in ((_BEYOND, "above 1"), (-_BEYOND, "below -1")):
            yield Source(term, value, f"`{{}}` is computed, and can round to {side}", Hazard.COSINE)
    elif check.need.fault in (Fault.ROOT, Fault.POWER):
        gains, losses = _sides(term)
        is_expanded = _is_expanded_square(gains, losses)
        if is_expanded or _is_variance(case, gains, losses):
            words = "in `{}`, nearly equal terms can cancel to below 0"
            yield Source(term, _NEGATIVE, words, Hazard.CANCELLATION, is_firm=is_expanded)


def _is_whole_result(case: CheckInRun) -> bool:
    """Whether the function returns just this operation's result.

    In a longer formula, two parameters are more often lengths whose order the caller ensures.
    """
    return bool(case.run.outcome and case.run.outcome.value is case.check.result)


def _is_cosine(case: CheckInRun, term: Term) -> bool:
    """Whether it is an inner product, or a quotient of one or of two values that are given."""
    if term.op is Op.DIV and len(term.args) == 2:
        are_given = all(map(algebra.is_given, term.args)) and _is_whole_result(case)
        return are_given or _is_cosine(case, formula(term.args[0]))
    return term.op is Op.DOT or (term.op is Op.SUM and _is_product(term.args[0]))


def _sides(term: Term) -> tuple[list[Term], list[Term]]:
    """What an inexact sum adds and what it subtracts. Nothing if it has a margin for error."""
    terms = addends(term) if term.op in (Op.ADD, Op.SUB) and term.number.kinds != INT else []
    if any(part.fixed or algebra.is_margin(part) for _, part in terms):
        return [], []
    return [part for sign, part in terms if sign > 0], [part for sign, part in terms if sign < 0]


def _is_expanded_square(gains: list[Term], losses: list[Term]) -> bool:
    """Whether it is like `|a|**2 + |b|**2 - 2 * a @ b`, which is 0 on paper for equal points."""
    if len(gains) != 2 or len(losses) != 1:
        return False
    scales = map(constant_of, algebra.factors(losses[0])[0])
    cross = [formula(factor) for factor in variable_factors(losses[0])]
    is_doubled = any(scale in (2, -2) for scale in scales) and len(cross) == 1
    is_tensor = all(term.number.form & TENSOR for term in gains)
    return is_doubled and (cross[0].op is Op.DOT or (is_tensor and all(map(_is_product, gains))))


def _is_variance(case: CheckInRun, gains: list[Term], losses: list[Term]) -> bool:
    """Whether it is one mean less the square of another."""
    if len(gains) != 1 or len(losses) != 1 or not algebra.is_square(losses[0]):
        return False
    moments = (gains[0], formula(losses[0]).args[0])
    if bare(gains[0]).op is Op.PARAMETER and not _is_whole_result(case):
        return False
    return not same(*moments) and all(map(_is_moment, moments))


def _is_moment(term: Term) -> bool:
    """Whether it is a mean, or a given value that may be one."""
    above, below = algebra.factors(formula(term))
    is_total = len(above) == 1 and (algebra.is_given(above[0]) or formula(above[0]).op in SUMS)
    return is_total and len(below) <= 1


def _is_product(term: Term) -> bool:
    """Whether it is of the second degree or more."""
    above = variable_factors(formula(term))
    if len(above) != 1:
        return bool(above)
    only = formula(above[0])
    is_summed = only.op in SUMS and _is_product(only.args[0])
    return is_summed or algebra.is_square(only) or only.op is Op.DOT
