"""Recognises small shapes in CPython's `ast`, for the indexer."""

import ast
import warnings
from collections.abc import Iterator, Sequence

_LARGEST_LITERAL = 1e9


def parse_or_none(text: str) -> ast.Module | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def is_formatting(left: ast.expr, right: ast.expr) -> bool:
    """Whether a `%` takes a tuple or a dict, or follows a call such as `_("%s")`."""
    templates = left.args if type(left) is ast.Call else []
    return type(right) in (ast.Tuple, ast.Dict) or any("%" in string_value(t) for t in templates)


def spelled_argument(node: ast.expr) -> str:
    """How a `Mention` writes it, or `*` if it is unpacked."""
    sign = ""
    if type(node) is ast.UnaryOp and type(node.op) is ast.USub:
        sign, node = "-", node.operand
    if type(node) is ast.Constant:
        if isinstance(node.value, str | bytes | None):
            return "'"
        if type(node.value) in (int, float) and abs(node.value) < _LARGEST_LITERAL:  # type: ignore[arg-type]
            return f"{sign}{node.value!r}"
    return "*" if type(node) is ast.Starred else "'" if type(node) is ast.JoinedStr else "_"


def dotted_name(node: ast.expr) -> str:
    """The dotted name that an expression is, or an empty string."""
    path = ""
    while type(node) is ast.Attribute:
        path, node = f".{node.attr}{path}", node.value
    return node.id + path if type(node) is ast.Name else ""


def own_attribute(node: ast.expr) -> str:
    """The `name` of `self.name`."""
    if type(node) is ast.Attribute and type(node.value) is ast.Name and node.value.id == "self":
        return node.attr
    return ""


def string_value(node: ast.AST) -> str:
    return node.value if type(node) is ast.Constant and type(node.value) is str else ""


def quoted_names(root: ast.AST) -> Iterator[str]:
    """The last parts of the dotted names that strings spell, and the names of keywords."""
    for node in ast.walk(root):
        name = (
            (node.arg or "") if type(node) is ast.keyword else string_value(node).rpartition(".")[2]
        )
        if name.isidentifier():
            yield name


def is_namespace(node: object) -> bool:
    return type(node) is ast.Call and dotted_name(node.func) == "globals"


def is_choice_of_words(base: ast.expr, items: Sequence[ast.expr]) -> bool:
    """Whether it is a `Literal` with no number in it, which refines nothing."""
    return dotted_name(base).endswith("Literal") and all(
        type(item) is ast.Constant and type(item.value) not in (int, float) for item in items
    )


def first_row(node: ast.stmt) -> int:
    return min(each.lineno for each in (node, *getattr(node, "decorator_list", ())))
