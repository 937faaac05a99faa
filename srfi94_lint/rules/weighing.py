"""Changes a verdict by what the witness search has found, or has failed to find."""

from __future__ import annotations

from dataclasses import replace

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.evidence.flows import Hazard, Source
from srfi94_lint.findings import Verdict
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.witness.targets import Answer

_ONLY_PRIVATE = "no public function is seen to make it fail"


def weigh(judgement: Judgement, answer: Answer) -> Judgement:
    """A witness never feeds a proof, and the lack of one never does either."""
    witness = answer.witness
    if witness and answer.is_rounding and judgement.verdict is not Verdict.CERTAIN:
        if judgement.call and not answer.is_public:
            return judgement.unproved(_ONLY_PRIVATE)  # The callee has its own finding.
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
    if source is None or source.is_firm:
        return "it can fail, and the code handles that" * (answer.is_masked and not answer.witness)
    if answer.witness is None or answer.is_arbitrary:
        return "the code suggests a bad value, but no valid input was found to bring it"
    if not answer.is_public:
        return _ONLY_PRIVATE
    is_doubtful = len(answer.witness.assumes) > _most_assumptions(check, source)
    return "it fails only if values that are not known turn out badly" * is_doubtful


def _most_assumptions(check: Check, source: Source) -> int:
    """Each assumption may be one that the real value never meets."""
    # A filter before `min` or `max` mostly looks for what is known to be there, and a formula
    # that is known to round is mostly given values that are known to fit.
    if check.need.of_length or source.hazard in (Hazard.COSINE, Hazard.CANCELLATION):
        return 0
    # Degenerate data, such as an empty file or a clock that stands still, comes from outside.
    return 3 if source.hazard is Hazard.DEGENERACY else 1
