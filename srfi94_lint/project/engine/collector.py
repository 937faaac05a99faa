"""Tuning of the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


def collect_rarely() -> None:
    """Trees and facts live long, so search for cycles only after some 200 MB of new objects."""
    gc.set_threshold(1_000_000, 3, 10)


def collect_young() -> None:
    """Free the runs that have just ended, whose terms refer to each other.

    While they are still in the processor's cache, that takes a third of the time.
    """
    if gc.get_count()[0] > 2_000:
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
