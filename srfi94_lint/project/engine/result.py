"""A report together with what it rests on."""

from dataclasses import dataclass
from typing import NamedTuple

from srfi94_lint.findings import FileReport


class Query(NamedTuple):
    """A call of one of `Program`'s methods, about the module with that key."""

    method: str
    key: str
    name: str = ""


@dataclass(frozen=True, slots=True)
class Result:
    """A report, which holds for as long as its file and the queries give that fingerprint.

    The fingerprint of an internal error is empty, so it never holds.
    """

    report: FileReport
    queries: tuple[Query, ...] = ()
    fingerprint: str = ""


def internal_error(path: str, cause: str) -> Result:
    return Result(FileReport(path, error=" ".join(f"internal error: {cause}".split())))
