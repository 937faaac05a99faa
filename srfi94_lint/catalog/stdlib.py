"""`random`, `statistics`, clocks, and the standard library's numeric constants."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from srfi94_lint.catalog import domains as d
from srfi94_lint.catalog import elementary
from srfi94_lint.catalog.row import Fault, Need, Row, Style, always, rows
from srfi94_lint.catalog.signature import (
    Measure,
    Precondition,
    exceeds,
    has_values,
    has_weight,
    integer,
    signatures,
    within,
)
from srfi94_lint.values import arithmetic as a
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import (
    ANY_FLOAT,
    ANYTHING,
    COMPLEX,
    FINITE,
    FLOAT,
    INEXACT,
    INF,
    INT,
    INTEGER,
    MAX,
    NAN,
    NATURAL,
    NOT_A_NUMBER,
    ONE,
    REAL,
    ZERO,
    Number,
    join,
    make,
)
from srfi94_lint.values.pieces import finished
from srfi94_lint.values.powers import shift_left

CONSTANTS = {
    "sys.maxsize": sys.maxsize,
    **{
        f"sys.float_info.{name}": getattr(sys.float_info, name)
        for name in ("epsilon", "min", "max")
    },
}
GENERATORS = ("random.Random", "random.SystemRandom")
"""Classes whose methods are the functions of `random`."""

NORMAL_DISTRIBUTION = "statistics.NormalDist"

HALF_OPEN_UNIT = make(FLOAT, 0, 1 - 2**-53)


def integers(low: Number, high: Number) -> Number:
    """Before Python 3.12, `random` takes whole floats too."""
    return make(INT, low.low, high.high)


def below(stop: Number) -> Number:
    return from_up_to(ZERO, stop)


def from_up_to(start: Number, stop: Number) -> Number:
    return integers(start, a.subtract(a.ceiled(stop), ONE))


def _stepped(start: Number, stop: Number, step: Number) -> Number:
    return from_up_to(start, stop) if step.low > 0 else INTEGER


def uniform(low: Number, high: Number) -> Number:
    """`low + (high - low) * u`. As `u` is below 1, no rounding in doubles takes it past an end."""
    result = a.add(low, a.multiply(a.subtract(high, low), HALF_OPEN_UNIT))
    if low.is_constant and high.is_constant:
        return result
    return finished(elementary.between(low, high), low, high)


def _mean(x: Number) -> Number:
    """`statistics` keeps exact numbers exact, and the median of one value is that value."""
    kept = make(x.kinds & (REAL | NAN), x.low, x.high)
    return join(x.only(COMPLEX), _typed(join(kept, elementary.average(x)), x))


def _typed(result: Number, *operands: Number) -> Number:
    """A result that may be computed in the operands' own types, or in Python's."""
    return join(result, finished(result, *(x.without(COMPLEX) for x in operands)))


def _variate(result: Number) -> Callable[..., Number]:
    return lambda *operands: join(result, finished(result, *operands))


def _size(least: int, operand: int = 0) -> Need:
    return Need(operand, d.at_least(least), Fault.SIZE, "StatisticsError", of_length=True)


def _statistic(
    names: str, result: Callable[[Number], Number], least: int, concept: str, *needs: Need
) -> Iterator[Row]:
    return _reduction(names, "data", result, _size(least), *needs, concept=concept)


def _data(domain: Domain) -> Need:
    """A zero among the data can be allowed, and can hide a negative value after it."""
    unless = ((0, d.perhaps(d.NON_NEGATIVE)),)
    return Need(0, domain, Fault.RANGE, "StatisticsError", unless, as_float=True)


def _variance(x: Number) -> Number:
    """An infinity among the data is passed on, with its sign."""
    return join(_non_negative(x), x.only(INEXACT).within(-INF, -INF))


def _non_negative(x: Number) -> Number:
    return _typed(make(x.kinds & REAL | FLOAT | NAN, 0), x)


_random = partial(rows, "random", pure=False)
_NOT_BELOW_ZERO = _variate(make(FLOAT | NAN, 0))
_reduction = partial(rows, "statistics", style=Style.REDUCTION)
_RATE = Need(0, d.NON_ZERO, Fault.DIVISOR, "ZeroDivisionError", as_float=True)
_normal = partial(rows, NORMAL_DISTRIBUTION, pure=False)
_QUANTILE = Need(0, d.OPEN_PROBABILITY, Fault.INVERSE, "StatisticsError", as_float=True)
HAS_SPREAD = Need(0, d.NON_ZERO, Fault.DIVISOR, "StatisticsError")
"""What `cdf` and `pdf` need of their distribution's `sigma`."""
_PAIRS = (_size(2), _size(2, 1))
_VARIES = Need(
    0, d.perhaps(replace(d.ANY_REAL, text="not constant")), Fault.RANGE, "StatisticsError"
)
# Python 3.13 and later take a single value.
_QUANTILES = replace(_size(2), unless=((0, d.perhaps(d.at_least(1))),))

ROWS = [
    *_random("random", "", always(HALF_OPEN_UNIT), concept="draw"),
    *_random("uniform", "a b", uniform, concept="draw"),
    *_random("randint", "a b", integers, concept="draw"),
    *_random("randrange", "start", below, concept="draw"),
    *_random("randrange", "start stop", from_up_to, concept="draw"),
    *_random("randrange", "start stop step", _stepped),
    *_random("getrandbits", "k", lambda k: below(shift_left(ONE, k)), concept="draw"),
    *_random("gauss normalvariate", "mu sigma", _variate(ANY_FLOAT), concept="normal"),
    *_random("betavariate", "alpha beta", _variate(make(FLOAT | NAN, 0, 1))),
    *_random("lognormvariate gammavariate", "a b", _NOT_BELOW_ZERO),
    *_random("paretovariate", "alpha", _NOT_BELOW_ZERO, replace(_RATE, operand=0)),
    *_random("weibullvariate", "alpha beta", _variate(ANY_FLOAT), replace(_RATE, operand=1)),
    *_random(
        "expovariate",
        "lambd",
        lambda rate: _variate(make(FLOAT, 0 if rate.low > 0 else -INF))(rate),
        _RATE,
    ),
    *_statistic("mean fmean", _mean, 1, "mean"),
    *_statistic("median", _mean, 1, "mean"),
    *_statistic("median_low median_high", lambda x: x, 1, "mean"),
    *_statistic("geometric_mean", _non_negative, 1, "mean", _data(d.POSITIVE)),
    *_statistic(
        "harmonic_mean", lambda x: join(_non_negative(x), ZERO), 1, "mean", _data(d.NON_NEGATIVE)
    ),
    *_statistic("mode", lambda x: x, 1, "mode"),
    *_statistic("stdev", _non_negative, 2, "spread"),
    *_statistic("variance", _variance, 2, "spread"),
    *_statistic("pstdev", _non_negative, 1, "spread"),
    *_statistic("pvariance", _variance, 1, "spread"),
    *_reduction("quantiles", "data", always(NOT_A_NUMBER), _QUANTILES),
    *_reduction("covariance", "x y", _variate(ANY_FLOAT), *_PAIRS),
    *_reduction("correlation", "x y", _variate(ANY_FLOAT), *_PAIRS, _VARIES),
    *_reduction("linear_regression", "x y", always(NOT_A_NUMBER), *_PAIRS, _VARIES),
    *_normal("cdf", "x", always(make(FLOAT | NAN, 0, 1))),
    *_normal("pdf", "x", always(make(FLOAT | NAN, 0))),
    *_normal("inv_cdf", "p", always(ANY_FLOAT), _QUANTILE),
    *rows(
        "time",
        "time monotonic perf_counter process_time thread_time",
        "",
        always(make(FLOAT, 0, MAX)),
        concept="clock",
        pure=False,
    ),
    *rows(
        "time",
        "time_ns monotonic_ns perf_counter_ns process_time_ns",
        "",
        always(NATURAL),
        concept="clock",
        pure=False,
    ),
    *rows("timeit", "default_timer", "", always(FINITE), concept="clock", pure=False),
    *rows("os.path", "getsize", "filename", always(NATURAL), concept="size", pure=False),
]

_of_random = partial(signatures, "random")
_of_statistics = partial(signatures, "statistics")
_SHAPES = within("alpha", d.POSITIVE), within("beta", d.POSITIVE)
_ENOUGH = Precondition(
    "population", Need(0, d.at_least(0), Fault.SIZE, of_length=True, always_raises=True)
)

SIGNATURES = {
    **_of_random("randint", "a b", exceeds("b", "a", 0), *integer("a b")),
    **_of_random(
        "randrange",
        "start stop=None step",
        within("start", replace(d.POSITIVE, kinds=ANYTHING & ~NAN), without="stop"),
        exceeds("stop", "start", 1),
        within("step", d.NON_ZERO, fault=Fault.DIVISOR),
        *integer("start stop step"),
    ),
    **_of_random("getrandbits", "k", within("k", d.NON_NEGATIVE)),
    **_of_random("choice", "!seq", has_values("seq", Measure.LENGTH, "IndexError")),
    **_of_random(
        "choices",
        "!population !weights=None ; !cum_weights #k",
        has_values("population", Measure.LENGTH, "IndexError", without="weights"),
        has_weight("weights", d.POSITIVE, "ValueError"),
    ),
    **_of_random(
        "sample",
        "!population #k ; !counts=None",
        replace(_ENOUGH, measure=Measure.LENGTH, minus="k", without=("counts",)),
    ),
    **_of_random("gauss normalvariate", "mu=0.0 sigma=1.0"),
    **_of_random("lognormvariate", "mu sigma"),
    **_of_random("betavariate gammavariate", "alpha beta", *_SHAPES),
    **_of_statistics(
        "fmean harmonic_mean",
        "data !weights=None",
        has_weight("weights", d.NON_ZERO, "StatisticsError"),
    ),
    **_of_statistics("stdev variance", "data !xbar"),
    **_of_statistics("pstdev pvariance", "data !mu"),
    **_of_statistics("quantiles", "data ; ~n ~method", within("n", d.FROM_ONE, "StatisticsError")),
    **_of_statistics(
        "NormalDist", "!mu !sigma", within("sigma", d.NON_NEGATIVE, "StatisticsError")
    ),
    **signatures("time", "sleep", "!seconds", within("seconds", d.NON_NEGATIVE)),
}
