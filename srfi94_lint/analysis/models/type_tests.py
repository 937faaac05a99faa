"""What `isinstance` and a class pattern say about a value."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.conditions import beyond_annotation, test
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.names import Entity, External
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


def type_test(run: Run, subject: Term, classes: ir.Node, node: ir.Node) -> Term:
    """`classes` is the expression that names one class or several."""
    entities = _classes(run, classes)
    names = [entity.name if isinstance(entity, External) else "" for entity in entities]
    is_static = all(isinstance(entity, External | ir.Class) for entity in entities)
    holds: Number = join_all([_INSTANCES.get(name, UNKNOWN) for name in names])
    subject, covered = beyond_annotation(run, subject, holds), 0
    if run.number(subject).form & ANY_FORM == PLAIN:
        for name in names:
            covered |= _COVERED.get(name, 0)
    sides = ranged(-INF, INF, ANYTHING & ~covered), holds
    return test(run, subject, sides, node, frozenset(entities) if is_static else None)


def _classes(run: Run, node: ir.Node) -> list[Entity | None]:
    if isinstance(node, ir.Display) and node.items:
        return [entity for item in node.items for entity in _classes(run, item)]
    if isinstance(node, ir.Binary):
        return _classes(run, node.left) + _classes(run, node.right)
    if isinstance(node, ir.Expr):
        return [run.context.names.of_expression(run.frame.module, node)]
    return [None]
