"""Divisors that are 0 for ordinary data. The quotient's form tells what they measure."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.algebra import (
    GIVEN,
    addends,
    bare,
    constant_of,
    formula,
    is_given,
    same,
    variable_factors,
)
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.values.number import INT, REAL

_TOTALS = frozenset({Op.LEN, Op.SUM, Op.COUNT, Op.ABS})


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    check = case.check
    if check.need.fault is not Fault.DIVISOR:
        return
    is_tabulated = term.op is Op.SUM and any(node.op is Op.BLEND for node in algebra.nodes(term))
    if algebra.is_iterate(term) and not is_tabulated:
        return
    words = _by_itself(check, term)
    if not words and check.op is Op.DIV and len(check.operands) == 2:
        if term is check.operand:
            words = _by_numerator(check.operands[0], formula(term))
        if not words and all(link.term.op in (Op.MUL, Op.CONVERT) or link.copies for link in above):
            words = _of_geometry(check.operands[0], term)
    if words:
        yield Source(term, 0, words, Hazard.DEGENERACY)


def _by_itself(check: Check, term: Term) -> str:
    if term.op in (Op.FLOORDIV, Op.TRUNC, Op.ROUND, Op.FLOOR) and _is_fraction_of_count(
        check, term
    ):
        return "`{}` is 0 for a small count"
    if term.op is Op.SUM and term.options and _is_table(term.args[0]):
        return "`{}` is 0 for a row or a column of zeros"
    if term.op in (Op.ADD, Op.MAX) and len(term.args) == 2:
        a, b = map(formula, term.args)
        is_pair = a.op == b.op and a.op in _TOTALS and a.args and b.args
        if is_pair and all(_is_data(side.args[0]) for side in (a, b)):
            return "`{}` is 0 if both sides are empty or zero"
    return ""


def _by_numerator(numerator: Term, term: Term) -> str:
    above, terms = variable_factors(numerator), addends(term)
    shared = [sign for sign, part in terms if any(same(part, factor) for factor in above)]
    if term.op is Op.ABS and any(same(term.args[0], factor) for factor in above):
        return "the magnitude `{}` can be 0"
    if term.op is Op.GREATEST and any(same(term.args[0], factor) for factor in above):
        return "the peak `{}` is 0 for blank data" * _is_data(term.args[0])
    if term.op is Op.MEAN and any(formula(factor).op is Op.SPREAD for factor in above):
        return "the mean `{}` can be 0" * _is_data(term.args[0])
    if len(terms) == 3 and shared == [-1] and sum(sign for sign, _ in terms) == 1:
        return "the union `{}` is 0 if both parts are empty"
    are_counts = all(sign > 0 and _is_tally(part) for sign, part in terms)
    if len(terms) > 1 and shared and len(above) == 1 and are_counts:
        return "`{}` is 0 while all the counts are"
    if len(terms) == len(shared) == len(above) == 2 and min(shared) > 0:
        return "`{}` is 0 if both its terms are"
    return ""


def _of_geometry(numerator: Term, term: Term) -> str:
    if term.op is not Op.SUB or len(term.args) != 2:
        return ""
    a, b = map(bare, term.args)
    if _is_determinant(a, b):
        return "the determinant `{}` is 0 for parallel lines or constant data"
    if a.op == b.op == Op.ITEM and same(a.args[0], b.args[0]) and is_given(a.args[0]):
        is_span = (constant_of(a.args[1]), constant_of(b.args[1])) == (-1, 0)
        return "the span `{}` is 0 if the first and the last item are equal" * is_span
    rise = bare(numerator)
    if rise.op is Op.SUB and (points := _points(a, b)) and points == _points(*map(bare, rise.args)):
        return "`{}` is 0 if the two share that coordinate"
    return ""


def _is_determinant(a: Term, b: Term) -> bool:
    sides = [algebra.factors(side) for side in (a, b)]
    degrees = [sum(1 + algebra.is_square(f) for f in above if not f.fixed) for above, _ in sides]
    keys = [{factor.key for factor in above} for above, _ in sides]
    parts = (part for above, _ in sides for factor in above for _, part in addends(factor))
    has_scale = any(below for _, below in sides) or any(part.fixed for part in parts)
    return degrees == [2, 2] and not has_scale and keys[0].isdisjoint(keys[1])


def _points(a: Term, b: Term) -> set[object]:
    """The two objects of which these are one field."""
    if a.op != b.op or a.op not in (Op.ATTRIBUTE, Op.ITEM) or not a.args or not b.args:
        return set()
    is_field = a.payload == b.payload and all(x.fixed for x in (*a.args[1:], *b.args[1:]))
    is_alike = [x.key for x in a.args[1:]] == [x.key for x in b.args[1:]]
    return {bare(a.args[0]).key, bare(b.args[0]).key} if is_field and is_alike else set()


def _is_tally(term: Term) -> bool:
    is_integer = term.number.kinds & REAL == INT or (term.op is Op.PARAMETER and not term.promise)
    is_held = term.op in (Op.ITEM, Op.LEN, Op.SUM) or (term.op in GIVEN and is_integer)
    return is_held and term.number.holds(0)


def _is_fraction_of_count(check: Check, term: Term) -> bool:
    whole = term if term.op is Op.FLOORDIV else bare(term.args[0])
    if whole.op not in (Op.FLOORDIV, Op.DIV, Op.MUL) or len(whole.args) != 2:
        return False
    count, scale = bare(whole.args[0]), constant_of(whole.args[1])
    is_period = check.op in (Op.MOD, Op.RANGE) and count.op in GIVEN
    if scale is None or (count.op is not Op.LEN and not is_period):
        return False
    return 0 < scale < 0.5 if whole.op is Op.MUL else scale > 2


def _is_data(term: Term) -> bool:
    """A given value, its elements, or a part of it."""
    term = bare(term)
    return is_given(term) or (term.op in (Op.EACH, Op.ITEM) and _is_data(term.args[0]))


def _is_table(term: Term) -> bool:
    while term.fork and (first := term.arms[0][0]):
        term = first  # As it was before a loop filled it.
    return _is_data(term) or formula(term).op in (Op.ZEROS, Op.BLEND, Op.CALL, Op.BIN_COUNTS)
