"""Walks over the IR, and comparisons of its expressions."""

import dataclasses
from collections.abc import Hashable, Iterator
from functools import cache
from typing import Any

from srfi94_lint.syntax import ir

_UPWARD = frozenset({"start", "end", "scope", "owner", "module", "variable", "assigned"})
_PARTS = (ir.Node, ir.Clause, ir.Handler, ir.Case)


@cache
def _fields(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind) if field.name not in _UPWARD)


def walk(root: object) -> Iterator[ir.Node]:
    """The nodes in a node or a list of them, in source order, inner functions' bodies included."""
    pending = [root]
    while pending:
        part = pending.pop()
        if isinstance(part, list | tuple):
            pending += reversed(part)
        elif isinstance(part, _PARTS):
            if isinstance(part, ir.Node):
                yield part
            if isinstance(part, ir.Function):
                pending.append(part.body())
            elif not isinstance(part, ir.Const):
                kind: Any = type(part)
                pending += [getattr(part, name) for name in reversed(_fields(kind))]


def structure(part: object) -> Hashable:
    """A key that is equal for two expressions with the same operators, names and constants."""
    if isinstance(part, list | tuple):
        return tuple(map(structure, part))
    if isinstance(part, ir.Name):
        return ir.Name, part.variable.name
    if isinstance(part, _PARTS) and not isinstance(part, ir.Function):
        kind: Any = type(part)
        return kind, *(structure(getattr(part, name)) for name in _fields(kind))
    return part


def last_name(node: ir.Node | None) -> str:
    """`c` for `a.b.c`, for `c`, and for `x` after `from m import c as x`. Otherwise empty."""
    if not isinstance(node, ir.Name):
        return node.name if isinstance(node, ir.Attribute) else ""
    binding = node.variable.bindings[0] if node.variable.bindings else None
    return (isinstance(binding, ir.Import) and binding.name) or node.variable.name


def names_in(root: object) -> set[str]:
    """The last names of the variables and attributes in a node or a list of them."""
    return {last_name(node) for node in walk(root)}


def callee_name(node: ir.Node | None) -> str:
    """The last name of the function or method that a node calls, or empty if it is no call."""
    return last_name(node.function) if isinstance(node, ir.Call) else ""


def encloses(outer: ir.Node, inner: ir.Node) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end
