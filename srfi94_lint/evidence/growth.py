"""Exponentials whose use shows that the author expects any argument, however large."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.algebra import constant_of
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import EXACT, FLOAT, INT, REAL

_LARGE = 10_000


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    check = case.check
    if above or check.need.fault is not Fault.OVERFLOW or check.result is None:
        return
    if check.op is Op.POW:
        words = _power(case.run, check.result, *check.operands[:2])
        advice = "Cap the exponent before the power, or work with logarithms"
    else:
        words, advice = _exponential(case.run, check.result, term)
    if words:
        yield Source(term, _LARGE, words, Hazard.GROWTH, advice)


def _exponential(run: Run, result: Term, exponent: Term) -> tuple[str, str]:
    parts = (node for factor in algebra.factors(exponent)[0] for node in algebra.nodes(factor))
    if any(node.op in (Op.MAX, Op.MIN, Op.GREATEST, Op.LEAST) for node in parts):
        return "", ""
    for user in run.terms.users(result):
        is_saturating = any(
            outer.op is Op.LOG or (outer.op is Op.DIV and outer.args[-1] is user)
            for outer in run.terms.users(user)
        )
        if user.op is Op.ADD and is_saturating and 1 in map(constant_of, user.args):
            advice = "Branch on the sign, so that `exp` only sees a non-positive argument"
            return "nothing bounds `{}`, though the formula is meant for any value", advice
        if user.op is Op.COMPARE and any(arg.op is Op.DRAW for arg in user.args):
            return (
                "nothing bounds `{}`, though any value above 0 means the same",
                "Test the sign first",
            )
        is_decay = any(sign < 0 for sign, _ in algebra.addends(exponent))
        if user.op is Op.SUM and is_saturating and not is_decay:
            return "nothing bounds `{}` before it is normalised", "Subtract the maximum first"
    if _is_mean_score(exponent):
        return "nothing bounds the mean `{}`", "Cap the argument, or handle the overflow"
    if algebra.sign(exponent) > 0 and any(map(_is_counter, algebra.variable_factors(exponent))):
        return "`{}` grows with each call or turn", "Cap the argument, or subtract the maximum"
    return "", ""


def _is_mean_score(exponent: Term) -> bool:
    """A running total of given values over a count, as in a perplexity."""
    above, below = algebra.factors(exponent)
    steps = [_step(algebra.formula(factor)) for factor in above]
    is_data = any(
        step and not any(node.op is Op.LOG for node in algebra.nodes(step)) and not step.fixed
        for step in steps
    )
    return is_data and any(not factor.fixed for factor in below)


def _is_counter(term: Term) -> bool:
    step = _step(algebra.formula(term))
    is_endless = step and not any(n.fork and n.fork.subject for n in algebra.nodes(term))
    return bool(step and is_endless and (constant_of(step) or 0) > 0)


def _step(total: Term) -> Term | None:
    """What a loop or a method adds to a running total."""
    if total.op is not Op.ADD or len(total.args) != 2:
        return None
    before = total.args[0]
    is_kept = before.op is Op.ATTRIBUTE and total.site and isinstance(total.site.node, ir.Update)
    return total.args[1] if is_kept or (before.fork and before.fork.kind == "loop") else None


def _power(run: Run, result: Term, base: Term, exponent: Term) -> str:
    if base.number.high <= 1 or any(
        node.op in (Op.RANGE_INDEX, Op.MIN) for node in algebra.nodes(exponent)
    ):
        return ""
    scaled = [result, *run.terms.users(result, Op.MUL)]
    operands = [base, *(arg for term in scaled[1:] for arg in term.args if arg is not result)]
    if all(not term.number.kinds & REAL & ~EXACT for term in operands):
        return ""  # Exact powers do not overflow.
    steps = [exponent, *run.terms.users(exponent, Op.ADD)]
    is_capped = any(run.terms.users(step, Op.MIN, Op.MOD) for step in steps)
    if exponent.fork and (is_capped or any(term.guards for term in (*steps, result))):
        return ""  # The loop watches its counter.
    is_count = exponent.number.kinds & REAL == INT or constant_of(base) is not None
    if is_count and any(run.terms.users(term, Op.MIN) for term in scaled):
        return "nothing bounds `{}`, and the cap comes after the power"
    products = [*scaled, *(user for term in scaled for user in run.terms.users(term, Op.MUL))]
    quotients = (user for term in products for user in run.terms.users(term, Op.DIV))
    divisors = (algebra.bare(quotient.args[1]) for quotient in quotients)
    if algebra.is_given(exponent) and any(
        d.op is Op.FACTORIAL and exponent in d.args for d in divisors
    ):
        return "nothing bounds `{}`, and the factorial divides only after the power"
    is_counter = any(node.op is Op.CARRIED for node in algebra.nodes(exponent))
    fork = next((node.fork for node in algebra.nodes(exponent) if node.fork), None)
    if is_counter and fork and fork.subject is None and base.number.kinds == FLOAT and base.fixed:
        return "`{}` grows with each turn of the loop"
    return ""
