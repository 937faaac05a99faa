"""Python's operators and numeric builtins."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from srfi94_lint.catalog import domains as d
from srfi94_lint.catalog.quantities import scaling
from srfi94_lint.catalog.row import Fault, Need, Row, Style, always, rows
from srfi94_lint.catalog.signature import Measure, has_values, signatures
from srfi94_lint.values import arithmetic as a
from srfi94_lint.values import order, powers
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import (
    ANY_FLOAT,
    ANYTHING,
    COMPLEX,
    EMPTY,
    FLOAT,
    HALF,
    INF,
    INT,
    INTEGER,
    NAN,
    NARROW,
    NATURAL,
    NUMPY,
    OBJECT,
    PLAIN,
    RATIO,
    REAL,
    SIZE,
    UNKNOWN,
    UNREAL,
    Number,
    ceiling,
    floor,
    join,
    make,
)
from srfi94_lint.values.pieces import as_float, finished, loosened
from srfi94_lint.values.precision import doubled, in_narrow_too

DIVISOR = Need(1, d.NON_ZERO, Fault.DIVISOR, "ZeroDivisionError")
_NOT_BELOW_ZERO = d.or_complex(d.NON_NEGATIVE)
# For 0 ** -inf Python returns an infinity, and NumPy may warn.
_MINUS_INFINITY = d.perhaps(Domain("-inf", FLOAT, high=-INF))
# (-inf) ** 0.5 is a fault like any other negative base's, although C's `pow` has an answer.
REAL_POWER = Need(0, _NOT_BELOW_ZERO, Fault.POWER, "", unless=((1, d.WHOLE),))
NO_POLE = Need(
    0,
    d.NON_ZERO,
    Fault.DIVISOR,
    "ZeroDivisionError",
    unless=((1, replace(d.NON_NEGATIVE, doubtful=COMPLEX)), (1, _MINUS_INFINITY)),
)
_MODEST = replace(d.EXPONENT, text="small enough for the power to fit in a float")
GROWTH = Need(1, _MODEST, Fault.OVERFLOW, "OverflowError", quiet=True)
TO_INTEGER = Need(0, d.FINITE_NUMBER, Fault.RANGE, unless=((0, d.RATIONAL),), quiet=True)
NOT_FINITE = replace(TO_INTEGER, fault=Fault.NOT_FINITE, unless=(), quiet=False)
"""Takes the place of `TO_INTEGER` where the code can compute NaN or an infinity."""
WHOLE_POWER = Need(
    1,
    replace(_NOT_BELOW_ZERO, text="non-negative for a power of NumPy's integers"),
    Fault.RANGE,
    always_raises=True,
    only_if=lambda x, y: x.kinds == y.kinds == INT and (x.is_numpy or y.is_numpy),
)
_DECIMAL_POWER = Need(
    0,
    replace(d.NON_ZERO, text="non-zero for a `Decimal` power with the exponent 0"),
    Fault.RANGE,
    "InvalidOperation",
    unless=((1, d.NON_ZERO),),
    only_if=lambda x, y: x.is_foreign or y.is_foreign,
)
_POWER = (REAL_POWER, NO_POLE, GROWTH, WHOLE_POWER, _DECIMAL_POWER)
SLICE_STEP = Need(0, d.NON_ZERO, Fault.DIVISOR)
_INVERTIBLE = d.perhaps(replace(d.ANY_REAL, text="invertible for the modulus"))
_SHIFT = Need(1, replace(d.NON_NEGATIVE, kinds=ANYTHING), Fault.RANGE)

SUM = Row("builtins.sum", "sum", ("x", "n"), a.total, style=Style.REDUCTION)
INDEXING = Row("index", "index", ("index",), always(UNKNOWN), (Need(0, d.INDEX, Fault.RANGE),))


def exact(operand: int) -> Need:
    """For an operation that is no less total for refusing floats."""
    return Need(operand, d.EXACT_INTEGER, Fault.RANGE, "TypeError", quiet=True)


def _or_object(
    result: Callable[[Number, Number], Number], either: bool = False
) -> Callable[[Number, Number], Number]:
    """For an operator that lists, strings or sets have too."""

    def extended(x: Number, y: Number) -> Number:
        return result(x, y).also((x.kinds | y.kinds if either else x.kinds & y.kinds) & OBJECT)

    return extended


def _parsed(result: Callable[[Number], Number], anything: Number) -> Callable[[Number], Number]:
    """For a conversion that reads text too."""

    def converted(x: Number) -> Number:
        # NumPy's complex numbers convert, with a warning.
        unranged = x.kinds & OBJECT or (x.kinds & COMPLEX and x.form & NUMPY)
        return anything if unranged else result(x).shaped(PLAIN)

    return converted


def _round_to(x: Number, digits: Number) -> Number:
    if not x.kinds & REAL:
        return x.only(NAN)
    low, high = floor(x.low), ceiling(x.high)
    if digits.low < 0:
        low, high = (0 if low >= 0 else -INF), (0 if high <= 0 else INF)
    rounded = make(x.kinds & (REAL | NAN), low, high, form=x.form)
    if x.form & NUMPY and x.kinds & FLOAT:
        # NumPy multiplies by a power of ten, which can overflow, and divides again.
        most = 2 if x.form & HALF else 18 if x.form & NARROW else 150
        if max(-x.low, x.high) > 10**most or max(-digits.low, digits.high) > most:
            low, high = (0 if low >= 0 else -INF), (0 if high <= 0 else INF)
            rounded = make(rounded.kinds | NAN, low, high, form=x.form)
        rounded = finished(loosened(rounded, points=True), x.without(COMPLEX))
        rounded = in_narrow_too(doubled(rounded), x.form)
    return rounded if digits.kinds == INT else join(rounded, a.nearest(x))


def _fraction(x: Number) -> Number:
    return make(RATIO, x.low, x.high, x.nonzero, x.whole) if x.kinds & REAL else EMPTY


def _matrix_product(x: Number, y: Number) -> Number:
    return dot(x, y) if x.is_numpy or y.is_numpy else UNKNOWN


def dot(x: Number, y: Number) -> Number:
    return a.total(a.multiply(x, y), SIZE).shaped(NUMPY)


def _complex(*parts: Number) -> Number:
    reals = len(parts) == 2 and all(not part.kinds & ~REAL for part in parts)
    return make(UNREAL if reals and as_float(parts[1]).nonzero else COMPLEX)


_op = partial(rows, "")
_builtin = partial(rows, "builtins")

ROWS = [
    *_op("+", "x y", _or_object(a.add), concept="add"),
    *_op("-", "x y", _or_object(a.subtract), concept="sub"),
    *_op("*", "x y", _or_object(scaling(a.multiply), either=True), concept="mul"),
    *_op("/", "x y", scaling(a.divide), DIVISOR, concept="div"),
    *_op("//", "x y", scaling(a.floor_divide, a.divide), DIVISOR, concept="floordiv"),
    *_op("%", "x y", _or_object(a.modulo, either=True), DIVISOR, concept="mod"),
    *_op("**", "x y", powers.power, *_POWER, concept="pow"),
    *_op("<<", "x y", powers.shift_left, _SHIFT, exact(1), concept="shift"),
    *_op(">>", "x y", powers.shift_right, _SHIFT, exact(1), concept="shift"),
    *_op("&", "x y", _or_object(powers.bit_and), concept="and"),
    *_op("|", "x y", _or_object(powers.bit_or), concept="or"),
    *_op("^", "x y", _or_object(powers.bit_xor), concept="xor"),
    *_op("@", "x y", _matrix_product, concept="dot"),
    *_op("-", "x", a.negative, concept="neg"),
    *_op("+", "x", lambda x: x, concept="same"),
    *_op("~", "x", powers.invert, concept="invert"),
    *_builtin("abs", "x", a.absolute),
    *_builtin("max", "x y", order.maximum, keeps_type=False),
    *_builtin("min", "x y", order.minimum, keeps_type=False),
    *_builtin("pow", "base exp", powers.power, *_POWER),
    *_builtin(
        "pow",
        "base exp mod",
        powers.modular_power,
        *(Need(i, d.EXACT_INTEGER, Fault.RANGE) for i in (0, 1)),
        Need(2, d.STEP, Fault.DIVISOR),
        Need(0, _INVERTIBLE, Fault.RANGE, unless=((1, _NOT_BELOW_ZERO),)),
        concept="modpow",
    ),
    *_builtin("divmod", "x y", always(make(OBJECT)), DIVISOR),
    *_builtin("float", "x", _parsed(as_float, ANY_FLOAT), concept="same"),
    *_builtin("int", "x", _parsed(a.truncated, INTEGER), TO_INTEGER, concept="trunc"),
    *_builtin("int", "x base", always(INTEGER), concept="parse"),
    *_builtin("round", "number", a.nearest, TO_INTEGER),
    *_builtin("round", "number ndigits", _round_to, concept="digits", keeps_type=False),
    *_builtin("complex", "*", _complex),
    *_builtin("ord", "c", always(make(INT, 0, 0x10FFFF))),
    *_builtin("hash id", "obj", always(INTEGER), pure=False),
    *_builtin("range", "stop", always(make(OBJECT)), Need(0, d.EXACT_INTEGER, Fault.RANGE)),
    *_builtin(
        "range",
        "start stop",
        always(make(OBJECT)),
        *(Need(i, d.EXACT_INTEGER, Fault.RANGE) for i in (0, 1)),
    ),
    *_builtin(
        "range",
        "start stop step",
        always(make(OBJECT)),
        *(Need(i, d.EXACT_INTEGER, Fault.RANGE) for i in (0, 1)),
        Need(2, d.STEP, Fault.DIVISOR),
    ),
    *_builtin("int.bit_length int.bit_count", "n", lambda n: NATURAL.within(int(n.nonzero), 2**63)),
    *rows("fractions", "Fraction", "numerator", _parsed(_fraction, make(RATIO)), concept="same"),
    *rows(
        "fractions", "Fraction", "numerator denominator", a.exact_quotient, DIVISOR, concept="div"
    ),
]

SIGNATURES = signatures(
    "builtins",
    "max min",
    "!iterable !*others ; !key !default",
    has_values("iterable", Measure.LENGTH, without="others default"),
)

OPERATOR_FUNCTIONS = {
    "operator.add": "+",
    "operator.sub": "-",
    "operator.mul": "*",
    "operator.truediv": "/",
    "operator.floordiv": "//",
    "operator.mod": "%",
    "operator.pow": "**",
    "operator.lshift": "<<",
    "operator.rshift": ">>",
}
