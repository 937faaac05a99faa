"""The search through one entry: steer the input down the branches that lead to each target."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import encloses, walk
from srfi94_lint.witness.evaluator.state import Decision
from srfi94_lint.witness.inputs.forms import SCALARS, Form
from srfi94_lint.witness.inputs.plans import Fill, Given, Plan
from srfi94_lint.witness.search.prober import Prober
from srfi94_lint.witness.search.reforms import enlarge, pass_as_a_rule
from srfi94_lint.witness.search.runner import Runner
from srfi94_lint.witness.search.steering import Step, flips
from srfi94_lint.witness.search.trials import Trial
from srfi94_lint.witness.signals import Raised
from srfi94_lint.witness.targets import Answer, Target

_MOST_PATHS = 40
_MOST_BASES = 3
_MOST_FLIPS = 7
_BRANCHING = (ir.If, ir.While, ir.For, ir.Match, ir.Conditional, ir.Logic, ir.Comprehension)


class _Attempt(NamedTuple):
    plan: Plan
    step: Step
    aim: tuple[ir.Node, bool] | None = None
    """The test, and the outcome that the step is meant to give it."""


class Explorer:
    def __init__(self, runner: Runner) -> None:
        self._runner = runner
        self._probers = {target: Prober(runner, target) for target in runner.targets}
        self._bases: dict[Target, set[int]] = {target: set() for target in runner.targets}
        """For each input that works, the sources that the operand had."""
        self._seen: set[tuple[ir.Node, bool]] = set()
        self._blocks: list[ir.Node] | None = None
        self.reached: set[Target] = set()

    def answers(self) -> dict[Target, Answer]:
        runner, queue = self._runner, deque([_Attempt(Plan(), {})])
        tried: set[Hashable] = set()
        paths = 0
        while queue and not runner.is_spent and paths < _MOST_PATHS and self._open():
            plan, step, aim = queue.popleft()
            if aim in self._seen:
                continue
            if callable(step):
                step()
                runner.forget()
            elif (plan := plan.changed(step)).key in tried:
                continue
            tried.add(plan.key)
            paths += 1
            trial = runner.settled(plan)
            decisions = trial.evaluator.decisions
            is_news = aim is None or not self._seen.issuperset(decisions)
            self._seen.update(decisions)
            for target in self._open():
                self._examine(target, trial)
            turns, others = (
                (list(self._turns(trial)), list(self._others(trial))) if is_news else ([], [])
            )
            if isinstance(trial.ending, Raised) and not trial.ending.is_deliberate:
                turns, others = others + turns, []
            if trial.ending or aim in decisions:
                queue.extendleft(reversed(turns))
            else:
                queue += turns
            queue += others
        return {target: prober.finish() for target, prober in self._probers.items()}

    def _open(self) -> list[Target]:
        return [target for target, prober in self._probers.items() if not prober.answer.witness]

    def _stuck(self) -> list[Target]:
        """The targets for which no input has worked yet."""
        return [target for target in self._open() if not self._bases[target]]

    def _examine(self, target: Target, trial: Trial) -> None:
        sources, known = trial.operand_sources(target), self._bases[target]
        if trial.failure(target):
            self.reached.add(target)
            self._probers[target].take_failure(trial)
        elif trial.works(target) and sources not in known and len(known) < _MOST_BASES:
            self.reached.add(target)
            known.add(sources)
            self._probers[target].probe(trial)

    def _turns(self, trial: Trial) -> Iterator[_Attempt]:
        for decision in self._worth_turning(trial):
            aim = decision.node, not decision.outcome
            if aim not in self._seen:
                steps = flips(decision, trial.plan, self._runner.inputs)
                yield from (_Attempt(trial.plan, step, aim) for step in islice(steps, _MOST_FLIPS))

    def _others(self, trial: Trial) -> Iterator[_Attempt]:
        """Other numbers altogether, for when the usual ones do not get through."""
        plan, ending, inputs = trial.plan, trial.ending, self._runner.inputs
        if not self._stuck():
            return
        if not plan.is_fractional and (ending or self.reached):
            yield _Attempt(replace(plan, is_fractional=True), {})
        if isinstance(ending, Raised) and not ending.is_deliberate and len(plan.changes) < 3:
            involved = inputs.among(ending.sources)
            zeros = [
                e for e in involved if e.example == 0 and e.form in SCALARS and not plan.gives(e)
            ]
            if len(zeros) > 1:
                yield _Attempt(plan, partial(pass_as_a_rule, zeros))
            yield from (_Attempt(plan, {e: Given()}) for e in involved if not plan.gives(e))
            numbers = [each for each in involved if each.form in SCALARS]
            for each in (e for e in numbers[:3] if e not in plan.changes and not e.is_constant):
                values = (1, 100) if each.form is Form.INTEGER else (0.5, 100)
                yield from (_Attempt(plan, {each: Fill(value)}) for value in values)
        if plan == Plan():
            yield from (_Attempt(Plan(seed=seed), {}) for seed in (2, 3, 4))
            if not inputs.is_enlarged:
                yield _Attempt(plan, partial(enlarge, inputs))

    def _worth_turning(self, trial: Trial) -> Iterable[Decision]:
        """The decisions that keep us from a target, or that choose its operand. Nearest first."""
        runner, stuck = self._runner, self._stuck()
        decisions = list(trial.evaluator.decisions.values())[::-1]
        chosen = decisions[:3] if stuck and trial.ending else []
        if stuck:
            places = [target.call or target.node for target in stuck]
            around = [b for b in self._branches() if any(encloses(b, place) for place in places)]
            last = max(place.end for place in places)
            chosen += [
                each
                for each in decisions
                if each.module is runner.home.module
                and each.node.start < last
                and any(encloses(block, each.node) for block in around)
            ]
            chosen += decisions[: 3 if runner.entry.function is runner.home else 8]
        sources = 0
        for target in self._open():
            sources |= trial.operand_sources(target)
        options = sum(e.bit for e in runner.inputs.all if e.is_optional or e.form is Form.FLAG)
        chosen += [each for each in decisions if each.sources & sources & options][:3]
        return {id(each): each for each in chosen}.values()

    def _branches(self) -> list[ir.Node]:
        if self._blocks is None:
            body = self._runner.definitions.body(self._runner.home)
            self._blocks = [node for node in walk(body) if isinstance(node, _BRANCHING)]
        return self._blocks
