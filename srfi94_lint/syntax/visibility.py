"""Which functions a module's users are meant to call."""

import os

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
    nodes = list(walk(listed.bindings))
    names = [node.value for node in nodes if isinstance(node, ir.Const)]
    # An empty or a computed list says nothing of what it leaves out.
    is_computed = any(isinstance(node, ir.Call | ir.Comprehension) for node in nodes)
    return bool(names) and not is_computed and name not in names


def is_test_code(module: ir.Module, function: ir.Function | None) -> bool:
    """Whether the file or the function is named as a test."""
    return _is_test_file(module) or (function is not None and function.name.startswith("test_"))


def is_a_test(function: ir.Function | None) -> bool:
    """Whether a test runner would collect it."""
    return bool(function and function.name.startswith("test") and _is_test_file(function.module))


def _is_test_file(module: ir.Module) -> bool:
    stem = os.path.splitext(os.path.basename(module.source.path))[0]
    return stem.startswith("test_") or stem.endswith("_test")
