"""Judges the operations of one definition, and groups them by the place that they are about."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interprocedural.analyzer import Analyzer
from srfi94_lint.analysis.interprocedural.summaries import Route, Standing, route_of, standings
from srfi94_lint.analysis.state.terms import Site, Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.flows import CheckInRun
from srfi94_lint.findings import Verdict
from srfi94_lint.rules.searching import with_witnesses
from srfi94_lint.rules.verdicts import Judgement, judge
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import encloses, walk
from srfi94_lint.syntax.visibility import is_private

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
        """`runs` are those of a function or of a module's top level, and of the functions inside.

        Without `everything`, only what is shown by default is kept.
        """
        self._analyzer = analyzer
        self._everything = everything
        self._runs = runs
        self._root = root = runs[0].root
        self._ignores_numpy = analyzer.program.mentions(root.module, "seterr")
        self._inner = {run.root.function: run for run in runs[1:]}
        self._standings = cache(self._standings_in)
        self._calls_of = cache(_calls_by_operation)
        self._callers = cache(self._runs_of_callers)
        self.places: dict[tuple[ir.Node, bool], list[Judgement]] = defaultdict(list)
        """By the node, and by whether it is the call of a function that has requirements."""
        judgements = [judgement for run in runs for judgement in self._judge(run)]
        if root.function:
            judgements = with_witnesses(
                analyzer, root.function, judgements, self._is_kept, possible=possible
            )
        for judgement in filter(self._is_kept, judgements):
            self.places[judgement.site.node, judgement.call is not None].append(judgement)

    def _caller_checks(self, check: Check) -> list[CheckInRun]:
        """The same operation, as the calls in its own module meet it, if it is a private one."""
        if not is_private(check.frame.function):
            return []
        runs = (*self._runs, *self._callers())
        return [each for run in runs for each in self._calls_of(run).get(_operation(check), ())]

    def _runs_of_callers(self) -> list[Run]:
        """Those of the module's definitions whose calls are followed into this function."""
        analyzer, module, function = self._analyzer, self._root.module, self._root.function
        if function is None:
            return []
        found, reached, seen = [], [function], {function}
        for callee in reached:
            for caller in analyzer.program.callers(callee):
                if caller not in seen:
                    seen.add(caller)
                    if runs := [run for run in analyzer.analyse(caller) if _enters(run, function)]:
                        found += runs
                        reached.append(caller)
        if any(analyzer.program.is_used_at_top_level(module, each.name) for each in reached):
            found += analyzer.analyse_module(module)
        return found

    def _judge(self, run: Run) -> Iterator[Judgement]:
        shown: list[tuple[Check, Term]] = []
        quotients: set[Site | None] = set()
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
                elif quotients & (own := _quotients_in(judgement)) and not _divides(check):
                    judgement = judgement.unproved("the same quotient has already failed earlier")
                else:
                    quotients |= own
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
        callee = check.frame.outermost.function
        assert callee
        standing = self._standings(callee).get(route_of(check, skipped_calls=1))
        # What fails for any arguments is reported where it is.
        return standing is Standing.UP_TO_CALLERS or (
            judgement.is_shown and standing is not Standing.ALWAYS_FAILS
        )

    def _standings_in(self, callee: ir.Function) -> dict[Route, Standing]:
        run = self._inner.get(callee)
        return standings(run) if run else self._analyzer.standings(callee)


def _quotients_in(judgement: Judgement) -> set[Site | None]:
    """The function's own divisions that give a float for an integer. One `//` mends all uses."""
    check = judgement.check
    is_of_floats = judgement.needs_integer and judgement.is_wrong_system and not judgement.call
    return {p.site for p in parts(check.operand, 16) if p.op is Op.DIV} if is_of_floats else set()


def _divides(check: Check) -> bool:
    nodes = walk(check.operand_site.node)
    return any(isinstance(node, ir.Binary) and node.operator == "/" for node in nodes)


def _operation(check: Check) -> object:
    return check.site.node, check.need


def _calls_by_operation(run: Run) -> dict[object, list[CheckInRun]]:
    """The checks that a run has met inside its calls."""
    found = defaultdict(list)
    for check in run.journal.checks:
        if check.frame.depth:
            found[_operation(check)].append(CheckInRun(check, run))
    return found


def _enters(run: Run, function: ir.Function) -> bool:
    sites = (check.site for check in run.journal.checks)
    return any(site.module is function.module and encloses(function, site.node) for site in sites)


def _visit(check: Check) -> object:
    """Equal for the checks that are one operation reached twice, as in a `finally` block."""
    return route_of(check), check.operand_site.node
