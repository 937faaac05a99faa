"""What a type checker must make of the stubs. It must report the marked lines and no others."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import assert_type

import numpy as np

import srfi94
from srfi94 import Natural, PositiveReal, Real, checked, srfi70, srfi73, unsafe

HALF = Fraction(1, 2)


@checked
def scaled(count: Natural, *, by: PositiveReal = 1) -> Real:
    return count * by + srfi94.real_sqrt(by)


class Dial:
    @checked
    def turn(self, steps: Natural) -> Natural:
        return steps


@checked
@dataclass
class Coin:
    heads: srfi94.ProbabilityFloat


def weight(p: srfi94.ProbabilityFloat, scale: srfi94.PositiveFloat = 1) -> float:
    return p * scale


def accepted(xs: list[str], n: int, x: float, z: complex) -> None:
    assert_type(srfi94.real_sqrt(n), float)
    assert_type(srfi94.real_sqrt(x), float)
    assert_type(srfi94.real_sqrt(HALF), float)
    assert_type(srfi94.real_sqrt(np.float32(2)), float)
    assert_type(srfi94.real_sqrt(np.float64(2)), float)
    assert_type(srfi94.real_sqrt(np.int64(2)), float)
    assert_type(srfi94.real_sqrt(srfi73.POSITIVE_INFINITY), float)
    assert_type(srfi94.integer_sqrt(np.uint8(4)), int)
    assert_type(xs[srfi94.quotient(n, 2)], str)
    assert_type(xs[srfi94.quo(HALF, n)], str)
    assert_type(xs[srfi94.mod(n, 2)], str)
    assert_type(xs[srfi94.abs(n - 3)], str)
    assert_type(xs[unsafe.modulo(n, 2)], str)
    assert_type(srfi94.abs(np.float32(2)), float)
    assert_type(srfi94.quo(x, n), float)
    assert_type(srfi94.rem(HALF, n), int | Fraction)
    assert_type(srfi94.mod(HALF, x), float)
    assert_type(srfi94.real_expt(n, -1), int | Fraction)
    assert_type(srfi94.real_expt(x, n), float)
    assert_type(srfi94.atan(x, n), float)
    assert_type(srfi94.exp(x), float)
    assert_type(srfi94.exp(z), complex)
    assert_type(srfi94.sqrt(-x), complex)
    assert_type(srfi94.magnitude(z), float)
    assert_type(srfi94.magnitude(np.complex64(1j)), float)
    assert_type(srfi70.add(n, n), int)
    assert_type(srfi70.divide(n, 2), int | Fraction)
    assert_type(srfi70.floor(HALF), int)
    assert_type(srfi70.floor(x), float)
    assert_type(srfi70.limit(srfi70.sin, 0, 1e-9), float | None)
    assert_type(srfi73.numerator(srfi73.POSITIVE_INFINITY), int)
    assert_type(x + srfi73.POSITIVE_INFINITY, float)
    assert_type(n < srfi73.POSITIVE_INFINITY, bool)
    assert_type(scaled(n, by=HALF), Real)
    assert_type(Dial().turn(n), int)
    assert_type(weight(Coin(0.5).heads), float)


def rejected(xs: list[str]) -> None:
    srfi94.real_sqrt(1j)  # rejected
    srfi94.real_sqrt("4")  # rejected
    srfi94.real_sqrt(Decimal(4))  # rejected
    srfi94.real_sqrt(np.complex128(1j))  # rejected
    srfi94.integer_sqrt(2.0)  # rejected
    srfi94.integer_sqrt(np.float64(2))  # rejected
    srfi94.integer_sqrt(srfi73.POSITIVE_INFINITY)  # rejected
    srfi94.quotient(HALF, 2)  # rejected
    srfi94.abs(1j)  # rejected
    srfi94.atan(1j, 1)  # rejected
    srfi94.make_polar(1j, 0)  # rejected
    unsafe.real_sqrt(1j)  # rejected
    srfi70.lt(1j, 2)  # rejected
    srfi70.gcd(0.5, 2)  # rejected
    print(xs[srfi94.quo(2.5, 2)])  # rejected
    Coin("1")  # rejected
    weight(HALF)  # rejected
    scaled(0.5)  # rejected
    scaled(1, 2)  # rejected
    Dial().turn("1")  # rejected
