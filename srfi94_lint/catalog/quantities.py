"""`Decimal` and `timedelta`: real numbers of types of their own. A duration counts seconds."""

import decimal
from collections.abc import Callable
from functools import partial

from srfi94_lint.catalog import domains as d
from srfi94_lint.catalog import elementary
from srfi94_lint.catalog.row import Fault, Need, always, rows
from srfi94_lint.catalog.signature import signatures
from srfi94_lint.values import arithmetic as a
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.functions import Unary
from srfi94_lint.values.number import (
    DURATION,
    FLOAT,
    FOREIGN,
    INF,
    INT,
    NAN,
    OBJECT,
    PLAIN,
    REAL,
    ZERO,
    Number,
    ceiling,
    constant,
    floor,
    join,
    make,
    to_float,
)
from srfi94_lint.values.pieces import as_float, loosened

Binary = Callable[[Number, Number], Number]

ANY_DECIMAL = make(FOREIGN | NAN)
ANY_DURATION = make(FOREIGN, -1e14, 1e14, form=PLAIN | DURATION)
_MICROSECOND = 1e-6
_SECONDS = {
    "days": 86400,
    "seconds": 1,
    "microseconds": _MICROSECOND,
    "milliseconds": 1e-3,
    "minutes": 60,
    "hours": 3600,
    "weeks": 604800,
}


def decimal_of(text: str) -> Number:
    """The value of `Decimal(text)`. One that no float comes near is only known by its sign."""
    try:
        value = decimal.Decimal(text)
    except decimal.InvalidOperation:
        return ANY_DECIMAL
    if value.is_nan():
        return make(NAN)
    near = float(value)
    if value.is_zero() or value.is_infinite() or 1e-300 < abs(near) < 1e300:
        exact = make(FOREIGN, near, near)
        return exact if value == decimal.Decimal(near) else _around(exact)
    return make(FOREIGN, 0 if value > 0 else -INF, INF if value > 0 else 0, nonzero=True)


def _around(x: Number) -> Number:
    """With the numbers that round to its ends."""
    low, high = to_float(x.low), to_float(x.high)
    return make(FOREIGN, low - abs(low) * 2**-52, high + abs(high) * 2**-52)


def _decimal(x: Number) -> Number:
    if x.kinds & OBJECT:
        return ANY_DECIMAL
    return make(FOREIGN, x.low, x.high, x.nonzero, x.whole).also(x.kinds & NAN)


def _in_decimals(function: Unary) -> Unary:
    def result(x: Number) -> Number:
        value = loosened(function(x), points=True)
        return make(FOREIGN, value.low, value.high).also(x.kinds & NAN)

    return result


def _quantized(x: Number, unit: Number) -> Number:
    """Only the exponent of the unit counts, and a unit below 10 has none above 0."""
    if x.kinds & REAL and -10 < unit.low <= unit.high < 10 and unit.nonzero:
        return make(FOREIGN, floor(x.low), ceiling(x.high)).also((x.kinds | unit.kinds) & NAN)
    return make(FOREIGN | NAN, 0 if x.low >= 0 else -INF, 0 if x.high <= 0 else INF)


def _duration(*parts: Number) -> Number:
    """It is rounded to a microsecond."""
    total = ZERO
    for part, seconds in zip(parts, _SECONDS.values(), strict=True):
        total = a.add(total, a.multiply(part.only(REAL), constant(seconds)))
    if not total.kinds & REAL:
        return ANY_DURATION
    total = make(FOREIGN, total.low, total.high, total.nonzero, total.whole, ANY_DURATION.form)
    return total if total.whole else _to_microseconds(total, 0.51)


def _to_microseconds(x: Number, error: float) -> Number:
    if not x.kinds & REAL:
        return x
    low = max(to_float(x.low) - _MICROSECOND * error, 0 if x.low >= 0 else -INF)
    high = min(to_float(x.high) + _MICROSECOND * error, 0 if x.high <= 0 else INF)
    return make(x.kinds, low, high, form=x.form)


def scaling(operation: Binary, on_durations: Binary | None = None) -> Binary:
    """`*`, `/` or `//`. A duration and a number give `on_durations`, rounded to a microsecond."""

    def result(x: Number, y: Number) -> Number:
        plain = operation(x, y)
        if not (x.form | y.form) & DURATION:
            return plain
        if x.form & y.form & DURATION and x.is_foreign and y.is_foreign:
            # Their ratio is a float, or an integer for `//`.
            return make(INT if on_durations else FLOAT, plain.low, plain.high, plain.nonzero)
        return join(plain, _to_microseconds((on_durations or operation)(x, y), 1.01))

    return result


def seconds_of(duration: Number) -> Number:
    if not duration.is_foreign or duration.kinds & OBJECT:
        return make(FLOAT | NAN, nonzero=duration.nonzero)
    return as_float(duration).shaped(PLAIN)


def _need(domain: Domain, fault: Fault) -> Need:
    return Need(0, domain, fault, "InvalidOperation")


_method = partial(rows, "decimal.Decimal")
# The logarithm of 0 is `-Infinity`, and raises nothing.
_LOG = _need(d.NON_NEGATIVE, Fault.LOGARITHM)
_GROWS = Need(0, Domain("at most 2302585", high=2302585), Fault.OVERFLOW, "Overflow", quiet=True)

ROWS = [
    *rows("decimal", "Decimal", "value", _decimal, concept="same", keeps_type=False),
    *_method("sqrt", "self", _in_decimals(elementary.sqrt), _need(d.NON_NEGATIVE, Fault.ROOT)),
    *_method("ln", "self", _in_decimals(elementary.log), _LOG, concept="log"),
    *_method("log10", "self", _in_decimals(elementary.log10), _LOG, concept="log"),
    *_method("exp", "self", always(make(FOREIGN | NAN, 0)), _GROWS),
    *_method("quantize", "self exp", _quantized),
    *_method("normalize", "self", _in_decimals(_decimal), concept="normalize"),
    *_method("copy_abs", "self", a.absolute, concept="abs"),
    *_method("copy_negate", "self", a.negative, concept="neg"),
    *rows("datetime", "timedelta", " ".join(_SECONDS), _duration, keeps_type=False),
]
SIGNATURES = {
    **signatures("decimal", "Decimal", "value ~context"),
    **signatures("decimal.Decimal", "quantize", "self exp ~rounding ~context"),
    **signatures("datetime", "timedelta", " ".join(f"{unit}=0" for unit in _SECONDS)),
}
