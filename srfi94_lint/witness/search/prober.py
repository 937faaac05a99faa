"""Starts from an input that works, and changes one thing at a time until a target fails."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice

from srfi94_lint.catalog.row import Fault
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.inputs.plans import Fill, Plan, Values
from srfi94_lint.witness.inputs.spelling import Speller
from srfi94_lint.witness.limits import is_finite
from srfi94_lint.witness.search import rounding
from srfi94_lint.witness.search.changes import Changes, Suspects, is_collapse
from srfi94_lint.witness.search.flaws import flaws_of
from srfi94_lint.witness.search.runner import Runner
from srfi94_lint.witness.search.steering import flips
from srfi94_lint.witness.search.trials import Failure, Trial
from srfi94_lint.witness.search.wording import shown_nodes, witness_of
from srfi94_lint.witness.targets import ROUNDING_FAULTS, Answer, Flaw, Target
from srfi94_lint.witness.tensors.gradients import Differentiated

_MOST_CHANGES = 48
_MOST_ROUNDING_CHANGES = 60
_MOST_FLIPS = 12


class Prober:
    """Fills in one target's answer."""

    def __init__(self, runner: Runner, target: Target) -> None:
        self._runner = runner
        self._target = target
        self._spare: Trial | None = None
        self._flawed: Trial | None = None
        self.answer = Answer()

    def take_failure(self, trial: Trial) -> None:
        """For an input that fails as it is, before any that works has been seen."""
        if rounding.applies(self._target) and self._probe_unit_vectors(trial):
            return
        if self._is_telling(trial):
            self._accept(trial)
        elif self._target.is_suspected:
            self._spare = self._spare or trial

    def finish(self) -> Answer:
        """The answer. Evidence that nothing better bears out still gets an input that fails."""
        if self.answer.witness:
            return self._with_simplest_witness()
        if self._flawed:
            self._record(self._flawed.plan, is_rounding=False)
        elif self._spare and self._counted(self._spare):
            self._record(self._spare.plan, is_rounding=False)
            self.answer.flaws |= Flaw.ARBITRARY
        return self.answer

    def _with_simplest_witness(self) -> Answer:
        """Once the fault stands, a blank input that can be pasted shows it better."""
        found = replace(self.answer)
        if not (self._flawed and found.witness and found.witness.assumes) or found.is_rounding:
            return found
        self._record(self._flawed.plan, is_rounding=False)
        simpler = self.answer.witness
        is_better = simpler and not simpler.assumes and self.answer.flaws == Flaw.BLANK
        return replace(found, witness=simpler) if is_better else found

    def probe(self, base: Trial) -> None:
        runner, target = self._runner, self._target
        involved = runner.inputs.among(base.operand_sources(target))
        suspects = Suspects(involved)
        if rounding.applies(target):
            near = chain(suspects.coincident(), suspects.borderline(), suspects.rotation_matrices())
            if target.fault is Fault.INVERSE:
                near = chain(near, suspects.quaternions())
            if self._probe_rounding(base, near) or self._probe_unit_vectors(base):
                return
        # A witness that assumes nothing is worth more, so the arguments are changed first.
        own = [each for each in involved if not each.is_assumed]
        groups = [Suspects(own), suspects] if 0 < len(own) < len(involved) else [suspects]
        for group in () if target.only_rounding else groups:
            for changes, is_ordinary in self._changes(base, group):
                if runner.is_spent:
                    return
                if self._is_nonsense(changes):
                    continue
                trial = runner.trial(base.plan.changed(changes))
                if not is_ordinary and not self._is_telling(trial):
                    if target.is_suspected and trial.failure(target):
                        self._spare = self._spare or trial
                elif self._accept(trial):
                    return
        is_opaque = any(each.is_assumed and each.is_constant for each in involved)
        self.answer.was_computed = not runner.is_spent and not is_opaque

    def _changes(self, base: Trial, suspects: Suspects) -> Iterator[tuple[Changes, bool]]:
        """Each with whether any failure by it counts, or only one by degenerate data."""
        target, evaluator = self._target, base.evaluator
        is_growth = target.fault is Fault.OVERFLOW
        ordinary: list[Iterable[Changes]] = []
        others: list[Iterable[Changes]] = []
        if is_growth:
            ordinary += [suspects.extreme(), suspects.long_runs()]
        else:
            edges = suspects.edges(evaluator.decisions.values())
            ordinary += [islice(suspects.degenerate(), _MOST_CHANGES), islice(edges, 8)]
            ordinary.append(suspects.other_draws())
            if target.fault in ROUNDING_FAULTS and self._is_formula_of_usual_numbers(base):
                ordinary.append(suspects.larger())
            others.append(islice(self._other_branches(base), _MOST_FLIPS))
            if evaluator.has_exponential and target.fault is not Fault.SIZE:
                others.append(suspects.extreme())
            if target.is_suspected or any(0 < abs(x) < 0.5 for x in base.operand_numbers(target)):
                others.append(suspects.long_runs())
        if target.origin and target.origin.is_underflow:
            others.append(suspects.long_runs(Fill(0.1)))
        if target.is_suspected:
            others.append(suspects.out_of_range())
        if target.fault is Fault.DIVISOR:
            others.append(self._roots(base, suspects))
        yield from ((changes, True) for changes in chain(*ordinary))
        yield from ((changes, False) for changes in chain(*others))

    def _is_nonsense(self, changes: Changes) -> bool:
        return self._target.has_fixed_rows and any(map(is_collapse, changes.items()))

    def _is_formula_of_usual_numbers(self, base: Trial) -> bool:
        """Inputs that only work as fractions have a range, which is the caller's to keep."""
        involved = self._runner.inputs.among(base.operand_sources(self._target))
        return len(involved) > 1 and not base.plan.is_fractional and not base.plan.seed

    def _other_branches(self, base: Trial) -> Iterator[Changes]:
        """A filter that lets nothing through, or a branch that gives the operand another value."""
        sources, [first, *_] = base.operand_sources(self._target), base.visits(self._target)
        before = [d for d in base.evaluator.decisions.values() if not d.sources & ~first.path]
        before.reverse()
        before.sort(key=lambda decision: not decision.sources & sources)
        for decision in before:
            steps = flips(decision, base.plan, self._runner.inputs)
            yield from islice((step for step in steps if not callable(step)), 4)

    def _roots(self, base: Trial, suspects: Suspects) -> Iterator[Changes]:
        """The round value of one input at which a divisor is 0, if it is linear in that input."""
        for each in suspects.lone[-4:]:
            trials = [self._runner.trial(base.plan.changed({each: Fill(x)})) for x in (1, 2)]
            at_one, at_two = (trial.operand_numbers(self._target)[:1] for trial in trials)
            if at_one and at_two and (slope := at_two[0] - at_one[0]):
                root = 1 - at_one[0] / slope
                if 0 < root < 1000 and abs(root - round(root, 3)) < 1e-9:
                    yield {each: Fill(round(root, 3))}

    def _probe_unit_vectors(self, base: Trial) -> bool:
        """A formula may be meant for unit vectors or for shares, and fail by rounding for those."""
        runner, target = self._runner, self._target
        suspects = Suspects(runner.inputs.among(base.operand_sources(target)))
        if base.plan.norm:
            return False
        is_inverse = target.fault is Fault.INVERSE
        if is_inverse and base.failure(target):
            small = runner.trial(replace(base.plan, is_fractional=True))
            if small.works(target) and self._probe_rounding(
                small, chain(suspects.quaternions(), suspects.rotation_matrices())
            ):
                return True
        # A root is only tried so if the usual numbers are too large for it.
        for norm in (2,) if is_inverse else (1, 2) if base.failure(target) else ():
            unit = runner.trial(replace(base.plan, norm=norm)) if suspects.composites else None
            if unit and unit.works(target) and self._probe_rounding(unit, suspects.coincident()):
                return True
        return False

    def _probe_rounding(self, base: Trial, changes: Iterable[Changes]) -> bool:
        """Where a change puts the operand on the edge of its domain, try many numbers.

        The edges take turns, since one that a clamp guards would use up the budget in vain.
        """
        runner, target = self._runner, self._target
        edges: dict[int, Plan] = {}
        for at, change in enumerate(islice(changes, _MOST_ROUNDING_CHANGES)):
            if runner.is_spent:
                break
            if self._is_nonsense(change):
                continue
            trial = runner.trial(base.plan.changed(change))
            if self._is_rounding(trial, base) and self._accept(trial, base):
                return True
            has_seed = not all(isinstance(each, Fill | Values) for each in change.values())
            if (
                has_seed
                and len(edges) < rounding.MOST_EDGES
                and rounding.is_on_edge(target, trial, base)
            ):
                edges[at] = trial.plan
        rounded: set[int] = set()
        for seed in range(1, rounding.SEEDS):
            for at, plan in edges.items():
                if runner.is_spent or self.answer.is_masked:
                    return False
                if at in rounded or seed <= rounding.PATIENCE:
                    trial = runner.trial(replace(plan, seed=seed))
                    if rounding.is_near_edge(target, trial, base):
                        rounded.add(at)
                    if self._is_rounding(trial, base) and self._accept(trial, base):
                        return True
        return False

    def _is_rounding(self, trial: Trial, base: Trial) -> bool:
        runner, target = self._runner, self._target
        failure = trial.failure(target)
        # An infinity shows a pole at the very edge, which exact arithmetic would meet too.
        if not failure or failure.outcome == "inf":
            return False
        if not rounding.is_barely_outside(target, trial, base):
            return False
        for seed in rounding.JITTERS:
            evaluator = runner.evaluator(trial.plan)
            evaluator.jitter = seed
            if runner.evaluate(evaluator).works(target):
                return True
        return False

    def _is_telling(self, trial: Trial) -> bool:
        """Whether a failure shows more than that our arbitrary numbers are out of range."""
        target, failure = self._target, trial.failure(self._target)
        if failure is None or not failure.operand:
            return failure is not None
        involved = self._runner.inputs.among(failure.operand.sources)
        if (
            any(each.is_drawn for each in involved)
            and not trial.plan.changes
            and not trial.plan.seed
        ):
            return all(e.is_drawn or e.is_optional or e.form is Form.OPEN for e in involved)
        is_changed = any(w in trial.plan.changes for each in involved for w in each.lineage())
        if not is_changed and not target.is_suspected and any(each.is_assumed for each in involved):
            return False
        # With flags alone, or with arguments left out, the numbers are the code's own.
        is_own = all(each.form is Form.FLAG or not trial.plan.gives(each) for each in involved)
        if is_own or target.fault in (Fault.DIVISOR, Fault.SIZE, Fault.REFINEMENT):
            return True
        is_at_a_pole = failure.outcome == "inf"
        if target.is_suspected and (is_at_a_pole or target.fault not in ROUNDING_FAULTS):
            return True
        return 0 in trial.operand_numbers(target)

    def _counted(self, trial: Trial) -> Failure | None:
        failure = trial.failure(self._target)
        if failure and not trial.counts(failure, self._target, self._runner.home):
            self.answer.is_masked = True
            return None
        return failure

    def _accept(self, trial: Trial, working: Trial | None = None) -> bool:
        """Make a failing trial the witness. With `working`, it fails by rounding."""
        runner, target = self._runner, self._target
        if (target.only_rounding and not working) or not self._counted(trial):
            return False
        if target.fault is Fault.OVERFLOW and not target.is_suspected and self._is_huge(trial):
            return False
        plan = trial.plan
        for needless in [*plan.changes, *[None] * plan.is_fractional]:
            fewer = plan.without(needless) if needless else replace(plan, is_fractional=False)
            other = runner.trial(fewer)
            failure = other.failure(target)
            if failure and other.counts(failure, target, runner.home):
                is_alike = (
                    rounding.is_barely_outside(target, other, working)
                    if working
                    else self._is_telling(other)
                )
                if is_alike:
                    plan, trial = fewer, other
        if (
            not working
            and target.unwanted
            and flaws_of(runner.trial(plan, to_the_end=True), target, runner.home) & target.unwanted
        ):
            self._flawed = self._flawed or trial
            return False
        return self._record(plan, is_rounding=working is not None)

    def _is_huge(self, trial: Trial) -> bool:
        """Whether the function's true result overflows too, so that the code is not to blame.

        Counts and scores are let off, since they do grow without limit in ordinary use.
        """
        if any(each.form is not Form.NUMBER or each.depth for each in trial.plan.changes):
            return False
        if trial.ending:
            evaluator = self._runner.evaluator(trial.plan)
            evaluator.overflows_to_infinity = True
            trial = self._runner.evaluate(evaluator)
            if trial.ending is None and all(map(is_finite, trial.numbers_out())):
                return False
        return trial.ending is None and not trial.lets_out_nan()

    def _record(self, plan: Plan, *, is_rounding: bool) -> bool:
        """Run the plan once more, with its inputs spelled as code."""
        runner, target, answer = self._runner, self._target, self.answer
        spoiled = runner.trial(plan).spoiled_gradient(target) if target.is_gradient else None
        watched = Differentiated(spoiled) if spoiled else None
        for _ in range(3):
            lessons = runner.inputs.lessons
            evaluator = runner.evaluator(plan, shown_nodes(target))
            speller = evaluator.speller = Speller(
                runner.home.module, evaluator.expand, evaluator.definitions.program.module_name
            )
            evaluator.differentiated = watched
            trial = runner.evaluate(evaluator)
            if lessons == runner.inputs.lessons:
                break
        if not (failure := self._counted(trial)):
            return False
        if watched:
            trial.entrance.lines = watched.lines(trial.entrance.lines, speller.imports)
        answer.witness, answer.is_rounding = (
            witness_of(trial, target, failure, speller),
            is_rounding,
        )
        answer.flaws = flaws_of(trial, target, runner.home)
        names = tuple(each.name for each in runner.inputs.among(failure.sources))
        answer.reason = frozenset(plan.changes.items()) or names
        return True
