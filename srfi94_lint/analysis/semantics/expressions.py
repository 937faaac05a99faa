"""Literals, operators, displays and the expressions that branch."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeGuard

from srfi94_lint.analysis.interpreter.arguments import Argument
from srfi94_lint.analysis.interpreter.conditions import compare, decide, negation, split, truth
from srfi94_lint.analysis.interpreter.effects import havoc
from srfi94_lint.analysis.interpreter.iteration import consume
from srfi94_lint.analysis.interpreter.obligations import conform
from srfi94_lint.analysis.interpreter.operations import CONDITIONS, apply_row, binary
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.models import containers, mappings, masks
from srfi94_lint.analysis.models.tensors.gradients import note_power
from srfi94_lint.analysis.semantics.calls import call
from srfi94_lint.analysis.semantics.definitions import define
from srfi94_lint.analysis.semantics.instances import overloaded
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import (
    COLLECTIONS,
    collection,
    current,
    element_shape,
    escape,
    kind_of,
    length_of,
    sequence,
    shape_of,
    text,
)
from srfi94_lint.analysis.state.merging import Path, merge
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.store import State
from srfi94_lint.analysis.state.terms import Term, Unreachable, literal, unknown
from srfi94_lint.catalog.lookup import row_for
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import NOT_A_NUMBER, OBJECT, PLAIN, SIZE

_ITEMS = 32
"""A longer display is known by its length and its elements' range alone."""


@handles(ir.Const)
def _const(run: Run, node: ir.Const) -> Term:
    return literal(node.value, run.site(node))


@handles(ir.Text)
def _text(run: Run, node: ir.Text) -> Term:
    for part in node.parts:
        run.evaluate(part)
    return text(run.site(node))


@handles(ir.Binary)
def _binary(run: Run, node: ir.Binary) -> Term:
    left, right = run.evaluate(node.left), run.evaluate(node.right)
    return operate(run, node.operator, left, right, node, (node.left, node.right))


def operate(
    run: Run, operator: str, left: Term, right: Term, node: ir.Node, nodes: Sequence[ir.Node]
) -> Term:
    """The term for a binary operator on any values: objects, collections or numbers."""
    left, right = current(run.state, left), current(run.state, right)
    if kind_of(left) or kind_of(right):
        pair = Argument(left, nodes[0]), Argument(right, nodes[1])
        special = overloaded(run, operator, *pair, node, isinstance(node, ir.Update))
        if special := special or containers.operate(run, operator, left, right, node):
            return special
        left, right = (
            masks.as_operand(run, x) if kind_of(x) in COLLECTIONS else x for x in (left, right)
        )
    elif operator == "/" and left.number.kinds == OBJECT:
        return Term(Op.PATH, NOT_A_NUMBER, (left, right), run.site(node))
    result = binary(run, operator, left, right, node, nodes)
    note_power(run, result, node, nodes[0])
    return result


@handles(ir.Unary)
def _unary(run: Run, node: ir.Unary) -> Term:
    if node.operator == "not":
        return negation(run, truth(run, run.evaluate(node.operand), node), node)
    operand = run.value(node.operand)
    if node.operator == "-" and operand.op is Op.LITERAL and _is_real(operand.value):
        return literal(-operand.value, run.site(node))
    if node.operator == "~" and operand.op in CONDITIONS and run.number(operand).form != PLAIN:
        return negation(run, operand, node)
    return apply_row(run, row_for(node.operator, 1), (operand,), node, (node.operand,))


def _is_real(value: object) -> TypeGuard[float]:
    return type(value) in (int, float)


def _joined(run: Run, paths: Sequence[Path], reach: int) -> Term:
    run.state, value, _ = merge(paths)
    run.state.reach = reach
    assert value
    return value


def _arm(run: Run, state: State | None, node: ir.Expr) -> list[Path]:
    if state is None:
        return []
    run.state = state
    try:
        value = run.evaluate(node)
    except Unreachable:
        return []
    return [Path(run.state, value)]


@handles(ir.Compare)
def _compare(run: Run, node: ir.Compare) -> Term:
    if len(node.operators) == 1:
        left, right = map(run.evaluate, node.operands)
        return compare(run, node.operators[0], left, right, node)
    reach = run.state.reach
    sides = zip(split(run, run.state, node), (True, False), strict=True)
    return _joined(run, [Path(s, literal(holds, run.site(node))) for s, holds in sides if s], reach)


@handles(ir.Logic)
def _logic(run: Run, node: ir.Logic) -> Term:
    reach, paths = run.state.reach, []
    going: State | None = run.state
    for operand in node.operands[:-1]:
        arm, going = _arm(run, going, operand), None
        if arm and (value := arm[0].value):
            yes, no = decide(run, value, operand)
            going, stopped = (yes, no) if node.operator == "and" else (no, yes)
            paths += [Path(stopped, value)] if stopped else []
    return _joined(run, paths + _arm(run, going, node.operands[-1]), reach)


@handles(ir.Conditional)
def _conditional(run: Run, node: ir.Conditional) -> Term:
    reach = run.state.reach
    yes, no = split(run, run.state, node.test)
    return _joined(run, _arm(run, yes, node.then) + _arm(run, no, node.otherwise), reach)


@handles(ir.Walrus)
def _walrus(run: Run, node: ir.Walrus) -> Term:
    value = run.evaluate(node.value)
    bind(run, node.target.variable, value)
    return value


@handles(ir.Starred)
def _starred(run: Run, node: ir.Starred) -> Term:
    return run.evaluate(node.value)


@handles(ir.Display)
def _display(run: Run, node: ir.Display) -> Term:
    items: list[Term] = []
    spread: list[Term] = []
    for item in node.items:
        if isinstance(item, ir.Starred):
            value = run.value(item.value)
            (spread if value.items is None else items).extend(
                [value] if value.items is None else value.items
            )
        else:
            items.append(run.evaluate(item))
    state, site = run.state, run.site(node)
    if not spread and len(items) <= _ITEMS and node.kind != "set":
        return sequence(state, node.kind, items, site)
    elements = [shape_of(state, item, 1) for item in items]
    elements += [element_shape(state, value) for value in spread]
    known = [length_of(state, value) for value in spread if kind_of(value) in COLLECTIONS]
    least = len(items) + sum(run.number(length).low for length in known)
    size = SIZE.within(
        min(least, 1) if node.kind == "set" else least, SIZE.high if spread else least
    )
    for value in (*items, *spread):
        escape(value)
    for value in spread:
        consume(run, value)
    return collection(node.kind, Term(Op.LEN, size, (), site), shapes.join_all(elements), site)


@handles(ir.DictDisplay)
def _dict(run: Run, node: ir.DictDisplay) -> Term:
    return mappings.display(run, node)


@handles(ir.Lambda)
def _lambda(run: Run, node: ir.Lambda) -> Term:
    return define(run, node.function)


@handles(ir.Suspend)
def _suspend(run: Run, node: ir.Suspend) -> Term:
    if node.kind == "await" and isinstance(node.value, ir.Call):
        result = call(run, node.value, awaited=True)
        if result.op is not Op.CALL:
            return result
        passed = [result]
    else:
        passed = [run.evaluate(node.value)] if node.value else []
    function = run.frame.function
    if node.kind == "yield" and node.value and function:
        promise = run.context.annotations.shape(function.module, function.returns).element
        conform(run, passed[0], promise or ANY, node.value, f"an item of `{function.name}`")
    havoc(run, *passed)
    return unknown(site=run.site(node))
