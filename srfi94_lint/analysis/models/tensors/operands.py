"""Makes a library's arrays out of other values, and changes their element type."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache

from srfi94_lint.analysis.interpreter.operations import CONDITIONS
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models import masks
from srfi94_lint.analysis.state.contents import current, kind_of
from srfi94_lint.analysis.state.terms import Term, origin
from srfi94_lint.catalog import dtypes
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.tensors import modes
from srfi94_lint.catalog.tensors.libraries import Library
from srfi94_lint.catalog.tensors.lookup import dtype_name
from srfi94_lint.catalog.tensors.rows import as_array
from srfi94_lint.syntax import ir
from srfi94_lint.values import arithmetic
from srfi94_lint.values.number import (
    BFLOAT,
    DTYPE,
    FOREIGN,
    HALF,
    INT,
    NARROW,
    NARROW_ONLY,
    OBJECT,
    SINGLE,
    Number,
    join,
)
from srfi94_lint.values.pieces import as_float
from srfi94_lint.values.precision import in_narrow_too

Transfer = Callable[[Number], Number]


@cache
def _conversion(library: Library, narrow: int) -> Transfer:
    return lambda x: in_narrow_too(as_array(x, library), narrow)


def array(run: Run, library: Library, term: Term, narrow: int = 0) -> Term:
    """A value as one of the library's arrays. `narrow` has further formats that it may be in."""
    term = current(run.state, term)
    if kind_of(term):
        term = masks.as_operand(run, term)
    number = term.number
    is_array = number.form & library.bit and number.is_numpy and not number.kinds & FOREIGN
    if (is_array and not narrow & ~number.form) or term.op in CONDITIONS:
        return term
    converted = run.derive(Op.AS_ARRAY, (term,), _conversion(library, narrow), None)
    converted.site, converted.cells = term.site, term.cells or converted.cells
    return converted


def autocast_formats(run: Run) -> int:
    """The format in which autocast, if it is on, computes products and layers."""
    if modes.NO_AUTOCAST in run.handlers:
        return 0
    is_half, is_brain = (
        m in run.handlers for m in (modes.AUTOCAST_FLOAT16, modes.AUTOCAST_BFLOAT16)
    )
    return HALF * is_half | BFLOAT * is_brain


def named_type(dtype: Term) -> str:
    """NumPy's name for the element type that a term names, if it names one."""
    source = origin(dtype)
    name = source.library_name or source.value
    short = dtype_name(name) if isinstance(name, str) else ""
    return short if short in dtypes.SCALAR_TYPES else ""


@lru_cache(maxsize=256)
def _to_named(library: Library, name: str) -> Transfer:
    convert = dtypes.conversion(name)[1]

    def transfer(x: Number) -> Number:
        result = convert(x)
        # Arithmetic on integers and truth values goes on in the library's default float.
        is_single = library.is_single and result.kinds == INT
        return result.shaped(result.form | library.bit | SINGLE * is_single)

    return transfer


def _to_type_of(x: Number, model: Number) -> Number:
    formats = model.form & NARROW | SINGLE
    result = in_narrow_too(as_float(x).shaped(x.form & ~DTYPE), formats)
    if model.kinds & (INT | OBJECT):
        result = join(result, arithmetic.truncated(x).shaped(result.form))
    return result.shaped(result.form & ~NARROW_ONLY) if result.kinds else x


def cast(run: Run, library: Library, term: Term, dtype: Term, node: ir.Node) -> Term:
    """`dtype` names a type, or is an array or the `dtype` of one. The result may be `term`."""
    if name := named_type(dtype):
        op = Op(dtypes.conversion(name)[0])
        result = run.derive(op, (term,), _to_named(library, name), node, unique=True)
    else:
        is_attribute = dtype.op is Op.ATTRIBUTE and dtype.name == "dtype"
        model = run.number(dtype.args[0] if is_attribute else dtype)
        result = run.derive(Op.TO_SINGLE, (term,), _like(model), node, unique=True)
    result.cells = tuple({*result.cells, *term.cells})
    return result


@lru_cache(maxsize=256)
def _like(model: Number) -> Transfer:
    return lambda x: _to_type_of(x, model)
