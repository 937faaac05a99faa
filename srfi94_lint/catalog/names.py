"""The words that mark code as numeric, kept apart so that a warm run loads no catalog.

Code with none of these words, no arithmetic and no call of numeric code can give no finding. An
alias of one of them counts too, so a library's own name covers its members only where they are
reached through it.
"""

from srfi94_lint.catalog.tensors.names import PARTIAL_NAMES

_PARTIAL = """
    Fraction acos acosh arccos arccosh arcsin arctanh asin asinh atan atanh comb correlation cos
    cosh covariance divide divmod exp expm1 expovariate expt factorial float_power floor_divide
    floordiv fmean fmod gamma gcd geometric_mean harmonic_mean integer_expt integer_log integer_sqrt
    isqrt lcm ldexp lgamma linear_regression ln log log10 log1p log2 logit lshift make_polar
    make_rectangular mean median median_high median_low mod mode modulo perm pow power pstdev
    pvariance quantiles quo quotient randrange real_acos real_asin real_atan real_cos real_exp
    real_expt real_ln real_log real_sin real_sqrt real_tan reciprocal rem remainder rshift sin sinh
    amax amin arange argmax argmin average beta betavariate binomial boxcox boxcox1p chisquare
    choice choices digamma dirichlet entr erfcinv erfinv exp2 exponential gammaln gammavariate
    geometric geomspace getrandbits gumbel integers inv_cdf laplace log_softmax logistic lognormal
    max min
    nanargmax nanargmin nanmax nanmean nanmedian nanmin nanpercentile nanquantile nanstd nanvar
    ndtri normal NormalDist pareto paretovariate percentile poisson psi ptp quantile randint
    rayleigh sample sleep softmax standard_t std var weibull weibullvariate xlog1py xlogy
    reshape tile sqrt stdev tan tanh true_divide truediv variance
"""
_DECLARING = """
    Annotated Complex Field Integer Literal Natural NegativeFloat NegativeInt NonNegativeFloat
    NonNegativeInt NonNegativeReal NonPositiveFloat NonPositiveInt NonZeroInteger NonZeroReal
    PositiveFloat PositiveInt PositiveInteger PositiveReal Probability Real SignedUnit confloat
    conint conlist NonZeroFloat ProbabilityFloat SignedUnitFloat
"""
_INEXACT = "cmath float math srfi94 statistics"
"""These can bring a float to an index, or a name that is missing above."""

NUMERIC_NAMES = frozenset(f"{_PARTIAL} {_DECLARING} {_INEXACT}".split()) | PARTIAL_NAMES

PARTIAL_METHODS = frozenset({
    "argmax", "argmin", "choice", "choices", "integers", "inv_cdf", "ln", "log10", "max", "mean",
    "min", "normal", "ptp", "randint", "randrange", "reshape", "sample", "sqrt", "std", "var",
})  # fmt: skip
"""Of arrays, random generators, distributions and decimals."""

_IMPLICIT = "add call floordiv getitem init matmul mod mul new post_init pow sub truediv"
IMPLICIT_METHODS = frozenset(f"__{name}__" for name in _IMPLICIT.split()) | {"forward", "call"}
"""The methods whose calls the analysis follows, though the code names only their class."""
