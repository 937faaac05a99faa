"""Which expressions of a function are worth following a call or inferring an attribute for.

This is a backward slice from the function's partial operations, by the names of variables and
attributes. It knows no aliases, and need not: what it leaves out is still run, and its value is
unknown. So a mistake here can cost a proof, but cannot make a false one.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from srfi94_lint.analysis.program import INTEGER_USES
from srfi94_lint.catalog import risks
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import children, walk

_ALWAYS = sys.maxsize

_HAVE_STEPS = frozenset({
    ir.Assign, ir.Declare, ir.Walrus, ir.Update, ir.For, ir.Comprehension, ir.Function, ir.Match,
    ir.If, ir.While, ir.Assert, ir.Conditional, ir.Call, ir.Return, ir.Try,
})  # fmt: skip

_Place = tuple[ir.Variable, str]
"""A local variable's attribute, or with an empty name the variable as a whole."""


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

    def goal_of(self, call: ir.Node) -> Goal:
        if call in self.values:
            return Goal.RESULT
        return Goal.EFFECTS if call in self.effects else Goal.OPERATIONS


class _Step(NamedTuple):
    """A part of a body that reads or changes some places."""

    node: ir.Node
    places: list[_Place]
    inputs: list[ir.Node]
    """The values that are needed if one of the places is."""
    done: int
    """The offset from which its effects can be seen."""
    end: int
    """Up to where it may read its inputs. In a loop, that is to the end of the outermost one."""


def demand_of(function: ir.Function, goal: Goal, risky_words: Set[str]) -> Demand:
    """`risky_words` are the operators and the last names that can lead to a partial operation."""
    slicer = _Slicer(risky_words)
    slicer.visit_all(function.body(), 0)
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
    slicer.visit_all(method.body(), 0)
    slicer.need_places([(variable, attribute) for variable in receivers], _ALWAYS)
    # A test after the store, as in `self.n = n; assert n > 0`, still narrows what it keeps.
    demand = slicer.solve(is_ordered=False)

    def is_idle(node: ir.Node) -> bool:
        are_idle = [is_idle(child) for child in children(node)]
        is_named = _word(node) == attribute or (type(node) is ir.Const and node.value == attribute)
        if is_named or not all(are_idle) or isinstance(node, ir.Return | ir.Jump):
            return False
        if node in demand.values or node in demand.effects:
            return False
        if isinstance(node, ir.Stmt):
            demand.idle.add(node)
        return True

    is_idle(method)
    return demand


class _Slicer:
    def __init__(self, risky_words: Set[str], ignored: Sequence[_Place] = ()) -> None:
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
        self._demand = Demand()
        self._needed: dict[_Place, int] = {}
        """Up to which offset each place is needed."""
        self._needed_in_part: dict[ir.Variable, int] = {}
        """The same for a variable or any of its attributes."""

    def visit_all(self, nodes: list[ir.Stmt], loop_end: int) -> None:
        for node in nodes:
            self._visit(node, loop_end)

    def _visit(self, node: ir.Node, loop_end: int) -> None:
        """Collect the steps and the operations in a node."""
        kind, end, operations = type(node), loop_end or node.end, self._demand.operations
        count = len(operations)
        if kind in (ir.For, ir.While, ir.Comprehension):
            loop_end = end = loop_end or node.end + 1
        elif kind is ir.Function:
            loop_end = end = _ALWAYS  # It can be called at any later time.
        inner = children(node)
        for child in inner:
            if type(child) is not ir.Const and type(child) is not ir.Name:
                self._visit(child, loop_end)
        if self._risky and self._is_operation(node):
            operations.add(node)
            for child in inner:
                self.need(child, end)
            if isinstance(node, ir.Call) and isinstance(node.function, ir.Attribute):
                self.need_places(list(_read(node.function.value)), end)
        if len(operations) > count and kind in (ir.Binary, ir.Call):
            # What is done to a result is evidence too, as in `x.sqrt() + self.epsilon`.
            self._demand.values.update(each for each in inner if type(each) is ir.Attribute)
        elif kind is ir.Attribute:
            self._attributes.append(node)
        if kind not in _HAVE_STEPS:
            return
        for targets, value in _bindings(node):
            places = [place for target in targets for place in _written(target)]
            done = node.start if kind is ir.Comprehension else value.end
            self._steps.append(_Step(node, places, [value], done, end))
        for test in _tests(node):
            self._tests.append(_Step(test, list(_read(test)), [test], test.end, end))
        for block in _branches(node):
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
            places = list(_written(call.function.value))
            self._steps.append(_Step(call, places, arguments, call.end, end))
        places = [place for argument in arguments for place in _written(argument)]
        self._steps.append(_Step(call, places, [], call.end, end))

    def _is_operation(self, node: ir.Node) -> bool:
        risky = self._risky
        if isinstance(node, ir.Attribute):
            return node.name in risky
        if isinstance(node, ir.Call):
            given = (node.function, *node.arguments, *(value for _, value in node.keywords))
            return not risky.isdisjoint(map(_word, given))
        if isinstance(node, ir.Binary):
            return node.operator in risky and not _is_harmless(node.operator, node.left, node.right)
        if isinstance(node, ir.Update):
            return node.operator in risky
        if isinstance(node, ir.Subscript):
            return INTEGER_USES in risky or _word(node.value) in risky
        return False

    def solve(self, *, is_ordered: bool = True) -> Demand:
        """If it `is_ordered`, a step counts only for the places that are needed after it."""
        pending = sorted([*self._steps, *self._tests], key=lambda step: -step.done)
        count = len(pending) + 1
        while len(pending) < count:
            count = len(pending)
            pending = [step for step in pending if not self._take(step, step.done * is_ordered)]
        self._demand.values.update(a for a in self._attributes if _place(a) in self._needed)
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
            self.need_places(list(_read(node)), end)

    def need_places(self, places: list[_Place], end: int) -> None:
        needed, in_part = self._needed, self._needed_in_part
        for place in (each for each in places if each not in self._ignored):
            needed[place] = max(needed.get(place, 0), end)
            in_part[place[0]] = max(in_part.get(place[0], 0), end)


def _word(node: ir.Node) -> str:
    if isinstance(node, ir.Name):
        return node.variable.name
    return node.name if isinstance(node, ir.Attribute) else ""


def _is_harmless(operator: str, left: ir.Expr, right: ir.Expr) -> bool:
    """Whether a literal settles it, as in `x / 2`, `x ** 2` and `"%d" % x`."""
    if isinstance(left, ir.Const) and isinstance(left.value, str | bytes):
        return operator == "%"
    if not isinstance(right, ir.Const):
        return False
    return right.value == 2 if operator == "**" else operator in "//%" and bool(right.value)


def _bindings(node: ir.Node) -> list[tuple[list[ir.Expr], ir.Node]]:
    """The targets that a node itself assigns, with what their values come from."""
    match node:
        case ir.Assign():
            return [(node.targets, node.value)]
        case ir.Declare() | ir.Walrus() if node.value:
            return [([node.target], node.value)]
        case ir.Update():
            return [([node.target], node)]
        case ir.For():
            return [([node.target], node.iterable)]
        case ir.Comprehension():
            return [([clause.target], clause.iterable) for clause in node.clauses]
        case ir.Function() if node.target:
            return [([node.target], node)]
        case ir.Match():
            patterns = walk([case.pattern for case in node.cases])
            return [([each for each in patterns if isinstance(each, ir.Name)], node.subject)]
    return []


def _tests(node: ir.Node) -> list[ir.Expr]:
    match node:
        case ir.If():
            return [test for test, _ in node.arms]
        case ir.While() | ir.Assert() | ir.Conditional():
            return [node.test]
        case ir.Comprehension():
            return [test for clause in node.clauses for test in clause.conditions]
        case ir.Match():
            return [node.subject]
    return []


def _branches(node: ir.Node) -> list[list[ir.Stmt]]:
    match node:
        case ir.If():
            return [*(block for _, block in node.arms), node.otherwise]
        case ir.Try():
            return [handler.body for handler in node.handlers]
        case ir.Match():
            return [case.body for case in node.cases]
    return []


def _place(node: ir.Node) -> _Place | None:
    owner, name = (node.value, node.name) if isinstance(node, ir.Attribute) else (node, "")
    is_local = isinstance(owner, ir.Name) and owner.variable.scope.kind == "function"
    return (owner.variable, name) if is_local and isinstance(owner, ir.Name) else None


def _written(target: ir.Node) -> Iterator[_Place]:
    """The places that a store to a target changes: `self.rows` for `self.rows[0].width`."""
    if place := _place(target):
        yield place
    elif isinstance(target, ir.Attribute | ir.Subscript | ir.Starred):
        yield from _written(target.value)
    elif isinstance(target, ir.Call) and isinstance(target.function, ir.Attribute):
        yield from _written(target.function.value)  # A method may return its object.
    elif isinstance(target, ir.Display):
        for item in target.items:
            yield from _written(item)


def _read(root: ir.Node) -> Iterator[_Place]:
    """The places that an expression reads. A method may read all of its object."""
    pending = [root]
    for node in pending:
        if place := _place(node):
            yield place
        else:
            pending += children(node)
            if isinstance(node, ir.Call) and isinstance(node.function, ir.Attribute):
                pending.append(node.function.value)
