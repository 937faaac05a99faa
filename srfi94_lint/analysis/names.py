"""Works out what a name stands for without running anything: imports, definitions, aliases."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from srfi94_lint.analysis.memo import Memo
from srfi94_lint.analysis.program import Program
from srfi94_lint.catalog.exports import LIBRARIES, star_exports
from srfi94_lint.syntax import ir


class External(NamedTuple):
    """Something outside the project, by its qualified name."""

    name: str


class Global(NamedTuple):
    """A variable that holds a computed value."""

    module: ir.Module
    variable: ir.Variable


Entity = External | Global | ir.Module | ir.Function | ir.Class

_Name = TypeVar("_Name", str, ir.Variable)

_SYNONYMS = {"typing_extensions": "typing", "pydantic.v1": "pydantic", "pydantic.types": "pydantic"}


class Names:
    def __init__(self, program: Program) -> None:
        self._program = program
        self.tracker = program.tracker
        self._variables = self._memo(self._bound)
        self._members = self._memo(self._member)
        self._starred = self._memo(self._from_stars)

    def _memo(
        self, find: Callable[[ir.Module, _Name], Entity | None]
    ) -> Memo[tuple[ir.Module, _Name], Entity | None]:
        """A cycle of aliases or imports stands for nothing."""
        return Memo(self.tracker, lambda key: find(*key), lambda _: None)

    def of_expression(self, module: ir.Module, node: ir.Expr) -> Entity | None:
        if isinstance(node, ir.Name):
            return self.of_variable(module, node.variable)
        if isinstance(node, ir.Attribute) and (owner := self.of_expression(module, node.value)):
            return self.member(owner, node.name)
        return None

    def qualified(self, module: ir.Module, node: ir.Expr) -> str:
        """The name of the library object that an expression spells or calls, if it does."""
        entity = self.of_expression(module, node.function if isinstance(node, ir.Call) else node)
        return entity.name if isinstance(entity, External) else ""

    def of_variable(self, module: ir.Module, variable: ir.Variable) -> Entity | None:
        return self._variables((module, variable))

    def _bound(self, module: ir.Module, variable: ir.Variable) -> Entity | None:
        value = Global(module, variable)
        bindings = [b for b in variable.bindings if not self._is_placeholder(module, variable, b)]
        is_global = variable.scope.kind == "module"
        if is_global:
            self._program.note_use(module, variable.name)
        if variable.volatile:
            return value
        if not bindings:
            if not is_global or variable.annotation or variable.bindings:
                return value
            return self._from_stars(module, variable.name) or External(f"builtins.{variable.name}")
        entities = {self._binding(module, variable, binding) for binding in bindings}
        if is_global and module.star_imports and module.star_imports[-1].start > bindings[0].start:
            later = self._from_stars(module, variable.name, after=bindings[0].start)
            entities |= {later} if later else set()
        return (entities.pop() if len(entities) == 1 else None) or value

    def _is_placeholder(self, module: ir.Module, variable: ir.Variable, binding: ir.Node) -> bool:
        """An overload's signature, or the `None` that stands in for a missing library."""
        if isinstance(binding, ir.Function):
            return any(self.qualified(module, d) == "typing.overload" for d in binding.decorators)
        return (
            isinstance(binding, ir.Assign)
            and isinstance(binding.value, ir.Const)
            and binding.value.value is None
            and any(isinstance(other, ir.Import) for other in variable.bindings)
        )

    def _binding(self, module: ir.Module, variable: ir.Variable, node: ir.Node) -> Entity | None:
        if isinstance(node, ir.Import):
            return self.imported(module, node)
        if isinstance(node, ir.Function | ir.Class):
            return node
        if isinstance(node, ir.Assign) and all(isinstance(t, ir.Name) for t in node.targets):
            entity = self.of_expression(module, node.value)
            if isinstance(node.value, ir.Name) and _is_bound_only_later(node.value, variable):
                # As in `builtin_round = round`, above a `def round`.
                name = node.value.variable.name
                entity = self._from_stars(module, name) or External(f"builtins.{name}")
            if isinstance(entity, External) and entity.name.partition(".")[0] not in LIBRARIES:
                return None  # It may be a value that changes, such as `sys.argv`.
            return None if isinstance(entity, Global) else entity
        return None

    def imported(self, module: ir.Module, node: ir.Import) -> Entity | None:
        source = self._module(module, node)
        return source and (self.member(source, node.name) if node.name else source)

    def _module(self, module: ir.Module, node: ir.Import) -> Entity | None:
        if node.level or node.module.partition(".")[0] not in ("math", "numpy", "srfi94"):
            found = self._program.resolve(module, node.module, node.level)
            if found or node.level:
                return found
        return External(_SYNONYMS.get(node.module, node.module))

    def member(self, owner: Entity, name: str) -> Entity | None:
        if isinstance(owner, External):
            return External(f"{owner.name}.{name}")
        if not isinstance(owner, ir.Module):
            return None
        # While this is being worked out, `from . import name` means the submodule.
        return self._members((owner, name)) or self._program.submodule(owner, name)

    def _member(self, owner: ir.Module, name: str) -> Entity | None:
        variable = owner.scope.variables.get(name)
        return self.of_variable(owner, variable) if variable else self._from_stars(owner, name)

    def is_starred(self, module: ir.Module, star: ir.Import, name: str) -> bool:
        return self._from_star(module, star, name) is not None

    def _from_stars(self, module: ir.Module, name: str, after: int = -1) -> Entity | None:
        for star in reversed(self._program.stars(module, name)):
            if star.start > after and (found := self._from_star(module, star, name)):
                return found
        return None

    def _from_star(self, module: ir.Module, star: ir.Import, name: str) -> Entity | None:
        source = self._module(module, star)
        if isinstance(source, External):
            return self.member(source, name) if name in star_exports(source.name) else None
        if not isinstance(source, ir.Module) or not self._exports(source, name):
            return None
        if variable := source.scope.variables.get(name):
            return self.of_variable(source, variable)
        return self._starred((source, name))

    def _exports(self, module: ir.Module, name: str) -> bool:
        listed = module.scope.variables.get("__all__")
        binding = listed.bindings[0] if listed and len(listed.bindings) == 1 else None
        if isinstance(binding, ir.Assign | ir.Declare) and isinstance(binding.value, ir.Display):
            names = [item.value for item in binding.value.items if isinstance(item, ir.Const)]
            if len(names) == len(binding.value.items) and not self._program.mentions(
                module, "__all__"
            ):
                return name in names
        return not name.startswith("_")


def _is_bound_only_later(read: ir.Name, target: ir.Variable) -> bool:
    """Whether a statement at the top of a module reads a name above all that binds it."""
    source = read.variable
    is_global = source.scope is target.scope and source.scope.kind == "module"
    return (
        is_global and bool(source.bindings) and all(b.start > read.start for b in source.bindings)
    )
