"""The functions of SciPy that can be computed with `math` and NumPy. SciPy is never imported."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from statistics import NormalDist

import numpy as np

from srfi94_lint.witness.evaluator.state import State
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.library import arrays
from srfi94_lint.witness.library.natives import run_native
from srfi94_lint.witness.limits import require_small_broadcast, weight
from srfi94_lint.witness.objects import MISSING
from srfi94_lint.witness.signals import Value

_CONSTANTS = {
    "pi": math.pi, "c": 299792458.0, "speed_of_light": 299792458.0, "g": 9.80665,
    "h": 6.62607015e-34, "hbar": 1.054571817e-34, "k": 1.380649e-23, "Boltzmann": 1.380649e-23,
    "e": 1.602176634e-19, "N_A": 6.02214076e23, "Avogadro": 6.02214076e23, "R": 8.314462618,
}  # fmt: skip


def _each(function: Callable[[float], float], at_pole: float = math.inf) -> Callable[..., Value]:
    """A function of `math` for arrays, with an infinity where it would raise."""

    def total(x: float) -> float:
        try:
            return function(x)
        except OverflowError:
            return math.inf
        except ValueError:
            return at_pole if x else math.inf

    return lambda x: np.vectorize(total, otypes=[float])(x)[()]


def _normal_quantile(p: float) -> float:
    if p in (0, 1):
        return math.inf if p else -math.inf
    return NormalDist().inv_cdf(p) if 0 < p < 1 else math.nan


def _boxcox(x: Value, power: Value) -> Value:
    logarithm = np.log(x)
    return np.where(np.equal(power, 0), logarithm, np.expm1(power * logarithm) / power)[()]


_SPECIAL: dict[str, Callable[..., Value]] = {
    "gamma": _each(math.gamma, math.nan),
    "gammaln": _each(math.lgamma),
    "erf": _each(math.erf),
    "erfc": _each(math.erfc),
    "erfinv": _each(lambda y: _normal_quantile((y + 1) / 2) / math.sqrt(2)),
    "ndtr": _each(NormalDist().cdf),
    "ndtri": _each(_normal_quantile),
    "expit": lambda x: 1 / (1 + np.exp(np.negative(x))),
    "logit": lambda p: np.log(np.divide(p, np.subtract(1, p))),
    "xlogy": lambda x, y: np.where(np.equal(x, 0), 0.0, x * np.log(y))[()],
    "boxcox": _boxcox,
}
_AS_NUMPY = frozenset({"norm", "inv", "det", "solve", "pinv", "eigh", "eigvalsh", "svd"})


def value(state: State, name: str) -> Value:
    package, _, short = name.rpartition(".")
    return _CONSTANTS.get(short, MISSING) if package == "scipy.constants" else MISSING


def call(state: State, name: str, arguments: Sequence[Value], keys: Mapping[str, Value]) -> Value:
    package, _, short = name.rpartition(".")
    if package == "scipy.linalg" and short in _AS_NUMPY and not keys.keys() - {"axis", "ord"}:
        return arrays.call(state, f"numpy.linalg.{short}", arguments, keys)
    if package != "scipy.special" or short not in _SPECIAL or keys:
        return MISSING
    given = [arrays.plain(state, each, Form.NUMBER) for each in arguments]
    state.spend(weight(given))
    require_small_broadcast(*given)
    return run_native(state, _SPECIAL[short], given)
