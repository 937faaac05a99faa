"""Tests for the bad value that stop nothing: they come too late, or only print a message."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.facts import Facts
from srfi94_lint.analysis.state.narrowing import learn, ranged, suppose
from srfi94_lint.analysis.state.terms import Guard, Term, Unreachable, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.flows import CheckInRun, Flow, Link, Source
from srfi94_lint.evidence.guards import earlier, is_selection, subject
from srfi94_lint.evidence.mitigations import is_mitigated
from srfi94_lint.evidence.trial import Trial, fails
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import callee_name, encloses, last_name, walk
from srfi94_lint.values.number import INT, REAL
from srfi94_lint.values.order import EQUAL, GREATER, LESS

_REPORTS = frozenset({"print", "debug", "info", "warn", "warning", "write"})
_LOGGED = frozenset({"error", "exception", "critical"})
"""On anything but a logger these may well exit, as `parser.error` does."""


def find(case: CheckInRun) -> tuple[Flow, Trial] | None:
    """NumPy gives NaN and goes on, so a test is only needed first where the operation raises."""
    check = case.check
    if not check.raises or check.frame.depth:
        return None
    for guard, words, advice in _candidates(check):
        test = Term(Op.LATER_TEST, check.value, site=guard.site)
        links = tuple(Link(part) for part in parts(check.operand, 4))
        flow = Flow((Source(test, None, words, advice=advice, is_firm=True),), links)
        for facts in _outcomes(check, guard):
            trial = Trial(check.facts, facts)
            is_bad = facts.number(check.operand).kinds & REAL and fails(check, facts)
            if is_bad and not is_mitigated(case, flow, trial, ignored=guard):
                return flow, trial
    return None


def _candidates(check: Check) -> Iterator[tuple[Guard, str, str]]:
    later = [g for g in check.later_tests[:4] if _has_limit(g) and not is_selection(g)]
    before = [g for g in earlier(check, parts(check.operand, 4))[-4:] if _has_limit(g)]
    if not later and not before:
        return
    frame = check.frame
    nodes = list(walk(frame.function.body() if frame.function else frame.module.body))
    for guard in later:
        if not any(isinstance(n, ir.While) and encloses(n.test, guard.site.node) for n in nodes):
            yield guard, "`{}` is tested too late", "Move that test before this line"
    for guard in before:
        for statement in (n for n in nodes if isinstance(n, ir.If) and not n.otherwise):
            test, block = statement.arms[0]
            is_it = encloses(test, guard.site.node) and not statement.arms[1:]
            if is_it and block and statement.end <= check.site.node.start:
                if any(map(_makes_an_exception, block)):
                    words = "if `{}`, an exception is made but not raised"
                    yield guard, words, "Add the missing `raise`"
                elif all(map(_only_reports, block)):
                    words = "the test `{}` only leads to a message"
                    yield guard, words, "Return or raise after the message"


def _has_limit(guard: Guard) -> bool:
    """Whether a test names a value. A comparison of two variables says nothing of either."""
    condition = subject(guard)
    if condition is None or condition.op is Op.PREDICATE:
        return condition is not None and condition.sides.holds.point is not None
    return condition.op is not Op.COMPARE or any(arg.fixed for arg in condition.args)


def _makes_an_exception(statement: ir.Stmt) -> bool:
    name = callee_name(statement.value) if isinstance(statement, ir.Evaluate) else ""
    return name[:1].isupper() and name.endswith(("Error", "Exception"))


def _only_reports(statement: ir.Stmt) -> bool:
    if not isinstance(statement, ir.Evaluate) or not isinstance(statement.value, ir.Call):
        return False
    function, name = statement.value.function, callee_name(statement.value)
    is_logger = isinstance(function, ir.Attribute) and "log" in last_name(function.value).lower()
    return name in _REPORTS or (is_logger and name in _LOGGED)


def _outcomes(check: Check, guard: Guard) -> Iterator[Facts]:
    """The facts at the operation, for each way in which the test can come out."""
    condition = guard.condition
    assert condition
    cases: list[tuple[bool, Term | None]] = [(True, None), (False, None)]
    if condition.op is Op.COMPARE and condition.args[1].number.point == 0:
        # `n > 0` fails for a count only if that is 0. Of other numbers, it may just ask the sign.
        number = check.facts.number(condition.args[0])
        is_count = number.low >= 0 or number.kinds == INT or guard.time < check.time
        is_signed = any(part.op is Op.ABS for part in parts(check.operand, 4))
        if is_count and not is_signed and condition.outcomes in (GREATER, LESS | EQUAL):
            cases.append((condition.outcomes != GREATER, condition.args[0]))
    for holds, zero in cases:
        facts = check.facts.copy()
        try:
            suppose(facts, condition, holds)
            if zero:
                learn(facts, zero, ranged(0, 0, REAL))
        except Unreachable:
            continue
        yield facts
