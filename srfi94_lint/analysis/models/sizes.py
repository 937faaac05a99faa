"""How many elements an array or a collection has, as far as a reduction cares.

Arrays that meet in arithmetic are taken to have one shape, and only the first axis to be empty.
"""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.contents import (
    LENGTH,
    current,
    kind_of,
    learn_has_item,
    length_of,
    write_slot,
)
from srfi94_lint.analysis.state.payloads import EveryItem
from srfi94_lint.analysis.state.store import CONTAINERS
from srfi94_lint.analysis.state.terms import Term, origin, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.values.number import ARRAY, INT, OBJECT, SIZE

_TERMS = 12
_SAME_SHAPE = frozenset({Op.CHANGED, Op.AS_ARRAY, Op.CONVERT, Op.TO_SINGLE, Op.DECLARED})


def is_single_number(run: Run, term: Term) -> bool:
    number = run.number(term)
    return not number.form & ARRAY and not number.kinds & OBJECT


def length(run: Run, term: Term) -> Term:
    """A current value's length, or else that of the unknown value whose items it has."""
    own = length_of(run.state, term)
    source, copy = None, term
    if term.op is Op.QUERY and term.name in ("keys", "values", "items"):
        source = term.args[0]
    elif isinstance(own.payload, EveryItem):
        source, copy = own.args[0], own
    if source is None or kind_of(source) or run.number(own).low or _has_changed(run, source, copy):
        return own
    return length(run, source)


def _has_changed(run: Run, source: Term, copy: Term) -> bool:
    """Whether a value that may be a collection can have grown since it was copied."""
    may_grow = run.number(source).kinds & OBJECT
    return bool(may_grow) and run.state.changed_at(source.cells, CONTAINERS) > copy.born


def size(run: Run, term: Term) -> Term:
    """Of all that tells a current value's number of elements, what is known to be greatest."""
    candidates = list(_counts(run, term))
    # A constant array can be broadcast against an empty one.
    counted = [count for count in candidates if not count.fixed]
    return max(counted or candidates, key=lambda count: run.number(count).low)


def _counts(run: Run, term: Term) -> Iterator[Term]:
    queue, slots = [term], run.state.slots
    for part in queue:
        inner = [arg for arg in _elementwise_operands(part) if not is_single_number(run, arg)]
        if any(_has_changed(run, arg, part) for arg in inner):
            inner = []
        own = slots.get((origin(part), LENGTH))
        if not inner or (own and own.fixed) or len(queue) >= _TERMS:
            yield length(run, current(run.state, part))
        else:
            queue += [arg for arg in inner if arg not in queue]
        for slot in (LENGTH, "size"):
            known = slots.get((origin(part), slot))
            if known and (number := run.number(known)).nonzero and not known.fixed:
                yield Term(Op.LEN, SIZE.within(max(number.low, 1), SIZE.high), (part,), part.site)
        empty = slots.get((origin(part), "empty"))
        is_selected = part.op is Op.SELECTION and _holds_somewhere(run, part.args[1])
        if is_selected or (empty and run.number(empty).point == 0):
            yield Term(Op.LEN, SIZE.without_zero(), (part,), part.site)


def _holds_somewhere(run: Run, mask: Term) -> bool:
    """Whether a test such as `mask.any()` or `mask.sum() > 0` has been passed."""
    tests = (guard.condition for guard in mask.guards or () if guard.condition)
    return any(
        part.op in (Op.ANY, Op.SUM, Op.COUNT) and part.args == (mask,) and run.number(part).nonzero
        for test in tests
        for part in parts(test, _TERMS)
    )


def _elementwise_operands(term: Term) -> tuple[Term, ...]:
    if term.op is Op.AS_ARRAY and term.args[0].op is Op.EACH:
        return term.args[0].args[:1]  # The elements of a list.
    if kind_of(term) or not (term.pointwise or term.op in _SAME_SHAPE):
        return ()
    return term.args


def dimension(run: Run, shape: Term, axis: int) -> Term | None:
    """`array.shape[0]`, which is the array's length."""
    if axis or shape.op is not Op.ATTRIBUTE or shape.name != "shape" or kind_of(shape):
        return None
    array = shape.args[0]
    return None if kind_of(array) else length_of(run.state, array)


def set_length(run: Run, array: Term, count: Term) -> None:
    """For a new array, whose first axis was asked to have this length."""
    number = run.number(count)
    if number.kinds == INT and number.low >= 0 and not number.form & ARRAY and not array.fixed:
        write_slot(run.state, (array, LENGTH), count)
    elif number.low > 0 and not number.kinds & OBJECT:
        set_not_empty(run, array)


def set_not_empty(run: Run, array: Term) -> None:
    if not array.fixed:
        learn_has_item(run.state, array)
