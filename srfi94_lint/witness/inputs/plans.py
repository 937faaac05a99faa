"""A plan: the ordinary input, with a few changes. It decides each number and each length."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from srfi94_lint.witness.inputs.forms import ELEMENT, SCALARS, USUAL_SIZE, Form, Input
from srfi94_lint.witness.signals import Inadmissible

Indices = tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Fill:
    """Every number in the input is `value`."""

    value: float


@dataclass(frozen=True, slots=True)
class Single:
    """The numbers whose index on `axis` is the first are `value`: one item, row or column."""

    value: float
    axis: int = 0


@dataclass(frozen=True, slots=True)
class Same:
    """The items along `axis` are equal. An axis of -1 stands for all of an array's."""

    axis: int = 0


@dataclass(frozen=True, slots=True)
class Copy:
    """The input is `factor` times an earlier one, plus `offset`."""

    other: Input
    factor: float = 1
    offset: float = 0


@dataclass(frozen=True, slots=True)
class Sum:
    first: Input
    second: Input


@dataclass(frozen=True, slots=True)
class Values:
    """A vector with these components, or a matrix with these on its diagonal."""

    components: tuple[float, ...]
    words: str

    def at(self, places: Indices) -> float:
        is_off_diagonal = len(set(places[-2:])) > 1
        is_beyond = not places or places[-1] >= len(self.components)
        return 0 if is_off_diagonal else 1 if is_beyond else self.components[places[-1]]


@dataclass(frozen=True, slots=True)
class Size:
    """`content` is a further change, to the items."""

    length: int
    content: Change | None = None


@dataclass(frozen=True, slots=True)
class Exactly:
    """The input is this text, flag or `None`."""

    value: Hashable


@dataclass(frozen=True, slots=True)
class Redraw:
    """A random function makes another draw."""

    seed: int


@dataclass(frozen=True, slots=True)
class Given:
    """An optional input is passed, or a key is left out."""

    is_given: bool = True


Change = Fill | Single | Same | Copy | Sum | Values | Size | Exactly | Redraw | Given
_CONTENTS = (Fill, Single, Same, Copy)

_STEPS = (0.0, 1.5, 4.0, 5.0, 7.5, 8.5, 11.0)
_CROSS_STEPS = (0.0, 2.0, -1.0, 0.5, 3.0, -0.5, 1.0)
_WHOLE = (4, 3, 5, 6, 2, 7, 8)


@dataclass(frozen=True, slots=True)
class Plan:
    changes: Mapping[Input, Change] = field(default_factory=dict)
    seed: int = 0
    """0 gives round numbers. Any other gives numbers with a decimal or two, which get rounded."""
    is_fractional: bool = False
    """The numbers lie between 0 and 1, as probabilities do."""
    norm: int = 0
    """With 2, vectors have length 1. With 1, they add up to 1."""

    @property
    def key(self) -> Hashable:
        return frozenset(self.changes.items()), self.seed, self.is_fractional, self.norm

    def changed(self, changes: Mapping[Input, Change]) -> Plan:
        merged = dict(self.changes)
        for given, new in changes.items():
            old = merged.get(given)
            if isinstance(old, Size) and isinstance(new, _CONTENTS):
                new = Size(old.length, new)
            elif isinstance(new, Size) and new.length and isinstance(old, _CONTENTS):
                new = Size(new.length, old)
            merged[given] = new
        return replace(self, changes=merged)

    def content(self, given: Input) -> Change | None:
        """The change to an input's numbers, as against its length."""
        change = self.changes.get(given)
        return change.content if isinstance(change, Size) else change

    def without(self, given: Input) -> Plan:
        return replace(self, changes={k: v for k, v in self.changes.items() if k is not given})

    def gives(self, given: Input) -> bool:
        change = self.changes.get(given)
        if isinstance(change, Given):
            return change.is_given
        return not given.is_optional or change is not None or self._changes_part(given)

    def _changes_part(self, whole: Input) -> bool:
        return any(whole in changed.lineage() for changed in self.changes)

    def length(self, given: Input, indices: Indices = ()) -> int:
        change = self.changes.get(given)
        if isinstance(change, Size):
            length = change.length
        elif isinstance(change, Copy):
            length = self.length(change.other)
        else:
            length = 0 if change == Exactly(False) else given.shape[0]
        if not all(admits(length) for admits in given.size_limits):
            raise Inadmissible
        return length

    def number(self, leaf: Input, indices: Indices) -> float:
        value = self._number(leaf, indices)
        if not _is_admitted(leaf, value):
            raise Inadmissible
        return value

    def _number(self, leaf: Input, indices: Indices) -> float:
        keys: list[Hashable] = []
        node = leaf if self.changes else None
        while node:
            change = self.content(node)
            if isinstance(change, Fill):
                return change.value
            if change == Exactly(False):
                return 0
            if isinstance(change, Values):
                places = (*(key for key in keys if type(key) is int), *indices[node.depth :])
                return change.at(places)
            if isinstance(change, Single) and indices[change.axis :][:1] == (0,):
                return change.value
            if isinstance(change, Same) and len(indices) > change.axis:
                axes = (change.axis,) if change.axis >= 0 else range(node.depth, len(indices))
                indices = tuple(0 if axis in axes else at for axis, at in enumerate(indices))
            if isinstance(change, Sum):
                return _tidy(sum(self._number(e, indices) for e in (change.first, change.second)))
            if isinstance(change, Copy) and (twin := _follow(change.other, keys)):
                outer = (*indices[: node.depth], *[0] * change.other.depth)[: change.other.depth]
                inner = indices[node.depth :]
                if twin.form is Form.ARRAY:  # A vector is like the first row of a matrix.
                    inner = ((0,) * len(twin.shape) + inner)[-len(twin.shape) :]
                elif node.form is Form.ARRAY and not keys and twin.form in SCALARS:
                    inner = ()
                number = self._number(twin, (*outer, *inner))
                return _tidy(number * change.factor + change.offset)
            keys.append(node.key)
            node = node.parent
        return self._usual(leaf, indices)

    def _usual(self, leaf: Input, indices: Indices) -> float:
        """Unchanged numbers differ from each other, and rise along a list and a signature."""
        if leaf.is_clock:
            return 1000.0 + leaf.ordinal + 100 * sum(indices)
        if (leaf.is_constant or not self.seed) and (known := _example(leaf, indices)) is not None:
            return known
        is_whole = leaf.form is Form.INTEGER or leaf.dtype.startswith(("int", "uint"))
        if leaf.choices and type(leaf.choices[0]) is int:
            return int(leaf.choices[(sum(indices) + self.seed) % len(leaf.choices)])
        if is_whole and leaf.form is Form.ARRAY:  # Most are labels or indices.
            value: float = (sum(indices) + 1 + self.seed) % USUAL_SIZE
        elif is_whole:
            value = _WHOLE[(leaf.ordinal + self.seed) % 7] + sum(indices)
        elif self.seed:
            mixed = hash((self.seed, leaf.ordinal, *indices)) % 1_000_003
            value = (mixed % 99 + 1) / (10, 100, 10, 1)[self.seed % 4]
        else:
            value = 2.0 + leaf.ordinal % 12
            if indices:
                rounds, last = divmod(indices[-1], 7)
                value += _STEPS[last] + 0.5 * (rounds % 5) + (leaf.ordinal % 3 if last > 1 else 0)
                for axis, index in enumerate(indices[:-1]):
                    value += _CROSS_STEPS[(index * (last + 1) + axis * index) % 7] + index % 7
        if self.is_fractional and not is_whole and value >= 1:
            value = round(value / (value + 18), 2)
        if not _is_admitted(leaf, value):
            near = (value, round(value / (value + 18), 2), -value, value * 10, value * 100, 1, 0)
            return next((each for each in near if _is_admitted(leaf, each)), value)
        return value


def _tidy(number: float) -> float:
    """As a person would write it: 0.3, and not 0.30000000000000004."""
    return float(f"{number:.15g}")


def _is_admitted(leaf: Input, value: float) -> bool:
    limits = leaf.limits or (leaf.parent.limits if leaf.parent and leaf.key == ELEMENT else ())
    if not limits:
        return True
    typed = int(value) if leaf.form is Form.INTEGER else float(value)
    return all(admits(typed) for admits in limits)


def _follow(other: Input, keys: list[Hashable]) -> Input | None:
    """The part of `other` that lies where those keys, innermost first, lead."""
    for key in reversed(keys):
        if other.form is Form.ARRAY:
            break
        if key not in other.parts:
            return None
        other = other.parts[key]
    return other


def _example(leaf: Input, indices: Indices) -> float | None:
    holder = next((each for each in leaf.lineage() if each.example is not None), None)
    if holder is None:
        return None
    value: Any = holder.example
    for index in indices[holder.depth :]:
        if not isinstance(value, list | tuple) or index >= len(value):
            return None
        value = value[index]
    return value if type(value) in (int, float) else None
