"""Collects what statements bind, import and return, and which values go into which names."""

import ast
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, ClassVar

from srfi94_lint.analysis.program import Access
from srfi94_lint.project.modules import index as marks
from srfi94_lint.project.modules.ast_shapes import (
    dotted_name,
    own_attribute,
)
from srfi94_lint.project.modules.index import Definition, joined
from srfi94_lint.project.modules.local_flows import Flows, Value
from srfi94_lint.project.modules.visitors.expressions import ExpressionVisitor, Handlers


class StatementVisitor(ExpressionVisitor):
    def __init__(self, *, in_class: bool) -> None:
        super().__init__(in_class=in_class)
        self.imports: set[str] = set()
        self.stars: set[str] = set()
        self._variables: list[Definition] = []
        self._aliases: dict[str, set[str]] = defaultdict(set)
        self._assigned: list[tuple[str, str]] = []
        self._names: set[str] = set()
        self._globals: set[str] = set()
        self._prefix = ""
        """The names of the classes around the current node, each with a dot after it."""
        self._depth = 0
        """How many functions are around it."""

    def _flow(self, target: ast.expr, value: Sequence[Value]) -> None:
        """Note that a value goes into a variable, an attribute of `self`, or an item of either."""
        while type(target) in (ast.Subscript, ast.Starred):
            target = target.value  # type: ignore[attr-defined]
        if isinstance(target, ast.Tuple | ast.List):
            for item in target.elts:
                self._flow(item, value)
        elif name := dotted_name(target):
            self._flows.sources[name] += value

    def _bind(self, name: str | None) -> None:
        if name and not self._depth and not self._prefix:
            self._names.add(name)

    def _name(self, node: ast.Name) -> None:
        if type(node.ctx) is ast.Load:
            self._mentions.append(node.id)
            self._tables.use(node.id)
        else:
            self._bind(node.id)

    def _assign(self, node: ast.Assign) -> None:
        self._each(node.targets)
        names = [target.id for target in node.targets if type(target) is ast.Name]
        if names and (value := dotted_name(node.value)) and not value.startswith("self."):
            self._assigned += [(name, value) for name in names]
        start = len(self._mentions)
        self.visit(node.value)
        self._define(node.targets, [node.value], start)

    def _declare(self, node: ast.AnnAssign) -> None:
        self.visit(node.target)
        start = len(self._mentions)
        self._annotation(node.annotation)
        if name := own_attribute(node.target):
            self._accesses.add(Access.ANNOTATE + name)
        values: list[Value] = [*self._mentions[start:], *filter(None, [node.value])]
        self._each([node.value])
        self._define([node.target], values, start)

    def _walrus(self, node: ast.NamedExpr) -> None:
        self.visit(node.target)
        self.visit(node.value)
        self._flow(node.target, [node.value])

    def _iterate(self, node: ast.For | ast.AsyncFor | ast.comprehension) -> None:
        self.visit(node.target)
        self.visit(node.iter)
        self._flow(node.target, [node.iter])
        self._tables.read(node.iter)
        if isinstance(node, ast.comprehension):
            self._each(node.ifs)
        else:
            self._mentions.append(marks.LOOP)
            self._each([*node.body, *node.orelse])

    def _type_alias(self, node: Any) -> None:
        self.visit(node.name)
        start = len(self._mentions)
        self._annotation(node.value)
        self._define([node.name], [], start)

    def _define(self, targets: Sequence[ast.expr], values: Sequence[Value], start: int) -> None:
        """For an assignment, whose mentions are those from position `start` on."""
        for target in targets:
            self._flow(target, values)
        if not self._depth and (mentions := joined(self._mentions[start:])):
            names = (n.id for t in targets for n in ast.walk(t) if type(n) is ast.Name)
            carried = joined(Flows().names(values))
            self._variables += [
                Definition(self._prefix + n, mentions, returned=carried) for n in names
            ]

    def _update(self, node: ast.AugAssign) -> None:
        start = len(self._mentions)
        self._mentions += filter(None, [dotted_name(node.target)])
        self._operator(node.op, node.target, node.value)
        self._define([node.target], [ast.BinOp(node.target, node.op, node.value)], start)

    def _import(self, node: ast.Import) -> None:
        for alias in node.names:
            module = alias.name if alias.asname else alias.name.partition(".")[0]
            self.imports.add(alias.name)
            self._alias(alias.asname or module, f"{module}:")

    def _import_from(self, node: ast.ImportFrom) -> None:
        module = "." * node.level + (node.module or "")
        self.imports.add(module)
        for alias in node.names:
            if alias.name == "*":
                self.stars.add(module)
            else:
                self.imports.add(f"{module}{'.' if node.module else ''}{alias.name}")
                self._alias(alias.asname or alias.name, f"{module}:{alias.name}")
                if alias.asname not in (None, alias.name):
                    self._tables.use(alias.name)

    def _alias(self, name: str, target: str) -> None:
        self._bind(name)
        self._aliases[name].add(target)

    def _global(self, node: ast.Global) -> None:
        self._globals.update(node.names)

    def _capture(self, node: ast.AST) -> None:
        """A handler or a pattern, which binds a name that is no `ast.Name`."""
        self._bind(getattr(node, "name", None) or getattr(node, "rest", None))
        self._children(node)

    def _return(self, node: ast.Return) -> None:
        if node.value:
            self._mentions.append(marks.RETURN)
            self.visit(node.value)
            self._flows.returned.append(node.value)

    def _yield(self, node: ast.Yield | ast.YieldFrom) -> None:
        if self._depth == 1:
            self._mentions.append(marks.YIELD)
        self._children(node)

    def _while(self, node: ast.While) -> None:
        self._mentions.append(marks.LOOP)
        self._children(node)

    def _raise(self, node: ast.Raise | ast.Assert) -> None:
        self._mentions.append(marks.RAISE)
        self._children(node)

    _handlers: ClassVar[Handlers] = {
        **ExpressionVisitor._handlers,
        ast.Name: _name,
        ast.Assign: _assign,
        ast.AnnAssign: _declare,
        ast.AugAssign: _update,
        ast.Import: _import,
        ast.ImportFrom: _import_from,
        ast.Global: _global,
        **dict.fromkeys(
            (ast.ExceptHandler, ast.MatchAs, ast.MatchStar, ast.MatchMapping), _capture
        ),
        ast.Return: _return,
        **dict.fromkeys((ast.Yield, ast.YieldFrom), _yield),
        **dict.fromkeys((ast.For, ast.AsyncFor, ast.comprehension), _iterate),
        ast.While: _while,
        ast.NamedExpr: _walrus,
        **dict.fromkeys((ast.Raise, ast.Assert), _raise),
    }
    if hasattr(ast, "TypeAlias"):
        _handlers[ast.TypeAlias] = _type_alias
