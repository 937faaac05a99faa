"""Finds what makes a failing trial less than convincing."""

from __future__ import annotations

from srfi94_lint.syntax import ir
from srfi94_lint.witness.inputs import docstrings
from srfi94_lint.witness.inputs.forms import RESULT, SIZED, Form, Input
from srfi94_lint.witness.inputs.plans import Change, Exactly, Fill, Size
from srfi94_lint.witness.search.trials import Trial
from srfi94_lint.witness.signals import GiveUp
from srfi94_lint.witness.targets import Flaw, Target

_BLANKING = (Size(0), Size(1), Fill(0), Exactly(False))
_FAR_OUT = -100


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
    if any(_is_negative_setting(given, change) for given, change in changes.items()):
        flaws |= Flaw.ARBITRARY
    # A decorator may refuse the input, or clean it.
    is_wrapped = any(call.startswith("@") for call in trial.evaluator.unverified)
    if is_wrapped or any(map(_is_guess, [*changes, *involved])):
        flaws |= Flaw.GUESSED
    if docstrings.owns_to_a_failure(function.docstring):
        flaws |= Flaw.DOCUMENTED
    # Without a real object, there is no telling what the rest of its class does with a NaN.
    is_cut_off = isinstance(trial.ending, GiveUp) or trial.entrance.is_object_assumed
    if is_cut_off and not failure.visit.raised:
        flaws |= Flaw.UNSEEN
    return flaws


def _is_data(given: Input) -> bool:
    """Whether it is a collection, or a part of one."""
    return any(each.form in SIZED for each in given.lineage())


def _is_blank(given: Input, change: Change) -> bool:
    return change in _BLANKING and _is_data(given) and (given.form in SIZED or change == Fill(0))


def _is_negative_setting(given: Input, change: Change) -> bool:
    """Data can well be negative, and so can a score that is far out. A tolerance cannot."""
    return isinstance(change, Fill) and _FAR_OUT < change.value < 0 and not _is_data(given)


def _is_guess(given: Input) -> bool:
    """An argument's attribute is the caller's own data, but what its method returns is not."""
    *inner, root = given.lineage()
    is_result = given.is_assumed and any(each.key == RESULT for each in inner)
    return (root.is_assumed or is_result) and not given.is_drawn
