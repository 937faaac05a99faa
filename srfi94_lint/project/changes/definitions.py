"""A file cut into definitions, each with the names that it binds and uses, by CPython's parser."""

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

_WORD = re.compile(r"\w+")
_LONGEST_QUOTED_TYPE = 80
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


@dataclass(slots=True, eq=False)
class Definition:
    """A statement at the top of a module or of the class `owner`, or the header of a class."""

    path: str
    owner: str | None
    nodes: Sequence[ast.AST]
    binds: set[str] = field(default_factory=set)
    names: set[str] = field(default_factory=set)
    attributes: set[str] = field(default_factory=set)
    imports: set[tuple[str, str]] = field(default_factory=set)
    """Each `from m import n`, with the last word of `m`, which is empty for a plain dot."""
    own_stores: set[str] = field(default_factory=set)
    """The attributes that it sets on `self`."""
    other_stores: set[str] = field(default_factory=set)
    mutates: set[str] = field(default_factory=set)
    """The `x` of each `x[k] = v`, and of each statement `x.method(...)`."""
    is_class: bool = False

    @property
    def is_function(self) -> bool:
        return any(isinstance(node, _FUNCTIONS) for node in self.nodes)

    @property
    def content(self) -> tuple[str | None, str]:
        """Equal for two definitions that differ only in layout and comments."""
        try:
            return self.owner, " ".join(map(ast.dump, self.nodes)) or str(id(self))
        except RecursionError:
            return self.owner, str(id(self))


def definitions(path: str, text: str) -> list[Definition]:
    """A file that this Python cannot parse is one definition, of all the words in it."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_split(path, ast.parse(text).body, None))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        words = set(_WORD.findall(text))
        return [Definition(path, None, (), words, words, words, {("", "*")}, set(), words)]


def _split(path: str, body: Sequence[ast.stmt], owner: str | None) -> Iterator[Definition]:
    for node in body:
        if isinstance(node, ast.ClassDef) and owner is None:
            header = [ast.Name(node.name, ast.Store()), *node.bases, *node.keywords]
            yield _read(Definition(path, None, [*header, *node.decorator_list], is_class=True))
            yield from _split(path, node.body, node.name)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield _read(
                    Definition(path, owner, [ast.ImportFrom(node.module, [alias], node.level)])
                )
        else:
            definition = _read(Definition(path, owner, [node]))
            if isinstance(node, _FUNCTIONS):
                shared = (n.names for n in ast.walk(node) if isinstance(n, ast.Global))
                definition.binds = {node.name}.union(*shared)
            elif owner is None:
                classes = [inner for inner in ast.walk(node) if isinstance(inner, ast.ClassDef)]
                yield from _split(path, classes, None)
            yield definition


def _read(into: Definition) -> Definition:
    for node in (inner for outer in into.nodes for inner in ast.walk(outer)):
        if isinstance(node, ast.Name):
            (into.names if isinstance(node.ctx, ast.Load) else into.binds).add(node.id)
        elif isinstance(node, ast.Attribute):
            into.attributes.add(node.attr)
            if not isinstance(node.ctx, ast.Load):
                is_own = isinstance(node.value, ast.Name) and node.value.id in ("self", "cls")
                (into.own_stores if is_own and into.owner else into.other_stores).add(node.attr)
        elif isinstance(node, ast.Subscript | ast.Expr):
            match node:
                case ast.Subscript(value=ast.Name(id=name), ctx=ast.Store() | ast.Del()):
                    into.mutates.add(name)
                case ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name(id=name)))):
                    into.mutates.add(name)
        elif isinstance(node, ast.Constant):
            if isinstance(node.value, str) and len(node.value) <= _LONGEST_QUOTED_TYPE:
                into.names.update(_WORD.findall(node.value))
        elif isinstance(node, ast.ImportFrom):
            module = (node.module or "").rpartition(".")[2]
            into.imports.update((module, alias.name) for alias in node.names)
        elif isinstance(node, ast.alias):
            into.binds.add(node.asname or node.name.partition(".")[0])
        elif isinstance(node, (*_FUNCTIONS, ast.ClassDef)):
            into.binds.add(node.name)
    return into
