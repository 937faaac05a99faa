"""A fast path gives what the function behind it gives, to the last bit and the sign of a zero."""

import inspect
import random
from itertools import product
from math import inf, nan, nextafter

import pytest

import srfi94
from srfi94 import DomainError, unsafe
from srfi94._kernels import complexes, division

NAMES = [name for name in unsafe.__all__ if hasattr(getattr(srfi94, name), "__wrapped__")]
SIZES = [0.0, 5e-324, 1e-200, 0.1, 0.3, 0.5, 1.0, 1.5, 2.0, 3.0, 709.5, 1e200, 1.7e308, inf]
SIZES += [2.0**power + step for power in (50, 51, 52, 53) for step in (-1, -0.5, 0, 0.5, 1)]
FLOATS = [nan, *(sign * x for x in SIZES for sign in (1, -1))]
PARTS = [0.0, -0.0, 1.0, -1.0, 0.3, 800.0, 1.7e308, inf, nan]
EDGES = [*FLOATS, 0, 2, -3, 2**53 + 1]


def arguments_of(count):
    yield from product(EDGES, repeat=count)
    if count == 1:
        yield from ((complex(x, y),) for x, y in product(PARTS, repeat=2))
    draw = random.Random(94)
    for _ in range(1500):
        x = draw.uniform(-1, 1) * 10 ** draw.randint(-3, 3)
        # Near a multiple, rounding decides the quotient.
        multiple = x * draw.randint(-(10 ** draw.randint(0, 16)), 10 ** draw.randint(0, 16))
        near = [multiple, nextafter(multiple, inf), nextafter(multiple, -inf), draw.uniform(-9, 9)]
        yield (draw.choice(near), x)[-count:]


def outcome(function, arguments):
    try:
        return repr(function(*arguments))
    except DomainError as error:
        return repr(error)


@pytest.mark.parametrize("name", NAMES)
def test_the_result_is_the_slow_paths(name, monkeypatch):
    function = getattr(srfi94, name)
    for module in (complexes, division):
        for kernel in set(NAMES) & set(vars(module)):
            monkeypatch.setattr(module, kernel, getattr(module, kernel).__wrapped__)
    for count in (1, 2) if name == "atan" else (len(inspect.signature(function).parameters),):
        for arguments in arguments_of(count):
            if name != "expt" or float in map(type, arguments):
                slow = outcome(function.__wrapped__, arguments)
                assert outcome(function, arguments) == slow, arguments


def test_division_and_the_complex_functions_have_one():
    assert {"quo", "rem", "mod", "sqrt", "expt", "make_polar"} <= set(NAMES)
