"""A mapping that is cheap to copy at a branch and to compare where the branches meet."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Generic, TypeVar

K = TypeVar("K")
V = TypeVar("V")

Log = tuple[Any, Any, int]
"""The key last written, the log before that, and the log's length."""
_START: Log = (None, None, 0)
_SMALL = 48


class Table(Generic[K, V]):
    """A dict that logs its writes. A value of `None` means that there is no entry.

    Copies share a large frozen `base`, and each owns a small `top`.
    """

    __slots__ = ("base", "log", "top")

    def __init__(self) -> None:
        self.base: dict[K, V | None] = {}
        self.top: dict[K, V | None] = {}
        self.log = _START

    def get(self, key: K) -> V | None:
        top = self.top
        return top[key] if key in top else self.base.get(key)

    def set(self, key: K, value: V | None) -> None:
        self.top[key] = value
        self.log = (key, self.log, self.log[2] + 1)
        if len(self.top) > _SMALL and len(self.top) ** 2 > 4 * len(self.base):
            self.base, self.top = {**self.base, **self.top}, {}

    def copy(self) -> Table[K, V]:
        other: Table[K, V] = Table.__new__(Table)
        other.base, other.top, other.log = self.base, self.top.copy(), self.log
        return other

    def items(self) -> list[tuple[K, V]]:
        return [(k, v) for k, v in {**self.base, **self.top}.items() if v is not None]

    def forget(self, key: K, value: V | None) -> None:
        """Set an entry without logging it, to undo a write."""
        self.top[key] = value

    def written_since(self, log: Log) -> dict[K, None]:
        """The keys written after an earlier state of this table, newest first."""
        keys: dict[K, None] = {}
        at = self.log
        while at[2] > log[2]:
            keys[at[0]] = None
            at = at[1]
        return keys


def common_log(tables: Sequence[Table[K, V]]) -> Log:
    """The log of the tables' last common ancestor."""
    common = tables[0].log
    for table in tables[1:]:
        other = table.log
        while common is not other:
            if common[2] >= other[2]:
                common = common[1]
            else:
                other = other[1]
    return common
