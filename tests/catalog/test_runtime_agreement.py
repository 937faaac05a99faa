"""The catalog, the runtime and the stubs say the same of each function and each refinement."""

import ast
import importlib
import inspect
import math
import typing
from fractions import Fraction
from pathlib import Path

import annotated_types
import numpy as np
import pytest

import srfi94
from catalog.oracle import status_for
from srfi94.srfi73 import ExactInfinity, NegativeZero
from srfi94_lint.analysis.interpreter.checks import Status
from srfi94_lint.catalog.lookup import ROWS, row_for
from srfi94_lint.catalog.predicates import PREDICATES
from srfi94_lint.catalog.refinements import FLOAT_REFINEMENTS
from srfi94_lint.catalog.srfi94 import REFINEMENTS
from srfi94_lint.values.number import constant
from values import edges

STUBS = Path(__file__).parents[2] / "stubs" / "srfi94-stubs"
MODULES = {"srfi94": "__init__", "srfi94.srfi70": "srfi70", "srfi94.srfi73": "srfi73"}
NO_NUMERIC_RESULT = {"srfi94.checked"}
# A type cannot say that NaN is not real, nor that 1+0j is.
VALUES = [*edges.INTEGERS, 8, *edges.FRACTIONS[1:5], *(x for x in edges.FLOATS if x == x), 1 + 1j]


def functions():
    for module in MODULES:
        for name, value in vars(importlib.import_module(module)).items():
            if inspect.isroutine(value) and not name.startswith("_"):
                yield f"{module}.{name}", value


def test_every_runtime_function_is_in_the_catalog_and_nothing_else_is():
    known = {name for name in (*ROWS, *PREDICATES) if name.startswith("srfi94.")}
    assert {name for name, _ in functions()} - NO_NUMERIC_RESULT == known


@pytest.mark.parametrize(("name", "function"), [f for f in functions() if f[0] in ROWS])
def test_every_number_of_arguments_has_a_row(name, function):
    signature = inspect.signature(function)
    for count in range(7):
        try:
            signature.bind(*range(count))
        except TypeError:
            assert all(len(r.parameters) != count or "*" in r.parameters for r in ROWS[name])
        else:
            parameters = row_for(name, count).parameters
            assert len(parameters) == count or (
                parameters[-1] == "*" and len(parameters) <= count + 1
            )


def satisfies(value, constraint):
    match constraint:
        case annotated_types.Ge(ge=bound):
            return value >= bound
        case annotated_types.Gt(gt=bound):
            return value > bound
        case annotated_types.Le(le=bound):
            return value <= bound
        case annotated_types.Lt(lt=bound):
            return value < bound
        case annotated_types.Predicate(func=test):
            return bool(test(value))
    return all(satisfies(value, part) for part in constraint)


def admits(annotation, value):
    """Whether a value has a type, as a checker that reads `annotated_types` would judge it."""
    if typing.get_origin(annotation) is typing.Annotated:
        base, *constraints = typing.get_args(annotation)
        return admits(base, value) and all(satisfies(value, c) for c in constraints)
    if typing.get_args(annotation):
        return any(admits(member, value) for member in typing.get_args(annotation))
    systems = (int, float, complex, Fraction, typing.SupportsIndex)
    return annotation in systems and isinstance(value, annotation)


def test_the_catalog_has_the_runtimes_refinements():
    assert {*REFINEMENTS, *FLOAT_REFINEMENTS} == set(srfi94._refinements.__all__)


def stub_names(stem, names):
    """The aliases that a stub defines, added to `names`, and its functions' overloads."""
    overloads = {}
    for node in ast.parse((STUBS / f"{stem}.pyi").read_text(encoding="utf-8")).body:
        if isinstance(node, ast.AnnAssign) and node.value:
            names[node.target.id] = eval(ast.unparse(node.value), names)
        elif isinstance(node, ast.FunctionDef) and node.name.startswith("_"):
            names[node.name] = getattr(srfi94._refinements, node.name)  # A refinement's predicate.
        elif isinstance(node, ast.FunctionDef):
            overloads.setdefault(node.name, []).append(node.args)
    return overloads


NAMES = {**vars(typing), **vars(annotated_types), "Fraction": Fraction, "inf": math.inf}
NAMES |= {"ExactInfinity": ExactInfinity, "NegativeZero": NegativeZero}
NAMES |= {"_NumPyReal": np.floating, "_NumPyComplex": np.complexfloating}
stub_names("_domains", NAMES)
OVERLOADS = {
    f"{module}.{name}": overloads
    for module, stem in MODULES.items()
    for name, overloads in stub_names(stem, NAMES).items()
}


@pytest.mark.parametrize("name", REFINEMENTS)
def test_a_refinement_holds_the_same_values_everywhere(name):
    for value in VALUES:
        inside = REFINEMENTS[name].contains(constant(value))
        assert admits(getattr(srfi94, name), value) == inside, value
        assert admits(NAMES[name], value) == inside, value


def declared(arguments, count):
    """The annotations of an overload's parameters, if it takes this many arguments."""
    fixed = [*arguments.posonlyargs, *arguments.args]
    given = (fixed + [arguments.vararg] * count)[:count]
    if count < len(fixed) - len(arguments.defaults) or None in given:
        return None
    return [eval(ast.unparse(parameter.annotation), NAMES) for parameter in given]


def catalog_admits(row, operand, value):
    """Whether the needs that look at this operand alone let a value through."""
    operands = tuple(constant(value) for _ in row.parameters)
    alone = [need for need in row.needs if {need.operand, *dict(need.unless)} == {operand}]
    return all(status_for(need, operands) is not Status.OUTSIDE for need in alone)


@pytest.mark.parametrize("name", [name for name in OVERLOADS if name in ROWS])
def test_the_stubs_domains_are_the_catalogs(name):
    for row in ROWS[name]:
        signatures = [declared(overload, len(row.parameters)) for overload in OVERLOADS[name]]
        for operand, parameter in enumerate(row.parameters):
            # These are no numbers; and whether 0 has a reciprocal depends on its exactness.
            if parameter in ("proc", "text"):
                continue
            types = [signature[operand] for signature in signatures if signature]
            for value in VALUES:
                if (name, parameter, value) == ("srfi94.srfi70.divide", "z", 0):
                    continue
                in_stub = any(admits(annotation, value) for annotation in types)
                assert in_stub == catalog_admits(row, operand, value), (parameter, value)
