"""The builtins that take or make collections, and those that test a value."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

from srfi94_lint.analysis.interpreter.arguments import Arguments
from srfi94_lint.analysis.interpreter.conditions import truth
from srfi94_lint.analysis.interpreter.identities import Mapped
from srfi94_lint.analysis.interpreter.iteration import consume, count_of, element
from srfi94_lint.analysis.interpreter.operations import CONDITIONS, apply_row, binary
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models import catalog_calls
from srfi94_lint.analysis.models.type_tests import type_test
from srfi94_lint.analysis.state.contents import (
    COLLECTIONS,
    collection,
    current,
    each_of,
    element_shape,
    escape,
    kind_of,
    learn_has_item,
    length_of,
    sequence,
    shape_of,
    text,
)
from srfi94_lint.analysis.state.merging import one_of
from srfi94_lint.analysis.state.narrowing import assume
from srfi94_lint.analysis.state.payloads import Quantified
from srfi94_lint.analysis.state.shapes import NOTHING
from srfi94_lint.analysis.state.terms import SHARED, Term, Unreachable, literal
from srfi94_lint.catalog.lookup import row_for
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.python import SUM
from srfi94_lint.catalog.row import always
from srfi94_lint.syntax import ir
from srfi94_lint.values import arithmetic
from srfi94_lint.values.number import (
    ANY_FORM,
    ARRAY,
    BOOLEAN,
    INT,
    INTEGER,
    NUMPY,
    OBJECT,
    SIZE,
    UNKNOWN,
    Number,
)

Model = Callable[[Run, str, Arguments], Term | None]
"""Gives a call's result, or `None` for a form of the call that it does not know."""

_DIVMOD = [replace(row_for(operator, 2), needs=()) for operator in ("//", "%")]
_ANY_SIZE, ANY_TRUTH = always(SIZE), always(BOOLEAN)
_KINDS = {
    "tuple": "tuple",
    "set": "set",
    "frozenset": "set",
    "reversed": "iterator",
    "iter": "iterator",
}


def _only(run: Run, arguments: Arguments) -> Term | None:
    is_alone = len(arguments.positional) == 1 and not arguments.keywords
    return current(run.state, arguments.positional[0].term) if is_alone else None


def _len(run: Run, _: str, arguments: Arguments) -> Term | None:
    term = _only(run, arguments)
    return term and length_of(run.state, term)


def _bool(run: Run, _: str, arguments: Arguments) -> Term | None:
    term = _only(run, arguments)
    return term and truth(run, term, arguments.node)


def _text(run: Run, _: str, arguments: Arguments) -> Term:
    return text(run.site(arguments.node), arguments.terms)


def _sum(run: Run, _: str, arguments: Arguments) -> Term | None:
    source, start, node = arguments.get(0), arguments.get(1, "start"), arguments.node
    if source is None or (start and run.number(start.term).kinds & OBJECT):
        return None
    whole = current(run.state, source.term)
    length = length_of(run.state, whole)
    if kind_of(whole) not in COLLECTIONS:
        length = run.derive(Op.ITEM_COUNT, (length,), _ANY_SIZE, node)
    total = apply_row(run, SUM, (each_of(run.state, whole), length), node, ())
    consume(run, whole)
    return binary(run, "+", current(run.state, start.term), total, node, ()) if start else total


def _one_element(number: Number) -> Number:
    return number.shaped(number.form | NUMPY) if number.form & ARRAY else number


def _extreme(run: Run, name: str, arguments: Arguments) -> Term | None:
    if not arguments.positional or arguments.keywords.keys() - {"default"}:
        return None
    node, terms = arguments.node, [current(run.state, a.term) for a in arguments.positional]
    whole = terms[0]
    if len(terms) == 1 and not 2 <= len(whole.items or ()) <= 4:
        op = Op.GREATEST if name.endswith("max") else Op.LEAST
        result = run.derive(op, (each_of(run.state, whole),), _one_element, node, pointwise=False)
        result.cells = SHARED if result.cells else ()
        default = arguments.keywords.get("default")
        if default and not (whole.length and run.number(whole.length).low):
            result = one_of(run.state, [result, default.term], "default")
            result.args, result.site = (whole,), run.site(node)
        elif not default and kind_of(whole) != "iterator":
            learn_has_item(run.state, whole)
        consume(run, whole)
        return result
    if len(terms) == 1:
        terms = [current(run.state, item) for item in whole.items or ()]
    row = row_for(name, 2)
    result = reduce(lambda a, b: apply_row(run, row, (a, b), node, ()), terms)
    if result.cells:
        result.cells = tuple({cell: None for term in terms for cell in term.cells})
    return result


def _quantifier(run: Run, name: str, arguments: Arguments) -> Term | None:
    whole, op = _only(run, arguments), Op.ALL if name.endswith("all") else Op.ANY
    if whole is None:
        return None
    if whole.op in CONDITIONS:
        return run.derive(op, (whole,), ANY_TRUTH, arguments.node, pointwise=False)
    decisive = int(op == Op.ALL)
    source, elements = whole, UNKNOWN.without_zero() if decisive else UNKNOWN
    if (
        whole.op is Op.COLLECTION
        and whole.payload
        and (shown := _shown(run, whole, bool(decisive), arguments.node))
    ):
        source, elements = current(run.state, whole.args[0]), shown
    elif whole.op is Op.COLLECTION and whole.args:
        elements = UNKNOWN
    terms = (each_of(run.state, source), source, *whole.args)
    consume(run, whole)
    return run.derive(
        Op.QUANTIFIER,
        terms,
        ANY_TRUTH,
        arguments.node,
        payload=Quantified(decisive, elements),
        pointwise=False,
        unique=True,
    )


def _shown(run: Run, comprehension: Term, holds: bool, node: ir.Node) -> Number | None:
    """The range of the source's items, if the comprehension's test holds, or fails, for all."""
    mapped = comprehension.payload
    assert isinstance(mapped, Mapped)
    item, state, value = mapped.item, mapped.state, mapped.result
    if current(run.state, comprehension.args[0]) is not comprehension.args[0]:
        return None
    now, run.state = run.state, state.copy()
    try:
        assume(run.state.facts, truth(run, value, node), holds)
        return run.number(item).shaped(ANY_FORM)
    except Unreachable:
        return None
    finally:
        run.state = now


def _copy(run: Run, name: str, arguments: Arguments) -> Term | None:
    site, kind = run.site(arguments.node), _KINDS.get(name.rpartition(".")[2], "list")
    if not arguments.terms and kind != "iterator":
        return collection(kind, literal(0, site), NOTHING, site)
    if len(arguments.positional) != 1 or arguments.keywords.keys() - {"reverse"}:
        return None
    source = current(run.state, arguments.positional[0].term)
    if source.items is not None and name in ("builtins.list", "builtins.tuple"):
        return sequence(run.state, kind, source.items, site)
    length = count_of(run, source)
    if kind == "set":
        size = run.number(length)
        length = Term(Op.LEN, SIZE.within(min(size.low, 1), size.high), (length,), site)
    elements = element_shape(run.state, source)
    if name == "builtins.sorted" and any(item.fixed for item in source.items or ()):
        elements = replace(elements, samples=())  # The middle one of three is a clamp.
    result = collection(kind, length, elements, site, (source,))
    if kind == "iterator":
        return _lazy(run, Op.ITERATOR, result)
    if kind_of(source) not in COLLECTIONS:
        escape(source)
    consume(run, source)
    return result


def _steps(start: Number, stop: Number) -> Number:
    ends = (n.only(INT) if n.kinds & INT else INTEGER for n in (stop, start))
    size = arithmetic.subtract(*ends)
    return SIZE.within(min(max(size.low, 0), SIZE.high), max(size.high, 0))


def _range(run: Run, name: str, arguments: Arguments) -> Term | None:
    if arguments.keywords or not catalog_calls.call(run, name, arguments):
        return None
    node, site = arguments.node, run.site(arguments.node)
    ends = [current(run.state, term) for term in arguments.terms]
    start, stop, step = [*[literal(0, site)] * (len(ends) == 1), *ends, literal(1, site)][:3]
    stride = run.number(step).point
    if stride in (1, -1):
        length = run.derive(
            Op.RANGE_LEN, (start, stop)[:: int(stride)], _steps, node, pointwise=False
        )
    else:
        length = Term(Op.LEN, SIZE, (stop,), site)
    result = collection("tuple", length, None, site, (start, stop, step))
    result.op = Op.RANGE_OBJECT
    return _with_elements(run, result)


def _with_elements(run: Run, iterable: Term) -> Term:
    assert iterable.shape and iterable.site
    iterable.shape.element = shape_of(run.state, element(run, iterable, iterable.site))
    return iterable


def _zip(run: Run, _: str, arguments: Arguments) -> Term | None:
    if not arguments.positional:
        return None
    sources = tuple(current(run.state, argument.term) for argument in arguments.positional)
    sizes = [count_of(run, source) for source in sources]
    least = min(
        0 if kind_of(s) == "iterator" else run.number(n).low
        for s, n in zip(sources, sizes, strict=True)
    )
    site = run.site(arguments.node)
    length = Term(Op.LEN, SIZE.within(least, SIZE.high), tuple(sizes), site)
    return _lazy(run, Op.ZIP, collection("iterator", length, None, site, sources))


def _lazy(run: Run, op: Op, iterator: Term) -> Term:
    iterator.op = op
    iterator.cells += tuple(cell for source in iterator.args for cell in source.cells)
    return _with_elements(run, iterator)


def _enumerate(run: Run, _: str, arguments: Arguments) -> Term | None:
    given, first, site = (
        arguments.get(0, "iterable"),
        arguments.get(1, "start"),
        run.site(arguments.node),
    )
    if given is None:
        return None
    source, start = current(run.state, given.term), first.term if first else literal(0, site)
    length = count_of(run, source)
    # A list can grow while it is enumerated, so only a tuple's length bounds the index.
    is_fixed = kind_of(source) in ("tuple", "text") and start.fixed and start.number.point == 0
    stop = length if is_fixed else Term(Op.LEN, INTEGER, (length,), site)
    return _lazy(
        run, Op.ENUMERATE, collection("iterator", length, None, site, (source, start, stop))
    )


def _divmod(run: Run, name: str, arguments: Arguments) -> Term | None:
    if len(arguments.positional) != 2 or not catalog_calls.call(run, name, arguments):
        return None
    operands = tuple(current(run.state, term) for term in arguments.terms)
    pair = [apply_row(run, row, operands, arguments.node, ()) for row in _DIVMOD]
    return sequence(run.state, "tuple", pair, run.site(arguments.node))


def _isinstance(run: Run, _: str, arguments: Arguments) -> Term | None:
    if len(arguments.positional) != 2:
        return None
    subject, kinds = arguments.positional
    return type_test(run, current(run.state, subject.term), kinds.node, arguments.node)


def _named(names: str, model: Model) -> dict[str, Model]:
    return {f"builtins.{name}": model for name in names.split()}


MODELS: dict[str, Model] = {
    **_named("len", _len),
    **_named("bool", _bool),
    **_named("str repr format ascii chr hex bin oct", _text),
    **_named("sum", _sum),
    **_named("min max", _extreme),
    **_named("all any", _quantifier),
    **_named("list tuple set frozenset sorted reversed iter", _copy),
    **_named("range", _range),
    **_named("zip", _zip),
    **_named("enumerate", _enumerate),
    **_named("divmod", _divmod),
    **_named("isinstance", _isinstance),
}
