"""What the witness search's answer does to a verdict."""

from __future__ import annotations

from dataclasses import replace

from srfi94_lint.findings import Verdict
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.witness.targets import Answer


def weigh(judgement: Judgement, answer: Answer) -> Judgement:
    """A witness never feeds a proof, and the lack of one never does either."""
    witness = answer.witness
    if witness is None:
        return judgement
    if answer.is_rounding and judgement.verdict is not Verdict.CERTAIN:
        reason = "rounding takes a valid input outside the domain"
        return Judgement(judgement.check, Verdict.LIKELY, reason, witness=witness, is_rounding=True)
    if judgement.is_shown:
        return replace(judgement, witness=witness)
    reason = "an ordinary input makes it fail"
    return replace(judgement, verdict=Verdict.POSSIBLE, reason=reason, witness=witness)
