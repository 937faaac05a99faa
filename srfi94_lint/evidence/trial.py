"""Supposes that a flow's sources have their values, and sees what becomes of the operand."""

from __future__ import annotations

from typing import NamedTuple

from srfi94_lint.analysis.interpreter.checks import Check, Status, status_of
from srfi94_lint.analysis.state.facts import Facts
from srfi94_lint.analysis.state.narrowing import learn, ranged, select
from srfi94_lint.analysis.state.terms import Unreachable
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.flows import Flow
from srfi94_lint.values.number import ANY_FORM, INF, NAN, NUMERIC, REAL, Number


class Trial(NamedTuple):
    before: Facts
    """With the flow's paths taken."""
    after: Facts
    """With its values too."""


def attempt(check: Check, flow: Flow) -> Trial | None:
    """The trial, if the flow is feasible and ends outside the domain."""
    facts = check.facts.copy()
    try:
        for link in reversed(flow.links):
            if link.path is not None and link.term.fork:
                select(facts, link.term.fork, 1 << link.path)
        before = facts.copy()
        for source in flow.sources:
            # One element has the value, and the array's sum need not follow it.
            facts.masked |= source.term.number.is_numpy and source.term.op not in (Op.SUM, Op.MEAN)
            if isinstance(source.value, Number):
                learn(facts, source.term, source.value)
            elif source.value is not None:
                learn(facts, source.term, ranged(source.value, source.value, REAL))
        for link in flow.links:
            if link.term.op is Op.POW:  # Only with a real exponent is a power of 1 known.
                learn(facts, link.term.args[-1], ranged(-INF, INF, REAL))
            number = facts.number(link.copies or link.term)
            if link.term is not check.operand or number.kinds & REAL:
                number = number.only(REAL)
            if number.point is not None and not number.is_finite and not seeks_infinity(check):
                return None  # An earlier operation has already failed.
            if link.copies and number.point is not None:
                number = ranged(number.low, number.high, REAL)  # An array may convert it.
            learn(facts, link.term, number.shaped(ANY_FORM))
    except Unreachable:
        return None
    is_first_turn = any(link.term.fork and link.term.fork.kind == "loop" for link in flow.links)
    if is_first_turn and facts.number(check.operand).only(REAL).point is None:
        return None  # Unknown values take part, and may rule the first turn out.
    is_named = any(source.term.number.kinds == NAN for source in flow.sources)
    if facts.number(check.operand).kinds & NUMERIC == NAN and not (
        is_named or seeks_infinity(check)
    ):
        return None  # NaN is merely what is left when no real number fits.
    return Trial(before, facts) if fails(check, facts) else None


def seeks_infinity(check: Check) -> bool:
    return check.need.fault is Fault.NOT_FINITE


def fails(check: Check, facts: Facts) -> bool:
    is_number = facts.number(check.operand).kinds & NUMERIC
    return bool(is_number) and status_of(facts, check.need, check.operands, True) is Status.OUTSIDE
