"""A test that refuses a bad value, put before the statement that would fail on it."""

import math
import re
from collections.abc import Sequence

from srfi94_lint.findings import Limit, Location
from srfi94_lint.rewrite.edits import Edit, RewriteError
from srfi94_lint.rewrite.places import Place, find, last_name, names_in, nodes_in
from srfi94_lint.rewrite.precedence import level
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.source import SourceError, from_text
from srfi94_lint.values.words import numeral

_OPPOSITES = {">": "<=", ">=": "<", "<": ">=", "<=": ">", "!=": "=="}
_PURE_FUNCTIONS = frozenset({"abs", "float", "get", "int", "len", "max", "min", "sum", *dir(math)})
_WORDS = {">": "be above", ">=": "be at least", "<": "be below", "<=": "be at most", "!=": "not be"}


def guard(module: ir.Module, at: Location, limits: Sequence[Limit]) -> tuple[str, Edit]:
    """The test for a value that breaks some limits on one subject, and the edit that adds it."""
    text, place = module.source.text, find(module, at)
    statement = _statement(place)
    if not _loop_variables(place).isdisjoint(re.findall(r"\w+", limits[0].subject)):
        raise RewriteError("the value exists only inside a comprehension")
    start = text.rfind("\n", 0, statement.start) + 1
    margin = text[start : statement.start]
    if margin.strip():
        raise RewriteError("its statement shares a line")
    subject = re.sub(r"\s*\n\s*", " ", limits[0].subject)
    operand = _comparable(subject)
    test = " or ".join(f"{operand} {_OPPOSITES[x.operator]} {numeral(x.bound)}" for x in limits)
    demand = " and ".join(f"{_WORDS[x.operator]} {numeral(x.bound)}" for x in limits)
    message = f"{subject} must {demand.replace('and be', 'and')}"
    literal = repr(message) if '"' in message or "\\" in message else f'"{message}"'
    step = "\t" if "\t" in margin else " " * (2 if len(margin) % 4 == 2 else 4)
    return test, Edit(
        start, start, (f"{margin}if {test}:\n{margin}{step}raise ValueError({literal})\n",)
    )


def _statement(place: Place) -> ir.Stmt:
    """The statement that holds an operation, if it evaluates it each time, and just once."""
    inner: ir.Node = place.node
    for outer in reversed(place.around):
        if isinstance(outer, ir.Conditional | ir.Logic | ir.While | ir.Function | ir.Class) or (
            isinstance(outer, ir.If) and inner is not outer.arms[0][0]
        ):
            break
        if isinstance(outer, ir.Stmt):
            return outer
        inner = outer
    raise RewriteError("a guard before its statement would not run with it")


def _loop_variables(place: Place) -> set[str]:
    clauses = (c for n in place.around if isinstance(n, ir.Comprehension) for c in n.clauses)
    return {name.variable.name for clause in clauses for name in names_in(clause.target)}


def _comparable(subject: str) -> str:
    """An expression as the left side of a comparison. It will be evaluated a second time."""
    try:
        [loose, given] = parse(from_text("", f"_ = a < b\n_ = ({subject})\n")).body
    except SourceError:
        raise RewriteError("it is not a whole expression") from None
    assert isinstance(loose, ir.Assign) and isinstance(given, ir.Assign)
    if any(map(_may_have_effect, nodes_in(given.value))):
        raise RewriteError("evaluating it twice may change the result")
    return f"({subject})" if level(given.value) <= level(loose.value) else subject


def _may_have_effect(node: ir.Node) -> bool:
    if isinstance(node, ir.Call):
        return last_name(node.function) not in _PURE_FUNCTIONS
    return isinstance(node, ir.Walrus | ir.Suspend)
