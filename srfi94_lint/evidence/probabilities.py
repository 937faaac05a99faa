"""Probabilities under a logarithm, which can be 0. They are known by the formula around them."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.algebra import (
    GIVEN,
    SUMS,
    bare,
    constant_of,
    formula,
    is_given,
    same,
    sign,
    variable_factors,
)
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    check = case.check
    if check.need.fault is not Fault.LOGARITHM or check.result is None:
        return
    is_complement = any(link.term.op is Op.SUB for link in above)
    is_in_entropy = _is_in_entropy(case, term)
    if is_in_entropy or _is_scored(case, check.result, term):
        yield Source(term, 0, "the probability `{}` can be 0", Hazard.DEGENERACY)
    elif _is_normalised(term):
        yield Source(term, 0, "the share `{}` can be 0", Hazard.DEGENERACY)
    if is_complement and (_is_share(term) or is_in_entropy):
        yield Source(term, 1, "the share `{}` can be the whole", Hazard.DEGENERACY)


def _is_normalised(term: Term) -> bool:
    if term.op is not Op.DIV or not is_given(term.args[0]):
        return False
    total = formula(term.args[1])
    return total.op is Op.SUM and any(
        same(term.args[0], x) for x in (total.args[0], *total.args[0].args[:1])
    )


def _is_share(term: Term) -> bool:
    return term.op is Op.DIV and formula(term.args[0]).op in (
        Op.SUM,
        Op.COUNT,
        Op.LEN,
        Op.FILTERED_LEN,
    )


def _is_complement_of(whole: Term, term: Term) -> bool:
    whole = bare(whole)
    return whole.op is Op.SUB and constant_of(whole.args[0]) == 1 and same(whole.args[1], term)


def _is_in_entropy(case: CheckInRun, term: Term) -> bool:
    """Whether it is `p` in `p * log(p)`, `p * log(p / q)`, or a binary cross-entropy."""
    if bare(term) is not term or not is_given(term):
        return False
    operand, result = bare(case.check.operand), case.check.result
    is_ratio = operand.op is Op.DIV and same(operand.args[0], term) and is_given(operand.args[1])
    if result and (operand is term or is_ratio):
        for product in case.run.terms.users(result, Op.MUL):
            is_weight = any(same(factor, term) for factor in variable_factors(product))
            # In a formula of lone numbers, `x * log(x)` is as likely to be an integral.
            steps = (Op.NEG,) if bare(term).op in GIVEN else (Op.ADD, Op.SUB, Op.NEG)
            is_summed = case.run.terms.users(product, *SUMS, *steps)
            if is_weight and (is_summed or (not is_ratio and sign(product) < 0)):
                return True
    is_weighted = result and case.run.terms.users(result, Op.MUL)
    if not is_weighted or (operand is not term and not _is_complement_of(operand, term)):
        return False
    operands = [bare(c.operand) for c in case.run.journal.checks if c.op is Op.LOG]
    return term in operands and any(_is_complement_of(other, term) for other in operands)


def _is_scored(case: CheckInRun, logarithm: Term, term: Term) -> bool:
    """Whether it is in a cross-entropy: a negated logarithm, weighted or picked by labels."""
    if term is not bare(case.check.operand) or term.number.is_constant:
        return False
    is_item = term.op is Op.ITEM and len(term.args) == 2
    is_picked = is_item and is_given(term.args[0]) and not term.args[1].fixed
    if not is_picked and not is_given(term):
        return False
    level = [(logarithm, is_picked, False, is_picked)]
    for value, has_labels, is_negated, is_whole in level:
        if has_labels and is_negated and is_whole:
            return True
        for user in case.run.terms.users(value) if len(level) < 12 else ():
            others = [arg for arg in user.args if not same(arg, value)]
            if user.op is Op.NEG or (user.op is Op.SUB and user.args[1] is value):
                level.append((user, has_labels, not is_negated, is_whole))
            elif user.op in SUMS:
                level.append((user, has_labels, is_negated, True))
            elif user.op in (Op.MUL, Op.DOT) and len(others) == 1:
                weights = variable_factors(others[0])
                is_label = bool(weights) and all(map(is_given, weights))
                flipped = is_negated != (sign(others[0]) < 0)
                level.append((user, has_labels or is_label, flipped, is_whole or user.op is Op.DOT))
    return False
