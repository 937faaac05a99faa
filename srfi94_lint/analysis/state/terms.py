"""Terms: the symbolic values that the interpreter computes with.

A term stands for one value of one run and never changes, so a fact about it stays true. Whatever
can change (a variable, an attribute, a list's contents) is a mapping to the term that it holds
now. A term also remembers how it was computed, which is where findings get their evidence.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from srfi94_lint.analysis.classes import ClassInfo
from srfi94_lint.analysis.names import Entity, External
from srfi94_lint.analysis.state.payloads import (
    Constant,
    Member,
    Options,
    Outcomes,
    Payload,
    Reference,
    Sides,
)
from srfi94_lint.catalog.ops import Op
from srfi94_lint.findings import Location
from srfi94_lint.syntax import ir
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import UNKNOWN, Number, constant

_PAST, _PRESENT = itertools.count(1), itertools.count(1 << 50)
_clock: ContextVar[Iterator[int]] = ContextVar("clock", default=_PRESENT)


def tick() -> int:
    """The time. Only the order of two readings means anything."""
    return next(_clock.get())


@contextmanager
def in_the_past() -> Iterator[None]:
    """What is made meanwhile is older than all else, so it looks the same to every run."""
    present = _clock.set(_PAST)
    try:
        yield
    finally:
        _clock.reset(present)


class Unreachable(Exception):
    """No run goes on from here: the path has left, or its facts contradict each other."""


class Site(NamedTuple):
    """A node, and the module that it is in."""

    module: ir.Module
    node: ir.Node

    @property
    def text(self) -> str:
        return self.module.source.text[self.node.start : self.node.end]

    @property
    def location(self) -> Location:
        return self.module.source.locate(self.node.start, self.node.end)


class Cell:
    """Some mutable memory. Once it has escaped, code that we do not see can change it."""

    __slots__ = ("born", "escaped", "opened")

    def __init__(self, escaped: bool = False) -> None:
        self.born = tick()
        self.escaped = self.born if escaped else 0
        self.opened: int | None = 0
        """For a dict that made all its values itself, when it first gave one out, or `None`."""


with in_the_past():
    SHARED = (Cell(escaped=True),)
"""The memory of every value that came from elsewhere. Any two such values may be one."""


class Guard(NamedTuple):
    """A test that the author wrote. `condition` is `None` if it has no truth value to follow."""

    condition: Term | None
    site: Site
    time: int


@dataclass(slots=True, eq=False)
class Fork:
    """A point at which paths met, with what each of them knew that the others did not."""

    facts: list[dict[Any, Any]]
    forks: list[tuple[Fork, ...]]
    kind: str = "branch"
    """`loop` parts a first iteration from later ones, and `exit` no iteration from some."""
    unlikely: int = 0
    """A bit for each path that is kept only for soundness and is no evidence."""
    subject: Term | None = None
    """For a loop, what it runs over."""
    keys: set[Any] = field(default_factory=set)
    choices: list[Term] = field(default_factory=list)
    born: int = field(default_factory=tick)

    @property
    def everything(self) -> int:
        return (1 << len(self.facts)) - 1


@dataclass(slots=True, eq=False)
class Shape:
    """What is known of a value apart from any one path.

    `kind` is `list`, `tuple`, `set`, `dict`, `text`, `iterator`, `instance` or the name of a
    library's object. It is empty for a number and for an unknown value.
    """

    number: Number
    kind: str = ""
    size: Shape | None = None
    element: Shape | None = None
    """For a dict, its keys."""
    value: Shape | None = None
    items: tuple[Shape, ...] | None = None
    entries: Mapping[str, Shape] | None = None
    """For a dict, the values under some of its keys."""
    default: Shape | None = None
    """What a `defaultdict` or a `Counter` gives for a missing key."""
    owner: ClassInfo | None = None
    exact: bool = False
    """Of `owner` or `kind` itself, as against a subclass or a look-alike."""
    samples: tuple[Term, ...] = ()
    born: int = 0
    """When mutable contents were last seen to be as described."""
    declared: bool = False
    is_constant: bool = False
    """It is a list, a set or a dict that no code changes."""
    domains: tuple[Domain, ...] = ()
    """A declared refinement: a value must lie in one of these."""

    @property
    def is_refined(self) -> bool:
        if self.domains or not self.kind:
            return bool(self.domains)
        inner = (self.size, self.element, self.value, *(self.items or ()))
        return any(part.is_refined for part in inner if part)

    def but(self, **changes: Any) -> Shape:
        """A copy with some fields changed, several times as fast as `dataclasses.replace`."""
        other = Shape(*_fields_of_shape(self))
        for name, value in changes.items():
            setattr(other, name, value)
        return other


_fields_of_shape = attrgetter(*Shape.__dataclass_fields__)


class Term:
    """One value. `number` holds on every path that can see the term.

    `op` says what made it, and `args` what it depends on. Subclasses add how its number is
    computed (`Computed`), what it holds (`Aggregate`) and its value on each path (`Choice`).
    """

    __slots__ = (
        "args", "born", "cells", "fixed", "guards", "key", "later", "number", "op", "payload",
        "promise", "samples", "site",
    )  # fmt: skip

    # Any term can be asked for the fields of the subclasses.
    transfer: Callable[..., Number] | None = None
    pointwise = False
    shape: Shape | None = None
    length: Term | None = None
    items: tuple[Term, ...] | None = None
    entries: Mapping[str, Term] | None = None
    each: Term | None = None
    fork: Fork | None = None
    arms: tuple[tuple[Term | None, Number], ...] = ()

    def __init__(
        self,
        op: Op,
        number: Number,
        args: tuple[Term, ...] = (),
        site: Site | None = None,
        payload: Payload | None = None,
    ) -> None:
        self.op = op
        self.number = number
        self.args = args
        self.site = site
        self.payload = payload
        self.born = next(_clock.get())
        self.key: Hashable = self
        """Equal for terms that are the same value."""
        self.fixed = False
        """It is a constant, so nothing more can be learned of it."""
        self.promise: Shape | None = None
        """Its declared type."""
        self.samples: tuple[Term, ...] = ()
        """Values that it can have had. They are evidence, and no part of a proof."""
        self.guards: list[Guard] | None = None
        self.cells: tuple[Cell, ...] = ()
        """The mutable memory that it refers to."""
        self.later: dict[int, Term] | None = None
        """What it has become after each change to its cells."""

    @property
    def value(self) -> object:
        """A literal's value, and `None` for any other term."""
        return self.payload.value if isinstance(self.payload, Constant) else None

    @property
    def name(self) -> str:
        """The attribute or the method that it was read from, if any."""
        return self.payload.name if isinstance(self.payload, Member) else ""

    @property
    def entity(self) -> Entity | None:
        return self.payload.entity if isinstance(self.payload, Reference) else None

    @property
    def library_name(self) -> str:
        """The qualified name of the library object that it is, if any."""
        entity = self.entity
        return entity.name if isinstance(entity, External) else ""

    @property
    def options(self) -> Options | None:
        return self.payload if isinstance(self.payload, Options) else None

    @property
    def outcomes(self) -> int:
        """Only a `COMPARE` has them."""
        assert isinstance(self.payload, Outcomes)
        return self.payload.bits

    @property
    def sides(self) -> Sides:
        """Only a `PREDICATE` has them."""
        assert isinstance(self.payload, Sides)
        return self.payload

    def __repr__(self) -> str:
        return f"<{self.op.name} {self.site.text if self.site else ''}>"


class Computed(Term):
    """A result whose number follows from those of `args`, through `transfer`."""

    __slots__ = ("pointwise", "transfer")

    def __init__(
        self,
        op: Op,
        args: tuple[Term, ...],
        transfer: Callable[..., Number],
        site: Site | None,
        payload: Payload | None = None,
        pointwise: bool = False,
    ) -> None:
        Term.__init__(self, op, UNKNOWN, args, site, payload)
        self.transfer = transfer
        self.pointwise = pointwise
        """Each element follows from the operands' elements at the same place."""


class Deferred(Term):
    """An unknown value whose samples take work to find, which is done only if they are read."""

    __slots__ = ("find_samples",)

    def __init__(self, like: Term, find_samples: Callable[[], tuple[Term, ...]]) -> None:
        Term.__init__(self, like.op, like.number, like.args, like.site, like.payload)
        self.cells, self.find_samples = like.cells, find_samples

    @property
    def samples(self) -> tuple[Term, ...]:
        return self.find_samples()

    @samples.setter
    def samples(self, samples: tuple[Term, ...]) -> None:
        self.find_samples = lambda: samples


class Aggregate(Term):
    """A collection or an object."""

    __slots__ = ("each", "entries", "items", "length", "shape")

    def __init__(
        self, op: Op, number: Number, args: tuple[Term, ...] = (), site: Site | None = None
    ) -> None:
        Term.__init__(self, op, number, args, site)
        self.shape = None
        self.length = None
        self.items = None
        """Its elements one by one, if they are known."""
        self.entries = None
        """For a dict, the values under some of its keys."""
        self.each = None
        """All its elements at once, as an array would be."""


class Choice(Aggregate):
    """A value that differs by path. `arms` has its term and its number on each path of `fork`."""

    __slots__ = ("arms", "fork")

    def __init__(self, fork: Fork, number: Number) -> None:
        super().__init__(Op.CHOICE, number)
        self.fork: Fork = fork
        self.arms = ()


def literal(value: object, site: Site | None = None) -> Term:
    """The term for a constant."""
    # The two zeros of a float are equal, so they cannot share a place in a cache.
    describe = _description if isinstance(value, (float, complex)) else _cached_description
    number, payload, key = describe(value)
    term = Term(Op.LITERAL, number, (), site, payload)
    term.fixed, term.key = True, key
    return term


def _description(value: object) -> tuple[Number, Constant, Hashable]:
    number = constant(value)
    key: Hashable = number
    if type(value) is int:
        key = number if number.is_constant else ("int", hex(value))
    elif not number.is_constant or isinstance(value, bool) or repr(value) == "-0.0":
        key = type(value).__name__, repr(value)
    return number, Constant(value), key


_cached_description = lru_cache(maxsize=1 << 12, typed=True)(_description)


def unknown(
    op: Op = Op.UNKNOWN,
    args: tuple[Term, ...] = (),
    site: Site | None = None,
    payload: Payload | None = None,
    number: Number = UNKNOWN,
) -> Term:
    """A term for a value from elsewhere, which other code may share and change."""
    term = Term(op, number, args, site, payload)
    term.cells = SHARED
    return term


def origin(term: Term) -> Term:
    """The term as it was before anything may have changed its contents."""
    while term.op is Op.CHANGED:
        term = term.args[0]
    return term


def parts(term: Term, limit: int = 60) -> Iterator[Term]:
    """The term and those that it depends on, nearest first."""
    queue, seen = [term], {term}
    for part in queue:
        yield part
        if len(queue) < limit:
            for child in (*part.args, *(arm for arm, _ in part.arms if arm)):
                if child not in seen:
                    seen.add(child)
                    queue.append(child)
