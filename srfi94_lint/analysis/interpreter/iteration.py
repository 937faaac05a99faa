"""What iterating over a value gives."""

from __future__ import annotations

from contextlib import suppress

from srfi94_lint.analysis.interpreter.effects import havoc, touch
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.contents import (
    COLLECTIONS,
    collection,
    current,
    element_shape,
    instantiate,
    kind_of,
    length_of,
    member,
    sequence,
)
from srfi94_lint.analysis.state.narrowing import learn, ranged, relate, remember
from srfi94_lint.analysis.state.payloads import Direction, EveryItem
from srfi94_lint.analysis.state.store import CONTAINERS
from srfi94_lint.analysis.state.terms import Fork, Site, Term, Unreachable, origin, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import INF, INT, INTEGER, SIZE, Number, join, make
from srfi94_lint.values.order import GREATER, LESS


def count_of(run: Run, iterable: Term) -> Term:
    """How many items iterating gives. For an unknown value that need not be its `len`."""
    if kind_of(iterable) in COLLECTIONS:
        return length_of(run.state, iterable)
    return Term(Op.LEN, SIZE, (iterable,), iterable.site, EveryItem())


def consume(run: Run, iterable: Term) -> None:
    """Apply the effects of iterating over a value: an iterator is used up."""
    if kind_of(iterable) == "instance" or origin(iterable).op is Op.EFFECTFUL_ITERATOR:
        havoc(run, iterable)
    elif iterable.op in (Op.ZIP, Op.ENUMERATE, Op.ITERATOR, Op.MAP):
        # Its other cells are those of its sources, which it only reads.
        position = unknown()
        position.cells = iterable.cells[:1]
        touch(run, position, CONTAINERS)
        for source in iterable.args:
            consume(run, source)
    elif kind_of(iterable) == "iterator":
        touch(run, iterable, CONTAINERS)


def span(start: Number, stop: Number, direction: int) -> Number:
    """The members of a `range`."""
    start, stop = (n.only(INT) if n.kinds & INT else INTEGER for n in (start, stop))
    upward, downward = make(INT, start.low, stop.high - 1), make(INT, stop.low + 1, start.high)
    return upward if direction > 0 else downward if direction < 0 else join(upward, downward)


def element(run: Run, iterable: Term, site: Site, turn: Fork | None = None) -> Term:
    """A term for any one item of an iterable. `turn` tells the first iteration from later ones."""
    state = run.state
    if iterable.op is Op.MAP and _has_changed_source(run, iterable):
        return unknown(Op.ELEMENT, (iterable,), site)
    if isinstance(iterable.entity, ir.Class):
        info = run.context.classes.info(iterable.entity)
        if info.is_enum:
            shape = run.context.annotations.class_values.instance(info)
            return instantiate(shape, Op.ELEMENT, (iterable,), site)
    if iterable.op is Op.ITERATOR:
        return element(run, iterable.args[0], site)
    if iterable.op is Op.ZIP:
        return sequence(state, "tuple", [element(run, i, site, turn) for i in iterable.args], site)
    if iterable.op is Op.ENUMERATE:
        source, start, stop = iterable.args
        pair = [_index(run, start, stop, 1, iterable, turn), element(run, source, site, turn)]
        return sequence(state, "tuple", pair, site)
    iterable = current(state, iterable) if kind_of(iterable) != "iterator" else iterable
    if turn and kind_of(iterable) != "iterator":
        length = length_of(state, iterable)
        if run.number(length).high > 0:
            learn(state.facts, length, ranged(1, INF))
    if iterable.op is Op.RANGE_OBJECT:
        start, stop, step = iterable.args
        number = run.number(step)
        direction = 1 if number.low >= 0 else -1 if number.high <= 0 else 0
        return _index(run, start, stop, direction, iterable, turn)
    if kind_of(iterable) == "text":
        return unknown(Op.ELEMENT, (iterable,), site)
    item = member(state, element_shape(state, iterable), Op.ELEMENT, (iterable,), site)
    if iterable.shape is None and item.cells:
        item.cells = tuple({*item.cells, *iterable.cells})  # A row of an array is a view.
    return item


def _has_changed_source(run: Run, lazy: Term) -> bool:
    return any(
        _has_changed_source(run, arg) if arg.op is Op.MAP else current(run.state, arg) is not arg
        for arg in lazy.args
    )


def _index(
    run: Run, start: Term, stop: Term, direction: int, source: Term, turn: Fork | None
) -> Term:
    facts = run.state.facts
    if direction and turn:
        relate(facts, start, stop, LESS if direction > 0 else GREATER)
    number = span(run.number(start), run.number(stop), direction)
    index = Term(
        Op.RANGE_INDEX,
        INTEGER if number.is_empty else number,
        (start, stop),
        source.site,
        Direction(direction),
    )
    index.samples = (source,)
    first = run.number(start)
    if turn and direction and first.kinds & INT:
        later = ranged(first.low + 1, INF) if direction > 0 else ranged(-INF, first.high - 1)
        turn.facts[0][index], turn.facts[1][index] = ranged(first.low, first.high), later
        remember(facts, turn)
    return index


def unpack(run: Run, term: Term, targets: list[ir.Expr], node: ir.Node) -> list[Term]:
    """A value for each target, and a list for a starred one."""
    term, site, count = current(run.state, term), run.site(node), len(targets)
    star = next((i for i, target in enumerate(targets) if isinstance(target, ir.Starred)), None)
    items = term.items
    if items is not None and star is None and len(items) == count:
        return list(items)
    if items is not None and star is not None and len(items) >= count - 1:
        end = len(items) - (count - 1 - star)
        return [*items[:star], sequence(run.state, "list", items[star:end], site), *items[end:]]
    values = [element(run, term, run.site(target)) for target in targets]
    for value in values:
        value.samples = tuple(sample for sample in value.samples if not sample.fixed)
    if term.op is Op.ATTRIBUTE and term.name == "shape" and not kind_of(term.args[0]) and count:
        values[0] = length_of(run.state, term.args[0])
    if star is not None:
        rest = Term(Op.LEN, SIZE, (term,), site)
        values[star] = collection("list", rest, element_shape(run.state, term), site, (term,))
    if kind_of(term) in ("list", "tuple") and items is None:
        with suppress(Unreachable):
            size = ranged(count, count) if star is None else ranged(count - 1, INF)
            learn(run.state.facts, length_of(run.state, term), size)
    consume(run, term)
    return values
