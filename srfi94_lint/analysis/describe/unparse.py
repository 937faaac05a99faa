"""Writes a term as an expression in its function's parameters."""

from __future__ import annotations

from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.values.order import OUTCOMES
from srfi94_lint.values.words import numeral

_OPERATORS = {
    Op.ADD: ("+", 1), Op.SUB: ("-", 1), Op.MUL: ("*", 2), Op.DIV: ("/", 2), Op.FLOORDIV: ("//", 2),
    Op.MOD: ("%", 2), Op.POW: ("**", 4),
}  # fmt: skip
_SILENT = frozenset({Op.CONVERT, Op.AS_ARRAY, Op.CHANGED, Op.DECLARED, Op.TRUTH})
_CALLS = frozenset({
    Op.ABS, Op.COS, Op.DOT, Op.EXP, Op.HYPOT, Op.LEN, Op.LOG, Op.MAX, Op.MEAN, Op.MIN,
    Op.NORM, Op.SIN, Op.SQRT, Op.TAN,
})  # fmt: skip
_REDUCTIONS = {Op.SUM: "sum", Op.GREATEST: "max", Op.LEAST: "min"}
_COMPARISONS = {outcomes: operator for operator, outcomes in OUTCOMES.items()}
_DEPTH = 8


class NotAnExpression(Exception):
    """The value depends on more than the arguments."""


def unparse(term: Term, level: int = 0, depth: int = _DEPTH) -> str:
    """The Python text of a term. `level` is how tightly the surrounding operator binds."""
    op, args = term.op, term.args
    if term.fixed and (term.number.is_constant or op == Op.LITERAL):
        return numeral(term.number.low) if term.number.is_constant else repr(term.value)
    if op == Op.PARAMETER and term.site:
        return term.site.text
    if not args or not depth:
        raise NotAnExpression

    def inner(index: int, level: int = 0) -> str:
        return unparse(args[index], level, depth - 1)

    if op in _SILENT:
        return inner(0, level)
    if op == Op.ATTRIBUTE:
        return f"{inner(0, 5)}.{term.name}"
    if op == Op.ITEM and len(args) == 2:
        return f"{inner(0, 5)}[{inner(1)}]"
    if op in (Op.EACH, Op.ELEMENT):
        return f"{inner(0, 5)}[...]"
    if op in _REDUCTIONS:
        return f"{_REDUCTIONS[op]}({inner(0).removesuffix('[...]')})"
    if op in _CALLS and (op != Op.LEN or args[0].op is not Op.LEN):
        return f"{op.name.lower()}({', '.join(inner(i) for i in range(len(args)))})"
    if op in _OPERATORS and len(args) == 2:
        operator, own = _OPERATORS[op]
        text = f"{inner(0, own + (op == Op.POW))} {operator} {inner(1, own + 1)}"
    elif op in (Op.SQUARE, Op.NEG):
        text, own = (f"{inner(0, 5)} ** 2", 4) if op == Op.SQUARE else (f"-{inner(0, 3)}", 3)
    elif op == Op.COMPARE:
        text, own = f"{inner(0)} {_COMPARISONS[term.outcomes]} {inner(1)}", 0
    else:
        raise NotAnExpression
    return f"({text})" if own < level else text
