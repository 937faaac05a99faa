"""Finds tests of the values that a formula starts from, which may keep its result in range."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Guard, Term, origin, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.flows import Hazard, Source
from srfi94_lint.evidence.guards import LENGTHS, earlier, is_incidental, subject


def is_constrained(check: Check, source: Source, seen: set[Guard]) -> bool:
    """Whether the values that a source is computed from have been tested."""
    term = source.term
    is_length = term.op in LENGTHS
    if source.hazard is None and not is_length:
        return False
    is_size = source.hazard is Hazard.DEGENERACY and not term.transfer
    if source.is_firm and (is_size or source.hazard is Hazard.GROWTH):
        return False  # No test of a name bounds a file's size, and `growth` has seen any limit.
    inside = list(algebra.nodes(term))
    if term.op is Op.FILTERED_LEN:
        tests = map(subject, earlier(check, parts(term, 40)))
        ops = {part.op for test in tests if test for part in (test, *test.args[:1])}
        return not ops.isdisjoint((Op.MEMBERSHIP, Op.QUANTIFIER, Op.ANY))
    if term.op is Op.SUM:  # To select by a mask is no test of how much it selects.
        seen = seen | {g for g in earlier(check, inside) if g.condition in inside}
    if term.op is Op.DIV:
        seen = seen | set(term.args[-1].guards or ())  # A divisor's test says nothing of the rest.
    if source.hazard is Hazard.DEGENERACY:
        inside += [part for part in parts(term, 24) if not (part.shape and part.shape.owner)]
    guards = [
        g for g in earlier(check, inside) if g not in seen and not is_incidental(g, is_length)
    ]
    return any(is_length or not _tests_a_collection(guard, inside) for guard in guards)


def _tests_a_collection(guard: Guard, inside: list[Term]) -> bool:
    condition = subject(guard)
    if condition is None or condition.op is not Op.TRUTH:
        return False
    wholes = (origin(part.args[0]) for part in inside if part.op in (Op.EACH, Op.ELEMENT))
    return bool(condition.args[0].shape) or origin(condition.args[0]) in wholes
