"""The ways into a function: the calls that a user would write to get there."""

from __future__ import annotations

from dataclasses import dataclass

from srfi94_lint.syntax import ir
from srfi94_lint.witness.definitions import Binding
from srfi94_lint.witness.evaluator.statements import Evaluator
from srfi94_lint.witness.evaluator.supply import Arguments
from srfi94_lint.witness.inputs import declarations
from srfi94_lint.witness.inputs.forms import Form, Input
from srfi94_lint.witness.objects import Closure, Frame, Instance, ProjectClass
from srfi94_lint.witness.signals import GiveUp, Value

_OPERATORS = {
    "__add__": "+", "__sub__": "-", "__mul__": "*", "__truediv__": "/", "__floordiv__": "//",
    "__mod__": "%", "__pow__": "**",
}  # fmt: skip
_CONSTRUCTORS = ("__init__", "__post_init__")


@dataclass(frozen=True, slots=True)
class Entry:
    function: ir.Function
    before: ir.Function | None = None
    """A method to call first, which brings the object into another state."""
    assumes_object: bool = False
    """The object skips its constructor, and its attributes are assumed."""
    cls: ir.Class | None = None
    """The class of the object, if it is not the one that defines the method."""


class Entrance:
    """One evaluation of an entry. `lines` is its code, if the evaluator spells its inputs."""

    def __init__(self, evaluator: Evaluator, entry: Entry) -> None:
        self._evaluator = evaluator
        self._entry = entry
        self.lines: list[str] = []
        self.has_object = False
        """The object of a method was made by its constructor."""
        self.is_object_assumed = False
        self.outlets: list[Value] = []
        """All that the caller can see afterwards: the object, the arguments and the result."""

    def run(self) -> None:
        try:
            self._enter()
        finally:
            if code := self._evaluator.failed_construction:
                self.lines.append(code)

    def _enter(self) -> None:
        evaluator, function = self._evaluator, self._entry.function
        evaluator.frame = Frame(function.module, function.module.scope)
        binding, cls = evaluator.definitions.binding(function), self._entry.cls or function.owner
        if cls is None:
            result = self._call(Closure(evaluator, function), function.name, function)
        elif function.name in _CONSTRUCTORS:
            arguments = self._arguments(
                cls, declarations.of_constructor(evaluator.definitions, cls)
            )
            self.lines.append(evaluator.spelled_call(ProjectClass(evaluator, cls), arguments))
            result = evaluator.call(ProjectClass(evaluator, cls), *arguments)
        elif binding in (Binding.STATIC, Binding.CLASS):
            owner = ProjectClass(evaluator, cls)
            result = self._method(owner, cls.qualified_name, function)
        else:
            result = self._method(*self._object(cls), function)
        if type(result) is Closure and result.parent:
            # An inner function that is handed out is entered by calling it.
            result = self._call(result, self.lines.pop(), result.function)
        self.outlets.append(result)

    def _object(self, cls: ir.Class) -> tuple[Value, str]:
        evaluator = self._evaluator
        given, is_new = evaluator.inputs.root("self", "self")
        if is_new:
            given.form, given.cls, given.is_settled = Form.INSTANCE, cls, True
            given.is_assumed = self._entry.assumes_object
        made = evaluator.make(given, ())
        if type(made) is not Instance:
            raise GiveUp("no object")
        self.outlets.append(made)
        name, self.has_object = made.spelling, made.origin is None
        self.is_object_assumed = not self.has_object
        if evaluator.speller and made.origin:
            name = "self"
            self.lines += evaluator.speller.assembled(made, name)
        elif before := self._entry.before:
            name = "made"
            self.lines.append(f"{name} = {made.spelling}")
            self._method(made, name, before)
        return made, name

    def _method(self, owner: Value, spelling: str, method: ir.Function) -> Value:
        evaluator, name = self._evaluator, method.name
        binding = evaluator.definitions.binding(method)
        if name.startswith("__") and not name.endswith("__") and method.owner:
            spelled = f"{spelling}._{method.owner.name.lstrip('_')}{name}"
        else:
            spelled = spelling if name == self._called_method(method) else f"{spelling}.{name}"
        if binding is Binding.PROPERTY:
            self.lines.append(spelled)
            return evaluator.attribute(owner, name)
        if binding is Binding.SETTER:
            arguments = self._arguments(
                method, declarations.of_function(evaluator.definitions, method)
            )
            call = evaluator.spelled_call("", arguments)
            self.lines.append(f'setattr({spelling}, "{name}", {call[1:]}')
            return evaluator.call(Closure(evaluator, method), [owner, *arguments.positional])
        return self._call(evaluator.attribute(owner, name), spelled, method)

    def _called_method(self, method: ir.Function) -> str:
        classes = self._evaluator.definitions.classes
        return classes.info(method.owner).called_method if method.owner else ""

    def _call(self, callee: Value, spelling: str, function: ir.Function) -> Value:
        evaluator = self._evaluator
        arguments = self._arguments(
            function, declarations.of_function(evaluator.definitions, function)
        )
        line = evaluator.spelled_call(spelling, arguments)
        if function.name in _OPERATORS and len(arguments.positional) == 1 and line:
            left, _, right = line.rpartition(f".{function.name}(")
            line = f"{left} {_OPERATORS[function.name]} {right[:-1]}"
        if function.is_async and evaluator.speller and not function.is_generator:
            evaluator.speller.imports.add("import asyncio")
            line = f"asyncio.run({line})"
        elif function.is_async:
            evaluator.unverified.append(f"{function.name}(...)")
        self.lines.append(f"list({line})" if function.is_generator else line)
        evaluator.reads = 0
        result = evaluator.call(callee, *arguments)
        return evaluator.listed(result) if function.is_generator else result

    def _arguments(self, key: ir.Node, parameters: list[declarations.Declared]) -> Arguments:
        call: Input = self._evaluator.inputs.root(key, "")[0]
        arguments = self._evaluator.arguments(parameters, call, ())
        self.outlets += [*arguments.positional, *arguments.keywords.values()]
        return arguments
