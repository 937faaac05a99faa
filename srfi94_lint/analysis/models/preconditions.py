"""Checks what a signature demands of a call: enough values, a range that is not empty, a size."""

from __future__ import annotations

from dataclasses import replace

from srfi94_lint.analysis.interpreter.arguments import Argument
from srfi94_lint.analysis.interpreter.obligations import learn_from, require
from srfi94_lint.analysis.interpreter.operations import apply_row, binary
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models import sizes
from srfi94_lint.analysis.models.binding import Binding
from srfi94_lint.analysis.models.masks import as_operand
from srfi94_lint.analysis.state.contents import COLLECTIONS, current, each_of, kind_of, length_of
from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog import domains
from srfi94_lint.catalog.lookup import row_for
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.python import SUM
from srfi94_lint.catalog.row import Need
from srfi94_lint.catalog.signature import Measure, Precondition
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import ARRAY, FLOAT, FOREIGN, INT, NUMERIC, OBJECT, SIZE


def check(run: Run, binding: Binding) -> None:
    for precondition in binding.signature.preconditions:
        if binding.given.keys().isdisjoint(precondition.without):
            for argument in binding.given.get(precondition.parameter, ()):
                _check(run, binding, precondition, argument)


def _check(run: Run, binding: Binding, precondition: Precondition, argument: Argument) -> None:
    name, node, need = binding.name, binding.node, precondition.need
    if precondition.measure is Measure.INEXACTNESS:
        check_integer(run, name, need, argument, node)
        return
    is_open_ended = precondition.without or precondition.minus
    if is_open_ended and binding.is_spread:
        return  # What is spread may hold the parameter that decides.
    term, measure = current(run.state, argument.term), precondition.measure
    if measure is Measure.POPULATION and sizes.is_single_number(run, term):
        measure, need = Measure.VALUE, replace(need, domain=domains.from_number(1), of_length=False)
    measured = _measured(run, binding, measure, term)
    if measured is None:
        return
    teaches = _teaches(run, name, measure, term)
    term = measured
    less, step = binding.get(precondition.minus), binding.get("step")
    if less and step and run.number(step.term).low <= 0:
        need, term = _directed(run, need, term, less.term, step.term, node)
    elif less:
        need, term = _reduced(run, need, term, less, node)
    raises = need.always_raises
    found = require(run, name, Op.PRECONDITION, need, (term,), node, argument.node, raises)
    if raises and teaches:
        learn_from(run, found)


def _teaches(run: Run, name: str, measure: Measure, argument: Term) -> bool:
    """Whether a call that returns has shown the measure to be inside the domain."""
    if measure is Measure.SIZE:
        # What is not known to be an array may be a `Series`, whose maximum of nothing is NaN.
        return run.number(argument).is_numpy or kind_of(argument) in ("list", "tuple")
    if measure is Measure.LENGTH:
        return kind_of(argument) != "iterator"
    return measure is Measure.VALUE and not name.startswith("numpy.")


def _measured(run: Run, binding: Binding, measure: Measure, term: Term) -> Term | None:
    """`None` if the precondition holds by the very form of the call."""
    if measure is Measure.VALUE:
        return as_operand(run, term) if kind_of(term) in COLLECTIONS else term
    if measure is Measure.LENGTH:
        return None if kind_of(term) == "instance" else sizes.length(run, term)
    if measure is Measure.TOTAL:
        return _total(run, term, binding.node)
    if sizes.is_single_number(run, term):
        return None
    size, axis = sizes.size(run, term), binding.get("axis")
    place = run.number(axis.term).point if axis else 0
    needs_several = "ddof" in binding.given
    if "where" in binding.given:
        return Term(Op.LEN, SIZE, (term,), term.site)  # How many the mask selects.
    if place == 0 or (run.number(size).low > 0 and not needs_several):
        return size
    if place is not None and place > 0 and not needs_several:
        return None
    return Term(Op.LEN, SIZE, (term,), term.site)  # That of some other axis.


def _total(run: Run, weights: Term, node: ir.Node) -> Term:
    """The sum that the author may have tested, or else a new one."""
    if kind_of(weights) in COLLECTIONS:
        operands = each_of(run.state, weights), length_of(run.state, weights)
        return apply_row(run, SUM, operands, node, ())
    elements = as_operand(run, weights)
    total = apply_row(run, row_for("numpy.sum", 1), (elements,), node, ())
    if run.number(elements).low > 0 and run.number(sizes.size(run, weights)).low > 0:
        return Term(Op.SUM, run.number(total).without_zero(), (elements,), total.site)
    return total


def _reduced(run: Run, need: Need, term: Term, less: Argument, node: ir.Node) -> tuple[Need, Term]:
    """The need and its operand, for a measure from which an argument is taken away."""
    amount, least = current(run.state, less.term), need.domain.low
    if amount.fixed and amount.number.kinds == INT:
        total = int(least + amount.number.low)
        domain = domains.at_least(total) if need.of_length else domains.from_number(total)
        return replace(need, domain=domain), term
    text = f"`{' '.join(run.site(less.node).text.split())}`"
    words = {
        (True, 0): f"at least {text} values long",
        (True, 1): f"more than {text} values long",
        (False, 0): f"at least {text}",
        (False, 1): f"above {text}",
    }[need.of_length, int(least)]
    domain = replace(domains.from_number(least), text=words)
    if least:
        domain = replace(domain, low=0, hole=0)
    difference = binary(run, "-", term, amount, node, ())
    return replace(need, domain=domain, of_length=False, measure="difference"), difference


def _directed(
    run: Run, need: Need, stop: Term, start: Term, step: Term, node: ir.Node
) -> tuple[Need, Term]:
    """The same for the end of a range that may count down."""
    distance = binary(run, "-", stop, current(run.state, start), node, ())
    domain = replace(domains.POSITIVE, text="beyond the start, in the direction of the step")
    progress = binary(run, "*", distance, current(run.state, step), node, ())
    return replace(need, domain=domain, measure="distance times the step"), progress


def check_integer(run: Run, name: str, need: Need, argument: Argument, node: ir.Node) -> None:
    """For a size, a count or a tuple of them."""
    terms = argument.term.items or [argument.term]
    places = argument.node.items if isinstance(argument.node, ir.Display) else []
    for index, term in enumerate(terms):
        if may_be_inexact(run, term):
            where = places[index] if len(places) == len(terms) else argument.node
            require(run, name, Op.INDEX, need, (term,), node, where)


def may_be_inexact(run: Run, term: Term) -> bool:
    """Whether a declaration or a division can make it a float, as against mere ignorance."""
    number = run.number(term)
    if not number.kinds & NUMERIC & ~INT or number.kinds & OBJECT:
        return False
    if number.form & ARRAY and number.is_numpy and number.kinds & INT:
        return False
    if not number.kinds & INT or not number.kinds & FOREIGN:
        return True
    return bool(number.kinds & FLOAT) and any(part.op is Op.DIV for part in parts(term, 6))
