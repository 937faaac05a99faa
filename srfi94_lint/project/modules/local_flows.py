"""Where the values inside one function go, regardless of the order of its statements."""

import ast
from collections import defaultdict
from collections.abc import Iterable, Iterator

from srfi94_lint.catalog import risks
from srfi94_lint.project.modules import index as marks

Value = ast.expr | str
"""An expression, or a mention as the index spells it."""

_QUOTIENT = "/(_,_"
_SEQUENCES = frozenset({marks.SEQUENCE, "list", "str", "tuple"})
_MARKS: dict[type, str] = {float: marks.FLOAT_LITERAL, str: marks.SEQUENCE}
_PARTS: dict[type, tuple[str, ...]] = {
    ast.BinOp: ("left", "right"), ast.UnaryOp: ("operand",), ast.BoolOp: ("values",),
    ast.IfExp: ("body", "orelse"), ast.NamedExpr: ("value",), ast.Starred: ("value",),
    ast.Await: ("value",), ast.Subscript: ("value",), ast.Slice: ("lower", "upper", "step"),
    ast.Dict: ("values",), ast.DictComp: ("value",),
    **dict.fromkeys((ast.List, ast.Tuple, ast.Set), ("elts",)),
    **dict.fromkeys((ast.ListComp, ast.SetComp, ast.GeneratorExp), ("elt",)),
}  # fmt: skip
"""The parts of an expression whose values can go into its own."""


class Flows:
    def __init__(self) -> None:
        self.sources: dict[str, list[Value]] = defaultdict(list)
        """For a variable or an attribute, what is put in it."""
        self.counted: list[Value] = []
        self.products: list[tuple[ast.expr, ast.expr]] = []
        self.returned: list[Value] = []
        self.calls: list[tuple[str, list[ast.expr]]] = []
        """Each callee's name, with its arguments."""
        self._flattened: dict[str, set[str]] = {}

    def summary(self, mentions: Iterable[str]) -> tuple[set[str], set[str], set[str]]:
        """A `Definition`'s `counted`, `returned` and `given_floats`, given its mentions."""
        has_float = any(mention.startswith(marks.LOCAL_FLOATS) for mention in mentions)
        floats = self._holders_of_floats() if has_float and self.calls else set()
        counted, given_floats = list(self.counted), set()
        finite: list[Value] = []
        for name, arguments in self.calls:
            word = name.rpartition(".")[2]
            if word in risks.integer_takers():
                counted += arguments
            elif word in risks.finite_takers():
                finite += arguments
            elif floats and any(self._is_in(floats, each) for each in _direct(arguments)):
                given_floats.add(name)
        counted += [
            factor
            for pair in self.products
            for factor, other in (pair, pair[::-1])
            if type(other) in (ast.Name, ast.List, ast.Tuple, ast.Constant)
            and not _SEQUENCES.isdisjoint(self.names([other]))
        ]
        # A literal is finite.
        names = self.names(counted) | (self.names(finite) - {marks.FLOAT_LITERAL})
        return names - {marks.SEQUENCE}, self.names(self.returned) - {marks.SEQUENCE}, given_floats

    def _holders_of_floats(self) -> set[str]:
        """`LOCAL_FLOATS`, and the variables and attributes that one of them can get into."""
        holders = set(marks.LOCAL_FLOATS)
        rest = {name: self._direct_sources(name) for name in self.sources}
        while found := [n for n in rest if any(self._is_in(holders, m) for m in rest[n])]:
            holders.update(found)
            rest = {name: mentions for name, mentions in rest.items() if name not in holders}
        return holders

    def _is_in(self, holders: set[str], mention: str) -> bool:
        return mention.partition("(")[0] in marks.LOCAL_FLOATS or self._holder(mention) in holders

    def _holder(self, mention: str) -> str:
        """The variable or attribute whose sources a mention has."""
        is_whole = self.sources.get(mention) or "(" in mention
        return mention if is_whole else mention.partition(".")[0]

    def _direct_sources(self, name: str) -> set[str]:
        if name not in self._flattened:
            self._flattened[name] = _direct(self.sources.get(name, ()))
        return self._flattened[name]

    def attributes(self) -> Iterator[tuple[str, set[str]]]:
        """The attributes of `self` that are written, each with the mentions that it can get."""
        for target in self.sources:
            owner, _, name = target.partition(".")
            if owner == "self" and name.isidentifier():
                mentions = self._mentions(self._direct_sources(target))
                mentions -= {marks.SEQUENCE, marks.PARAMETER}
                if mentions := mentions - self.sources.keys():
                    yield name, mentions

    def names(self, values: Iterable[Value]) -> set[str]:
        """The names whose values can go into some values."""
        return {mention.partition("(")[0] for mention in self._mentions(values)}

    def _mentions(self, values: Iterable[Value]) -> set[str]:
        found = _direct(values)
        pending = list(found) if self.sources else []
        for mention in pending:
            if (holder := self._holder(mention)) in self.sources:
                new = self._direct_sources(holder) - found
                found |= new
                pending += new
        return found


def _direct(values: Iterable[Value]) -> set[str]:
    """The mentions that some values are made of, without following variables."""
    found, pending = set(), list(values)
    for value in pending:
        if isinstance(value, str):
            found.add(value)
        elif type(value) is ast.Name:
            found.add(value.id)
        else:
            pending += _carried(value)
    return found


def _carried(node: ast.expr | None) -> list[Value]:
    """What an expression's value is made of."""
    if isinstance(node, ast.Attribute):
        return [_last_path(node)]
    if isinstance(node, ast.Constant):
        mark = _MARKS.get(type(node.value))
        return [mark] if mark else []
    if isinstance(node, ast.Call):
        name = _last_path(node.func)
        found: list[Value] = [f"{name}(+"] if name else []
        if name.rpartition(".")[2] in risks.float_keepers():
            found += [*node.args, *filter(None, [getattr(node.func, "value", None)])]
        return found
    found = [marks.SEQUENCE] if type(node) in (ast.List, ast.Tuple, ast.ListComp) else []
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
        found.append(_QUOTIENT)
    for field in _PARTS.get(type(node), ()):
        part = getattr(node, field)
        found += filter(None, part if type(part) is list else [part])
    return found


def _last_path(node: ast.expr) -> str:
    """The dotted name that ends an expression, as the index spells it."""
    path = ""
    while type(node) is ast.Attribute:
        path, node = f".{node.attr}{path}", node.value
    return node.id + path if type(node) is ast.Name else path
