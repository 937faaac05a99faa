"""The value of each kind of expression, and the record of those that the search watches."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, ClassVar, TypeVar

from srfi94_lint.syntax import ir
from srfi94_lint.witness.evaluator.operators import Operators
from srfi94_lint.witness.evaluator.state import Decision, Mismatch, Visit
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.library.members import changes_receiver
from srfi94_lint.witness.library.natives import run_native
from srfi94_lint.witness.limits import MOST_ITEMS, is_array, require, weight
from srfi94_lint.witness.objects import (
    MISSING,
    Closure,
    Frame,
    Instance,
    LibraryMethod,
    LibraryValue,
    OpenMapping,
    Unknown,
)
from srfi94_lint.witness.signals import GiveUp, Raised, Value

_N = TypeVar("_N", bound=ir.Node)
_MOST_YIELDS = 500


class Expressions(Operators):
    _sides: tuple[tuple[Value, int], ...] = ()

    @abstractmethod
    def assign(self, target: ir.Expr, value: Value) -> None: ...

    def evaluate(self, node: ir.Expr) -> Value:
        self.steps -= 1
        handler = Expressions._assumed if node in self.opaque else self._handlers[type(node)]
        return self.watch(node, handler) if node in self.watched else handler(self, node)

    def _assumed(self, node: ir.Expr) -> Value:
        """The value of an expression that we cannot evaluate. Its parts may still hold targets."""
        for part in parts_of(node):
            with suppress(GiveUp, Mismatch):
                self.handed_out.append(self.evaluate(part))
        self.spend(1)
        self.node, self.reads = node, 0
        self.unverified.append(self.quoted())
        given, is_new = self.inputs.root(self.quoted(), self.quoted(), assumed=True)
        if is_new:
            given.size_limits.append(bool)  # We have no ground to think that it could be empty.
        return self.assume(given.name, given.name, is_constant=not self.opaque[node])

    def traced(self, node: ir.Expr) -> tuple[Value, int]:
        """A value, with the inputs that it alone came from."""
        before, self.reads = self.reads, 0
        value = self.evaluate(node)
        sources = self.reads
        self.reads |= before
        return value, sources

    def watch(self, node: _N, handler: Callable[[Any, _N], Value]) -> Value:
        before, self.reads, self.operands = self.reads, 0, ()
        value: Value = None
        failure = None
        try:
            value = handler(self, node)
        except Raised as raised:
            failure = raised
        self.time += 1
        self.visits.setdefault(node, []).append(
            Visit(
                self.time,
                value.copy() if is_array(value) else self.settled(value),
                self.reads,
                self.operands if self.node is node else (),
                failure,
                tuple(self.calls),
                self.path,
                len(self.unverified),
                bool(self.excused),
            )
        )
        if failure:
            raise failure
        self.reads |= before
        return value

    def test(self, node: ir.Expr) -> bool:
        """Whether a condition holds. Each of its simple parts is noted as a decision."""
        if type(node) is ir.Logic:
            outcomes = map(self.test, node.operands)
            return all(outcomes) if node.operator == "and" else any(outcomes)
        if type(node) is ir.Unary and node.operator == "not":
            return not self.test(node.operand)
        return self._decided(node)[1]

    def _decided(self, node: ir.Expr) -> tuple[Value, bool]:
        before, self.reads, self._sides, self.wanted_form = self.reads, 0, (), None
        value = self.evaluate(node)
        self.node = node
        outcome = self.truth(value)
        if sources := self.reads:
            self.path |= sources
            decision = self.decisions.pop((node, outcome), None) or Decision(
                self.frame.module,
                node,
                outcome,
                sources,
                self._sides,
                self.wanted_form,
                value.input if type(value) is Unknown else None,
            )
            self.decisions[node, outcome] = decision
        self.reads |= before
        return value, outcome

    def _constant(self, node: ir.Const) -> Value:
        return node.value if type(node.value) is not int else self.kept(node.value)

    def _formatted(self, node: ir.Text) -> Value:
        before = self.reads
        for part in node.parts:
            self.evaluate(part)
        self.node = node
        text = self.text()
        self.reads |= before
        return text

    def _name(self, node: ir.Name) -> Value:
        variable = node.variable
        frame: Frame | None = self.frame
        while frame:
            value = frame.values.get(variable, MISSING)
            if value is not MISSING:
                self.reads |= frame.sources[variable]
                return self.settled(value) if type(value) is Unknown else value
            frame = frame.parent
        module = self.frame.module
        if variable.scope.kind == "function":
            self.node = node
            raise Raised(UnboundLocalError(variable.name), node, self.path)
        if variable.scope.kind == "class" or variable in self.globals:
            return self.shared(module, variable)
        return self.entity(self.names.of_variable(module, variable), variable.name)

    def _attribute(self, node: ir.Attribute) -> Value:
        before, self.reads = self.reads, 0
        owner = self.evaluate(node.value)
        self.node = node
        value = self.attribute(owner, node.name)
        self.reads |= before
        return value

    def _subscript(self, node: ir.Subscript) -> Value:
        before, self.reads = self.reads, 0
        container = self.evaluate(node.value)
        if type(container) is OpenMapping:
            self.reads = 0  # Only the entry counts.
        index = self.evaluate(node.index)
        self.node = node
        value = self.item(container, index)
        if type(container) is OpenMapping and (index,) not in container.origin.input.parts:
            self.reads |= container.origin.input.sources
        self.reads |= before
        return value

    def _slice(self, node: ir.Slice) -> Value:
        ends = (node.lower, node.upper, node.step)
        return slice(*[end and self.need(self.evaluate(end), Form.INTEGER) for end in ends])

    def _binary(self, node: ir.Binary) -> Value:
        before, self.reads = self.reads, 0
        left, right = self.evaluate(node.left), self.evaluate(node.right)
        self.node = node
        value = self.binary(node.operator, left, right)
        self.reads |= before
        return value

    def _unary(self, node: ir.Unary) -> Value:
        if node.operator == "not":
            return not self.test(node.operand)
        operand = self.evaluate(node.operand)
        self.node = node
        return self.unary(node.operator, operand)

    def _logic(self, node: ir.Logic) -> Value:
        for operand in node.operands[:-1]:
            value, outcome = self._decided(operand)
            if outcome == (node.operator == "or"):
                return value
        return self.evaluate(node.operands[-1])

    def _compare(self, node: ir.Compare) -> Value:
        before, self.reads = self.reads, 0
        sides = [self.traced(node.operands[0])]
        result: Value = True
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            if not self.truth(result):
                break
            sides.append(self.traced(operand))
            self.node = node
            result = self.compare(operator, sides[-2][0], sides[-1][0])
        self._sides = tuple((self.settled(value), sources) for value, sources in sides)
        self.reads |= before
        return result

    def _conditional(self, node: ir.Conditional) -> Value:
        return self.evaluate(node.then if self.test(node.test) else node.otherwise)

    def _walrus(self, node: ir.Walrus) -> Value:
        value = self.evaluate(node.value)
        self.assign(node.target, value)
        return value

    def _spread(self, nodes: list[ir.Expr]) -> list[Value]:
        items: list[Value] = []
        for node in nodes:
            if type(node) is ir.Starred:
                items += self.paced(self.evaluate(node.value))
                require(len(items) <= MOST_ITEMS)
            else:
                items.append(self.evaluate(node))
        return items

    def _display(self, node: ir.Display) -> Value:
        return self._collected(node.kind, self._spread(node.items))

    def _collected(self, kind: str, items: list[Value]) -> Value:
        require(len(items) <= MOST_ITEMS)
        if kind in ("list", "tuple"):
            return items if kind == "list" else tuple(items)
        weight([key for key, _ in items] if kind == "dict" else items)
        return run_native(self, dict if kind == "dict" else set, (items,))

    def _dictionary(self, node: ir.DictDisplay) -> Value:
        pairs: list[Value] = []
        for key, value in node.items:
            if key:
                pairs.append((self.evaluate(key), self.evaluate(value)))
            else:
                pairs += self._mapping_in(value).items()
        return self._collected("dict", pairs)

    def _mapping_in(self, node: ir.Expr) -> dict[Any, Value]:
        mapping = self.need(self.evaluate(node), Form.MAPPING)
        if not isinstance(mapping, dict):
            raise GiveUp("`**` of something that is no dictionary")
        self.spend(len(mapping))
        return mapping

    def _comprehension(self, node: ir.Comprehension) -> Value:
        first, sources = self.traced(node.clauses[0].iterable)
        items = self._clauses(node, 0, first, sources)
        if node.kind == "generator":
            return self._in_frame(self.frame, items)
        return self._collected(node.kind, list(items))

    def _in_frame(self, frame: Frame, items: Iterator[Value]) -> Iterator[Value]:
        """A generator expression runs where it was written, whoever asks for its items."""
        while True:
            outer, node, self.frame = self.frame, self.node, frame
            try:
                item = next(items, MISSING)
            finally:
                self.frame, self.node = outer, node
            if item is MISSING:
                return
            yield item

    def _clauses(
        self, node: ir.Comprehension, at: int, iterable: Value, sources: int
    ) -> Iterator[Value]:
        clause = node.clauses[at]
        self.node = clause.iterable
        self.reads |= sources
        for item in self.paced(iterable):
            gathered, self.reads = self.reads, sources
            self.assign(clause.target, item)
            self.reads |= gathered
            if not all(map(self.test, clause.conditions)):
                continue
            if at + 1 < len(node.clauses):
                yield from self._clauses(node, at + 1, *self.traced(node.clauses[at + 1].iterable))
            elif node.key:
                yield self.evaluate(node.key), self.evaluate(node.element)
            else:
                yield self.evaluate(node.element)

    def closure(self, function: ir.Function) -> Closure:
        defaults = {
            each: self.evaluate(each.default) for each in function.parameters if each.default
        }
        return Closure(self, function, self.frame, defaults)

    def _lambda(self, node: ir.Lambda) -> Value:
        return self.closure(node.function)

    def _suspend(self, node: ir.Suspend) -> Value:
        value = self.evaluate(node.value) if node.value else None
        frame = self.frame
        if node.kind == "await":
            return value
        if frame.yielded is None or len(frame.yielded) > _MOST_YIELDS:
            raise GiveUp("a generator that may never end")
        frame.yielded += [value] if node.kind == "yield" else self.paced(value)
        frame.result_sources |= self.reads | frame.control
        return None

    def _call(self, node: ir.Call) -> Value:
        before, self.reads = self.reads, 0
        function = self.evaluate(node.function)
        sources: dict[int | str, int] = {}
        arguments: list[Value] = []
        for argument in node.arguments:
            if type(argument) is ir.Starred:
                arguments += self._spread([argument])
            else:
                value, sources[len(arguments)] = self.traced(argument)
                arguments.append(value)
        keywords: dict[str, Value] = {}
        for name, argument in node.keywords:
            if name:
                keywords[name], sources[name] = self.traced(argument)
            else:
                keywords.update(self._mapping_in(argument))
        self.node, given = node, self.reads
        value = self.call(function, arguments, keywords, sources)
        if type(function) is LibraryMethod and changes_receiver(function):
            if isinstance(node.function, ir.Attribute):
                self.stain(node.function.value, given)
        elif type(function) is LibraryMethod and isinstance(function.receiver, LibraryValue):
            self.reads |= given
        self.reads |= before
        return value

    def stain(self, node: ir.Expr, sources: int) -> None:
        """Note that the container in a variable or an attribute now depends on more inputs."""
        sources |= self.frame.control
        while isinstance(node, ir.Subscript):
            node = node.value
        holder = node.value if isinstance(node, ir.Attribute) else node
        frame = self.frame_of(holder.variable) if isinstance(holder, ir.Name) else None
        if frame and isinstance(holder, ir.Name) and holder.variable in frame.values:
            owner = frame.values[holder.variable]
            if isinstance(node, ir.Attribute) and type(owner) is Instance:
                owner.sources[node.name] = owner.sources.get(node.name, 0) | sources
            else:
                frame.sources[holder.variable] |= sources

    def frame_of(self, variable: ir.Variable) -> Frame | None:
        frame: Frame | None = self.frame
        while frame and frame.scope is not variable.scope:
            frame = frame.parent
        return frame

    def _unsupported(self, node: ir.Expr) -> Value:
        raise GiveUp("an expression that is not modelled")

    _handlers: ClassVar[dict[type, Callable[[Any, Any], Value]]] = {
        ir.Const: _constant,
        ir.Text: _formatted,
        ir.Name: _name,
        ir.Attribute: _attribute,
        ir.Subscript: _subscript,
        ir.Slice: _slice,
        ir.Starred: _unsupported,
        ir.Call: _call,
        ir.Binary: _binary,
        ir.Unary: _unary,
        ir.Logic: _logic,
        ir.Compare: _compare,
        ir.Conditional: _conditional,
        ir.Walrus: _walrus,
        ir.Display: _display,
        ir.DictDisplay: _dictionary,
        ir.Comprehension: _comprehension,
        ir.Lambda: _lambda,
        ir.Suspend: _suspend,
    }


def parts_of(node: ir.Expr) -> list[ir.Expr]:
    """The operands of an operator, a call or a subscript."""
    if isinstance(node, ir.Call):
        owner = [node.function.value] if isinstance(node.function, ir.Attribute) else []
        given = [*owner, *node.arguments, *(value for _, value in node.keywords)]
        return [each.value if isinstance(each, ir.Starred) else each for each in given]
    if isinstance(node, ir.Binary):
        return [node.left, node.right]
    return [node.value] if isinstance(node, ir.Attribute | ir.Subscript) else []
