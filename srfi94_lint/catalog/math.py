"""The `math` module."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from srfi94_lint.catalog import domains as d
from srfi94_lint.catalog import elementary
from srfi94_lint.catalog.python import TO_INTEGER, exact
from srfi94_lint.catalog.row import Fault, Need, Style, always, rows
from srfi94_lint.values import arithmetic as a
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.functions import rising_integer
from srfi94_lint.values.number import (
    ANY_FLOAT,
    FLOAT,
    INF,
    INT,
    NAN,
    NATURAL,
    PLAIN,
    SIZE,
    Number,
    make,
)
from srfi94_lint.values.pieces import as_float
from srfi94_lint.values.powers import float_power

CONSTANTS = {f"math.{name}": getattr(math, name) for name in ("pi", "e", "tau", "inf", "nan")}


def _need(domain: Domain, fault: Fault, operand: int = 0) -> Need:
    return Need(operand, domain, fault, as_float=True)


def _log_base(x: Number, base: Number) -> Number:
    return a.divide(elementary.log(x), elementary.log(base))


def _pow(x: Number, y: Number) -> Number:
    return float_power(x, y).also((x.kinds | y.kinds) & NAN).shaped(PLAIN)


def _gamma(x: Number) -> Number:
    return make(FLOAT | x.kinds & NAN, 0.88 if as_float(x).low > 0 else -INF, INF)


def _choose(n: Number, k: Number) -> Number:
    return make(INT, 1) if k.only(INT).high <= n.only(INT).low else NATURAL


def _nearest_remainder(x: Number, y: Number) -> Number:
    size = min(elementary.fabs(x).high, elementary.fabs(y).high)
    return make(FLOAT | (x.kinds | y.kinds) & NAN, -size, size)


def _ldexp(x: Number, _: Number) -> Number:
    return make(FLOAT | x.kinds & NAN, 0 if x.low >= 0 else -INF, 0 if x.high <= 0 else INF)


def _fsum(x: Number) -> Number:
    return as_float(a.total(as_float(x), SIZE))


def _fma(x: Number, y: Number, z: Number) -> Number:
    positive = all(n.low >= 0 for n in (x, y, z))
    return make(FLOAT | NAN, 0 if positive else -INF)


_LOG = _need(d.POSITIVE, Fault.LOGARITHM)
_FINITE = _need(d.NOT_INFINITE, Fault.RANGE)
_GROWS = Need(0, d.EXPONENT, Fault.OVERFLOW, "OverflowError", quiet=True)
_GROWS_BOTH_WAYS = replace(_GROWS, domain=d.HYPERBOLIC)
_COUNTS = (Need(0, d.COUNT, Fault.RANGE), Need(1, d.COUNT, Fault.RANGE))
_NAN = Domain("NaN", NAN)
_REMAINDER = (
    replace(_need(replace(d.NON_ZERO, kinds=d.FLOATS), Fault.DIVISOR, 1), unless=((0, _NAN),)),
    replace(_FINITE, unless=((1, _NAN),)),
)
_NO_POLE = replace(
    _need(replace(d.POSITIVE, text="positive, or not a whole number"), Fault.RANGE),
    unless=((0, d.FRACTIONAL),),
)
_MINUS_INFINITY = Domain("-inf", FLOAT, high=-INF)
_POWER = (
    replace(_need(d.NON_NEGATIVE, Fault.POWER), unless=((1, d.WHOLE), (0, _MINUS_INFINITY))),
    replace(
        _need(replace(d.NON_ZERO, kinds=d.FLOATS), Fault.DIVISOR),
        unless=((1, d.NON_NEGATIVE), (1, _MINUS_INFINITY)),
    ),
    replace(_GROWS, operand=1),
)
_row = partial(rows, "math")


def _plain(result: Callable[..., Number]) -> Callable[..., Number]:
    """`math` converts NumPy's scalars, and returns Python's floats."""
    return lambda *operands: result(*(x.shaped(PLAIN) for x in operands))


ROWS = [
    *_row("sqrt", "x", elementary.sqrt, _need(d.NON_NEGATIVE, Fault.ROOT)),
    *_row("isqrt", "n", rising_integer(math.isqrt, 0), Need(0, d.COUNT, Fault.ROOT)),
    *_row("cbrt", "x", elementary.cbrt),
    *_row("log", "x", elementary.log, _LOG),
    *_row("log2", "x", elementary.log2, _LOG, concept="log"),
    *_row("log10", "x", elementary.log10, _LOG, concept="log"),
    *_row(
        "log",
        "x base",
        _log_base,
        _LOG,
        replace(_LOG, operand=1),
        Need(1, d.NOT_ONE, Fault.LOGARITHM, "ZeroDivisionError", as_float=True),
    ),
    *_row("log1p", "x", elementary.log1p, _need(d.ABOVE_MINUS_ONE, Fault.LOGARITHM)),
    *_row("exp", "x", elementary.exp, _GROWS),
    *_row("exp2", "x", elementary.exp2, replace(_GROWS, domain=d.BINARY_EXPONENT)),
    *_row("expm1", "x", elementary.expm1, _GROWS),
    *_row("pow", "x y", _pow, *_POWER),
    *_row("sin", "x", elementary.sin, _FINITE),
    *_row("cos", "x", elementary.cos, _FINITE),
    *_row("tan", "x", elementary.tan, _FINITE),
    *_row("asin", "x", elementary.asin, _need(d.UNIT, Fault.INVERSE)),
    *_row("acos", "x", elementary.acos, _need(d.UNIT, Fault.INVERSE)),
    *_row("atan", "x", elementary.atan),
    *_row("atan2", "y x", elementary.atan2),
    *_row("sinh", "x", elementary.sinh, _GROWS_BOTH_WAYS),
    *_row("cosh", "x", elementary.cosh, _GROWS_BOTH_WAYS),
    *_row("tanh", "x", elementary.tanh),
    *_row("asinh", "x", elementary.asinh),
    *_row("acosh", "x", elementary.acosh, _need(d.FROM_ONE, Fault.INVERSE)),
    *_row("atanh", "x", elementary.atanh, _need(d.OPEN_UNIT, Fault.INVERSE)),
    *_row("erf", "x", elementary.erf),
    *_row("erfc", "x", elementary.erfc),
    *_row("gamma", "x", _gamma, _NO_POLE),
    *_row(
        "lgamma",
        "x",
        lambda x: make(FLOAT | x.kinds & NAN, -0.13 if x.low > 0 else -INF),
        replace(_NO_POLE, unless=(*_NO_POLE.unless, (0, _MINUS_INFINITY))),
    ),
    *_row("factorial", "n", rising_integer(math.factorial, 0, 200), _COUNTS[0]),
    *_row("perm", "n", rising_integer(math.factorial, 0, 200), _COUNTS[0]),
    *_row("comb perm", "n k", _choose, *_COUNTS),
    *_row("gcd", "*", elementary.gcd, exact(0), exact(1)),
    *_row("lcm", "*", elementary.lcm, exact(0), exact(1)),
    *_row("fmod", "x y", elementary.toward_zero_remainder, *_REMAINDER),
    *_row("remainder", "x y", _nearest_remainder, *_REMAINDER),
    *_row("fabs", "x", _plain(elementary.fabs), concept="abs"),
    *_row("copysign", "x y", _plain(elementary.copysign)),
    *_row("floor", "x", a.floored, TO_INTEGER),
    *_row("ceil", "x", a.ceiled, TO_INTEGER),
    *_row("trunc", "x", a.truncated, TO_INTEGER),
    *_row("hypot", "*", elementary.hypot),
    *_row("dist", "p q", always(make(FLOAT | NAN, 0)), concept="norm", style=Style.REDUCTION),
    *_row("radians", "x", _plain(elementary.radians), concept="rescale"),
    *_row("degrees", "x", _plain(elementary.degrees), concept="rescale"),
    *_row("ldexp", "x i", _ldexp, Need(1, d.EXACT_INTEGER, Fault.RANGE)),
    *_row("ulp", "x", lambda x: make(FLOAT | x.kinds & NAN, 0, INF, nonzero=True)),
    *_row("nextafter", "x y", always(ANY_FLOAT)),
    *_row("fma", "x y z", _fma),
    *_row("fsum", "seq", _plain(_fsum), concept="sum", style=Style.REDUCTION),
    *_row("prod", "iterable", a.product, style=Style.REDUCTION),
    *_row(
        "sumprod",
        "p q",
        lambda p, q: a.total(a.multiply(p, q), SIZE),
        concept="dot",
        style=Style.REDUCTION,
    ),
]
