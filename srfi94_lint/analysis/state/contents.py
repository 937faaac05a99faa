"""Reads values whose contents can change, and converts between terms and shapes."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache

from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.narrowing import learn, ranged, sole_arm
from srfi94_lint.analysis.state.payloads import Member
from srfi94_lint.analysis.state.shapes import ANY, ANY_SIZE, MUTABLE
from srfi94_lint.analysis.state.store import ARRAYS, CONTAINERS, Slot, State
from srfi94_lint.analysis.state.terms import (
    SHARED,
    Aggregate,
    Cell,
    Computed,
    Guard,
    Shape,
    Site,
    Term,
    Unreachable,
    literal,
    origin,
    tick,
    unknown,
)
from srfi94_lint.catalog.ops import Op
from srfi94_lint.values.number import (
    ANY_FORM,
    ARRAY,
    FLOAT,
    INT,
    NAN,
    NOT_A_NUMBER,
    NUMERIC,
    NUMPY,
    OBJECT,
    SIZE,
    UNKNOWN,
    Number,
    join_all,
    make,
    meet,
)

COLLECTIONS = MUTABLE | {"tuple", "text"}
LENGTH, EACH = ("length",), ("each",)
_SLOTS = 64
_NESTING = 3


def kind_of(term: Term) -> str:
    """The sort of collection or object that a term is, as `Shape.kind` names it."""
    if term.shape:
        return term.shape.kind
    return "text" if term.fixed and isinstance(term.value, (str, bytes)) else ""


def is_object(term: Term) -> bool:
    """Whether it is an instance of a project class that does not behave as a plain number."""
    return kind_of(term) == "instance" and bool(term.number.kinds & OBJECT)


def text(site: Site | None, args: tuple[Term, ...] = ()) -> Term:
    """A new term for an unknown string."""
    return collection("text", Term(Op.LEN, SIZE, args, site), None, site, args)


def escape(term: Term) -> None:
    """Note that code that we do not follow may now hold the value."""
    for cell in term.cells:
        cell.escaped = cell.escaped or tick()


def resolved(state: State, term: Term) -> Term:
    """The term behind a choice that has only one path left, or else the term itself."""
    while term.fork and (only := sole_arm(state.facts, term)):
        known = state.facts.table.get(term)
        if known is not None:
            # This may be the first sign that the path is dead. Others may be joining it.
            with suppress(Unreachable):
                learn(state.facts, only, known)
        term = only
    return term


def current(state: State, term: Term) -> Term:
    """The term for a value's contents now. Call this before looking inside any value."""
    if term.fork:
        term = resolved(state, term)
    if not term.cells:
        return term
    is_collection = term.shape is not None and term.shape.kind in MUTABLE
    time = state.changed_at(term.cells, CONTAINERS if is_collection else ARRAYS)
    if time < term.born or not (is_collection or state.facts.number(term).form & ARRAY):
        return term
    if term.later is None:
        term.later = {}
    if time not in term.later:
        if term.shape and is_collection:
            promise = term.promise
            later = instantiate(_emptied(term.shape, promise), Op.CHANGED, (term,), term.site)
            later.promise = promise
        else:
            later = Computed(Op.CHANGED, (term,), _overwritten, term.site)
            later.number = _overwritten(term.number)
        later.cells = term.cells
        later.guards = guards_of(term)
        term.later[time] = later
    return term.later[time]


def guards_of(term: Term) -> list[Guard]:
    """The list of the tests of a term, which is made when it is first needed."""
    if term.guards is None:
        term.guards = []
    return term.guards


@lru_cache(maxsize=1 << 10)
def _overwritten(number: Number) -> Number:
    if not number.form & ARRAY:
        return number
    return make(number.kinds | INT | FLOAT | NAN, form=number.form)


def _emptied(shape: Shape, promise: Shape | None) -> Shape:
    """A collection's shape once anything may have been done to it."""
    element, value = (promise.element, promise.value) if promise else (None, None)
    return Shape(shape.number, shape.kind, None, element, value, default=shape.default)


def forgotten(shape: Shape) -> Shape:
    """What is left of a shape after its mutable parts may have changed."""
    if shape.declared or shape.is_constant:
        return shape
    if shape.kind in MUTABLE:
        return _emptied(shape, None)
    if shape.number.form & ARRAY:
        samples = () if shape.number.is_numpy else shape.samples
        return shape.but(number=_overwritten(shape.number), samples=samples)
    if shape.kind == "tuple":
        items = shape.items and tuple(map(forgotten, shape.items))
        return shape.but(items=items, element=shape.element and forgotten(shape.element))
    return shape


def shape_of(state: State, term: Term, nesting: int = _NESTING) -> Shape:
    """What is known of a term now, in a form that does not depend on the path."""
    term = current(state, term)
    number = state.facts.number(term)
    shape = term.shape
    if shape is None or (not nesting and shape.kind in COLLECTIONS):
        return Shape(number, samples=(term,), born=tick())
    result = Shape(number, shape.kind, owner=shape.owner, exact=shape.exact, born=tick())
    if shape.kind in COLLECTIONS:
        result.size = shape_of(state, length_of(state, term))
        result.element = _shallow(element_shape(state, term), nesting - 1)
        result.value = shape.value and _shallow(shape.value, nesting - 1)
        result.default = shape.default
        if term.entries:
            result.entries = {k: shape_of(state, v, nesting - 1) for k, v in term.entries.items()}
        if term.items is not None and len(term.items) <= 8:
            result.items = tuple(shape_of(state, item, nesting - 1) for item in term.items)
    return result


def _shallow(shape: Shape, nesting: int) -> Shape:
    """A shape cut off at a depth, so that a loop which keeps nesting a list still converges."""
    if shape.kind not in COLLECTIONS:
        return shape
    if not nesting:
        return Shape(shape.number)
    return shapes.with_parts(shape, lambda part: _shallow(part, nesting - 1)).but(
        element=shape.element and _shallow(shape.element, nesting - 1),
        value=shape.value and _shallow(shape.value, nesting - 1),
    )


def instantiate(
    shape: Shape, op: Op, args: tuple[Term, ...] = (), site: Site | None = None
) -> Term:
    """A new term for some value of this shape."""
    term = _aggregate(shape, op, args, site) if shape.kind else Term(op, shape.number, args, site)
    term.samples = shape.samples
    if (shape.number.form & ARRAY or shape.number.kinds & OBJECT) and not shape.is_constant:
        term.cells = SHARED
    if shape.declared:
        term.promise = shape
    return term


def _aggregate(shape: Shape, op: Op, args: tuple[Term, ...], site: Site | None) -> Aggregate:
    term = Aggregate(op, shape.number, args, site)
    term.shape = shape
    if shape.kind in COLLECTIONS:
        term.length = instantiate(shape.size or ANY_SIZE, Op.LEN, (term,), site)
        if shape.items is not None:
            term.items = tuple(instantiate(item, Op.ITEM, (term,), site) for item in shape.items)
        if shape.entries:
            parts = shape.entries.items()
            term.entries = {key: instantiate(part, Op.ITEM, (term,), site) for key, part in parts}
    return term


def member(state: State, shape: Shape, op: Op, args: tuple[Term, ...], site: Site | None) -> Term:
    """A new term for an element of a collection, allowing for changes since `shape` was taken."""
    if shape.born and max(state.changed_at(SHARED, c) for c in (ARRAYS, CONTAINERS)) > shape.born:
        shape = forgotten(shape)
    return instantiate(ANY if shape.number.is_empty else shape, op, args, site)


def collection(
    kind: str, length: Term, element: Shape | None, site: Site | None, args: tuple[Term, ...] = ()
) -> Aggregate:
    """A new collection, whose elements are known only by their shape."""
    term = Aggregate(Op.COLLECTION, NOT_A_NUMBER, args, site)
    term.shape = Shape(NOT_A_NUMBER, kind, element=element)
    term.length = length
    term.cells = (Cell(),) if kind in MUTABLE else ()
    return term


def sequence(state: State, kind: str, items: Sequence[Term], site: Site | None) -> Term:
    """A tuple or a list of known items."""
    term = collection(kind, literal(len(items), site), None, site)
    term.items, term.shape = tuple(items), Shape(NOT_A_NUMBER, kind, exact=True)
    for item in items:
        escape(item)
    return term


def element_shape(state: State, term: Term) -> Shape:
    """The shape of the elements that iterating over a value gives."""
    if term.items is not None:
        return shapes.join_all([shape_of(state, item, 1) for item in term.items])
    number = state.facts.number(term)
    if term.shape is None and not number.kinds & OBJECT and number.kinds & NUMERIC:
        return Shape(number.shaped(NUMPY | number.form & ~ANY_FORM), samples=(term,), born=tick())
    shape = (term.shape.element if term.shape else None) or ANY
    each = term.each or state.slots.get((term, EACH))
    if each is not None:
        narrowed = meet(shape.number, state.facts.number(each))
        if narrowed != shape.number:
            shape = shape.but(number=narrowed, born=shape.born or tick())
    return shape


def each_of(state: State, term: Term) -> Term:
    """One term that stands for all of a value's elements, so that a fact about it covers each."""
    number = state.facts.number(term)
    if term.shape is None and not number.kinds & OBJECT:
        return term
    if kind_of(term) not in COLLECTIONS:
        return read_slot(state, (term, EACH), lambda: unknown(Op.EACH, (term,), term.site))
    shape = element_shape(state, term)
    if not isinstance(term, Aggregate):
        return member(state, shape, Op.EACH, (term,), term.site)
    if term.each is None or term.items is not None or shape.number.form & ARRAY:
        term.each = member(state, shape, Op.EACH, (term,), term.site)
    return term.each


def length_of(state: State, term: Term) -> Term:
    """The length of a current value."""
    if term.length is not None:
        return term.length
    if isinstance(term.value, str | bytes) and term.op is Op.LITERAL:
        return literal(len(term.value), term.site)
    owner = origin(term)

    def fresh() -> Term:
        if not owner.number.is_numpy:
            return Term(Op.LEN, SIZE, (owner,), term.site)
        length = Computed(Op.LEN, (owner, size_of(state, owner)), _rows, term.site)
        length.number = SIZE
        return length

    return read_slot(state, (owner, LENGTH), fresh)


def size_of(state: State, array: Term) -> Term:
    """How many elements an array has."""
    owner = origin(array)
    size = Term(Op.ATTRIBUTE, SIZE, (owner,), array.site, Member("size"))
    return read_slot(state, (owner, "size"), lambda: size)


def _rows(_: Number, size: Number) -> Number:
    """An array that has elements has rows."""
    return SIZE.within(min(size.low, 1), SIZE.high)


def learn_has_item(state: State, term: Term) -> None:
    """Learn that a value is not empty, after an operation that would have raised if it were."""
    length = length_of(state, term)
    if state.facts.number(length).high:
        learn(state.facts, length, ranged(1, SIZE.high))


def read_slot(state: State, slot: Slot, fresh: Callable[[], Term]) -> Term:
    """The term in a slot. If the slot has none, or has been dropped, `fresh` makes one."""
    term = state.slots.get(slot)
    if term is None:
        term = fresh()
        write_slot(state, slot, term)
    return term


def write_slot(state: State, slot: Slot, term: Term) -> None:
    if len(state.slots) >= _SLOTS:
        del state.slots[next(iter(state.slots))]
    state.slots[slot] = term


def blend(parts: Sequence[tuple[Term, Number]], form: int, site: Site | None) -> Term:
    """An array whose elements come from several values, each cut down to a number."""
    term = Term(Op.BLEND, join_all([number for _, number in parts]).shaped(form), site=site)
    term.args = term.samples = tuple(
        Term(Op.BLEND_PART, number, (source,), site)
        for source, number in parts
        if not number.is_empty
    )
    for part in term.samples:
        part.samples = part.args
    term.cells = (Cell(),)
    return term if term.samples else unknown(site=site)


def as_elements(number: Number) -> Number:
    """The numbers in the array that NumPy makes of a value. Those in a list are unknown."""
    return UNKNOWN if number.kinds & OBJECT else number
