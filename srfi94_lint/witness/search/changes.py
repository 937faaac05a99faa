"""The ordinary changes to an input that are tried on an operation, the plainest first."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, islice

from srfi94_lint.witness.evaluator.state import Decision
from srfi94_lint.witness.inputs.forms import ELEMENT, SCALARS, SIZED, Form, Input
from srfi94_lint.witness.inputs.plans import (
    Change,
    Copy,
    Exactly,
    Fill,
    Redraw,
    Same,
    Single,
    Size,
    Sum,
    Values,
)
from srfi94_lint.witness.search.steering import compared_with

Changes = Mapping[Input, Change]

NEARLY = 1e-9
_MOST_INPUTS = 10
_DRAWS = 12
_MOST_PAIRS = 10
_WINDOW = 30
"""Longer than the usual moving window."""
_LONG_RUN = 840
"""A multiple of the period of the usual numbers, so that such a list is short to write."""
_COMPOSITES = (Form.ARRAY, Form.LIST, Form.TUPLE, Form.INSTANCE, Form.OBJECT, Form.MAPPING)
_VECTORS = (Form.ARRAY, Form.LIST, Form.TUPLE, Form.INSTANCE, Form.OBJECT, Form.COMPLEX)


class Suspects:
    """The inputs behind an operand, sorted by the changes that suit them."""

    def __init__(self, inputs: Iterable[Input]) -> None:
        read = [each for each in inputs if not any(i.is_constant for i in each.lineage())]
        wholes = {whole: None for each in read for whole in each.lineage() if whole.name}
        everything = sorted(wholes, key=lambda each: each.ordinal)
        numbers = [each for each in read if each.form in SCALARS]
        self.numbers = numbers[-_MOST_INPUTS:]
        self.sized = [e for e in read if e.can_resize][:_MOST_INPUTS]
        self.composites = [
            each
            for each in everything
            if each.form in _COMPOSITES
            and each.name != "self"
            and (each.form is Form.ARRAY or any(each in n.lineage() for n in numbers))
        ][:_MOST_INPUTS]
        self.receiver = next((each for each in everything if each.name == "self"), None)
        self.drawn = [each for each in read if each.is_drawn]
        self.chosen = [each for each in read if each.choices and not _is_item(each)][:3]
        self.lone = [each for each in self.numbers if not _is_item(each) and not each.is_clock]

    def degenerate(self) -> Iterator[Changes]:
        """No items, zeros, one item, ones, and then the changes that make things equal."""
        yield from _each(self.sized, Size(0))
        yield from _each(self.lone, Fill(0))
        yield from _each(self.sized, Size(1))
        yield from _each(self.composites, Fill(0))
        for length in (0, 1):
            yield from self._together(Size(length))
        if len(arrays := [e for e in self.composites if e.form is Form.ARRAY]) > 1:
            yield {each: Single(0, _first_axis(each)) for each in arrays}
        yield from self.coincident()
        yield from _each(self.lone, Fill(1))
        for each in [*self.composites, *self.numbers]:
            if each.form is Form.ARRAY or _is_item(each):
                yield {each: Single(0, _first_axis(each))}
            if each.form is Form.ARRAY and len(each.shape) > 1:
                yield {each: Single(0, each.depth + len(each.shape) - 1)}
        yield from _each([e for e in self.sized if e.form is Form.TEXT], Exactly(" "))
        yield from _each([e for e in self.composites if e.form is Form.ARRAY], Fill(1))
        yield from _each([e for e in self.lone if e.form is Form.INTEGER], Fill(2))
        yield from _each(self.sized[:3], Size(2))
        for each in self.chosen:
            texts = each.form is Form.TEXT
            yield from ({each: Exactly(c) if texts else Fill(c)} for c in each.choices[1:])
        leaves = [*self.numbers, *(each for each in self.composites if each.form is Form.ARRAY)]
        if len(leaves) > 1:
            yield {each: Fill(0) for each in leaves if not each.is_clock}

    def coincident(self) -> Iterator[Changes]:
        """Equal items, equal readings, equal arguments, and parallel or opposite vectors."""
        yield from _each([each for each in self.numbers if each.is_clock], Same())
        rows = [
            each for each in self.composites if each.form in (Form.LIST, Form.ARRAY, Form.MAPPING)
        ]
        for each in rows:
            yield {each: Same(each.depth)}
            if each.form is Form.ARRAY and len(each.shape) > 1:
                yield {each: Same(-1)}
        for each in self.numbers:
            if each.is_assumed and not each.is_clock and each.depth and not _is_item(each):
                yield {each: Same()}
        things = [*self.composites, *filter(None, [self.receiver])]
        pairs = list(islice(_alike(things), _MOST_PAIRS))
        for first, second in [*pairs, *islice(_alike(self.lone), _MOST_PAIRS)]:
            yield {second: Copy(first)}
        yield from _pairings([each for each in self.lone if each.form is not Form.COMPLEX])
        yield from _pairings([each for each in self.composites if each.form is Form.ARRAY])
        vectors = [*pairs, *_alike([each for each in self.lone if each.form is Form.COMPLEX])]
        for factor in (3, -1):
            for first, second in vectors[:4]:
                if first.form in _VECTORS:
                    yield {second: Copy(first, factor)}
        if len(rows) > 1:
            yield {each: Same(each.depth) for each in rows}

    def borderline(self) -> Iterator[Changes]:
        """Nearly equal values, long flat stretches, pairs, flat triangles, and antipodes."""
        reals = [each for each in self.lone if each.form is Form.NUMBER]
        for first, second in islice(_alike([*self.composites, *reals]), 3):
            yield {second: Copy(first, offset=NEARLY)}
        for each in [e for e in self.sized if e.form in (Form.LIST, Form.ARRAY)][:1]:
            yield dict.fromkeys(each.parallels(), Size(_WINDOW)) | {
                each: Size(_WINDOW, Same(each.depth))
            }
            yield dict.fromkeys([each, *each.parallels()], Size(2))  # Two points lie on a line.
        if len(reals) == 3:
            for at, side in enumerate(reals):
                yield {side: Sum(*reals[:at], *reals[at + 1 :])}
        three = sorted(
            [*reals, *(e for e in self.composites if e.form is Form.ARRAY)], key=lambda e: e.ordinal
        )
        for at, offset in enumerate(three if len(three) == 3 else ()):
            first, second = (*three[:at], *three[at + 1 :])  # One point, given with a difference.
            yield {second: Copy(first), offset: Fill(0)}
        if len(reals) == 4:
            for a, b, c, d in (reals, (reals[0], reals[2], reals[1], reals[3])):
                for half_turn in (180, math.pi):
                    yield {c: Copy(a, -1), d: Copy(b, offset=-half_turn)}

    def quaternions(self) -> Iterator[Changes]:
        """A quarter turn about each axis."""
        reals = [each for each in self.lone if each.form is Form.NUMBER]
        for first, second in combinations(range(4), 2):
            parts = tuple(math.sqrt(0.5) * (at in (first, second)) for at in range(4))
            if len(reals) == 4:
                yield {each: Fill(part) for each, part in zip(reals, parts, strict=True)}
            for each in (e for e in self.composites if e.shape == (4,) and e.form in SIZED):
                yield {each: Values(parts, "a quarter turn")}

    def rotation_matrices(self) -> Iterator[Changes]:
        """No turn and half a turn, with the error that a product of rotations leaves."""
        one = 1 + math.ulp(1.0)
        for each in self.composites:
            rows = each.parts.get(ELEMENT)
            shape = (*each.shape, *(rows.shape if rows and rows.form in SIZED else ()))
            if shape in ((3, 3), (4, 4)):
                yield {each: Values((one, one, one), "a computed rotation by no angle")}
                yield {each: Values((1, -one, -one), "a computed half turn")}

    def edges(self, decisions: Iterable[Decision]) -> Iterator[Changes]:
        """The values that the guards on the way only just let through."""
        for decision in decisions:
            for each in (e for e in [*self.lone, *self.sized] if decision.sources & e.bit):
                for bound in compared_with(each, decision):
                    if type(bound) in (int, float) and abs(bound) < 1e6:
                        if each.form in SCALARS:
                            yield {each: Fill(bound)}
                        elif 0 <= bound < 70:
                            yield from ({each: Size(int(bound) + more)} for more in (0, 1))

    def extreme(self) -> Iterator[Changes]:
        """A large score or count."""
        for each in [*self.numbers, *(e for e in self.composites if e.form is Form.ARRAY)][:5]:
            if each.is_optional:
                continue  # A setting stays near its default.
            if each.form is Form.INTEGER and not _is_item(each):
                yield {each: Fill(2000)}
            elif each.form is Form.ARRAY or _is_item(each):
                yield from ({each: Single(v, _first_axis(each))} for v in (1000, -1000))
                yield {each: Fill(-1000)}
            elif not each.is_clock and each.example is None:
                yield from ({each: Fill(value)} for value in (1000, -1000))

    def other_draws(self) -> Iterator[Changes]:
        """Random draws are ordinary whichever way they fall."""
        for seed in range(1, _DRAWS) if self.drawn else ():
            yield dict.fromkeys(self.drawn, Redraw(seed))

    def larger(self) -> Iterator[Changes]:
        """One measurement much larger than the others, such as a latitude near the pole."""
        plain = [e for e in self.lone if e.form is Form.NUMBER and not e.is_optional]
        yield from _each([each for each in plain if not each.is_assumed][:4], Fill(80))

    def out_of_range(self) -> Iterator[Changes]:
        """Negative, small and large values, for an operation with evidence against it."""
        for each in [*self.numbers, *(e for e in self.composites if e.form is Form.ARRAY)][:6]:
            whole = each.form is Form.INTEGER
            yield from (
                {each: Fill(v)} for v in ((-1, 100, 1000) if whole else (-20, 0.1, 80, 1000))
            )

    def long_runs(self, content: Change | None = None) -> Iterator[Changes]:
        rows = [e for e in self.sized if e.form in (Form.LIST, Form.ARRAY) and len(e.shape) == 1]
        if rows := [each for each in rows if each.depth == rows[0].depth]:
            yield dict.fromkeys(rows, Size(_LONG_RUN, content))

    def _together(self, size: Size) -> Iterator[Changes]:
        """Parallel collections have to keep one length, also where some are inside another."""
        if self.sized and len(rows := self.sized[0].parallels()) > 1:
            yield dict.fromkeys(rows, size)
        collections = [each for each in self.sized if each.form is not Form.TEXT]
        holders = {whole for each in collections for whole in each.lineage() if whole is not each}
        innermost = [each for each in collections if each not in holders]
        if 1 < len(innermost) < len(collections):
            yield dict.fromkeys(innermost, size)


def is_collapse(changed: tuple[Input, Change]) -> bool:
    """Whether it makes all the rows of a matrix equal."""
    given, change = changed
    rows = given.parts.get(ELEMENT)
    is_matrix = len(given.shape) > 1 or (rows is not None and rows.form in _VECTORS)
    content = change.content if isinstance(change, Size) else change
    return is_matrix and isinstance(content, Same | Fill)


def _is_item(given: Input) -> bool:
    """Whether it occurs once for each item of a collection."""
    return any(each.form in SIZED and each.depth < given.depth for each in given.lineage())


def _first_axis(given: Input) -> int:
    holders = [
        each for each in given.lineage() if each.form in (Form.LIST, Form.ARRAY, Form.MAPPING)
    ]
    return holders[-1].depth if holders else 0


def _each(inputs: Iterable[Input], change: Change) -> Iterator[Changes]:
    return ({each: change} for each in inputs)


def _alike(inputs: list[Input]) -> Iterator[tuple[Input, Input]]:
    for first, second in combinations(sorted(inputs, key=lambda each: each.ordinal), 2):
        is_apart = first not in second.lineage()
        is_same_form = first.form is second.form or {first.form, second.form} <= SCALARS
        if is_apart and is_same_form and first.cls is second.cls:
            yield first, second


def _pairings(inputs: list[Input]) -> Iterator[Changes]:
    """Two points given by their coordinates: `x1, y1, x2, y2` or `x1, x2, y1, y2`."""
    if len(inputs) < 3:
        return
    for start in range(len(inputs) % 2 + 1):
        some = inputs[start : start + len(inputs) // 2 * 2]
        half = len(some) // 2
        if half > 1:
            yield {some[half + i]: Copy(some[i]) for i in range(half)}
            yield {some[2 * i + 1]: Copy(some[2 * i]) for i in range(half)}
    yield dict.fromkeys(inputs[1:], Copy(inputs[0]))
