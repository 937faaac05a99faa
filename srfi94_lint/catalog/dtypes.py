"""NumPy's element types: the values that each holds, and what a cast makes of a value."""

from collections.abc import Callable

from srfi94_lint.values import arithmetic
from srfi94_lint.values import number as n
from srfi94_lint.values.number import (
    ANY_FLOAT,
    BOOLEAN,
    COMPLEX,
    FLOAT,
    HALF,
    INT,
    NAN,
    NUMERIC,
    NUMPY,
    PLAIN,
    REAL,
    SCALAR,
    SINGLE,
    WRAPPING,
    Number,
    make,
)
from srfi94_lint.values.pieces import as_float
from srfi94_lint.values.precision import (
    BFLOAT16,
    FLOAT16,
    FLOAT32,
    INTEGER_RANGES,
    Precision,
    cast,
)

Conversion = Callable[[Number], Number]


def _form(x: Number) -> int:
    return (x.form & NUMPY or NUMPY) | x.form & n.TENSOR


def _double(x: Number) -> Number:
    return (ANY_FLOAT if x.kinds & ~(REAL | NAN) else as_float(x)).shaped(_form(x))


def _narrow(precision: Precision) -> Conversion:
    return lambda x: cast(_double(x), precision)


def _integer(bit: int) -> Conversion:
    """What does not fit, NaN and the infinities among it, becomes any integer of the type."""
    low, high = INTEGER_RANGES.get(bit, (-(2**63), 2**63 - 1))
    every = make(INT, low, high) if bit & ~n.UINT64 else make(INT, 0) if bit else n.INTEGER

    def convert(x: Number) -> Number:
        fits = not x.kinds & ~REAL and low <= x.low and x.high <= high
        return (arithmetic.truncated(x) if fits else every).shaped(_form(x) | bit)

    return convert


def _boolean(x: Number) -> Number:
    truth = n.TRUE if x.nonzero and not x.kinds & ~NUMERIC else n.ZERO if x == n.ZERO else BOOLEAN
    return truth.shaped(_form(x))


def _complex(bit: int) -> Conversion:
    def convert(x: Number) -> Number:
        nonzero = x.nonzero and not bit and not x.kinds & ~(INT | FLOAT | NAN | COMPLEX)
        return make(COMPLEX, nonzero=nonzero, form=_form(x) | bit | n.MADE_COMPLEX)

    return convert


def _anything(x: Number) -> Number:
    """A type that the code does not name. As for an unannotated array, it is no `float16`."""
    return make(NUMERIC, form=_form(x) | SINGLE)


def to_plain(x: Number) -> Number:
    return x.shaped(PLAIN)


_INTEGERS = {
    "int int_ intp int64 long longlong i8": 0,
    "int8 byte i1": n.INT8,
    "int16 short i2": n.INT16,
    "int32 intc i4": n.INT32,
    "uint8 ubyte u1": n.UINT8,
    "uint16 ushort u2": n.UINT16,
    "uint32 uintc u4": n.UINT32,
    "uint64 uint uintp ulong ulonglong u8": n.UINT64,
}
_BY_NAMES: dict[str, tuple[str, Conversion]] = {
    "float float64 double f8 d": ("same", _double),
    "float32 single f4 f": ("narrow", _narrow(FLOAT32)),
    "float16 half f2 e": ("narrow", _narrow(FLOAT16)),
    "bfloat16": ("narrow", _narrow(BFLOAT16)),
    **{names: ("trunc", _integer(bit)) for names, bit in _INTEGERS.items()},
    "bool bool_": ("cast", _boolean),
    "complex complex128 cdouble c16": ("cast", _complex(0)),
    "complex64 csingle c8": ("cast", _complex(SINGLE)),
}
_TABLE = {name: entry for names, entry in _BY_NAMES.items() for name in names.split()}


def conversion(name: str) -> tuple[str, Conversion]:
    """The concept and the transfer for a type's name, qualified or not, or its code."""
    return _TABLE.get(name.rpartition(".")[2].lstrip("<>=|"), ("cast", _anything))


_UNSIGNED = n.UINT8 | n.UINT16 | n.UINT32 | n.UINT64
SCALAR_TYPES: dict[str, Number] = {
    **{name: convert(n.UNKNOWN.shaped(SCALAR)) for name, (_, convert) in _TABLE.items()},
    "floating": make(FLOAT | NAN, form=SCALAR | SINGLE | HALF),
    "integer": make(INT, form=SCALAR | WRAPPING),
    "signedinteger": make(INT, form=SCALAR | WRAPPING & ~_UNSIGNED),
    "unsignedinteger": make(INT, 0, form=SCALAR | _UNSIGNED),
    "complexfloating": make(COMPLEX, form=SCALAR | SINGLE | n.MADE_COMPLEX),
}
"""What an annotation with each of NumPy's types admits."""
