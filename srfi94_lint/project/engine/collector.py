"""Tuning of the garbage collector."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def rare_collections() -> Iterator[None]:
    """Indexes, trees and facts live long, so searching them for cycles is mostly wasted."""
    before = gc.get_threshold()
    gc.set_threshold(2_000_000, 20, 20)
    try:
        yield
    finally:
        gc.set_threshold(*before)
