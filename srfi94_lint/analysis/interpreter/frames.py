"""The functions that a run is inside, and those that it has defined."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from srfi94_lint.analysis.slicing.demand import Demand, Goal
from srfi94_lint.analysis.state.merging import Path
from srfi94_lint.analysis.state.payloads import Payload
from srfi94_lint.analysis.state.table import Table
from srfi94_lint.analysis.state.terms import (
    Shape,
    Site,
    Term,
    tick,
)
from srfi94_lint.syntax import ir

FindDemand = Callable[[], Demand | None]


@dataclass(slots=True)
class Frame:
    """A function being run: the root, or one entered from `call`."""

    module: ir.Module
    scope: ir.Scope
    function: ir.Function | None = None
    caller: Frame | None = None
    call: Site | None = None
    arguments: tuple[Term, ...] = ()
    depth: int = 0
    receiver: Term | None = None
    parent: Frame | None = None
    """For a nested function, the frame that defined it."""
    find_demand: FindDemand | None = None
    """Gives `demand`. Many a body has no call or attribute that needs to know."""
    known_demand: Demand | None = None
    is_probe: bool = False
    """It is run only for its checks, and its result and effects are dropped."""
    has_closures: bool = False
    is_complete: bool = True
    """Every call that it has led to was followed."""
    born: int = field(default_factory=tick)
    variables: Table[ir.Variable, Term] | None = None
    """Its variables while it waits for a call to return, and after it has returned."""
    exits: list[tuple[str, Path]] = field(default_factory=list)
    """The paths that have left by `return`, `break` or `continue` and not yet arrived."""
    watchers: list[dict[ir.Variable, Shape]] = field(default_factory=list)
    """For each `try` that it is in, the values that variables have had."""

    @property
    def demand(self) -> Demand | None:
        """What in its body is worth following. `None` stands for everything."""
        if self.find_demand:
            self.known_demand, self.find_demand = self.find_demand(), None
        return self.known_demand

    def goal_of(self, node: ir.Node) -> Goal:
        """What is wanted of a call or an attribute in its body."""
        return demand.goal_of(node) if (demand := self.demand) else Goal.RESULT

    @property
    def outermost(self) -> Frame:
        """The frame that the root has called on the way to this one, or else the root."""
        frame = self
        while frame.caller and frame.caller.caller:
            frame = frame.caller
        return frame


@dataclass(slots=True)
class Nested:
    """A function defined during a run, with what it can see."""

    function: ir.Function
    closure: dict[ir.Variable, Shape]
    handlers: frozenset[str]


@dataclass(frozen=True, slots=True, eq=False)
class Closure(Payload):
    """The payload of a `FUNCTION` term: the function, and the frame whose variables it sees."""

    function: ir.Function
    frame: Frame
