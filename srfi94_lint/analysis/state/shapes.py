"""Shapes: what is known of a value apart from any one run.

Annotations, a collection's elements, a class's attributes and a loop's variables are all shapes.
Each use of one makes a new term, so that a fact about one element says nothing of the next.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

from srfi94_lint.analysis.state.terms import Shape
from srfi94_lint.values import number as numbers
from srfi94_lint.values.number import EMPTY, NONE, SIZE, UNKNOWN

MUTABLE = frozenset({"list", "set", "dict", "iterator"})
_SAMPLES = 6


ANY = Shape(UNKNOWN)
NOTHING = Shape(EMPTY)
ANY_SIZE = Shape(SIZE)


def join(a: Shape, b: Shape, widening: bool = False) -> Shape:
    """The shape of a value that has either shape. With `widening`, every chain of joins ends."""
    if a is b or b.number.is_empty:
        return a
    if a.number.is_empty:
        return b
    number = (numbers.widen if widening else numbers.join)(a.number, b.number)
    samples = tuple(dict.fromkeys((*a.samples, *b.samples)))[:_SAMPLES]
    if NONE in (a.number.kinds, b.number.kinds):
        return (b if a.number.kinds == NONE else a).but(number=number, samples=samples)
    born = min((shape.born for shape in (a, b) if shape.born), default=0)
    result = Shape(number, samples=samples, born=born, declared=a.declared and b.declared)
    kinds = {a.kind, b.kind}
    if a.owner is not b.owner or (len(kinds) > 1 and kinds != {"list", "tuple"}):
        return result

    def both(x: Shape | None, y: Shape | None) -> Shape | None:
        return join(x, y, widening) if x and y else None

    result.kind, result.owner, result.exact = (
        min(kinds),
        a.owner,
        a.exact and b.exact and len(kinds) == 1,
    )
    result.size, result.element = both(a.size, b.size), both(a.element, b.element)
    result.value = both(a.value, b.value)
    result.default = both(a.default, b.default) or a.default or b.default
    if a.entries and b.entries:
        shared = (key for key in a.entries if key in b.entries)
        result.entries = {key: join(a.entries[key], b.entries[key], widening) for key in shared}
    if a.items is not None and b.items is not None and len(a.items) == len(b.items):
        result.items = tuple(join(x, y, widening) for x, y in zip(a.items, b.items, strict=True))
    return result


def join_all(shapes: list[Shape]) -> Shape:
    return reduce(join, shapes, NOTHING)


def includes(a: Shape | None, b: Shape | None) -> bool:
    """Whether `a` is true of every value that `b` describes. `None` describes anything."""
    if a is None or a is b or (b is not None and b.number.is_empty):
        return True
    b = b or ANY
    if not numbers.includes(a.number, b.number):
        return False
    if not a.kind or b.number.kinds == NONE:
        return True
    if (a.kind != b.kind and (a.kind, b.kind) != ("list", "tuple")) or a.owner is not b.owner:
        return False
    if a.items is not None and (
        b.items is None or len(a.items) != len(b.items) or not all(map(includes, a.items, b.items))
    ):
        return False
    others = b.entries or {}
    if a.entries and not all(k in others and includes(x, others[k]) for k, x in a.entries.items()):
        return False
    if b.default and not includes(a.default or NOTHING, b.default):
        return False
    inner = (a.size, b.size or ANY_SIZE), (a.element, b.element), (a.value, b.value)
    return (b.exact or not a.exact) and all(includes(x, y) for x, y in inner)


def without_evidence(shape: Shape) -> Shape:
    """The same shape without its sample values."""
    size = shape.size and without_evidence(shape.size)
    return shape.but(samples=(), size=size)


def with_parts(shape: Shape, change: Callable[[Shape], Shape]) -> Shape:
    """A shape with each of its known items and entries changed."""
    return shape.but(
        items=shape.items and tuple(map(change, shape.items)),
        entries=shape.entries and {key: change(part) for key, part in shape.entries.items()},
    )
