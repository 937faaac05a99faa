"""What a run keeps beside its state, one class for each job."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.interpreter.frames import Frame, Nested
from srfi94_lint.analysis.state.store import Slot
from srfi94_lint.analysis.state.table import Table
from srfi94_lint.analysis.state.terms import (
    Cell,
    Guard,
    Shape,
    Term,
)
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir

Place = tuple[Hashable, Hashable]
"""A name for a slot that stays the same when its owner is read again."""
_HOLDERS = frozenset({Op.CHANGED, Op.EACH, Op.ELEMENT, Op.AS_ARRAY, Op.CONVERT})


@dataclass(slots=True)
class Journal:
    """What the run has met, in order. The rules and the evidence read it afterwards."""

    checks: list[Check] = field(default_factory=list)
    guards: list[Guard] = field(default_factory=list)
    nested: list[Nested] = field(default_factory=list)
    cut_short: list[Frame] = field(default_factory=list)
    """The root's calls in which operations behind an undecided branch were not looked at."""
    stores: list[tuple[str, Shape, int]] = field(default_factory=list)
    """What the root itself has put in attributes of `self`, and when."""
    guarded: list[list[Guard]] = field(default_factory=list)
    """The lists that guards were added to, in order, so that a rewind can take them out."""
    place_guards: dict[Place, list[Guard]] = field(default_factory=dict)
    """The guards on each place. They count as evidence even after its facts are dropped."""
    awaiting: dict[Term, list[Check]] = field(default_factory=dict)
    """For each value, the open checks that a later test of it would cast doubt on."""


@dataclass(slots=True)
class Memory:
    """What has happened to mutable memory, on any path."""

    touched: list[Cell] = field(default_factory=list)
    writes: int = 0
    """How often slots were dropped or replaced."""
    stable: set[Slot] = field(default_factory=set)
    """The attributes that only a constructor writes."""
    lent: set[Term] = field(default_factory=set)
    """The values that were passed to code that is not followed."""
    all_escaped: Table[ir.Variable, Term] = field(default_factory=Table)
    """The variables as they were when all their values last escaped."""
    exposed_at: int = 0
    """When other code last may have seen the root's receiver."""
    compared: dict[frozenset[Term], int] = field(default_factory=dict)
    """When two values that may be collections were first compared."""
    places: dict[Term, Place] = field(default_factory=dict)
    """Where each term was read from."""
    uninferred: set[tuple[Slot, Term]] = field(default_factory=set)
    """The attributes that were read where their value was not needed."""


@dataclass(slots=True)
class Budget:
    """Counts of executed statements, which bound the work on calls and loops."""

    steps: int = 0
    call_steps: int = 0
    """The value of `steps` when the root made the call that is under way."""
    callee_steps: int = 0
    """How many steps the root's finished calls have taken."""


@dataclass(slots=True)
class Loops:
    """The loops that the run is inside."""

    depth: int = 0
    time: int = 0
    """When the innermost one began."""
    subject: Term | None = None
    """What the innermost one runs over."""
    is_rehearsal: bool = False
    """A loop is in its first round, whose checks are seldom the ones that are kept."""
    put_off: int = 0
    """How many calls went unchecked for that reason."""
    solved: dict[Hashable, object] = field(default_factory=dict)
    """The last solution of each loop."""


class TermPool:
    """The run's computed terms, so that computing one again gives the same term."""

    def __init__(self) -> None:
        self.by_key: dict[Hashable, Term] = {}
        self._users: dict[Term, list[Term]] | None = None

    def users(self, term: Term, *ops: Op) -> list[Term]:
        """What a finished run has computed from a value, or from a collection of such values.

        With `ops`, only the results of those operations.
        """
        if self._users is None:
            self._users = defaultdict(list)
            for user in self.by_key.values():
                held = list(user.args)
                for part in held:
                    self._users[part].append(user)
                    if part.op in _HOLDERS and len(held) < 12:
                        held += part.samples or part.args[:1]
        return [user for user in self._users[term] if not ops or user.op in ops]
