"""Computes each fact once, and remembers what it was computed from.

A fact must not depend on which question came first, or a cached run could differ from a fresh one.
So what is worked out inside a cycle, from a stand-in for an unfinished fact, is not kept for later.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

_K = TypeVar("_K", bound=Hashable)
_V = TypeVar("_V")

_NO_CYCLE = sys.maxsize


@dataclass(slots=True, eq=False)
class _Fact:
    memo: Memo[Any, Any]
    key: Hashable
    reads: set[Hashable]
    """What the program was asked for it, and the other facts that it rests on."""
    value: Any = None
    rests_on: int = _NO_CYCLE
    """The depth of the outermost unfinished fact whose stand-in went into it."""
    cycle: tuple[_Fact, ...] = ()
    """The facts that saw its stand-in. It does not hold while one of them is being computed."""


class Tracker:
    """Collects what the work under way has read. All memos of one program share it."""

    def __init__(self) -> None:
        self.reads: set[Hashable] = set()
        self.depth = 0
        self.rests_on = _NO_CYCLE
        self.provisional: list[_Fact] = []

    @contextmanager
    def recording(self) -> Iterator[set[Hashable]]:
        """Gives a set that, after the block, holds all that it read, also by way of facts."""
        found: set[Hashable] = set()
        outer, self.reads = self.reads, set()
        try:
            yield found
        finally:
            pending, self.reads = [self.reads], outer
            facts: set[Hashable] = set()
            while pending:
                for read in pending.pop():
                    if type(read) is not _Fact:
                        found.add(read)
                    elif read not in facts:
                        facts.add(read)
                        pending.append(read.reads)


class Memo(Generic[_K, _V]):
    """`compute`, with its results kept. `stand_in` answers for a key that is being computed.

    With a `capacity`, only that many of the latest results are kept.
    """

    def __init__(
        self,
        tracker: Tracker,
        compute: Callable[[_K], _V],
        stand_in: Callable[[_K], _V] | None = None,
        capacity: int = sys.maxsize,
    ) -> None:
        self._tracker = tracker
        self._compute = compute
        self._stand_in = stand_in
        self._capacity = capacity
        self._facts: dict[Hashable, _Fact] = {}
        self._provisional: dict[Hashable, _Fact] = {}
        self._unfinished: dict[Hashable, int] = {}

    def __call__(self, key: _K) -> _V:
        tracker, fact = self._tracker, self._facts.get(key)
        if fact is None or (fact.cycle and any(f.key in f.memo._unfinished for f in fact.cycle)):
            if key in self._unfinished:
                assert self._stand_in, "a fact rests on itself"
                tracker.rests_on = min(tracker.rests_on, self._unfinished[key])
                return self._stand_in(key)
            fact = self._provisional.get(key) or self._work_out(key)
            tracker.rests_on = min(tracker.rests_on, fact.rests_on)
        if fact.reads:
            tracker.reads.add(fact)
        value: _V = fact.value
        return value

    def clear(self) -> None:
        """Let go of the results. Other facts may still rest on what they read."""
        while self._facts:
            self._facts.popitem()[1].value = None

    def _work_out(self, key: _K) -> _Fact:
        tracker, fact = self._tracker, _Fact(self, key, set())
        outer, first = (tracker.reads, tracker.rests_on), len(tracker.provisional)
        depth = self._unfinished[key] = tracker.depth
        tracker.reads, tracker.rests_on, tracker.depth = fact.reads, _NO_CYCLE, depth + 1
        try:
            fact.value = self._compute(key)
        except BaseException:
            outer[0].add(fact)
            _drop_provisional(tracker, first)
            raise
        finally:
            rests_on = tracker.rests_on
            (tracker.reads, tracker.rests_on), tracker.depth = outer, depth
            del self._unfinished[key]
        if rests_on < depth:
            self._provisional[key] = fact
            tracker.provisional.append(fact)
            for each in tracker.provisional[first:]:
                each.rests_on = rests_on
        else:
            fact.cycle = _drop_provisional(tracker, first)
            self._facts[key] = fact
            if len(self._facts) > self._capacity:
                # Others may still rest on what it read.
                self._facts.pop(next(iter(self._facts))).value = None
        return fact


def _drop_provisional(tracker: Tracker, first: int) -> tuple[_Fact, ...]:
    facts = tuple(tracker.provisional[first:])
    del tracker.provisional[first:]
    for fact in facts:
        del fact.memo._provisional[fact.key]
    return facts
