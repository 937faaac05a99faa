"""The operators and methods of lists, tuples, sets and text."""

from __future__ import annotations

from dataclasses import replace

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.interpreter.effects import read_place, touch
from srfi94_lint.analysis.interpreter.iteration import consume, count_of
from srfi94_lint.analysis.interpreter.obligations import conform
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import rebind
from srfi94_lint.analysis.models.preconditions import check_integer
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import (
    COLLECTIONS,
    collection,
    current,
    element_shape,
    escape,
    kind_of,
    length_of,
    member,
    sequence,
    shape_of,
    text,
)
from srfi94_lint.analysis.state.payloads import Member
from srfi94_lint.analysis.state.shapes import ANY, NOTHING
from srfi94_lint.analysis.state.store import CONTAINERS
from srfi94_lint.analysis.state.terms import Aggregate, Shape, Term, literal, origin, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.signature import INTEGER_COUNT
from srfi94_lint.syntax import ir
from srfi94_lint.values import arithmetic
from srfi94_lint.values.number import ARRAY, BOOLEAN, INT, NOT_A_NUMBER, PLAIN, SIZE, Bound, Number

_SET_METHODS = {"union": "|", "intersection": "&", "difference": "-", "symmetric_difference": "^"}
_TEXT_RESULTS = frozenset({
    "capitalize", "casefold", "center", "decode", "encode", "format", "join", "ljust", "lower",
    "lstrip", "removeprefix", "removesuffix", "replace", "rjust", "rstrip", "strip", "title",
    "upper", "zfill",
})  # fmt: skip
_READING = frozenset({
    "copy", "count", "endswith", "find", "index", "isdigit", "isdisjoint", "issubset", "issuperset",
    "items", "keys", "lower", "split", "splitlines", "startswith", "strip", "upper", "values",
})  # fmt: skip
"""The methods that change nothing, whatever object has them."""
_ITEMS = 16


def _total_size(a: Number, b: Number) -> Number:
    return arithmetic.add(a, b).within(0, SIZE.high)


def sized(low: Bound, high: Bound, *sources: Term, op: Op = Op.LEN) -> Term:
    return Term(op, SIZE.within(min(low, SIZE.high), high), sources, sources[0].site)


def operate(run: Run, operator: str, left: Term, right: Term, node: ir.Node) -> Term | None:
    """The result of an operator on a collection or a string. `None` if it may be arithmetic."""
    state, site, kinds = run.state, run.site(node), (kind_of(left), kind_of(right))
    if operator == "*":
        _check_repeats(run, left, right, node)
    if "text" in kinds:
        if operator == "/":
            return Term(Op.PATH, NOT_A_NUMBER, (left, right), site)
        is_text = kinds[0] == "text" and (operator == "%" or kinds[1] == "text")
        return text(site, (left, right)) if is_text else unknown(Op.CALL, (left, right), site)
    if kinds == ("set", "set") and operator in _SET_METHODS.values():
        return _of_sets(run, operator, left, right, node)
    if kinds[0] in ("list", "tuple") and operator == "+" and kinds[1] in ("list", "tuple"):
        if left.items and right.items and len(left.items + right.items) <= _ITEMS:
            return sequence(state, kinds[0], left.items + right.items, site)
        sizes = length_of(state, left), length_of(state, right)
        element = shapes.join(element_shape(state, left), element_shape(state, right))
        return collection(kinds[0], run.derive(Op.ADD, sizes, _total_size, node), element, site)
    whole, times = (left, right) if kinds[0] else (right, left)
    count = run.number(times)
    is_count = count.kinds == INT and count.form == PLAIN
    if operator == "*" and kind_of(whole) in ("list", "tuple") and is_count:
        size = arithmetic.multiply(run.number(length_of(state, whole)), count)
        length = sized(max(size.low, 0), max(size.high, 0), times)
        return collection(kind_of(whole), length, element_shape(state, whole), site)
    if (
        operator in ("+", "-", "*", "%", "&", "|", "^")
        and not count.is_numpy
        and "instance" not in kinds
    ):
        return unknown(Op.CALL, (left, right), site)
    return None


def _check_repeats(run: Run, left: Term, right: Term, node: ir.Node) -> None:
    """A sequence is repeated a whole number of times, unless an array makes it a product."""
    if not isinstance(node, ir.Binary) or (kind_of(left) and kind_of(right)):
        return
    whole, times, where = (left, right, node.right) if kind_of(left) else (right, left, node.left)
    count = run.number(times)
    is_repeated = kind_of(whole) == "text" or len(whole.items or ()) == 1 or not count.form & ARRAY
    if kind_of(whole) in ("list", "tuple", "text") and is_repeated and not count.is_numpy:
        since = len(run.journal.checks)
        check_integer(run, "repeat", INTEGER_COUNT, Argument(times, where), node)
        for check in run.journal.checks[since:]:
            # Vectors often inherit from `tuple`, and make `*` a scaling.
            check.ambiguous |= kind_of(whole) == "tuple" and whole.items is None
            # What is scaled by a written fraction is an array or a number, whatever is declared.
            check.ambiguous |= origin(whole).promise is not None and times.fixed


def _of_sets(run: Run, operator: str, left: Term, right: Term, node: ir.Node) -> Term:
    state = run.state
    sizes = length_of(state, left), count_of(run, right)
    a, b = map(run.number, sizes)
    element = element_shape(state, left)
    if operator != "-":
        element = shapes.join(element, element_shape(state, right))
    if operator == "|":
        length = sized(max(a.low, min(b.low, 1)), SIZE.high, *sizes, op=Op.UNION_LEN)
    else:
        length = sized(0, SIZE.high if operator == "^" else a.high, *sizes, op=Op.OVERLAP_LEN)
    length.site = run.site(node)
    return collection("set", length, element, length.site, (left, right))


def become(
    run: Run, owner: Term, length: Term, element: Shape, value: Shape | None = None
) -> Aggregate:
    """A new term for a collection after a change. Its aliases only learn that it has changed."""
    touch(run, owner, CONTAINERS)
    term = collection(kind_of(owner), length, element, owner.site, (owner,))
    assert term.shape
    term.shape.default = owner.shape and owner.shape.default
    term.shape.value, term.cells, term.promise = value, owner.cells, owner.promise
    return term


def admit(run: Run, promise: Shape | None, term: Term, where: ir.Node) -> Shape:
    """Check a value against the declared type of a collection's elements, and give its shape."""
    if promise:
        conform(run, term, promise, where, "an element of this collection")
    escape(term)
    return shape_of(run.state, term, 2)


def put(run: Run, owner: Term, index: Term, term: Term, where: ir.Node) -> Term:
    """A list after `owner[index] = term`."""
    state, position = run.state, run.number(index)
    stored = admit(run, (owner.promise or ANY).element, term, where)
    # The store may be the very repair of an earlier value, so that one is no evidence now.
    element = shapes.join(replace(element_shape(state, owner), samples=()), stored)
    changed = become(run, owner, length_of(state, owner), element)
    items = list(owner.items or ())
    if position.kinds == INT and position.is_constant and -len(items) <= position.low < len(items):
        items[int(position.low)] = term
        changed.items = tuple(items)
    return changed


def update(run: Run, operator: str, owner: Term, other: Term, node: ir.Node) -> Term:
    """A mutable collection after an augmented assignment."""
    kind = kind_of(owner)
    if (kind, operator) in (("list", "+"), ("set", "|")) and not run.number(other).is_numpy:
        # What is declared a `Sequence` may be a tuple, which the operator leaves as it was.
        return _extended(run, owner, Argument(other, node))
    escape(owner)
    escape(other)
    touch(run, owner, CONTAINERS)
    return unknown(Op.CALL, (owner, other), run.site(node))


def _extended(run: Run, owner: Term, more: Argument) -> Term:
    state = run.state
    more = more._replace(term=current(state, more.term))
    sizes = length_of(state, owner), count_of(run, more.term)
    added = element_shape(state, more.term)
    if owner.promise and owner.promise.element and owner.promise.element.is_refined:
        sample = member(state, added, Op.EACH, (more.term,), more.term.site)
        admit(run, owner.promise.element, sample, more.node)
    consume(run, more.term)
    return become(
        run, owner, _grown(run, owner, *sizes), shapes.join(element_shape(state, owner), added)
    )


def _grown(run: Run, owner: Term, length: Term, more: Term) -> Term:
    if kind_of(owner) == "set":
        low = max(run.number(length).low, min(run.number(more).low, 1))
        return sized(low, SIZE.high, length, more)
    grown = run.derive(Op.ADD, (length, more), _total_size, None)
    grown.site = grown.site or length.site
    return grown


def method(run: Run, receiver: Argument, name: str, arguments: Arguments) -> Term | None:
    owner, kind, site = receiver.term, kind_of(receiver.term), run.site(arguments.node)
    given = arguments.positional
    result = None
    if kind == "text":
        result = _of_text(run, owner, name, arguments)
    elif kind == "set" and name in _SET_METHODS and len(given) == 1:
        result = _of_sets(
            run, _SET_METHODS[name], owner, current(run.state, given[0].term), arguments.node
        )
        consume(run, given[0].term)
    elif kind in ("list", "set") and (changed := _changed(run, owner, name, arguments)):
        element = element_shape(run.state, owner)
        rebind(run, receiver.node, changed)
        if name == "pop":
            return member(run.state, replace(element, samples=()), Op.ELEMENT, (owner,), site)
        result = literal(None, site)
    elif kind in ("list", "set") and name == "copy":
        length = length_of(run.state, owner)
        result = collection(kind, length, element_shape(run.state, owner), site, (owner,))
    if result or name not in _READING or kind == "instance":
        return result
    if kind in COLLECTIONS and name in ("count", "index"):
        return Term(
            Op.COUNT if name == "count" else Op.POSITION, SIZE, (owner, *arguments.terms), site
        )
    escape(owner)
    read = (owner, *arguments.terms) if name == "count" else (owner,)
    slot = (owner, (name, *(term.key for term in arguments.terms)))
    return read_place(run, slot, lambda: unknown(Op.QUERY, read, site, Member(name)))


def _changed(run: Run, owner: Term, name: str, arguments: Arguments) -> Term | None:
    state, given = run.state, arguments.positional
    length, element = length_of(state, owner), element_shape(state, owner)
    if name in ("append", "add", "insert") and given:
        added = admit(run, (owner.promise or ANY).element, *given[-1])
        # A `deque` can be full.
        is_bounded = (
            owner.promise is not None and not owner.promise.exact and kind_of(owner) == "list"
        )
        grown = _grown(run, owner, length, literal(1))
        if is_bounded:
            grown = sized(max(run.number(length).low, 1), SIZE.high, length)
        return become(run, owner, grown, shapes.join(element, added))
    if name in ("extend", "update") and len(given) == 1:
        return _extended(run, owner, given[0])
    if name in ("pop", "remove", "discard"):
        size = run.number(length)
        return become(
            run, owner, sized(size.low - 1, size.high, length), replace(element, samples=())
        )
    if name in ("sort", "reverse") and "key" not in arguments.keywords:
        return become(run, owner, length, element)
    if name == "clear":
        return become(run, owner, literal(0, run.site(arguments.node)), NOTHING)
    return None


def _of_text(run: Run, owner: Term, name: str, arguments: Arguments) -> Term | None:
    site = run.site(arguments.node)
    if name in _TEXT_RESULTS:
        for term in arguments.terms:
            consume(run, term)
        return text(site, (owner,))
    if name in ("split", "rsplit", "splitlines"):
        separator = arguments.get(0, "sep") if name != "splitlines" else None
        least = int(separator is not None and kind_of(separator.term) == "text")
        length = Term(Op.LEN, SIZE.within(least, SIZE.high), (owner,), site)
        return collection("list", length, Shape(NOT_A_NUMBER, "text"), site, (owner,))
    if name.startswith("is") or name in ("startswith", "endswith"):
        return Term(Op.QUERY, BOOLEAN, (owner,), site)
    return None
