"""What a check returns: plain, immutable data that every layer above the analysis shares."""

from dataclasses import dataclass
from enum import IntEnum, StrEnum


class Verdict(StrEnum):
    """What is known of one partial operation."""

    CERTAIN = "certain"
    LIKELY = "likely"
    POSSIBLE = "possible"
    UNPROVED = "unproved"
    PROVED = "proved"


class Detail(IntEnum):
    """How much a report holds. Each level includes those before it, and costs more."""

    FINDINGS = 0
    """The `certain` and `likely` findings. Code that cannot give one is skipped."""
    OPERATIONS = 1
    """Also the `unproved` findings, and every operation with its verdict."""
    SUMMARIES = 2
    """Also each function's requirements and result."""
    WITNESSES = 3
    """Also the `possible` findings: each unproved operation is searched for an input that fails."""


@dataclass(frozen=True, slots=True)
class Location:
    """A stretch of source. Rows and columns count characters from 1; the end is exclusive.

    `path` is absolute. In a notebook, `cell` counts all cells from 1 and rows count within it.
    """

    path: str
    row: int
    column: int
    end_row: int
    end_column: int
    cell: int | None = None


@dataclass(frozen=True, slots=True)
class Note:
    """One step of the trail from a value's source to the operation, possibly in another file."""

    message: str
    location: Location


@dataclass(frozen=True, slots=True)
class Fix:
    """A repair: replace the expression at `target` by `template`.

    In the template, `{0}`, `{1}`... stand for the source of the expressions at `parts`, and
    `{math.isqrt}` for a library or `builtins` name, spelled as the file can reach it. A fix
    that can change any result is not `safe`.
    """

    title: str
    target: Location
    template: str
    parts: tuple[Location, ...]
    safe: bool


@dataclass(frozen=True, slots=True)
class Witness:
    """A small, ordinary input for which an operation fails.

    `code` is Python statements that fail when run with the module's globals; the last is an
    expression. `outcome` is the exception's name, `nan`, `inf`, `complex` or `nan-gradient`.
    `assumes` has a sentence for each value that `code` cannot bring about. `cause` says what is
    special about the input ("for an empty list"), and `values` what is computed on the way
    ("`len(scores)` is 0").
    """

    code: str
    outcome: str
    assumes: tuple[str, ...] = ()
    cause: str = ""
    values: tuple[str, ...] = ()
    is_returned: bool = True
    """A NaN, an infinity or a complex number is in the result, and not only passed on."""

    @property
    def is_complete(self) -> bool:
        """Whether `code` can be pasted and run."""
        return not self.assumes


@dataclass(frozen=True, slots=True)
class Finding:
    """One fault. `scope` is the dotted name of the enclosing definition, empty at top level."""

    code: str
    message: str
    verdict: Verdict
    location: Location
    scope: str = ""
    notes: tuple[Note, ...] = ()
    help: str = ""
    fix: Fix | None = None
    witness: Witness | None = None


@dataclass(frozen=True, slots=True)
class Limit:
    """A comparison that a number must pass, such as `len(xs) >= 2`.

    `operator` is `>`, `>=`, `<`, `<=` or `!=`. `is_whole` says that the subject is an integer.
    """

    subject: str
    operator: str
    bound: float
    is_whole: bool


@dataclass(frozen=True, slots=True)
class Operand:
    """An operand's source text, what it can be and what it must be, in plain words.

    `limits` are the ends of its domain that it is not known to respect.
    """

    text: str
    value: str
    domain: str
    limits: tuple[Limit, ...] = ()


@dataclass(frozen=True, slots=True)
class Operation:
    """One partial operation that can be reached, with its verdict and the reason for it.

    `name` is an operator (`/`) or a qualified function (`math.sqrt`, `srfi94.real_sqrt`). A
    call that must meet a project function's requirement is an operation named `call`. A
    proved `srfi94` call is `removable` if its unchecked twin gives the same result.
    """

    name: str
    verdict: Verdict
    location: Location
    operands: tuple[Operand, ...]
    reason: str
    removable: bool = False
    witness: Witness | None = None


@dataclass(frozen=True, slots=True)
class Requirement:
    """What callers must deliver (`n != 1`), when (empty for always), and the operation in need.

    `limits` say the same as `text`, where comparisons of single numbers can. `sites` are the
    function's own operations and calls that depend on it.
    """

    text: str
    condition: str
    declared: bool
    location: Location
    limits: tuple[Limit, ...] = ()
    sites: tuple[Location, ...] = ()


@dataclass(frozen=True, slots=True)
class Summary:
    """A function's requirements and its result, in plain words."""

    name: str
    location: Location
    requirements: tuple[Requirement, ...]
    result: str


@dataclass(frozen=True, slots=True)
class FileReport:
    """All that a check found in one file. `error` is the cause if it could not be checked."""

    path: str
    findings: tuple[Finding, ...] = ()
    operations: tuple[Operation, ...] = ()
    summaries: tuple[Summary, ...] = ()
    error: str | None = None
