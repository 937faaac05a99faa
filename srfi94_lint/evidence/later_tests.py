"""The author's own later test of a value, as evidence that it can be bad."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.facts import Facts
from srfi94_lint.analysis.state.narrowing import learn, ranged, suppose
from srfi94_lint.analysis.state.terms import Guard, Term, Unreachable, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.flows import CheckInRun, Flow, Link, Source
from srfi94_lint.evidence.guards import is_selection
from srfi94_lint.evidence.mitigations import is_mitigated
from srfi94_lint.evidence.trial import Trial, fails
from srfi94_lint.values.number import INT, REAL, Number
from srfi94_lint.values.order import EQUAL, GREATER, LESS


def late_test(case: CheckInRun) -> tuple[Flow, Trial] | None:
    check = case.check
    for guard in check.later_tests[:4]:
        is_mask = is_selection(guard)
        words = (
            "`{}` selects only after both arms are computed"
            if is_mask
            else "`{}` is tested too late"
        )
        advice = (
            "Pass the mask as `where=`, with an `out=` array" if is_mask else "Make the test first"
        )
        test = Term(Op.LATER_TEST, check.value, site=guard.site)
        links = tuple(Link(part) for part in parts(check.operand, 4))
        flow = Flow((Source(test, None, words, advice=advice),), links)
        for facts in _outcomes(check, guard):
            trial = Trial(check.facts, facts)
            is_bad = facts.number(check.operand).kinds & REAL and fails(check, facts)
            if is_bad and not is_mitigated(case, flow, trial):
                return flow, trial
    return None


def _is_count(check: Check, term: Term) -> bool:
    """Of any other number, `> 0` may only ask the sign."""
    number = check.facts.number(term)
    return number.low >= 0 or number.kinds == INT


def _outcomes(check: Check, guard: Guard) -> Iterator[Facts]:
    """The facts at the operation, for each way in which the later test can come out."""
    condition = guard.condition
    if condition is None or (condition.op is Op.PREDICATE and condition.sides.holds.point is None):
        return
    cases: list[tuple[bool, Term | None, Number | None]] = [(True, None, None), (False, None, None)]
    if condition.op is Op.COMPARE and condition.args[1].number.is_constant:
        tested, limit = condition.args[0], condition.args[1].number.low
        beyond = {GREATER: limit - 1, LESS: limit + 1}.get(condition.outcomes)
        if is_selection(guard) and beyond is not None:
            cases += [(False, tested, ranged(value, value, REAL)) for value in (limit, beyond)]
        elif (
            condition.outcomes in (GREATER, LESS | EQUAL)
            and limit == 0
            and _is_count(check, tested)
        ):
            cases.append((condition.outcomes != GREATER, tested, ranged(0, 0, REAL)))
    for holds, term, value in cases:
        facts = check.facts.copy()
        try:
            suppose(facts, condition, holds)
            if term and value:
                learn(facts, term, value)
        except Unreachable:
            continue
        yield facts
