"""One evaluation under one plan, and what it shows of a target."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence, Sized
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from srfi94_lint.catalog.row import Fault
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.values.number import constant
from srfi94_lint.witness.evaluator.state import Mismatch, Visit
from srfi94_lint.witness.evaluator.statements import Evaluator
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.limits import is_array, is_finite, leaves
from srfi94_lint.witness.objects import Instance, LibraryValue, Unknown
from srfi94_lint.witness.search.entries import Entrance, Entry
from srfi94_lint.witness.signals import Ending, GiveUp, Inadmissible, Raised, Value
from srfi94_lint.witness.targets import Target
from srfi94_lint.witness.tensors.gradients import Spoiled, spoiled_by
from srfi94_lint.witness.wordlists import words

_CLEANERS = words(
    "isnan isinf isfinite isna isnull notna notnull nan_to_num fillna dropna replace where "
    "select masked_invalid masked_fill nanmean nansum nanmax nanmin nanmedian nanstd"
)
_POLES = (0, 1, -1)


@dataclass(frozen=True, slots=True)
class Failure:
    visit: Visit
    operand: Visit | None
    outcome: str

    @property
    def sources(self) -> int:
        return (self.operand or self.visit).sources


class Trial:
    """`ending` is what cut the evaluation short, if anything did."""

    def __init__(self, evaluator: Evaluator, entry: Entry) -> None:
        self.evaluator = evaluator
        self.plan = evaluator.plan
        self.entry = entry
        self.entrance = Entrance(evaluator, entry)
        self.ending: Ending | None = None
        try:
            self.entrance.run()
        except Ending as ending:
            self.ending = ending.with_traceback(None)
        except Exception:
            # Checked code can misuse a model in more ways than the model foresees.
            if evaluator.is_strict:
                raise
            self.ending = GiveUp("a use that is not modelled")

    def visits(self, target: Target, node: ir.Node | None = None) -> list[Visit]:
        if isinstance(self.ending, Inadmissible):
            return []
        visits = self.evaluator.visits.get(node or target.node, [])
        return [each for each in visits if target.call is None or target.call in each.calls]

    def works(self, target: Target) -> bool:
        """Whether the operation was carried out, and each time with a proper result."""
        visits = self.visits(target)
        return bool(visits) and not any(v.raised for v in visits) and not self.failure(target)

    def operand_sources(self, target: Target) -> int:
        sources = 0
        for visit in self.visits(target, target.operand) or self.visits(target):
            sources |= visit.sources
        return sources

    def operand_numbers(self, target: Target) -> list[float]:
        visits = self.visits(target, target.operand)[:50]
        return [number for visit in visits for number in real_numbers(visit.value)]

    def failure(self, target: Target) -> Failure | None:
        """The first time that the operation failed, whether or not the code then dealt with it."""
        if target.is_gradient:
            operands = self.visits(target, target.operand)
            if not self.spoiled_gradient(target):
                return None
            return Failure(
                self.visits(target)[-1], operands[-1] if operands else None, "nan-gradient"
            )
        for visit in self.visits(target):
            if outcome := (self._breach if target.declared else _outcome)(visit, target):
                before = [v for v in self.visits(target, target.operand) if v.time <= visit.time]
                operand = before[-1] if before else None
                if operand is None or _may_break(target, operand.value):
                    return Failure(visit, operand, outcome)
        return None

    def spoiled_gradient(self, target: Target) -> Spoiled | None:
        if self.ending or not target.is_gradient or not self.visits(target):
            return None
        try:
            return spoiled_by(target.node, self.entrance.outlets[-1])
        except Exception:
            if self.evaluator.is_strict:
                raise
            return None  # The way back runs the models too, and can meet the same misuse.

    def _breach(self, visit: Visit, target: Target) -> str:
        """A value that breaks a declaration counts if something then fails on it."""
        assert target.declared
        value = visit.value
        numbers = [len(value)] if isinstance(value, Sized) and not is_array(value) else [value]
        if not all(isinstance(each, int | float) for each in numbers):
            return ""
        if all(target.declared.contains(constant(each)) for each in numbers):
            return ""
        error = self.ending.error if type(self.ending) is Raised else None
        if isinstance(error, ArithmeticError | ValueError):
            return type(error).__name__
        return "nan" if self.ending is None and self.lets_out_nan() else ""

    def numbers_out(self) -> Iterator[Value]:
        return _numbers(self.entrance.outlets)

    def shows_in_result(self, failure: Failure) -> bool:
        if failure.visit.raised or failure.outcome not in ("nan", "inf"):
            return True
        return not self.ending and not all(map(is_finite, _numbers(self.entrance.outlets[-1:])))

    def lets_out_nan(self) -> bool:
        return any(math.isnan(x) for each in self.numbers_out() for x in real_numbers(each))

    def counts(self, failure: Failure, target: Target, function: ir.Function) -> bool:
        """Whether the caller gets to see a failure: it is not handled, masked or refused."""
        ending, evaluator = self.ending, self.evaluator
        if target.declared or target.is_gradient:
            return True
        if failure.visit.raised:
            return ending is failure.visit.raised
        if failure.visit.is_excused and failure.outcome != "complex":
            return False
        if isinstance(ending, Raised) and not isinstance(ending, Mismatch):
            return not ending.is_deliberate and isinstance(ending.error, ValueError | OverflowError)
        if failure.outcome == "complex":
            return ending is not None or any(map(_is_unreal, self.numbers_out()))
        if ending is None and not all(map(is_finite, self.numbers_out())):
            return True
        is_out_of_sight = ending is not None or not all(
            map(is_finite, _numbers(evaluator.handed_out))
        )
        return is_out_of_sight and not _may_clean(evaluator.definitions.body(function), target)


def _may_break(target: Target, operand: Value) -> bool:
    """An operation can have several needs, and a failure belongs to the one that is broken."""
    numbers = real_numbers(operand) if target.operand is not target.node else []
    if not numbers:
        return True
    if target.fault is Fault.DIVISOR:
        return 0 in numbers or sum(numbers) == 0
    if target.fault is Fault.POWER:
        return any(number < 0 for number in numbers)
    return True


def _outcome(visit: Visit, target: Target) -> str:
    """How one execution of an operation failed in the target's way. Empty if it did not."""
    is_growth = target.fault is Fault.OVERFLOW
    if visit.raised:
        error = visit.raised.error
        if visit.raised.node is not target.node or visit.raised.is_deliberate:
            return ""
        if isinstance(error, OverflowError):
            fits = is_growth == all(map(is_finite, _numbers(visit.operands)))
        elif isinstance(visit.raised, Mismatch):
            is_of_a_float = visit.raised.wanted is Form.INTEGER
            fits = target.is_suspected and is_of_a_float and target.fault is not Fault.DIVISOR
        else:
            is_empty = isinstance(error, IndexError | RuntimeError) and target.fault is Fault.SIZE
            fits = (is_empty or isinstance(error, ArithmeticError | ValueError)) and not is_growth
            fits &= "broadcast" not in str(error) and "shape" not in str(error)
        return type(error).__name__ if fits else ""
    value = visit.value
    if isinstance(value, LibraryValue):
        return value.failure(target.fault)
    if type(value) is int or (type(value) is float and math.isfinite(value)):
        return ""
    if _is_unreal(value):
        operands = _numbers(visit.operands)
        return (
            "complex" if target.fault is Fault.POWER and not any(map(_is_unreal, operands)) else ""
        )
    if is_finite(value) or not visit.operands or not all(map(is_finite, _numbers(visit.operands))):
        return ""
    if any(map(math.isnan, real_numbers(value))):
        return "" if is_growth else "nan"
    numbers = {x for each in _numbers(visit.operands) for x in real_numbers(each)}
    if is_growth:
        return "inf" if max(map(abs, numbers), default=0) > 10 else ""
    return "" if numbers.isdisjoint(_POLES) else "inf"


def _numbers(values: Sequence[Value]) -> Iterator[Value]:
    """The numbers and arrays in some values, and in the objects among them."""
    pending, seen = [list(values)], set()
    try:
        while pending:
            for leaf in leaves(pending.pop()):
                if type(leaf) not in (Instance, Unknown):
                    yield leaf
                elif id(leaf) not in seen:
                    seen.add(id(leaf))
                    held = leaf.fields if type(leaf) is Instance else leaf.parts
                    pending.append([*held.values(), getattr(leaf, "value", None)])
    except GiveUp:
        return


def _is_unreal(value: Value) -> bool:
    return isinstance(value, complex) and value.imag != 0


def real_numbers(value: Value) -> list[float]:
    if isinstance(value, LibraryValue):
        value = value.numbers()
    if is_array(value):
        return list((abs(value) if value.dtype.kind == "c" else value).astype(float).flat)
    if isinstance(value, float | Decimal) or (
        isinstance(value, int | Fraction) and -1e300 < value < 1e300
    ):
        return [float(value)]
    return []


def _may_clean(body: list[ir.Stmt], target: Target) -> bool:
    """Whether code that we could not follow may replace a NaN: by a function, or through a mask."""
    for node in walk(body):
        if node.end >= target.node.end:
            name = node.function if isinstance(node, ir.Call) else None
            if isinstance(name, ir.Attribute) and name.name in _CLEANERS:
                return True
            if isinstance(name, ir.Name) and name.variable.name in _CLEANERS:
                return True
            is_store = isinstance(node, ir.Assign) and isinstance(node.targets[0], ir.Subscript)
            if is_store and isinstance(node, ir.Assign) and isinstance(node.value, ir.Const):
                return True
    return False
