"""Which functions a module's users are meant to call."""

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk


def is_private(function: ir.Function | None) -> bool:
    """Whether its name starts with `_`, it is an inner function, or `__all__` leaves it out."""
    if function is None:
        return False
    name, module = function.name, function.module
    if name.startswith("_"):
        return not name.endswith("__")
    if function.scope.parent and function.scope.parent.kind == "function":
        return True
    listed = module.scope.variables.get("__all__")
    if listed is None or function.qualified_name != name:
        return False
    constants = (node.value for node in walk(listed.bindings) if isinstance(node, ir.Const))
    return name not in constants
