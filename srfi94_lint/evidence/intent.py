"""Operations that are written in order to fail."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.flows import CheckInRun
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import callee_name, walk
from srfi94_lint.syntax.visibility import is_a_test, is_test_code
from srfi94_lint.values.number import TENSOR


def is_meant_to_fail(case: CheckInRun) -> bool:
    check = case.check
    return (
        _is_an_abort(check)
        or _makes_an_infinity(check)
        or (is_in_a_test(case) and not check.raises)
        or is_a_test(case.run.root.function)  # If it failed by mistake, its run would say so.
    )


def _is_an_abort(check: Check) -> bool:
    """Whether it is a bare `1 / 0` on a branch of a function, written in place of a `raise`."""
    function, node = check.frame.function, check.site.node
    if not function or not isinstance(node, ir.Binary):
        return False
    if not isinstance(node.left, ir.Const) or not isinstance(node.right, ir.Const):
        return False
    branches = (each for each in walk(function.body()) if isinstance(each, ir.If))
    blocks = (block for each in branches for block in (each.otherwise, *(b for _, b in each.arms)))
    return any(isinstance(s, ir.Evaluate) and s.value is node for block in blocks for s in block)


def _makes_an_infinity(check: Check) -> bool:
    """Whether it is like `ones_like(x) / 0.0`, or the logarithm of a new tensor of zeros."""
    node = check.site.node
    if check.op is Op.LOG and check.value.form & TENSOR:
        return callee_name(check.operand_site.node).removesuffix("_like") == "zeros"
    if not isinstance(node, ir.Binary) or not isinstance(node.right, ir.Const):
        return False
    dividend = node.left.operand if isinstance(node.left, ir.Unary) else node.left
    return callee_name(dividend).removesuffix("_like") in ("ones", "zeros")


def is_in_a_test(case: CheckInRun) -> bool:
    """A test brings its own data, and its own assertions say whether a NaN is right."""
    root = case.run.root
    return is_test_code(root.module, root.function)
