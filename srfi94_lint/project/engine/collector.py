"""Tuning of the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_WORTH_A_SWEEP = 100_000
_SPARED = 1_500_000
"""How many objects are left to the next full collection. They take some 200 MB."""


def collect_rarely() -> None:
    """Trees and facts live long, so search for cycles only after some 200 MB of new objects."""
    gc.set_threshold(1_000_000, 3, 10)


class Sweeper:
    """Frees finished runs, whose terms refer to each other.

    That takes a tenth of the time that it took to make them, so a short check never does it.
    """

    def __init__(self) -> None:
        self._spared = 0

    @property
    def is_due(self) -> bool:
        return gc.get_count()[0] > _WORTH_A_SWEEP

    def sweep(self) -> None:
        if self._spared < _SPARED and not gc.get_freeze_count():
            self._spared += gc.get_count()[0]
            gc.freeze()  # With the next line, this ages all objects without looking at any.
            gc.unfreeze()
        else:
            gc.collect(0)


@contextmanager
def rare_collections() -> Iterator[None]:
    """For a host's process. It makes up for the skipped search right after the block."""
    before = gc.get_threshold()
    collect_rarely()
    try:
        yield
    finally:
        gc.set_threshold(*before)
