"""Bounds on the size of values, so that no checked code can use up our time or memory.

Each operation is refused beforehand if its result could be far too large, and afterwards if it is
too large at all.
"""

from collections import deque
from collections.abc import ItemsView, Iterator, KeysView, ValuesView
from decimal import Decimal
from fractions import Fraction
from math import inf, prod

from srfi94_lint.witness.objects import LibraryValue
from srfi94_lint.witness.signals import GiveUp, Value

MOST_ITEMS = 4096
MOST_BITS = 4096
MOST_AXES = 6
MOST_WORK = 1 << 20
"""The most items that one library call may produce or visit before its result is refused."""

SEQUENCES = (list, tuple, str, bytes, deque)
CONTAINERS = (list, tuple, set, frozenset, dict, deque)
VIEWS = (KeysView, ValuesView, ItemsView)
_ATOMS = frozenset({float, bool, complex, type(None)})


def require(condition: bool) -> None:
    if not condition:
        raise GiveUp("too large")


def is_array(value: Value) -> bool:
    """Whether it is an array or a scalar of NumPy's, told without loading NumPy."""
    return hasattr(type(value), "__array_interface__")


def is_finite(value: Value) -> bool:
    if isinstance(value, LibraryValue):
        value = value.numbers()
    if is_array(value):
        return value.dtype.kind not in "fc" or bool((abs(value) < inf).all())
    return not isinstance(value, float | complex) or abs(value.real) + abs(value.imag) < inf


def size_of(value: Value) -> int:
    """How many items it has itself. Raises `GiveUp` for one that is too large to keep."""
    kind = type(value)
    if kind in _ATOMS:
        return 1
    if kind is int:
        require(value.bit_length() <= MOST_BITS)
        return 1 + int(value.bit_length()) // 32
    if kind is Fraction:
        return size_of(value.numerator) + size_of(value.denominator)
    if kind is Decimal:
        require(abs(value.adjusted()) <= MOST_BITS // 4)
        return 1
    if isinstance(value, LibraryValue):
        value = value.numbers()
    if is_array(value):
        require(value.size <= MOST_ITEMS and value.ndim <= MOST_AXES)
        require(max(value.shape, default=0) <= MOST_ITEMS and value.dtype.kind in "biufc")
        require(prod(length or 1 for length in value.shape) <= MOST_WORK)
        return int(value.size) or 1
    if isinstance(value, CONTAINERS + SEQUENCES):
        require(len(value) <= MOST_ITEMS)
        return len(value) or 1
    return 1


def leaves(value: Value) -> Iterator[Value]:
    """All that is no container in a value. A list that holds itself is refused, as too large."""
    pending, count = [value], 0
    while pending:
        each = pending.pop()
        if isinstance(each, CONTAINERS + VIEWS):
            count += len(each) + 1
            require(count <= 2 * MOST_ITEMS)
            pending += each
            if isinstance(each, dict):
                pending += each.values()
        else:
            yield each


def weight(value: Value) -> int:
    """How many items it has at every depth. Raises `GiveUp` if they are too many to go through."""
    if type(value) in _ATOMS:
        return 1
    total = 0
    for leaf in leaves(value):
        if type(leaf) is range:
            require(not leaf[MOST_ITEMS:])
            total += len(leaf)
        else:
            total += size_of(leaf)
    require(total <= 4 * MOST_ITEMS)
    return total or 1


def shape_of(value: Value) -> tuple[int, ...]:
    """The shape that a value has as an array."""
    if isinstance(value, LibraryValue):
        value = value.numbers()
    if is_array(value):
        return tuple(value.shape)
    shape: list[int] = []
    while isinstance(value, list | tuple | range | deque):
        require(len(shape) <= MOST_AXES)
        shape.append(len(value))
        value = value[0] if value else None
    return (*shape, *(value.shape if is_array(value) else ()))


def require_small_broadcast(*operands: Value) -> None:
    shapes = [shape[::-1] for shape in map(shape_of, operands) if shape]
    if len(shapes) > 1:
        axes = range(max(map(len, shapes)))
        require(prod(max(s[i] for s in shapes if i < len(s)) for i in axes) <= MOST_ITEMS)


def require_small_result(operator: str, left: Value, right: Value) -> None:
    """Refuse the powers, shifts, repeats and broadcasts whose result would be huge."""
    if operator == "**" and isinstance(left, int | Fraction) and isinstance(right, int | Fraction):
        bits = max(left.numerator.bit_length(), left.denominator.bit_length()) - 1
        require(bits * abs(right.numerator) // right.denominator <= MOST_BITS)
    elif operator == "<<" and isinstance(left, int) and isinstance(right, int):
        require(right <= MOST_BITS)
    elif operator == "*" and (isinstance(left, SEQUENCES) or isinstance(right, SEQUENCES)):
        items, count = (left, right) if isinstance(left, SEQUENCES) else (right, left)
        if isinstance(count, int) or (is_array(count) and not count.ndim):
            require(len(items) * int(count) <= MOST_ITEMS)
    if operator == "@":
        require(weight(left) * weight(right) <= MOST_WORK)
    elif any(is_array(each) or isinstance(each, LibraryValue) for each in (left, right)):
        weight((left, right))
        require_small_broadcast(left, right)
