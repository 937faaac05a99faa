"""What the witness search is asked about tensors: their gradients, and half precision."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.catalog.tensors.rows import BRANCHES
from srfi94_lint.evidence.algebra import addends
from srfi94_lint.evidence.flows import Flow, Hazard
from srfi94_lint.evidence.search import Evidence
from srfi94_lint.evidence.tensors.precision import lost_in_half
from srfi94_lint.findings import Verdict
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.values.number import ANY_FLOAT, TENSOR
from srfi94_lint.witness.targets import Answer, Target


def is_about_a_gradient(judgement: Judgement) -> bool:
    hazard = judgement.evidence and judgement.evidence.source.hazard
    return judgement.check.need.fault is Fault.GRADIENT or hazard is Hazard.MASKED_GRADIENT


def may_spoil_a_gradient(judgement: Judgement) -> bool:
    """An operand that can leave the domain is searched for that, and not for its edge."""
    check = judgement.check
    if check.need.fault is not Fault.GRADIENT or check.need is BRANCHES:
        return False
    if check.op in (Op.ACOS, Op.ASIN):
        return check.value.low >= -1 and check.value.high <= 1
    return check.op not in (Op.SQRT, Op.POW) or check.value.low >= 0


def may_cancel(check: Check, parts: Sequence[Term]) -> bool:
    """Whether a tensor's formula subtracts what it has computed, as `1 - beta**step` does not."""
    if any(part.op is Op.CALL for _, part in addends(check.operand)):
        return True
    sums = (part for part in parts if part.op in (Op.ADD, Op.SUB))
    subtracted = (term for total in sums for sign, term in addends(total) if sign < 0)
    return any(
        term.transfer and (term.op is not Op.POW or term.number.is_numpy) for term in subtracted
    )


def is_repaired(judgement: Judgement) -> bool:
    """Whether `fillna` or `nan_to_num` follows, with which the author has answered it."""
    result = judgement.check.result
    guards = (result.guards if result and result.number.form & TENSOR else None) or ()
    return any(guard.condition and guard.condition.op is Op.NAN_TO_NUM for guard in guards)


def in_half_precision(
    judgements: Sequence[Judgement],
    target_of: Callable[[Judgement], Target],
    search: Callable[[list[Target]], Mapping[Target, Answer]],
) -> list[Judgement]:
    """The judgements, with `possible` for each epsilon that is shown to vanish in float16."""
    sources = {
        at: source
        for at, judgement in enumerate(judgements)
        if not (judgement.witness or judgement.is_shown or judgement.check.frame.depth)
        and not judgement.check.is_handled()
        and (source := lost_in_half(judgement.check))
    }
    targets = {at: replace(target_of(judgements[at]), precision="float16") for at in sources}
    answers = search(list(dict.fromkeys(targets.values()))) if targets else {}
    results = list(judgements)
    for at, target in targets.items():
        if witness := answers[target].witness:
            check = judgements[at].check
            evidence = Evidence(Flow((sources[at],)), ANY_FLOAT.shaped(check.value.form))
            cause = f"in float16, {witness.cause}"
            reason = "in half precision, an ordinary input makes it fail"
            results[at] = Judgement(
                check, Verdict.POSSIBLE, reason, evidence, witness=replace(witness, cause=cause)
            )
    return results
