"""NumPy's calling conventions: `out`, `where`, `dtype` and sizes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.interpreter.effects import touch
from srfi94_lint.analysis.interpreter.obligations import require
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import rebind
from srfi94_lint.analysis.models import catalog_calls, masks
from srfi94_lint.analysis.state.contents import blend, current
from srfi94_lint.analysis.state.store import ARRAYS
from srfi94_lint.analysis.state.terms import Term, origin, tick, unknown
from srfi94_lint.catalog import dtypes
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.python import INDEXING
from srfi94_lint.catalog.row import Style
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import (
    ANY_FLOAT,
    ANY_FORM,
    COMPLEX,
    FLOAT,
    INT,
    NONE,
    NUMERIC,
    NUMPY,
    OBJECT,
)

_HARMLESS = frozenset({
    "axis", "axes", "keepdims", "ddof", "ord", "size", "shape", "newshape", "num", "endpoint",
    "order", "ndmin", "k", "reps", "repeats", "shift", "q", "n", "N", "rowvar", "minlength",
    "indices", "kind", "side", "v", "y", "loc", "scale", "lam", "p", "UPLO", "dim", "rcond",
})  # fmt: skip
"""The keywords that leave a row's result true."""
_DTYPE_FOLLOWS = frozenset({"array", "asarray", "asanyarray", "ascontiguousarray"})
_FLOATS_BY_DEFAULT = frozenset({"zeros", "ones", "empty", "eye", "identity"})
_SIZES = {"linspace": (2, "num"), **dict.fromkeys(("zeros", "ones", "empty"), (0, "shape"))}


def call(run: Run, name: str, arguments: Arguments) -> Term | None:
    _check_sizes(run, name, arguments)
    found = catalog_calls.fit(name, arguments)
    if found is None:
        return None
    row, operands, extras = found
    short = name.rpartition(".")[2]
    dtype = extras.keywords.pop("dtype", None)
    is_constructor = not row.parameters and not name.startswith("numpy.random.")
    if len(extras.positional) == (2 if is_constructor else short in _DTYPE_FOLLOWS) > 0:
        dtype = extras.positional.pop() if short != "eye" and short != "logspace" else dtype
    elif (
        extras.positional
        and row.pure
        and (row.style is Style.ELEMENTWISE or Op(row.concept) is Op.CONJUGATE)
    ):
        extras.keywords["out"] = extras.positional.pop(0)
    out, where = extras.keywords.pop("out", None), extras.keywords.pop("where", None)
    if short in _DTYPE_FOLLOWS and "copy" in extras.keywords:
        del extras.keywords["copy"]
        row = replace(row, style=Style.VIEW)
    if short == "diff" and (extras.positional or "n" in extras.keywords):
        return None
    is_reduction = row.style is Style.REDUCTION
    if (row.parameters and extras.keywords.keys() - _HARMLESS) or (
        is_reduction and len(extras.positional) > 1
    ):
        if row.needs:
            catalog_calls.apply(run, row, name, operands, arguments.node)
        return None
    if is_reduction and (
        where or (extras.positional and (short == "bincount" or Op(row.concept) is Op.DOT))
    ):
        return None

    def compute() -> Term:
        result = catalog_calls.apply(
            run, row, name, operands, arguments.node, extras, bool(out or where)
        )
        if dtype:
            return cast(run, result, dtype.term, arguments.node)
        if short in _FLOATS_BY_DEFAULT:
            result.number = result.number.without(INT)
        elif is_constructor and extras.positional and _is_complex(run, extras.positional[0].term):
            result.number = result.number.also(COMPLEX)
        return result

    return delivered(run, compute, out, where, arguments.node)


def _check_sizes(run: Run, name: str, arguments: Arguments) -> None:
    """An array's size must be an exact integer, as an index must."""
    place = _SIZES.get(name.removeprefix("numpy."))
    size = place and arguments.get(*place)
    if not size:
        return
    node = size.node
    places = node.items if isinstance(node, ir.Display) else [node]
    terms = size.term.items or [size.term]
    if len(terms) != len(places):
        return
    for term, where in zip(terms, places, strict=True):
        kinds = run.number(term).kinds
        if kinds & NUMERIC & ~INT and not kinds & OBJECT:
            require(run, name, Op.INDEX, INDEXING.needs[0], (term,), arguments.node, where)


def _is_complex(run: Run, term: Term) -> bool:
    kinds = run.number(term).kinds
    return bool(kinds & COMPLEX) and not kinds & OBJECT


def delivered(
    run: Run,
    compute: Callable[[], Term],
    out: Argument | None,
    where: Argument | None,
    node: ir.Node,
) -> Term:
    out = None if out and run.number(out.term).kinds == NONE else out
    if out and out.term.items:
        out = Argument(out.term.items[0], node)
    target = out and current(run.state, out.term)
    if where:
        with masks.only_where(run, current(run.state, where.term), where.node):
            computed = compute()
            number = run.number(computed)
        rest = masks.as_operand(run, target) if target else unknown(number=ANY_FLOAT)
        result = blend([(computed, number), (rest, run.number(rest))], NUMPY, run.site(node))
        result.samples = ()
    else:
        result = compute()
    if out and target:
        touch(run, target, ARRAYS)
        if (
            result.fixed
            or run.number(target).form & ~ANY_FORM
            or not run.number(result).kinds & FLOAT
        ):
            held = masks.stored_in(run.number(result), run.number(target))
            result = blend([(result, held)], held.form, run.site(node))
        result.cells, result.born = target.cells or result.cells, tick()
        rebind(run, out.node, result)
    return result


def cast(run: Run, term: Term, dtype: Term, node: ir.Node) -> Term:
    """An array's elements in another type. The result may be the same array."""
    source = origin(dtype)
    name = source.library_name or source.value
    if source.op is Op.LITERAL and name is None:
        return term
    concept, convert = dtypes.conversion(name if isinstance(name, str) else "")
    result = run.derive(Op(concept), (term,), convert, node, unique=True)
    result.cells = tuple({*result.cells, *term.cells})
    return result
