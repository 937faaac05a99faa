"""Reverse-mode differentiation: the record of a computation, and the pass back through it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import ClassVar, NamedTuple

from srfi94_lint.catalog.tensors.libraries import JAX, TORCH, Library
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.witness.inputs.forms import Input
from srfi94_lint.witness.inputs.plans import Indices
from srfi94_lint.witness.objects import Instance, LibraryValue
from srfi94_lint.witness.signals import Value

Pullback = Callable[[Value], Value]
"""From the gradient of a result to that of one operand."""
Leaf = tuple[Input, Indices]

_ticks = count()


@dataclass(slots=True, eq=False)
class Record:
    """How one array was computed, by the code at `origin`. An input has no operands."""

    operands: Sequence[tuple[Record, Pullback]] = ()
    origin: ir.Node | None = None
    leaf: Leaf | None = None
    time: int = field(default_factory=_ticks.__next__)


class Spoiled(NamedTuple):
    """A result that is finite, and whose gradient with respect to an input is not."""

    leaf: Leaf
    path: str
    """What picks the result out of all that was returned, such as `[0]`."""


@dataclass(slots=True)
class Differentiated:
    """The input for which a witness takes the gradient. It is spelled as `NAME`."""

    NAME: ClassVar = "x"
    spoiled: Spoiled
    code: str = ""
    library: Library | None = None

    def lines(self, lines: list[str], imports: set[str]) -> list[str]:
        """The statements that give the gradient, from those that give the value."""
        *before, call = lines
        x, result = self.NAME, f"{call}{self.spoiled.path}"
        if self.library is TORCH:
            gradient = f"torch.autograd.grad({result}.sum(), {x})[0]"
            return [f"{x} = {self.code}.requires_grad_()", *before, gradient]
        if self.library is JAX:
            body = [*before, f"return {result}.sum()"]
            total = [f"def total({x}):", *(f"    {line}" for line in body)] if before else []
            function = "total" if before else f"lambda {x}: {result}.sum()"
            imports.add("import jax")
            return [*total, f"jax.grad({function})({self.code})"]
        steps = [f"tape.watch({x})", *before, f"result = {result}"]
        imports.add("import tensorflow as tf")
        return [
            f"{x} = {self.code}",
            "with tf.GradientTape() as tape:",
            *(f"    {line}" for line in steps),
            f"tape.gradient(result, {x})",
        ]


def spoiled_by(node: ir.Node, returned: Value) -> Spoiled | None:
    """The first gradient that the code at `node`, or inside it, makes infinite or NaN."""

    def is_culprit(origin: ir.Node | None) -> bool:
        return any(each is origin for each in walk(node))

    for path, result in _results(returned, ""):
        numbers, record = result.numbers(), result.record
        if record and numbers.size and _is_finite(numbers):
            leaf = next(_spoiled_leaves(record, numbers * 0 + 1, is_culprit), None)
            if leaf:
                return Spoiled(leaf, path)
    return None


def _results(value: Value, path: str) -> Iterator[tuple[str, LibraryValue]]:
    if isinstance(value, LibraryValue):
        yield path, value
    elif not path and type(value) in (tuple, list, dict):
        for key, item in value.items() if type(value) is dict else enumerate(value):
            yield from _results(item, f"[{key!r}]") if type(key) in (int, str) else ()
    elif not path and type(value) is Instance:
        for name, item in value.fields.items():
            yield from _results(item, f".{name}")


def _is_finite(numbers: Value) -> bool:
    return bool((abs(numbers) < math.inf).all())


def backward(result: Record, seed: Value) -> Iterator[tuple[Record, Value, Record | None]]:
    """Each step's gradient, latest first, with the step that first made it other than finite."""
    records, seen = [result], {result}
    for record in records:
        fresh = {operand for operand, _ in record.operands} - seen
        records += fresh
        seen |= fresh
    gradients, culprits = {result: seed}, dict[Record, Record]()
    for record in sorted(records, key=lambda each: -each.time):
        gradient = gradients.pop(record)
        yield record, gradient, culprits.get(record)
        for operand, pullback in record.operands:
            share = pullback(gradient)
            if not _is_finite(share):
                culprits.setdefault(operand, culprits.get(record, record))
            gradients[operand] = gradients[operand] + share if operand in gradients else share


def _spoiled_leaves(
    result: Record, seed: Value, is_culprit: Callable[[ir.Node | None], bool]
) -> Iterator[Leaf]:
    for record, _, culprit in backward(result, seed):
        if record.leaf and not record.leaf[0].is_assumed and culprit and is_culprit(culprit.origin):
            yield record.leaf
