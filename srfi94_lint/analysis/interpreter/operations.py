"""Applies a catalog row to terms: checks its needs, and makes the term for its result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.interpreter.effects import havoc
from srfi94_lint.analysis.interpreter.identities import is_softmax_sum, sign_of_scaled_square
from srfi94_lint.analysis.interpreter.obligations import learn_from, require
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.contents import is_object
from srfi94_lint.analysis.state.payloads import Options
from srfi94_lint.analysis.state.terms import Computed, Term, unknown
from srfi94_lint.catalog.lookup import row_for
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.python import DIVISOR
from srfi94_lint.catalog.row import Row, Style
from srfi94_lint.catalog.tensors.lookup import PACKAGES
from srfi94_lint.syntax import ir
from srfi94_lint.values import arithmetic
from srfi94_lint.values.number import (
    ANY_FORM,
    FLOAT,
    INF,
    INT,
    NUMERIC,
    NUMPY,
    OBJECT,
    PLAIN,
    RATIO,
    TRUE,
    join,
    make,
)

_SQUARE = Row("square", "square", ("x",), arithmetic.square)
_ARRAY_LIBRARIES = tuple(f"{package}." for package in ("numpy", "scipy", *PACKAGES))
_TOTALS = ("builtins.sum", "math.fsum", "numpy.sum")
_CONNECTIVES = {"&": Op.BOTH, "|": Op.EITHER}
CONDITIONS = frozenset(
    {Op.COMPARE, Op.PREDICATE, Op.NOT, Op.BOTH, Op.EITHER, Op.ALL, Op.ANY, Op.QUANTIFIER, Op.TRUTH}
)
"""The operations whose results are truth values."""


def apply_row(
    run: Run,
    row: Row,
    operands: tuple[Term, ...],
    node: ir.Node,
    nodes: Sequence[ir.Node],
    *,
    name: str = "",
    extras: Options | None = None,
    unique: bool = False,
    lengths: tuple[Term, ...] = (),
) -> Term:
    """Check a row's needs, and give the term for its result.

    `extras` tells apart calls that differ in more than their operands, such as an axis.
    """
    if row.style is not Style.REDUCTION:
        operands = tuple(_as_number(run, operand) for operand in operands)
    checks = _check_needs(run, row, name or row.name, operands, node, nodes, lengths)
    op = Op(row.concept)
    result = run.derive(
        op,
        operands,
        row.apply,
        node,
        payload=extras,
        pointwise=row.style is not Style.REDUCTION and row.pure and op is not Op.REARRANGE,
        unique=unique or not row.pure,
    )
    if isinstance(result, Computed) and op is Op.DOT:
        result.pointwise = False
    if isinstance(result, Computed) and not row.pure and not result.fixed:
        result.transfer = None  # What is learned of one draw says nothing of its bounds.
    if op is Op.SUM and row.name in _TOTALS and is_softmax_sum(result):
        result.number = result.number.within(1, INF).without_zero()
    for check in checks:
        check.result = result
    return result


def _check_needs(
    run: Run,
    row: Row,
    name: str,
    operands: tuple[Term, ...],
    node: ir.Node,
    nodes: Sequence[ir.Node],
    lengths: tuple[Term, ...],
) -> list[Check]:
    if not row.needs:
        return []
    numbers = [run.number(operand) for operand in operands]
    is_operator = "." not in name or name in ("builtins.pow", "builtins.divmod")
    if is_operator and any(not number.kinds & NUMERIC for number in numbers):
        return []
    on_arrays = is_operator and any(number.is_numpy for number in numbers)
    raises = not on_arrays and not name.startswith(_ARRAY_LIBRARIES)
    checks = []
    for need in row.needs:
        subjects = lengths if need.of_length else operands
        if need.operand < len(subjects) and (need.only_if is None or need.only_if(*numbers)):
            where = nodes[need.operand]
            if need is DIVISOR and numbers[0].kinds & FLOAT and numbers[1].kinds == RATIO:
                need = replace(need, as_float=True)
            stops = raises or need.always_raises
            checks.append(require(run, name, Op(row.concept), need, subjects, node, where, stops))
    if name == "%" and numbers[0].kinds & OBJECT:
        checks[0].ambiguous = True
    elif raises and (not is_operator or all(n.form & ANY_FORM == PLAIN for n in numbers)):
        for check in checks:
            learn_from(run, check)
    return checks


def binary(
    run: Run,
    operator: str,
    left: Term,
    right: Term,
    node: ir.Node,
    nodes: Sequence[ir.Node],
    unique: bool = False,
) -> Term:
    """The term for a binary operator, whose operands have been through `current`."""
    if operator == "*" and left.key == right.key:
        return apply_row(run, _SQUARE, (left,), node, nodes, unique=unique)
    row = row_for(operator, 2)
    if operator == "**" and right.fixed and right.number.kinds == INT and right.number.low == 2:
        return apply_row(run, _SQUARE, (left,), node, nodes, unique=unique)
    if operator in _CONNECTIVES and left.op in CONDITIONS and right.op in CONDITIONS:
        return run.derive(_CONNECTIVES[operator], (left, right), row.apply, node, unique=unique)
    if is_object(left) or is_object(right):
        # A base class that we cannot read may well be a number or an array.
        _check_needs(run, row, row.name, (left, right), node, nodes, ())
        havoc(run, left, right)
        return unknown(Op.CALL, (left, right), run.site(node))
    result = apply_row(run, row, (left, right), node, nodes, unique=unique)
    if operator == "+" and result.number.is_numpy and all(map(_may_be_mask, (left, right))):
        result.number = join(result.number, TRUE.shaped(NUMPY))
        if isinstance(result, Computed):
            result.transfer = None
    if operator == "*" and left.op is Op.MUL and not result.fixed:
        sign_of_scaled_square(result, left, right)
    return result


def may_be_inverted_bool(run: Run, term: Term) -> bool:
    """Whether a condition may hold `~` of a Python `bool`, which is -1 or -2 and so always true."""
    if term.op in (Op.BOTH, Op.EITHER):
        return any(may_be_inverted_bool(run, arg) for arg in term.args)
    node = term.site and term.site.node
    if term.op is not Op.NOT or not isinstance(node, ir.Unary) or node.operator != "~":
        return False
    return term.args[0].op is not Op.PREDICATE and bool(run.number(term).form & PLAIN)


def _as_number(run: Run, term: Term) -> Term:
    if term.op not in CONDITIONS or not may_be_inverted_bool(run, term):
        return term
    return Term(Op.UNKNOWN, make(INT, -2, 1, form=ANY_FORM), (term,), term.site)


def _may_be_mask(term: Term) -> bool:
    """Whether it may be a NumPy boolean. The sum of two true ones is true, and not 2."""
    return (
        term.number.kinds == INT
        and term.number.low >= 0
        and term.number.high == 1
        and term.number.is_numpy
    )
