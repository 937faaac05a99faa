"""Walks over the IR, and comparisons of its expressions."""

import dataclasses
from collections.abc import Hashable, Iterator, Sequence
from functools import cache, lru_cache
from typing import Any

from srfi94_lint.syntax import ir

_UPWARD = frozenset({"start", "end", "scope", "owner", "module", "variable", "assigned"})
_WORDS = frozenset({"name", "operator", "operators", "kind"})
_PARTS = (ir.Node, ir.Clause, ir.Handler, ir.Case)


@cache
def _fields(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind) if field.name not in _UPWARD)


def children(node: ir.Node) -> list[ir.Node]:
    """The nodes directly inside one, in source order. A function's are those of its body."""
    kind: Any = type(node)
    if kind is ir.Function:
        return [*node.body()]  # type: ignore[attr-defined]
    found: list[ir.Node] = []
    for name in _inner_fields(kind):
        part = getattr(node, name)
        if isinstance(part, ir.Node):
            found.append(part)
        elif part:
            _gather(part, found)
    return found


@cache
def _inner_fields(kind: Any) -> tuple[str, ...]:
    return () if kind is ir.Const else tuple(each for each in _fields(kind) if each not in _WORDS)


def _gather(part: object, found: list[ir.Node]) -> None:
    """Add the outermost nodes in a list, a pair, a clause or the like."""
    if isinstance(part, ir.Node):
        found.append(part)
    elif isinstance(part, (list, tuple)):
        for each in part:
            _gather(each, found)
    elif isinstance(part, _PARTS):
        kind: Any = type(part)
        _gather([getattr(part, name) for name in _fields(kind)], found)


def walk(root: object) -> Iterator[ir.Node]:
    """The nodes in a node or a list of them, in source order, inner functions' bodies included."""
    outermost: list[ir.Node] = []
    _gather(root, outermost)
    is_block = type(root) is list and all(isinstance(node, ir.Stmt) for node in outermost)
    return iter(_in_block(tuple(outermost))) if is_block else _descend(outermost)


@lru_cache(maxsize=8)
def _in_block(block: tuple[ir.Node, ...]) -> list[ir.Node]:
    """The evidence against each of a function's operations searches the same body."""
    return list(_descend(block))


def _descend(nodes: Sequence[ir.Node]) -> Iterator[ir.Node]:
    pending = [*reversed(nodes)]
    while pending:
        yield (node := pending.pop())
        if type(node) is not ir.Name:
            pending += children(node)[::-1]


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
