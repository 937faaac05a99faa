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
    "Planck": 6.62607015e-34, "elementary_charge": 1.602176634e-19, "zero_Celsius": 273.15,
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


def _digamma(x: float) -> float:
    """The slope of `lgamma`, which is near enough to tell a pole from a value."""
    if x <= 0 and x.is_integer():
        return math.nan if x else -math.inf
    step = 1e-6 * max(x, 1.0)
    return (math.lgamma(x + step) - math.lgamma(x - step)) / (2 * step)


def _times_log(x: Value, logarithm: Value) -> Value:
    return np.where(np.equal(x, 0), 0.0, x * logarithm)[()]


def _log_softmax(x: Value, axis: int | None = None) -> Value:
    shifted = np.subtract(x, np.max(x, axis=axis, keepdims=True))
    return shifted - np.log(np.exp(shifted).sum(axis=axis, keepdims=True))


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
    "erfcinv": _each(lambda y: -_normal_quantile(y / 2) / math.sqrt(2)),
    **dict.fromkeys(("digamma", "psi"), _each(lambda x: _digamma(float(x)))),
    "xlogy": lambda x, y: _times_log(x, np.log(y)),
    "xlog1py": lambda x, y: _times_log(x, np.log1p(y)),
    "entr": lambda x: np.where(np.less(x, 0), -np.inf, -_times_log(x, np.log(x)))[()],
    "boxcox": _boxcox,
    "boxcox1p": lambda x, power: _boxcox(np.add(x, 1), power),
}
_ALONG_AN_AXIS: dict[str, Callable[..., Value]] = {
    "softmax": lambda x, axis=None: np.exp(_log_softmax(x, axis)),
    "log_softmax": _log_softmax,
}
_AS_NUMPY = frozenset({"norm", "inv", "det", "solve", "pinv", "eigh", "eigvalsh", "svd"})


def value(state: State, name: str) -> Value:
    package, _, short = name.rpartition(".")
    return _CONSTANTS.get(short, MISSING) if package == "scipy.constants" else MISSING


def call(state: State, name: str, arguments: Sequence[Value], keys: Mapping[str, Value]) -> Value:
    package, _, short = name.rpartition(".")
    if package == "scipy.linalg" and short in _AS_NUMPY and not keys.keys() - {"axis", "ord"}:
        return arrays.call(state, f"numpy.linalg.{short}", arguments, keys)
    if package == "scipy.special" and short in _ALONG_AN_AXIS and len(arguments) == 1:
        scores = arrays.plain(state, arguments[0], Form.ARRAY)
        axis = {key: arrays.plain(state, value, Form.INTEGER) for key, value in keys.items()}
        state.spend(weight([scores]))
        return run_native(state, _ALONG_AN_AXIS[short], [scores], axis)
    if package != "scipy.special" or short not in _SPECIAL or keys:
        return MISSING
    given = [arrays.plain(state, each, Form.NUMBER) for each in arguments]
    state.spend(weight(given))
    require_small_broadcast(*given)
    return run_native(state, _SPECIAL[short], given)
