"""Every function of the catalog with each parameter of its real signature, by position and by name.

Each call is run, and then checked as source text. The analysis must not rule out what it returned,
and must call it neither safe if it failed nor sure to fail if it did not.
"""

import datetime
import decimal
import inspect
import pkgutil
import random
import re
import statistics
import time
import warnings
from functools import cache

import numpy as np
import pytest
import scipy.special

from srfi94_lint import Verdict, check
from srfi94_lint.analysis.models.array_functions import MODELS
from srfi94_lint.catalog.lookup import ROWS, SIGNATURES
from srfi94_lint.catalog.signature import Measure, Role

HEADER = "import datetime, decimal, math, numpy, random, scipy.special, statistics, time\n"
NAMES = {module.__name__: module for module in (datetime, decimal, random, statistics, time)}
NAMES |= {"numpy": np, "scipy": scipy, "math": __import__("math")}

_VECTOR, _MATRIX = "numpy.array([0.25, 0.5])", "numpy.array([[0.25, 0.5], [0.5, 0.375]])"
USUAL = {
    r"q|p|alpha|beta|lambd|df": "0.5",
    r"shape|size|reps|repeats|shift|indices|obj|N|n|k|new_shape|newshape": "2",
    r"axis|axis1|source": "0",
    r"axis2|destination|stop|high|b": "1",
    r"start_or_stop|low|start": "3",
    r"data|population|seq": "[0.25, 0.5, 0.5]",
    r"arrays|tup": f"[{_VECTOR}, {_VECTOR}]",
    r"m|v": _MATRIX,
}
"""For a parameter that a call must pass. Any other gets the first of `OPERANDS` that works."""
OPERANDS = (_VECTOR, _MATRIX, "0.5", "2", "numpy.array([1, 2])", "[0.25, 0.5, 1]", "0")
TELLING = {
    r"dtype": ("int", "complex", "numpy.float16", "numpy.uint8"),
    r"out": ("numpy.full(2, -7.0)", "numpy.full((), -7.0)", "numpy.zeros(2, numpy.float16)"),
    r"where": ("numpy.array([False, False])",),
    r"weights|aweights|b|y": ("numpy.array([-7.0, 9.0])", "[-7.0, 9.0, 1.0]"),
    r"axis|offset|k|ddof|correction": ("0", "1", "-1"),
    r"mode|side|norm|order|method|UPLO": ("'wrap'", "'right'", "'ortho'", "'F'", "'higher'", "'U'"),
}
OTHERS = ("True", "False", "-7", "2", "7.5")
"""Values that may change a result, for a parameter that a call need not pass."""

FUNCTIONS = sorted(
    name
    for name in {*ROWS, *SIGNATURES, *MODELS}
    if name.startswith(("numpy.", "scipy.", "random.", "statistics.", "math.", "datetime."))
    and not re.search(r"ndarray|NormalDist\.|integers|empty|fma|sumprod|finfo|einsum", name)
)


def real_signature(name):
    try:
        return inspect.signature(pkgutil.resolve_name(name))
    except ValueError:
        return None


def run(code):
    """The call's value, and whether it failed or gave something that is not finite."""
    random.seed(94)
    np.random.seed(94)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return eval(code, dict(NAMES)), False
    except Exception:
        return None, True


def _lookup(table, name, default):
    return next((value for key, value in table.items() if re.fullmatch(key, name)), default)


def _spelled(name, positional, keywords=()):
    return f"{name}({', '.join([*positional, *(f'{key}={value}' for key, value in keywords)])})"


@cache
def required_arguments(name):
    """Arguments with which a call works, for the parameters that have no default."""
    parameters = real_signature(name).parameters.values()
    needed = [p for p in parameters if p.default is p.empty and p.kind < p.VAR_POSITIONAL]
    for operand in OPERANDS:
        for usual in (USUAL, {}):
            given = [_lookup(usual, p.name, operand) for p in needed]
            given = given or ([operand] if name in ROWS and ROWS[name][0].parameters else [])
            for arguments in (given, [operand, *given[1:]], [*given[:-1], "3"], []):
                if not run(_spelled(name, arguments))[1]:
                    return arguments
    return None


def calls(name):
    base = required_arguments(name)
    parameters = list(real_signature(name).parameters.values())
    yield _spelled(name, base)
    for index, parameter in enumerate(parameters):
        if index < len(base):
            named = zip((p.name for p in parameters[index:]), base[index:], strict=False)
            yield _spelled(name, base[:index], named)
            continue
        between = [_default(p) for p in parameters[len(base) : index]]
        for value in _lookup(TELLING, parameter.name, OTHERS):
            if "cum" in name and "full(()" in value:
                continue  # It crashes NumPy 2.4.
            yield _spelled(name, base, [(parameter.name, value)])
            if parameter.kind < parameter.KEYWORD_ONLY:
                yield _spelled(name, [*base, *between, value])


def _default(parameter):
    text = repr(parameter.default)
    return "False" if parameter.name == "keepdims" else "None" if text.startswith("<") else text


def extremes(value):
    """Its least and greatest finite element, if it is made of real numbers."""
    value = value.total_seconds() if isinstance(value, datetime.timedelta) else value
    if not isinstance(value, np.ndarray | np.generic | int | float):
        return []
    array = np.asarray(value)
    finite = array[np.isfinite(array)] if array.dtype.kind in "biuf" else np.array([])
    return list({finite.min().item() + 0, finite.max().item() + 0}) if finite.size else []


def verdicts(lines):
    """Of each line, which is the body of a function of its own."""
    text = HEADER + "".join(f"def f{i}(): {line}\n" for i, line in enumerate(lines))
    [report] = check("sample.py", source=text, strict=True)
    assert report.error is None
    found = [[] for _ in lines]
    for finding in report.findings:
        found[finding.location.row - 2].append(finding)
    return found


TESTED = [name for name in FUNCTIONS if real_signature(name)]
GROUPS = 8


@pytest.mark.parametrize("group", range(GROUPS))
def test_no_argument_is_dropped(project, group):
    lines = []
    for name in TESTED[group::GROUPS]:
        assert required_arguments(name) is not None, name
        for code in dict.fromkeys(calls(name)):
            value, failed = run(code)
            for element in () if failed else extremes(value):
                lines.append(f"return 1 / ({code} - {element!r})")
    wrong = [
        line
        for line, findings in zip(lines, verdicts(lines), strict=True)
        if not any(finding.code in ("SRF104", "SRF303") for finding in findings)
    ]
    assert lines
    assert not wrong


@pytest.mark.parametrize("name", [name for name in SIGNATURES if name in TESTED])
def test_parameters_are_the_real_ones_in_their_order(name):
    real = [p for p in real_signature(name).parameters.values() if p.kind != p.VAR_KEYWORD]
    positional = [p for p in real if p.kind < p.KEYWORD_ONLY]
    ours = [p for p in SIGNATURES[name].parameters if not p.by_name_only]
    assert len(ours) <= len(positional) or name.startswith("numpy.random.")
    for own, theirs in zip(ours, positional, strict=False):
        assert theirs.name in own.names or theirs.kind != theirs.POSITIONAL_OR_KEYWORD
        if own.role is not Role.INERT and own.default not in (..., None):
            assert own.default == theirs.default


BAD = {
    Measure.VALUE: ("-1", "0", "101", "1.5"),
    Measure.LENGTH: ("[]",),
    Measure.SIZE: ("[]",),
    Measure.POPULATION: ("[]", "0"),
    Measure.TOTAL: ("[0, 0]", "[0, 0, 0]"),
    Measure.INEXACTNESS: ("2.5",),
}


def edge_calls(name):
    """Calls that put each precondition's argument at the edges of its domain."""
    parameters = list(real_signature(name).parameters)
    base = dict(zip(parameters, required_arguments(name), strict=False))
    for precondition in SIGNATURES[name].preconditions:
        if precondition.parameter in parameters:
            for value in BAD[precondition.measure]:
                given = base | {precondition.parameter: value}
                count = len(base)
                named = list(given.items())[count:]
                yield precondition.measure, _spelled(name, list(given.values())[:count], named)


def test_preconditions_agree_with_the_real_functions(project):
    cases = [case for name in SIGNATURES if name in TESTED for case in edge_calls(name)]
    wrong = []
    for (measure, code), findings in zip(cases, verdicts([c for _, c in cases]), strict=True):
        value, failed = run(code)
        failed = failed or (isinstance(value, np.floating) and np.isnan(value))
        is_certain = any(finding.verdict is Verdict.CERTAIN for finding in findings)
        # A value can also be refused for its type, which is a type checker's concern.
        is_exempt = measure is Measure.VALUE and re.search(r"1\.5\)|dirichlet|step=", code)
        if is_certain != failed and not (failed and is_exempt):
            wrong.append((code, failed))
    assert len(cases) > 100
    assert not wrong
