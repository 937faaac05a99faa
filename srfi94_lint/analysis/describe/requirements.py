"""A function's requirements and its result, in words.

Calls are checked by running the callee, so these are for people to read and no part of a proof.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from srfi94_lint.analysis.describe.unparse import NotAnExpression, unparse
from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.contents import shape_of
from srfi94_lint.analysis.state.terms import Guard, Shape, Site, Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.findings import Limit, Requirement, Summary
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import (
    ANY_FORM,
    ARRAY,
    INF,
    INT,
    MAX,
    NONE,
    REAL,
    SIZE,
    Number,
    to_float,
)
from srfi94_lint.values.words import describe, numeral


class Bounds(NamedTuple):
    """A range with perhaps one value left out, which may be one of its ends."""

    low: float
    high: float
    hole: float | None

    def mapped(self, scale: float, shift: float) -> Bounds:
        low, high = sorted(end * scale + shift for end in (self.low, self.high))
        return Bounds(low, high, None if self.hole is None else self.hole * scale + shift)

    def comparisons(self) -> Iterator[tuple[str, float]]:
        """Operators and round numbers. An end that is one float short of a round one is strict."""
        for end, operator, outward in ((self.low, ">", -INF), (self.high, "<", INF)):
            if math.isfinite(end):
                beyond = math.nextafter(end, outward)
                if len(repr(beyond)) < len(repr(end)) and beyond == _rounded(beyond):
                    yield operator, beyond + 0.0
                else:
                    yield operator + "=" * (end != self.hole), _rounded(end)
        if self.hole is not None and self.low < self.hole < self.high:
            yield "!=", _rounded(self.hole)


def _rounded(value: float) -> float:
    return float(f"{value:.12g}") + 0.0


def summarise(run: Run) -> Summary:
    function = run.root.function
    assert function
    unique: dict[tuple[str, str], Requirement] = {}
    for each in (*_declared(run, function), *_inferred(run)):
        first = unique.setdefault((each.text, each.condition), each)
        sites = tuple(dict.fromkeys(first.sites + each.sites))
        unique[each.text, each.condition] = replace(first, sites=sites)
    result = "never"
    if function.is_generator:
        result = "a generator"
    elif run.outcome and run.outcome.value:
        result = _shape_words(shape_of(run.outcome.state, run.outcome.value))
    location = Site(function.module, function).location
    return Summary(function.qualified_name, location, tuple(unique.values()), result)


def operand_limits(check: Check) -> tuple[Limit, ...]:
    """What a guard just before the operation would have to test."""
    if check.status is not Status.OPEN or check.frame.depth:
        return ()
    text = check.operand_site.text
    subject = f"len({text})" if check.need.of_length else text
    return _limits(check, subject, check.value, _unmet_bounds(check))


def _shape_words(shape: Shape) -> str:
    if shape.owner:
        words = f"an instance of {shape.owner.node.name}"
    elif shape.items:
        words = f"a {shape.kind} of ({'; '.join(map(_shape_words, shape.items))})"
    elif shape.kind in ("list", "tuple", "set") and shape.element and shape.element.number.kinds:
        words = f"a {shape.kind} in which each item is {_shape_words(shape.element)}"
    elif shape.kind:
        words = {"text": "a string", "iterator": "an iterator"}.get(shape.kind, f"a {shape.kind}")
    else:
        return _number_words(shape.number)
    return words + " or None" * bool(shape.number.kinds & NONE and not shape.number.kinds & REAL)


def _number_words(number: Number) -> str:
    words = describe(number)
    if number.form & ANY_FORM != ARRAY:
        return words
    return "an array" if words == "anything" else f"an array in which each element is {words}"


def _declared(run: Run, function: ir.Function) -> Iterator[Requirement]:
    for parameter, shape in run.context.signatures.of(function).parameters.items():
        name, location = parameter.variable.name, Site(function.module, parameter).location
        for subject, part in (
            (name, shape),
            (f"len({name})", shape.size),
            (f"{name}[...]", shape.element),
        ):
            if part and part.domains:
                text = " or ".join(domain.text for domain in part.domains)
                yield Requirement(f"{subject} is {text}", "", True, location)


def _inferred(run: Run) -> Iterator[Requirement]:
    given = set(run.parameters.values())
    for check in run.journal.checks:
        if check.status is not Status.OPEN or check.need.quiet or check.is_handled():
            continue
        if given.isdisjoint(parts(check.operand)):
            continue
        with suppress(NotAnExpression):
            site = check.frame.outermost.call if check.frame.depth else None
            sites = ((site or check.site).location,)
            for text, limits in _needs(check):
                condition = _condition(run, check)
                yield Requirement(text, condition, False, check.site.location, limits, sites)


def _needs(check: Check) -> Iterator[tuple[str, tuple[Limit, ...]]]:
    if check.need.domain.kinds & REAL == INT and check.value.kinds & REAL != INT:
        yield f"{unparse(check.operand)} is an exact integer", ()
    if unmet := _unmet_bounds(check):
        for term, bounds in _solved(check.operand, unmet):
            yield (
                _phrase(term, bounds),
                _limits(check, unparse(term), check.facts.number(term), bounds),
            )


def _unmet_bounds(check: Check) -> Bounds | None:
    """The range of the operation's domain, unless the operand is known to be inside it."""
    domain, value = check.need.domain, check.value
    low, high = (
        to_float(end) if -MAX < end < MAX else end * INF for end in (domain.low, domain.high)
    )
    hole = None if domain.hole is None else to_float(domain.hole)
    is_met = value.low >= low and value.high <= high and (hole is None or not value.holds(hole))
    return None if is_met else Bounds(low, high, hole)


def _limits(check: Check, subject: str, value: Number, bounds: Bounds | None) -> tuple[Limit, ...]:
    """There are none for an array, nor for what an elementwise function may be given as one."""
    is_array = value.form & ANY_FORM == ARRAY or (value.form & ARRAY and not check.raises)
    if bounds is None or is_array:
        return ()
    is_whole = value.kinds & REAL == INT
    return tuple(Limit(subject, *comparison, is_whole) for comparison in bounds.comparisons())


def _solved(term: Term, bounds: Bounds) -> Iterator[tuple[Term, Bounds]]:
    """The same need, carried backward through arithmetic as far as it stays exact on paper."""
    args = term.args
    constants = [to_float(arg.number.low) if arg.number.is_constant else None for arg in args]
    first, second = [*constants, None, None][:2]
    is_just_nonzero = bounds == (-INF, INF, 0)
    if not term.transfer or any(c is not None and not math.isfinite(c) for c in constants):
        yield term, bounds
    elif term.op in (Op.CONVERT, Op.AS_ARRAY, Op.NEG):
        yield from _solved(args[0], bounds.mapped(-1 if term.op is Op.NEG else 1, 0))
    elif term.op in (Op.ADD, Op.SUB) and second is not None:
        yield from _solved(args[0], bounds.mapped(1, -second if term.op is Op.ADD else second))
    elif term.op in (Op.ADD, Op.SUB) and first is not None:
        moved = bounds.mapped(1, -first) if term.op is Op.ADD else bounds.mapped(-1, first)
        yield from _solved(args[1], moved)
    elif term.op in (Op.MUL, Op.DIV) and second:
        yield from _solved(args[0], bounds.mapped(second if term.op is Op.DIV else 1 / second, 0))
    elif term.op is Op.MUL and first:
        yield from _solved(args[1], bounds.mapped(1 / first, 0))
    elif term.op in (Op.ABS, Op.SQUARE) and bounds.low <= 0 < bounds.high and not bounds.hole:
        most = bounds.high if term.op is Op.ABS else math.sqrt(bounds.high)
        yield from _solved(args[0], Bounds(-most, most, bounds.hole))
    elif is_just_nonzero and term.op in (Op.MUL, Op.DIV, Op.SQRT):
        for factor in args[: 2 if term.op is Op.MUL else 1]:
            yield from () if factor.number.nonzero else _solved(factor, bounds)
    else:
        yield term, bounds


def _phrase(term: Term, bounds: Bounds) -> str:
    low, high, hole = bounds
    is_length = term.op is Op.LEN and term.number.high <= SIZE.high
    if is_length and high == INF and ((hole == 0 and low <= 0) or (hole is None and low == 1)):
        return f"{unparse(term.args[0])} is not empty"
    text, zero = unparse(term), "0"
    if term.op is Op.SUB and {low, high, hole} <= {-INF, INF, 0, None}:
        text, zero = unparse(term.args[0]), unparse(term.args[1])

    clauses = [
        f"{text} {operator} {numeral(bound) if bound else zero}"
        for operator, bound in bounds.comparisons()
    ]
    return " and ".join(clauses) or f"{text} is finite"


def _condition(run: Run, check: Check) -> str:
    """Empty if every run that returns has gone through the operation."""
    clauses = [
        f"not ({unparse(check.operands[index])} is {domain.text})"
        for index, domain in check.need.unless[:1]
        if index != check.need.operand and not check.operands[index].fixed
    ]
    outcome = run.outcome
    if outcome is None or not outcome.state.facts.table.get(check):
        guards = (guard for guard in run.journal.guards if guard.time < check.time)
        tests = filter(None, (_test(check, guard) for guard in guards))
        clauses += dict.fromkeys(tests) or ["the loop runs" if check.loop_time else "it is reached"]
    return " and ".join(clauses)


def _test(check: Check, guard: Guard) -> str:
    known = guard.condition and check.facts.table.get(guard.condition)
    if not guard.condition or not known or known.point is None:
        return ""
    try:
        text = unparse(guard.condition)
    except NotAnExpression:
        text = " ".join(guard.site.text.split())
    return text if known.point else f"not {text}" if text.isidentifier() else f"not ({text})"
