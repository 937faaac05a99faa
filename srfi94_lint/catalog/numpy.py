"""NumPy, element by element. Outside a domain it gives NaN or an infinity and does not raise."""

import math
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from srfi94_lint.catalog import domains as d
from srfi94_lint.catalog import elementary, python, stdlib
from srfi94_lint.catalog.row import Fault, Need, Style, always, rows
from srfi94_lint.values import arithmetic as a
from srfi94_lint.values import order, powers
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import (
    ANY_FLOAT,
    ARRAY,
    BOOLEAN,
    COMPLEX,
    EMPTY,
    FLAT,
    FLOAT,
    FOREIGN,
    INF,
    INT,
    MADE_COMPLEX,
    MAX,
    NAN,
    NONE,
    NUMERIC,
    NUMPY,
    OBJECT,
    ONE,
    PLAIN,
    REAL,
    SCALAR,
    SINGLE,
    SIZE,
    TENSOR,
    UNREAL,
    ZERO,
    Number,
    constant,
    join,
    join_all,
    make,
)
from srfi94_lint.values.pieces import (
    as_float,
    combined_form,
    finished,
    loosened,
)
from srfi94_lint.values.precision import FLOAT16, FLOAT32, cast, doubled, in_narrow_too

Result = Callable[..., Number]

CONSTANTS = {f"numpy.{name}": getattr(math, name) for name in ("pi", "e", "inf", "nan")}
_TINIEST = make(FLOAT, sys.float_info.min, 1e-4, form=PLAIN | SCALAR | SINGLE)
LIMITS = {
    "eps": make(FLOAT, sys.float_info.epsilon, 1e-3),
    "resolution": make(FLOAT, 1e-15, 1e-3),
    "tiny": _TINIEST,
    "smallest_normal": _TINIEST,
    "max": make(FLOAT, 65504.0, sys.float_info.max),
}
"""The attributes of `finfo`, for any precision."""
REAL_ARRAY = make(INT | FLOAT | NAN, form=NUMPY)


def as_numpy(x: Number) -> Number:
    """A Python number or a sequence's element, as NumPy sees it."""
    form = x.form & ~PLAIN | (SCALAR if x.form & PLAIN else 0)
    return x.only(NUMERIC).shaped(form)


def _converted(operands: tuple[Number, ...]) -> tuple[Number, ...]:
    return tuple(map(as_numpy, operands))


def _promoted(x: Number) -> Number:
    """Numbers that share an array take the widest type among them."""
    if x.kinds & INT and x.kinds & (FLOAT | NAN):
        x = join(x, as_float(x))
    if x.kinds & COMPLEX and x.kinds & (REAL | NAN):
        x = join(x, make(FLAT, nonzero=x.nonzero, form=x.form))
    return x


def computed(function: Result, domain: Domain | None = None) -> Result:
    """A transcendental ufunc. Its last bits need not be those that `math` gives."""

    def result(x: Number) -> Number:
        value, every = loosened(function(x), points=True), function(ANY_FLOAT)
        return value.within(every.low, every.high)

    return lifted(result, domain)


def lifted(result: Result, domain: Domain | None = None) -> Result:
    """A real function as a ufunc, which gives NaN outside `domain`."""

    def ufunc(*operands: Number) -> Number:
        operands = _converted(operands)
        value, first = result(*operands), operands[0]
        if domain and not domain.contains(first.only(REAL)):
            value = value.also(NAN)
        return value.also(COMPLEX if first.kinds & COMPLEX else 0).shaped(combined_form(*operands))

    return ufunc


def _native(result: Result) -> Result:
    """An operation of `values` that knows about NumPy's forms."""
    return lambda *operands: result(*_converted(operands))


def _in_doubles(result: Result) -> Result:
    """For a function that converts its operands to doubles."""
    return lambda *operands: result(*map(doubled, operands))


def reduced(result: Result, empty: int = 0) -> Result:
    """`empty` is what else an array with no elements can give."""

    def reduction(*operands: Number) -> Number:
        return result(*(_promoted(as_numpy(x)) for x in operands)).also(empty).shaped(NUMPY)

    return reduction


def _extreme(pick: Callable[[Number, Number], Number], keeps_nan: bool) -> Result:
    def result(x: Number, y: Number) -> Number:
        value = pick(x.only(REAL), y.only(REAL))
        if not keeps_nan:
            for nan, other in ((x, y), (y, x)):
                value = join(value, other) if nan.kinds & NAN else value
        if (x.kinds | y.kinds) & (FLOAT | NAN):
            value = join(value, as_float(value))
        return value.also((x.kinds | y.kinds) & NAN if keeps_nan else 0)

    def ufunc(x: Number, y: Number) -> Number:
        value = lifted_real(result)(x, y)
        if x.is_ordered_complex or y.is_ordered_complex:
            return join(value, make(COMPLEX, form=combined_form(*_converted((x, y)))))
        return value

    return ufunc


def lifted_real(result: Result) -> Result:
    """For a function that takes real numbers only."""
    ufunc = lifted(result)
    return lambda *operands: ufunc(*(x.without(COMPLEX) for x in operands))


def _keeping_kind(rounding: Callable[[Number], Number]) -> Result:
    """NumPy's roundings return floats for floats, infinities and NaN among them."""

    def result(x: Number) -> Number:
        whole = rounding(x.within(-sys.float_info.max, sys.float_info.max))
        kinds = x.kinds & (REAL | NAN) | (FLOAT if x.kinds & REAL else 0)
        low, high = min(whole.low, x.low if abs(x.low) == INF else INF), whole.high
        return make(kinds, low, x.high if x.high == INF else max(high, low), whole=True)

    return lifted(result)


def _sign(x: Number) -> Number:
    low, high = (x.low > 0) - (x.low < 0), (x.high > 0) - (x.high < 0)
    return make(x.kinds & (REAL | NAN), low, high, x.only(REAL).nonzero, whole=True)


def _nan_to_num(x: Number) -> Number:
    """An infinity becomes the greatest float of its type, which is 65504 at the least."""
    most, least = sys.float_info.max, FLOAT16.max
    finite = make(x.kinds & REAL, min(max(x.low, -most), least), max(min(x.high, most), -least))
    return join(finite, constant(0.0)) if x.kinds & NAN else finite


def _replaced(x: Number, nan: Number, high: Number, low: Number) -> Number:
    """`nan_to_num` with replacements, of which `None` asks for the usual one."""
    x = as_numpy(x)
    parts = [x.without(NAN).within(-MAX, MAX), nan if x.kinds & NAN else EMPTY]
    for end, given in ((INF, high), (-INF, low)):
        if x.holds(end):
            parts += [given, _nan_to_num(constant(end)) if given.kinds & NONE else EMPTY]
    reals = join_all([parts[0], *map(as_float, parts[1:])])
    values = reals.also(COMPLEX if x.kinds & COMPLEX else 0).shaped(x.form)
    return in_narrow_too(doubled(values), x.form)


def _like(value: float) -> Result:
    """An array of one value, in the element type of another."""

    def result(x: Number) -> Number:
        number = make(INT | FLOAT if x.kinds & INT else FLOAT, value, value)
        return join(number, make(FLAT if x.kinds & COMPLEX else 0, nonzero=bool(value))).shaped(
            ARRAY
        )

    return result


def _logspace(start: Number, stop: Number) -> Number:
    return powers.power(constant(10.0), _linspace(start, stop))


def _sum(x: Number) -> Number:
    return _or_empty(a.total(x, SIZE), x)


def _nansum(x: Number) -> Number:
    return _or_empty(_sum(x.without(NAN)), x)


def _dot(x: Number, y: Number) -> Number:
    return _or_empty(python.dot(x, y), join(x, y))


def _or_empty(result: Number, x: Number, value: float = 0.0) -> Number:
    """An empty list becomes an array of floats."""
    floats = x.form & SCALAR or x.kinds & ~INT
    return join(result, constant(value).shaped(result.form)) if floats else result


def or_complex(result: Number) -> Result:
    """For a function whose results are complex only if its operands are."""
    return lambda *xs: result.also(COMPLEX if any(x.kinds & COMPLEX for x in xs) else 0)


def _mean(x: Number) -> Number:
    return elementary.average(x).also(COMPLEX if x.kinds & COMPLEX else 0)


def _same(x: Number, *_: Number) -> Number:
    return x


def _array(x: Number) -> Number:
    return _promoted(as_numpy(x)).shaped(ARRAY)


def _array_or_scalar(x: Number) -> Number:
    return join(_array(x), as_numpy(x))


def as_doubles(x: Number) -> Number:
    """A conversion that reads text too, and drops an imaginary part."""
    value = ANY_FLOAT if x.kinds & (COMPLEX | OBJECT | NONE) else as_float(x)
    return value.shaped((as_numpy(x).form & NUMPY or NUMPY) | x.form & TENSOR)


def _real(x: Number) -> Number:
    return join(x.only(REAL | NAN), ANY_FLOAT.shaped(x.form)) if x.kinds & COMPLEX else x


def _linspace(start: Number, stop: Number) -> Number:
    ends = _converted((start, stop))
    return _array(finished(elementary.between(*ends), *ends))


def _logaddexp(x: Number, y: Number) -> Number:
    x, y = as_float(x), as_float(y)
    return make(FLOAT | (x.kinds | y.kinds) & NAN, max(x.low, y.low))


def is_optional(x: Number) -> bool:
    """Whether it is known that it can be `None`, which leaves the argument out."""
    return x.kinds & (NONE | OBJECT) == NONE


def _arange(*ends: Number) -> Number:
    for index, end in enumerate(ends):
        if index and is_optional(end):
            before, after = ends[:index], ends[index + 1 :]
            without = _arange(ZERO, *before, *after) if index == 1 else _arange(*before)
            given = _arange(*before, end.without(NONE), *after) if end.kinds != NONE else EMPTY
            return join(without, given)
    start, stop = (constant(0), ends[0]) if len(ends) == 1 else ends[:2]
    step = ends[2] if len(ends) == 3 else ONE
    if all(n.kinds == INT for n in (start, stop, step)) and step.low > 0:
        return (
            stdlib.from_up_to(start, stop).shaped(ARRAY) if start.low < stop.high else _array(start)
        )
    kinds = (start.kinds | stop.kinds | step.kinds) & (INT | FLOAT | FOREIGN) | FLOAT
    values = make(kinds, start.low if step.low > 0 else -INF, form=ARRAY)
    return _array(finished(values, *(end.without(NAN) for end in ends)))


def _need(domain: Domain, fault: Fault) -> Need:
    return Need(0, d.or_complex(domain), fault)


def _between_poles(domain: Domain, fault: Fault) -> Need:
    """A complex number on the real axis can be a pole too."""
    return Need(0, replace(domain, kinds=domain.kinds | UNREAL | NONE, doubtful=FLAT), fault)


_ufunc = partial(rows, "numpy", style=Style.ELEMENTWISE)
_reduction = partial(rows, "numpy", style=Style.REDUCTION)
_view = partial(rows, "numpy", style=Style.VIEW)
_new = partial(_ufunc, pure=False)
_LOG = _need(d.POSITIVE, Fault.LOGARITHM)
_GROWS = Need(0, d.EXPONENT, Fault.OVERFLOW, quiet=True)
_GROWS_BOTH_WAYS = replace(_GROWS, domain=d.HYPERBOLIC)
_POWER = (python.REAL_POWER, python.NO_POLE)
_NON_NEGATIVE = always(make(FLOAT | NAN, 0))
_ANGLE = lifted_real(lambda x: make(FLOAT | x.kinds & NAN, -math.pi, math.pi))
_CORRELATION = or_complex(make(FLOAT | NAN, -1, 1))
_COUNT = always(SIZE)
_WIDE = always(make(FLOAT | NAN | COMPLEX))
_SPECTRUM = always(make(FLOAT | NAN | COMPLEX, form=NUMPY | MADE_COMPLEX))
"""Can be complex even for real operands."""


def filled(value: Number) -> Result:
    return always(value.shaped(NUMPY))


UFUNCS = [
    *_ufunc(
        "sqrt", "x", lifted(elementary.sqrt, d.NON_NEGATIVE), _need(d.NON_NEGATIVE, Fault.ROOT)
    ),
    *_ufunc("log", "x", computed(elementary.log, d.NON_NEGATIVE), _LOG),
    *_ufunc("log2", "x", computed(elementary.log2, d.NON_NEGATIVE), _LOG, concept="log"),
    *_ufunc("log10", "x", computed(elementary.log10, d.NON_NEGATIVE), _LOG, concept="log"),
    *_ufunc(
        "log1p",
        "x",
        computed(elementary.log1p, replace(d.ABOVE_MINUS_ONE, low=-1)),
        _between_poles(d.ABOVE_MINUS_ONE, Fault.LOGARITHM),
    ),
    *_ufunc("asin arcsin", "x", computed(elementary.asin, d.UNIT), _need(d.UNIT, Fault.INVERSE)),
    *_ufunc("acos arccos", "x", computed(elementary.acos, d.UNIT), _need(d.UNIT, Fault.INVERSE)),
    *_ufunc(
        "atanh arctanh",
        "x",
        computed(elementary.atanh, d.UNIT),
        _between_poles(d.OPEN_UNIT, Fault.INVERSE),
    ),
    *_ufunc(
        "acosh arccosh",
        "x",
        computed(elementary.acosh, d.FROM_ONE),
        _need(d.FROM_ONE, Fault.INVERSE),
    ),
    *_ufunc("divide true_divide", "x1 x2", _native(a.divide), python.DIVISOR, concept="div"),
    *_ufunc("floor_divide", "x1 x2", _native(a.floor_divide), python.DIVISOR, concept="floordiv"),
    *_ufunc("mod remainder", "x1 x2", _native(a.modulo), python.DIVISOR),
    *_ufunc("fmod", "x1 x2", filled(REAL_ARRAY), python.DIVISOR),
    *_ufunc(
        "reciprocal", "x", filled(REAL_ARRAY.also(COMPLEX)), replace(python.DIVISOR, operand=0)
    ),
    *_ufunc("pow power", "x1 x2", _native(powers.power), *_POWER, python.WHOLE_POWER),
    *_ufunc(
        "float_power",
        "x1 x2",
        _in_doubles(_native(lambda x, y: powers.power(join(x.only(COMPLEX), as_float(x)), y))),
        *_POWER,
        keeps_type=False,
        concept="pow",
    ),
    *_ufunc("add", "x1 x2", _native(a.add)),
    *_ufunc("subtract", "x1 x2", _native(a.subtract), concept="sub"),
    *_ufunc("multiply", "x1 x2", _native(a.multiply), concept="mul"),
    *_ufunc("negative", "x", _native(a.negative), concept="neg"),
    *_ufunc("abs absolute", "x", _native(a.absolute)),
    *_ufunc("fabs", "x", lifted_real(elementary.fabs), concept="abs"),
    *_ufunc("square", "x", _native(a.square)),
    *_ufunc("cbrt", "x", computed(elementary.cbrt)),
    *_ufunc("exp", "x", computed(elementary.exp), _GROWS),
    *_ufunc("exp2", "x", computed(elementary.exp2), replace(_GROWS, domain=d.BINARY_EXPONENT)),
    *_ufunc("expm1", "x", computed(elementary.expm1), _GROWS),
    *_ufunc("sin", "x", computed(elementary.sin, d.NOT_INFINITE)),
    *_ufunc("cos", "x", computed(elementary.cos, d.NOT_INFINITE)),
    *_ufunc("tan", "x", computed(elementary.tan, d.NOT_INFINITE)),
    *_ufunc("atan arctan", "x", computed(elementary.atan)),
    *_ufunc("atan2 arctan2", "y x", lifted_real(elementary.atan2)),
    *_ufunc("sinh", "x", computed(elementary.sinh), _GROWS_BOTH_WAYS),
    *_ufunc("cosh", "x", computed(elementary.cosh), _GROWS_BOTH_WAYS),
    *_ufunc("tanh", "x", computed(elementary.tanh)),
    *_ufunc("asinh arcsinh", "x", computed(elementary.asinh)),
    *_ufunc("hypot", "x1 x2", lifted_real(elementary.hypot)),
    *_ufunc("radians deg2rad", "x", lifted_real(elementary.radians), concept="rescale"),
    *_ufunc("degrees rad2deg", "x", lifted_real(elementary.degrees), concept="rescale"),
    *_ufunc("copysign", "x1 x2", lifted_real(elementary.copysign)),
    *_ufunc("sign", "x", lifted(_sign)),
    *_ufunc("floor", "x", _keeping_kind(a.floored)),
    *_ufunc("ceil", "x", _keeping_kind(a.ceiled)),
    *_ufunc("trunc fix", "x", _keeping_kind(a.truncated)),
    *_ufunc("rint", "x", _keeping_kind(a.nearest), concept="round"),
    *_ufunc("maximum", "x1 x2", _extreme(order.maximum, True), concept="max"),
    *_ufunc("minimum", "x1 x2", _extreme(order.minimum, True), concept="min"),
    *_ufunc("fmax", "x1 x2", _extreme(order.maximum, False), concept="max"),
    *_ufunc("fmin", "x1 x2", _extreme(order.minimum, False), concept="min"),
    *_ufunc(
        "spacing", "x", lifted(lambda x: make(FLOAT | NAN, 0 if x.low > 0 else -INF, INF, True))
    ),
    *_view("positive conj conjugate", "x", _native(_same), concept="conjugate"),
    *_ufunc("logaddexp logaddexp2", "x1 x2", lifted_real(_logaddexp)),
    *_ufunc("gcd", "x1 x2", lifted_real(elementary.gcd)),
    *_ufunc("lcm", "x1 x2", lifted_real(elementary.lcm)),
]
ROWS = [
    *UFUNCS,
    *_ufunc("nan_to_num", "x", lifted(_nan_to_num)),
    *_ufunc("nan_to_num", "x nan posinf neginf", _replaced, keeps_type=False),
    *_view("float64 double", "x", as_doubles, concept="same", keeps_type=False),
    *_view(
        "float32 single",
        "x",
        lambda x: cast(as_doubles(x), FLOAT32),
        concept="narrow",
        keeps_type=False,
    ),
    *_view(
        "float16 half",
        "x",
        lambda x: cast(as_doubles(x), FLOAT16),
        concept="narrow",
        keeps_type=False,
    ),
    *_view("real", "val", lambda x: join(_real(x), as_numpy(_real(x))), concept="real part"),
    *_ufunc("angle", "z", lambda z: _ANGLE(_real(z))),
    *_ufunc("sinc", "x", lifted(always(make(FLOAT | NAN, -0.22, 1)))),
    *_ufunc("array copy", "object", _array, concept="same"),
    *_view(
        "asarray asanyarray ascontiguousarray atleast_1d atleast_2d", "a", _array, concept="same"
    ),
    *_view(
        "reshape ndarray.reshape ravel swapaxes moveaxis expand_dims broadcast_to fliplr flipud"
        " diagonal",
        "a",
        _array,
        concept="arrange",
    ),
    *_view("squeeze transpose ndarray.transpose flip", "a", _array_or_scalar, concept="arrange"),
    *_ufunc("take", "a", reduced(_same), concept="arrange", pure=False),
    *_ufunc(
        "sort unique roll tile repeat delete concatenate stack vstack hstack column_stack",
        "a",
        _array,
        concept="arrange",
        pure=False,
    ),
    *_ufunc("append", "arr values", lambda x, y: _array(join(x, y)), concept="mix", pure=False),
    *_view(
        "diag tril triu", "v", lambda x: _array(join(x, constant(0))), concept="mix", pure=False
    ),
    *_ufunc("diff", "a", lambda x: a.subtract(_array(x), _array(x)), pure=False),
    *_ufunc("outer", "a b", lambda x, y: a.multiply(_array(x), _array(y)), pure=False),
    *_reduction("sum", "a", reduced(_sum)),
    *_reduction("nansum", "a", reduced(_nansum), concept="sum"),
    *_reduction("cumsum", "a", reduced(lambda x: a.total(x, SIZE.within(1, INF))), concept="sum"),
    *_reduction("trace", "a", reduced(_sum)),
    *_reduction("prod cumprod", "a", reduced(lambda x: _or_empty(a.product(x), x, 1.0))),
    *_reduction("mean nanmean median nanmedian average", "a", reduced(_mean, NAN)),
    *_reduction(
        "percentile quantile nanpercentile nanquantile",
        "a",
        reduced(_mean, NAN),
        concept="quantile",
    ),
    *_reduction("max amax nanmax", "a", reduced(_same), concept="greatest"),
    *_reduction("min amin nanmin", "a", reduced(_same), concept="least"),
    *_reduction("ptp", "a", reduced(always(make(INT | FLOAT | NAN, 0))), concept="extent"),
    *_reduction("std var nanstd nanvar", "a", reduced(_NON_NEGATIVE), concept="spread"),
    *_reduction("linalg.norm linalg.vector_norm", "x", reduced(_NON_NEGATIVE), concept="norm"),
    *_reduction("dot inner matmul vecdot tensordot", "a b", reduced(_dot)),
    *_reduction("vdot", "a b", reduced(_dot), concept="dot"),
    *_reduction("count_nonzero", "a", reduced(_COUNT), concept="count"),
    *_reduction("bincount", "x", reduced(_COUNT), concept="tally"),
    *_reduction(
        "argmax argmin nanargmax nanargmin argsort searchsorted",
        "a",
        reduced(_COUNT),
        concept="position",
    ),
    *_reduction("corrcoef", "x", reduced(_CORRELATION), concept="correlation", keeps_type=False),
    *_reduction("cov", "m", reduced(or_complex(REAL_ARRAY)), keeps_type=False),
    *_reduction("linalg.eigvalsh", "a", reduced(always(make(FLOAT | NAN))), concept="eigenvalue"),
    *_reduction("linalg.eigvals", "a", _SPECTRUM, concept="eigenvalue"),
    *_reduction("linalg.svdvals", "a", reduced(_NON_NEGATIVE), concept="singular"),
    *_reduction("linalg.inv linalg.pinv", "a", reduced(_WIDE), concept="inverse"),
    *_reduction("linalg.det", "a", reduced(_WIDE), concept="determinant"),
    *_reduction("cross", "a b", reduced(or_complex(REAL_ARRAY))),
    *_reduction("fft.fft fft.rfft fft.fft2 fft.rfft2 fft.fftn", "a", _SPECTRUM, concept="fft"),
    *_new("zeros", "", always(constant(0.0).shaped(ARRAY))),
    *_new("ones", "", always(constant(1.0).shaped(ARRAY))),
    *_new("eye identity", "", always(as_float(BOOLEAN).shaped(ARRAY))),
    *_new("empty", "", always(ANY_FLOAT.shaped(ARRAY))),
    *_new("zeros_like", "a", _like(0), concept="zeros"),
    *_new("ones_like", "a", _like(1), concept="ones"),
    *_new("empty_like", "a", or_complex(REAL_ARRAY.shaped(ARRAY)), concept="empty"),
    *_ufunc("arange", "*", _arange, concept="grid", pure=False),
    *_ufunc(
        "linspace",
        "start stop",
        _linspace,
        concept="grid",
        pure=False,
    ),
    *_new("logspace", "start stop", _logspace),
]

ARRAY_METHODS = frozenset({
    "argmax", "argmin", "argsort", "conj", "conjugate", "cumprod", "cumsum", "diagonal", "dot",
    "max", "mean", "min", "prod", "ptp", "ravel", "repeat", "reshape", "squeeze", "std", "sum",
    "swapaxes", "take", "trace", "transpose", "var",
})  # fmt: skip
"""The functions that are also methods of an array."""
