"""Small constants that are meant to keep a value off 0, and that are in the wrong place for it."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.algebra import addends, bare, constant_of, factors
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.evidence.guards import earlier, is_incidental
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import TENSOR

_AT_ZERO = (Fault.DIVISOR, Fault.LOGARITHM)
_LENGTHS = (Op.NORM, Op.SPREAD, Op.SQRT)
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


def _is_size(term: Term) -> bool:
    """Whether 0 is at the end of its range, as against being any one of its values."""
    return (term.number.low >= 0 or bare(term).op is Op.SUM) and not has_epsilon(term)


def _source(term: Term, words: str, *, is_firm: bool) -> Source:
    return Source(
        term, 0, f"`{{}}` can be 0, and {words}", Hazard.MISPLACED_EPSILON, is_firm=is_firm
    )


def beside_the_operand(case: CheckInRun) -> Source | None:
    """An epsilon on the result or on the numerator, where the operand itself is not tested."""
    check, operand = case.check, case.check.operand
    if check.need.fault not in _AT_ZERO or not check.value.form & TENSOR or not check.result:
        return None
    guards = earlier(check, parts(operand, 3))
    if check.result.guards or not all(map(is_incidental, guards)) or has_epsilon(operand):
        return None
    total = epsilon_after(case)
    if total and (_is_size(operand) or check.op is Op.LOG):
        served, words = total, "the epsilon is only added to the result"
    elif check.op is Op.DIV and _is_size(operand) and _has_own_epsilon(check.operands[0], operand):
        served, words = check.result, "the epsilon is only in the numerator"
    else:
        return None
    is_possible = check.value.holds(0) and not _serves_a_later_operation(case, served)
    is_firm = served is total and (check.op is Op.LOG or bare(operand).op in _LENGTHS)
    return _source(operand, words, is_firm=is_firm) if is_possible else None


def _has_own_epsilon(numerator: Term, divisor: Term) -> bool:
    """One that is added before the values are summed protects the sum too."""
    return has_epsilon(numerator) and bare(numerator) not in parts(divisor)


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    """The factors that lack the epsilon which another has."""
    check = case.check
    is_factor = above and all(link.term.op is Op.MUL for link in above) and term.op is not Op.MUL
    is_bare = is_factor and check.need.fault in _AT_ZERO and term.number.is_numpy and _is_size(term)
    if is_bare and any(map(has_epsilon, factors(check.operand)[0])):
        yield _source(term, "the epsilon is on another factor", is_firm=True)
