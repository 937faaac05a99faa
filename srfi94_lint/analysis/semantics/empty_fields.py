"""The collections that an object starts without, and that only its later methods fill."""

from __future__ import annotations

from srfi94_lint.analysis.classes import ClassInfo
from srfi94_lint.analysis.interpreter.context import Context
from srfi94_lint.analysis.program import Access
from srfi94_lint.analysis.state.terms import Site
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import callee_name, last_name, walk

_COLLECTIONS = ("list", "set", "dict")


def empty_initializer(context: Context, info: ClassInfo, name: str) -> Site | None:
    """Where the class's own constructor, or a field's default, leaves the attribute empty."""
    node = info.node
    if Access.GROW + name not in context.program.accesses(node):
        return None
    variable = node.scope.variables.get("__init__") or node.scope.variables.get("__post_init__")
    statements = node.body
    if variable and isinstance(constructor := variable.bindings[0], ir.Function):
        body = context.body(constructor) or []
        nodes = list(walk(body))
        uses = sum(_own_attribute(each) == name for each in nodes)
        if uses != (constructor.name == "__init__") or any(map(_may_fill, nodes)):
            return None
        statements = body if uses else statements
    for statement in statements:
        if isinstance(statement, ir.Assign | ir.Declare) and statement.value:
            target = statement.targets[0] if isinstance(statement, ir.Assign) else statement.target
            bound = target.variable.name if isinstance(target, ir.Name) else _own_attribute(target)
            if bound == name and _is_empty(statement.value):
                return Site(node.module, statement.value)
    return None


def _is_self(node: ir.Node) -> bool:
    return isinstance(node, ir.Name) and node.variable.name == "self"


def _own_attribute(node: ir.Node) -> str:
    return node.name if isinstance(node, ir.Attribute) and _is_self(node.value) else ""


def _may_fill(node: ir.Node) -> bool:
    """Whether it is a call that gets the object."""
    return isinstance(node, ir.Call) and bool(
        _own_attribute(node.function)
        or callee_name(node) == "super"
        or any(map(_is_self, node.arguments))
    )


def _is_empty(node: ir.Expr) -> bool:
    if isinstance(node, ir.Display | ir.DictDisplay):
        return not node.items and not (isinstance(node, ir.Display) and node.kind == "tuple")
    if not isinstance(node, ir.Call) or node.arguments:
        return False
    maker, options = callee_name(node), dict(node.keywords)
    if maker == "field":
        return last_name(options.get("default_factory")) in _COLLECTIONS
    return (
        options.keys() <= {"maxlen"} if maker == "deque" else maker in _COLLECTIONS and not options
    )
