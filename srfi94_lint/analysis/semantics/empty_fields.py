"""The collections that an object starts without, and that only its later methods fill."""

from __future__ import annotations

import re

from srfi94_lint.analysis.classes import ClassInfo
from srfi94_lint.analysis.state.terms import Site
from srfi94_lint.syntax import ir

_EMPTY = re.compile(
    r"\[\]|\{\}|(?:list|set|dict)\(\)|[\w.]*deque\((?:maxlen=[\w.]+)?\)"
    r"|[\w.]*field\(default_factory=(?:list|set|dict)\)"
)
_OWN_CALL = re.compile(r"\bself\.\w+\(|\bsuper\(|\(self\b")


def empty_initializer(info: ClassInfo, name: str) -> Site | None:
    """Where the class's own constructor, or a field's default, leaves the attribute empty."""
    node = info.node
    fillers = (f"self.{name}.{method}(" for method in ("append", "add"))
    if all(node.module.code.find(call, node.start, node.end) < 0 for call in fillers):
        return None
    variable = node.scope.variables.get("__init__") or node.scope.variables.get("__post_init__")
    statements = node.body
    if variable and isinstance(constructor := variable.bindings[0], ir.Function):
        uses = len(re.findall(rf"\bself\.{name}\b", constructor.code))
        if uses != (constructor.name == "__init__") or _OWN_CALL.search(constructor.code):
            return None
        statements = constructor.body() if uses else statements
    for statement in statements:
        if isinstance(statement, ir.Assign | ir.Declare) and statement.value:
            target = statement.targets[0] if isinstance(statement, ir.Assign) else statement.target
            value = Site(node.module, statement.value)
            is_it = Site(node.module, target).text in (name, f"self.{name}")
            if is_it and _EMPTY.fullmatch(value.text):
                return value
    return None
