"""What short floats do to a formula that would be safe in doubles."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.catalog.tensors.libraries import libraries_in
from srfi94_lint.evidence import rounding
from srfi94_lint.evidence.algebra import addends, bare, formula, is_square, variable_factors
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.evidence.tensors.epsilons import usual_value
from srfi94_lint.values.number import HALF, NARROW_ONLY, PANDAS, SINGLE, TENSOR
from srfi94_lint.values.precision import FLOAT16, FLOAT32, Precision, precisions

_TERMS = 12
_NOISE = 1e-6
"""What cancellation leaves in float32 is larger than a margin below this."""
_ONLY_IN_DOUBLES = 1e-100
_DOUBLES = ("float64", "double")
_SATURATING = {Op.SIGMOID: (1,), Op.SOFTMAX: (1,), Op.TANH: (1, -1)}


class Loss(NamedTuple):
    """In some format, a limit or an addend rounds to the very value that it is to avoid."""

    written: float
    rounded: float
    value: float
    """What the clamp or the sum can then be."""


def _written(term: Term) -> float | None:
    """A constant, or one like `1 - eps` that follows from a default."""
    term = bare(term)
    if term.op in (Op.ADD, Op.SUB, Op.NEG) and not term.fixed:
        values = [usual_value(arg) for arg in term.args]
        if None not in values:
            first, *rest = (value or 0.0 for value in values)
            return -first if term.op is Op.NEG else first + sum(rest) * (term.op is Op.ADD or -1)
    return usual_value(term)


def loss(term: Term, precision: Precision) -> Loss | None:
    if term.op not in (Op.MAX, Op.MIN, Op.ADD, Op.SUB) or not term.pointwise:
        return None
    for written in filter(None, map(_written, term.args)):
        rounded = precision.nearest(written)
        if rounded != written and rounded in (0, 1, -1):
            return Loss(written, rounded, rounded if term.op in (Op.MAX, Op.MIN) else 0)
    return None


def _formats(case: CheckInRun, term: Term) -> list[Precision]:
    """Those that the code puts a tensor in, or leaves it in."""
    form = case.check.facts.number(term).form
    if case.check.value.form & PANDAS and not form & NARROW_ONLY:
        return []
    # A declared type that admits half precision among others is no cast to it.
    for part in parts(term):
        if part.op is Op.PARAMETER and part.number.form & (SINGLE | HALF) == SINGLE | HALF:
            form &= ~HALF
    return list(precisions(form))


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    check, formats = case.check, _formats(case, term)
    for precision in formats:
        is_assumed = precision is FLOAT32 and not term.number.form & NARROW_ONLY
        source = _source(check, term, precision)
        if source and not (is_assumed and _may_be_double(case, term)):
            yield source
    if formats and check.need.fault is not Fault.GRADIENT:
        for value in _SATURATING.get(term.op, ()):
            words = f"`{{}}` rounds to {value} in {formats[0].name} for a moderate operand"
            is_cross_entropy = term.op is Op.SIGMOID and check.op is Op.LOG and len(above) == 1
            yield Source(term, value, words, Hazard.UNDERFLOW, is_firm=is_cross_entropy)
        yield from _drowned_margin(case, term, above)
    if check.need.fault is Fault.LOGARITHM and term.op in (Op.SOFTMAX, Op.SIGMOID):
        yield Source(term, 0, "`{}` can underflow to 0", Hazard.UNDERFLOW)
    if check.need.fault in (Fault.ROOT, Fault.POWER) and formats and _is_expanded_distance(term):
        yield from (s._replace(is_firm=True) for s in rounding.sources(case, term, above))


def _may_be_double(case: CheckInRun, term: Term) -> bool:
    """Whether the epsilon is fit only for a double, or the method's class makes doubles."""
    frame, program = case.check.frame, case.run.context.program
    owner = frame.function and frame.function.owner
    users = (user for word in _DOUBLES if owner for user in program.users(frame.module, word))
    is_tiny = any(0 < abs(written or 0) < _ONLY_IN_DOUBLES for written in map(_written, term.args))
    return is_tiny or any(user.owner is owner for user in users)


def _source(check: Check, term: Term, precision: Precision) -> Source | None:
    found = loss(term, precision)
    if found is None:
        return None
    words = f"in `{{}}`, {found.written!r} rounds to {found.rounded:g} in {precision.name}"
    advice = _remedy(check, precision, found)
    return Source(term, found.value, words, Hazard.VANISHING_EPSILON, advice, is_firm=True)


def lost_in_half(check: Check) -> Source | None:
    """An epsilon of the code's own that protects an operand, and that float16 cannot hold."""
    if check.need.quiet or not check.value.form & TENSOR & ~PANDAS:
        return None
    terms = [check.operand]
    for term in terms:
        is_own = not any(arg.fixed and arg.site == check.site for arg in term.args)
        if is_own and (source := _source(check, term, FLOAT16)):
            return source
        is_open = term.pointwise or term.op is Op.REARRANGE
        terms += term.args if is_open and len(terms) < _TERMS else ()
    return None


def _remedy(check: Check, precision: Precision, found: Loss) -> str:
    limit = "eps" if found.rounded else "tiny"
    size = precision.eps if found.rounded else precision.tiny
    library = libraries_in(check.facts.number(check.operand).form)[0]
    margin = f"a margin of at least {size:.1g} (`{library.finfo}.{limit}`)"
    if precision is FLOAT32:
        return f"Use {margin}"
    return f"Compute this in float32 with `{library.to_single}`, or use {margin}"


def _is_expanded_distance(term: Term) -> bool:
    """Squared lengths less an inner product, which in float32 is negative for many near points."""
    terms = addends(term) if term.op in (Op.ADD, Op.SUB) else []
    products = [factor for sign, part in terms if sign < 0 for factor in variable_factors(part)]
    lengths = [formula(part) for sign, part in terms if sign > 0]
    has_lengths = sum(part.op is Op.SUM and is_square(part.args[0]) for part in lengths) == 2
    return has_lengths and any(formula(factor).op is Op.DOT for factor in products)


def _drowned_margin(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    """A difference that cancels, plus a margin that would do for doubles."""
    if term.op is not Op.ADD or len(term.args) != 2:
        return
    for difference, margin in (term.args, term.args[::-1]):
        if 0 < (size := usual_value(margin) or 0) < _NOISE:
            for arm in [a for a, _ in difference.arms if a] or [difference]:
                for source in rounding.sources(case, bare(arm), above):
                    words = f"{source.words}, in float32 by more than {size!r}"
                    yield source._replace(
                        term=term, words=words, is_firm=_is_expanded_distance(bare(arm))
                    )
