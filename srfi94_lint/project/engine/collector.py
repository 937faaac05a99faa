"""Tuning of the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def rare_collections() -> Iterator[None]:
    """What a file's check makes mostly lives until it ends, so leave the search to `sweep`."""
    before = gc.get_threshold()
    gc.set_threshold(1_000_000, 20, 20)
    try:
        yield
    finally:
        gc.set_threshold(*before)


def sweep() -> None:
    """Free the cycles that a file's check has left, while the processor's cache still has them."""
    gc.collect(0)
