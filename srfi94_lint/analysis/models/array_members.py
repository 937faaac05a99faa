"""The methods and attributes of arrays and numbers."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.interpreter.effects import read_place
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import rebind
from srfi94_lint.analysis.models import catalog_calls, masks, quantities
from srfi94_lint.analysis.models.array_functions import MODELS
from srfi94_lint.analysis.models.arrays import call, cast
from srfi94_lint.analysis.state.contents import kind_of, size_of
from srfi94_lint.analysis.state.payloads import Member
from srfi94_lint.analysis.state.terms import Term, literal, origin
from srfi94_lint.catalog import dtypes
from srfi94_lint.catalog.lookup import row_for
from srfi94_lint.catalog.numpy import ARRAY_METHODS, LIMITS
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import (
    ANY_FORM,
    ARRAY,
    INT,
    NUMERIC,
    NUMPY,
    OBJECT,
    REAL,
    SIZE,
    make,
)

_ALIASES = {"flatten": "ravel", "clamp": "clip"}


def method(run: Run, receiver: Argument, name: str, arguments: Arguments) -> Term | None:
    owner, node = receiver.term, arguments.node
    number, name = run.number(owner), _ALIASES.get(name, name)
    if name in ("bit_length", "bit_count") and not arguments.terms:
        return catalog_calls.call(run, f"builtins.int.{name}", arguments.after(*receiver))
    if result := quantities.method(run, receiver, name, arguments):
        return result
    if kind_of(owner) or not number.form & NUMPY or number.is_foreign or not number.kinds & NUMERIC:
        return None
    qualified, whole = f"numpy.{name}", arguments.after(*receiver)
    if name in ("clip", "all", "any", "round", "nonzero"):
        return MODELS[qualified](run, qualified, whole)
    if name == "astype" and (dtype := arguments.get(0, "dtype")):
        return cast(run, masks.as_operand(run, owner), dtype.term, node)
    if number.kinds & OBJECT and name in (
        "take",
        "repeat",
        "trace",
        "transpose",
        "copy",
        "item",
        "fill",
    ):
        return None
    if name == "item" and not arguments.terms:
        return run.derive(Op.CONVERT, (owner,), dtypes.to_plain, node)
    if name == "fill" and len(arguments.terms) == 1 and number.form & ANY_FORM == ARRAY:
        rebind(
            run,
            receiver.node,
            masks.overwritten(run, owner, literal(...), arguments.terms[0], node),
        )
        return literal(None, run.site(node))
    if name in ("reshape", "transpose"):
        if len(arguments.terms) > 1 and any(map(kind_of, arguments.terms)):
            return None  # The receiver is a namespace, as in `xp.reshape(a, (2, 3))`.
        qualified = f"numpy.ndarray.{name}"  # These take their tuple item by item too.
    return call(run, qualified, whole) if name in ARRAY_METHODS or name == "copy" else None


def numeric_attribute(run: Run, owner: Term, name: str, node: ir.Node) -> Term | None:
    if owner.op is Op.FINFO:
        return Term(Op.FLOAT_LIMIT, LIMITS[name], site=run.site(node)) if name in LIMITS else None
    number = run.number(owner)
    if owner.shape or number.kinds & OBJECT or not number.kinds & NUMERIC:
        return None
    if name in ("T", "real") and number.form & NUMPY:
        function = "numpy.transpose" if name == "T" else "numpy.real"
        return catalog_calls.apply(
            run, row_for(function, 1), function, [Argument(owner, node)], node
        )
    if name == "size" and number.is_numpy:
        return size_of(run.state, owner)
    if name == "ndim" and number.is_numpy:
        whole = origin(owner)
        return read_place(
            run,
            (whole, name),
            lambda: Term(Op.ATTRIBUTE, SIZE, (whole,), run.site(node), Member(name)),
        )
    if name == "denominator" and not number.kinds & ~REAL:
        return Term(Op.ATTRIBUTE, make(INT, 1), (owner,), run.site(node), Member(name))
    return None
