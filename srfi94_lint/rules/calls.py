"""Which of the faults behind one call get a finding of their own."""

from collections.abc import Sequence

from srfi94_lint.findings import Verdict
from srfi94_lint.rules.tally import RANK
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.rules.wording import rule_of


def other_faults(worst: Judgement, judgements: Sequence[Judgement]) -> list[Judgement]:
    """The faults of a call beside its worst, so that a filter for one cannot hide the rest.

    Each bad value counts once for each rule. Of the unproved, one for each further rule is enough.
    """
    if worst.call is None:
        return []
    kept = [worst]
    for each in sorted(judgements, key=lambda j: (-RANK[j.verdict], j.check.frame.depth)):
        if each.verdict is not Verdict.PROVED and not any(_repeats(each, k) for k in kept):
            kept.append(each)
    return kept[1:]


def _repeats(judgement: Judgement, earlier: Judgement) -> bool:
    check, other = judgement.check, earlier.check
    if (check.site.node, check.need) == (other.site.node, other.need):
        return True
    is_same_rule = rule_of(judgement) is rule_of(earlier)
    return is_same_rule and (not judgement.is_shown or _cause(judgement) is _cause(earlier))


def _cause(judgement: Judgement) -> object:
    return judgement.evidence.source.term if judgement.evidence else judgement.check.operand
