"""Rounding to the narrow formats against NumPy, and what it does to a proof."""

import math

import numpy as np
import pytest

from srfi94_lint.values import arithmetic
from srfi94_lint.values import number as n
from srfi94_lint.values.precision import BFLOAT16, FLOAT16, FLOAT32, cast
from values import edges

FORMATS = [(FLOAT32, np.float32), (FLOAT16, np.float16)]
_RANDOM = np.random.default_rng(94)
VALUES = [
    *(x for x in edges.FLOATS if not math.isnan(x)),
    *(65504.0, 65519.9, 65520.0, 2.0**-25, 2.0**-24, 3 * 2.0**-25, 2.0**-150, 3.4028235e38),
    *(_RANDOM.normal(size=500) * 10.0 ** _RANDOM.integers(-50, 42, 500)).tolist(),
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("precision", "kind"), FORMATS)
def test_rounding_is_numpys(precision, kind):
    info = np.finfo(kind)
    assert (precision.eps, precision.tiny, precision.max) == (info.eps, info.tiny, info.max)
    for value in VALUES:
        near = kind(value)
        assert precision.nearest(value) == float(near), value
        above = near if float(near) >= value else np.nextafter(near, kind(math.inf))
        assert precision.at_least(value) == float(above), value


def test_bfloat16_is_the_upper_half_of_a_float32():
    for value in (x for x in VALUES if 1e-37 < abs(x) < 1e38):
        rounded = BFLOAT16.nearest(value)
        assert np.float32(rounded).view(np.uint32) & 0xFFFF == 0
        assert abs(rounded - value) <= abs(value) * BFLOAT16.eps / 2


@pytest.mark.parametrize(
    ("precision", "above_zero", "below_one"),
    [(FLOAT16, 1e-7, 1e-3), (BFLOAT16, 1e-40, 1e-2), (FLOAT32, 1e-45, 1e-7)],
)
def test_the_least_epsilons_that_survive(precision, above_zero, below_one):
    zero, one = (cast(n.constant(x).shaped(n.ARRAY), precision) for x in (0.0, 1.0))
    assert arithmetic.add(zero, n.constant(above_zero)).nonzero
    assert arithmetic.add(zero, n.constant(above_zero / 10)).point == 0
    assert arithmetic.subtract(one, n.constant(below_one)).high < 1
    assert arithmetic.subtract(one, n.constant(below_one / 10)).point == 1


def test_a_double_widens_the_result_and_a_python_number_does_not():
    single = cast(n.constant(1.0).shaped(n.ARRAY), FLOAT32)
    assert arithmetic.add(single, n.constant(1e-9)).point == 1
    assert arithmetic.add(single, n.constant(1e-9).shaped(n.SCALAR)).point == 1 + 1e-9


def test_only_integers_that_leave_their_type_wrap():
    pixels = n.make(n.INT, 0, 255, form=n.ARRAY | n.UINT8)
    assert arithmetic.add(pixels, n.ONE).holds(0)
    assert arithmetic.add(pixels.within(0, 254), n.ONE).nonzero
    assert arithmetic.add(pixels, n.constant(1.0)).nonzero
