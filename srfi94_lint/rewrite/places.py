"""Finding the expression at a location, with all that stands around it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, fields

from srfi94_lint.findings import Location
from srfi94_lint.rewrite.edits import RewriteError, span
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.scopes import visible

_ECHO = re.compile(r"[\s)]*=")


@dataclass(frozen=True, slots=True)
class Place:
    """An expression, and the nodes that hold it, outermost first."""

    module: ir.Module
    around: tuple[ir.Node, ...]
    node: ir.Expr

    @property
    def is_echoed(self) -> bool:
        """Whether its text is also output, as in `f"{x=}"`."""
        return any(
            isinstance(outer, ir.Text) and _ECHO.match(self.module.code, inner.end)
            for outer, inner in self._steps()
        )

    def variable(self, name: str) -> ir.Variable:
        """What a name would stand for here."""
        scope, looped = self.module.scope, dict[str, ir.Variable]()
        for outer, inner in self._steps():
            if isinstance(outer, ir.Comprehension):
                names = (n for clause in outer.clauses for n in names_in(clause.target))
                looped |= {n.variable.name: n.variable for n in names}
                while scope.kind == "class" and scope.parent and name not in scope.variables:
                    scope = scope.parent
            elif (isinstance(outer, ir.Function) and inner in outer.body()) or (
                isinstance(outer, ir.Class) and inner in outer.body
            ):
                scope = outer.scope
        return looped.get(name) or visible(name, scope)

    def _steps(self) -> Iterator[tuple[ir.Node, ir.Node]]:
        return zip(self.around, (*self.around[1:], self.node), strict=True)


def find(module: ir.Module, at: Location) -> Place:
    start, end = span(module.source, at)
    pending: list[tuple[ir.Node, tuple[ir.Node, ...]]] = [(node, ()) for node in module.body]
    while pending:
        node, around = pending.pop()
        if isinstance(node, ir.Expr) and (node.start, node.end) == (start, end):
            return Place(module, around, node)
        if _may_hold(node, start, end):
            inside = (*around, node)
            pending += [(child, inside) for child in children(node)]
    raise RewriteError("it is not a whole expression")


def _may_hold(node: ir.Node, start: int, end: int) -> bool:
    if isinstance(node, ir.Parameter):
        return True  # Its span is only that of its name.
    decorators = node.decorators if isinstance(node, ir.Function | ir.Class) else []
    return (decorators[0] if decorators else node).start <= start and end <= node.end


def children(node: ir.Node) -> Iterator[ir.Node]:
    for field in fields(node):
        if field.name != "owner":
            value = getattr(node, field.name)
            yield from _nodes(value() if callable(value) else value)


def _nodes(value: object) -> Iterator[ir.Node]:
    if isinstance(value, ir.Node):
        yield value
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _nodes(item)
    elif isinstance(value, ir.Clause | ir.Handler | ir.Case):
        yield from _nodes([getattr(value, field.name) for field in fields(value)])


def nodes_in(*roots: ir.Node) -> Iterator[ir.Node]:
    pending = list(roots)
    while pending:
        yield (node := pending.pop())
        pending += children(node)


def names_in(node: ir.Node) -> Iterator[ir.Name]:
    return (inner for inner in nodes_in(node) if isinstance(inner, ir.Name))


def last_name(node: ir.Expr) -> str:
    """`cache` for `functools.cache`, and `route` for `app.route("/")`."""
    if isinstance(node, ir.Call):
        return last_name(node.function)
    if isinstance(node, ir.Attribute):
        return node.name
    return node.variable.name if isinstance(node, ir.Name) else "..."
