"""The pure functions of the standard library and of `srfi94` that are called as they are."""

from __future__ import annotations

import bisect
import builtins
import cmath
import colorsys
import datetime
import decimal
import fractions
import math
import statistics
import string
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

from srfi94_lint.witness.evaluator.state import State
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.library.natives import opened, require_small_counts, run_native
from srfi94_lint.witness.limits import MOST_BITS, leaves, require, require_small_result, size_of
from srfi94_lint.witness.objects import Instance
from srfi94_lint.witness.signals import GiveUp, Value

CONSTANTS: dict[str, Value] = {
    **{f"math.{name}": getattr(math, name) for name in ("pi", "e", "tau", "inf", "nan")},
    **{f"cmath.{name}": getattr(cmath, name) for name in ("pi", "e", "tau", "inf", "nan")},
    **{f"sys.float_info.{n}": getattr(sys.float_info, n) for n in ("epsilon", "max", "min")},
    **{f"string.{name}": getattr(string, name) for name in ("digits", "ascii_letters")},
    **{f"decimal.{name}": name for name in dir(decimal) if name.startswith("ROUND_")},
    "sys.maxsize": 2**63 - 1,
    "sys.version_info": (3, 11, 0),
    "typing.TYPE_CHECKING": False,
    "builtins.NotImplemented": NotImplemented,
    "builtins.Ellipsis": ...,
}
_LONGEST_NUMERAL = 40


def _small_counts(arguments: Sequence[Value]) -> None:
    require_small_counts(arguments)
    require(all(abs(each) <= 500 for each in arguments if isinstance(each, int)))


def _small_digits(arguments: Sequence[Value]) -> None:
    require_small_counts(arguments[1:])


def _small_power(arguments: Sequence[Value]) -> None:
    if len(arguments) == 2:
        require_small_result("**", *arguments)


def _small_product(arguments: Sequence[Value]) -> None:
    numbers = list(leaves(arguments))
    require(all(isinstance(each, int | float | complex) for each in numbers))
    require(sum(each.bit_length() for each in numbers if type(each) is int) <= 4 * MOST_BITS)


def _short_numeral(arguments: Sequence[Value]) -> None:
    """`Fraction("1e999999999")` is a short text and a huge number."""
    for text in (each for each in arguments if isinstance(each, str)):
        exponent = text.lower().partition("e")[2]
        require(len(text) <= _LONGEST_NUMERAL and len(exponent.lstrip("+-")) <= 3)


@dataclass(frozen=True, slots=True)
class Pure:
    """`forms` says what an open input becomes as each argument; the last holds for the rest."""

    function: Callable[..., Value]
    forms: tuple[Form, ...]
    guard: Callable[[Sequence[Value]], None] | None = None

    def call(self, state: State, arguments: Sequence[Value], keys: Mapping[str, Value]) -> Value:
        forms = self.forms
        given = [opened(state, v, forms[min(i, len(forms) - 1)]) for i, v in enumerate(arguments)]
        named = {key: opened(state, value, forms[-1]) for key, value in keys.items()}
        if self.guard:
            everything = [*given, *named.values()]
            if any(type(each) is Instance for each in everything[1:]):
                raise GiveUp("an object that could stand for any count")
            self.guard(everything)
        result = run_native(state, self.function, given, named, wanted=forms[0])
        size_of(result)
        return result


def _rows(
    module: ModuleType,
    names: str,
    *forms: Form,
    guard: Callable[[Sequence[Value]], None] | None = None,
) -> dict[str, Pure]:
    return {
        f"{module.__name__}.{name}": Pure(getattr(module, name), forms, guard)
        for name in names.split()
        if hasattr(module, name)
    }


_ELEMENTARY = (
    "sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh isnan isinf "
    "isfinite isclose"
)
_FUNCTIONS = {
    **_rows(math, _ELEMENTARY, Form.NUMBER),
    **_rows(
        math,
        "cbrt exp2 expm1 log2 log1p atan2 hypot pow fmod remainder fabs floor ceil trunc copysign "
        "degrees radians gamma lgamma erf erfc modf frexp ulp nextafter",
        Form.NUMBER,
    ),
    **_rows(math, "ldexp", Form.NUMBER, Form.INTEGER),
    **_rows(math, "isqrt gcd", Form.INTEGER),
    **_rows(math, "lcm", Form.INTEGER, guard=_small_product),
    **_rows(math, "factorial comb perm", Form.INTEGER, guard=_small_counts),
    **_rows(math, "fsum dist", Form.LIST),
    **_rows(math, "prod", Form.LIST, Form.NUMBER, guard=_small_product),
    **_rows(cmath, f"{_ELEMENTARY} phase polar rect", Form.NUMBER),
    **_rows(colorsys, " ".join(colorsys.__all__), Form.NUMBER),
    **_rows(
        statistics,
        "mean fmean median median_low median_high mode geometric_mean harmonic_mean covariance "
        "correlation linear_regression",
        Form.LIST,
    ),
    **_rows(statistics, "stdev pstdev variance pvariance", Form.LIST, Form.NUMBER),
    **_rows(statistics, "quantiles", Form.LIST, Form.INTEGER, guard=_small_digits),
    **_rows(statistics, "NormalDist", Form.NUMBER),
    **_rows(bisect, "bisect bisect_left bisect_right", Form.LIST, Form.NUMBER, Form.INTEGER),
    **_rows(builtins, "abs float complex", Form.NUMBER),
    **_rows(builtins, "int", Form.NUMBER, Form.INTEGER),
    **_rows(builtins, "round", Form.NUMBER, Form.INTEGER, guard=_small_digits),
    **_rows(builtins, "pow", Form.NUMBER, guard=_small_power),
    **_rows(builtins, "range slice chr bin hex", Form.INTEGER),
    **_rows(builtins, "ord", Form.TEXT),
    **_rows(decimal, "Decimal", Form.NUMBER, guard=_short_numeral),
    **_rows(fractions, "Fraction", Form.INTEGER, guard=_short_numeral),
    **_rows(datetime, "timedelta", Form.NUMBER),
    **_rows(datetime, "date datetime", Form.INTEGER),
}
_INTEGER_ONLY = ("integer_", "quotient", "remainder", "modulo")


def function(name: str) -> Pure | None:
    if name in _FUNCTIONS or not name.startswith("srfi94."):
        return _FUNCTIONS.get(name)
    # The checked functions, whether or not this process has the unsafe mode on.
    safe = import_module("srfi94._safe")
    short = name.removeprefix("srfi94.")
    found = None if short.startswith("_") else getattr(safe, short, None)
    if getattr(found, "__module__", "") not in (safe.__name__, "srfi94"):
        return None
    assert found
    form = Form.INTEGER if short.startswith(_INTEGER_ONLY) else Form.NUMBER
    return Pure(found, (form,), _small_power if short.endswith("expt") else None)
