"""`numpy.random`, and the methods of its generators. A parameter out of range raises."""

from functools import partial

from srfi94_lint.catalog import domains as d
from srfi94_lint.catalog import stdlib
from srfi94_lint.catalog.numpy import as_doubles, filled, is_optional
from srfi94_lint.catalog.row import Style, rows
from srfi94_lint.catalog.signature import Measure, exceeds, has_values, signatures, within
from srfi94_lint.values import arithmetic as a
from srfi94_lint.values.number import (
    ANY_FLOAT,
    FLOAT,
    NAN,
    NONE,
    NUMPY,
    SIZE,
    ZERO,
    Number,
    join,
    make,
)

GENERATORS = ("numpy.random.default_rng", "numpy.random.RandomState", "numpy.random.Generator")


def _uniform(low: Number, high: Number) -> Number:
    return stdlib.uniform(as_doubles(low), as_doubles(high)).shaped(NUMPY)


def _below(low: Number, high: Number) -> Number:
    """NumPy truncates the ends, and its generators can be told to include the upper one."""
    between = stdlib.integers(a.floored(low), a.ceiled(high)).shaped(NUMPY)
    return join(between, _below(ZERO, low.without(NONE))) if is_optional(high) else between


_drawn = partial(rows, "numpy.random", pure=False, style=Style.ELEMENTWISE, keeps_type=False)
_NON_NEGATIVE = filled(make(FLOAT | NAN, 0))

ROWS = [
    *_drawn("random rand random_sample", "", filled(stdlib.HALF_OPEN_UNIT), concept="draw"),
    *_drawn("uniform", "low high", _uniform, concept="draw"),
    *_drawn("randint integers", "low", partial(_below, ZERO), concept="draw"),
    *_drawn("randint integers", "low high", _below, concept="draw"),
    *_drawn("randn normal standard_normal", "", filled(ANY_FLOAT), concept="normal"),
    *_drawn("laplace logistic gumbel standard_t", "", filled(ANY_FLOAT)),
    *_drawn("exponential gamma chisquare lognormal rayleigh weibull pareto", "", _NON_NEGATIVE),
    *_drawn("poisson binomial", "", filled(SIZE)),
    *_drawn("geometric", "", filled(SIZE.without_zero())),
    *_drawn("beta dirichlet", "", filled(make(FLOAT | NAN, 0, 1))),
]

_of = partial(signatures, "numpy.random")
_SCALE = within("scale", d.NON_NEGATIVE)

SIGNATURES = {
    # The methods of a `Generator` take more than the functions.
    **_of("random standard_normal", "#size dtype out"),
    **_of("random_sample", "#size"),
    **_of("rand randn", "#*shape"),
    **_of("uniform", "low=0.0 high=1.0 #size"),
    **_of(
        "randint integers",
        "low high=None #size dtype ~endpoint",
        within("low", d.from_number(1), without="high endpoint"),
        exceeds("high", "low", 1, without="endpoint"),
    ),
    **_of("choice", "!a #size ~replace ~p", has_values("a", Measure.POPULATION)),
    **_of("normal laplace logistic gumbel", "~loc ~scale #size", _SCALE),
    **_of("exponential rayleigh", "~scale #size", _SCALE),
    **_of("lognormal", "~mean ~sigma #size", within("sigma", d.NON_NEGATIVE)),
    **_of("gamma", "~shape ~scale #size", within("shape", d.NON_NEGATIVE), _SCALE),
    **_of("chisquare standard_t", "~df #size", within("df", d.POSITIVE)),
    **_of("weibull", "~a #size", within("a", d.NON_NEGATIVE)),
    **_of("pareto", "~a #size", within("a", d.POSITIVE)),
    **_of("poisson", "~lam #size", within("lam", d.NON_NEGATIVE)),
    **_of("binomial", "~n ~p #size", within("n", d.NON_NEGATIVE), within("p", d.PROBABILITY)),
    **_of("geometric", "~p #size", within("p", d.POSITIVE_PROBABILITY)),
    **_of("beta", "~a ~b #size", within("a", d.POSITIVE), within("b", d.POSITIVE)),
    **_of("dirichlet", "~alpha #size", within("alpha", d.NON_NEGATIVE)),
}
