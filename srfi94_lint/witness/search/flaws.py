"""Finds what makes a failing trial less than convincing."""

from __future__ import annotations

from collections.abc import Sized

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import encloses
from srfi94_lint.witness.inputs import docstrings
from srfi94_lint.witness.inputs.forms import RESULT, SCALARS, SIZED, Form, Input
from srfi94_lint.witness.inputs.plans import Change, Exactly, Fill, Single, Size
from srfi94_lint.witness.limits import MOST_ITEMS, is_array
from srfi94_lint.witness.objects import LibraryValue
from srfi94_lint.witness.search.trials import Failure, Trial, real_numbers
from srfi94_lint.witness.signals import GiveUp, Value
from srfi94_lint.witness.targets import Flaw, Origin, Target

_BLANKING = (Size(0), Size(1), Fill(0), Exactly(False))
_TEXTS = (Form.TEXT, Form.BYTES)
_FAR_OUT = -100
_PRINTING = ("__repr__", "__str__")
"""Debuggers and logs call them at any time."""


def flaws_of(trial: Trial, target: Target, function: ir.Function) -> Flaw:
    failure, flaws = trial.failure(target), Flaw.NONE
    if failure is None:
        return flaws
    changes = trial.plan.changes
    inputs = trial.evaluator.inputs
    # If the operand is a constant, the tests on the way have chosen it.
    involved = inputs.among(failure.sources or failure.visit.path)
    is_left_empty = any(each.form is Form.LIST and not trial.plan.gives(each) for each in involved)
    if is_left_empty or any(_is_blank(given, change) for given, change in changes.items()):
        flaws |= Flaw.BLANK
    if any(given.form in SCALARS and not _is_data(given) for given in changes):
        flaws |= Flaw.SETTING
    if _is_unused_object(trial, failure, function):
        flaws |= Flaw.UNUSED
    if target.origin and _misses(trial, target.origin):
        flaws |= Flaw.UNRELATED
    if any(_is_negative_setting(given, change) for given, change in changes.items()):
        flaws |= Flaw.ARBITRARY
    # A decorator may refuse the input, or clean it.
    passed = trial.evaluator.unverified[: failure.visit.unverified]
    is_wrapped = any(call.startswith("@") for call in passed)
    # If we have not changed the operand, the tests on the way have made it what it is.
    is_changed = any(whole in changes for each in involved for whole in each.lineage())
    deciding = [] if is_changed else inputs.among(failure.visit.path)
    if is_wrapped or any(map(_is_guess, [*changes, *involved, *deciding])):
        flaws |= Flaw.GUESSED
    if docstrings.owns_to_a_failure(function.docstring):
        flaws |= Flaw.DOCUMENTED
    # Without a real object, there is no telling what the rest of its class does with a NaN.
    is_cut_off = isinstance(trial.ending, GiveUp) or trial.entrance.is_object_assumed
    if is_cut_off and not failure.visit.raised:
        flaws |= Flaw.UNSEEN
    return flaws


def _is_unused_object(trial: Trial, failure: Failure, method: ir.Function) -> bool:
    """Whether a method fails for an object that was given no data to work on."""
    entry, inputs = trial.entry, trial.evaluator.inputs
    if (entry.cls is None and not entry.assumes_object) or method.name in _PRINTING:
        return False
    if _passed(trial, failure.sources):
        return False
    sources = 0
    for decision in trial.evaluator.decisions.values():
        if any(each and encloses(each, decision.node) for each in (method, entry.before)):
            sources |= decision.sources
    own = inputs.root(entry.function, "")[0]
    passed = _passed(trial, sources)
    return not any(_is_collection(each) or own not in each.lineage() for each in passed)


def _passed(trial: Trial, sources: int) -> list[Input]:
    """Those of the inputs that are arguments, or parts of one, and are not left out."""
    inputs = trial.evaluator.inputs.among(sources)
    return [each for each in inputs if each.parent and all(map(trial.plan.gives, each.lineage()))]


def _is_collection(given: Input) -> bool:
    return _is_data(given) and (given.depth > 0 or given.form not in _TEXTS)


def _misses(trial: Trial, origin: Origin) -> bool:
    """Whether the run shows that the evidence's value did not occur."""
    contents = map(trial.plan.content, trial.plan.changes)
    if origin.is_underflow and any(isinstance(c, Fill | Single) and not c.value for c in contents):
        return True
    visits = trial.evaluator.visits.get(origin.node, ())
    return not any(_may_meet(visit.value, origin) for visit in visits)


def _may_meet(value: Value, origin: Origin) -> bool:
    """An iterator, or any other value that we cannot read, may."""
    value = value.numbers() if isinstance(value, LibraryValue) else value
    if origin.is_underflow and is_array(value) and value.dtype.kind != "f":
        return False  # Integers wrap round to 0.
    length = len(value) if isinstance(value, Sized) and not is_array(value) else None
    size = value.size if is_array(value) and value.ndim else length
    items = value if isinstance(value, tuple | list | range) else [value]
    numbers = [number for item in items[:MOST_ITEMS] for number in real_numbers(item)]
    return origin.value in (size, *numbers) or (size is None and not numbers)


def _is_data(given: Input) -> bool:
    """Whether it is a collection, or a part of one."""
    return any(each.form in SIZED for each in given.lineage())


def _is_blank(given: Input, change: Change) -> bool:
    """An empty text is not, since users do meet one."""
    is_whole = given.form in SIZED or change == Fill(0)
    return change in _BLANKING and _is_data(given) and is_whole and given.form not in _TEXTS


def _is_negative_setting(given: Input, change: Change) -> bool:
    """Data can well be negative, and so can a score that is far out. A tolerance cannot."""
    return isinstance(change, Fill) and _FAR_OUT < change.value < 0 and not _is_data(given)


def _is_guess(given: Input) -> bool:
    """An argument's attribute is the caller's own data, but what its method returns is not."""
    *inner, root = given.lineage()
    is_result = given.is_assumed and any(each.key == RESULT for each in inner)
    return (root.is_assumed or is_result) and not given.is_drawn
