"""Collects what expressions mention: names, calls, operators and the attributes that they store."""

import ast
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar

from srfi94_lint.analysis.program import NAMESPACE_WRITE, Access
from srfi94_lint.catalog.tensors.names import REGISTERING
from srfi94_lint.project.modules import index as marks
from srfi94_lint.project.modules.ast_shapes import (
    dotted_name,
    is_choice_of_words,
    is_formatting,
    is_namespace,
    own_attribute,
    parse_or_none,
    quoted_names,
    spelled_argument,
    string_value,
)
from srfi94_lint.project.modules.indirect_stores import (
    TableUses,
    computed_store_marks,
    filled_by,
    namespace_owner,
)
from srfi94_lint.project.modules.local_flows import Flows

_OPERATORS: dict[type, str] = {
    ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%", ast.Pow: "**", ast.LShift: "<<",
    ast.RShift: ">>",
}  # fmt: skip
_REFLECTION = re.compile(r"setattr|delattr|patch|__dict__|^vars$")
_OPERATOR_FIELDS = frozenset({"ctx", "op"})

Handlers = dict[type, Callable[[Any, Any], None]]
"""The method for each type of node. A lookup here is much faster than `ast.NodeVisitor`'s."""


class ExpressionVisitor:
    """Walks a tree. A node without a handler has its children visited."""

    def __init__(self, *, in_class: bool) -> None:
        self.stored: set[str] = set()
        self._mentions: list[str] = []
        self._flows = Flows()
        self._accesses: set[str] = set()
        self._size = 0
        self._tables = TableUses()
        self._scope: ast.AST | None = None
        """The outermost function around the current node."""
        self._in_class = in_class

    def visit(self, node: Any) -> None:
        kind = type(node)
        self._size += 1
        if kind in self._handlers:
            self._handlers[kind](self, node)
        else:
            self._children(node)

    def _children(self, node: ast.AST) -> None:
        for name in node._fields:
            child = getattr(node, name)
            if type(child) is list:
                self._each(child)
            elif name not in _OPERATOR_FIELDS and isinstance(child, ast.AST):
                self.visit(child)

    def _each(self, nodes: Iterable[object]) -> None:
        for node in nodes:
            if isinstance(node, ast.AST):
                self.visit(node)

    def _apart(self, visit: Callable[[Any], None], node: object) -> list[str]:
        """The mentions in a node, which are not added to those of the current definition."""
        outer, self._mentions = self._mentions, []
        visit(node)
        inner, self._mentions = self._mentions, outer
        return inner

    def _annotation(self, node: ast.expr | None) -> None:
        match node:
            case None:
                pass
            case ast.Constant(str(text)):
                match parse_or_none(f"({text}\n)"):
                    case ast.Module([ast.Expr(quoted)]):
                        self._annotation(quoted)
            case ast.Subscript(value, ast.Tuple(items)):
                self._generic(value, items)
            case ast.Subscript(value, item):
                self._generic(value, [item])
            case ast.BinOp(left, ast.BitOr(), right):
                self._annotation(left)
                self._annotation(right)
            case _:
                self.visit(node)

    def _generic(self, base: ast.expr, items: Sequence[ast.expr]) -> None:
        if not is_choice_of_words(base, items):
            self.visit(base)
            for item in items:
                self._annotation(item)

    def _constant(self, node: ast.Constant) -> None:
        if type(node.value) in (float, complex):
            self._mentions.append(marks.FLOAT_LITERAL)

    def _attribute(self, node: ast.Attribute) -> None:
        if type(node.ctx) is not ast.Load:
            if self._in_class and own_attribute(node):
                self._accesses.add(Access.BIND + node.attr)
            else:
                self.stored.add(node.attr)
            self._fill(namespace_owner(node))
        self._mentions.append(self._path(node))

    def _fill(self, target: ast.expr | None) -> None:
        """Note that an object gets attributes by computed names."""
        if target is None:
            return
        if self._in_class and dotted_name(target) == "self":
            self._accesses.add(Access.DYNAMIC)
        elif type(target) is ast.Subscript and dotted_name(target.value) == "sys.modules":
            self._mentions.append(NAMESPACE_WRITE)
        else:
            self.stored.update(computed_store_marks(target, self._scope))

    def _path(self, node: ast.expr) -> str:
        """The dotted name that ends an expression. What comes before it is visited."""
        path = ""
        while type(node) is ast.Attribute:
            if node.attr == "__dict__":
                self._accesses.add(Access.DYNAMIC)
            self._size += 1
            self._tables.use(node.attr)
            path, node = f".{node.attr}{path}", node.value
        if type(node) is ast.Name:
            self._tables.use(node.id)
            return node.id + path
        self.visit(node)
        return path

    def _call(self, node: ast.Call) -> None:
        self._each(node.args)
        for keyword in node.keywords:
            self.visit(keyword.value)
            if keyword.arg == "out" and (name := own_attribute(keyword.value)):
                self._accesses.add(Access.WRITE_ITEM + name)
        given = [*node.args, *(keyword.value for keyword in node.keywords)]
        self._tables.call(node)
        self._fill(filled_by(node))
        if not (path := self._path(node.func)):
            self._mentions.append(marks.CALL)
            return
        kinds = [spelled_argument(each) for each in node.args]
        known = kinds[: kinds.index("*")] if "*" in kinds else kinds
        more = "+" if node.keywords or len(known) < len(kinds) else ""
        self._mentions.append(f"{path}({','.join(known)}{more}")

        owner, _, method = path.rpartition(".")
        if given:
            self._flows.calls.append((path, given))
        if method in ("append", "add"):
            self._flows.sources[owner] += given
            if owner.startswith("self."):
                self._accesses.add(Access.GROW + owner.removeprefix("self."))
        elif owner == "self" and method in REGISTERING and node.args:
            name = string_value(node.args[0])
            self._accesses.add(Access.BIND + name if name else Access.DYNAMIC)
            self._flows.sources[f"self.{name}"] += given
        elif method == "update" and is_namespace(getattr(node.func, "value", None)):
            self._mentions.append(NAMESPACE_WRITE)
        elif _REFLECTION.search(path):
            self._accesses.add(Access.DYNAMIC)
            self.stored.update(quoted_names(node))

    def _subscript(self, node: ast.Subscript) -> None:
        items = node.slice.elts if type(node.slice) is ast.Tuple else [node.slice]
        if type(node.ctx) is not ast.Load:
            if name := own_attribute(node.value):
                self._accesses.add(Access.WRITE_ITEM + name)
            elif is_namespace(node.value):
                self._mentions.append(NAMESPACE_WRITE)
            if _REFLECTION.search(dotted_name(getattr(node.value, "func", node.value))):
                self.stored.update(quoted_names(node.slice))
            if not string_value(node.slice):
                self._fill(namespace_owner(node.value))
        elif is_choice_of_words(node.value, items):
            return
        else:
            self._tables.read(node.value)
        self._mentions.append(marks.SUBSCRIPT)
        self.visit(node.value)
        for item in items:
            self.visit(item)
        self._flows.counted += items

    def _slice(self, node: ast.Slice) -> None:
        self._children(node)
        if node.step and spelled_argument(node.step) in ("_", "0"):
            self._mentions.append(marks.SLICE_STEP)

    def _compare(self, node: ast.Compare) -> None:
        self._children(node)
        for operand in node.comparators:
            self._tables.read(operand)

    def _binary(self, node: ast.BinOp) -> None:
        self._operator(node.op, node.left, node.right)

    def _operator(self, operator: ast.operator, left: ast.expr, right: ast.expr) -> None:
        self.visit(left)
        self.visit(right)
        self._mentions.append(marks.OPERATOR)
        if type(operator) is ast.Mult:
            self._flows.products.append((left, right))
        elif symbol := _OPERATORS.get(type(operator)):
            operands = spelled_argument(left), spelled_argument(right)
            if "'" not in operands and not (symbol == "%" and is_formatting(left, right)):
                self._mentions.append(f"{symbol}({','.join(operands)}")
            if symbol in ("<<", ">>"):
                self._flows.counted += [left, right]

    _handlers: ClassVar[Handlers] = {
        ast.Constant: _constant,
        ast.Attribute: _attribute,
        ast.Call: _call,
        ast.Subscript: _subscript,
        ast.Slice: _slice,
        ast.BinOp: _binary,
        ast.Compare: _compare,
    }
