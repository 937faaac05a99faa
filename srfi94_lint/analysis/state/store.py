"""Everything that is known at one point of one path."""

from __future__ import annotations

from collections.abc import Hashable

from srfi94_lint.analysis.state.facts import Facts
from srfi94_lint.analysis.state.table import Table
from srfi94_lint.analysis.state.terms import Cell, Term, in_the_past
from srfi94_lint.syntax import ir

Slot = tuple[Term | None, Hashable]
"""A place that other code can change: an object's attribute, item or length, or a global."""

# Clocks for whole classes of memory: escaped arrays, escaped collections, and all there is.
with in_the_past():
    ARRAYS, CONTAINERS, EVERYTHING = Cell(), Cell(), Cell()

ALWAYS, IF_LOOP_RUNS, IF_BRANCH_TAKEN = range(3)
"""Every run of a call gets here; those do in which a loop runs; only some branch does."""


class State:
    """The variables, facts and memory at one point of one path."""

    __slots__ = ("clocks", "facts", "reach", "slots", "variables")

    def __init__(self) -> None:
        self.variables: Table[ir.Variable, Term] = Table()
        self.facts = Facts()
        self.slots: dict[Slot, Term] = {}
        self.clocks: Table[Cell, int] = Table()
        """When each cell last may have changed."""
        self.reach = ALWAYS
        """Inside a call: what stands between the call and this point."""

    def copy(self) -> State:
        other = State.__new__(State)
        other.variables, other.facts = self.variables.copy(), self.facts.copy()
        other.slots, other.clocks, other.reach = self.slots.copy(), self.clocks.copy(), self.reach
        return other

    def changed_at(self, cells: tuple[Cell, ...], shared: Cell) -> int:
        """When any of these cells last may have changed."""
        clocks = self.clocks
        if not clocks.log[2]:
            return 0
        written = clocks.top.get if not clocks.base else clocks.get
        latest, outside = written(EVERYTHING) or 0, written(shared) or 0
        for cell in cells:
            if (own := written(cell) or 0) > latest:
                latest = own
            if 0 < cell.escaped < outside > latest:
                latest = outside
        return latest
