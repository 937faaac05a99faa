"""Two formulas that rounding is known to push outside a domain: a cosine, and a variance.

The witness search finds rounding in any formula whose exact value it can put on the edge. These
sources are for the rest: operands whose parts were computed elsewhere, and tensors.
"""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.narrowing import ranged
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.algebra import SUMS, addends, bare, formula, same, variable_factors
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.values.number import INT, REAL, TENSOR

_BEYOND = 1 + 2.0**-50
_NEGATIVE = ranged(-1, 0, REAL, nonzero=True)


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    check = case.check
    is_inner = any(link.term.op in algebra.ARITHMETIC for link in above)
    if is_inner or bare(term) is not term:
        return
    if check.op in (Op.ACOS, Op.ASIN, Op.ATANH) and _is_cosine(term):
        for value, side in ((_BEYOND, "above 1"), (-_BEYOND, "below -1")):
            yield Source(term, value, f"`{{}}` is computed, and can round to {side}", Hazard.COSINE)
    elif check.need.fault in (Fault.ROOT, Fault.POWER) and _cancels(term):
        words = "in `{}`, nearly equal terms can cancel to below 0"
        yield Source(term, _NEGATIVE, words, Hazard.CANCELLATION)


def _is_cosine(term: Term) -> bool:
    """Whether it is an inner product, or a quotient of one or of two values that are given."""
    if term.op is Op.DIV and len(term.args) == 2:
        return _is_cosine(formula(term.args[0])) or all(map(algebra.is_given, term.args))
    return term.op is Op.DOT or (term.op is Op.SUM and _is_product(term.args[0]))


def _cancels(term: Term) -> bool:
    """Whether it is a mean less the square of another, or a tensor's expanded square."""
    terms = addends(term) if term.op in (Op.ADD, Op.SUB) and term.number.kinds != INT else []
    has_margin = any(part.fixed or algebra.is_margin(part) for _, part in terms)
    gains, losses = ([part for s, part in terms if s == sign] for sign in (1, -1))
    if has_margin or len(losses) != 1:
        return False
    if len(gains) == 2:
        return all(map(_is_product, gains)) and bool(term.number.form & TENSOR)
    if len(gains) != 1 or not algebra.is_square(losses[0]):
        return False
    moments = (gains[0], formula(losses[0]).args[0])
    return not same(*moments) and all(map(_is_moment, moments))


def _is_moment(term: Term) -> bool:
    """Whether it is a mean, or a given value that may be one."""
    above, below = algebra.factors(formula(term))
    is_total = len(above) == 1 and (algebra.is_given(above[0]) or formula(above[0]).op in SUMS)
    return is_total and len(below) <= 1


def _is_product(term: Term) -> bool:
    """Whether it is of the second degree or more."""
    above = variable_factors(formula(term))
    if len(above) != 1:
        return bool(above)
    only = formula(above[0])
    is_summed = only.op in SUMS and _is_product(only.args[0])
    return is_summed or algebra.is_square(only) or only.op is Op.DOT
