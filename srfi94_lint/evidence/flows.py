"""Sources of bad values, and the flows that lead from them to an operand."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice, product
from operator import attrgetter
from typing import NamedTuple

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.terms import Guard, Site, Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.values.number import Bound, Number

_TERMS = 150
_DEPTH = 24
_TIME = attrgetter("time")


class Hazard(Enum):
    """A known way in which arithmetic that is right on paper fails."""

    COSINE = auto()
    CANCELLATION = auto()
    DEGENERACY = auto()
    UNDERFLOW = auto()
    GROWTH = auto()
    VANISHING_EPSILON = auto()
    MISPLACED_EPSILON = auto()
    NO_DERIVATIVE = auto()
    MASKED_GRADIENT = auto()


class Source(NamedTuple):
    term: Term
    value: Bound | Number | None
    """`None` if it is enough that the term gets there as it is."""
    words: str
    """Says why, with `{}` for the term's text."""
    hazard: Hazard | None = None
    advice: str = ""
    """A repair that suits this source better than a guard, with `{}` for the term's text."""
    is_firm: bool = False
    """The code plainly brings the value, so that it counts even if no witness can be computed."""
    is_overall: bool = False
    """It describes the whole input. NaN is then a fair answer, and only an exception counts."""
    needs_data: bool = False
    """Blank input brings the value as a matter of course, so a witness must have other input."""
    is_external: bool = False
    """The value comes from a clock, a file or another function, so a witness may assume it."""
    shown: Site | None = None
    """What the note quotes and points at, if that is not the term."""


class Link(NamedTuple):
    """`term` takes its value from the link below it, or from the source."""

    term: Term
    path: int | None = None
    """For a choice, the path of its fork."""
    copies: Term | None = None
    """The sample whose value it takes. Otherwise it is computed."""


@dataclass(frozen=True, slots=True)
class Flow:
    sources: tuple[Source, ...]
    links: tuple[Link, ...] = ()
    """From the sources to the operand."""

    @property
    def terms(self) -> list[Term]:
        return [*(source.term for source in self.sources), *(link.term for link in self.links)]

    def through(self, link: Link) -> Flow:
        return Flow(self.sources, (*self.links, link))


class CheckInRun(NamedTuple):
    check: Check
    run: Run

    def guards_before(self, most: int) -> list[Guard]:
        """The last `most` tests before the check. To read them all would take quadratic time."""
        end = bisect_left(self.run.journal.guards, self.check.time, key=_TIME)
        return self.run.journal.guards[max(end - most, 0) : end]

    def checks_before(self, most: int) -> list[Check]:
        end = bisect_left(self.run.journal.checks, self.check.time, key=_TIME)
        return self.run.journal.checks[max(end - most, 0) : end]

    def checks_after(self, most: int) -> list[Check]:
        start = bisect_left(self.run.journal.checks, self.check.time + 1, key=_TIME)
        return self.run.journal.checks[start : start + most]


Finder = Callable[[CheckInRun, Term, tuple[Link, ...]], Iterable[Source]]
"""The sources at one term, given the links from the operand down to it."""


def flows(case: CheckInRun, finder: Finder) -> Iterator[Flow]:
    visits: Counter[Term] = Counter()

    def descend(term: Term, above: tuple[Link, ...]) -> Iterator[Flow]:
        visits[term] += 1
        if len(visits) > _TERMS or len(above) > _DEPTH or (visits[term] > 3 and not term.fixed):
            return
        for source in finder(case, term, above):
            yield Flow((source,))
        zeros = []
        for link, below in _links(case, term):
            found = list(islice(descend(below, (*above, link)), 12))
            yield from (flow.through(link) for flow in found)
            zeros.append([flow for flow in found if _is_zero(flow)][-2:])
        if term.op in (Op.ADD, Op.HYPOT) and len(zeros) == 2:
            for a, b in product(*zeros):
                # Terms do not all underflow at once.
                if sum(s.hazard is Hazard.UNDERFLOW for s in a.sources + b.sources) < 2:
                    yield Flow(a.sources + b.sources, (*a.links, *b.links, Link(term)))

    return descend(case.check.operand, ())


def _is_zero(flow: Flow) -> bool:
    """Whether it can be one of the zeros of a sum."""
    source = flow.sources[0]
    value = source.term.number.point if source.value is None else source.value
    return value == 0


def _links(case: CheckInRun, term: Term) -> Iterator[tuple[Link, Term]]:
    if term.fork:
        live = case.check.facts.live(term.fork) & ~term.fork.unlikely
        for path, (arm, _) in enumerate(term.arms):
            if arm and live >> path & 1:
                yield Link(term, path), arm
    elif term.op is Op.CHANGED:
        if term.transfer and not term.number.is_numpy:
            yield Link(term, copies=term.args[0]), term.args[0]
    elif term.transfer:
        # One element says nothing of a reduction, but a count of 0 does.
        args = (
            term.args
            if term.pointwise and term.op is not Op.SHIFT
            else term.args[1:]
            if term.op is Op.SUM
            else ()
        )
        if term.op is Op.REARRANGE:
            yield Link(term, copies=term.args[0]), term.args[0]
        yield from ((Link(term), arg) for arg in args if not arg.fixed)
    elif term.op is not Op.RANGE_INDEX:
        yield from ((Link(term, copies=sample), sample) for sample in term.samples)
