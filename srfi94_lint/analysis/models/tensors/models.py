"""The operations of the model of arrays that take more than a row or a formula."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from srfi94_lint.analysis.interpreter.arguments import Argument
from srfi94_lint.analysis.interpreter.conditions import compare, negation, note_guard, test
from srfi94_lint.analysis.interpreter.effects import read_place
from srfi94_lint.analysis.interpreter.obligations import require
from srfi94_lint.analysis.interpreter.operations import CONDITIONS, apply_row
from srfi94_lint.analysis.models import masks
from srfi94_lint.analysis.models.builtins import ANY_TRUTH
from srfi94_lint.analysis.models.tensors import operands
from srfi94_lint.analysis.models.tensors.gradients import Detached, note_derivative
from srfi94_lint.analysis.models.tensors.steps import Given, Model, Steps
from srfi94_lint.analysis.state.contents import blend, current, sequence, write_slot
from srfi94_lint.analysis.state.payloads import Member
from srfi94_lint.analysis.state.terms import Cell, Term, literal, origin, parts, unknown
from srfi94_lint.catalog import dtypes
from srfi94_lint.catalog.lookup import row_for
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.predicates import PREDICATES
from srfi94_lint.catalog.tensors import rows
from srfi94_lint.catalog.tensors.libraries import TORCH
from srfi94_lint.values.number import (
    COMPLEX,
    FLOAT,
    INF,
    INT,
    NAN,
    NOT_A_NUMBER,
    NUMPY,
    OBJECT,
    SIZE,
    TENSOR,
    TYPES,
    UNKNOWN,
    Number,
    make,
)

_COMPARISONS = {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_FILLED = {
    "zeros": (Op.ZEROS, make(INT | FLOAT, 0, 0)),
    "ones": (Op.OTHER, make(INT | FLOAT, 1, 1)),
    "eye": (Op.MIX, make(INT | FLOAT, 0, 1, whole=True)),
    "one_hot": (Op.MIX, make(INT | FLOAT, 0, 1, whole=True)),
    "empty": (Op.OTHER, make(INT | FLOAT | NAN)),
    "rand": (Op.OTHER, make(FLOAT, 0, 1)),
    "randn": (Op.NORMAL, make(FLOAT)),
}


def model(names: str) -> Callable[[Model], Model]:
    def register(function: Model) -> Model:
        Steps.MODELS.update(dict.fromkeys(names.split(), function))
        return function

    return register


def _same(x: Number) -> Number:
    return x


def _without_library(x: Number) -> Number:
    return x.shaped(x.form & ~TENSOR)


def _copied(do: Steps, x: Term, transfer: Callable[[Number], Number] = _same) -> Term:
    return do.run.derive(Op.CONVERT, (x,), transfer, do.node, unique=True)


def mixed(do: Steps, *terms: Term) -> Term:
    """An array with elements of all these values."""
    form = rows.any_array(do.library).form
    for term in terms:
        form |= do.run.number(term).form & TYPES
    return blend([(term, do.run.number(term)) for term in terms], form, do.run.site(do.node))


# Making arrays, and changing their type.


@model(" ".join(_FILLED))
def _filled(do: Steps, operation: str, given: Given) -> Term:
    op, number = _FILLED[operation]
    is_like = "x" in given and operation != "one_hot"
    form = do.run.number(do.array(given["x"])).form if is_like else rows.any_array(do.library).form
    term = Term(op, number.shaped(form), (), do.run.site(do.node), Detached())
    term.cells = (Cell(),)
    return do.typed(term, given)


@model("full")
def _full(do: Steps, _: str, given: Given) -> Term:
    value = _copied(do, do.array(given["value"]))
    return do.typed(value, {"dtype": given["x"], **given} if "x" in given else given)


@model("assign")
def _assign(do: Steps, _: str, given: Given) -> Term:
    return _full(do, "full", {"x": given["x"], "value": given["y"]})


@model("arange linspace")
def _grid(do: Steps, operation: str, given: Given) -> Term:
    ends = [given[role] for role in ("start", "stop", "step") if role in given]
    row = row_for(f"numpy.{operation}", len(ends))
    terms, nodes = tuple(do.operand(end) for end in ends), [end.node for end in ends]
    grid = apply_row(do.run, replace(row, needs=()), terms, do.node, nodes)
    rounded = operands.cast(do.run, do.library, grid, do.any_array(Op.UNKNOWN), do.node)
    return do.typed(
        do.array(Argument(rounded if operation == "linspace" else grid, do.node)), given
    )


@model("array asarray concatenate stack copy")
def _converted(do: Steps, operation: str, given: Given) -> Term:
    whole = current(do.run.state, given["x"].term)
    x = do.array(given["x"]._replace(term=masks.as_operand(do.run, whole)))
    if operation in ("concatenate", "stack"):
        result = do.arranged(Argument(x, given["x"].node))
        result.cells = (Cell(),)
        return result
    result = _copied(do, x)
    if operation == "array":
        result.payload = Detached() if do.library is TORCH else None
    elif operation == "asarray":
        result.cells = x.cells
    return do.typed(result, given)


@model("parameter")
def _parameter(do: Steps, _: str, given: Given) -> Term:
    """Training changes it to anything."""
    return do.any_array(Op.UNKNOWN)


@model("cast")
def _cast(do: Steps, _: str, given: Given) -> Term:
    if "dtype" not in given:
        return unknown(site=do.run.site(do.node))  # `x.type()` gives the type's name.
    return do.typed(do.array(given["x"]), given)


@model("move")
def _move(do: Steps, _: str, given: Given) -> Term:
    """`to`, whose argument is taken for a device unless it is seen to be a type or a tensor."""
    places = given["places"].term.items or () if "places" in given else ()
    for place in places:
        is_tensor = do.run.number(place).form & TENSOR and not do.run.number(place).kinds & OBJECT
        if is_tensor or operands.named_type(place) or place.name == "dtype":
            return _cast(do, "cast", {"x": given["x"], "dtype": Argument(place, do.node)})
    return _cast(do, "cast", given) if "dtype" in given else given["x"].term


@model("detach to_numpy item")
def _detach(do: Steps, operation: str, given: Given) -> Term:
    x = do.array(given["x"])
    transfer = {"detach": _same, "to_numpy": _without_library, "item": dtypes.to_plain}[operation]
    result = do.run.derive(Op.CONVERT, (x,), transfer, do.node, payload=Detached())
    result.cells = x.cells if result.cells else ()
    return result


@model("fourier")
def _fourier(do: Steps, _: str, given: Given) -> Term:
    result = do.any_array(Op.CALL, given["x"].term)
    result.number = result.number.also(COMPLEX)
    return result


@model("finfo")
def _finfo(do: Steps, *_: object) -> Term:
    return Term(Op.FINFO, NOT_A_NUMBER, site=do.run.site(do.node))


@model("epsilon")
def _epsilon(do: Steps, _: str, given: Given) -> Term:
    return given["value"].term


@model("shape size ndim")
def _measure(do: Steps, operation: str, given: Given) -> Term:
    whole, axis, site = origin(given["x"].term), given.get("axis"), do.run.site(do.node)
    number = UNKNOWN if operation == "shape" and not axis else SIZE
    return read_place(
        do.run,
        (whole, (operation, axis.term.key) if axis else operation),
        lambda: Term(Op.ATTRIBUTE, number, (whole,), site, Member(operation)),
    )


# Conditions and masks.


@model(" ".join(_COMPARISONS))
def _compare(do: Steps, operation: str, given: Given) -> Term:
    return compare(do.run, _COMPARISONS[operation], *do.pair(given), do.node)


@model("isnan isinf isfinite")
def _predicate(do: Steps, operation: str, given: Given) -> Term:
    result = test(do.run, do.array(given["x"]), PREDICATES[f"numpy.{operation}"], do.node, True)
    note_guard(do.run, result, do.node)
    return result


def _condition(do: Steps, argument: Argument) -> Term:
    term = current(do.run.state, argument.term)
    if term.op in CONDITIONS:
        return term
    return compare(do.run, "!=", do.array(argument), literal(0), do.node)


@model("logical_not")
def _not(do: Steps, _: str, given: Given) -> Term:
    return negation(do.run, _condition(do, given["x"]), do.node)


@model("logical_and logical_or")
def _logic(do: Steps, operation: str, given: Given) -> Term:
    op, operator = (Op.BOTH, "&") if operation == "logical_and" else (Op.EITHER, "|")
    terms = _condition(do, given["x"]), _condition(do, given["y"])
    return do.run.derive(op, terms, row_for(operator, 2).apply, do.node)


@model("all any isclose nonzero")
def _quantifier(do: Steps, operation: str, given: Given) -> Term:
    if operation in ("all", "any") and "axis" not in given:
        mask, op = _condition(do, given["x"]), Op.ALL if operation == "all" else Op.ANY
        return do.run.derive(op, (mask,), ANY_TRUTH, do.node, pointwise=False)
    # A search of the elements shows that the author has thought of their values.
    result = unknown(Op.QUERY, tuple(each.term for each in given.values()), do.run.site(do.node))
    note_guard(do.run, result, do.node)
    return result


@model("where")
def _where(do: Steps, _: str, given: Given) -> Term:
    if "x" not in given or "y" not in given:
        return _quantifier(do, "nonzero", given)
    mask, (yes, no) = current(do.run.state, given["mask"].term), do.pair(given)
    result = masks.chosen(do.run, mask, yes, no, do.node)
    result.number = result.number.shaped(result.number.form | NUMPY | do.library.bit)
    if do.library.has_gradients:
        places = do.node, given["mask"].node
        note_derivative(do.run, do.name, rows.BRANCHES, (mask, yes, no), result, places)
    return result


@model("select")
def _select(do: Steps, _: str, given: Given) -> Term:
    return masks.selected(do.run, do.array(given["x"]), _condition(do, given["mask"]), do.node)


@model("tril triu")
def _triangle(do: Steps, _: str, given: Given) -> Term:
    return mixed(do, do.arranged(given["x"]), literal(0, do.run.site(do.node)))


@model("nan_to_num")
def _nan_to_num(do: Steps, operation: str, given: Given) -> Term:
    """It is the author's answer to whatever made a NaN."""
    note_guard(do.run, Term(Op.NAN_TO_NUM, UNKNOWN, (given["x"].term,)), do.node)
    if len(given) == 1:
        return do.by_row(operation, given)
    others = [do.operand(each) for role, each in given.items() if role != "x"]
    result = mixed(do, do.by_row(operation, {"x": given["x"]}), *others)
    result.samples = ()
    return result


# Arithmetic and reductions whose meaning depends on an argument.


@model("divide_rounded")
def _divide_rounded(do: Steps, _: str, given: Given) -> Term:
    quotient, mode = do("divide", given["x"], given["y"]), given.get("rounding_mode")
    if mode is None:
        return quotient.term
    if mode.term.value in ("floor", "trunc"):
        return do(str(mode.term.value), quotient).term
    return do.any_array(Op.CALL, quotient.term)


@model("max_or_maximum min_or_minimum")
def _extreme(do: Steps, operation: str, given: Given) -> Term:
    """PyTorch's second argument is another tensor, or an axis along which to find a position."""
    reduction, _, elementwise = operation.split("_")
    second = given.get("axis") or given.get("y")
    if second is None:
        return do.by_row(reduction, given)
    number = do.run.number(second.term)
    is_axis = "keepdims" in given or not number.form & NUMPY or not _is_positional(do, second)
    if "y" in given or not is_axis:
        return do(elementwise, given["x"], second).term
    pair = [do.by_row(name, given) for name in (reduction, f"arg{reduction}")]
    result = sequence(do.run.state, "tuple", pair, do.run.site(do.node))
    for name, term in zip(("values", "indices"), pair, strict=True):
        write_slot(do.run.state, (result, name), term)
        for cell in term.cells:
            cell.escaped = 0
    return result


def _is_positional(do: Steps, argument: Argument) -> bool:
    return argument.node in getattr(do.node, "arguments", ())


@model("matrix_or_vector_norm")
def _norm(do: Steps, _: str, given: Given) -> Term:
    return do.by_row("norm", given)


@model("softmax log_softmax")
def _softmax(do: Steps, operation: str, given: Given) -> Term:
    """It is checked only where the code itself masks with minus infinity."""
    x = do.array(given["x"])
    result = do.by_row(operation, given)
    is_masked = any(p.op is Op.BLEND_PART and _is_minus_infinity(p.args[0]) for p in parts(x, 16))
    if is_masked:
        place = given["x"].node
        require(do.run, do.name, result.op, rows.SOME_FINITE, (x,), do.node, place, raises=False)
    return result


def _is_minus_infinity(term: Term) -> bool:
    return term.number.point == -INF or any(part.value == "-inf" for part in term.args)


@model("diff")
def _diff(do: Steps, _: str, given: Given) -> Term:
    ends = (Argument(do.arranged(given["x"]), given["x"].node) for _ in range(2))
    return do("subtract", *ends).term


@model("reduce_by_name reduce_pattern")
def _reduce(do: Steps, operation: str, given: Given) -> Term:
    name = given["reduction"].term.value
    if name in ("sum", "mean", "max", "min", "prod"):
        return do.by_row(str(name), {role: given[role] for role in given if role != "reduction"})
    return given["x"].term if name == "none" else do.any_array(Op.CALL, given["x"].term)


@model("einsum einsum_named")
def _einsum(do: Steps, operation: str, given: Given) -> Term:
    """Of two arrays it is a sum of products. einops names the pattern last."""
    items = given["operands"].term.items or ()
    items = items[:-1] if operation == "einsum_named" else items
    if len(items) != 2:
        return do.any_array(Op.CALL, *items)
    x, y = (Argument(item, do.node) for item in items)
    # Unlike a square, a product of an array with itself can pair different elements.
    return do("matmul", x, y, pattern=given.get("equation", given["operands"])).term
