"""Changes of the input that may turn a decision the other way, to reach more of the code."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from itertools import islice

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.witness.evaluator.state import Decision
from srfi94_lint.witness.inputs.forms import SCALARS, Form, Input, Inputs
from srfi94_lint.witness.inputs.plans import Change, Copy, Exactly, Fill, Given, Plan, Size
from srfi94_lint.witness.limits import CONTAINERS, VIEWS, is_array
from srfi94_lint.witness.objects import Unknown
from srfi94_lint.witness.signals import Value

Step = Mapping[Input, Change] | Callable[[], None]
"""Changes to a plan, or a correction of forms that holds for every plan from then on."""

_MOST_INPUTS = 4
_RANKS = ("ndim", "dim", "ndimension")
_LONGEST = 70


def flips(decision: Decision, plan: Plan, inputs: Inputs) -> Iterator[Step]:
    involved = [each for each in inputs.among(decision.sources) if not each.is_constant]
    involved.sort(
        key=lambda each: (each in plan.changes, bool(each.parts) and each is not decision.subject)
    )
    if decision.wanted_form and not decision.outcome:
        for each in involved:
            if each.form is Form.OPEN and plan.gives(each):
                yield _adopting(each, decision.wanted_form)
    for each in involved[:_MOST_INPUTS]:
        if each.form is Form.ARRAY:
            yield from _reshapings(each, decision)
        for change in _changes(each, decision, plan):
            is_length = isinstance(change, Size) and change.length > 1
            yield dict.fromkeys(each.parallels() if is_length else [each], change)
    if len(decision.sides) == 2:
        left, right = (inputs.among(sources) for _, sources in decision.sides)
        if len(left) == len(right) == 1 and left[0].form is right[0].form and left != right:
            first, second = sorted((*left, *right), key=lambda each: each.ordinal)
            yield {second: Copy(first)}


def _adopting(given: Input, form: Form) -> Callable[[], None]:
    return lambda: given.adopt(form) if given.form is Form.OPEN else None


def _reshapings(array: Input, decision: Decision) -> Iterator[Step]:
    """A test of `ndim` or of `shape` tells what form the array has to have."""
    names = {node.name for node in walk(decision.node) if isinstance(node, ir.Attribute)}
    for bound in compared_with(array, decision) if names & {*_RANKS, "shape"} else ():
        shapes: list[tuple[int, ...]] = []
        if type(bound) is int and 0 < bound <= 8:
            is_rank = not names.isdisjoint(_RANKS) or not any(
                type(n) is ir.Subscript for n in walk(decision.node)
            )
            shapes = [array.shape[:1] * bound if is_rank else (*array.shape[:-1], bound)]
        elif type(bound) is tuple and bound and all(type(n) is int and 0 < n < 9 for n in bound):
            shapes = [bound]
        for shape in shapes:
            if shape != array.shape and len(shape) <= 5 and not array.is_fixed_rank:
                yield _reshaping(array, shape)


def _reshaping(array: Input, shape: tuple[int, ...]) -> Callable[[], None]:
    def apply() -> None:
        # Arrays of one shape, such as predictions and targets, often have to stay so.
        for each in [e for e in array.parallels() if e.shape == array.shape]:
            if each is array or (each.form is Form.ARRAY and not each.is_fixed_rank):
                each.shape, each.example = shape, None

    return apply


def compared_with(given: Input, decision: Decision) -> list[Value]:
    """The values on the other sides of a comparison."""
    others = [value for value, sources in decision.sides if not sources & given.bit]
    return [each.item() if is_array(each) and not each.ndim else each for each in others]


def _changes(given: Input, decision: Decision, plan: Plan) -> Iterator[Change]:
    form, bounds = given.form, compared_with(given, decision)
    if form is Form.FLAG:
        current = plan.changes.get(given, Exactly(given.example is not False))
        yield Exactly(current == Exactly(False))
        return
    if not plan.gives(given):
        yield Given()
    elif isinstance(given.key, tuple) and decision.outcome and decision.sides:
        yield Given(False)
    for bound in bounds:
        options = islice(_in_order(bound), 4) if isinstance(bound, CONTAINERS + VIEWS) else [bound]
        for option in options:
            if option is not None or _is_compared_itself(given, decision):
                yield from _towards(given, option)
    if form is Form.TEXT and decision.outcome:
        yield from (Exactly(each) for each in given.choices[1:3])
    if not bounds:
        if given.can_resize:
            yield Size(0)
        if form in SCALARS or form is Form.ARRAY:
            yield from (Fill(0), Fill(1))
        if given is decision.subject:
            yield Exactly(False)


def _in_order(options: Value) -> Iterator[Value]:
    plain = (each for each in options if isinstance(each, str | int | float))
    return iter(sorted(plain, key=str)) if isinstance(options, set | frozenset) else plain


def _towards(given: Input, bound: Value) -> Iterator[Change]:
    """The changes that put an input on a value, or on either side of it."""
    if bound is None or isinstance(bound, str | bool):
        if bound is None or given.form in (Form.TEXT, Form.OPEN):
            yield Exactly(bound)
    elif isinstance(bound, int | float) and abs(bound) < 1e9:
        if given.can_resize and bound == int(bound):
            lengths = (int(bound) + offset for offset in (1, 0, -1))
            yield from (Size(length) for length in lengths if 0 <= length <= _LONGEST)
        if given.form in SCALARS or given.form is Form.ARRAY:
            is_small = 0 < abs(bound) <= 1 and given.form is not Form.INTEGER
            below, above = (bound / 2, bound * 2) if is_small else (bound - 1, bound + 1)
            values = (0, 1) if 0 < abs(bound) < 1e-4 else (above, below, bound)
            yield from (Fill(round(value, 6)) for value in values)


def _is_compared_itself(given: Input, decision: Decision) -> bool:
    """Whether a side of the comparison is the input, and not something computed from it."""
    return any(
        value.input is given
        if type(value) is Unknown
        else sources & -sources == given.bit and sources | given.sources == given.sources
        for value, sources in decision.sides
    )
