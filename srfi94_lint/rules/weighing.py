"""Changes a verdict by what the witness search has found, or has failed to find."""

from __future__ import annotations

from dataclasses import replace

from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.guards import LENGTHS
from srfi94_lint.findings import Verdict
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.witness.targets import Answer, Flaw

_ONLY_PRIVATE = "no public function is seen to make it fail"
_MOST_ASSUMPTIONS = 3
"""Each may be one that the real value never meets."""
_DOUBTS = {
    Flaw.ARBITRARY: "the code suggests a bad value, but no valid input was found to bring it",
    Flaw.BLANK: "it fails only for an argument that holds next to nothing",
    Flaw.UNUSED: "it fails only for an object that has had no data yet",
    Flaw.SETTING: "it fails only for a setting that leaves nothing to work on",
    Flaw.GUESSED: "it fails only if values that are not known turn out badly",
    Flaw.DOCUMENTED: "it can fail, and the docstring says so",
    Flaw.UNSEEN: "it can give NaN or an infinity, which later code may deal with",
    Flaw.UNRELATED: "it can fail, though not for the value that the code suggests",
}


def weigh(judgement: Judgement, answer: Answer) -> Judgement:
    """A witness never feeds a proof, and the lack of one never does either."""
    witness = answer.witness
    if witness and answer.is_rounding and judgement.verdict is not Verdict.CERTAIN:
        if not answer.is_public:
            return judgement.unproved(_ONLY_PRIVATE)
        is_guessed = answer.flaws & Flaw.GUESSED or len(witness.assumes) > _MOST_ASSUMPTIONS
        if is_guessed and not (judgement.source and judgement.source.is_firm):
            return judgement.unproved(_DOUBTS[Flaw.GUESSED])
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


def unwanted_flaws(judgement: Judgement) -> Flaw:
    """Those with which a witness does not bear out the judgement's evidence."""
    source = judgement.source
    if source is None or source.is_firm:
        return Flaw.NONE
    flaws = Flaw.ARBITRARY | Flaw.DOCUMENTED | Flaw.UNSEEN | Flaw.UNRELATED
    if not source.is_external:
        flaws |= Flaw.GUESSED
    if source.needs_data:
        flaws |= Flaw.BLANK
    is_starting_value = source.term.fixed and (source.is_overall or source.needs_data)
    if is_starting_value or source.term.op is Op.FILTERED_LEN:
        flaws |= Flaw.SETTING
    return flaws | Flaw.UNUSED if is_starting_value or source.term.op in LENGTHS else flaws


def _doubt(judgement: Judgement, answer: Answer) -> str:
    """Why the evidence does not stand. Empty if it does."""
    source, witness = judgement.source, answer.witness
    is_written = source and (source.term.fixed or source.term.op in (Op.MAX, Op.MIN))
    is_plain = source and is_written and not (source.hazard or source.is_overall)
    if is_plain and not witness and not judgement.is_wrong_system:
        return _DOUBTS[Flaw.ARBITRARY]  # Any witness will do for a literal or a limit.
    if source is None or source.is_firm:
        return "it can fail, and the code handles that" * (answer.is_masked and not witness)
    if witness is None:
        return _DOUBTS[Flaw.ARBITRARY]
    if not answer.is_public:
        return _ONLY_PRIVATE
    if source.is_overall and witness.outcome in ("nan", "inf"):
        return "it fails only where there is nothing to measure, and NaN is a fair answer to that"
    if len(witness.assumes) > _MOST_ASSUMPTIONS:
        return _DOUBTS[Flaw.GUESSED]
    return next((_DOUBTS[flaw] for flaw in answer.flaws & unwanted_flaws(judgement)), "")
