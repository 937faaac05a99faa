"""Calls of anything outside the project."""

from __future__ import annotations

import re
import struct

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments, opaque
from srfi94_lint.analysis.interpreter.conditions import compare, note_guard, test
from srfi94_lint.analysis.interpreter.iteration import element
from srfi94_lint.analysis.interpreter.operations import apply_row, binary
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models import (
    array_functions,
    arrays,
    builtins,
    catalog_calls,
    iterators,
    mappings,
    masks,
    preconditions,
    quantities,
)
from srfi94_lint.analysis.models.binding import bind
from srfi94_lint.analysis.models.builtins import Model
from srfi94_lint.analysis.models.tensors import calls as tensors
from srfi94_lint.analysis.state.contents import (
    collection,
    current,
    escape,
    instantiate,
    kind_of,
    sequence,
    shape_of,
)
from srfi94_lint.analysis.state.terms import Shape, Term, Unreachable, origin, unknown
from srfi94_lint.catalog import numpy_random, stdlib
from srfi94_lint.catalog.lookup import PREDICATE_ROWS, SIGNATURES, row_for
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.predicates import COMPARISONS, PREDICATES
from srfi94_lint.catalog.python import OPERATOR_FUNCTIONS
from srfi94_lint.values.number import (
    ANY_FLOAT,
    BOOLEAN,
    INT,
    NOT_A_NUMBER,
    SIZE,
    UNKNOWN,
    Number,
    make,
)

GENERATORS = {"random": stdlib.GENERATORS, "numpy.random": numpy_random.GENERATORS}
"""The modules whose functions are also the methods of these classes."""

_HARMLESS = re.compile(
    r"(math|cmath|srfi94|statistics|os\.path|time|logging|warnings|numpy\.(linalg|fft|ma))\..*"
    r"|builtins\.(print|type|hasattr|callable|issubclass|slice|\w*(Error|Exception|Warning))"
    r"|numpy\.(shape|ndim|size|isscalar|array_equal|interp|meshgrid|iscomplexobj|result_type)"
)
"""The functions that change no value."""
_READERS = frozenset({"builtins.print", "builtins.type", "numpy.shape", "numpy.size", "numpy.ndim"})
_LAZY = ("builtins.map", "builtins.filter", "itertools.")
_FIELD = re.compile(r"(\d*)([a-zA-Z?])")
_MOST_FIELDS = 64


def call(run: Run, name: str, arguments: Arguments) -> Term:
    if result := tensors.function(run, name, arguments):
        return result
    model = _MODELS.get(name)
    if arguments.unplaced and model is not _exit:
        result = catalog_calls.call(run, name, arguments)
    elif model:
        if name in SIGNATURES and (binding := bind(name, arguments)):
            preconditions.check(run, binding)
        result = model(run, name, arguments)
    elif name.startswith(("numpy.", "scipy.")):
        result = arrays.call(run, name, arguments)
    else:
        result = catalog_calls.call(run, name, arguments)
    if result:
        return result
    has_effects = "out" in arguments.keywords or any(t.op is Op.FUNCTION for t in arguments.terms)
    if has_effects or not _HARMLESS.fullmatch(name):
        result = opaque(run, arguments)
        if name.startswith(_LAZY) and any(
            t.op in (Op.FUNCTION, Op.ENTITY) for t in arguments.terms
        ):
            result.op = Op.EFFECTFUL_ITERATOR  # The function runs when the result is consumed.
        return result
    if name.startswith(("numpy.", "builtins.")) and name not in _READERS:
        for term in arguments.terms:
            escape(term)  # The result may hold it, or be a view of it.
    return unknown(Op.CALL, arguments.terms, run.site(arguments.node))


def _exit(run: Run, name: str, arguments: Arguments) -> Term:
    raise Unreachable


def _cast(run: Run, _: str, arguments: Arguments) -> Term | None:
    value = arguments.get(1, "val")
    return value.term if value else None


def _predicate(run: Run, name: str, arguments: Arguments) -> Term | None:
    if len(arguments.terms) != 1 or arguments.keywords:
        return None
    (term, where), node = arguments.positional[0], arguments.node
    is_elementwise = name.startswith("numpy.")
    term = masks.as_operand(run, term) if is_elementwise else current(run.state, term)
    if name in PREDICATE_ROWS:
        apply_row(run, PREDICATE_ROWS[name], (term,), node, (where,))
    result = test(run, term, PREDICATES[name], node, name, is_elementwise)
    note_guard(run, result, node)
    return result


def _comparison(run: Run, name: str, arguments: Arguments) -> Term | None:
    result = catalog_calls.call(run, name, arguments)
    if len(arguments.terms) != 2:
        return result
    left, right = arguments.terms
    return compare(run, COMPARISONS[name], left, right, arguments.node)


def _isclose(run: Run, _: str, arguments: Arguments) -> Term | None:
    """Model `math.isclose`, whose false result shows that the two numbers differ."""
    if len(arguments.positional) != 2:
        return None
    pair, node = arguments.terms[:2], arguments.node
    sides = (
        compare(run, "==", pair[0], pair[1], node),
        Term(Op.QUERY, BOOLEAN, pair, run.site(node)),
    )
    return run.derive(Op.EITHER, sides, row_for("|", 2).apply, node)


def _operator(run: Run, name: str, arguments: Arguments) -> Term | None:
    if len(arguments.positional) != 2:
        return None
    left, right = (masks.as_operand(run, term) for term in arguments.terms[:2])
    nodes = [argument.node for argument in arguments.positional]
    return binary(run, OPERATOR_FUNCTIONS[name], left, right, arguments.node, nodes)


def _patch(run: Run, name: str, arguments: Arguments) -> Term | None:
    """Model `nan_to_num`, which counts as a guard against whatever made a NaN."""
    for term in arguments.terms[:1]:
        note_guard(run, Term(Op.NAN_TO_NUM, UNKNOWN, (term,)), arguments.node)
    return arrays.call(run, name, arguments)


def _map(run: Run, _: str, arguments: Arguments) -> Term | None:
    """Model `map` of a catalog function. That has no effects, so it can be run at once."""
    if len(arguments.positional) != 2:
        return None
    function, source = origin(arguments.positional[0].term), arguments.positional[1]
    if not catalog_calls.rows_of(function.library_name):
        return None
    site, now = run.site(arguments.node), run.state
    run.state = now.copy()
    try:
        item = Argument(element(run, current(run.state, source.term), site), source.node)
        result = call(run, function.library_name, Arguments(arguments.positional[0].node, [item]))
        shape = shape_of(run.state, result)
    finally:
        run.state = now
    escape(source.term)
    mapped = collection(
        "iterator", Term(Op.LEN, SIZE, (source.term,), site), shape, site, (source.term,)
    )
    mapped.op, mapped.cells = Op.MAP, mapped.cells + source.term.cells
    return mapped


def _choice(run: Run, _: str, arguments: Arguments) -> Term | None:
    if len(arguments.positional) != 1 or kind_of(arguments.terms[0]) not in ("list", "tuple"):
        return None
    return element(run, current(run.state, arguments.terms[0]), run.site(arguments.node))


def _generator(kind: str) -> Model:
    def model(run: Run, _: str, arguments: Arguments) -> Term:
        return instantiate(
            Shape(NOT_A_NUMBER, kind), Op.RANDOM_GENERATOR, (), run.site(arguments.node)
        )

    return model


def _unpack(run: Run, _: str, arguments: Arguments) -> Term | None:
    layout = arguments.terms[0].value if arguments.terms and arguments.terms[0].fixed else None
    if not isinstance(layout, str):
        return None
    site, order = run.site(arguments.node), layout[:1] if layout[:1] in "@=<>!" else ""
    fields: list[Number] = []
    for count, code in _FIELD.findall(layout):
        if len(count) > 2 or len(fields) > _MOST_FIELDS:
            return None
        fields += [_field(order, code)] * (code != "x") * (1 if code in "sp" else int(count or 1))
    return sequence(run.state, "tuple", [Term(Op.STRUCT_FIELD, n, (), site) for n in fields], site)


def _field(order: str, code: str) -> Number:
    if code not in "bBhHiIlLqQ":
        return ANY_FLOAT if code in "efd" else UNKNOWN
    size = 2 ** (8 * struct.calcsize(order + code if order not in "@" else "Q"))
    return make(INT, 0, size - 1) if code.isupper() else make(INT, -size // 2, size // 2 - 1)


_MODELS: dict[str, Model] = {
    **builtins.MODELS,
    **mappings.MODELS,
    **iterators.MODELS,
    **quantities.MODELS,
    **array_functions.MODELS,
    **dict.fromkeys(PREDICATES, _predicate),
    **dict.fromkeys(COMPARISONS, _comparison),
    **dict.fromkeys(OPERATOR_FUNCTIONS, _operator),
    **{name: _generator(kind) for kind, names in GENERATORS.items() for name in names},
    **dict.fromkeys(("sys.exit", "os._exit", "os.abort", "builtins.exit", "builtins.quit"), _exit),
    **dict.fromkeys(("struct.unpack", "struct.unpack_from"), _unpack),
    **{f"numpy.{name}": arrays.loaded for name in arrays.LOADERS.split()},
    "builtins.map": _map,
    "random.choice": _choice,
    "math.isclose": _isclose,
    "typing.cast": _cast,
    "numpy.nan_to_num": _patch,
}
