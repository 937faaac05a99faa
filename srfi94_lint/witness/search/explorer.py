"""The search through one entry: reach each target with an input that works, then change it."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice

from srfi94_lint.catalog.row import Fault
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import encloses, walk
from srfi94_lint.witness.definitions import Definitions
from srfi94_lint.witness.evaluator.state import Decision, Mismatch
from srfi94_lint.witness.evaluator.statements import Evaluator
from srfi94_lint.witness.inputs.forms import SCALARS, Form, Inputs
from srfi94_lint.witness.inputs.plans import Exactly, Fill, Given, Plan, Size
from srfi94_lint.witness.inputs.spelling import Speller
from srfi94_lint.witness.search import rounding
from srfi94_lint.witness.search.changes import Changes, Suspects
from srfi94_lint.witness.search.entries import Entry
from srfi94_lint.witness.search.reforms import assume_what_failed, reform
from srfi94_lint.witness.search.steering import Step, flips
from srfi94_lint.witness.search.trials import Failure, Trial, is_finite
from srfi94_lint.witness.search.wording import shown_nodes, witness_of
from srfi94_lint.witness.signals import Ending, GiveUp, Raised
from srfi94_lint.witness.targets import Answer, Target

_TRIAL_STEPS = 5_000
_LONG_TRIAL_STEPS = 15_000
_STEPS_TO_START = 25
_MOST_REFORMS = 24
_MOST_PATHS = 40
_MOST_BASES = 3
_MOST_CHANGES = 48
_SPOILING = (Exactly(None), Exactly(False), Size(0), Given(False))
_BRANCHING = (ir.If, ir.While, ir.For, ir.Match, ir.Conditional, ir.Logic, ir.Comprehension)


@dataclass(slots=True)
class Budget:
    """Steps of the evaluator. They are counted, and not timed, so that results repeat."""

    steps: int


class Explorer:
    def __init__(
        self,
        definitions: Definitions,
        entry: Entry,
        home: ir.Function,
        targets: Sequence[Target],
        budget: Budget,
    ) -> None:
        """`home` is the function whose findings these are."""
        self._definitions = definitions
        self._entry = entry
        self._home = home
        self._targets = targets
        self._budget = budget
        self._inputs = Inputs()
        self._watched = frozenset(node for t in targets for node in (t.node, t.operand))
        self._trials: dict[Hashable, Trial] = {}
        self._bases: dict[Target, set[int]] = {target: set() for target in targets}
        self._reforms = 0
        self.answers = {target: Answer() for target in targets}
        self.reached: set[Target] = set()
        self.has_object = False
        """The object was made by its constructor."""

    def run(self) -> None:
        queue: deque[tuple[Plan, Step, tuple[ir.Node, bool] | None]] = deque([(Plan(), {}, None)])
        seen: set[tuple[ir.Node, bool]] = set()
        tried: set[Hashable] = set()
        paths = 0
        while queue and self._budget.steps > 0 and paths < _MOST_PATHS and self._open():
            plan, step, aim = queue.popleft()
            if aim in seen:
                continue
            if callable(step):
                step()
                self._trials.clear()
            else:
                plan = plan.changed(step)
                if plan.key in tried:
                    continue
            tried.add(plan.key)
            paths += 1
            trial = self._settled(plan)
            decisions = trial.evaluator.decisions
            is_news = aim is None or not seen.issuperset(decisions)
            seen.update(decisions)
            for target in self._open():
                self._examine(target, trial)
            if is_news:
                steps = list(self._next_steps(trial, seen))
                if trial.ending or aim in decisions:
                    queue.extendleft(reversed(steps))
                else:
                    queue.extend(steps)

    def _open(self) -> list[Target]:
        return [target for target in self._targets if not self.answers[target].witness]

    def _evaluator(self, plan: Plan, watched: frozenset[ir.Node] | None = None) -> Evaluator:
        is_long = any(isinstance(c, Size) and c.length > 99 for c in plan.changes.values())
        steps = _LONG_TRIAL_STEPS if is_long else _TRIAL_STEPS
        return Evaluator(self._definitions, self._inputs, plan, steps, watched or self._watched)

    def _evaluate(self, evaluator: Evaluator) -> Trial:
        before = evaluator.steps
        trial = Trial(evaluator, self._entry)
        self._budget.steps -= before - max(evaluator.steps, 0) + _STEPS_TO_START
        return trial

    def _trial(self, plan: Plan) -> Trial:
        if plan.key not in self._trials:
            lessons = self._inputs.lessons
            trial = self._evaluate(self._evaluator(plan))
            if lessons != self._inputs.lessons:
                return trial
            self._trials[plan.key] = trial
        return self._trials[plan.key]

    def _settled(self, plan: Plan) -> Trial:
        """A trial in which the inputs' forms fit their uses, as far as they can be made to."""
        repeats = 0
        while True:
            trial = self._trial(plan)
            self.has_object |= trial.entrance.has_object
            if self._budget.steps <= 0:
                return trial
            if self._reforms < _MOST_REFORMS and self._reform(trial):
                self._reforms += 1
                self._trials.clear()
            elif plan.key in self._trials or (repeats := repeats + 1) > 2:
                return trial

    def _reform(self, trial: Trial) -> bool:
        ending = trial.ending
        # What we have taken away or emptied ourselves says nothing of its form.
        spoilt = {e for e, change in trial.plan.changes.items() if change in _SPOILING}
        if isinstance(ending, Raised):
            involved = (w for e in self._inputs.among(ending.sources) for w in e.lineage())
            ending = None if ending.is_deliberate or not spoilt.isdisjoint(involved) else ending
        for mismatch in (trial.evaluator.mismatch, ending):
            if type(mismatch) is Mismatch and reform(self._inputs, mismatch):
                return True
        if not isinstance(ending, Raised | GiveUp) or _is_out_of_domain(ending):
            return False
        if any(trial.failure(target) for target in self._targets):
            return False
        functions = (self._home, self._entry.function)
        return assume_what_failed(self._inputs, ending, functions, [t.node for t in self._targets])

    def _next_steps(
        self, trial: Trial, seen: set[tuple[ir.Node, bool]]
    ) -> Iterator[tuple[Plan, Step, tuple[ir.Node, bool] | None]]:
        plan, ending = trial.plan, trial.ending
        for decision in self._worth_turning(trial):
            aim = decision.node, not decision.outcome
            if aim not in seen:
                yield from (
                    (plan, step, aim) for step in islice(flips(decision, plan, self._inputs), 7)
                )
        is_stuck = any(not self._bases[target] for target in self._open())
        if is_stuck and not plan.is_fractional and (ending or self.reached):
            yield replace(plan, is_fractional=True), {}, None
        if is_stuck and not plan.changes and not plan.seed and not plan.is_fractional:
            yield from ((replace(plan, seed=seed), {}, None) for seed in (2, 3, 4))
        if (
            is_stuck
            and isinstance(ending, Raised)
            and not ending.is_deliberate
            and len(plan.changes) < 3
        ):
            # Some other operation does not take the usual numbers.
            numbers = [e for e in self._inputs.among(ending.sources) if e.form in SCALARS]
            for each in (e for e in numbers[:3] if e not in plan.changes and not e.is_constant):
                values = (1, 100) if each.form is Form.INTEGER else (0.5, 100)
                yield from ((plan, {each: Fill(value)}, None) for value in values)

    def _worth_turning(self, trial: Trial) -> Iterable[Decision]:
        """The decisions that keep us from a target, or that choose its operand. Nearest first."""
        decisions = list(trial.evaluator.decisions.values())[::-1]
        unreached = [target for target in self._open() if not self._bases[target]]
        chosen = decisions[:3] if unreached and trial.ending else []
        body = self._definitions.body(self._home)
        places = [target.call or target.node for target in unreached]
        blocks = [n for n in walk(body) if isinstance(n, _BRANCHING)] if places else []
        for decision in decisions:
            if decision.module is self._home.module and any(
                encloses(block, decision.node)
                and encloses(block, place)
                and decision.node.start < place.end
                for block in blocks
                for place in places
            ):
                chosen.append(decision)
        if unreached:
            chosen += decisions[: 8 if self._entry.function is not self._home else 3]
        sources = 0
        for target in self._open():
            sources |= trial.operand_sources(target)
        options = sum(e.bit for e in self._inputs.all if e.is_optional or e.form is Form.FLAG)
        chosen += [each for each in decisions if each.sources & sources & options][:3]
        return {id(each): each for each in chosen}.values()

    def _examine(self, target: Target, base: Trial) -> None:
        if not base.visits(target):
            return
        if failure := base.failure(target):
            self.reached.add(target)
            if target.is_suspected or _is_degenerate(base, target, failure):
                self._accept(target, base)
            if rounding.applies(target) and not self.answers[target].witness:
                self._probe_unit_vectors(target, base)
            return
        sources = base.operand_sources(target)
        known = self._bases[target]
        if base.works(target) and sources not in known and len(known) < _MOST_BASES:
            self.reached.add(target)
            known.add(sources)
            self._probe(target, base, Suspects(self._inputs.among(sources)))

    def _probe(self, target: Target, base: Trial, suspects: Suspects) -> None:
        if rounding.applies(target):
            changes = chain(suspects.coincident(), suspects.borderline())
            if self._probe_rounding(target, base, changes) or self._probe_unit_vectors(
                target, base
            ):
                return
        for changes_ in () if target.only_rounding else self._changes(target, base, suspects):
            if self._budget.steps <= 0:
                return
            if self._accept(target, self._trial(base.plan.changed(changes_))):
                return
        self.answers[target].was_computed = self._budget.steps > 0

    def _changes(self, target: Target, base: Trial, suspects: Suspects) -> Iterator[Changes]:
        evaluator, is_growth = base.evaluator, target.fault is Fault.OVERFLOW
        if not is_growth:
            yield from islice(suspects.degenerate(), _MOST_CHANGES)
            yield from islice(suspects.edges(evaluator.decisions.values()), 8)
        if is_growth or (evaluator.has_exponential and target.fault is not Fault.SIZE):
            yield from suspects.extreme()
        is_small = any(0 < abs(number) < 0.5 for number in base.operand_numbers(target))
        if is_growth or is_small or target.is_suspected:
            yield from suspects.long_runs()
        if target.is_suspected:
            yield from suspects.out_of_range()
        if target.fault is Fault.DIVISOR:
            yield from self._roots(target, base, suspects)

    def _roots(self, target: Target, base: Trial, suspects: Suspects) -> Iterator[Changes]:
        """The round value of one input at which a divisor is 0, if it is linear in that input."""
        for each in suspects.lone[-4:]:
            trials = [self._trial(base.plan.changed({each: Fill(x)})) for x in (1, 2)]
            at_one, at_two = (trial.operand_numbers(target)[:1] for trial in trials)
            if at_one and at_two and (slope := at_two[0] - at_one[0]):
                root = 1 - at_one[0] / slope
                if 0 < root < 1000 and abs(root - round(root, 3)) < 1e-9:
                    yield {each: Fill(round(root, 3))}

    def _probe_unit_vectors(self, target: Target, base: Trial) -> bool:
        """A formula may be meant for vectors of length 1, and fail by rounding for those."""
        suspects = Suspects(self._inputs.among(base.operand_sources(target)))
        if base.plan.is_normalised or target.fault is not Fault.INVERSE or not suspects.composites:
            return False
        unit = self._trial(replace(base.plan, is_normalised=True))
        return unit.works(target) and self._probe_rounding(target, unit, suspects.coincident())

    def _probe_rounding(self, target: Target, base: Trial, changes: Iterable[Changes]) -> bool:
        """Where a change puts the operand on the edge of its domain, try many numbers."""
        edges = 0
        for change in islice(changes, _MOST_CHANGES):
            plan = base.plan.changed(change)
            if self._budget.steps <= 0 or edges >= rounding.MOST_EDGES:
                break
            if not rounding.is_on_edge(target, self._trial(plan), base):
                continue
            edges += 1
            is_exact = True
            for seed in range(rounding.SEEDS):
                if self._budget.steps <= 0 or (is_exact and seed > rounding.PATIENCE):
                    break
                trial = self._trial(replace(plan, seed=seed))
                is_exact &= not rounding.is_near_edge(target, trial, base)
                if self._is_rounding(target, trial, base) and self._accept(target, trial, base):
                    return True
                if self.answers[target].is_masked:
                    return False
        return False

    def _is_rounding(self, target: Target, trial: Trial, base: Trial) -> bool:
        if not trial.failure(target) or not rounding.is_barely_outside(target, trial, base):
            return False
        for seed in rounding.JITTERS:
            evaluator = self._evaluator(trial.plan)
            evaluator.jitter = seed
            if self._evaluate(evaluator).works(target):
                return True
        return False

    def _counted(self, target: Target, trial: Trial) -> Failure | None:
        failure = trial.failure(target)
        if failure and not trial.counts(failure, target, self._home):
            self.answers[target].is_masked = True
            return None
        return failure

    def _accept(self, target: Target, trial: Trial, working: Trial | None = None) -> bool:
        """Make a failing trial the target's witness. With `working`, it fails by rounding."""
        if (target.only_rounding and not working) or not self._counted(target, trial):
            return False
        if (
            target.fault is Fault.OVERFLOW
            and not target.is_suspected
            and not _is_a_count(trial.plan)
            and self._is_huge(trial)
        ):
            return False
        plan = trial.plan
        for needless in [*plan.changes, *[None] * plan.is_fractional]:
            candidate = plan.without(needless) if needless else replace(plan, is_fractional=False)
            other = self._trial(candidate)
            failure = other.failure(target)
            if not failure or not other.counts(failure, target, self._home):
                continue
            if working:
                is_alike = rounding.is_barely_outside(target, other, working)
            else:
                is_alike = target.is_suspected or _is_degenerate(other, target, failure)
            plan = candidate if is_alike else plan
        return self._record(target, plan, is_rounding=working is not None)

    def _is_huge(self, trial: Trial) -> bool:
        """Whether the function's true result overflows too, so that the code is not to blame."""
        if trial.ending:
            evaluator = self._evaluator(trial.plan)
            evaluator.overflows_to_infinity = True
            trial = self._evaluate(evaluator)
            if trial.ending is None and all(map(is_finite, trial.numbers_out())):
                return False
        return trial.ending is None and not trial.lets_out_nan()

    def _record(self, target: Target, plan: Plan, *, is_rounding: bool) -> bool:
        for _ in range(3):
            lessons = self._inputs.lessons
            evaluator = self._evaluator(plan, self._watched | set(shown_nodes(target)))
            speller = evaluator.speller = Speller(self._home.module, evaluator.expand)
            trial = self._evaluate(evaluator)
            if lessons == self._inputs.lessons:
                break
        if not (failure := self._counted(target, trial)):
            return False
        answer = self.answers[target]
        answer.witness, answer.is_rounding = (
            witness_of(trial, target, failure, speller),
            is_rounding,
        )
        sources = failure.operand.sources if failure.operand else failure.visit.sources
        names = tuple(each.name for each in self._inputs.among(sources))
        changes = frozenset(plan.changes.items())
        answer.reason = changes or names
        return True


def _is_degenerate(trial: Trial, target: Target, failure: Failure) -> bool:
    """Whether a failure is more than our arbitrary numbers being out of range."""
    if target.fault in (Fault.DIVISOR, Fault.SIZE, Fault.REFINEMENT) or not failure.operand:
        return True
    return not failure.operand.sources or 0 in trial.operand_numbers(target)


def _is_out_of_domain(ending: Ending) -> bool:
    """Other numbers may get past such an error, which is better than assuming a result."""
    error = ending.error if type(ending) is Raised else None
    return isinstance(error, ArithmeticError) or "domain" in str(error)


def _is_a_count(plan: Plan) -> bool:
    """Counts and scores grow without limit in ordinary use, as a lone measurement does not."""
    return any(each.form is not Form.NUMBER or each.depth for each in plan.changes)
