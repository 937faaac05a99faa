"""Gives each function and class its entry, and puts the index of a file together."""

import ast
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import ClassVar

from srfi94_lint.project.modules import index as marks
from srfi94_lint.project.modules.ast_shapes import (
    dotted_name,
    first_row,
    string_value,
)
from srfi94_lint.project.modules.files import digest
from srfi94_lint.project.modules.index import Definition, Extent, Index, joined
from srfi94_lint.project.modules.local_flows import Flows
from srfi94_lint.project.modules.visitors.expressions import Handlers
from srfi94_lint.project.modules.visitors.statements import StatementVisitor

_Function = ast.FunctionDef | ast.AsyncFunctionDef


class DefinitionVisitor(StatementVisitor):
    def __init__(self, text: str, *, in_class: bool = False) -> None:
        super().__init__(in_class=in_class)
        self._rows = text.split("\n")
        self._functions: list[Definition] = []
        self._extents: list[Extent] = []
        self._namesakes: Counter[str] = Counter()
        self._classes: list[Definition] = []
        self._local_bases: set[str] = set()
        self._bodies: list[tuple[int, int, str]] = []
        """The rows of each function's body, and what it means for the code outside it."""

    def index(self, tree: ast.Module) -> Index:
        signatures: dict[str, str] = defaultdict(str)
        statements = []
        for statement in tree.body:
            self._bodies.clear()
            self.visit(statement)
            text = self._without_bodies(statement)
            if isinstance(statement, _Function | ast.ClassDef):
                signatures[statement.name] += text
                # What a star import replaces depends on the order.
                statements += [statement.name] if self.stars else []
            else:
                statements.append(text)
        roots = {*self._aliases, *signatures, *(name for name, _ in self._assigned)}
        for name, value in self._assigned:
            if self.stars or value.partition(".")[0] in roots:
                self._aliases[name].add(value)
        return Index(
            is_readable=True,
            functions=tuple(self._functions),
            extents=tuple(self._extents),
            classes=tuple(self._classes),
            variables=tuple(self._variables),
            top_level=Definition(
                "",
                joined(self._mentions),
                "",
                "",
                0,
                *map(joined, self._flows.summary(self._mentions)),
            ),
            imports=joined(self.imports),
            stars=joined(self.stars),
            aliases={name: joined(targets) for name, targets in self._aliases.items()},
            names=joined(self._names | self._globals),
            exports=self._exports(tree),
            stored=joined([*self.stored, *self._tables.marks()]),
            local_bases=joined(self._local_bases),
            signatures={name: digest(text)[:16] for name, text in signatures.items()},
            statements=digest("\0".join([*statements, joined(self._globals)]))[:16],
        )

    def visit_fragment(self, text: str, tree: ast.Module) -> None:
        """Visit a statement that was parsed alone, and so counts its rows from its own start."""
        self._rows = text.split("\n")
        self.visit(tree)

    def _without_bodies(self, statement: ast.stmt) -> str:
        rows, position = [], first_row(statement) - 1
        for start, end, note in self._bodies:
            rows += [*self._rows[position : start - 1], note]
            position = end
        return "\n".join([*rows, *self._rows[position : statement.end_lineno]])

    def _exports(self, tree: ast.Module) -> str | None:
        if sum(row.count("__all__") for row in self._rows) != 1:
            return None
        for statement in tree.body:
            match statement:
                case ast.Assign([ast.Name("__all__")], ast.List(items) | ast.Tuple(items)):
                    names = [string_value(item) for item in items]
                    return joined(names) if all(map(str.isidentifier, names)) else None
        return None

    def _function(self, node: _Function) -> None:
        self._bind(node.name)
        if self._depth:
            self._header(node)
            self._each(node.decorator_list)
            self._body(node.body)
            return
        self._each([*node.decorator_list, *node.args.defaults, *node.args.kw_defaults])
        outer, flows = self._flows, Flows()
        self._flows, self._accesses = flows, set()
        header = self._apart(self._header, node)
        self._size = 0
        self._scope = node
        mentions = self._apart(self._body, node.body)
        self._scope = None
        self._flows = outer
        for name, sources in flows.attributes() if self._prefix else ():
            carried = joined(flows.names(sources))
            self._variables.append(
                Definition(self._prefix + name, joined(sources), returned=carried)
            )
        decorators = (
            dotted_name(d.func if type(d) is ast.Call else d) for d in node.decorator_list
        )
        self._functions.append(
            Definition(
                self._prefix + node.name,
                joined(mentions + header),
                joined(self._accesses),
                joined(name or "?" for name in decorators),
                self._size,
                *map(joined, flows.summary(mentions + header)),
            )
        )
        row, end, first = first_row(node), node.end_lineno or 0, node.body[0]
        name = self._prefix + node.name
        key = f"{name}#{self._namesakes[name]}" if self._namesakes[name] else name
        self._namesakes[name] += 1
        text = "\n".join(self._rows[row - 1 : end])
        self._extents.append(Extent(key, row, end, digest(text)[:16]))
        # A body that starts on the header's row counts as part of the header.
        is_below = self._rows[first.lineno - 1][: first.col_offset].isspace()
        start = first_row(first) if is_below else first.lineno + 1
        self._bodies.append((start, end, str(marks.YIELD in mentions)))

    def _header(self, node: _Function | ast.Lambda) -> None:
        given = node.args
        positional, sources = [*given.posonlyargs, *given.args], self._flows.sources
        defaults = [*[None] * (len(positional) - len(given.defaults)), *given.defaults]
        for parameter, default in zip(
            [*positional, *given.kwonlyargs, given.vararg, given.kwarg],
            [*defaults, *given.kw_defaults, None, None],
            strict=True,
        ):
            if parameter:
                start = len(self._mentions)
                self._annotation(parameter.annotation)
                sources[parameter.arg] += [marks.PARAMETER, *self._mentions[start:]]
                sources[parameter.arg] += filter(None, [default])
                self._each([default])
        start = len(self._mentions)
        self._annotation(getattr(node, "returns", None))
        self._flows.returned += self._mentions[start:]

    def _body(self, body: Iterable[ast.AST]) -> None:
        self._depth += 1
        self._each(body)
        self._depth -= 1

    def _lambda(self, node: ast.Lambda) -> None:
        self._mentions.append(marks.LAMBDA)
        self._header(node)
        self._body([ast.Return(node.body)])

    def _class(self, node: ast.ClassDef) -> None:
        self._bind(node.name)
        self._each([*node.decorator_list, *node.keywords])
        bases = Definition(self._prefix + node.name, joined(self._apart(self._each, node.bases)))
        outer = self._prefix, self._in_class
        if self._depth:
            self._local_bases.update(bases.words)
            self._mentions.extend(bases.mentions.split())
        else:
            self._classes.append(bases)
            self._prefix += f"{node.name}."
        self._in_class = True
        self._each(node.body)
        self._prefix, self._in_class = outer

    _handlers: ClassVar[Handlers] = {
        **StatementVisitor._handlers,
        **dict.fromkeys((ast.FunctionDef, ast.AsyncFunctionDef), _function),
        ast.Lambda: _lambda,
        ast.ClassDef: _class,
    }
