"""Finds the guards and repairs that keep a flow from failing, where no proof can follow them."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.state.terms import Fork, Guard, Term, origin, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.algebra import made_by
from srfi94_lint.evidence.flows import CheckInRun, Flow, Hazard, Link
from srfi94_lint.evidence.guards import (
    LENGTHS,
    SIZES,
    earlier,
    is_incidental,
    is_selection,
    lets_through,
    subject,
    taken,
)
from srfi94_lint.evidence.input_guards import is_constrained
from srfi94_lint.evidence.related_guards import is_related_value_tested
from srfi94_lint.evidence.trial import Trial, fails
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import NAN, NUMPY

_GUARDS = 40
_CHECKS = 200
_USERS = 12
_SKIPS_NAN = ("fmax", "fmin", "nansum")


def is_mitigated(case: CheckInRun, flow: Flow, trial: Trial, ignored: Guard | None = None) -> bool:
    """Whether the author has dealt with the flow. `ignored` is a test that stops nothing."""
    check, flow_terms = case.check, flow.terms
    seen: set[Guard] = set()
    has_length = any(term.op in LENGTHS for term in flow_terms)
    is_blended = any(term.op is Op.BLEND for term in flow_terms)
    for guard in earlier(check, flow_terms):
        seen.add(guard)
        if guard is ignored or (is_selection(guard) and not is_blended):
            continue
        if not is_incidental(guard, has_length) and not lets_through(guard, trial, flow_terms):
            return True
    return (
        any(_is_correlated(case, flow, link, trial) for link in flow.links)
        or any(is_constrained(check, source, seen) for source in flow.sources)
        or is_related_value_tested(case, flow, seen)
        or _is_counted_by_the_loop(check, flow)
        or _picks_from_working_state(check)
        or _needs_another_option(case, flow)
        or _is_patched(case, flow)
        or _is_only_compared(case, flow)
        or _fails_earlier(case, trial)
    )


def _fails_earlier(case: CheckInRun, trial: Trial) -> bool:
    """Whether the same value stops the program before it gets here."""
    passed = trial.before.table.get
    raising = (c for c in case.checks_before(_CHECKS) if c.raises and c.need.error and passed(c))
    return any(check.status is Status.OPEN and fails(check, trial.after) for check in raising)


def _needs_another_option(case: CheckInRun, flow: Flow) -> bool:
    """Whether the flow is a default, on a branch that only another optional argument leads to."""
    if not flow.links or flow.links[0].term.op is not Op.PARAMETER or not flow.links[0].copies:
        return False
    options = [term for p, term in case.run.parameters.items() if p.default]
    tests = earlier(case.check, (term for term in options if term is not flow.links[0].term))
    switches = (g for g in tests if (test := subject(g)) and test.op is Op.TRUTH)
    return any(taken(guard, case.check.facts) is not None for guard in switches)


def _picks_from_working_state(check: Check) -> bool:
    """Whether a loop or an inner function picks from a collection that its algorithm refills."""
    if check.op is not Op.PRECONDITION or not check.need.of_length:
        return False
    scope = check.frame.scope.parent
    return bool(check.loop_time) or (scope is not None and scope.kind == "function")


def _is_counted_by_the_loop(check: Check, flow: Flow) -> bool:
    """Whether the loop around the operation runs over something made from the empty collection."""
    length = flow.sources[0].term
    if length.op is not Op.LEN or not length.args or check.loop_subject is None:
        return False
    return flow.sources[0].value == 0 and origin(length.args[0]) in parts(check.loop_subject, 16)


def _is_correlated(case: CheckInRun, flow: Flow, link: Link, trial: Trial) -> bool:
    """Whether the way to the operation may well rule out the path that the link takes."""
    check, fork = case.check, link.term.fork
    if fork is None or link.path is None:
        return False
    is_hazard = flow.sources[0].hazard is not None
    if fork.kind == "exit" and not link.path and _is_filled(link.term):
        return True  # A loop that fills an array runs unless the array is empty.
    if fork.kind == "exit" and check.loop_time > fork.born and not (link.path and is_hazard):
        return True  # A later loop tends to run only if this one found something.
    if check.loop_subject and any(part.fork is fork for part in parts(check.loop_subject, 12)):
        return True  # The loop runs over something that the same branch has filled.
    related = set(fork.choices)
    for key in fork.facts[link.path]:
        if isinstance(key, Term):
            related.update(part for part in parts(key, 6) if not part.fixed)
    measured = {origin(term.args[0]) for term in related if term.op is Op.LEN and term.args}
    for guard in case.guards_before(_GUARDS):
        tested = parts(guard.condition, 6) if guard.condition and measured else ()
        if any(part.name in SIZES and origin(part.args[0]) in measured for part in tested):
            return True  # The path depends on a length, and the same value's `size` is tested.
        if guard.time < fork.born:
            continue
        is_passed = taken(guard, check.facts) is not None and not lets_through(
            guard, trial, flow.terms
        )
        if is_passed and guard.condition and not related.isdisjoint(parts(guard.condition, 12)):
            return True
    return _skips_a_tested_loop(check, fork, link.path)


def _is_filled(term: Term, depth: int = 4) -> bool:
    """Whether something is stored in the array on one of its paths."""
    arms = (arm for arm, _ in term.arms if arm and depth)
    return term.op is Op.BLEND or any(_is_filled(arm, depth - 1) for arm in arms)


def _skips_a_tested_loop(check: Check, fork: Fork, path: int) -> bool:
    if fork.kind != "exit" or path or fork.subject is None:
        return False
    origins = {part.op for part in parts(fork.subject, 16)}
    if origins & {Op.GLOBAL, Op.CAPTURED} and Op.PARAMETER not in origins:
        return True  # It is a table of the program's own.
    return any(not is_incidental(g, True) for g in earlier(check, parts(fork.subject, 8)))


def _is_only_compared(case: CheckInRun, flow: Flow) -> bool:
    """Whether the NaN that flat data gives ends in comparisons, to which it is simply false."""
    check, outcome = case.check, case.run.outcome
    if check.raises or check.result is None or flow.sources[0].hazard is not Hazard.DEGENERACY:
        return False
    returned = set(parts(outcome.value, 4)) if outcome and outcome.value else set()
    reached = [check.result]
    for term in reached:
        users = [user for user in case.run.terms.users(term) if user.op is not Op.COMPARE]
        is_kept = not case.run.terms.users(term) or (outcome and term is outcome.value)
        if is_kept or len(reached) > _USERS or any(not user.pointwise for user in users):
            return False
        reached += [user for user in users if user not in reached]
    return not any(term.items and set(term.items) & set(reached) for term in returned)


def _is_patched(case: CheckInRun, flow: Flow) -> bool:
    """Whether NumPy's NaN is replaced later. For a cosine, one value cannot suit both 1 and -1."""
    check = case.check
    is_numpy = not check.raises or any(term.number.form & NUMPY for term in check.operands)
    if not is_numpy or flow.sources[0].hazard is Hazard.COSINE:
        return False
    users = case.run.terms.users(check.result) if check.result else ()
    if any(made_by(user) in _SKIPS_NAN for user in users):
        return True
    for guard in (check.result.guards if check.result else None) or ():
        condition = subject(guard)
        if condition and condition.op is Op.NAN_TO_NUM:
            return True
        if (
            condition
            and condition.op is Op.PREDICATE
            and (condition.sides.fails.kinds | condition.sides.holds.kinds) & NAN
        ):
            return True
    later = (g for term in flow.terms for g in term.guards or () if g.time > check.time)
    results = (check.result.guards if check.result else None) or []
    return any(isinstance(g.site.node, ir.Subscript) and g not in results for g in later)
