"""The numbers that a class's instances stand for: subclasses of `int` and `float`, and enums."""

from __future__ import annotations

from collections.abc import Callable

from srfi94_lint.analysis.classes import Classes, ClassInfo
from srfi94_lint.analysis.names import Names
from srfi94_lint.analysis.state.terms import Shape
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import (
    ANY_FLOAT,
    INT,
    INTEGER,
    NONE,
    NOT_A_NUMBER,
    UNKNOWN,
    Number,
    join_all,
    make,
)

Fold = Callable[[ir.Module, ir.Expr], Number | None]
"""Gives an expression's value, if it is a constant number."""

_BASES = {"builtins.int": INTEGER, "builtins.float": ANY_FLOAT}
_ARITHMETIC = ("add", "sub", "mul", "truediv", "floordiv", "mod", "divmod", "pow")
_OTHERS = ("neg", "pos", "abs", "bool", "float", "int", "index", "eq", "ne", "lt", "le", "gt", "ge")
_NUMBER_METHODS = frozenset({
    *(f"__{side}{name}__" for name in _ARITHMETIC for side in ("", "r", "i")),
    *(f"__{name}__" for name in _OTHERS),
})  # fmt: skip
_CONVERSIONS = ("__float__", "__index__", "__array__")
_ENUM_HOOKS = frozenset({"__new__", "__init__", "_missing_", "_generate_next_value_", "value"})


class ClassValues:
    def __init__(self, names: Names, classes: Classes, fold: Fold) -> None:
        self._names = names
        self._classes = classes
        self._fold = fold

    def instance(self, info: ClassInfo, member: str = "") -> Shape:
        """The shape of any instance of a class, or of one member of an enum."""
        is_convertible = info.is_opaque or any(map(info.find, _CONVERSIONS))
        number = UNKNOWN.without(NONE) if is_convertible else NOT_A_NUMBER
        if info.find("__get__"):
            number = UNKNOWN  # Reading a descriptor from an attribute gives something else.
        if info.number_base and self._is_plain(info, _NUMBER_METHODS):
            number = _BASES[info.number_base]
            values = self.enum_value(info, member)
            if not values.kinds & ~number.kinds:
                number = values
        return Shape(number, "instance", owner=info)

    def enum_value(self, info: ClassInfo, member: str = "") -> Number:
        """The `value` of one member of an enum, or of any."""
        members = self.members(info)
        if not members or not self._is_plain(info, _ENUM_HOOKS) or (info.is_flag and not member):
            return UNKNOWN
        values = {name: self._value(info, node) for name, node in members.items()}
        if any(value is None for value in values.values()):
            # `auto()` counts on from the values before it.
            given = [value for value in values.values() if value]
            counted = make(INT, 1) if all(v.kinds == INT and v.low >= 0 for v in given) else UNKNOWN
            values = {name: value or counted for name, value in values.items()}
        number = values.get(member) or join_all([v for v in values.values() if v])
        is_converted = info.number_base and number.kinds & ~_BASES[info.number_base].kinds
        return UNKNOWN if is_converted else number

    def members(self, info: ClassInfo) -> dict[str, ir.Expr | None]:
        """An enum's members, each with its value if one plain assignment gives it."""
        found: dict[str, ir.Expr | None] = {}
        for name, variable in info.node.scope.variables.items() if info.is_enum else ():
            bindings = [b for b in variable.bindings if not isinstance(b, ir.Function | ir.Class)]
            if bindings and not (name.startswith("_") and name.endswith("_")):
                only = bindings[0] if len(bindings) == 1 else None
                is_plain = isinstance(only, ir.Assign) and isinstance(only.targets[0], ir.Name)
                found[name] = only.value if is_plain and isinstance(only, ir.Assign) else None
        return found

    def _value(self, info: ClassInfo, node: ir.Expr | None) -> Number | None:
        """The number that a member is assigned, or `None` for `auto()`."""
        module = info.node.module
        if node and self._names.qualified(module, node) == "enum.auto":
            return None
        return (self._fold(module, node) if node else None) or UNKNOWN

    def _is_plain(self, info: ClassInfo, methods: frozenset[str]) -> bool:
        """Whether no class in its family may define one of these methods."""
        heirs = [] if self.members(info) else self._classes.heirs(info)
        family = [c for c in (*info.lineage, *heirs) if c]
        return not (info.has_unknown_base or None in heirs) and not any(
            c.is_altered or not methods.isdisjoint(c.node.scope.variables) for c in family
        )
