"""Telling that two findings are the same one, in different versions of the code."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, Protocol, TypeVar

from srfi94_lint.findings import Finding, Verdict
from srfi94_lint.project.filters.texts import Texts

_GRAVITY = {
    Verdict.UNPROVED.value: 0,
    Verdict.POSSIBLE.value: 0,
    Verdict.LIKELY.value: 1,
    Verdict.CERTAIN.value: 2,
}
_LONGEST_LINE = 200
_LAYOUT = re.compile(r"#.*|[\s\\]+")


class _Graded(Protocol):
    @property
    def code(self) -> str: ...
    @property
    def verdict(self) -> str: ...


_T = TypeVar("_T", bound=_Graded)


class Entry(NamedTuple):
    """A finding apart from its place. `line` is its line's text, and only tells twins apart."""

    scope: str
    code: str
    expression: str
    line: str
    verdict: str

    @classmethod
    def of(cls, finding: Finding, texts: Texts) -> "Entry":
        at = finding.location
        line = texts.line(at, at.row).strip()[:_LONGEST_LINE]
        return cls(
            finding.scope, finding.code, bare(texts.excerpt(at)), line, finding.verdict.value
        )

    @property
    def identity(self) -> tuple[str, str, str]:
        return self.scope, self.code, self.expression


def bare(code: str) -> str:
    """Code without what a formatter may change: spaces, comments, quotes and trailing commas."""
    return re.sub(r",(?=[)\]}])", "", _LAYOUT.sub("", code).replace('"', "'"))


def pair_off(
    old: Sequence[_T], new: Sequence[_T], keys: Sequence[Callable[[_T], Hashable]]
) -> dict[int, int]:
    """For the position of each new finding that an old one covers, the position of that one.

    Two findings are a pair if one of the `keys`, which are tried in order, is equal for both. An
    old finding covers one new finding, and none that is graver.
    """
    pairs: dict[int, int] = {}
    spare = dict.fromkeys(sorted(range(len(old)), key=lambda i: _GRAVITY[old[i].verdict]))
    for is_same_fault in (str.__eq__, _may_be_same_fault):
        for key in keys:
            alike = defaultdict(list)
            for index in spare:
                alike[key(old[index])].append(index)
            for position, finding in enumerate(new):
                for index in () if position in pairs else alike.get(key(finding), ()):
                    if (
                        index in spare
                        and is_same_fault(old[index].code, finding.code)
                        and _GRAVITY[old[index].verdict] >= _GRAVITY[finding.verdict]
                    ):
                        pairs[position] = index
                        del spare[index]
                        break
    return pairs


def _may_be_same_fault(first: str, second: str) -> bool:
    """Whether one fault can go by both codes.

    SRF1 codes name the domain that is left. SRF2 and SRF3 codes take their place once a range is
    declared or a cause is found, which an edit elsewhere or a new release can bring about.
    """
    families = {first[:4], second[:4]}
    return families != {"SRF1"} and families <= {"SRF1", "SRF2", "SRF3"}
