"""Spells the guard that would keep an operand inside its domain, for a finding's help."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Site, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.portions import changes_each_turn, elementwise_leaves
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import callee_name
from srfi94_lint.values.number import MAX
from srfi94_lint.values.words import numeral

_LONGEST = 70
_KEEPING_ZERO = frozenset({"float", "abs", "fabs", "sqrt", "Decimal", "Fraction"})
_LOOSE = (ir.Conditional, ir.Logic, ir.Compare, ir.Walrus, ir.Lambda)
"""These bind less tightly than a comparison."""


def suggestion(judgement: Judgement) -> str:
    """A sentence such as "Return early if `not scores`", or empty if no simple test will do."""
    check = judgement.check
    module, node = check.operand_site
    if node is check.site.node or isinstance(node, ir.Const | ir.Starred):
        return ""
    if check.need.measure == "difference":
        return ""
    if check.operand.op is Op.DRAW and check.need.fault is Fault.LOGARITHM:
        return "Draw from a range that leaves 0 out, such as `1.0 - random()`"
    if check.need.fault is Fault.DIVISOR and not check.need.domain.low > -MAX:
        node = _zero_factor(node)
    text = " ".join(Site(module, node).text.split())
    text = f"sum({text})" if check.need.measure == "sum" else text
    if check.need.of_length and isinstance(node, ir.Comprehension | ir.Call):
        # An iterator has no length, and is true even if it is empty.
        test = _test(check, node, "items")
        return f"Put the values in a list `items` first, and {_action(judgement, test)}"
    if len(text) > _LONGEST:
        test = _test(check, ir.Const(0, 0, None), "value")
        return f"Compute the operand first, as `value`, and {_action(judgement, test)}" * bool(test)
    test = _test(check, node, f"({text})" if isinstance(node, _LOOSE) else text)
    action = _action(judgement, test)
    return action[0].upper() + action[1:] if test else ""


def _action(judgement: Judgement, test: str) -> str:
    check = judgement.check
    function = check.frame.function
    if _is_elementwise(judgement):
        action = f"mask or replace the elements where `{test}`"
    elif check.loop_time > check.frame.born and changes_each_turn(check, check.operand):
        action = f"skip this step of the loop if `{test}`"
    elif function and function.target:
        action = f"return early if `{test}`"
    else:
        action = f"test for `{test}` first"
    return f"in `{function.name}`, {action}" if judgement.call and function else action


def _is_elementwise(judgement: Judgement) -> bool:
    check = judgement.check
    if check.need.of_length or check.raises:
        return False
    return any(t.number.is_numpy for t in elementwise_leaves(check.operand))


def _zero_factor(node: ir.Node) -> ir.Node:
    """The simplest expression that is 0 just when the node is: `n` for `2 * float(n)`."""
    match node:
        case ir.Call(arguments=[inner], keywords=[]) if callee_name(node) in _KEEPING_ZERO:
            return _zero_factor(inner)
        case ir.Binary(operator="*" | "/" | "**", left=inner, right=ir.Const()):
            return _zero_factor(inner)
        case (
            ir.Binary(operator="*", left=ir.Const(), right=inner)
            | ir.Unary(operator="-", operand=inner)
        ):
            return _zero_factor(inner)
    return node


def _test(check: Check, node: ir.Node, text: str) -> str:
    """The condition that holds if the operand is outside the domain."""
    domain, module = check.need.domain, check.operand_site.module

    def spelled(part: ir.Node) -> str:
        return " ".join(Site(module, part).text.split())

    if check.need.of_length:
        return _is_empty(check, text) if domain.low == 1 else f"len({text}) < {domain.low}"
    has_low, has_high = domain.low > -MAX, domain.high < MAX
    if domain.whole is not None or domain.choices or not domain.kinds:
        return ""
    if has_low and has_high:
        # An open end is held as the float next to it.
        low, high = (round(float(end), 9) for end in (domain.low, domain.high))
        above = "<" if low != domain.low or low == domain.hole else "<="
        below = "<" if high != domain.high or high == domain.hole else "<="
        return f"not {_number(low)} {above} {text} {below} {_number(high)}"
    if has_high:
        return f"{text} > {_number(int(domain.high * 100) / 100)}"
    measured = node.arguments if isinstance(node, ir.Call) and callee_name(node) == "len" else []
    if domain.hole == 0 and len(measured) == 1:
        return _is_empty(check, spelled(measured[0]))
    if has_low:
        low = round(float(domain.low), 9)
        operator, limit = "<=" if low != domain.low or low == domain.hole else "<", _number(low)
    elif domain.hole is not None:
        operator, limit = "==", numeral(domain.hole)
    else:
        return ""
    if limit == "0" and isinstance(node, ir.Binary) and node.operator == "-":
        if isinstance(node.left, ir.Const) and not isinstance(node.right, _LOOSE):
            return f"{spelled(node.right)} {operator.replace('<', '>')} {spelled(node.left)}"
        if not any(isinstance(side, _LOOSE) for side in (node.left, node.right)):
            return f"{spelled(node.left)} {operator} {spelled(node.right)}"
    return f"{text} {operator} {limit}"


def _is_empty(check: Check, text: str) -> str:
    """An array has no truth value, and a comprehension reads better with its length."""
    is_array = not check.raises or any(part.number.is_numpy for part in parts(check.operand, 4))
    is_name = text.replace(".", "_").isidentifier()
    return f"not {text}" if is_name and not is_array else f"len({text}) == 0"


def _number(value: float) -> str:
    return f"{value:g}"
