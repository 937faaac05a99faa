"""The messages for a value that is fine and whose gradient is not."""

from __future__ import annotations

from collections.abc import Callable

from srfi94_lint.analysis.state.terms import Site
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.catalog.tensors.rows import BRANCHES
from srfi94_lint.evidence.flows import Hazard
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.values.words import numeral

_POINTS = {Op.NORM: "all 0", Op.SPREAD: "constant", Op.ACOS: "-1 or 1", Op.ASIN: "-1 or 1"}


def message(judgement: Judgement, quote: Callable[[Site], str]) -> str:
    """Empty if the finding is not about a gradient."""
    check, evidence = judgement.check, judgement.evidence
    operand = quote(check.operand_site)
    function = check.frame.outermost.function
    call = f"in this call of `{function.name}`, " if judgement.call and function else ""
    if check.need is BRANCHES:
        return f"{call}where `{operand}` hides 0 times infinity, the gradient is still NaN"
    if evidence and evidence.source.hazard is Hazard.MASKED_GRADIENT:
        is_zero = check.need.domain.hole == 0
        bad = "0" if is_zero else "negative" if check.need.domain.low == 0 else "out of range"
        return (
            f"{call}`{quote(check.site)}` is masked only after it is computed, so its gradient is"
            f" NaN where `{operand}` is {bad}"
        )
    if check.need.fault is not Fault.GRADIENT:
        return ""
    point = judgement.value.point
    where = _POINTS.get(check.op, "0") if point is None else numeral(point)
    name = "a fractional power" if check.op is Op.POW else f"`{check.name}`"
    return f"{call}the gradient of {name} is infinite or NaN where `{operand}` is {where}"
