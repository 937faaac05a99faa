"""Builds a file's index from CPython's `ast`, which parses many times faster than LibCST."""

import ast
import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from srfi94_lint.analysis.program import CHANGED_TABLE, NAMESPACE_WRITE, Access
from srfi94_lint.catalog.tensors.names import REGISTERING
from srfi94_lint.project.modules import index as marks
from srfi94_lint.project.modules.ast_shapes import (
    dotted_name,
    first_row,
    is_choice_of_words,
    is_formatting,
    is_namespace,
    own_attribute,
    quoted_names,
    spelled_argument,
    string_value,
)
from srfi94_lint.project.modules.files import digest
from srfi94_lint.project.modules.index import Definition, Extent, Index
from srfi94_lint.project.modules.indirect_stores import (
    TableUses,
    computed_store_marks,
    filled_by,
    namespace_owner,
)
from srfi94_lint.project.modules.local_flows import Flows, Value
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.outline import normal, squeeze, words
from srfi94_lint.syntax.scan import logical_lines, mask
from srfi94_lint.syntax.stack import with_deep_stack

_Function = ast.FunctionDef | ast.AsyncFunctionDef

_OPERATORS: dict[type, str] = {
    ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%", ast.Pow: "**", ast.LShift: "<<",
    ast.RShift: ">>",
}  # fmt: skip
_REFLECTION = re.compile(r"setattr|delattr|patch|__dict__|^vars$")
_ATTRIBUTE = re.compile(r"(?<!\bself)\.\s*(\w+)\b(?!\s*\()")
_OPERATOR_FIELDS = frozenset({"ctx", "op"})


def build_index(text: str) -> Index:
    def build() -> Index:
        with suppress(Exception):  # The file is then analysed whole, so nothing is lost.
            if tree := _parse(text):
                return _Indexer(text).index(tree)
        return _unreadable(text)

    return with_deep_stack(build)


def _parse(text: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _unreadable(text: str) -> Index:
    """Its syntax may just be newer. A line that cannot be read alone may store any attribute."""
    code, indexer, local_bases = mask(text), _Indexer("", in_class=True), set[str]()
    for line in logical_lines(code):
        written = text[line.start : line.end]
        if line.indent and line.text.startswith("class "):
            local_bases |= words(line.text.partition("(")[2])
        elif tree := _parse(written) or _parse(f"{written} pass"):
            indexer.visit(tree)
        else:
            indexer.stored.update(map(normal, _ATTRIBUTE.findall(line.text)))
    return Index(
        is_readable=False,
        imports=_joined(indexer.imports),
        stars=_joined(indexer.stars),
        stored=_joined([*indexer.stored, *(CHANGED_TABLE + w for w in words(code) if w.isupper())]),
        local_bases=_joined(local_bases),
        words=_joined(words(code)),
    )


def index_function(function: ir.Function) -> Definition:
    """For a function that its file's index lacks: a nested one, or one in an unreadable file."""
    whole, start = function.module.source.text, function.start
    text = whole[start : function.end]
    if function.target is None:
        text = f"def _(): return ({text})"
    elif margin := whole[whole.rfind("\n", 0, start) + 1 : start]:
        text = f"class _:\n{margin}{text}"
    if found := build_index(text).functions:
        return found[0]
    code = squeeze(mask(text))
    attributes = re.findall(r"\bself ?\. ?(\w+)\b(?! ?\()", code)
    accesses = (
        kind + normal(name) for name in attributes for kind in (Access.BIND, Access.ANNOTATE)
    )
    mentions = f"{marks.LOOP} {marks.RAISE} {marks.RETURN}"
    return Definition("", mentions, _joined([*accesses, Access.DYNAMIC]), size=len(code) // 5)


class _Indexer:
    def __init__(self, text: str, *, in_class: bool = False) -> None:
        self._rows = text.split("\n")
        self.imports: set[str] = set()
        self.stars: set[str] = set()
        self._functions: list[Definition] = []
        self._extents: list[Extent] = []
        self._namesakes: Counter[str] = Counter()
        self._classes: list[Definition] = []
        self._variables: list[Definition] = []
        self._aliases: dict[str, set[str]] = defaultdict(set)
        self._assigned: list[tuple[str, str]] = []
        self._names: set[str] = set()
        self._globals: set[str] = set()
        self.stored: set[str] = set()
        self._tables = TableUses()
        self._scope: ast.AST | None = None
        """The outermost function around the current node."""
        self._local_bases: set[str] = set()
        self._bodies: list[tuple[int, int, str]] = []
        """The rows of each function's body, and what it means for the code outside it."""

        self._mentions: list[str] = []
        self._flows = Flows()
        self._accesses: set[str] = set()
        self._size = 0
        self._prefix = ""
        """The names of the classes around the current node, each with a dot after it."""
        self._depth = 0
        """How many functions are around it."""
        self._in_class = in_class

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
                _joined(self._mentions),
                "",
                "",
                0,
                *map(_joined, self._flows.summary(self._mentions)),
            ),
            imports=_joined(self.imports),
            stars=_joined(self.stars),
            aliases={name: _joined(targets) for name, targets in self._aliases.items()},
            names=_joined(self._names | self._globals),
            exports=self._exports(tree),
            stored=_joined([*self.stored, *self._tables.marks()]),
            local_bases=_joined(self._local_bases),
            signatures={name: digest(text)[:16] for name, text in signatures.items()},
            statements=digest("\0".join([*statements, _joined(self._globals)]))[:16],
        )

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
                    return _joined(names) if all(map(str.isidentifier, names)) else None
        return None

    def visit(self, node: Any) -> None:
        kind = type(node)
        self._size += 1
        if kind in _VISITORS:
            _VISITORS[kind](self, node)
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

    # Definitions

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
            carried = _joined(flows.names(sources))
            self._variables.append(
                Definition(self._prefix + name, _joined(sources), returned=carried)
            )
        decorators = (
            dotted_name(d.func if type(d) is ast.Call else d) for d in node.decorator_list
        )
        self._functions.append(
            Definition(
                self._prefix + node.name,
                _joined(mentions + header),
                _joined(self._accesses),
                _joined(name or "?" for name in decorators),
                self._size,
                *map(_joined, flows.summary(mentions + header)),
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
        bases = Definition(self._prefix + node.name, _joined(self._apart(self._each, node.bases)))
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

    def _annotation(self, node: ast.expr | None) -> None:
        match node:
            case None:
                pass
            case ast.Constant(str(text)):
                match _parse(f"({text}\n)"):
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

    # Statements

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
        if not self._depth and (mentions := _joined(self._mentions[start:])):
            names = (n.id for t in targets for n in ast.walk(t) if type(n) is ast.Name)
            carried = _joined(Flows().names(values))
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

    # Expressions

    def _constant(self, node: ast.Constant) -> None:
        if type(node.value) in (float, complex):
            self._mentions.append(marks.FLOAT_LITERAL)

    def _name(self, node: ast.Name) -> None:
        if type(node.ctx) is ast.Load:
            self._mentions.append(node.id)
            self._tables.use(node.id)
        else:
            self._bind(node.id)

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


def _joined(names: Iterable[str]) -> str:
    return " ".join(sorted(set(names)))


_VISITORS: dict[type, Callable[[_Indexer, Any], None]] = {
    **dict.fromkeys((ast.FunctionDef, ast.AsyncFunctionDef), _Indexer._function),
    ast.Lambda: _Indexer._lambda,
    ast.ClassDef: _Indexer._class,
    ast.Assign: _Indexer._assign,
    ast.AnnAssign: _Indexer._declare,
    ast.AugAssign: _Indexer._update,
    ast.Import: _Indexer._import,
    ast.ImportFrom: _Indexer._import_from,
    ast.Global: _Indexer._global,
    **dict.fromkeys(
        (ast.ExceptHandler, ast.MatchAs, ast.MatchStar, ast.MatchMapping), _Indexer._capture
    ),
    ast.Return: _Indexer._return,
    **dict.fromkeys((ast.Yield, ast.YieldFrom), _Indexer._yield),
    **dict.fromkeys((ast.For, ast.AsyncFor, ast.comprehension), _Indexer._iterate),
    ast.While: _Indexer._while,
    ast.NamedExpr: _Indexer._walrus,
    **dict.fromkeys((ast.Raise, ast.Assert), _Indexer._raise),
    ast.Constant: _Indexer._constant,
    ast.Name: _Indexer._name,
    ast.Attribute: _Indexer._attribute,
    ast.Call: _Indexer._call,
    ast.Subscript: _Indexer._subscript,
    ast.Slice: _Indexer._slice,
    ast.BinOp: _Indexer._binary,
    ast.Compare: _Indexer._compare,
}
if hasattr(ast, "TypeAlias"):
    _VISITORS[ast.TypeAlias] = _Indexer._type_alias
