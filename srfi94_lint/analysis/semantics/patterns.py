"""`match`."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.conditions import compare, decide, split
from srfi94_lint.analysis.interpreter.iteration import element
from srfi94_lint.analysis.interpreter.operations import binary
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.models.type_tests import type_test
from srfi94_lint.analysis.semantics.attributes import attribute
from srfi94_lint.analysis.semantics.statements import resume
from srfi94_lint.analysis.state.contents import (
    collection,
    current,
    element_shape,
    escape,
    kind_of,
    length_of,
)
from srfi94_lint.analysis.state.merging import merge_states
from srfi94_lint.analysis.state.narrowing import assume_scalar
from srfi94_lint.analysis.state.store import State
from srfi94_lint.analysis.state.terms import Term, Unreachable, literal, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import NONE

_SELF_MATCHING = ("builtins.int", "builtins.float", "builtins.bool", "builtins.str")
Split = tuple[State | None, State | None]


@handles(ir.Match)
def _match(run: Run, node: ir.Match) -> None:
    subject = run.evaluate(node.subject)
    since, reach = len(run.frame.exits), run.state.reach
    rest: State | None = run.state
    ends = []
    for case in node.cases:
        taken, rest = _try(run, rest, case.pattern, subject)
        if case.guard:
            taken, refused = split(run, taken, case.guard)
            rest = merge_states([rest, refused])
        ends.append(run.attempt(taken, case.body))
    resume(run, [*ends, rest], since, reach)


def _try(run: Run, state: State | None, pattern: ir.Pattern, subject: Term) -> Split:
    """The states in which a pattern has matched, and has not."""
    if state is None:
        return None, None
    run.state = state
    try:
        yes, no = _sides(run, pattern, subject)
    except Unreachable:
        return None, None
    if yes and pattern.target:
        run.state = yes
        bind(run, pattern.target.variable, subject)
    return yes, no


def _sides(run: Run, pattern: ir.Pattern, subject: Term) -> Split:
    if pattern.kind == "value" and pattern.value:
        value = run.evaluate(pattern.value)
        is_singleton = value.op is Op.LITERAL and (
            value.value is None or isinstance(value.value, bool)
        )
        if not is_singleton:
            assume_scalar(run.state.facts, subject)
        return decide(
            run, compare(run, "is" if is_singleton else "==", subject, value, pattern), pattern
        )
    if pattern.kind == "or":
        rest: State | None = run.state
        matched = []
        for part in pattern.parts:
            yes, rest = _try(run, rest, part, subject)
            matched.append(yes)
        return merge_states(matched), rest
    yes, no, values = _structure(run, pattern, current(run.state, subject))
    failed = [no]
    for part, value in zip(pattern.parts, values, strict=True):
        yes, no = _try(run, yes, part, value)
        failed.append(no)
    return yes, merge_states(failed)


def _structure(
    run: Run, pattern: ir.Pattern, subject: Term
) -> tuple[State | None, State | None, list[Term]]:
    """The sides of a pattern's own test, and the values that its parts are tried on."""
    parts, site = pattern.parts, run.site(pattern)
    if pattern.kind in ("any", "star"):
        return run.state, None, [subject] * len(parts)
    values = [unknown(Op.ELEMENT, (subject,), site) for _ in parts]
    if (
        pattern.kind == "sequence"
        and not run.number(subject).kinds & NONE
        and subject.items is not None
        and len(subject.items) == len(parts)
    ) and all(part.kind != "star" for part in parts):
        return run.state, None, list(subject.items)
    if pattern.kind == "sequence":
        return _sequence(run, pattern, subject)
    if pattern.kind == "mapping":
        escape(subject)  # Its values are taken out as unknown ones.
    if pattern.kind != "class" or pattern.value is None:
        return *decide(run, unknown(Op.CALL, (subject,), site), pattern), values
    name = run.context.names.qualified(run.frame.module, pattern.value)
    if name in _SELF_MATCHING and len(parts) > len(pattern.names):
        values[0] = subject
    for index, field in enumerate(pattern.names, len(parts) - len(pattern.names)):
        values[index] = attribute(run, subject, field, pattern)
    return *decide(run, type_test(run, subject, pattern.value, pattern), pattern), values


def _sequence(
    run: Run, pattern: ir.Pattern, subject: Term
) -> tuple[State | None, State | None, list[Term]]:
    """A sequence pattern tests the subject's length, once it is known to be a sequence."""
    site, kind = run.site(pattern), kind_of(subject)
    stars = [part.kind == "star" for part in pattern.parts]
    count = literal(stars.count(False), site)
    yes: State | None = run.state
    no = None
    if kind not in ("list", "tuple") or run.number(subject).kinds & NONE:
        yes, no = decide(run, unknown(Op.CALL, (subject,), site), pattern)
    if yes is None:
        return None, no, [subject] * len(stars)
    run.state = yes
    length = length_of(yes, subject)
    values = [element(run, subject, site) for _ in stars]
    if any(stars):
        rest = binary(run, "-", length, count, pattern, ())
        elements = element_shape(yes, subject)
        values[stars.index(True)] = collection("list", rest, elements, site, (subject,))
    for value in values:
        value.samples = tuple(sample for sample in value.samples if not sample.fixed)
    fits = compare(run, ">=" if any(stars) else "==", length, count, pattern)
    yes, misfit = decide(run, fits, pattern)
    return yes, merge_states([no, misfit]), values
