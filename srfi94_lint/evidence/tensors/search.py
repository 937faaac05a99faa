"""What the search for evidence asks about tensors."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.catalog.tensors.rows import BRANCHES
from srfi94_lint.evidence.flows import CheckInRun, Link, Source
from srfi94_lint.evidence.tensors import epsilons, gradients, masking, precision


def settle(case: CheckInRun) -> tuple[bool, Source | None]:
    """Whether the rules of gradients decide the check, and if so the evidence against it.

    Such evidence stands by itself, with no value to follow to the operand.
    """
    check = case.check
    if check.need.fault is not Fault.GRADIENT:
        if found := masking.hidden(case):
            return True, found.source if masking.has_gradient(case, found) else None
        if masking.is_discarded(case):
            return True, None
        source = epsilons.beside_the_operand(case)
        return source is not None, source
    if check.is_handled() or not gradients.is_differentiated(case):
        return True, None
    if check.need is BRANCHES:
        return True, next(masking.masked_products(case), None)
    source = gradients.at_the_origin(case)
    return source is not None, source


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    if case.check.need.fault is Fault.GRADIENT:
        yield from gradients.sources(case, term, above)
    elif not term.fixed:
        yield from epsilons.sources(case, term, above)
        yield from precision.sources(case, term, above)
        if term.op is Op.RELU:
            yield Source(term, 0, "`{}` is 0 wherever its operand is negative", is_firm=True)
        elif term.op is Op.MIX and not term.args:
            yield Source(term, 0, "`{}` is mostly zeros", is_firm=True)
