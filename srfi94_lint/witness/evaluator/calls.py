"""Calls: of the project's functions and classes, of library functions, and of unknown ones."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count

from srfi94_lint.syntax import ir
from srfi94_lint.witness.evaluator.members import Members
from srfi94_lint.witness.evaluator.state import ITEMS_PER_STEP
from srfi94_lint.witness.inputs import declarations
from srfi94_lint.witness.inputs.forms import RESULT, Form
from srfi94_lint.witness.inputs.spelling import text_of
from srfi94_lint.witness.library import members
from srfi94_lint.witness.library.outside import call_unknown, identity_of, quoted_call
from srfi94_lint.witness.library.table import call_library
from srfi94_lint.witness.limits import CONTAINERS, SEQUENCES, VIEWS, is_array
from srfi94_lint.witness.objects import (
    MISSING,
    Closure,
    Frame,
    Instance,
    LibraryMethod,
    LibraryName,
    LibraryValue,
    OpenMapping,
    Partial,
    ProjectClass,
    Unknown,
)
from srfi94_lint.witness.signals import EMPTY, GiveUp, Raised, Value

_DEEPEST = 24
_Keywords = Mapping[str, Value]
_Sources = Mapping[int | str, int]


class Calls(Members):
    def call(
        self,
        function: Value,
        arguments: Sequence[Value],
        keywords: _Keywords = EMPTY,
        sources: _Sources = EMPTY,
    ) -> Value:
        kind = type(function)
        if kind is Closure:
            return self._enter(function, arguments, keywords, sources)
        if kind is LibraryName:
            return call_library(self, function.name, arguments, keywords)
        if kind is LibraryMethod:
            return members.call_method(self, function, arguments, keywords)
        if kind is Partial:
            shift = len(function.arguments)
            moved = {k + shift if isinstance(k, int) else k: v for k, v in sources.items()}
            first = (*function.arguments, *arguments)
            return self.call(function.function, first, {**function.keywords, **keywords}, moved)
        if kind is ProjectClass:
            return self._construct(function.node, arguments, keywords, sources)
        if kind is Instance:
            name = self.definitions.classes.info(function.cls).called_method
            if self.definitions.find(function.cls, name):
                return self.call(self.attribute(function, name), arguments, keywords, sources)
            return call_unknown(self, (function.cls, "__call__"), arguments, keywords)
        if kind is Unknown:
            return self._call_input(function, arguments, keywords)
        if kind is members.RecordType:
            return function.make(self, arguments, keywords)
        raise self.fail(TypeError("not callable"), Form.FUNCTION)

    def _call_input(self, function: Unknown, arguments: Sequence[Value], keys: _Keywords) -> Value:
        value = self.need(function, Form.FUNCTION)
        if type(value) is not Unknown:
            return self.call(value, arguments, keys)
        given = value.input
        if given.is_assumed or given.form is Form.OBJECT:
            self.handed_out += [*arguments, *keys.values()]
        # A function of ours can only be spelled as a constant one.
        identity = identity_of(arguments, keys) if given.is_assumed else ()
        seen = value.parts.setdefault(RESULT, {})
        index = seen.setdefault(identity, len(seen))
        self.reads = 0
        return self.part_of(value, RESULT, quoted_call(self) or f"{given.name}()", index)

    def _enter(
        self, closure: Closure, arguments: Sequence[Value], keywords: _Keywords, sources: _Sources
    ) -> Value:
        function = closure.function
        self.spend(3)
        if len(self.calls) > _DEEPEST:
            raise GiveUp("too deep")
        frame = Frame(function.module, function.scope, function, closure.parent)
        self._bind(closure, frame, arguments, keywords, sources)
        if function.decorators:
            wrappers = self.definitions.wrappers(function)
            self.unverified += (f"@{text_of(function.module, each)}" for each in wrappers)
        if function.is_generator:
            return self._generate(function, frame, self.node)
        with self._inside(function, frame, self.node):
            self.run_body(function)
        self.reads = frame.result_sources
        return frame.result

    @contextmanager
    def _inside(self, function: ir.Function, frame: Frame, call: ir.Node | None) -> Iterator[None]:
        outer, node, excused, modes = self.frame, self.node, self.excused, self.modes
        self.modes |= self.definitions.modes(function)
        self.frame = frame
        self.calls.append(call or function)
        self.excused += bool(function.decorators) and self.definitions.ignores_numpy(function)
        try:
            yield
        finally:
            self.frame, self.node, self.excused, self.modes = outer, node, excused, modes
            self.calls.pop()

    def _generate(
        self, function: ir.Function, frame: Frame, call: ir.Node | None
    ) -> Generator[Value, None, None]:
        """Run the body when the first item is wanted, and let its failure come in its turn."""
        frame.yielded = []
        failure: BaseException | None = None
        before = self.reads
        try:
            with self._inside(function, frame, call):
                self.run_body(function)
        except (Raised, GiveUp) as error:
            failure = error
        self.reads = before
        for item in frame.yielded:
            self.reads |= frame.result_sources
            yield item
        if failure:
            raise failure

    def _bind(
        self,
        closure: Closure,
        frame: Frame,
        arguments: Sequence[Value],
        keywords: _Keywords,
        sources: _Sources,
    ) -> None:
        values, left, at, everything = frame.values, dict(keywords), 0, self.reads
        open_mapping = left.pop("", None)
        for parameter in closure.function.parameters:
            variable, kind = parameter.variable, parameter.kind
            bits = sources.get(variable.name, everything)
            if kind == "*":
                values[variable], at = tuple(arguments[at:]), len(arguments)
            elif kind == "**":
                values[variable], left = _extra_keywords(left, open_mapping), {}
            elif kind != "keyword" and at < len(arguments):
                values[variable], bits = arguments[at], sources.get(at, bits)
                at += 1
            elif variable.name in left:
                values[variable] = left.pop(variable.name)
            elif parameter.default:
                self.reads = sources.get(variable.name, 0)
                values[variable] = self._default(closure, parameter, parameter.default)
                bits = self.reads
            else:
                raise self.fail(TypeError(f"missing argument {variable.name}"))
            frame.sources[variable] = bits
        if left or at < len(arguments):
            raise self.fail(TypeError("unexpected argument"))

    def _default(self, closure: Closure, parameter: ir.Parameter, node: ir.Expr) -> Value:
        value = closure.defaults.get(parameter, MISSING)
        if value is not MISSING:
            return value
        function = closure.function
        return self.evaluate_in(function.module, function.scope.parent or function.scope, node)

    def evaluate_in(self, module: ir.Module, scope: ir.Scope, node: ir.Expr) -> Value:
        outer, self.frame = self.frame, Frame(module, scope)
        try:
            return self.evaluate(node)
        finally:
            self.frame = outer

    def _construct(
        self, cls: ir.Class, arguments: Sequence[Value], keywords: _Keywords, sources: _Sources
    ) -> Value:
        definitions, ancestry = self.definitions, self.definitions.ancestry(cls)
        if ancestry.is_enum or definitions.find(cls, "__new__"):
            return call_unknown(self, cls, arguments, keywords)
        instance, everything = Instance(self, cls), self.reads
        if declarations.has_generated_constructor(definitions, cls):
            self._fill_record(instance, arguments, keywords, sources)
        elif definitions.find(cls, "__init__"):
            self.call(self.attribute(instance, "__init__"), arguments, keywords, sources)
        self.reads = everything
        return instance

    def _fill_record(
        self, record: Instance, arguments: Sequence[Value], keywords: _Keywords, sources: _Sources
    ) -> None:
        everything, position = self.reads, count()
        for field in declarations.of_record(self.definitions, record.cls):
            name = field.name
            at = next(position) if field.kind == "either" else len(arguments)
            self.reads = sources.get(at, sources.get(name, everything))
            if at < len(arguments):
                value = arguments[at]
            elif name in keywords:
                value = keywords[name]
            elif field.default or field.factory:
                self.reads = sources.get(name, 0)
                node = field.default or field.factory
                assert node
                value = self.evaluate_in(field.module, field.scope, node)
                value = self.call(value, []) if field.factory else value
            elif field.kind == "derived":
                continue
            else:
                raise self.fail(TypeError(f"missing argument {name}"))
            record.fields[name], record.sources[name] = value, self.reads
        self.special(record, "__post_init__")

    def special(self, instance: Instance, name: str, *arguments: Value) -> Value:
        definitions = self.definitions
        if definitions.find(instance.cls, name):
            before = self.reads
            result = self.call(self.attribute(instance, name), arguments)
            self.reads |= before
            if name in ("__len__", "__int__", "__hash__"):
                return self.need(result, Form.INTEGER)
            return self.need(result, Form.NUMBER) if name == "__float__" else result
        ancestry = definitions.ancestry(instance.cls)
        if ancestry.is_tuple and name in ("__len__", "__getitem__", "__iter__"):
            fields = definitions.fields(instance.cls)
            items = tuple(self.attribute(instance, field) for field in fields)
            self.reads |= sum(set(instance.sources.values()))
            return getattr(items, name)(*arguments)
        if name == "__eq__" and ancestry.is_record and type(arguments[0]) is Instance:
            other = arguments[0]
            self.spend(len(instance.fields))
            return other.cls is instance.cls and self.binary("==", instance.fields, other.fields)
        if ancestry.is_open and name in ("__len__", "__getitem__", "__setitem__", "__iter__"):
            whole = self.assume((instance.cls, "items"), "self", id(instance))
            if name == "__len__":
                return len(self.need(whole, Form.LIST))
            if name == "__iter__":
                return self.iterate(whole)
            raise GiveUp("an inherited container")
        return NotImplemented

    def iterate(self, value: Value) -> Iterator[Value]:
        value = self.need(value, Form.LIST)
        if type(value) is Instance:
            return self._items_of_instance(value)
        if type(value) is OpenMapping:
            self.offer_items(value)
        if isinstance(value, set | frozenset):
            self.spend(len(value) // ITEMS_PER_STEP)
            return iter(members.in_fixed_order(value))
        if isinstance(value, (*CONTAINERS, *SEQUENCES, *VIEWS, range, Iterator)):
            return iter(value)
        if isinstance(value, LibraryValue):
            return iter(value)
        if is_array(value) and value.ndim:
            return iter(list(value))
        if type(value) in (ProjectClass, LibraryName):
            return self.iterate(
                self.assume(value.node if type(value) is ProjectClass else value.name, "the items")
            )
        raise self.fail(TypeError("not iterable"), Form.LIST)

    def _items_of_instance(self, instance: Instance) -> Iterator[Value]:
        items = self.special(instance, "__iter__")
        if items is not NotImplemented and type(items) is not Instance:
            yield from self.iterate(items)
            return
        for index in count():
            self.spend(1)
            try:
                if items is NotImplemented:
                    item = self.special(instance, "__getitem__", index)
                else:
                    item = self.special(items, "__next__")
            except Raised as raised:
                if isinstance(raised.error, IndexError | StopIteration):
                    return
                raise
            if item is NotImplemented:
                raise self.fail(TypeError("not iterable"))
            yield item


def _extra_keywords(given: dict[str, Value], open_mapping: OpenMapping | None) -> Value:
    """The search's own `**kwargs` stays open to the keys that the code asks for."""
    if open_mapping is None:
        return given
    mapping = OpenMapping(given)
    mapping.origin = open_mapping.origin
    return mapping
