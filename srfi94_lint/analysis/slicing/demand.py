"""What a run wants of each call and attribute in a body."""

from dataclasses import dataclass, field
from enum import Enum, auto

from srfi94_lint.syntax import ir


class Goal(Enum):
    """What a function is run for. Each includes the ones above it."""

    OPERATIONS = auto()
    EFFECTS = auto()
    """What it tests of its arguments, and does to them."""
    RESULT = auto()


@dataclass(slots=True)
class Demand:
    values: set[ir.Node] = field(default_factory=set)
    """The nodes whose value can reach what the run is for."""
    effects: set[ir.Node] = field(default_factory=set)
    """Those that may test or change such a value, or decide which path is taken."""
    operations: set[ir.Node] = field(default_factory=set)
    """Those that may fail. Their operands are among the `values`."""
    idle: set[ir.Node] = field(default_factory=set)
    """The statements that need not be run, if all that they could change is forgotten."""
    end: int = 0
    """The offset after the last operation, and after the last use of a variable that one sets."""

    def goal_of(self, call: ir.Node) -> Goal:
        if call in self.values:
            return Goal.RESULT
        return Goal.EFFECTS if call in self.effects else Goal.OPERATIONS
