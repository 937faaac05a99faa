"""Finds the writes that name no attribute: computed names, and changes to constant tables."""

import ast
from collections import Counter
from collections.abc import Iterator

from srfi94_lint.analysis.program import CHANGED_TABLE, COMPUTED_STORE

_SETTERS = frozenset({"setattr", "__setattr__"})
_PARSERS = frozenset({"parse_args", "parse_known_args", "parse_intermixed_args"})
_DICT_WRITERS = frozenset({"update", "setdefault", "__setitem__"})
_READING_METHODS = frozenset({"copy", "count", "get", "index", "items", "keys", "values"})
_READING_FUNCTIONS = frozenset({
    "all", "any", "dict", "enumerate", "frozenset", "len", "list", "max", "min", "reversed", "set",
    "sorted", "sum", "tuple", "zip",
})  # fmt: skip


def last_word(node: ast.AST) -> str:
    """`c` for `c` and for `a.b.c`."""
    return node.attr if type(node) is ast.Attribute else node.id if type(node) is ast.Name else ""


def namespace_owner(node: ast.AST) -> ast.expr | None:
    """The `x` of `x.__dict__` or `vars(x)`."""
    if type(node) is ast.Attribute and node.attr == "__dict__":
        return node.value
    if type(node) is ast.Call and last_word(node.func) == "vars" and node.args:
        return node.args[0]
    return None


def filled_by(call: ast.Call) -> ast.expr | None:
    """The object to which a call gives attributes whose names the code does not spell."""
    name, given = last_word(call.func), call.args
    if name in _SETTERS and len(given) == 3:
        return None if type(given[1]) is ast.Constant else given[0]
    if name in _PARSERS:
        named = (keyword.value for keyword in call.keywords if keyword.arg == "namespace")
        return next(named, given[1] if len(given) > 1 else None)
    if name in _DICT_WRITERS and type(call.func) is ast.Attribute:
        return namespace_owner(call.func.value)
    return None


def computed_store_marks(target: ast.expr, scope: ast.AST | None) -> list[str]:
    """What to count as stored when `target` is filled inside a function, or outside any."""
    if type(target) is ast.Call:
        values: list[ast.AST | None] = [target]
    elif type(target) is ast.Name and scope:
        values = list(_values_of(target.id, scope))
    else:
        values = []
    made = [last_word(value.func) if type(value) is ast.Call else "" for value in values]
    if made and all(name.lstrip("_")[:1].isupper() for name in made):
        return [COMPUTED_STORE + name for name in made]
    # A name that the function does not bind may be a module's.
    return [COMPUTED_STORE, COMPUTED_STORE + ("" if values else last_word(target))]


def _values_of(name: str, scope: ast.AST) -> Iterator[ast.AST | None]:
    """What each binding gives a variable. `None` stands for any but a plain assignment."""
    assigned: dict[ast.expr, ast.expr] = {}
    for node in ast.walk(scope):
        if type(node) is ast.Assign:
            assigned.update(dict.fromkeys(node.targets, node.value))
        elif type(node) is ast.arg and node.arg == name:
            yield None
        elif type(node) is ast.Name and node.id == name and type(node.ctx) is ast.Store:
            yield assigned.get(node)


class TableUses:
    """Counts the uses of upper-case names, less those that only read a collection."""

    def __init__(self) -> None:
        self._others: Counter[str] = Counter()

    def use(self, name: str) -> None:
        if name.isupper():
            self._others[name] += 1

    def read(self, node: ast.AST) -> None:
        if (name := last_word(node)).isupper():
            self._others[name] -= 1

    def call(self, node: ast.Call) -> None:
        if type(node.func) is ast.Attribute and node.func.attr in _READING_METHODS:
            self.read(node.func.value)
        elif type(node.func) is ast.Name and node.func.id in _READING_FUNCTIONS:
            for argument in node.args:
                self.read(argument)

    def marks(self) -> list[str]:
        return [CHANGED_TABLE + name for name, count in self._others.items() if count > 0]
