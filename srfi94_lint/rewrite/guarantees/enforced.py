"""The declarations that `@checked` is sure to enforce, and what it then guarantees."""

from dataclasses import replace
from math import inf

from srfi94_lint.analysis.classes import Classes
from srfi94_lint.analysis.names import Global, Names
from srfi94_lint.analysis.state.terms import Shape
from srfi94_lint.catalog.srfi94 import REFINEMENTS
from srfi94_lint.rewrite.places import nodes_in
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.parse import parse_annotation
from srfi94_lint.values.number import FLOAT, NAN

_UNSTORED = ("typing.ClassVar", "dataclasses.InitVar")
_ALIAS_DEPTH = 8


class Enforcement:
    def __init__(self, names: Names, classes: Classes) -> None:
        self._names = names
        self._classes = classes

    def covers(self, function: ir.Function) -> bool:
        """Whether `@checked` is on the function, or on the class of an ordinary method."""
        owner = function.owner
        is_ordinary = not function.name.startswith("__")
        return self._is_checked(function) or bool(owner and is_ordinary and self._is_checked(owner))

    def fields(self, module: ir.Module) -> set[ir.Expr]:
        """The annotations of the fields of checked classes that no subclass can get around."""
        return {
            statement.annotation
            for node in module.classes
            if self._is_checked(node) and self._is_sealed(node)
            for statement in node.body
            if isinstance(statement, ir.Declare)
            and self.can_be_read(module, statement.annotation)
            and not self._is_unstored(module, statement.annotation)
        }

    def can_be_read(self, module: ir.Module, annotation: ir.Expr, depth: int = 0) -> bool:
        """Whether its names exist at run time, as one imported under `TYPE_CHECKING` does not."""
        if depth > _ALIAS_DEPTH:
            return False
        for node in nodes_in(annotation):
            if isinstance(node, ir.Const) and isinstance(node.value, str):
                inner = parse_annotation(node.value, module.scope, node.start, node.end)
                if inner and not self.can_be_read(module, inner, depth + 1):
                    return False
            elif isinstance(node, ir.Name) and not _is_always_bound(module, node.variable):
                return False
            elif isinstance(node, ir.Expr) and isinstance(
                alias := self._names.of_expression(module, node), Global
            ):
                for binding in alias.variable.bindings:
                    value = getattr(binding, "value", None)
                    if not value or not self.can_be_read(alias.module, value, depth + 1):
                        return False
        return True

    def _is_checked(self, node: ir.Function | ir.Class) -> bool:
        return any(
            self._names.qualified(node.module, d) == "srfi94.checked" for d in node.decorators
        )

    def _is_sealed(self, node: ir.Class) -> bool:
        info = self._classes.info(node)
        code = node.module.code[node.start : node.end]
        has_back_door = any(
            word in code for word in ("__setattr__", "__dict__", "__getattr", "vars")
        )
        return not (info.is_opaque or has_back_door or self._classes.heirs(info))

    def _is_unstored(self, module: ir.Module, annotation: ir.Expr) -> bool:
        if isinstance(annotation, ir.Const):
            return any(name.rpartition(".")[2] in str(annotation.value) for name in _UNSTORED)
        nodes = (node for node in nodes_in(annotation) if isinstance(node, ir.Expr))
        return any(self._names.qualified(module, node) in _UNSTORED for node in nodes)


def _is_always_bound(module: ir.Module, variable: ir.Variable) -> bool:
    """A builtin, or a name that a statement at the top of the module binds."""
    statements = variable.bindings or module.star_imports
    return all(statement in module.body for statement in statements)


def as_enforced(shape: Shape) -> Shape:
    """To `@checked` NaN is non-zero. It takes a bound, or one of the `Real` types, to refuse it."""
    refuses_nan = all(
        domain.low > -inf or domain.high < inf or domain in REFINEMENTS.values()
        for domain in shape.domains
    )
    if refuses_nan or not shape.number.kinds & FLOAT:
        return shape
    return replace(shape, number=shape.number.also(NAN))
