"""Rows are no vaguer than proofs and findings need them to be."""

import math
from fractions import Fraction

import pytest

from catalog.oracle import status_for
from srfi94_lint.analysis.interpreter.checks import Status
from srfi94_lint.catalog.lookup import row_for
from srfi94_lint.values import number as n
from srfi94_lint.values.number import EXACT, FLOAT, FOREIGN, INF, INT, MAX, NAN, TINY, make


def floats(low=-INF, high=INF, form=n.PLAIN):
    return make(FLOAT, low, high, form=form)


def integers(low=-INF, high=INF):
    return make(INT, low, high)


def array(low=-INF, high=INF):
    return floats(low, high, n.ARRAY)


def numbers(operands):
    return tuple(x if isinstance(x, n.Number) else n.constant(x) for x in operands)


POSITIVE_INFINITY, NEGATIVE_INFINITY = make(FOREIGN, INF, INF), make(FOREIGN, -INF, -INF)
S70, S73 = "srfi94.srfi70.", "srfi94.srfi73."


@pytest.mark.parametrize(
    ("name", "operands", "limit"),
    [
        ("+", (integers(0), 1), integers(1)),
        ("+", (1.0, floats(0, 1e-20)), floats(1, 1)),
        ("*", (floats(TINY, 1), floats(TINY, 1)), floats(0, 1)),
        ("/", (integers(1, 4), 4), floats(0.25, 1)),
        ("//", (integers(0, 9), 2), integers(0, 4)),
        ("%", (integers(), 7), integers(0, 6)),
        ("**", (2, integers(0, 10)), integers(1, 1024)),
        ("**", (floats(-MAX, MAX), 4), floats(0)),
        ("builtins.max", (floats(), 1e-9), floats(1e-9)),
        ("math.sqrt", (floats(0, 1),), floats(0, 1)),
        ("math.sin", (floats(0, 3),), floats(0, 1)),
        ("math.exp", (floats(-INF, 0),), floats(0, 1)),
        ("math.log", (integers(2),), floats(0.69)),
        ("math.isqrt", (integers(4, 99),), integers(2, 9)),
        ("random.uniform", (floats(1, 2), floats(3, 5)), floats(1, 5)),
        ("random.randrange", (integers(1, 10),), integers(0, 9)),
        ("statistics.fmean", (floats(-1, 1),), floats(-1, 1)),
        ("numpy.cos", (array(-MAX, MAX),), array(-1, 1)),
        ("numpy.arccos", (array(-1, 1),), array(0, math.pi)),
        ("numpy.exp", (floats(-INF, 0, n.ARRAY | n.SINGLE),), floats(0, 1, n.ARRAY | n.SINGLE)),
        ("numpy.maximum", (array(), 0.5), array(0.5)),
        ("numpy.linspace", (1, 2), array(1, 2)),
        ("numpy.sum", (make(INT, 0, 1, form=n.ARRAY),), make(INT, 0, form=n.NUMPY)),
        ("scipy.special.expit", (array(),), array(0, 1)),
        ("scipy.special.expit", (array(0),), array(0.49, 1)),
        ("srfi94.real_sqrt", (make(EXACT | FLOAT, 4, 9),), floats(1.99, 3.01)),
        ("srfi94.integer_log", (10, integers(1, 1000)), integers(0, 3)),
        (S70 + "add", (integers(0), 1, integers(0)), integers(1)),
        (S70 + "multiply", (integers(0), floats(0, 1)), floats(0)),
        (S70 + "divide", (3, 4, 5), n.constant(Fraction(3, 20))),
        (S70 + "divide", (1.0, 0), make(FLOAT, nonzero=True)),
        (S70 + "max", (integers(), 1.0), floats(1)),
        (S70 + "floor", (make(EXACT, 0.5, 2.5),), integers(0, 2)),
        (S70 + "denominator", (make(EXACT),), integers(1)),
        (S73 + "add", (integers(0), 1), integers(1)),
        (S73 + "divide", (1, 0), POSITIVE_INFINITY),
        (S73 + "denominator", (POSITIVE_INFINITY,), make(INT | FLOAT, 0)),
    ],
)
def test_result_is_within(name, operands, limit):
    result = row_for(name, len(operands)).apply(*numbers(operands))
    assert not result.is_empty
    assert n.includes(limit, result), result


PROVED, CERTAIN, OPEN = Status.INSIDE, Status.OUTSIDE, Status.OPEN


@pytest.mark.parametrize(
    ("name", "operands", "verdict"),
    [
        ("/", (1, integers(1)), PROVED),
        ("/", (1, integers(0)), OPEN),
        ("/", (1, -0.0), CERTAIN),
        ("**", (floats(-2, -1), 0.5), CERTAIN),
        ("math.sqrt", (make(FLOAT | NAN, 0),), PROVED),
        ("srfi94.real_sqrt", (make(FLOAT | NAN, 0),), OPEN),
        ("math.log", (0,), CERTAIN),
        ("srfi94.real_ln", (0,), PROVED),
        ("math.sin", (integers(),), PROVED),
        ("math.sin", (floats(),), OPEN),
        ("math.atanh", (1,), CERTAIN),
        ("cmath.sqrt", (-1,), PROVED),
        ("cmath.log", (floats(-2, -1),), PROVED),
        ("cmath.log", (0j,), OPEN),
        ("cmath.log", (0,), CERTAIN),
        ("cmath.atanh", (2,), PROVED),
        ("cmath.atanh", (-1,), CERTAIN),
        ("scipy.special.logit", (array(0, 1),), OPEN),
        ("scipy.special.logit", (array(0.1, 0.9),), PROVED),
        (S70 + "divide", (1, 0), CERTAIN),
        (S70 + "divide", (1, 0.0), PROVED),
        (S70 + "divide", (1, 0, 2), CERTAIN),
        (S70 + "divide", (1, 0, 2.0), PROVED),
        (S70 + "divide", (1, 0, 2, 2, 2.0), OPEN),
        (S70 + "divide", (1, 2, 3, 4, 5), PROVED),
        (S70 + "gcd", (4, 6.0), CERTAIN),
        (S70 + "max", (1, 2, math.nan), CERTAIN),
        (S70 + "numerator", (INF,), CERTAIN),
        (S70 + "number_to_string", (1, 3), CERTAIN),
        (S70 + "number_to_string", (1, 16), PROVED),
        (S73 + "divide", (1, 0), PROVED),
        (S73 + "divide", (0, 0), CERTAIN),
        (S73 + "add", (POSITIVE_INFINITY, NEGATIVE_INFINITY), CERTAIN),
        (S73 + "add", (floats(), floats()), PROVED),
        (S73 + "multiply", (0, POSITIVE_INFINITY), CERTAIN),
        (S73 + "subtract", (POSITIVE_INFINITY, POSITIVE_INFINITY), CERTAIN),
    ],
)
def test_verdict(name, operands, verdict):
    needs = row_for(name, len(operands)).needs
    needs = [need for need in needs if need.operand < len(operands) and not need.quiet]
    needs = [need for need in needs if not need.only_if or need.only_if(*numbers(operands))]
    found = {status_for(need, numbers(operands)) for need in needs}
    assert (CERTAIN if CERTAIN in found else OPEN if OPEN in found else PROVED) is verdict
