"""What the project's definitions say by themselves: decorators, base classes and attributes."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from srfi94_lint.analysis.classes import Classes
from srfi94_lint.analysis.declarations.annotations import Annotations
from srfi94_lint.analysis.declarations.tensor_modes import modes_of
from srfi94_lint.analysis.names import Names
from srfi94_lint.analysis.program import Program
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.source import SourceError
from srfi94_lint.syntax.tree import walk
from srfi94_lint.witness.signals import GiveUp


class Binding(Enum):
    """What a function in a class gets as its first argument, and when it is called."""

    INSTANCE = auto()
    STATIC = auto()
    CLASS = auto()
    PROPERTY = auto()
    SETTER = auto()


_BINDINGS = {
    "builtins.staticmethod": Binding.STATIC,
    "builtins.classmethod": Binding.CLASS,
    "builtins.property": Binding.PROPERTY,
    "functools.cached_property": Binding.PROPERTY,
}
_TRANSPARENT = frozenset(
    {
        *_BINDINGS,
        *("functools.cache", "functools.lru_cache", "functools.wraps", "abc.abstractmethod"),
        *("typing.final", "typing.override", "typing.no_type_check", "typing.deprecated"),
        *("warnings.deprecated", "srfi94.checked", "numpy.errstate"),
    }
)
_INERT_BASES = frozenset({"builtins.object", "abc.ABC", "typing.Generic", "typing.Protocol"})


@dataclass(frozen=True, slots=True)
class Ancestry:
    """A class with its ancestors in the project, in order, and the names of those outside it."""

    classes: tuple[ir.Class, ...]
    foreign: frozenset[str]
    is_record: bool

    @property
    def is_tuple(self) -> bool:
        return "typing.NamedTuple" in self.foreign

    @property
    def is_enum(self) -> bool:
        return any(name.startswith("enum.") for name in self.foreign)

    @property
    def is_open(self) -> bool:
        """Whether it inherits members that we cannot read."""
        return bool(self.foreign - {"typing.NamedTuple", "pydantic.BaseModel"})


class Definitions:
    def __init__(
        self, program: Program, names: Names, classes: Classes, annotations: Annotations
    ) -> None:
        self.program = program
        self.names = names
        self.classes = classes
        self.annotations = annotations
        self.parameters: dict[ir.Function, list[Any]] = {}
        """What `inputs.declarations` has read of each signature."""
        self._ancestries: dict[ir.Class, Ancestry] = {}
        self._stores: dict[ir.Function, frozenset[str]] = {}

    def body(self, function: ir.Function) -> list[ir.Stmt]:
        try:
            return function.body()
        except SourceError:
            raise GiveUp("it does not parse") from None

    def binding(self, function: ir.Function) -> Binding:
        for decorator in function.decorators:
            if isinstance(decorator, ir.Attribute) and decorator.name in ("setter", "deleter"):
                return Binding.SETTER
            if found := _BINDINGS.get(self.names.qualified(function.module, decorator)):
                return found
        is_static = function.owner is None or function.name == "__new__"
        return Binding.STATIC if is_static else Binding.INSTANCE

    def wrappers(self, function: ir.Function) -> list[ir.Expr]:
        """The decorators that may change what a call does."""
        return [
            decorator
            for decorator in function.decorators
            if self.names.qualified(function.module, decorator) not in _TRANSPARENT
            and not self._sets_tensor_modes(function.module, decorator)
            and not (isinstance(decorator, ir.Attribute) and decorator.name == "setter")
        ]

    def _sets_tensor_modes(self, module: ir.Module, decorator: ir.Expr) -> bool:
        """TorchScript changes no value either, but refuses arguments that Python would take."""
        is_scripted = self.names.qualified(module, decorator) == "torch.jit.script"
        return not is_scripted and modes_of(self.names, module, decorator) is not None

    def modes(self, function: ir.Function) -> frozenset[str]:
        found = (modes_of(self.names, function.module, each) for each in function.decorators)
        return frozenset().union(*filter(None, found))

    def ignores_numpy(self, function: ir.Function) -> bool:
        names = (self.names.qualified(function.module, each) for each in function.decorators)
        return "numpy.errstate" in names

    def ancestry(self, cls: ir.Class) -> Ancestry:
        if cls not in self._ancestries:
            info = self.classes.info(cls)
            classes = tuple(each.node for each in info.lineage if each)
            foreign = set()
            for each in classes:
                for base in each.bases:
                    base = base.value if isinstance(base, ir.Subscript) else base
                    if not isinstance(self.names.of_expression(each.module, base), ir.Class):
                        foreign.add(self.names.qualified(each.module, base))
            self._ancestries[cls] = Ancestry(
                classes, frozenset(foreign - _INERT_BASES), bool(info.record)
            )
        return self._ancestries[cls]

    def find(
        self, cls: ir.Class, name: str, after: ir.Class | None = None
    ) -> tuple[ir.Class, ir.Variable] | None:
        """The class that binds a member, with the variable."""
        classes = self.ancestry(cls).classes
        for each in classes[classes.index(after) + 1 :] if after in classes else classes:
            variable = each.scope.variables.get(name)
            if variable and any(_has_value(binding) for binding in variable.bindings):
                return each, variable
        return None

    def method(self, cls: ir.Class, name: str, *, setter: bool = False) -> ir.Function | None:
        found = self.find(cls, name)
        return self.function_in(found[1], setter=setter) if found else None

    def function_in(self, variable: ir.Variable, *, setter: bool = False) -> ir.Function | None:
        """The last `def` of a name, where a property's getter and setter count apart."""
        for binding in reversed(variable.bindings):
            if not isinstance(binding, ir.Function):
                return None
            if (self.binding(binding) is Binding.SETTER) == setter:
                return binding
        return None

    def fallback_for(self, variable: ir.Variable) -> ir.Import | None:
        """The import that binds a name first, as in a `try` whose handler defines a stand-in."""
        first = variable.bindings[0] if variable.bindings else None
        return first if isinstance(first, ir.Import) else None

    def fields(self, cls: ir.Class) -> dict[str, tuple[ir.Class, ir.Declare]]:
        """The annotated attributes, in the order of a generated constructor."""
        return {
            name: (owner, declaration)
            for name, (owner, declaration) in self.classes.info(cls).declarations().items()
            if not self._is_class_variable(owner, declaration.annotation)
        }

    def _is_class_variable(self, owner: ir.Class, annotation: ir.Expr) -> bool:
        base = annotation.value if isinstance(annotation, ir.Subscript) else annotation
        return self.names.qualified(owner.module, base) in (
            "typing.ClassVar",
            "dataclasses.KW_ONLY",
        )

    def methods(self, cls: ir.Class) -> list[ir.Function]:
        return [
            statement
            for each in self.ancestry(cls).classes
            for statement in each.body
            if isinstance(statement, ir.Function)
        ]

    def stores(self, method: ir.Function) -> frozenset[str]:
        """The attributes of its first parameter that a method assigns, or calls a method of."""
        if method not in self._stores:
            own = method.parameters[0].variable if method.parameters else None
            written: list[object] = []
            for node in walk(self.body(method)):
                if isinstance(node, ir.Assign):
                    written += node.targets
                elif isinstance(node, ir.Update | ir.Declare):
                    written.append(node.target)
                elif isinstance(node, ir.Evaluate) and isinstance(node.value, ir.Call):
                    function = node.value.function
                    written.append(function.value if isinstance(function, ir.Attribute) else None)
            self._stores[method] = frozenset(
                node.name
                for node in walk(written)
                if isinstance(node, ir.Attribute)
                and isinstance(node.value, ir.Name)
                and node.value.variable is own
            )
        return self._stores[method]


def _has_value(binding: ir.Node) -> bool:
    return not isinstance(binding, ir.Declare) or binding.value is not None
