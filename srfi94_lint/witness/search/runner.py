"""Runs the trials of one entry, within a budget, and learns the inputs' forms from them."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.witness.definitions import Definitions
from srfi94_lint.witness.evaluator.state import Mismatch
from srfi94_lint.witness.evaluator.statements import Evaluator
from srfi94_lint.witness.inputs.forms import Inputs
from srfi94_lint.witness.inputs.plans import Exactly, Given, Plan, Size
from srfi94_lint.witness.search.entries import Entry
from srfi94_lint.witness.search.reforms import Forms, assume_what_failed, reform
from srfi94_lint.witness.search.trials import Trial
from srfi94_lint.witness.signals import Ending, GiveUp, Raised
from srfi94_lint.witness.targets import Target
from srfi94_lint.witness.tensors.forms import usual_library

_TRIAL_STEPS = 2_500
_LONG_TRIAL_STEPS = 15_000
_STEPS_TO_START = 25
_MOST_REFORMS = 24
_DEFERRING = (ir.Function, ir.Class)
"""Their code may run after the statement that holds them."""
_SPOILING = (Exactly(None), Exactly(False), Size(0), Given(False))
"""What we have taken away or emptied ourselves says nothing of its form when a use fails."""


@dataclass(slots=True)
class Budget:
    """Steps of the evaluator. They are counted, and not timed, so that results repeat."""

    steps: int


class Runner:
    """`home` is the function whose findings the targets are."""

    def __init__(
        self,
        definitions: Definitions,
        entry: Entry,
        home: ir.Function,
        targets: Sequence[Target],
        budget: Budget,
    ) -> None:
        self.definitions = definitions
        self.entry = entry
        self.home = home
        self.targets = targets
        self.inputs = Inputs()
        self.inputs.library = usual_library(entry.function.module)
        self.inputs.precision = max((target.precision for target in targets), default="")
        self.has_object = False
        """The object of a method was made by its constructor."""
        self._budget = budget
        origins = (target.origin.node for target in targets if target.origin)
        self._watched = frozenset(node for t in targets for node in (t.node, t.operand))
        self._watched |= frozenset(origins)
        self._trials: dict[Hashable, Trial] = {}
        self._reforms = 0
        self._before: dict[ir.Node | None, Forms] = {}

    @property
    def is_spent(self) -> bool:
        return self._budget.steps <= 0

    def evaluator(self, plan: Plan, also_watched: Iterable[ir.Node] = ()) -> Evaluator:
        is_long = any(isinstance(c, Size) and c.length > 99 for c in plan.changes.values())
        steps = _LONG_TRIAL_STEPS if is_long else _TRIAL_STEPS
        watched = self._watched.union(also_watched) if also_watched else self._watched
        return Evaluator(self.definitions, self.inputs, plan, steps, watched)

    def evaluate(self, evaluator: Evaluator) -> Trial:
        before = evaluator.steps
        trial = Trial(evaluator, self.entry)
        self._budget.steps -= before - max(evaluator.steps, 0) + _STEPS_TO_START
        return trial

    def trial(self, plan: Plan, *, to_the_end: bool = False) -> Trial:
        """Unless `to_the_end`, it stops once the targets are passed and none has failed."""
        key = plan.key
        if known := self._trials.get((key, True)) or self._trials.get((key, to_the_end)):
            return known
        lessons, evaluator = self.inputs.lessons, self.evaluator(plan)
        evaluator.last_statement = None if to_the_end else self._last_statement
        trial = self.evaluate(evaluator)
        if lessons == self.inputs.lessons:
            self._trials[key, to_the_end] = trial
        return trial

    @cached_property
    def _last_statement(self) -> ir.Stmt | None:
        """The statement of the function's body that holds the last target."""
        if any(t.declared or t.is_gradient for t in self.targets):
            return None
        places = [target.call or target.node for target in self.targets]
        end = max(place.end for place in places)
        holders = [s for s in self.definitions.body(self.home) if s.start < end]
        is_deferred = any(isinstance(node, _DEFERRING) for node in walk(holders))
        return holders[-1] if holders and not is_deferred else None

    def forget(self) -> None:
        """Drop the trials so far, now that a form has changed."""
        self._trials.clear()

    def settled(self, plan: Plan) -> Trial:
        """A trial in which the inputs' forms fit their uses, as far as they can be made to."""
        repeats = 0
        while True:
            trial = self.trial(plan, to_the_end=True)
            self.has_object |= trial.entrance.has_object
            if self.is_spent:
                return trial
            if self._reforms < _MOST_REFORMS and self._reform(trial):
                self._reforms += 1
                self.forget()
            elif (plan.key, True) in self._trials or (repeats := repeats + 1) > 2:
                return trial

    def _reform(self, trial: Trial) -> bool:
        ending = trial.ending
        spoilt = {e for e, change in trial.plan.changes.items() if change in _SPOILING}
        if isinstance(ending, Raised):
            wholes = (w for e in self.inputs.among(ending.sources) for w in e.lineage())
            ending = None if ending.is_deliberate or not spoilt.isdisjoint(wholes) else ending
        for mismatch in (trial.evaluator.mismatch, ending):
            if type(mismatch) is Mismatch:
                self._before.setdefault(mismatch.node, Forms(self.inputs))
                if reform(self.inputs, mismatch):
                    return True
        if not isinstance(ending, Raised | GiveUp) or _is_out_of_domain(ending):
            return False
        if any(trial.failure(target) for target in self.targets):
            return False
        involved = self.inputs.among(ending.sources) if isinstance(ending, Raised) else []
        omitted = (each for each in involved if not trial.plan.gives(each))
        if len(trial.plan.changes) < 3 and any(each.example is None for each in omitted):
            return False  # The explorer will pass the option that was left out.
        if isinstance(ending, Raised) and (before := self._before.pop(ending.node, None)):
            before.restore()  # The corrections for this use did not help.
        functions, nodes = (self.home, self.entry.function), [t.node for t in self.targets]
        return assume_what_failed(self.inputs, ending, functions, nodes)


def _is_out_of_domain(ending: Ending) -> bool:
    """Other numbers may get past such an error, which is better than assuming a result."""
    error = ending.error if type(ending) is Raised else None
    signs = ("domain", "empty", "zero-size", "NaN")
    return isinstance(error, ArithmeticError) or any(sign in str(error) for sign in signs)
