"""NumPy's calling conventions: `out`, `where`, `dtype` and sizes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments, opaque
from srfi94_lint.analysis.interpreter.effects import touch
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import rebind
from srfi94_lint.analysis.models import catalog_calls, masks, preconditions, sizes
from srfi94_lint.analysis.models.binding import Binding, bind
from srfi94_lint.analysis.state.contents import blend, current
from srfi94_lint.analysis.state.store import ARRAYS
from srfi94_lint.analysis.state.terms import Shape, Term, literal, origin, tick, unknown
from srfi94_lint.catalog import dtypes
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Row, Style
from srfi94_lint.catalog.signature import Role
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import (
    ANY_FLOAT,
    ANY_FORM,
    FLOAT,
    NONE,
    NUMPY,
    SCALAR,
    SINGLE,
    TYPES,
    UNKNOWN,
)
from srfi94_lint.values.order import GREATER, UNORDERED

_COUNTS = ("shape", "size", "num", "N")
"""The parameters that give a new array's length."""
_KEEPING_SIZE = frozenset({
    "copy", "cumprod", "cumsum", "flip", "ones_like", "ravel", "reshape", "roll", "sort", "squeeze",
    "transpose", "zeros_like",
})  # fmt: skip

LOADERS = "frombuffer fromfile fromiter fromstring genfromtxt loadtxt memmap"
"""NumPy's functions that read an array from elsewhere. The second parameter of each is `dtype`."""


def call(run: Run, name: str, arguments: Arguments) -> Term | None:
    """`None` if the function's rows do not model the call."""
    binding = bind(name, arguments)
    if binding is None:
        return None
    first_check = len(run.journal.checks)
    preconditions.check(run, binding)
    own_checks = run.journal.checks[first_check:]
    found = binding.row() if binding.is_modelled else None
    dtype, out, where = map(binding.get, ("dtype", "out", "where"))
    if found is None or (dtype and not _is_cast_modelled(run, *found, dtype.term)):
        catalog_calls.check_needs(run, binding)
        return None
    row, operands = found
    if "copy" in binding.given:
        row = _sharing_memory(row)

    def compute() -> Term:
        converted = operands
        if dtype and row.pure and Op(row.concept) is not Op.CONVERT:
            # A ufunc or a reduction computes in the type that it is given.
            converted = [
                Argument(cast(run, masks.as_operand(run, term), dtype.term, node), node)
                for term, node in operands
            ]
        options, unique = catalog_calls.options_of(binding), bool(out or where)
        result = catalog_calls.apply(run, row, name, converted, binding.node, options, unique)
        return cast(run, result, dtype.term, binding.node) if dtype else result

    result = delivered(run, compute, out, where, binding.node)
    for check in own_checks:
        check.result = result
    if not out and not where:
        _note_length(run, binding, operands, result)
    return result


@cache
def _sharing_memory(row: Row) -> Row:
    return replace(row, style=Style.VIEW)


def _is_cast_modelled(run: Run, row: Row, operands: list[Argument], dtype: Term) -> bool:
    """A grid of integers with fractional ends or steps is not the truncation of one of floats."""
    is_whole = all(run.number(operand.term).whole for operand in operands)
    return Op(row.concept) is not Op.GRID or is_whole or _conversion(run, dtype)[0] is not Op.TRUNC


def _note_length(run: Run, binding: Binding, operands: list[Argument], result: Term) -> None:
    short = binding.name.rpartition(".")[2]
    given = binding.of_role(Role.SIZE)
    terms = [current(run.state, operand.term) for operand in operands]
    if short in _KEEPING_SIZE and (short == "reshape" or not given):
        if run.number(sizes.size(run, terms[0])).low > 0:
            sizes.set_not_empty(run, result)
    elif short == "arange" and len(terms) < 3:
        start = terms[0] if len(terms) == 2 else literal(0)
        if run.state.facts.order(terms[-1], start) & ~UNORDERED == GREATER:
            sizes.set_not_empty(run, result)
    elif "axis" not in binding.given:
        if count := next((given[name][0].term for name in _COUNTS if name in given), None):
            sizes.set_length(run, result, count.items[0] if count.items else count)
        elif short in ("linspace", "logspace"):
            sizes.set_not_empty(run, result)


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


def loaded(run: Run, _: str, arguments: Arguments) -> Term | None:
    """An array of unknown numbers, of the type that is named, as by `frombuffer(data, "i2")`."""
    dtype = arguments.get(1, "dtype")
    number = _conversion(run, dtype.term)[1](UNKNOWN) if dtype else UNKNOWN
    if not number.form & TYPES & ~SINGLE:
        return None
    return opaque(run, arguments, Shape(number.shaped(number.form & ~SCALAR)))


def _conversion(run: Run, dtype: Term) -> tuple[Op, dtypes.Conversion]:
    source = origin(dtype)
    if source.op is Op.CALL and source.args and (site := source.site):
        module, node = site
        if isinstance(node, ir.Call) and run.context.names.qualified(module, node) == "numpy.dtype":
            return _conversion(run, source.args[0])
    name = source.library_name or source.value
    concept, convert = dtypes.conversion(name if isinstance(name, str) else "")
    return Op(concept), convert


def cast(run: Run, term: Term, dtype: Term, node: ir.Node) -> Term:
    """An array's elements in another type. The result may be the same array."""
    if run.number(dtype).kinds == NONE:
        return term
    op, convert = _conversion(run, dtype)
    result = run.derive(op, (term,), convert, node, unique=True)
    result.cells = tuple({*result.cells, *term.cells})
    return result
