"""What pandas adds to the model of arrays: missing values, windows, groups and columns."""

from __future__ import annotations

from collections.abc import Hashable

from srfi94_lint.analysis.interpreter.arguments import Argument
from srfi94_lint.analysis.interpreter.conditions import note_guard
from srfi94_lint.analysis.interpreter.effects import advance, drop_slots
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models import masks
from srfi94_lint.analysis.models.tensors.models import mixed, model
from srfi94_lint.analysis.models.tensors.steps import Given, Steps
from srfi94_lint.analysis.state.contents import blend, instantiate, kind_of, write_slot
from srfi94_lint.analysis.state.store import CONTAINERS
from srfi94_lint.analysis.state.terms import Shape, Term, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.tensors.libraries import PANDAS
from srfi94_lint.catalog.tensors.pandas import WINDOW
from srfi94_lint.catalog.tensors.rows import any_value
from srfi94_lint.values.number import ARRAY, NAN, NOT_A_NUMBER, NUMERIC, UNKNOWN, Number

_RUNNING = {"sum": "window_sum", "mean": "window_mean"}
_REDUCTIONS = frozenset({"sum", "mean", "max", "min", "median", "std", "var", "count"})


def _with_gaps(x: Number) -> Number:
    return x.also(NAN)


@model("shift positions dropna")
def _shift(do: Steps, operation: str, given: Given) -> Term:
    result = do.arranged(given["x"])
    if operation == "shift":
        return do.run.derive(Op.CONVERT, (result,), _with_gaps, do.node)
    if operation == "dropna":
        _note_repair(do, given["x"])
    return result


def _note_repair(do: Steps, repaired: Argument) -> None:
    note_guard(do.run, Term(Op.NAN_TO_NUM, UNKNOWN, (repaired.term,)), repaired.node)


@model("fillna")
def _fillna(do: Steps, _: str, given: Given) -> Term:
    _note_repair(do, given["x"])
    x, value = do.array(given["x"]), do.operand(given["value"])
    known, filling = do.run.number(x), do.run.number(value)
    # A Series to fill from may lack the label.
    kept = known if filling.form & ARRAY else known.without(NAN)
    return blend([(x, kept), (value, filling)], known.form, do.run.site(do.node))


@model("replace")
def _replace(do: Steps, _: str, given: Given) -> Term:
    _note_repair(do, given["x"])
    old = given["y"].term
    if "value" not in given or not (old.fixed and old.number.kinds & NUMERIC):
        others = [do.operand(given["value"]) if "value" in given else do.any_array(Op.UNKNOWN)]
        result = mixed(do, do.array(given["x"]), *others)
        result.samples = ()
        return result
    is_old = (
        do("isnan", given["x"]) if old.number.kinds == NAN else do("eq", given["x"], given["y"])
    )
    return do("where", mask=is_old, x=given["value"], y=given["x"]).term


@model("rolling expanding ewm groupby")
def _window(do: Steps, operation: str, given: Given) -> Term:
    """Its arguments are the data and then whatever sets the window."""
    settings = (each.term for role, each in given.items() if role != "x")
    args = (masks.as_operand(do.run, given["x"].term), *settings)
    return instantiate(Shape(NOT_A_NUMBER, WINDOW), Op.QUERY, args, do.run.site(do.node))


def window_of(term: Term) -> Term | None:
    """The windows or groups that a value is, or is a column of."""
    whole = term.args[0] if term.op in (Op.ITEM, Op.ATTRIBUTE) and term.args else term
    return whole if kind_of(whole) == WINDOW and whole.op is Op.QUERY else None


def reduce_windows(do: Steps, operation: str, given: Given) -> Term:
    """One value for each window or group, which is NaN where there is too little data."""
    receiver = given["x"].term
    window = window_of(receiver)
    name = given["func"].term.value if "func" in given else operation
    if window is None or name not in _REDUCTIONS:
        return unknown(Op.CALL, (receiver,), do.run.site(do.node), number=any_value(PANDAS))
    data = Argument(window.args[0] if window is receiver else receiver, given["x"].node)
    result = do(_RUNNING.get(str(name), str(name)), data, window=Argument(window, do.node)).term
    return do.run.derive(Op.CONVERT, (result,), _with_gaps, do.node)


def is_column(run: Run, owner: Term, index: Term, stored: Term) -> bool:
    """Whether `owner[index] = stored` sets a DataFrame's column, or a dictionary's Series."""
    is_pandas = (run.number(owner).form | run.number(stored).form) & PANDAS.bit
    return bool(is_pandas) and not kind_of(owner) and isinstance(index.value, str)


def store_column(run: Run, owner: Term, index: Term, stored: Term) -> None:
    """It replaces one column of this frame or of any alias, and writes into no array."""

    def is_affected(_: Term | None, name: Hashable) -> bool:
        if not isinstance(name, tuple):
            return name == index.value
        key = name[-1]
        is_other_column = isinstance(key, tuple) and key[:1] == ("str",) and key != index.key
        return not is_other_column

    advance(run, [CONTAINERS])
    drop_slots(run, is_affected)
    if run.number(stored).form & PANDAS.bit:
        aligned = run.derive(Op.CONVERT, (stored,), _with_gaps, None)
        aligned.site, aligned.cells = stored.site, (*stored.cells, *owner.cells)
        write_slot(run.state, (owner, ("item", index.key)), aligned)
