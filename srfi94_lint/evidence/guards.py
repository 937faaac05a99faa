"""Reads the author's tests: what each one tests, and whether a supposed value passes it."""

from __future__ import annotations

from collections.abc import Iterable

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.facts import Facts
from srfi94_lint.analysis.state.terms import Guard, Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.trial import Trial
from srfi94_lint.syntax.tree import callee_name, walk
from srfi94_lint.values import order
from srfi94_lint.values.number import MAX, REAL, Number

LENGTHS = frozenset({Op.LEN, Op.FILTERED_LEN, Op.UNION_LEN, Op.OVERLAP_LEN, Op.RANGE_LEN})
SIZES = frozenset({"size", "shape", "ndim", "empty", "dtype"})
_DISTINCT = frozenset({"set", "frozenset", "unique", "nunique"})


def earlier(check: Check, terms: Iterable[Term]) -> list[Guard]:
    guards = (guard for term in terms for guard in term.guards or ())
    return list(dict.fromkeys(guard for guard in guards if guard.time < check.time))


def is_selection(guard: Guard) -> bool:
    """Whether it is the mask of an `np.where`, which guards only that call's result."""
    return callee_name(guard.site.node) == "where"


def subject(guard: Guard) -> Term | None:
    condition = guard.condition
    while condition and condition.op is Op.NOT:
        condition = condition.args[0]
    return condition


def is_incidental(guard: Guard, has_length: bool = False) -> bool:
    """Whether it tests a type, `None` or a size, and so says nothing of a number's value."""
    condition = subject(guard)
    if condition is None:
        return False
    if condition.op is Op.PREDICATE:
        holds = condition.sides.holds
        return not holds.kinds & REAL or (holds.low <= -MAX and holds.high >= MAX)
    if condition.op is Op.COMPARE and not has_length:
        is_of_sizes = all(arg.fixed or _is_size(arg) for arg in condition.args)
        return is_of_sizes and _DISTINCT.isdisjoint(map(callee_name, walk(guard.site.node)))
    return condition.op is Op.IDENTITY or (
        condition.op is Op.TRUTH and _is_size(condition.args[0]) and not has_length
    )


def _is_size(term: Term) -> bool:
    if term.op is Op.ITEM and term.args:
        term = term.args[0]
    return term.op in LENGTHS or (term.op is Op.ATTRIBUTE and term.name in SIZES)


def taken(guard: Guard, facts: Facts) -> bool | None:
    """The outcome that the test had on every way to the operation, if it had just one."""
    condition = guard.condition
    point = condition and (facts.table.get(condition) or condition.number).point
    return bool(point) if condition and point is not None else None


def lets_through(guard: Guard, trial: Trial, flow_terms: list[Term]) -> bool:
    """Whether the supposed value is sure to pass the test, on its way to the operation."""
    outcome = taken(guard, trial.before)
    is_equality = guard.condition and guard.condition.op is Op.COMPARE
    if (
        outcome is None
        and is_equality
        and guard.condition
        and guard.condition.outcomes == order.EQUAL
    ):
        outcome = False  # A branch for one other value does nothing to this one.
    return (
        outcome is not None
        and guard.condition is not None
        and _outcome(guard.condition, trial.after, flow_terms) is outcome
    )


def _outcome(condition: Term, facts: Facts, flow_terms: list[Term]) -> bool | None:
    """What a test gives by its operands' values alone."""
    if condition.op is Op.NOT:
        inner = _outcome(condition.args[0], facts, flow_terms)
        return None if inner is None else not inner
    numbers = [_anew(arg, facts, flow_terms) for arg in condition.args]
    if condition.op is Op.COMPARE:
        possible = order.possible(*numbers)
        is_open = possible & condition.outcomes and possible & ~condition.outcomes
        return None if is_open else bool(possible & condition.outcomes)
    if condition.op in (Op.TRUTH, Op.PREDICATE) and condition.transfer:
        point = condition.transfer(*numbers).point
        return None if point is None else bool(point)
    return None


def _anew(term: Term, facts: Facts, flow_terms: list[Term], depth: int = 6) -> Number:
    """A term's number, computed from the supposed values and not narrowed by the test itself."""
    if term in flow_terms or not any(_moves(part, flow_terms) for part in parts(term, 16)):
        return facts.number(term)
    if facts.masked and term.op in (Op.SUM, Op.MEAN) and term.args[0] in flow_terms:
        return facts.number(term)  # One element does not decide it.
    if depth and term.transfer and term.pointwise:
        return term.transfer(*(_anew(arg, facts, flow_terms, depth - 1) for arg in term.args))
    return term.number


def _moves(term: Term, flow_terms: list[Term]) -> bool:
    """Whether the term may change with the supposed values. Any tuple may hold one of them."""
    return (term in flow_terms and not term.fixed) or bool(term.items)
