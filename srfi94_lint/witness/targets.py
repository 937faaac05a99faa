"""What the search is asked about, and what it answers."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from enum import Flag, auto
from typing import NamedTuple

from srfi94_lint.catalog.row import Fault
from srfi94_lint.findings import Witness
from srfi94_lint.syntax import ir
from srfi94_lint.values.domain import Domain

ROUNDING_FAULTS = (Fault.ROOT, Fault.INVERSE, Fault.POWER)
"""Only where the edge of the domain is valid can rounding make a valid input fail."""


class Flaw(Flag):
    """Why an input that fails may still not show a fault that is worth mending."""

    NONE = 0
    ARBITRARY = auto()
    """It is out of range by our choice of numbers, and not by an ordinary change."""
    BLANK = auto()
    """A whole argument is empty, all zeros, or a single item."""
    UNUSED = auto()
    """A method is called on an object that has had no data yet."""
    SETTING = auto()
    """It changes a number that is no part of the data, such as a limit or a size."""
    GUESSED = auto()
    """The operand rests on a result of code that was not computed, and may never be so."""
    DOCUMENTED = auto()
    """The docstring says what such input gives."""
    UNSEEN = auto()
    """The evaluation stopped before the NaN came out, so later code may deal with it."""
    UNRELATED = auto()
    """It fails for another reason than the one that the evidence names."""


class Origin(NamedTuple):
    """By the evidence, the expression gives this number, or a collection of this length."""

    node: ir.Node
    value: float
    is_underflow: bool = False
    """It gives 0 though none of its operands is 0."""


@dataclass(frozen=True, slots=True)
class Target:
    """One need of one operation. Its operand must lie from `low` to `high`."""

    module: ir.Module
    node: ir.Node
    operand: ir.Node
    fault: Fault
    low: float
    high: float
    declared: Domain | None = None
    """For a declaration, the range that the operand or its length has to lie in."""
    call: ir.Node | None = None
    """If set, only a failure under this call counts."""
    is_suspected: bool = False
    """There is proof or evidence against it, so that any input that fails will do."""
    unwanted: Flaw = Flaw.NONE
    """The search goes on past a witness with one of these flaws, and keeps it as a last resort."""
    origin: Origin | None = None
    has_fixed_rows: bool = False
    """The code picks a matrix's rows one by one, so each has its own role and they differ."""
    needs_callers: bool = False
    """If its module calls the function, the witness has to go in by such a call."""
    only_rounding: bool = False
    """Nothing but a failure by rounding is wanted."""
    is_gradient: bool = False
    """What is to fail is the gradient of the function's result, on its way through the node."""
    precision: str = ""
    """The type of the tensors to try, if it is not their library's usual one."""


@dataclass(slots=True)
class Answer:
    witness: Witness | None = None
    is_rounding: bool = False
    """With exact arithmetic, the witness's input would not fail."""
    flaws: Flaw = Flaw.NONE
    is_public: bool = True
    """The witness goes in by a public function, and not straight into a private one."""
    reason: Hashable = None
    """Equal for the operations that one change of the input breaks."""
    was_computed: bool = False
    """It worked for some input, and the usual changes to that input were all tried."""
    is_masked: bool = False
    """It failed for some input, but the code handled, replaced or refused the result."""
