"""Exponentials whose use shows that the author expects any argument, however large."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.algebra import bare, constant_of
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.syntax.tree import structure, walk
from srfi94_lint.values.number import EXACT, REAL, TENSOR
from srfi94_lint.values.order import GREATER, LESS

_LARGE = 10_000
_BOUNDS = (Op.MAX, Op.MIN, Op.GREATEST, Op.LEAST)


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    check = case.check
    if above or check.need.fault is not Fault.OVERFLOW or check.result is None:
        return
    if check.op is Op.EXP and bare(term).op is Op.RANGE_INDEX and not bare(term).args[1].fixed:
        # Like a back-off, it takes more turns of the loop than a search tries.
        words, advice = "`{}` counts the turns of a loop", "Cap the count, as in `min({}, 100)`"
        yield Source(
            term, _LARGE, words, Hazard.GROWTH, advice, is_firm=True, shown=check.operand_site
        )
    elif check.op is not Op.POW:
        words, advice = _exponential(case.run, check, check.result, term)
        if words:
            yield Source(term, _LARGE, words, Hazard.GROWTH, advice)
    elif _is_back_off(case.run, check.result, *check.operands[:2]) and not _is_tested_by_name(case):
        # It takes a thousand failures in a row, which is more than a search tries.
        words = "nothing bounds `{}`, and the cap comes only after the power"
        advice = "Cap the exponent before the power, as in `min({}, 30)`"
        yield Source(
            term, _LARGE, words, Hazard.GROWTH, advice, is_firm=True, shown=check.operand_site
        )


def _exponential(run: Run, check: Check, result: Term, exponent: Term) -> tuple[str, str]:
    """Why the exponent can be large, and the repair."""
    parts = (node for factor in algebra.factors(exponent)[0] for node in algebra.nodes(factor))
    if any(node.op in _BOUNDS for node in parts):
        return "", ""
    for user in run.terms.users(result):
        outer = run.terms.users(user)
        quotients = [term for term in outer if term.op is Op.DIV and term.args[-1] is user]
        is_logged = any(term.op is Op.LOG for term in outer)
        is_logistic = user.op is Op.ADD and 1 in map(constant_of, user.args)
        # NumPy's `1 / (1 + inf)` is 0, which is right.
        if is_logistic and (is_logged or (quotients and check.raises)):
            advice = "Branch on the sign of `{}`, so that `exp` never sees a positive argument"
            return "nothing bounds `{}`, though the formula is meant for any value", advice
        if user.op is Op.COMPARE and check.raises and any(a.op is Op.DRAW for a in user.args):
            words = "nothing bounds `{}`, though any value above 0 means the same"
            return words, "Test `{} >= 0` first"
        is_decay = any(sign < 0 for sign, _ in algebra.addends(exponent))
        # A double takes a score of 710 to overflow, and a tensor's float one of 89.
        is_narrow = result.number.form & TENSOR
        if user.op is Op.SUM and (quotients or is_logged) and is_narrow and not is_decay:
            return "nothing bounds `{}` before it is normalised", "Subtract the maximum first"
    return "", ""


def _is_back_off(run: Run, result: Term, base: Term, exponent: Term) -> bool:
    """Whether it is like `min(longest, first * 1.5**failures)`, with no limit on the count."""
    inside = list(algebra.nodes(exponent))
    if base.number.high <= 1 or any(node.op in (Op.MIN, Op.MOD) for node in inside):
        return False
    scaled = [result, *run.terms.users(result, Op.MUL)]
    operands = [base, *(arg for term in scaled[1:] for arg in term.args if arg is not result)]
    if all(not term.number.kinds & REAL & ~EXACT for term in operands):
        return False  # Exact powers do not overflow.
    given = {part for part in parts(exponent, 6) if part.op is Op.PARAMETER}
    if given - {run.root.receiver}:
        return False  # The caller does the counting, and we do not see its limit.
    steps = [*inside, *run.terms.users(exponent, Op.ADD)]
    is_limited = any(node.op is Op.RANGE_INDEX for node in inside) or any(
        run.terms.users(step, Op.MIN, Op.MOD) or _is_compared_with_a_limit(step) for step in steps
    )
    is_count = any(_is_counted(node) for node in inside)
    return is_count and not is_limited and any(run.terms.users(term, Op.MIN) for term in scaled)


def _is_counted(term: Term) -> bool:
    """Whether a loop carries it, or something is added to it."""
    return term.op is Op.CARRIED or (term.op is Op.ADD and 1 in map(constant_of, term.args))


def _is_compared_with_a_limit(count: Term) -> bool:
    return any(_sets_a_limit(guard.condition) for guard in count.guards or ())


def _is_tested_by_name(case: CheckInRun) -> bool:
    """In a handler or a `finally` block, the exponent is a new term that no test is known of."""
    exponent = structure(case.check.operand_site.node)
    limits = (guard for guard in case.run.journal.guards if _sets_a_limit(guard.condition))
    return any(exponent in map(structure, walk(guard.site.node)) for guard in limits)


def _sets_a_limit(test: Term | None) -> bool:
    """A test for one value, as when the third failure is logged, sets none."""
    if test is None or test.op is not Op.COMPARE:
        return False
    is_order = test.outcomes & (LESS | GREATER) in (LESS, GREATER)
    return is_order and not any(constant_of(arg) in (0, 1) for arg in test.args)
