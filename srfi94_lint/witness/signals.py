"""The ways in which an evaluation ends early.

None is an `Exception`, so that they pass through library code such as `sorted`.
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from srfi94_lint.syntax import ir

Value = Any
"""Whatever checked code computes with: a plain Python value, an array, or one of `objects`."""
EMPTY: Mapping[Any, Any] = MappingProxyType({})


class Ending(BaseException):
    """`trail` has the statement and the expression at which each call was left, innermost first."""

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        self.trail: list[tuple[ir.Function | None, ir.Stmt, ir.Node | None]] = []


class GiveUp(Ending):
    """The evaluator does not model this, or it would cost too much."""


class Inadmissible(Ending):
    """An input breaks a declaration or the docstring, so the run says nothing."""


class Raised(Ending):
    """An exception of the checked code.

    `sources` has a bit for each input that the operands came from. `is_deliberate` tells a
    `raise` or an `assert` from an operation that failed.
    """

    def __init__(
        self, error: Value, node: ir.Node | None, sources: int = 0, *, is_deliberate: bool = False
    ) -> None:
        super().__init__()
        self.error = error
        self.node = node
        self.sources = sources
        self.is_deliberate = is_deliberate
