"""Guards that are one short: the author has set a limit, and it lets the bad value through."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Site, Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.algebra import bare, constant_of, is_given
from srfi94_lint.evidence.flows import CheckInRun, Link, Source
from srfi94_lint.evidence.guards import LENGTHS, subject, taken
from srfi94_lint.values.number import FLOAT, INT
from srfi94_lint.values.order import EQUAL, GREATER, LESS
from srfi94_lint.values.words import numeral


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    check = case.check
    if term.fixed:
        return
    is_counter = term.fork is not None and term.fork.kind == "loop" and term.number.kinds == INT
    if is_counter or (term.op in (Op.PARAMETER, Op.ELEMENT) and is_given(term)):
        yield from _included_limits(check, term)
    if term.op is Op.SUB and len(term.args) == 2:
        yield from _equal_sides(check, term)
    outer = [link.term for link in above if bare(link.term) is link.term][-1:]
    for difference in outer:
        is_less = difference.op is Op.SUB and bare(difference.args[0]) is term
        if is_less and (step := constant_of(difference.args[1])) and step.is_integer():
            yield from _least_count(check, term, int(step))


def _tests(check: Check, term: Term) -> Iterator[tuple[Term, Site]]:
    """Each test of a value that the way here has passed, and where it is written.

    Inside a call, only the caller's tests count.
    """
    until = check.frame.outermost.born if check.frame.depth else check.time
    for guard in term.guards or ():
        condition = subject(guard)
        if condition and guard.time < until and taken(guard, check.facts) is not None:
            yield condition, guard.site


def _is_order(condition: Term) -> bool:
    return condition.op is Op.COMPARE and condition.outcomes & (LESS | GREATER) in (LESS, GREATER)


def _included_limits(check: Check, term: Term) -> Iterator[Source]:
    """`x >= 0` before `log(x)`."""
    number = check.facts.number(term)
    for condition, test in _tests(check, term):
        if _is_order(condition) and term in condition.args and number.low < number.high:
            for limit in map(constant_of, condition.args):
                if limit is not None and limit in (number.low, number.high) and number.holds(limit):
                    value = int(limit) if limit.is_integer() else limit
                    words = f"the test `{{}}` lets {numeral(value)} through"
                    yield Source(term, value, words, shown=test)


def _equal_sides(check: Check, difference: Term) -> Iterator[Source]:
    """`high >= low` before `1 / (high - low)`."""
    a, b = map(bare, difference.args)
    if a.fixed or b.fixed or not check.facts.order(a, b) & EQUAL:
        return
    for condition, test in _tests(check, a):
        if _is_order(condition) and {bare(arg).key for arg in condition.args} == {a.key, b.key}:
            yield Source(difference, 0, "the test `{}` lets the two be equal", shown=test)


def _least_count(check: Check, count: Term, value: int) -> Iterator[Source]:
    """`n > 0` before `1 / (n - 1)`."""
    number = check.facts.number(count)
    is_float = count.promise is not None and bool(count.number.kinds & FLOAT)
    if value < 1 or is_float or not number.holds(value) or number.holds(value - 1):
        return
    for condition, test in _tests(check, count):
        limits = set(map(constant_of, condition.args)) if condition.op is Op.COMPARE else set()
        is_near = condition.op is Op.TRUTH or not limits.isdisjoint((value - 1, value))
        if is_near and count in condition.args:
            amount = f"a length of {value}" if count.op in LENGTHS else value
            yield Source(count, value, f"the test `{{}}` lets {amount} through", shown=test)
            return
