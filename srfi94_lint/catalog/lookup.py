"""Finds rows, signatures and constants by their qualified names."""

from functools import cache

from srfi94_lint.catalog import (
    cmath,
    math,
    numpy,
    numpy_random,
    numpy_signatures,
    python,
    quantities,
    scipy,
    srfi70,
    srfi73,
    srfi94,
    stdlib,
)
from srfi94_lint.catalog.row import Row
from srfi94_lint.catalog.signature import Signature, parse

_LIBRARIES = (
    python, math, cmath, stdlib, quantities, numpy, numpy_random, scipy, srfi94, srfi70, srfi73,
)  # fmt: skip

ALL_ROWS: list[Row] = [row for library in _LIBRARIES for row in library.ROWS]
CONSTANTS: dict[str, float] = {
    **math.CONSTANTS,
    **cmath.CONSTANTS,
    **stdlib.CONSTANTS,
    **numpy.CONSTANTS,
}

ROWS: dict[str, list[Row]] = {}
for _row in ALL_ROWS:
    ROWS.setdefault(_row.name, []).append(_row)

SIGNATURES: dict[str, Signature] = {
    name: signature
    for library in (python, stdlib, quantities, numpy_signatures, numpy_random, scipy)
    for name, signature in library.SIGNATURES.items()
}
"""For the functions that take more than the operands of their rows."""

PREDICATE_ROWS = {
    row.name: row
    for library in ("srfi94.srfi70", "srfi94.srfi73")
    for row in srfi70.partial_predicates(library)
}
"""For the predicates that refuse some arguments. `predicates.PREDICATES` has their answers."""


def find_row(name: str, operands: int) -> Row | None:
    """The row of a function or operator for this many operands."""
    rows = ROWS.get(name, ())
    fixed = (row for row in rows if len(row.parameters) == operands)
    variadic = (
        r for r in rows if r.parameters[-1:] == ("*",) and len(r.parameters) <= operands + 1
    )
    return next(fixed, None) or next(variadic, None)


def row_for(name: str, operands: int) -> Row:
    """The same, for a function that is known to take this many."""
    row = find_row(name, operands)
    assert row, name
    return row


@cache
def signature_of(name: str) -> Signature | None:
    """A function that has rows and no signature takes its operands and nothing else."""
    if name in SIGNATURES or name not in ROWS:
        return SIGNATURES.get(name)
    longest = max((row.parameters for row in ROWS[name]), key=len)
    return parse(" ".join("*operands" if word == "*" else word for word in longest))
