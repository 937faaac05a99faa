"""What `isinstance` and a class pattern say about a value."""

from __future__ import annotations

from collections.abc import Sequence

from srfi94_lint.analysis.interpreter.conditions import test
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.narrowing import ranged
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.refinements import CONTAINERS, NUMBER_TYPES
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import (
    ANY_FORM,
    ANYTHING,
    ARRAY,
    COMPLEX,
    EXACT,
    FLOAT,
    INF,
    INT,
    NAN,
    NOT_A_NUMBER,
    NUMERIC,
    PLAIN,
    RATIO,
    SCALAR,
    UNKNOWN,
    Number,
    join_all,
    make,
)

_INSTANCES = {
    **NUMBER_TYPES,
    **{name: NOT_A_NUMBER for name in CONTAINERS if name.startswith("builtins.")},
    "builtins.float": make(FLOAT | NAN, form=PLAIN | SCALAR),
    "builtins.complex": make(COMPLEX | NAN, form=PLAIN | SCALAR),
    "numpy.ndarray": make(NUMERIC, form=ARRAY),
}
_COVERED = {
    "builtins.int": INT,
    "builtins.float": FLOAT,
    "builtins.complex": COMPLEX,
    "fractions.Fraction": RATIO,
    "numbers.Integral": INT,
    "numbers.Rational": EXACT,
    "numbers.Real": EXACT | FLOAT,
}
"""The number systems of which every member that is not NumPy's passes the test."""


def type_test(run: Run, subject: Term, names: Sequence[str], node: ir.Node) -> Term:
    """`names` are qualified, and empty for a class that we do not know."""
    holds: Number = join_all([_INSTANCES.get(name, UNKNOWN) for name in names])
    covered = 0
    if run.number(subject).form & ANY_FORM == PLAIN:
        for name in names:
            covered |= _COVERED.get(name, 0)
    return test(run, subject, (ranged(-INF, INF, ANYTHING & ~covered), holds), node)
