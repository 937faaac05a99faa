"""Checks an operand against a need, or a value against a declaration, and logs the result."""

from __future__ import annotations

from contextlib import suppress

from srfi94_lint.analysis.interpreter.checks import Check, Status, status_of
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.contents import (
    COLLECTIONS,
    current,
    each_of,
    escape,
    instantiate,
    kind_of,
    length_of,
    member,
)
from srfi94_lint.analysis.state.facts import Facts
from srfi94_lint.analysis.state.narrowing import learn
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.terms import (
    Shape,
    Site,
    Term,
    Unreachable,
    origin,
    parts,
    tick,
)
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault, Need
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import ANY_FORM, NONE, PLAIN, RATIO, REAL, Number, join_all, meet

_NESTED_CHOICES = 4


def require(
    run: Run,
    name: str,
    op: Op,
    need: Need,
    operands: tuple[Term, ...],
    node: ir.Node,
    operand_node: ir.Node,
    raises: bool = True,
) -> Check:
    """Check one need of an operation, and add the check to the run's journal."""
    facts = run.state.facts
    status = status_of(facts, need, operands)
    check = Check(
        name,
        op,
        run.site(node),
        need,
        operands,
        run.site(operand_node),
        facts.number(operands[need.operand]),
        status,
        facts.copy(),
        run.frame,
        run.handlers,
        run.state.reach,
        raises,
        tick(),
        run.loops.time,
        run.loops.subject,
    )
    run.journal.checks.append(check)
    if status is not Status.INSIDE and not need.quiet:
        facts.table.set(check, 1)  # The mark survives a merge only if every path has it.
        for part in parts(check.operand, 4):
            run.journal.awaiting.setdefault(origin(part), []).append(check)
    return check


def learn_from(run: Run, check: Check) -> None:
    """Narrow an operand to the domain, since the operation would have raised otherwise."""
    need, facts = check.need, run.state.facts
    if check.status is not Status.OPEN or not need.error or need.quiet:
        return
    if not all(d.excludes(facts.number(check.operands[i])) for i, d in need.unless):
        return
    inside = need.domain.part_of(check.value)
    if need.as_float and check.value.kinds & REAL == RATIO:
        return
    if not inside.is_empty:
        learn(facts, check.operand, inside)


def used_as_number(run: Run, term: Term) -> None:
    """Record that the result of a `%` is used as a number, so that it was no formatting."""
    for check in run.journal.checks[-3:] if term.op is Op.MOD else ():
        check.ambiguous &= check.result is not term


def conform(
    run: Run, term: Term, promise: Shape, node: ir.Node, what: str, declared: Site | None = None
) -> bool:
    """Check a value against a declared refinement. False if it is sure to break it."""
    if not promise.is_refined:
        return True
    since = len(run.journal.checks)
    kept = _conform(run, term, promise, node, what)
    for check in run.journal.checks[since:]:
        check.declared = declared
    return kept


def _conform(run: Run, term: Term, promise: Shape, node: ir.Node, what: str) -> bool:
    state = run.state
    term = current(state, term)
    kept = True
    if promise.domains:
        kept = _conform_number(run, term, promise, node, what)
    if not promise.kind or run.number(term).kinds == NONE:
        return kept
    if promise.size and promise.size.domains:
        kept &= _conform_number(run, length_of(state, term), promise.size, node, what, True)
    if term.items is not None:
        shapes = promise.items or [promise.element] * len(term.items)
        for item, shape in zip(term.items, shapes, strict=False):
            where = item.site.node if _is_within(item.site, run.site(node)) and item.site else node
            kept &= not shape or conform(run, item, shape, where, what)
    elif promise.items:
        for shape in promise.items:
            conform(run, each_of(state, term), shape, node, what)
    elif promise.element and run.number(length_of(state, term)).high != 0:
        conform(run, each_of(state, term), promise.element, node, what)
    if promise.value and run.number(length_of(state, term)).high != 0:
        values = term.shape.value if term.shape and kind_of(term) in COLLECTIONS else None
        value = member(state, values or ANY, Op.EACH, (term,), term.site)
        conform(run, value, promise.value, node, what)
    return kept


def _is_within(inner: Site | None, outer: Site) -> bool:
    if inner is None or inner.module is not outer.module:
        return False
    return outer.node.start <= inner.node.start < outer.node.end


def _conform_number(
    run: Run, term: Term, promise: Shape, node: ir.Node, what: str, of_length: bool = False
) -> bool:
    if run.number(term).kinds == NONE and promise.number.kinds & NONE:
        return True
    first, *others = promise.domains
    unless = tuple((0, domain) for domain in others)
    need = Need(0, first, Fault.REFINEMENT, "DomainError", unless, of_length=of_length)
    check = require(run, what, Op.DECLARATION, need, (term,), node, node)
    if check.status is Status.OPEN:
        # Annotations are taken to be true, and one fault gives one finding.
        with suppress(Unreachable):
            learn(run.state.facts, term, promise.number.shaped(ANY_FORM))
    return check.status is not Status.OUTSIDE


def trusted(run: Run, term: Term, promise: Shape) -> Term:
    """Narrow a value to its annotation. If the two contradict each other, the value wins."""
    if promise is ANY or term.fixed:
        return term
    now = current(run.state, term)
    if promise.kind and now.shape is None and not meet(run.number(now), promise.number).is_empty:
        escape(now)
        return instantiate(promise, Op.DECLARED, (now,), now.site)
    if not promise.kind:
        with suppress(Unreachable):
            learn(run.state.facts, now, _as_declared(run.state.facts, now, promise.number))
    return now


def _as_declared(
    facts: Facts, term: Term, declared: Number, depth: int = _NESTED_CHOICES
) -> Number:
    """The declared numbers, and whatever else the term evidently is on some path.

    `-> float` may be written over a NumPy scalar or a `None`, and must not rule that path out.
    """
    number = facts.number(term)
    if number.is_numpy or meet(number, declared).is_empty or (term.fork and not depth):
        return number
    if term.fork:
        live = facts.live(term.fork)
        arms = (arm for i, (arm, _) in enumerate(term.arms) if arm and live >> i & 1)
        return join_all([declared, *(_as_declared(facts, a, declared, depth - 1) for a in arms)])
    if number.form & ANY_FORM not in (PLAIN, ANY_FORM):
        return declared.shaped(declared.form | number.form)
    return declared
