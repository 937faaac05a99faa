"""A backward slice from a function's partial operations, by the names of variables and attributes.

It knows no aliases, and need not: what it leaves out counts as unknown code. So a mistake here can
cost a proof, but cannot make a false one.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence, Set
from typing import NamedTuple

from srfi94_lint.analysis.program import INTEGER_USES
from srfi94_lint.analysis.slicing.demand import Demand, Goal
from srfi94_lint.analysis.slicing.places import (
    Place,
    bindings_in,
    branches_of,
    place_of,
    places_read,
    places_written,
    tests_in,
    word_of,
)
from srfi94_lint.catalog import risks
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import children, walk

_ALWAYS = sys.maxsize

_HAVE_STEPS = frozenset({
    ir.Assign, ir.Declare, ir.Walrus, ir.Update, ir.For, ir.Comprehension, ir.Function, ir.Match,
    ir.If, ir.While, ir.Assert, ir.Conditional, ir.Call, ir.Return, ir.Try,
})  # fmt: skip


class _Step(NamedTuple):
    """A part of a body that reads or changes some places."""

    node: ir.Node
    places: list[Place]
    inputs: list[ir.Node]
    """The values that are needed if one of the places is."""
    done: int
    """The offset from which its effects can be seen."""
    end: int
    """Up to where it may read its inputs. In a loop, that is to the end of the outermost one."""


def demand_of(function: ir.Function, goal: Goal, risky_words: Set[str]) -> Demand:
    """`risky_words` are the operators and the last names that can lead to a partial operation."""
    slicer = _Slicer(risky_words)
    slicer.visit(function)
    if goal is not Goal.OPERATIONS:
        slicer.need_places([(each.variable, "") for each in function.parameters], _ALWAYS)
    if goal is Goal.RESULT:
        for value, end in slicer.results:
            slicer.need(value, end)
    return slicer.solve()


def demand_of_stores(method: ir.Function, attribute: str) -> Demand:
    """For a run that only serves to find what a method puts in an attribute of its object."""
    receivers = [parameter.variable for parameter in method.parameters[:1]]
    # What the object's other methods store is found by their own runs.
    slicer = _Slicer(frozenset(), ignored=[(variable, "") for variable in receivers])
    slicer.visit(method)
    slicer.need_places([(variable, attribute) for variable in receivers], _ALWAYS)
    # A test after the store, as in `self.n = n; assert n > 0`, still narrows what it keeps.
    demand = slicer.solve(is_ordered=False)

    def is_idle(node: ir.Node) -> bool:
        are_idle = [is_idle(child) for child in children(node)]
        is_named = word_of(node) == attribute or (
            type(node) is ir.Const and node.value == attribute
        )
        if is_named or not all(are_idle) or isinstance(node, ir.Return | ir.Jump | ir.Import):
            return False
        if node in demand.values or node in demand.effects:
            return False
        if isinstance(node, ir.Stmt):
            demand.idle.add(node)
        return True

    is_idle(method)
    return demand


class _Slicer:
    def __init__(self, risky_words: Set[str], ignored: Sequence[Place] = ()) -> None:
        """The `ignored` places never count as needed."""
        self._ignored = ignored
        self.results: list[tuple[ir.Node, int]] = []
        """The returned values, each with the end of its step."""
        self._risky = set(risky_words)
        if INTEGER_USES in risky_words:
            self._risky |= {"*", "<<", ">>", *risks.integer_takers(), *risks.finite_takers()}
        self._steps: list[_Step] = []
        self._tests: list[_Step] = []
        self._attributes: list[ir.Node] = []
        self._updates: list[ir.Update] = []
        self._exits: list[ir.Node] = []
        """The calls that end a branch."""
        self._computed: set[ir.Variable] = set()
        """The variables that get the result of an operation."""
        self._demand = Demand()
        self._needed: dict[Place, int] = {}
        """Up to which offset each place is needed."""
        self._needed_in_part: dict[ir.Variable, int] = {}
        """The same for a variable or any of its attributes."""

    def visit(self, function: ir.Function) -> None:
        for statement in function.body():
            self._visit(statement, 0)

    def _visit(self, node: ir.Node, loop_end: int) -> None:
        """Collect the steps and the operations in a node. Outside loops, `loop_end` is 0."""
        kind, end, operations = type(node), loop_end or node.end, self._demand.operations
        count = len(operations)
        if kind in (ir.For, ir.While, ir.Comprehension):
            loop_end = end = loop_end or node.end + 1
        elif kind is ir.Function:
            loop_end = end = _ALWAYS  # It can be called at any later time.
        inner = children(node)
        for child in inner:
            if isinstance(child, ir.Name):
                if child.variable in self._computed:
                    self._demand.end = max(self._demand.end, end)
            elif type(child) is not ir.Const:
                self._visit(child, loop_end)
        if self._risky and self._is_operation(node):
            operations.add(node)
            self._demand.end = max(self._demand.end, end)
            for child in inner:
                self.need(child, end)
            if isinstance(node, ir.Call) and isinstance(node.function, ir.Attribute):
                self.need_places(list(places_read(node.function.value)), end)
        if len(operations) > count and kind in (ir.Binary, ir.Call):
            # What is done to a result is evidence too, as in `x.sqrt() + self.epsilon`.
            self._demand.values.update(each for each in inner if type(each) is ir.Attribute)
        elif kind is ir.Attribute:
            self._attributes.append(node)
        if kind not in _HAVE_STEPS:
            return
        for targets, value in bindings_in(node):
            places = [place for target in targets for place in places_written(target)]
            if len(operations) > count:
                self._computed.update(variable for variable, _ in places)
            done = node.start if kind is ir.Comprehension else value.end
            self._steps.append(_Step(node, places, [value], done, end))
        for test in tests_in(node):
            self._tests.append(_Step(test, list(places_read(test)), [test], test.end, end))
        for block in branches_of(node):
            if block and isinstance(block[-1], ir.Evaluate):  # A call there may never return.
                self._exits.append(block[-1].value)
        if isinstance(node, ir.Call):
            self._add_call(node, end)
        elif isinstance(node, ir.Update):
            self._updates.append(node)
        elif isinstance(node, ir.Return) and node.value:
            self.results.append((node.value, end))
        elif isinstance(node, ir.Function) and len(operations) > count:
            self._risky.add(node.name)

    def _add_call(self, call: ir.Call, end: int) -> None:
        arguments: list[ir.Node] = [*call.arguments, *(value for _, value in call.keywords)]
        if isinstance(call.function, ir.Attribute):
            # As in `xs.append(x)`, a method may keep its arguments in its object.
            places = list(places_written(call.function.value))
            self._steps.append(_Step(call, places, arguments, call.end, end))
        places = [place for argument in arguments for place in places_written(argument)]
        self._steps.append(_Step(call, places, [], call.end, end))

    def _is_operation(self, node: ir.Node) -> bool:
        risky = self._risky
        if isinstance(node, ir.Attribute):
            return node.name in risky
        if isinstance(node, ir.Call):
            given = (node.function, *node.arguments, *(value for _, value in node.keywords))
            return not risky.isdisjoint(map(word_of, given))
        if isinstance(node, ir.Binary):
            return node.operator in risky and not _is_harmless(node.operator, node.left, node.right)
        if isinstance(node, ir.Update):
            return node.operator in risky
        if isinstance(node, ir.Subscript):
            return INTEGER_USES in risky or word_of(node.value) in risky
        return False

    def solve(self, *, is_ordered: bool = True) -> Demand:
        """If it `is_ordered`, a step counts only for the places that are needed after it."""
        pending = sorted([*self._steps, *self._tests], key=lambda step: -step.done)
        count = len(pending) + 1
        while len(pending) < count:
            count = len(pending)
            pending = [step for step in pending if not self._take(step, step.done * is_ordered)]
        self._demand.values.update(a for a in self._attributes if place_of(a) in self._needed)
        last = max(self._needed.values(), default=0) * is_ordered
        for test in self._tests:
            if test.done < last:
                self._demand.effects.update(walk(test.node))
        self._demand.effects.update(each for each in self._exits if each.end < last)
        # An unknown value may be a list or an array, so `self.count += 1` could change any.
        self._demand.values.update(each.target for each in self._updates if each.start < last)
        return self._demand

    def _take(self, step: _Step, start: int) -> bool:
        """Add a step to the slice, if one of its places is needed after `start`."""
        needed = self._needed
        if not any(
            max(needed.get((variable, name), 0), needed.get((variable, ""), 0)) > start
            if name
            else self._needed_in_part.get(variable, 0) > start
            for variable, name in step.places
            if (variable, name) not in self._ignored
        ):
            return False
        self._demand.effects.add(step.node)
        for value in step.inputs:
            self.need(value, step.end)
        return True

    def need(self, node: ir.Node, end: int) -> None:
        if node not in self._demand.values:
            self._demand.values.update(walk(node))
            self.need_places(list(places_read(node)), end)

    def need_places(self, places: list[Place], end: int) -> None:
        needed, in_part = self._needed, self._needed_in_part
        for place in (each for each in places if each not in self._ignored):
            needed[place] = max(needed.get(place, 0), end)
            in_part[place[0]] = max(in_part.get(place[0], 0), end)


def _is_harmless(operator: str, left: ir.Expr, right: ir.Expr) -> bool:
    """Whether a literal settles it, as in `x / 2`, `x ** 2` and `"%d" % x`."""
    if isinstance(left, ir.Const) and isinstance(left.value, str | bytes):
        return operator == "%"
    if not isinstance(right, ir.Const):
        return False
    return right.value == 2 if operator == "**" else operator in "//%" and bool(right.value)
