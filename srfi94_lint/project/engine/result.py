"""The result for one definition, together with what it rests on."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

from srfi94_lint.findings import Detail, FileReport

TOP_LEVEL = ""
"""The key of a file's code outside its functions. In an unreadable file, it covers those too."""


class Effort(NamedTuple):
    """What a check works out. Results are kept apart for each."""

    detail: Detail
    possible: bool = False
    """The `possible` findings too, without all else that `Detail.WITNESSES` holds."""

    @classmethod
    def of(cls, detail: Detail, possible: bool) -> "Effort":
        return cls(detail, possible and detail is not Detail.WITNESSES)

    @property
    def name(self) -> str:
        return self.detail.name.lower() + "_possible" * self.possible


class Question(StrEnum):
    """What can be asked about a module. Most are the methods of `Program` of the same name."""

    RESOLVE = auto()
    SUBMODULE = auto()
    STUB = auto()
    STARS = auto()
    IS_STORED = auto()
    HEIRS = auto()
    ACCESSES = auto()
    OWNERS = auto()
    MENTIONS = auto()
    IS_CAPTURED = auto()
    IS_USED_AT_TOP_LEVEL = auto()
    USERS = auto()
    OUTLINE = auto()
    CAN_FAIL = auto()
    RISKY_WORDS = auto()
    MODULE_NAME = auto()
    FILE = auto()
    """The digest of its whole text."""
    NAME = auto()
    """The digest of the top-level code that can bind a name, without the bodies of functions."""
    BODY = auto()
    """The digest of the function with a key."""


class Query(NamedTuple):
    """A question about the module with that key, and about a name in it."""

    question: Question
    key: str
    name: str = ""


class Read(NamedTuple):
    """A query, and the digest of the answer that it got."""

    query: Query
    digest: str


class Anchor(NamedTuple):
    """Where a function stood when a result was made, so that places in it can move with it."""

    path: str
    key: str
    row: int
    end_row: int


@dataclass(frozen=True, slots=True)
class Result:
    """What one definition adds to its file's report. It holds as long as all its `reads` do.

    An internal error has no reads, and is never kept.
    """

    report: FileReport
    reads: tuple[Read, ...] = ()
    anchors: tuple[Anchor, ...] = ()
    has_requirements: bool = False
    """Whether a caller can make the function fail. If not, calling it is no reason for a check."""


def internal_error(path: str, cause: str) -> Result:
    return Result(FileReport(path, error=" ".join(f"internal error: {cause}".split())))
