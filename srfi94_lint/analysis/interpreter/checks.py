"""The record of one partial operation on one path, and whether its operand is in the domain."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import Enum, auto

from srfi94_lint.analysis.interpreter.frames import Frame
from srfi94_lint.analysis.state.facts import Facts
from srfi94_lint.analysis.state.narrowing import select, sole_arm
from srfi94_lint.analysis.state.terms import (
    Guard,
    Site,
    Term,
    Unreachable,
    literal,
    parts,
)
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault, Need
from srfi94_lint.catalog.tensors.modes import NO_GRADIENT
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import COMPLEX, FOREIGN, NUMPY, OBJECT, RATIO, REAL, Number, join
from srfi94_lint.values.order import EQUAL
from srfi94_lint.values.pieces import as_float

_SPLITS = 4
_PARTS = 16
_ANY_EXCEPTION = {"Exception", "BaseException"}
_CAUGHT_BY = {
    "": {"TypeError", "ValueError"},
    "ValueError": {"ValueError"},
    "TypeError": {"TypeError"},
    "ZeroDivisionError": {"ZeroDivisionError", "ArithmeticError"},
    "OverflowError": {"OverflowError", "ArithmeticError"},
    "IndexError": {"IndexError", "LookupError"},
    "InvalidOperation": {"InvalidOperation", "DecimalException", "ArithmeticError"},
    "Overflow": {"Overflow", "DecimalException", "ArithmeticError"},
    "StatisticsError": {"StatisticsError", "ValueError"},
    "DomainError": {"DomainError", "ValueError", "NumberSystemError", "ZeroDivisorError"},
}
_NUMPY_ANSWERS = {"errstate", "FloatingPointError", "RuntimeWarning", "Warning"}


class Status(Enum):
    """Whether an operand is inside its domain for all its values, for none, or for some."""

    INSIDE = auto()
    OUTSIDE = auto()
    OPEN = auto()


@dataclass(slots=True, eq=False)
class Check:
    """One requirement of one operation, with the state in which one path reached it."""

    name: str
    op: Op
    site: Site
    need: Need
    operands: tuple[Term, ...]
    operand_site: Site
    value: Number
    status: Status
    facts: Facts
    frame: Frame
    handlers: frozenset[str]
    reach: int
    raises: bool
    """Python's numbers, which raise, as against NumPy's, which give NaN or an infinity."""
    time: int
    loop_time: int
    """When the innermost loop around it began."""
    loop_subject: Term | None
    """What that loop runs over."""
    later_tests: list[Guard] = field(default_factory=list)
    """The author's tests of the operand that are only reached through the operation."""
    result: Term | None = None
    declared: Site | None = None
    """Where the refinement that it checks was declared."""
    ambiguous: bool = False
    """It may not be this operation that runs: `%` may format text, a table hold other functions."""

    @property
    def operand(self) -> Term:
        return self.operands[self.need.operand]

    def is_handled(self, wrong_system: bool = False) -> bool:
        """Whether an `except` clause or an `errstate` around the operation handles its failure."""
        if self.need.fault is Fault.OVERFLOW and "overflow" in self.handlers:
            return True
        if self.need.fault is Fault.GRADIENT:
            return NO_GRADIENT in self.handlers
        if not self.raises:
            return bool(self.handlers & _NUMPY_ANSWERS)
        answers = _CAUGHT_BY[self.need.error] | _ANY_EXCEPTION
        if wrong_system:
            answers |= {"TypeError"}
        elif self.need.fault is Fault.DIVISOR and self.need.error == "DomainError":
            answers |= _CAUGHT_BY["ZeroDivisionError"]
        if any(self.facts.number(operand).form & NUMPY for operand in self.operands):
            answers |= _NUMPY_ANSWERS
        return bool(self.handlers & answers)


def seen_by(need: Need, number: Number) -> Number:
    """An operand after the conversion to a float that some operations make first."""
    if need.as_float and number.kinds & REAL == RATIO:
        return join(as_float(number), number.without(REAL))
    return number


def _is_left_to_type_checker(domain: Domain, term: Term, number: Number) -> bool:
    """Whether a `math` function's operand is complex only if a value of unknown type is."""
    is_unknown = number.kinds & FOREIGN and number.kinds & COMPLEX
    if not is_unknown or (domain.kinds | domain.doubtful) & (COMPLEX | OBJECT) != OBJECT:
        return False
    return not any(map(_makes_complex, parts(term)))


def _makes_complex(term: Term) -> bool:
    if term.op is Op.POW and not term.args[-1].number.whole:
        return bool(term.number.kinds & COMPLEX)
    return bool(term.number.kinds & COMPLEX) and not term.number.kinds & FOREIGN


def _contains(facts: Facts, domain: Domain, term: Term, number: Number) -> bool:
    if domain.contains(number):
        return True
    if not domain.hole or not replace(domain, hole=None).contains(number):
        return False
    return not facts.order(term, literal(domain.hole)) & EQUAL


def status_of(facts: Facts, need: Need, operands: tuple[Term, ...], reals: bool = False) -> Status:
    """Compare an operand with its domain. With `reals`, NaN and complex values are ignored."""
    outside = True
    for index, domain in ((need.operand, need.domain), *need.unless):
        number = seen_by(need, facts.number(operands[index]))
        if _is_left_to_type_checker(domain, operands[index], number):
            number = number.without(COMPLEX)
        if _contains(facts, domain, operands[index], number):
            return Status.INSIDE
        outside = outside and (domain.excludes(number) or (reals and domain.excludes_reals(number)))
    return Status.OUTSIDE if outside else Status.OPEN


def is_met_on_each_path(check: Check) -> bool:
    """Whether a check that is open on the joined state is proved on each path of a fork."""
    facts, need, operands = check.facts, check.need, check.operands
    # A fork inside an arm is one that this run may never have reached.
    terms = list(operands)
    for term in terms:
        only = sole_arm(facts, term)
        inner = [only] if only else term.args if term.transfer else ()
        terms += [part for part in inner if part not in terms and len(terms) < _PARTS]
    forks = {term.fork: None for term in terms if term.fork}
    forks.update((fork, None) for fork in reversed(facts.forks) if not fork.keys.isdisjoint(terms))

    def inside(path: Facts, fork_index: int, index: int) -> bool:
        try:
            select(path, candidates[fork_index], 1 << index)
        except Unreachable:
            return True
        return status_of(path, need, operands) is Status.INSIDE

    candidates = list(forks)[:_SPLITS]
    return any(
        all(inside(facts.copy(), which, index) for index in range(len(fork.facts)))
        for which, fork in enumerate(candidates)
    )
