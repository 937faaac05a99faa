"""Gathers the judgements of a file's runs by the place that they are about."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interprocedural.analyzer import Analyzer
from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.flows import CheckInRun
from srfi94_lint.findings import Verdict
from srfi94_lint.rules.searching import with_witnesses
from srfi94_lint.rules.verdicts import Judgement, judge
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import encloses

RANK = {
    Verdict.PROVED: 0,
    Verdict.UNPROVED: 1,
    Verdict.POSSIBLE: 2,
    Verdict.LIKELY: 3,
    Verdict.CERTAIN: 4,
}


class Tally:
    def __init__(
        self, analyzer: Analyzer, runs: list[Run], everything: bool, possible: bool = False
    ) -> None:
        """Without `everything`, only what is shown by default is kept."""
        self._analyzer = analyzer
        self._everything = everything
        self._ignores_numpy = "seterr" in analyzer.module.code
        self._runs = {run.root.function: run for run in runs}
        self._own: dict[ir.Function, dict[object, list[Check]]] = {}
        self.places: dict[tuple[ir.Node, bool], list[Judgement]] = defaultdict(list)
        """By the node, and by whether it is the call of a function that has requirements."""
        self._called: dict[object, list[CheckInRun]] = defaultdict(list)
        for run in runs:
            for check in run.journal.checks:
                if check.frame.depth:
                    self._called[check.site.node, check.need].append(CheckInRun(check, run))
        judged: dict[ir.Function | None, list[Judgement]] = defaultdict(list)
        outermost = None
        for run in runs:
            # A function's run is followed by those of the functions inside it.
            function = run.root.function
            if not (function and outermost and encloses(outermost, function)):
                outermost = function if function and function.target else None
            judged[outermost] += self._judge(run)
        for function, judgements in judged.items():
            if function:
                judgements = with_witnesses(
                    analyzer, function, judgements, self._is_kept, possible=possible
                )
            for judgement in filter(self._is_kept, judgements):
                self.places[judgement.site.node, judgement.call is not None].append(judgement)

    def _caller_checks(self, check: Check) -> list[CheckInRun]:
        return self._called.get((check.site.node, check.need), [])

    def _judge(self, run: Run) -> Iterator[Judgement]:
        shown: list[tuple[Check, Term]] = []
        visits: dict[object, set[Status]] = defaultdict(set)
        for check in run.journal.checks:
            visits[_visit(check)].add(check.status)
        for check in run.journal.checks:
            if check.status is Status.INSIDE and not self._everything:
                continue
            judgement = judge(
                CheckInRun(check, run), self._caller_checks, self._ignores_numpy, self._everything
            )
            if judgement.is_shown:
                cause = judgement.evidence.source.term if judgement.evidence else check.operand
                if any(term is cause and check.facts.table.get(first) for first, term in shown):
                    judgement = judgement.unproved("the same value has already failed earlier")
                shown.append((check, cause))
            if judgement.verdict is Verdict.CERTAIN and len(visits[_visit(check)]) > 1:
                judgement = replace(
                    judgement, verdict=Verdict.LIKELY, reason="it fails on one way here"
                )
            yield judgement

    def _is_kept(self, judgement: Judgement) -> bool:
        check = judgement.check
        if not (judgement.is_shown or judgement.witness) and (
            check.need.quiet or not self._everything
        ):
            return False
        if not judgement.call:
            return True
        if judgement.verdict is Verdict.PROVED and not check.frame.outermost.is_complete:
            return False  # It may reach the operation again, by a call that was not followed.
        if isinstance(check.operand_site.node, ir.Const) and check.op is not Op.DECLARATION:
            return False
        run, own = self._in_callee(check)
        if own and all(other.status is Status.OUTSIDE for other in own):
            return False  # It fails for any arguments, and is reported where it is.
        given = set(run.parameters.values()) - {run.root.receiver}
        return judgement.is_shown or any(
            other.status is Status.OPEN and not given.isdisjoint(parts(other.operand))
            for other in own
        )

    def _in_callee(self, check: Check) -> tuple[Run, list[Check]]:
        """The same operation, as the called function meets it for any arguments."""
        function = check.frame.outermost.function
        assert function
        run = self._runs.get(function) or self._analyzer.analyse(function)[0]
        if function not in self._own:
            self._own[function] = defaultdict(list)
            for other in run.journal.checks:
                self._own[function][other.site.node, other.need, _calls(other)].append(other)
        return run, self._own[function][check.site.node, check.need, _calls(check)[1:]]


def _calls(check: Check) -> tuple[ir.Node, ...]:
    calls, frame = [], check.frame
    while frame.caller and frame.call:
        calls.append(frame.call.node)
        frame = frame.caller
    return tuple(reversed(calls))


def _visit(check: Check) -> object:
    """Equal for the checks that are one operation reached twice, as in a `finally` block."""
    return check.site.node, check.operand_site.node, check.need, _calls(check)
