"""Reads the tensor libraries' context managers and decorators, such as `torch.no_grad()`."""

from __future__ import annotations

from srfi94_lint.analysis.names import Names
from srfi94_lint.catalog.tensors.lookup import canonical
from srfi94_lint.catalog.tensors.modes import modes
from srfi94_lint.syntax import ir


def modes_of(names: Names, module: ir.Module, node: ir.Expr) -> frozenset[str] | None:
    """The modes that it turns on. `None` if it is something else, which may do anything."""

    def constant(argument: ir.Expr) -> object:
        if isinstance(argument, ir.Const):
            return argument.value
        return names.qualified(module, argument) or None

    name = canonical(names.qualified(module, node))
    if not isinstance(node, ir.Call):
        return modes(name, (), {})
    if name == "functools.partial" and node.arguments:
        return modes_of(names, module, node.arguments[0])
    keywords = {key: constant(value) for key, value in node.keywords if key}
    return modes(name, [constant(argument) for argument in node.arguments], keywords)
