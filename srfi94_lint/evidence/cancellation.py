"""Differences that are not negative on paper, or not for the data in mind, and can come out so."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.narrowing import ranged
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.algebra import addends, constant_of, factors, formula, is_product
from srfi94_lint.evidence.cosines import is_cosine, is_outermost
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import FLOAT, INT, REAL

_NEGATIVE = ranged(-1, 0, REAL, nonzero=True)
_FAULTS = (Fault.ROOT, Fault.POWER, Fault.LOGARITHM)
_OF_MATRICES = {
    Op.EIGENVALUE: "an eigenvalue that is 0 on paper can come out negative",
    Op.DETERMINANT: "the determinant of a singular matrix can come out negative",
}


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    if case.check.need.fault in _FAULTS and is_outermost(term, above):
        check = case.check
        reason = _reason(term, check.need.fault is Fault.LOGARITHM)
        if not reason and check.need.fault is Fault.POWER and constant_of(check.operands[1]) != 0.5:
            reason = "nothing keeps the difference from being negative" * _is_offset(term)
        if not reason and check.result and _is_growth_factor(case.run, check.result):
            reason = "a loss of more than the whole makes the factor negative"
        if not reason and check.result and _is_axis_length(case.run, term, check.result):
            reason = "a component of a unit vector can round past 1"
        if reason:
            yield Source(term, _NEGATIVE, f"in `{{}}`, {reason}", Hazard.CANCELLATION)


def _is_growth_factor(run: Run, power: Term) -> bool:
    """A computed `factor ** (1 / periods) - 1`."""
    if power.op is not Op.POW or power.args[1].op is not Op.DIV or power.args[1].fixed:
        return False
    is_computed = formula(power.args[0]).op in (Op.DIV, Op.ADD, Op.MUL, Op.PROD)
    return is_computed and any(
        constant_of(user.args[1]) == 1 for user in run.terms.users(power, Op.SUB)
    )


def _is_axis_length(run: Run, term: Term, root: Term) -> bool:
    """`sqrt(1 - w * w)`, by which other components of the same value are divided."""
    if (
        term.op is not Op.SUB
        or constant_of(term.args[0]) != 1
        or not algebra.is_square(term.args[1])
    ):
        return False
    part = algebra.bare(formula(term.args[1]).args[0])
    quotients = (user for user in run.terms.users(root, Op.DIV) if user.args[1] is root)
    others = (algebra.bare(quotient.args[0]) for quotient in quotients)
    return part.op in (Op.ELEMENT, Op.ITEM, Op.ATTRIBUTE) and any(
        other.op == part.op and other.args[:1] == part.args[:1] for other in others
    )


def _is_offset(term: Term) -> bool:
    """A value less a level, as against the complement `1 - x` of a share."""
    if any(node.op in (Op.CALL, Op.POW, Op.SUM) for node in algebra.nodes(term)):
        return False
    above = algebra.variable_factors(term)
    terms = addends(above[0]) if len(above) == 1 else []
    return any(s < 0 for s, _ in terms) and any(
        s > 0 and algebra.variable_factors(part) for s, part in terms
    )


def _reason(term: Term, is_logarithm: bool, depth: int = 3) -> str:
    above, below = ([formula(factor) for factor in side] for side in factors(term))
    differences = [
        f for f in above if f.op in (Op.ADD, Op.SUB) and any(s < 0 for s, _ in addends(f))
    ]
    if len(differences) >= 3:
        return "a factor is 0 for a flat triangle, and can come out negative"
    for factor in (*above, *below) if depth else ():
        if factor.op in _OF_MATRICES:
            return _OF_MATRICES[factor.op]
        if factor.op is Op.MIX and formula(factor.args[0]).op is Op.INVERSE:
            return "the inverse of an ill-conditioned matrix can have a negative diagonal"
        if not is_logarithm and _is_quadratic_form(factor):
            return "a quadratic form that is 0 on paper can come out negative"
        if not is_logarithm and _is_divergence(factor):
            return "the terms of a divergence can cancel to below 0"
        if not is_logarithm and _is_sliding(factor):
            return "a total that is added to and taken from can drift below 0"
        if factor.op in (Op.ADD, Op.SUB) and (reason := _of_sum(factor, is_logarithm, depth)):
            return reason
    return ""


def _of_sum(term: Term, is_logarithm: bool, depth: int) -> str:
    terms = addends(term)
    constants = [s * abs(c) for s, part in terms if (c := constant_of(part)) is not None]
    if any(1e-12 <= c < 0.1 for c in constants) or any(
        algebra.is_margin(part) for s, part in terms if s > 0
    ):
        return ""
    gains = [part for s, part in terms if s > 0 and constant_of(part) is None]
    losses = [part for s, part in terms if s < 0 and constant_of(part) is None]
    if algebra.is_diagonal_sum(term) and constants:
        return "the diagonal of a rotation can add up to just below -1"
    if gains:
        is_quadratic = any(map(is_product, gains)) and any(map(is_product, losses))
        is_expanded = len(gains) == 2 and any(_is_twice_a_product(part) for part in losses)
        if term.number.kinds == INT and any(
            n.op in (Op.SUM, Op.RANGE_INDEX) for n in algebra.nodes(term)
        ):
            return ""  # Integers do not round, and such a formula is not negative on paper.
        if is_quadratic or is_expanded or any(map(algebra.has_square, losses)):
            return "nearly equal terms can cancel to below 0"
        if not is_logarithm and any(_is_radius(part) for part in losses):
            return "a root that equals the other term on paper can exceed it"
        if not is_logarithm and losses and all(map(_is_quadratic, gains)):
            return "nothing keeps what is subtracted below the square"
        if len(terms) == 2 and losses and _is_level(losses[0]):
            return "some of the data lies below its mean or median"
    elif any(c > 0 for c in constants):
        if sum(map(algebra.has_square, losses)) >= 2 or any(map(_is_unit, losses)):
            return "what is subtracted can round to just above the constant"
        if not is_logarithm and any(map(_is_worked_out_square, losses)):
            return "nothing keeps the square below the constant"
    return (
        ""
        if losses
        else next(
            filter(None, (_reason(g, is_logarithm, depth - 1) for g in gains if g is not term)), ""
        )
    )


def _is_twice_a_product(term: Term) -> bool:
    return is_product(term) and any(constant_of(factor) == 2 for factor in factors(term)[0])


def _is_quadratic(term: Term) -> bool:
    term = formula(term)
    return algebra.is_square(formula(term.args[0]) if term.op is Op.SUM else term)


def _is_level(term: Term) -> bool:
    level = formula(term)
    return level.op is Op.MEAN and not (level.site and "tile(" in level.site.text)


def _is_worked_out_square(term: Term) -> bool:
    """A given value may have a range that its caller knows, and a bounded one is proved."""
    squares = [formula(f) for f in algebra.variable_factors(term) if algebra.is_square(f)]
    if len(squares) != 1 or squares[0].op is Op.DOT or algebra.factors(term)[1]:
        return False
    inside = list(algebra.nodes(squares[0].args[0]))
    is_measured = any(node.op in (Op.SUB, Op.HYPOT, Op.NORM) for node in inside)
    return is_measured and len(algebra.variable_factors(term)) == 1 and inside[0].number.high > 0


def _is_sliding(term: Term) -> bool:
    """A running total of inexact values, from which the oldest is taken again."""
    inside = list(algebra.nodes(term))
    steps = [n for n in inside if n.site and isinstance(n.site.node, ir.Update)]
    is_total = term.op in (Op.ATTRIBUTE, Op.CHOICE) or term in steps
    taken = [step.args[1] for step in steps if step.op is Op.SUB and len(step.args) == 2]
    is_inexact = any(not part.fixed and part.number.kinds & FLOAT for part in taken)
    is_running = any(n.op in (Op.ATTRIBUTE, Op.CARRIED) for n in inside)
    return is_total and is_inexact and is_running and any(step.op is Op.ADD for step in steps)


def _is_unit(term: Term) -> bool:
    """A computed cosine or its square, as against any ratio."""
    above = algebra.variable_factors(term)
    if len(above) != 1 or algebra.factors(term)[1]:
        return False
    only = formula(above[0])
    if algebra.is_square(only) and only.op is not Op.DOT:
        only = formula(only.args[0])
    overlap = algebra.root_of(formula(only.args[0])) if only.op is Op.SUM else None
    if overlap and is_product(overlap):
        return True
    return is_cosine(only) and any(is_product(node) for node in algebra.nodes(only))


def _is_radius(term: Term) -> bool:
    roots = [formula(factor) for factor in algebra.variable_factors(term)]
    return len(roots) == 1 and (roots[0].op is Op.HYPOT or algebra.root_of(roots[0]) is not None)


def _is_quadratic_form(term: Term) -> bool:
    if term.op is not Op.DOT or len(term.args) != 2:
        return False
    return any(
        inner.op is Op.DOT
        and any(algebra.same(arg, outer) for arg in map(_untransposed, inner.args))
        for inner, outer in (
            (formula(term.args[0]), _untransposed(term.args[1])),
            (formula(term.args[1]), _untransposed(term.args[0])),
        )
    )


def _untransposed(term: Term) -> Term:
    term = algebra.bare(term)
    return term.args[0] if term.op is Op.ATTRIBUTE and term.name == "T" else term


def _is_divergence(term: Term) -> bool:
    """A sum of `p * log(p / q)`."""
    if term.op not in algebra.SUMS:
        return False
    above = algebra.variable_factors(formula(term.args[0]))
    logarithms = [factor for factor in above if factor.op is Op.LOG]
    return len(above) == 2 and any(formula(log.args[0]).op is Op.DIV for log in logarithms)
