"""Changes a verdict by what the witness search has found, or has failed to find."""

from __future__ import annotations

from dataclasses import replace

from srfi94_lint.findings import Verdict
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.values.number import TENSOR
from srfi94_lint.witness.targets import Answer


def weigh(judgement: Judgement, answer: Answer) -> Judgement:
    """A witness never feeds a proof, and the lack of one never does either."""
    witness = answer.witness
    if witness and answer.is_rounding and judgement.verdict is not Verdict.CERTAIN:
        reason = "rounding takes a valid input outside the domain"
        return Judgement(judgement.check, Verdict.LIKELY, reason, witness=witness, is_rounding=True)
    if judgement.verdict is Verdict.LIKELY and (doubt := _doubt(judgement, answer)):
        return judgement.unproved(doubt)
    if witness is None:
        return judgement
    if judgement.is_shown:
        return replace(judgement, witness=witness)
    reason = "an ordinary input makes it fail"
    return replace(judgement, verdict=Verdict.POSSIBLE, reason=reason, witness=witness)


def _doubt(judgement: Judgement, answer: Answer) -> str:
    """Why the evidence does not stand. Empty if it does."""
    source = judgement.evidence.source if judgement.evidence else None
    check = judgement.check
    if any(term and term.number.form & TENSOR for term in (*check.operands, check.result)):
        return ""  # It depends on the dtype and on training, which the search does not vary.
    is_firm = source is None or source.is_firm
    if answer.witness:
        return "" if is_firm or answer.is_public else "no public function is seen to make it fail"
    if answer.is_masked:
        return "it can fail, and the code handles that"
    return "" if is_firm else "the code suggests a bad value, but no input was found to bring it"
