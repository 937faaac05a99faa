"""The usual functions of `scipy.special`. Outside a domain they give NaN or an infinity."""

import math
from dataclasses import replace
from functools import partial

from srfi94_lint.catalog import domains as d
from srfi94_lint.catalog import elementary
from srfi94_lint.catalog.numpy import Result, computed, lifted, lifted_real, or_complex, reduced
from srfi94_lint.catalog.numpy_signatures import UFUNC
from srfi94_lint.catalog.row import Fault, Need, Style, always, rows
from srfi94_lint.catalog.signature import Measure, has_values, parse, signatures
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.functions import monotone
from srfi94_lint.values.number import (
    ANY_FLOAT,
    COMPLEX,
    FLOAT,
    INF,
    NAN,
    NUMPY,
    TINY,
    Number,
    make,
)

_expit = computed(monotone(lambda x: 1 / (1 + math.exp(-x)), values=(0, 1)))


def _logit(p: Number) -> Number:
    return make(FLOAT | (0 if d.PROBABILITY.contains(p) else NAN) | p.kinds & NAN)


def _gamma(x: Number) -> Number:
    return make(FLOAT | NAN, 0.88 if x.low > 0 else -INF)


def _within(low: float, high: float) -> Result:
    """A function that is defined for every real number."""
    return lifted(lambda x: make(FLOAT | x.kinds & NAN, low, high))


def _times_log(domain: Domain) -> Need:
    """The logarithm counts for nothing where its factor is 0."""
    return Need(1, d.or_complex(domain), Fault.LOGARITHM, unless=((0, _ZERO),))


def _box_cox(domain: Domain, edge: float) -> tuple[Need, Need]:
    """The transform is finite at the edge of its domain only for a positive exponent."""
    closed = Domain("non-negative" if edge == 0 else f"at least {edge}", d.FLOATS, edge)
    return (
        Need(0, domain, Fault.LOGARITHM, unless=((1, d.POSITIVE),)),
        Need(0, closed, Fault.LOGARITHM),
    )


_ufunc = partial(rows, "scipy.special", style=Style.ELEMENTWISE)
_reduction = partial(rows, "scipy.special", style=Style.REDUCTION)
_ZERO = Domain("0", d.FLOATS, 0, 0)
_REAL = lifted_real(always(ANY_FLOAT))
_REAL_OR_COMPLEX = or_complex(ANY_FLOAT.shaped(NUMPY))
_NO_POLE = Need(
    0,
    replace(d.POSITIVE, text="positive, or not a whole number"),
    Fault.RANGE,
    unless=((0, replace(d.FRACTIONAL, doubtful=COMPLEX)),),
)
_BELOW_TWO = Domain("strictly between 0 and 2", d.FLOATS, TINY, math.nextafter(2, 0))

_UFUNCS = [
    *_ufunc("expit", "x", lambda x: _expit(x.without(COMPLEX)), concept="sigmoid"),
    *_ufunc("log_expit log_ndtr", "x", _within(-INF, 0)),
    *_ufunc("logit", "x", lifted_real(_logit), Need(0, d.OPEN_PROBABILITY, Fault.LOGARITHM)),
    *_ufunc("erf", "z", computed(elementary.erf)),
    *_ufunc("erfc", "x", _within(0, 2)),
    *_ufunc("ndtr", "x", _within(0, 1)),
    *_ufunc("erfinv", "y", _REAL, Need(0, d.OPEN_UNIT, Fault.INVERSE)),
    *_ufunc("erfcinv", "y", _REAL, Need(0, _BELOW_TWO, Fault.INVERSE)),
    *_ufunc("ndtri", "y", _REAL, Need(0, d.OPEN_PROBABILITY, Fault.INVERSE)),
    *_ufunc("gamma", "z", lifted(_gamma), _NO_POLE),
    *_ufunc("gammaln", "x", _REAL, _NO_POLE),
    *_ufunc("digamma psi", "z", _REAL_OR_COMPLEX, _NO_POLE),
    *_ufunc("xlogy", "x y", _REAL_OR_COMPLEX, _times_log(d.POSITIVE)),
    *_ufunc("xlog1py", "x y", _REAL_OR_COMPLEX, _times_log(d.ABOVE_MINUS_ONE)),
    *_ufunc("entr", "x", _REAL, Need(0, d.NON_NEGATIVE, Fault.LOGARITHM)),
    *_ufunc("boxcox", "x lmbda", _REAL, *_box_cox(d.POSITIVE, 0)),
    *_ufunc("boxcox1p", "x lmbda", _REAL, *_box_cox(d.ABOVE_MINUS_ONE, -1)),
]
ROWS = [
    *_UFUNCS,
    *_reduction("softmax", "x", reduced(or_complex(make(FLOAT | NAN, 0, 1)))),
    *_reduction("log_softmax", "x", reduced(or_complex(make(FLOAT | NAN, -INF, 0)))),
    *_reduction("logsumexp", "a", reduced(or_complex(ANY_FLOAT))),
]
SIGNATURES = {
    **{row.name: parse(f"{' '.join(row.parameters)} {UFUNC}") for row in _UFUNCS},
    **signatures("scipy.special", "softmax log_softmax", "x ~axis", has_values("x", Measure.SIZE)),
    **signatures("scipy.special", "logsumexp", "a ~axis !b=None ~keepdims !return_sign=False"),
}
