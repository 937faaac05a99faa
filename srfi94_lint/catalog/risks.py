"""What a mere mention of a library's name can lead to. It follows from the rows and signatures.

The index holds each call's arguments as text: a number's literal, `'` for another literal, or `_`.
"""

import ast
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from srfi94_lint.catalog.lookup import ALL_ROWS, CONSTANTS, PREDICATE_ROWS, ROWS, SIGNATURES
from srfi94_lint.catalog.numpy import ARRAY_METHODS
from srfi94_lint.catalog.python import OPERATOR_FUNCTIONS
from srfi94_lint.catalog.refinements import (
    BOUNDED_TYPES,
    CONSTRAINTS,
    LIBRARY_OBJECTS,
    NUMBER_TYPES,
)
from srfi94_lint.catalog.row import Need, Row
from srfi94_lint.catalog.signature import Measure, Signature
from srfi94_lint.catalog.srfi94 import REFINEMENTS
from srfi94_lint.catalog.tensors import lookup as tensors
from srfi94_lint.catalog.tensors.names import PARTIAL_NAMES
from srfi94_lint.values.number import INT, INTEGER, NUMERIC, OBJECT, Number, constant

FAILS = 1
"""It can be given a value outside its domain."""
NEEDS_INTEGER = 2
"""The same, but every integer is inside. It matters only where something else is `INEXACT`."""
INEXACT = 4
"""It can give a number that is no integer."""
REFINES = 8
"""It declares a range that other code must keep to."""

_ARITHMETIC = ("add", "sub", "mul", "matmul", "truediv", "floordiv", "mod", "pow")
OPERATOR_METHODS = frozenset(f"__{side}{name}__" for name in _ARITHMETIC for side in ("", "i", "r"))
CALL_METHODS = frozenset({"__call__", *tensors.MODULE_BASES.values()})
"""What a call of an instance may run."""

_REFINING = frozenset({
    *BOUNDED_TYPES, *CONSTRAINTS, *(f"srfi94.{name}" for name in REFINEMENTS), "typing.Literal",
})  # fmt: skip
_SYNONYMS = {
    "typing_extensions.": "typing.",
    "pydantic.v1.": "pydantic.",
    "pydantic.types.": "pydantic.",
    "srfi94.unsafe.": "srfi94.",
}
_CLASSES = ("builtins.int", "decimal.Decimal", "numpy.ndarray")
_COLLECTING = frozenset({"get", "list", "next", "pop", "reversed", "sorted", "sum", "tuple", "zip"})
_HALF = constant(0.5)
_DURATION = "total_seconds"

Arguments = Sequence[str] | None
"""The positional arguments of a call, or `None` if the name is not called there."""


@cache
def words() -> frozenset[str]:
    """The last parts of all the names that can have a risk."""
    tables = (ROWS, SIGNATURES, CONSTANTS, PREDICATE_ROWS, OPERATOR_FUNCTIONS, NUMBER_TYPES)
    names = (name for table in (*tables, _REFINING) for name in table)
    return _last_names(names) | PARTIAL_NAMES | {_DURATION}


@cache
def integer_takers() -> frozenset[str]:
    """The last names of the functions with an argument that must not be a float."""
    sized = (
        name
        for name, signature in SIGNATURES.items()
        if any(each.measure is Measure.INEXACTNESS for each in signature.preconditions)
    )
    return _last_names([*sized, *_takers(admit_floats=False)])


@cache
def finite_takers() -> frozenset[str]:
    """Those of the other functions that `NEEDS_INTEGER` is said of, such as `int`."""
    return _last_names(_takers(admit_floats=True)) - integer_takers()


def _takers(*, admit_floats: bool) -> Iterator[str]:
    for row in ALL_ROWS:
        needs = (need for need in row.needs if admits_integers(need))
        is_taker = any(need.domain.contains(_HALF) is admit_floats for need in needs)
        if is_taker and not row.name.startswith("srfi94."):  # Any use of those is analysed.
            yield row.name


@cache
def float_keepers() -> frozenset[str]:
    """The last names of the functions that give a float only if they get one, as `abs` does."""
    kept = (
        row.name
        for row in ALL_ROWS
        if not _is_inexact(row.apply(*[INTEGER] * len(row.parameters)))
        and _is_inexact(row.apply(*[_HALF] * len(row.parameters)))
    )
    return _last_names(kept) | _COLLECTING


def _last_names(names: Iterable[str]) -> frozenset[str]:
    return frozenset(name.rpartition(".")[2] for name in names)


def is_library_function(name: str) -> bool:
    """As against a method of some value in a library, such as `numpy.pi.conjugate`."""
    return name in ROWS or name in SIGNATURES


@cache
def of_call(name: str, arguments: Arguments, has_more: bool) -> int:
    """The risks of a qualified name or an operator. `has_more` stands for further arguments."""
    for spelling, usual in _SYNONYMS.items():
        name = usual + name.removeprefix(spelling) if name.startswith(spelling) else name
    name = OPERATOR_FUNCTIONS.get(name, name)
    if name.startswith("srfi94.") and name in ROWS:
        return FAILS | INEXACT  # They refuse whatever is no number.
    if name.partition(".")[0] in tensors.PACKAGES:
        return FAILS if name.rpartition(".")[2] in PARTIAL_NAMES else 0
    risk = REFINES if name in _REFINING else 0
    if name in CONSTANTS or (name in NUMBER_TYPES and _is_inexact(NUMBER_TYPES[name])):
        risk |= INEXACT
    given, has_more = arguments or (), has_more or arguments is None
    rows = [*ROWS.get(name, ()), *filter(None, [PREDICATE_ROWS.get(name)])]
    signature = SIGNATURES.get(name)
    for row in rows:
        if signature:  # Its parameters need not be the row's.
            risk |= _of_row(row, ())
        elif (
            row.parameters[-1:] == ("*",)
            or len(given) == len(row.parameters)
            or (has_more and len(given) < len(row.parameters))
        ):
            risk |= _of_row(row, given)
    return risk | (_of_signature(signature, given, has_more) if signature else 0)


@cache
def of_method(name: str, arguments: Sequence[str], has_more: bool) -> int:
    """The risks of a method of a value that may be anything."""
    is_partial = name in PARTIAL_NAMES and _fits_a_tensor(name, len(arguments) + has_more)
    risk = FAILS if is_partial else INEXACT if name == _DURATION else 0
    for function, has_receiver in _methods().get(name, ()):
        risk |= of_call(function, ("_",) * has_receiver + tuple(arguments), has_more)
    return risk


def _fits_a_tensor(method: str, count: int) -> bool:
    """`x.log()` may be a tensor's method, and `x.log(message)` is not."""
    found = (tensors.method(library, method) for library in tensors.PACKAGES.values())
    return any(
        f and (f.signature.rest or count < len(set(f.signature.keywords.values()))) for f in found
    )


@cache
def _methods() -> dict[str, list[tuple[str, bool]]]:
    """For each method, the functions that describe it, and whether they take its receiver."""
    found = defaultdict(list)
    for function in {**ROWS, **SIGNATURES}:
        owner, _, name = function.rpartition(".")
        if owner in _CLASSES or (owner == "numpy" and name in ARRAY_METHODS):
            found[name].append((function, True))
        elif owner in LIBRARY_OBJECTS.values():
            found[name].append((function, False))
    return found


def _of_row(row: Row, arguments: Sequence[str]) -> int:
    count = max(len(row.parameters), len(arguments))
    literals = [*map(_literal, arguments), *[None] * count][:count]
    operands = [literal or INTEGER for literal in literals]
    risk = INEXACT if _is_inexact(row.apply(*operands)) else 0
    for need in row.needs:
        if need.operand < count and not any(_excuses(need, literals)):
            risk |= NEEDS_INTEGER if admits_integers(need, literals[need.operand]) else FAILS
    return risk


def _excuses(need: Need, literals: Sequence[Number | None]) -> Iterator[bool]:
    own = () if need.of_length else ((need.operand, need.domain),)
    for position, domain in (*own, *need.unless):
        literal = literals[position] if position < len(literals) else None
        yield literal is not None and domain.contains(literal)


def admits_integers(need: Need, literal: Number | None = None) -> bool:
    return literal is None and not need.of_length and need.domain.contains(INTEGER)


def _of_signature(signature: Signature, arguments: Sequence[str], has_more: bool) -> int:
    names = [parameter.name for parameter in signature.parameters]
    passed = dict(zip(names, arguments, strict=False))
    risk = 0
    for condition in signature.preconditions:
        if passed.keys().isdisjoint(condition.without) and (
            has_more or condition.parameter in passed
        ):
            literal = _literal(passed.get(condition.parameter, "_"))
            is_plain = condition.measure is Measure.VALUE and not condition.minus
            if condition.measure is Measure.INEXACTNESS:
                risk |= NEEDS_INTEGER
            elif not (is_plain and literal and condition.need.domain.contains(literal)):
                risk |= FAILS
    return risk


def _literal(argument: str) -> Number | None:
    return None if argument in "_'" else constant(ast.literal_eval(argument))


def _is_inexact(number: Number) -> bool:
    return bool(number.kinds & NUMERIC & ~INT) and not number.kinds & OBJECT
