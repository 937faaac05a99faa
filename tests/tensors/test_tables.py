"""The tables agree with the model of arrays, and both with the real libraries.

The tests that need a library are skipped without it: the extra `tensors` has PyTorch, JAX, pandas
and einops, and TensorFlow and Keras are compared wherever they happen to be installed.
"""

import math
from types import SimpleNamespace

import numpy as np
import pytest

from srfi94_lint import Verdict, check
from srfi94_lint.analysis.models.tensors import calls as _models  # noqa: F401
from srfi94_lint.analysis.models.tensors.steps import Steps
from srfi94_lint.catalog.tensors import formulas, rows
from srfi94_lint.catalog.tensors.libraries import KERAS, LIBRARIES, PANDAS, TENSORFLOW, TORCH
from srfi94_lint.catalog.tensors.lookup import FUNCTIONS
from srfi94_lint.catalog.tensors.names import PARTIAL_NAMES
from srfi94_lint.catalog.tensors.pandas import WINDOW
from srfi94_lint.values.number import NAN, constant
from srfi94_lint.witness.evaluator.statements import Evaluator
from srfi94_lint.witness.inputs.forms import Inputs
from srfi94_lint.witness.inputs.plans import Plan
from srfi94_lint.witness.objects import LibraryName, LibraryValue
from srfi94_lint.witness.signals import GiveUp
from srfi94_lint.witness.tensors import elementwise
from srfi94_lint.witness.tensors.engine import Engine
from srfi94_lint.witness.tensors.gradients import Record, backward
from srfi94_lint.witness.tensors.library import engine
from tensors import calls

each_library = pytest.mark.parametrize("library", LIBRARIES, ids=lambda library: library.name)
each_with_gradients = pytest.mark.parametrize(
    "library", [each for each in LIBRARIES if each.has_gradients], ids=lambda library: library.name
)


def test_the_analysis_and_the_evaluator_know_every_operation():
    used = {each.operation for each in FUNCTIONS.values() if not each.name.startswith(WINDOW)}
    analysed = {*rows.ROW_NAMES, *Steps.MODELS, *formulas.ARRANGEMENTS, *formulas.SPLITS}
    evaluated = {*elementwise.OPERATIONS, *elementwise.TESTS, *Engine.MODELS}
    assert used - analysed - set(formulas.FORMULAS) == set()
    assert used - evaluated - set(formulas.FORMULAS) == {"empty", "fourier", "groupby", "nonzero"}


def test_the_index_knows_each_function_that_has_a_domain_or_a_steep_point():
    partial = {
        name for name in rows.ROW_NAMES if any(not n.quiet for n in rows.row(TORCH, name).needs)
    }
    operations = partial | rows.DERIVATIVES.keys() | {"rsqrt", "reciprocal", "logit", "addcdiv"}
    names = {name.rpartition(".")[2] for name, f in FUNCTIONS.items() if f.operation in operations}
    assert names - PARTIAL_NAMES == set()


def real_calls(library):
    """Each function that the installed version has, and that gives numbers."""
    names = calls.installed(library)
    for function in calls.functions_of(library):
        make, code = calls.spelled(function, calls.ORDINARY)
        if function.operation in calls.NOT_COMPUTED:
            continue
        if function.name.startswith(("keras.backend.", "tensorflow.")):
            try:
                calls.run(function.name, names)
            except AttributeError:
                continue  # A name of an earlier major version.
        for data in (calls.ORDINARY, calls.EDGES):
            make, code = calls.spelled(function, data)
            yield function, data, names, make, code


def real_result(names, make, code):
    return calls.numbers(calls.run(code, names | {"x": calls.run(make, names)}))


@each_library
def test_the_analysis_admits_every_real_result(project, library):
    """Dividing by the result less one of its real elements must never be proved."""
    lines, expected = [f"import {calls.PACKAGES[library]}, einops", "from numpy import array"], {}
    for at, (function, _, names, make, code) in enumerate(real_calls(library)):
        if library in (TENSORFLOW, KERAS) and function.operation.startswith("reciprocal"):
            continue  # It is not rounded correctly, and misses our bounds by the last bit.
        [result, *more] = real_result(names, make, code)
        finite = result[np.isfinite(result)]
        lines += [f"def f{at}():", f"    x = {make}", f"    r = {code}{'[0]' * bool(more)}"]
        for element in {finite.min(), finite.max()} if finite.size else ():
            lines.append(f"    1 / (r - {float(element)!r})")
            expected[len(lines)] = f"{code} is {element} for {make}"
    [report] = check("calls.py", source="\n".join(lines), strict=True)
    assert report.error is None
    verdicts = {each.location.row: each.verdict for each in report.operations if each.name == "/"}
    wrong = [text for row, text in expected.items() if verdicts.get(row) is Verdict.PROVED]
    assert not wrong, "\n".join(wrong)
    assert len(expected.keys() & verdicts.keys()) > 0.95 * len(expected)


def evaluated(function, data):
    """The evaluator's result of the same call, and its `x`."""
    state = Evaluator(SimpleNamespace(names=None), Inputs(), Plan(), 10**6)
    do, library = engine(state, function.library), function.library
    x = do.tensor(calls.shaped(library, data))
    x.storage.record = Record()

    def make(value):
        if isinstance(value, calls.Array):
            return do.tensor(calls.shaped(library, value.values))
        if isinstance(value, list):
            return list(map(make, value))
        if isinstance(value, str) and value == "float16":
            return LibraryName(state, value)
        return (do("copy", x) if function.in_place else x) if value is calls.X else value

    positional, keywords = calls.arguments(function)
    given = list(map(make, positional))
    if function.name.startswith(WINDOW):
        return do("rolling", x, count=2).call(function.operation, [], {}), x
    return do.call(function, given, keywords), x


def arrays(result):
    if isinstance(result, tuple | list):
        return [array for item in result for array in arrays(item)]
    return [np.asarray(result.numbers() if isinstance(result, LibraryValue) else result, float)]


def agree(ours, real):
    return ours.shape == real.shape and np.allclose(ours, real, 1e-4, 1e-6, equal_nan=True)


@each_library
def test_the_evaluator_computes_the_real_result(library):
    wrong, count = [], 0
    for function, data, names, make, code in real_calls(library):
        try:
            ours = arrays(evaluated(function, data)[0])
        except GiveUp as reason:
            wrong.append(f"{code}: {reason}")
            continue
        real, count = real_result(names, make, code), count + 1
        if len(ours) != len(real) or not all(map(agree, ours, real)):
            wrong.append(f"{code} for {make}: {ours}, not {real}".replace("\n", ""))
    assert count and not wrong, "\n".join(wrong)


@each_with_gradients
def test_the_evaluator_computes_the_real_gradient(library):
    """For ordinary data it is the same. At the edges it is finite in the same places."""
    wrong, count = [], 0
    for function, data, names, make, code in real_calls(library):
        result, x = evaluated(function, data)
        if not isinstance(result, LibraryValue) or not result.record:
            continue
        if function.operation == "xlogy" and data is calls.EDGES:
            continue  # Where `x` is 0 we give it no gradient, and so find no fault.
        real = calls.gradient(library, names, make, code)
        if real is None or not np.isfinite(result.data).all():
            continue
        with np.errstate(all="ignore"):
            steps = backward(result.record, np.ones_like(result.data))
            [ours] = (gradient for record, gradient, _ in steps if record is x.record)
        count += 1
        if not (agree(ours, real) if data is calls.ORDINARY else agree(ours * 0, real * 0)):
            wrong.append(f"{code} for {make}: {ours}, not {real}".replace("\n", ""))
    assert count and not wrong, "\n".join(wrong)


GRID = [
    -1e30,
    -200.0,
    -20.0,
    -2.0,
    -1.0,
    -0.5,
    -1e-30,
    0.0,
    1e-30,
    0.5,
    1.0,
    2.0,
    20.0,
    200.0,
    1e30,
]


def primitives(library):
    """One function for each element-wise row, with the operands to try."""
    found = {}
    for function in calls.functions_of(library):
        roles, operation = function.signature.positional, function.operation
        is_method = function.name.startswith((library.array, WINDOW))
        if operation in rows.ROW_NAMES & elementwise.OPERATIONS.keys() and (
            library is PANDAS or not is_method
        ):
            found[operation] = function
            if library in (TENSORFLOW, KERAS) and ".backend." in function.name:
                del found[operation]
            assert roles[0] == "x"
    return found


def operand_lists(function):
    if "y" not in function.signature.positional:
        return [GRID]
    return [[a for a in GRID for _ in GRID], GRID * len(GRID)]


def call_on(function, names, operands):
    arrays = [f"{calls.MAKERS[function.library]}({values})" for values in operands]
    name = function.name
    return arrays[0], f"{name}({', '.join(['x', *arrays[1:]])})"


def is_met(need, numbers):
    pairs = [(need.operand, need.domain), *need.unless]
    return any(domain.contains(numbers[at]) for at, domain in pairs)


@each_library
def test_each_row_has_the_real_range_and_domain(library):
    names, wrong = calls.installed(library), []
    for operation, function in primitives(library).items():
        if function.name.startswith(WINDOW) or "integer_pow" in function.name:
            continue
        row, operands = rows.row(library, operation), operand_lists(function)
        [results] = real_result(names, *call_on(function, names, operands))
        single = np.float32 if library.is_single else float
        for result, *values in zip(results, *operands, strict=True):
            numbers = [rows.as_array(constant(float(single(each))), library) for each in values]
            admitted = row.apply(*numbers)
            is_inside = all(is_met(need, numbers) for need in row.needs)
            if math.isnan(result):
                is_right = bool(admitted.kinds & NAN) and not (is_inside and row.needs)
                is_right |= operation == "remainder" and abs(values[0]) > 1e38 * abs(values[1])
            else:
                is_right = admitted.holds(result)
            if not is_right:
                wrong.append(f"{function.name}{values} is {result}, outside {admitted[:4]}")
    assert not wrong, "\n".join(wrong[:40])


STEEP = {
    "sqrt": ([0.0], [0.25]),
    "acos": ([1.0], [0.5]),
    "asin": ([-1.0], [0.5]),
    "acosh": ([1.0], [2.0]),
    "power": ([0.0], [0.25]),
    "hypot": ([0.0], [0.25]),
    "atan2": ([0.0], [0.25]),
    "norm": ([0.0, 0.0], [0.0, 0.25]),
    "std": ([2.0, 2.0], [2.0, 0.25]),
}
"""For each operation with no derivative somewhere, an operand at that point and one beside it."""


@each_with_gradients
def test_a_row_says_where_the_real_gradient_is_undefined(library):
    assert STEEP.keys() == rows.DERIVATIVES.keys()
    names, tried = calls.installed(library), set()
    for function, _, _, _, _ in real_calls(library):
        operation = function.operation.removeprefix("matrix_or_vector_")
        is_function = not function.name.startswith(library.array) and "integer" not in function.name
        if operation not in STEEP or not is_function or function.name in tried:
            continue
        tried.add(function.name)
        second = {"power": ", 0.5", "hypot": ", x * 0", "atan2": ", x * 0"}.get(operation, "")
        at, beside = (
            calls.gradient(
                library, names, f"{calls.MAKERS[library]}({x})", f"{function.name}(x{second})"
            )
            for x in STEEP[operation]
        )
        assert np.isfinite(beside).all(), function.name
        assert np.isfinite(at).all() == (rows.derivative(library, operation) is None), function.name
    assert tried
