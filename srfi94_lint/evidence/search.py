"""Looks for evidence against one check, by trying each kind of source in turn."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.state.narrowing import learn, ranged
from srfi94_lint.analysis.state.terms import Term, Unreachable, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence import (
    blame,
    deadlines,
    degeneracy,
    elsewhere,
    growth,
    ineffective_tests,
    loose_guards,
    named_values,
    probabilities,
    rounding,
    underflow,
)
from srfi94_lint.evidence.algebra import constant_of
from srfi94_lint.evidence.flows import CheckInRun, Finder, Flow, Link, Source, flows
from srfi94_lint.evidence.guards import earlier
from srfi94_lint.evidence.mitigations import is_mitigated
from srfi94_lint.evidence.tensors import search as tensors
from srfi94_lint.evidence.trial import attempt
from srfi94_lint.syntax.visibility import is_private
from srfi94_lint.values.number import REAL, TENSOR, Number

_TRIALS = 24
_HAZARDS = (rounding, degeneracy, probabilities, underflow, deadlines)

CallerChecks = Callable[[Check], list[CheckInRun]]
"""Gives the same operation as the file's calls of its function have met it."""


class Evidence(NamedTuple):
    flow: Flow
    value: Number
    """What the operand then is."""

    @property
    def source(self) -> Source:
        return self.flow.sources[0]


def _hazards(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    if not term.fixed:
        for mechanism in _HAZARDS:
            yield from mechanism.sources(case, term, above)


def _is_mitigated_by_callers(check: Check, flow: Flow, caller_checks: list[CheckInRun]) -> bool:
    """Whether each call that meets a private function's operation has guarded it, or may have."""
    if not is_private(check.frame.function):
        return False
    unguarded = [other for other in caller_checks if not _is_guarded(other)]
    if caller_checks and not unguarded:
        return True
    is_reached = any(not is_private(other.run.root.function) for other in unguarded)
    return not is_reached and blame.has_unseen_callers(check, flow)


def _is_guarded(case: CheckInRun) -> bool:
    check = case.check
    if check.status is Status.INSIDE or check.is_handled():
        return True
    tests = earlier(check, parts(check.operand, 24))
    is_tested = any(test.time < check.frame.outermost.born for test in tests)
    return is_tested and not _search(case, lambda *_: False)


def find(case: CheckInRun, caller_checks: CallerChecks) -> Evidence | None:
    """The first evidence against a check. Inside a call, only what the caller brings counts."""
    case = _as_a_root(case)
    if case.check.frame.depth:
        return _search(case, blame.is_callees_own)
    evidence = _search(case, blame.is_callers_own)
    if evidence and _is_mitigated_by_callers(case.check, evidence.flow, caller_checks(case.check)):
        return None
    return evidence


def _as_a_root(case: CheckInRun) -> CheckInRun:
    """The check with an exponent of the form `1 / n` taken as a fraction, though `n` may be 1."""
    check = case.check
    exponent = check.operands[-1]
    is_quotient = check.need.fault is Fault.POWER and exponent.op is Op.DIV and not exponent.fixed
    if not is_quotient or constant_of(exponent.args[0]) != 1:
        return case
    facts = check.facts.copy()
    try:
        learn(facts, exponent, ranged(0.5, 0.5, REAL))
    except Unreachable:
        return case
    return case._replace(check=replace(check, facts=facts))


def _search(case: CheckInRun, is_left_out: Callable[[Check, Flow], bool]) -> Evidence | None:
    check = case.check
    need = check.need
    is_settled, source = tensors.settle(case)
    if is_settled:
        is_kept = source and not is_left_out(check, Flow((source,)))
        value = ranged(0, 0, REAL) if source and source.value == 0 else check.value
        return Evidence(Flow((source,)), value) if source and is_kept else None
    others = [(index, domain) for index, domain in need.unless if index != need.operand]
    if not all(
        domain.excludes_reals(check.facts.number(check.operands[i])) for i, domain in others
    ):
        return None
    finders: list[Finder] = [named_values.sources, loose_guards.sources]
    finders.insert(0 if check.frame.depth else len(finders), _hazards)
    finders.append(elsewhere.sources)
    if need.quiet:
        call = check.frame.outermost.call
        is_local = call is None or call.module is check.frame.module
        finders = [growth.sources] if need.fault is Fault.OVERFLOW and is_local else []
    if check.value.form & TENSOR and (need.fault is Fault.GRADIENT or not need.quiet):
        finders.insert(0, tensors.sources)
    for finder in finders:
        for flow in islice(flows(case, finder), _TRIALS):
            if is_left_out(check, flow):
                continue
            trial = attempt(check, flow)
            if trial and not is_mitigated(case, flow, trial):
                return Evidence(flow, trial.after.number(check.operand))
    if need.fault is not Fault.GRADIENT and (found := ineffective_tests.find(case)):
        return Evidence(found[0], found[1].after.number(check.operand))
    return None
