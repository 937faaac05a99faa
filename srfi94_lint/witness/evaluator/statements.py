"""The effect of each kind of statement. `Evaluator` is the whole interpreter."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from itertools import islice
from typing import Any, ClassVar

from srfi94_lint.syntax import ir
from srfi94_lint.witness.evaluator.expressions import Expressions
from srfi94_lint.witness.evaluator.operators import form_of_short
from srfi94_lint.witness.evaluator.state import Decision
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.inputs.spelling import text_of
from srfi94_lint.witness.library.contexts import Context
from srfi94_lint.witness.library.kinds import is_instance
from srfi94_lint.witness.limits import is_array, is_finite, size_of
from srfi94_lint.witness.objects import Instance, LibraryName, ProjectClass, Unknown
from srfi94_lint.witness.signals import Ending, GiveUp, Raised, Value


class Jump(Enum):
    BREAK = auto()
    CONTINUE = auto()
    RETURN = auto()


_Block = Sequence[ir.Stmt]


class Evaluator(Expressions):
    _handling: Raised | None = None

    def run_body(self, function: ir.Function) -> None:
        self.execute(self.definitions.body(function))

    def execute(self, body: _Block) -> Jump | None:
        frame = self.frame
        for statement in body:
            self.reads = 0
            try:
                self.spend(1)
                if jump := self._statements[type(statement)](self, statement):
                    return jump
                if statement is self.last_statement and len(self.calls) == 1:
                    self._stop_if_sound()
            except Ending as ending:
                if not ending.trail or ending.trail[-1][0] is not frame.function:
                    ending.trail.append((frame.function, statement, self.node))
                raise
        return None

    def _stop_if_sound(self) -> None:
        visits = (visit for each in self.visits.values() for visit in each)
        if all(is_finite(visit.value) and not isinstance(visit.value, complex) for visit in visits):
            raise GiveUp("the rest cannot make a target fail")

    def _under(self, sources: int, body: _Block) -> Jump | None:
        """Run a block that only runs because of these inputs."""
        frame = self.frame
        control = frame.control
        frame.control |= sources
        try:
            return self.execute(body)
        finally:
            frame.control = control

    def assign(self, target: ir.Expr, value: Value) -> None:
        sources = self.reads
        if type(target) is ir.Name:
            variable, frame = target.variable, self.frame
            sources |= frame.control
            if variable.scope is not frame.scope:
                if (outer := self.frame_of(variable)) is None:
                    self.globals[variable], self.global_sources[variable] = value, sources
                    return
                frame, sources = outer, sources | outer.control
            frame.values[variable], frame.sources[variable] = value, sources
        elif target in self.opaque:
            self.node = target
            self.unverified.append(self.quoted())
            self.handed_out.append(value)
        elif type(target) is ir.Attribute:
            owner = self.evaluate(target.value)
            self.node, self.reads = target, sources
            self.set_attribute(owner, target.name, value)
        elif type(target) is ir.Subscript:
            container, index = self.evaluate(target.value), self.evaluate(target.index)
            self.node = target
            self.set_item(container, index, value)
            self.stain(target.value, self.reads)
        elif type(target) is ir.Display:
            for part, item in zip(target.items, self._unpacked(target, value), strict=True):
                sources = self.reads = self.reads | sources
                if type(item) is Unknown:
                    self.reads = item.input.bit
                self.assign(part.value if type(part) is ir.Starred else part, item)
        self.reads = sources

    def _unpacked(self, target: ir.Display, value: Value) -> list[Value]:
        wanted = len(target.items)
        star = next((i for i, t in enumerate(target.items) if type(t) is ir.Starred), None)
        if type(value) is Unknown and star is None:
            if value.input.form is Form.OBJECT:
                value = self.part_of(value, ("unpacked", wanted), value.input.name)
            if type(value) is Unknown and value.input.form is Form.OPEN:
                value.input.shape, value.input.is_fixed_size = (wanted,), True
                self.learn(value.input, Form.TUPLE)
        self.node = target
        items = list(islice(self.paced(value), wanted + 1 if star is None else None))
        if star is not None and len(items) >= wanted - 1:
            end = len(items) - (wanted - star - 1)
            return [*items[:star], items[star:end], *items[end:]]
        if len(items) != wanted:
            raise self.fail(
                ValueError("the wrong number of values"), form_of_short(value, Form.TUPLE), wanted
            )
        return items

    def _evaluate(self, node: ir.Evaluate) -> None:
        self.evaluate(node.value)

    def _assign(self, node: ir.Assign) -> None:
        first, value = node.targets[0], node.value
        if type(first) is ir.Display and type(value) is ir.Display and len(node.targets) == 1:
            parts = [*first.items, *value.items]
            if len(first.items) == len(value.items) and ir.Starred not in map(type, parts):
                # Each target keeps the sources of its own value.
                results = [self.traced(item) for item in value.items]
                for target, (result, self.reads) in zip(first.items, results, strict=True):
                    self.assign(target, result)
                return
        result = self.evaluate(value)
        for target in node.targets:
            self.assign(target, result)

    def _declare(self, node: ir.Declare) -> None:
        if node.value:
            self.assign(node.target, self.evaluate(node.value))

    def _update(self, node: ir.Update) -> None:
        if node in self.opaque:
            self.node = node
            self.unverified.append(self.quoted())
            self.assign(
                node.target,
                self.assume(node, text_of(self.frame.module, node.target), is_constant=True),
            )
        elif node in self.watched:
            self.watch(node, Evaluator._updated)
        else:
            self._updated(node)

    def _updated(self, node: ir.Update) -> Value:
        target = node.target
        if type(target) is ir.Subscript:
            container, index = self.evaluate(target.value), self.evaluate(target.index)
            self.node = target
            old = self.item(container, index)
        else:
            old = self.evaluate(target)
        right = self.evaluate(node.value)
        self.node = node
        before = old.copy() if node in self.watched and is_array(old) else self.settled(old)
        new = self.binary(node.operator, old, right, in_place=True)
        operands = (self.settled(before), self.settled(right))
        size_of(new)
        if type(target) is ir.Subscript:
            self.set_item(container, index, new)
            self.stain(target.value, self.reads)
        else:
            self.assign(target, new)
        self.node, self.operands = node, operands
        return new

    def _delete(self, node: ir.Delete) -> None:
        for target in node.targets:
            if type(target) is ir.Name:
                self.frame.values.pop(target.variable, None)
            elif type(target) is ir.Subscript:
                self.delete_item(self.evaluate(target.value), self.evaluate(target.index))
            elif type(target) is ir.Attribute:
                owner = self.evaluate(target.value)
                if type(owner) is Instance:
                    owner.fields.pop(target.name, None)

    def _return(self, node: ir.Return) -> Jump:
        frame = self.frame
        frame.result = self.evaluate(node.value) if node.value else None
        frame.result_sources |= self.reads | frame.control
        return Jump.RETURN

    def _raise(self, node: ir.Raise) -> None:
        if node.exception is None:
            raise self._handling or Raised(RuntimeError(), node)
        # Only the class matters, and a message is not worth working out.
        kind = node.exception.function if type(node.exception) is ir.Call else node.exception
        error = self.evaluate(kind)
        if self._handling and error is self._handling.error:
            raise self._handling
        if type(error) is ProjectClass:
            error = Instance(self, error.node)
        elif type(error) is LibraryName:
            error = self.call(error, [])
        raise Raised(error, node, self.frame.control, is_deliberate=True)

    def _assert(self, node: ir.Assert) -> None:
        if not self.test(node.test):
            raise Raised(AssertionError(), node, self.reads, is_deliberate=True)

    def _jump(self, node: ir.Jump) -> Jump:
        return Jump.BREAK if node.kind == "break" else Jump.CONTINUE

    def _if(self, node: ir.If) -> Jump | None:
        for test, body in node.arms:
            if self.test(test):
                return self._under(self.reads, body)
        return self._under(self.reads, node.otherwise)

    def _while(self, node: ir.While) -> Jump | None:
        def rounds() -> Iterator[int]:
            while self.test(node.test):
                self.spend(1)
                yield self.reads

        return self._loop(rounds(), node.body, node.otherwise)

    def _for(self, node: ir.For) -> Jump | None:
        iterable = self.evaluate(node.iterable)
        self.node = node.iterable

        def rounds(sources: int) -> Iterator[int]:
            for item in self.paced(iterable):
                sources = self.reads = self.reads | sources
                self.assign(node.target, item)
                yield sources
                self.reads = 0

        return self._loop(rounds(self.reads), node.body, node.otherwise)

    def _loop(self, rounds: Iterator[int], body: _Block, otherwise: _Block) -> Jump | None:
        for sources in rounds:
            jump = self._under(sources, body)
            if jump is Jump.BREAK:
                return None
            if jump is Jump.RETURN:
                return jump
        return self.execute(otherwise)

    def _try(self, node: ir.Try) -> Jump | None:
        try:
            jump = self._guarded(node)
        except Raised:
            if final := self.execute(node.final):
                return final
            raise
        return self.execute(node.final) or jump

    def _guarded(self, node: ir.Try) -> Jump | None:
        try:
            jump = self.execute(node.body)
        except Raised as raised:
            for handler in node.handlers:
                if not handler.kinds or is_instance(
                    self, raised.error, self.evaluate(handler.kinds)
                ):
                    return self._handled(handler, raised)
            raise
        return jump or self.execute(node.otherwise)

    def _handled(self, handler: ir.Handler, raised: Raised) -> Jump | None:
        if handler.target:
            self.assign(handler.target, raised.error)
        outer, self._handling = self._handling, raised
        try:
            return self._under(raised.sources, handler.body)
        finally:
            self._handling = outer

    def _with(self, node: ir.With) -> Jump | None:
        manager = self.evaluate(node.manager)
        entered = self.special(manager, "__enter__") if type(manager) is Instance else manager
        if isinstance(manager, Iterator):
            entered = next(manager, None)  # A generator under `contextmanager`.
        if node.target:
            self.assign(node.target, manager if entered is NotImplemented else entered)
        context = manager if type(manager) is Context else Context()
        self.excused += context.ignores_numpy
        modes, self.modes = self.modes, self.modes | context.modes
        try:
            jump = self.execute(node.body)
        except Raised as raised:
            if is_instance(self, raised.error, context.suppressed):
                return None
            if type(manager) is Instance:
                answer = self.special(manager, "__exit__", raised.error, raised.error, None)
                if answer is not NotImplemented and self.truth(answer):
                    return None
            raise
        finally:
            self.excused -= context.ignores_numpy
            self.modes = modes
        if type(manager) is Instance:
            self.special(manager, "__exit__", None, None, None)
        return jump

    def _match(self, node: ir.Match) -> Jump | None:
        subject, sources = self.traced(node.subject)
        for case in node.cases:
            self.reads = sources
            if self._matches(case.pattern, subject) and (not case.guard or self.test(case.guard)):
                return self._under(self.reads, case.body)
        return None

    def _matches(self, pattern: ir.Pattern, subject: Value) -> bool:
        kind, parts = pattern.kind, pattern.parts
        if kind == "value" and pattern.value:
            sources, wanted = self.reads, self.evaluate(pattern.value)
            fits = self.truth(self.binary("==", subject, wanted))
            sides = ((self.settled(subject), sources), (wanted, 0))
            decision = Decision(self.frame.module, pattern.value, fits, sources, sides)
            self.decisions[pattern.value, fits] = decision
        elif kind in ("any", "or", "star"):
            fits = not parts or any(self._matches(part, subject) for part in parts)
        elif kind == "sequence":
            fits = self._matches_sequence(parts, self.need(subject, Form.LIST))
        elif kind == "class" and pattern.value and len(parts) == len(pattern.names):
            fits = is_instance(self, subject, self.evaluate(pattern.value)) and all(
                self._matches(part, self.attribute(subject, name))
                for name, part in zip(pattern.names, parts, strict=True)
            )
        else:
            raise GiveUp("a pattern that is not modelled")
        if fits and pattern.target:
            self.assign(pattern.target, subject)
        return fits

    def _matches_sequence(self, parts: list[ir.Pattern], subject: Value) -> bool:
        if not isinstance(subject, list | tuple):
            return False
        items = list(self.paced(subject))
        star = next((i for i, part in enumerate(parts) if part.kind == "star"), None)
        if star is not None and len(items) >= len(parts) - 1:
            end = len(items) - (len(parts) - star - 1)
            items[star:end] = [items[star:end]]
        return len(items) == len(parts) and all(map(self._matches, parts, items))

    def _import(self, node: ir.Import) -> None:
        if node.target:
            entity = self.names.imported(self.frame.module, node)
            self.assign(node.target, self.entity(entity, node.target.variable.name))

    def _define(self, node: ir.Function) -> None:
        if node.target:
            self.assign(node.target, self.closure(node))

    def _define_class(self, node: ir.Class) -> None:
        self.assign(node.target, ProjectClass(self, node))

    def _alias(self, node: ir.Alias) -> None:
        self.assign(node.target, self.assume(node, node.target.variable.name))

    _statements: ClassVar[dict[type, Callable[[Any, Any], Jump | None]]] = {
        ir.Evaluate: _evaluate,
        ir.Assign: _assign,
        ir.Declare: _declare,
        ir.Update: _update,
        ir.Alias: _alias,
        ir.Delete: _delete,
        ir.Return: _return,
        ir.Raise: _raise,
        ir.Assert: _assert,
        ir.Jump: _jump,
        ir.If: _if,
        ir.While: _while,
        ir.For: _for,
        ir.Try: _try,
        ir.With: _with,
        ir.Match: _match,
        ir.Import: _import,
        ir.Function: _define,
        ir.Class: _define_class,
    }
