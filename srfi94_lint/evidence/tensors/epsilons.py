"""Small constants that are meant to keep a value off 0, and that are in the wrong place for it."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.algebra import addends, bare, constant_of, factors
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import TENSOR

_AHEAD = 40
_LARGEST = 1e-3
_NAMES = frozenset({"eps", "epsilon"})
_COPIES = (Op.AS_ARRAY, Op.CONVERT, Op.TO_SINGLE, Op.REARRANGE)


def usual_value(term: Term) -> float | None:
    """A constant, or the default of the parameter that the value comes from."""
    for _ in range(4):
        term = bare(term)
        if (value := constant_of(term)) is not None:
            return value
        if term.op not in (Op.PARAMETER, Op.ATTRIBUTE, Op.GLOBAL) or len(term.samples) != 1:
            break
        term = term.samples[0]
    return None


def is_epsilon(term: Term) -> bool:
    """By its size where that is known, and otherwise by its name."""
    term = bare(term)
    if (value := usual_value(term)) is not None:
        return 0 < value <= _LARGEST
    name: object = term.name
    if term.op is Op.ITEM and len(term.args) == 2:
        name = term.args[1].value
    elif term.site and isinstance(term.site.node, ir.Parameter):
        name = term.site.node.variable.name
    is_named = isinstance(name, str) and not _NAMES.isdisjoint(name.lower().split("_"))
    return is_named or term.op is Op.FLOAT_LIMIT


def has_epsilon(term: Term) -> bool:
    term = bare(term)
    if term.op is Op.MAX:
        return any(map(is_epsilon, term.args))
    return term.op is Op.ADD and any(sign > 0 and is_epsilon(t) for sign, t in addends(term))


def direct_users(case: CheckInRun, term: Term) -> list[Term]:
    """What is computed from a value or from a copy of it."""
    found, copies = [], [term]
    for copy in copies:
        for user in case.run.terms.users(copy):
            if user.op not in _COPIES:
                found.append(user)
            elif user not in copies and len(copies) < 12:
                copies.append(user)
    return found


def epsilon_after(case: CheckInRun) -> Term | None:
    """The sum of an operation's result and an epsilon."""
    result = case.check.result
    sums = (user for user in direct_users(case, result) if user.op is Op.ADD) if result else ()
    return next((total for total in sums if any(map(is_epsilon, total.args))), None)


def _serves_a_later_operation(case: CheckInRun, term: Term) -> bool:
    later = case.checks_after(_AHEAD)
    return any(not c.need.quiet and term in parts(c.operand, 8) for c in later)


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    check = case.check
    if check.need.fault not in (Fault.DIVISOR, Fault.LOGARITHM) or not term.number.form & TENSOR:
        return
    is_size = term.number.low >= 0 or bare(term).op is Op.SUM
    if has_epsilon(term) or any(has_epsilon(link.term) for link in above) or not check.result:
        return
    words = ""
    if above:
        is_factor = all(link.term.op is Op.MUL for link in above) and term.op is not Op.MUL
        if is_factor and is_size and any(map(has_epsilon, factors(check.operand)[0])):
            words = "the epsilon is on another factor"
    elif (total := epsilon_after(case)) and not _serves_a_later_operation(case, total):
        if is_size or check.op is Op.LOG:
            words = "the epsilon is only added to the result"
    elif check.op is Op.DIV and is_size and has_epsilon(check.operands[0]):
        is_served = _serves_a_later_operation(case, check.result)
        words = "" if is_served else "the epsilon is only in the numerator"
    if words:
        yield Source(term, 0, f"`{{}}` can be 0, and {words}", Hazard.MISPLACED_EPSILON)
