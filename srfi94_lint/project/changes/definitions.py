"""A file cut into definitions, each with the names that it binds and uses, by CPython's parser."""

import ast
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

_WORD = re.compile(r"\w+")
_LONGEST_QUOTED_TYPE = 80
_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


@dataclass(slots=True)
class Names:
    """The names in a definition, by what it does with them."""

    bound: set[str] = field(default_factory=set)
    """In the module or the class that holds the definition."""
    read: set[str] = field(default_factory=set)
    attributes: set[str] = field(default_factory=set)
    imports: set[tuple[str, str]] = field(default_factory=set)
    """Each `from m import n`, with the last word of `m`, which is empty for a plain dot."""
    own_stores: set[str] = field(default_factory=set)
    """The attributes that it sets on `self`."""
    other_stores: set[str] = field(default_factory=set)
    mutated: set[str] = field(default_factory=set)
    """The `x` of each `x[k] = v`, and of each statement `x.method(...)`."""


@dataclass(eq=False)
class Definition:
    """A statement at the top of a module or of the class `owner`, or the header of a class.

    One without `nodes` stands for a whole file that this Python cannot parse.
    """

    path: str
    owner: str | None
    nodes: Sequence[ast.AST]
    text: str
    is_class: bool = False

    @property
    def is_function(self) -> bool:
        return any(isinstance(node, _FUNCTIONS) for node in self.nodes)

    @property
    def is_import(self) -> bool:
        return any(isinstance(node, ast.ImportFrom) for node in self.nodes)

    @property
    def content(self) -> str:
        """Equal for two definitions that differ only in layout and comments."""
        try:
            return " ".join(map(ast.dump, self.nodes)) or self.text
        except RecursionError:
            return self.text

    @cached_property
    def names(self) -> Names:
        if not self.nodes:
            words = set(_WORD.findall(self.text))
            return Names(words, words, words, {("", word) for word in words}, set(), words)
        names, inner = Names(), [node for outer in self.nodes for node in ast.walk(outer)]
        for node in inner:
            _note(node, names, has_self=self.owner is not None)
        if isinstance(function := self.nodes[0], _FUNCTIONS):
            shared = (node.names for node in inner if isinstance(node, ast.Global))
            names.bound = {function.name}.union(*shared)
        return names


def definitions(path: str, text: str) -> list[Definition]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_split(path, text.split("\n"), ast.parse(text).body, None))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return [Definition(path, None, (), text)]


def _split(
    path: str, rows: list[str], body: Sequence[ast.stmt], owner: str | None
) -> Iterator[Definition]:
    for node in body:
        first = min(each.lineno for each in (node, *getattr(node, "decorator_list", ())))
        text = "\n".join(rows[first - 1 : node.end_lineno])
        if isinstance(node, ast.ClassDef) and owner is None:
            header = [ast.Name(node.name, ast.Store()), *node.bases, *node.keywords]
            text = "\n".join(rows[first - 1 : node.body[0].lineno])
            yield Definition(path, None, [*header, *node.decorator_list], text, is_class=True)
            yield from _split(path, rows, node.body, node.name)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                single = ast.ImportFrom(node.module, [alias], node.level)
                yield Definition(path, owner, [single], f"{alias.name} {alias.asname}")
        else:
            yield Definition(path, owner, [node], text)
            if owner is None and not isinstance(node, _FUNCTIONS) and "class" in text:
                classes = [inner for inner in ast.walk(node) if isinstance(inner, ast.ClassDef)]
                yield from _split(path, rows, classes, None)


def _note(node: ast.AST, names: Names, *, has_self: bool) -> None:
    match node:
        case ast.Name(id=name, ctx=context):
            (names.read if isinstance(context, ast.Load) else names.bound).add(name)
        case ast.Attribute(value=value, attr=name, ctx=context):
            names.attributes.add(name)
            if not isinstance(context, ast.Load):
                is_own = has_self and isinstance(value, ast.Name) and value.id in ("self", "cls")
                (names.own_stores if is_own else names.other_stores).add(name)
        case ast.Constant(value=str(text)) if len(text) <= _LONGEST_QUOTED_TYPE:
            names.read.update(_WORD.findall(text))
        case (
            ast.Subscript(value=ast.Name(id=name), ctx=ast.Store() | ast.Del())
            | ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name(id=name))))
        ):
            names.mutated.add(name)
        case ast.ImportFrom(module=module, names=aliases):
            names.imports.update(((module or "").rpartition(".")[2], a.name) for a in aliases)
        case ast.alias(name=name, asname=alias):
            names.bound.add(alias or name.partition(".")[0])
        case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name) | ast.ClassDef(name=name):
            names.bound.add(name)
