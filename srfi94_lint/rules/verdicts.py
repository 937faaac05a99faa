"""From one check to its verdict."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from srfi94_lint.analysis.interpreter.checks import Check, Status, is_met_on_each_path
from srfi94_lint.analysis.state.store import IF_BRANCH_TAKEN, IF_LOOP_RUNS
from srfi94_lint.analysis.state.terms import Site, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.algebra import GIVEN
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Source
from srfi94_lint.evidence.intent import is_in_a_test, is_meant_to_fail
from srfi94_lint.evidence.search import CallerChecks, Evidence, find
from srfi94_lint.evidence.trial import fails
from srfi94_lint.findings import Verdict, Witness
from srfi94_lint.values.number import (
    ARRAY,
    COMPLEX,
    FLOAT,
    INT,
    NUMERIC,
    OBJECT,
    REAL,
    Number,
    to_float,
)


@dataclass(frozen=True, slots=True)
class Judgement:
    check: Check
    verdict: Verdict
    reason: str
    evidence: Evidence | None = None
    witness: Witness | None = None
    is_rounding: bool = False
    """The witness is a valid input, which fails only because floats are rounded."""
    same_cause: tuple[Site, ...] = ()
    """Later operations that fail for the same input."""

    @property
    def is_shown(self) -> bool:
        return self.verdict in (Verdict.CERTAIN, Verdict.LIKELY)

    @property
    def source(self) -> Source | None:
        return self.evidence.source if self.evidence else None

    @property
    def value(self) -> Number:
        return self.evidence.value if self.evidence else self.check.value

    @property
    def call(self) -> Site | None:
        """The call to blame. A hazard is repaired at the operation, if that is in the same file."""
        frame = self.check.frame
        call = frame.outermost.call
        is_hazard = self.evidence is not None and self.evidence.source.hazard is not None
        is_hazard |= self.is_rounding and self.check.operand.born > frame.outermost.born
        return None if call and is_hazard and call.module is frame.module else call

    @property
    def site(self) -> Site:
        return self.call or self.check.site

    @property
    def is_wrong_system(self) -> bool:
        """Whether it is the kind of number that is wrong, and not its size."""
        domain, value = self.check.need.domain, self.value
        if self.is_shown:
            return not value.kinds & (domain.kinds | domain.doubtful) & REAL and domain.kinds != 0
        return domain.contains(value.only(domain.kinds).shaped(value.form & domain.forms))

    @property
    def needs_integer(self) -> bool:
        return self.check.need.domain.kinds & REAL == INT

    def unproved(self, reason: str) -> Judgement:
        return replace(self, verdict=Verdict.UNPROVED, reason=reason, evidence=None, witness=None)


def judge(
    case: CheckInRun, caller_checks: CallerChecks, ignores_numpy: bool, thorough: bool
) -> Judgement:
    """Give one check its verdict.

    `ignores_numpy` says that the file turns NumPy's floating-point warnings off.
    Unless `thorough`, a proof that takes work may be missed where that shows no finding.
    """
    check = case.check
    if check.status is Status.INSIDE:
        return Judgement(check, Verdict.PROVED, "every value that gets here is inside the domain")
    found = _against(case, caller_checks)
    is_open = check.status is Status.OPEN and not check.need.quiet
    if is_open and (thorough or found.is_shown) and is_met_on_each_path(check):
        return Judgement(check, Verdict.PROVED, "on each path here, the value is inside the domain")
    if not found.is_shown:
        return found
    if check.is_handled(found.is_wrong_system) or (ignores_numpy and not check.raises):
        return found.unproved("it can fail, and the code handles that")
    if is_meant_to_fail(case):
        return found.unproved("it can fail, and is meant to")
    has_own_data = not case.run.root.function or is_in_a_test(case)
    if found.evidence and has_own_data and _is_about_data(found.evidence.source):
        return found.unproved("it fails for some data, and a script or a test has its own")
    if found.call and check.reach == IF_BRANCH_TAKEN:
        return found.unproved("it fails only on a branch that this call may not take")
    if found.call and check.reach == IF_LOOP_RUNS:
        return replace(found, verdict=Verdict.LIKELY)
    return found


def _is_about_data(source: Source) -> bool:
    """Whether it takes a witness to show that the value can occur."""
    is_hazard = source.hazard not in (None, Hazard.COSINE, Hazard.CANCELLATION)
    return not source.is_firm and (source.is_overall or is_hazard)


def _against(case: CheckInRun, caller_checks: CallerChecks) -> Judgement:
    check = case.check
    unproved = Judgement(check, Verdict.UNPROVED, "there is neither proof nor evidence")
    is_ours = check.need.error == "DomainError"
    if check.ambiguous:
        return unproved.unproved("what runs here may not be this operation")
    if not check.value.kinds & NUMERIC and not (is_ours and check.operand.fixed):
        return unproved  # A type checker tells better whether this is a number at all.
    if check.value.kinds & OBJECT and not check.value.kinds & REAL and not is_ours:
        return unproved  # It may be text or an object that the operation converts.
    if not is_ours and _is_only_declared_inexact(check):
        return unproved
    is_growth = check.need.fault is Fault.OVERFLOW
    if is_growth and check.status is Status.OUTSIDE and not _overflows(check):
        return unproved
    if check.status is Status.OUTSIDE:
        if any(part.op is Op.ATTRIBUTE and part.samples for part in parts(check.operand, 12)):
            return Judgement(
                check, Verdict.LIKELY, "every value that the class stores is outside the domain"
            )
        return Judgement(check, Verdict.CERTAIN, "every value that gets here is outside the domain")
    if check.need.quiet and not is_growth and check.need.fault is not Fault.GRADIENT:
        return unproved
    # Where complex values will do, the only real one may be that of an empty sum.
    is_complex = check.value.kinds & check.need.domain.kinds & COMPLEX
    is_real = check.value.kinds & REAL and not is_complex and not check.name.startswith("cmath.")
    if not is_growth and is_real and fails(check, check.facts):
        return Judgement(
            check, Verdict.LIKELY, "every real number that gets here is outside the domain"
        )
    if evidence := find(case, caller_checks):
        return Judgement(
            check, Verdict.LIKELY, "the code holds evidence that a bad value gets here", evidence
        )
    return unproved


def _is_only_declared_inexact(check: Check) -> bool:
    """Whether an integer comes from an array of declared floats. Such a dtype is often untrue."""
    if check.need.domain.kinds & REAL != INT:
        return False
    given = (part for part in parts(check.operand, 12) if part.op in GIVEN)
    declared = (p.number for p in given if all(s.number.kinds & INT for s in p.samples))
    return any(number.form & ARRAY and number.kinds & REAL == FLOAT for number in declared)


def _overflows(check: Check) -> bool:
    """Whether the result is sure to overflow for finite operands. For a power, the base counts."""
    base = check.facts.number(check.operands[0])
    if not check.value.is_finite:
        return False
    if check.op is not Op.POW:
        return True
    is_float = check.name == "math.pow" or FLOAT in (base.kinds, check.value.kinds)
    if not is_float or base.kinds & ~REAL or not base.is_finite or base.low <= 1:
        return False
    return math.log(base.low) * to_float(check.value.low) > 710
