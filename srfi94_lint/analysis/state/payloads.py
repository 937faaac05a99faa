"""What a term records besides its operands. Each operation has one type of payload, or none."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from srfi94_lint.analysis.classes import ClassInfo
from srfi94_lint.analysis.names import Entity
from srfi94_lint.values.number import Number


class Payload:
    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Constant(Payload):
    """The value of a `LITERAL`."""

    value: object


@dataclass(frozen=True, slots=True)
class Member(Payload):
    """The name of an `ATTRIBUTE`, or of the method that a `QUERY` called."""

    name: str


@dataclass(frozen=True, slots=True)
class Reference(Payload):
    """What an `ENTITY` or an `EXTERNAL` stands for."""

    entity: Entity


@dataclass(frozen=True, slots=True)
class Subclass(Payload):
    """The `cls` of a class method, which is this class or one that inherits from it."""

    info: ClassInfo


@dataclass(frozen=True, slots=True)
class Outcomes(Payload):
    """The orders of its operands for which a `COMPARE` holds, as bits of `values.order`."""

    bits: int


@dataclass(frozen=True, slots=True)
class Sides(Payload):
    """What the operand of a `PREDICATE` is if the test fails, and if it holds."""

    fails: Number
    holds: Number
    question: Hashable
    """Tells apart tests with the same sides, such as `isinstance` of two classes."""


@dataclass(frozen=True, slots=True)
class Quantified(Payload):
    """If a `QUANTIFIER` comes out as `decisive`, every element lies in `elements`."""

    decisive: int
    elements: Number


@dataclass(frozen=True, slots=True)
class Direction(Payload):
    """Which way a `RANGE_INDEX` counts: 1, -1, or 0 if that is not known."""

    sign: int


@dataclass(frozen=True, slots=True)
class Lookup(Payload):
    """Marks a `FILTERED_LEN` whose filter looks for a given value."""


@dataclass(frozen=True, slots=True)
class EveryItem(Payload):
    """Marks a `LEN` that counts all the items that an unknown iterable gave."""


@dataclass(frozen=True, slots=True)
class Options(Payload):
    """The arguments of a library call that are not its row's operands, such as an axis."""

    keywords: tuple[str, ...]
    keys: tuple[Hashable, ...]
