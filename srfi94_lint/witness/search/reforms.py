"""Corrects the guessed form of an input, after a use that it did not fit."""

from __future__ import annotations

from collections.abc import Collection

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import encloses
from srfi94_lint.witness.evaluator.state import Mismatch
from srfi94_lint.witness.inputs.forms import ELEMENT, USUAL_SIZE, Form, Input, Inputs
from srfi94_lint.witness.signals import Ending, Raised, Value

_MOST_AXES = 4
_LONGEST = 64
_ENLARGED = {1: 12, 2: 6}
"""The length of each axis, by their number."""
_NUMBERS = (Form.NUMBER, Form.INTEGER)


class Forms:
    """The forms of the inputs at one time, to go back to."""

    def __init__(self, inputs: Inputs) -> None:
        self._saved = [(e, e.form, e.shape, e.dtype, e.example, dict(e.parts)) for e in inputs.all]

    def restore(self) -> None:
        for each, form, shape, dtype, example, parts in self._saved:
            each.form, each.shape, each.dtype = form, shape, dtype
            each.example, each.parts = example, parts


def enlarge(inputs: Inputs) -> None:
    """Windows, margins and slices need more than the usual few items."""
    inputs.is_enlarged = True
    for each in inputs.all:
        if each.form in (Form.LIST, Form.ARRAY) and each.can_resize and each.example is None:
            length = _ENLARGED.get(len(each.shape) + each.depth, USUAL_SIZE)
            each.shape = tuple(length if n == USUAL_SIZE else n for n in each.shape)


def pass_as_a_rule(defaults: list[Input]) -> None:
    """Coordinates that all default to 0 make no input that works."""
    for each in defaults:
        each.is_optional, each.example = False, None


def reform(inputs: Inputs, mismatch: Mismatch) -> bool:
    """Whether some input behind the mismatch now has another form."""
    if mismatch.mend:
        return mismatch.mend()
    involved = inputs.among(mismatch.sources)
    guessed = [each for each in involved if not each.is_settled and not each.is_constant]
    wanted, size = mismatch.wanted, mismatch.size
    if mismatch.choices:
        return _choose(involved, mismatch.choices)
    if size and wanted is Form.ARRAY:
        return _set_axes(guessed, size) or _lengthen(inputs, involved, size, exactly=False)
    if size:
        is_unpacking = isinstance(mismatch.node, ir.Display)
        return _lengthen(
            inputs, involved, size, exactly=wanted is Form.TUPLE, is_unpacking=is_unpacking
        )
    if wanted in (Form.ARRAY, Form.LIST):
        return _deepen(guessed)
    if wanted is Form.INTEGER:
        return _make_whole(guessed)
    if wanted is Form.NUMBER:
        return _flatten(guessed)
    others = [each for each in guessed if each.form not in (wanted, Form.OPEN, Form.OBJECT)]
    if wanted is Form.NUMERAL:
        others = [each for each in involved if each.form is Form.TEXT and not each.is_constant]
    if wanted is Form.INSTANCE or not others:
        return False
    _become(others[-1], wanted)
    others[-1].is_settled = True
    return True


def _choose(involved: list[Input], choices: tuple[Value, ...]) -> bool:
    """An input that is looked up in a table has to be one of its keys."""
    form = Form.TEXT if isinstance(choices[0], str) else Form.INTEGER
    for each in reversed(involved):
        is_free = not each.choices and each.example is None and not each.is_constant
        if is_free and (each.form is form or (not each.is_settled and each.form in _NUMBERS)):
            each.form, each.choices = form, choices
            return True
    return False


def _become(given: Input, form: Form, shape: tuple[int, ...] = (USUAL_SIZE,)) -> None:
    given.form, given.shape, given.example = form, shape, None
    given.parts.clear()


def _list_shape(given: Input) -> tuple[int, ...] | None:
    """The shape of a list or tuple of numbers, at any depth."""
    if given.form in (*_NUMBERS, Form.OPEN):
        return ()
    if given.form is Form.ARRAY:
        return given.shape
    if given.form not in (Form.LIST, Form.TUPLE):
        return None
    element = given.parts.get(ELEMENT if given.form is Form.LIST else 0)
    inner = _list_shape(element) if element else ()
    return None if inner is None else (given.shape[0], *inner)


def _deepen(guessed: list[Input]) -> bool:
    """A list becomes an array, or else a number does, or else an array gets another axis."""
    for each in guessed:
        if each.form in (Form.LIST, Form.TUPLE) and (shape := _list_shape(each)):
            example = each.example
            _become(each, Form.ARRAY, shape)
            each.example = example
            return True
    arrays = [each for each in guessed if each.form is Form.ARRAY]
    numbers = [each for each in guessed if each.form in _NUMBERS and each.example is None]
    flattest = min(arrays, key=lambda each: len(each.shape), default=None)
    if flattest and len(flattest.shape) < _MOST_AXES and not flattest.is_fixed_rank:
        flattest.shape, flattest.example = (*flattest.shape, flattest.shape[-1]), None
        return True
    if numbers:
        _become(numbers[0], Form.ARRAY)
    return bool(numbers)


def _set_axes(guessed: list[Input], axes: int) -> bool:
    arrays = [each for each in guessed if each.form is Form.ARRAY and len(each.shape) != axes]
    if not arrays or axes > _MOST_AXES + 1:
        return False
    arrays[0].shape, arrays[0].example = (arrays[0].shape[0],) * axes, None
    return True


def _flatten(guessed: list[Input]) -> bool:
    arrays = [each for each in guessed if each.form in (Form.ARRAY, Form.LIST)]
    if not arrays:
        return False
    last = arrays[-1]
    if len(last.shape) > 1:
        last.shape, last.is_fixed_rank = last.shape[:-1], True
    else:
        _become(last, Form.NUMBER)
        last.is_settled = True
    return True


def _make_whole(guessed: list[Input]) -> bool:
    numbers = [each for each in guessed if each.form is Form.NUMBER]
    for each in numbers:
        each.form = Form.INTEGER
    arrays = [each for each in guessed if each.form is Form.ARRAY and not each.dtype]
    if arrays and not numbers:
        arrays[-1].dtype = "int64"
    return bool(numbers or arrays)


def _lengthen(
    inputs: Inputs, involved: list[Input], size: int, *, exactly: bool, is_unpacking: bool = False
) -> bool:
    """Collections of one length are often parallel, so they grow together."""
    kinds = (Form.LIST, Form.ARRAY, Form.TEXT, Form.BYTES)
    short = [
        each
        for each in involved
        if each.form in kinds and (each.shape[-1] != size if exactly else min(each.shape) < size)
    ]
    if not short or size > _LONGEST:
        return False
    if exactly:
        if (
            len(short) > 1
            and not size % len(short)
            and is_unpacking
            and short[0].shape[0] * len(short) > size
        ):
            for each in short:  # As in `a, b, c, d = *first, *second`.
                each.shape, each.is_fixed_size = (size // len(short),), True
            return True
        last = short[-1]
        if last.is_fixed_size:
            return False
        last.shape, last.example = (*last.shape[:-1], size), None
        last.is_fixed_size = len(last.shape) == 1
        return True
    length = short[0].shape[0]
    for each in inputs.all:
        is_parallel = each.form in kinds and each.shape[0] == length and not each.is_fixed_size
        if each in short or (is_parallel and each.depth == short[0].depth):
            each.shape = tuple(max(n, size) for n in each.shape)
    return True


def assume_what_failed(
    inputs: Inputs, ending: Ending, functions: Collection[ir.Function], targets: Collection[ir.Node]
) -> bool:
    """Have the expression that stopped the run assumed from now on. Returns whether there is one.

    It is the one in the innermost of `functions`, which lie on the way to the `targets`.
    """
    for depth, (function, statement, node) in enumerate(ending.trail):
        if function is None or not any(_is_inside(function, each) for each in functions):
            continue
        if node is None or not encloses(statement, node) or isinstance(node, ir.Display | ir.Name):
            node = _main_expression(statement)
        if (
            node is None
            or node in inputs.opaque
            or (node in targets and isinstance(ending, Raised) and not isinstance(ending, Mismatch))
        ):
            return False
        # We know nothing of a callee's result or an outside value, but arithmetic is what it is.
        involved = inputs.among(ending.sources) if isinstance(ending, Raised) else []
        is_outside = bool(involved) and all(e.is_assumed or e.form is Form.TEXT for e in involved)
        inputs.opaque[node] = bool(depth) or (is_outside and not isinstance(node, ir.Binary))
        return True
    return False


def _main_expression(statement: ir.Stmt) -> ir.Expr | None:
    if isinstance(statement, ir.Assign | ir.Declare | ir.Evaluate | ir.Return):
        return statement.value
    return statement.iterable if isinstance(statement, ir.For) else None


def _is_inside(inner: ir.Function, outer: ir.Function) -> bool:
    return inner.module is outer.module and encloses(outer, inner)
