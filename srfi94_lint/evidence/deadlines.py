"""A wait that is worked out from a clock, which can already have passed the deadline."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.flows import CheckInRun, Link, Source

_PARTS = 6


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    if case.check.name != "time.sleep" or term.op is not Op.SUB or len(term.args) != 2:
        return
    allowed, used = ({p for p in parts(arg, _PARTS) if p.op is Op.CLOCK} for arg in term.args)
    if max((p.born for p in used), default=0) > max((p.born for p in allowed), default=0):
        words = "`{}` is negative once the time has passed"
        yield Source(term, -1, words, advice="Sleep for `max(0.0, {})`", is_firm=True)
