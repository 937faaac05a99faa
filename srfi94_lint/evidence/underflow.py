"""Functions that never reach their limit on paper, and reach it in floats."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.algebra import (
    addends,
    constant_of,
    formula,
    nodes,
    sign,
    variable_factors,
)
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.syntax.tree import last_name, walk
from srfi94_lint.values.number import FLOAT, INT, REAL

_GRIDS = frozenset({"arange", "indices", "linspace", "meshgrid", "mgrid", "ogrid", "range"})
_AT_ZERO = (Fault.LOGARITHM, Fault.DIVISOR)


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    fault = case.check.need.fault
    found: list[tuple[int, str]] = []
    is_logarithm = fault is Fault.LOGARITHM
    if is_logarithm and (term.op in (Op.EXP, Op.SOFTMAX, Op.PROD) or _is_antilogarithm(term)):
        found = [(0, "`{}` can underflow to 0")]
    elif is_logarithm and _is_running_product(term):
        found = [(0, "after many factors, `{}` can underflow to 0")]
    elif fault in _AT_ZERO and term.op in (Op.SUM, Op.MEAN) and _is_unshifted(term.args[0]):
        found = [(0, "every term of `{}` can underflow to 0")]
    elif is_logarithm and (term.op is Op.SIGMOID or _is_logistic(term)):
        found = [(0, "`{}` can underflow to 0"), (1, "`{}` can round to 1")]
    elif fault in (Fault.LOGARITHM, Fault.INVERSE) and term.op is Op.TANH:
        found = [(value, f"`{{}}` can round to {value}") for value in (1, -1)]
    return (Source(term, value, words, Hazard.UNDERFLOW) for value, words in found)


def _is_antilogarithm(term: Term) -> bool:
    """A constant to the power of a value that is not scaled down, as decibels are."""
    if term.op is not Op.POW or (constant_of(term.args[0]) or 0) < 2:
        return False
    return not term.args[1].transfer and term.args[1].number.kinds & REAL != INT


def _is_running_product(term: Term) -> bool:
    """A loop over data that multiplies by values which can be below 1."""
    if term.op is not Op.MUL or len(term.args) != 2:
        return False
    for product, factor in (term.args, term.args[::-1]):
        if product.fork and product.fork.kind == "loop" and product.fork.subject:
            start, op = product.arms[0][0], formula(factor).op
            is_inexact = op in (Op.DIV, Op.EXP) or bool(start and start.number.kinds == FLOAT)
            is_small = factor.number.kinds & REAL != INT and factor.number.low < 1
            return is_inexact and is_small and op != Op.ADD and not factor.fixed
    return False


def _is_unshifted(term: Term) -> bool:
    """An exponential from whose argument no maximum was taken away."""
    outer = map(formula, variable_factors(formula(term)))
    powers = [f for part in outer for f in map(formula, variable_factors(part)) if f.op is Op.EXP]
    if not powers or powers[0].args[0].number.low > -745:
        return False
    exponent = formula(powers[0].args[0])
    # A kernel over a grid has its centre among the terms.
    written = (part.site.node for part in parts(exponent, 24) if part.site and not part.transfer)
    is_shifted = not _GRIDS.isdisjoint(map(last_name, walk(list(written)))) or any(
        node.op in (Op.GREATEST, Op.LEAST) for node in nodes(exponent)
    )
    return exponent.op in (Op.MUL, Op.DIV, Op.NEG) and sign(exponent) < 0 and not is_shifted


def _is_logistic(term: Term) -> bool:
    if term.op is not Op.DIV or len(term.args) != 2 or constant_of(term.args[0]) != 1:
        return False
    parts = [formula(part) for side, part in addends(term.args[1]) if side > 0]
    return len(parts) == 2 and {p.op if constant_of(p) != 1 else None for p in parts} == {
        None,
        Op.EXP,
    }
