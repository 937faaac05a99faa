"""Variables of modules and classes, and the attributes of every kind of value."""

from __future__ import annotations

from collections.abc import Hashable

from srfi94_lint.analysis.names import Entity, External, Global
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.witness.definitions import Binding
from srfi94_lint.witness.evaluator.supply import Supply
from srfi94_lint.witness.inputs import declarations
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.library import members
from srfi94_lint.witness.library.table import library_value
from srfi94_lint.witness.limits import CONTAINERS, is_array
from srfi94_lint.witness.objects import (
    MISSING,
    Closure,
    Frame,
    Instance,
    LibraryName,
    LibraryValue,
    Partial,
    ProjectClass,
    Super,
    Unknown,
)
from srfi94_lint.witness.signals import GiveUp, Raised, Value
from srfi94_lint.witness.tensors import modules
from srfi94_lint.witness.tensors.forms import library_with

_INTEGER_ENUMS = {"enum.IntEnum", "enum.IntFlag"}


class Members(Supply):
    def entity(self, entity: Entity | None, name: str) -> Value:
        """The value of what a name at the top of a module stands for."""
        if isinstance(entity, External):
            return library_value(self, entity.name)
        if isinstance(entity, ir.Function):
            return Closure(self, entity)
        if isinstance(entity, ir.Class):
            return ProjectClass(self, entity)
        if isinstance(entity, Global):
            return self.shared(entity.module, entity.variable)
        return entity or self.assume(name, name, is_constant=True)

    def shared(self, module: ir.Module, variable: ir.Variable) -> Value:
        """A variable of a module or a class, as it is just after the import."""
        if variable not in self.globals:
            self.globals[variable] = MISSING
            before, self.reads = self.reads, 0
            self.globals[variable] = self._initial(module, variable)
            self.global_sources[variable], self.reads = self.reads, before
        value = self.globals[variable]
        if value is MISSING:
            return self.assume(variable, variable.name, is_constant=not variable.volatile)
        self.reads |= self.global_sources.get(variable, 0)
        return self.settled(value)

    def _initial(self, module: ir.Module, variable: ir.Variable) -> Value:
        bindings = [b for b in variable.bindings if not isinstance(b, ir.Declare) or b.value]
        if imported := self.definitions.fallback_for(variable):
            entity = self.names.imported(module, imported)
            return (
                MISSING
                if entity == Global(module, variable)
                else self.entity(entity, variable.name)
            )
        if function := self.definitions.function_in(variable):
            return Closure(self, function)
        if len(bindings) != 1:
            return MISSING
        binding = bindings[0]
        if isinstance(binding, ir.Class):
            return ProjectClass(self, binding)
        if not isinstance(binding, ir.Assign | ir.Declare) or binding.value is None:
            return MISSING
        node: ir.Expr | None = binding.value
        if isinstance(binding, ir.Assign) and isinstance(binding.targets[0], ir.Display):
            node = _unpacked(binding.targets[0], binding.value, variable)
        outer, self.frame = self.frame, Frame(module, variable.scope)
        unverified = len(self.unverified)
        try:
            value = self.evaluate(node) if node else MISSING
        except Raised:
            return MISSING
        except GiveUp:
            self.spend(0)
            return MISSING
        finally:
            self.frame = outer
            del self.unverified[unverified:]  # The import went through.
        # Other code fills in a table that starts empty, or a setting that starts as `None`.
        is_placeholder = isinstance(value, CONTAINERS) and not value
        if variable.scope.kind == "module" and (is_placeholder or value is None):
            return MISSING
        return value

    def attribute(self, owner: Value, name: str) -> Value:
        kind = type(owner)
        if kind is Instance:
            return self._of_instance(owner, name)
        if kind is LibraryName:
            return library_value(self, f"{owner.name}.{name}")
        if kind is ir.Module:
            return self.entity(self.names.member(owner, name), name)
        if kind is Unknown:
            return self._of_unknown(owner, name)
        if kind is ProjectClass:
            return self._of_class(owner, name)
        if kind is Super:
            return self._of_super(owner, name)
        if isinstance(owner, LibraryValue):
            return owner.member(name)
        if kind in (Closure, Partial):
            return self.assume((getattr(owner, "function", None), name), name)
        return members.of_data(self, owner, name)

    def _of_unknown(self, owner: Unknown, name: str) -> Value:
        given = owner.input
        if given.form is Form.OPEN and (library := library_with(self, name)):
            self.inputs.library = library
            self.learn(given, Form.ARRAY)
        if given.form is Form.OPEN:
            is_parameter = not given.is_assumed and sum(1 for _ in given.lineage()) == 2
            if is_parameter and (function := self.frame.function):
                use = None if members.form_with(name) else self.node
                given.cls = declarations.class_by_use(self.definitions, use, name, function)
            form = Form.INSTANCE if given.cls else members.form_with(name)
            if given.is_assumed and form in (Form.TEXT, Form.MAPPING, Form.LIST):
                # Its methods' results are better assumed than computed from made-up text.
                form = None
            self.learn(given, form or Form.OBJECT)
        value = self.need(owner, Form.OBJECT)
        if type(value) is not Unknown:
            return self.attribute(value, name)
        return self._assumed_attribute(value, name)

    def _assumed_attribute(self, owner: Unknown, name: str, cls: ir.Class | None = None) -> Value:
        key, whole = f".{name}", owner.input
        if key not in whole.parts:
            part = self.inputs.part(whole, key, f"{whole.name}.{name}")
            part.is_assumed = True
            declarations.describe_attribute(self.definitions, self.inputs, part, cls, name)
        self.reads = 0
        return self.part_of(owner, key, "")

    def _of_instance(self, instance: Instance, name: str) -> Value:
        if name in instance.fields:
            self.reads = instance.sources.get(name, 0)
            return self.settled(instance.fields[name])
        if name == "__class__":
            return ProjectClass(self, instance.cls)
        cls, origin = instance.cls, instance.origin
        if found := self.definitions.find(cls, name):
            function = self.definitions.function_in(found[1])
            if function or not origin or not self._is_stored(cls, name):
                return self._bound(instance, found[0], found[1])
        if name.startswith("__"):
            raise GiveUp("a special attribute")
        if (inherited := modules.member(self, instance, name)) is not MISSING:
            return inherited
        if origin:
            self.reads = 0
            return self._assumed_attribute(origin, name, cls)
        if (result := self.special(instance, "__getattr__", name)) is not NotImplemented:
            return result
        ancestry = self.definitions.ancestry(cls)
        if ancestry.is_open or ancestry.is_record:
            return self.assume((cls, name), f"self.{name}")
        raise self.fail(AttributeError(name), Form.INSTANCE)

    def _is_stored(self, cls: ir.Class, name: str) -> bool:
        definitions = self.definitions
        return name in definitions.fields(cls) or any(
            name in definitions.stores(method) for method in definitions.methods(cls)
        )

    def _bound(self, receiver: Value, owner: ir.Class, variable: ir.Variable) -> Value:
        """A class's member as an instance, or the class itself, sees it."""
        value = self.shared(owner.module, variable)
        is_instance = type(receiver) is Instance
        if type(value) is members.Property:
            return self.call(value.getter, [receiver]) if is_instance else value
        if type(value) is not Closure:
            return value
        binding = self.definitions.binding(value.function)
        if binding is Binding.CLASS:
            cls = ProjectClass(self, receiver.cls) if is_instance else receiver
            return Partial(self, value, (cls,))
        if not is_instance or (binding is Binding.STATIC and value.function.owner):
            return value
        if binding is Binding.PROPERTY:
            self.reads = 0
            return self.call(value, [receiver])
        return Partial(self, value, (receiver,))

    def _of_class(self, cls: ProjectClass, name: str) -> Value:
        if name in ("__name__", "__qualname__"):
            return cls.node.name
        found = self.definitions.find(cls.node, name)
        if not found:
            if name.startswith("__") and name != "__init__":
                raise GiveUp("a special attribute")
            return self.assume((cls.node, name), f"{cls.node.name}.{name}")
        value = self._bound(cls, *found)
        ancestry = self.definitions.ancestry(cls.node)
        if not ancestry.is_enum or name not in declarations.enum_members(cls.node):
            return value
        if type(value) is Unknown:  # `auto()`
            value = declarations.enum_members(cls.node).index(name) + 1
        if ancestry.foreign & {*_INTEGER_ENUMS, "enum.StrEnum", "builtins.str", "builtins.float"}:
            return value
        key: Hashable = (cls.node, "member", name)
        if key not in self.globals:
            member = self.globals[key] = Instance(self, cls.node)
            member.fields.update(name=name, value=value)
            member.spelling = f"{cls.node.qualified_name}.{name}"
        return self.globals[key]

    def _of_super(self, proxy: Super, name: str) -> Value:
        receiver = proxy.receiver
        if type(receiver) not in (Instance, ProjectClass):
            raise GiveUp("`super` of something else")
        cls = receiver.cls if type(receiver) is Instance else receiver.node
        if found := self.definitions.find(cls, name, proxy.after):
            return self._bound(receiver, *found)
        if name == "__setattr__":
            return Partial(self, LibraryName(self, "builtins.object.__setattr__"), (receiver,))
        if name == "__init__":
            return LibraryName(self, "builtins.object.__init__")
        return self.assume((cls, "super", name), f"super().{name}")

    def set_attribute(
        self, owner: Value, name: str, value: Value, *, plainly: bool = False
    ) -> None:
        owner = self.need(owner, Form.OBJECT)
        if type(owner) is Instance:
            setter = None if plainly else self.definitions.method(owner.cls, name, setter=True)
            if setter:
                self.call(Closure(self, setter), [owner, value])
            else:
                owner.fields[name] = value
                owner.sources[name] = self.reads | self.frame.control
        elif type(owner) is Unknown:
            owner.parts[f".{name}", None] = value
        elif type(owner) is ProjectClass:
            if found := self.definitions.find(owner.node, name):
                self.globals[found[1]], self.global_sources[found[1]] = value, self.reads
        elif type(owner) is ir.Module and (variable := owner.scope.variables.get(name)):
            self.globals[variable], self.global_sources[variable] = value, self.reads
        elif type(owner) not in (Closure, LibraryName):
            if is_array(owner) or isinstance(owner, LibraryValue):
                raise GiveUp("an attribute of an array is set")
            raise self.fail(AttributeError(name), Form.OBJECT)


def _unpacked(targets: ir.Display, value: ir.Expr, variable: ir.Variable) -> ir.Expr | None:
    """The part of `a, b = 1, 2` that a variable gets."""
    if not isinstance(value, ir.Display) or any(type(n) is ir.Starred for n in walk(targets)):
        return None
    pairs = zip(targets.items, value.items, strict=False)
    return next((v for t, v in pairs if isinstance(t, ir.Name) and t.variable is variable), None)
