"""Tells a value that describes all of the data from one that describes a row, a window or an item.

Data that is flat or blank throughout has no right answer, and authors expect it to fail. One such
row or window among good ones is ordinary, and its NaN spoils the rest.
"""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.algebra import SUMS, formula
from srfi94_lint.values.number import ARRAY

_TURNING = (Op.ELEMENT, Op.RANGE_INDEX, Op.CARRIED, Op.CHANGED)
_AXES = frozenset({"axis", "dim", "window"})
_REDUCTIONS = SUMS | {
    Op.PROD, Op.GREATEST, Op.LEAST, Op.EXTENT, Op.SPREAD, Op.NORM, Op.DOT, Op.TRACE, Op.COUNT,
    Op.CORRELATION, Op.DETERMINANT,
}  # fmt: skip


def is_of_a_portion(check: Check, term: Term) -> bool:
    return changes_each_turn(check, term) or any(
        leaf.number.form & ARRAY for leaf in elementwise_leaves(term)
    )


def changes_each_turn(check: Check, term: Term) -> bool:
    """Whether it depends on the turn of the loop around the check."""
    return bool(check.loop_time) and any(
        part.op in _TURNING and part.born > check.loop_time for part in parts(term, 24)
    )


def elementwise_leaves(term: Term, depth: int = 6) -> list[Term]:
    """What it is computed from element by element, but for fixed items and whole reductions."""
    term = formula(term) if term.op is not Op.AS_ARRAY else term
    index = term.args[1] if term.op is Op.ITEM and len(term.args) == 2 else None
    if term.fixed or (index and all(i.fixed for i in index.items or (index,))):
        return []
    if term.op in _REDUCTIONS:
        named = term.options.keywords if term.options else ()
        return [term] if term.options and (not named or not _AXES.isdisjoint(named)) else []
    if depth and term.pointwise and term.op is not Op.AS_ARRAY:
        return [leaf for arg in term.args for leaf in elementwise_leaves(arg, depth - 1)]
    return [term]
