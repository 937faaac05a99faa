"""Dicts, `defaultdict` and `Counter`: their entries, their defaults, and groups kept in them."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import replace

from srfi94_lint.analysis.interpreter.arguments import Arguments, opaque
from srfi94_lint.analysis.interpreter.effects import read_place
from srfi94_lint.analysis.interpreter.iteration import consume, count_of
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import rebind
from srfi94_lint.analysis.models.builtins import Model
from srfi94_lint.analysis.models.containers import admit, become, sized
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
    shape_of,
    write_slot,
)
from srfi94_lint.analysis.state.merging import one_of
from srfi94_lint.analysis.state.shapes import ANY, NOTHING
from srfi94_lint.analysis.state.terms import Aggregate, Shape, Site, Term, literal, origin, tick
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import names_in
from srfi94_lint.values.number import NOT_A_NUMBER, SIZE, ZERO, constant

_ENTRIES = 24
_NUMBER_FACTORIES = {"builtins.int": constant(0), "builtins.float": constant(0.0)}
_GROUP_FACTORIES = {"builtins.list": "list", "builtins.set": "set"}
_NOT_EMPTY = SIZE.within(1, SIZE.high)


def _new(
    length: Term, keys: Shape, values: Shape, site: Site, args: tuple[Term, ...] = ()
) -> Aggregate:
    term = collection("dict", length, keys, site, args)
    assert term.shape
    term.shape.value = values
    term.cells[0].opened = None if values.number.is_empty else 0
    return term


def _text_key(key: Term) -> str | None:
    return key.value if isinstance(key.value, str) else None


def _is_sealed(owner: Term) -> bool:
    return bool(owner.cells) and all(
        cell.opened is None and not cell.escaped for cell in owner.cells
    )


def _held(owner: Term) -> Shape:
    return (owner.shape.value if owner.shape else None) or ANY


def _values(owner: Term) -> Shape:
    """The values, for code that may keep one. Nothing can change them before the first such use."""
    for cell in owner.cells:
        if cell.opened is None:
            cell.opened = 0 if cell.escaped else tick()
    values = _held(owner)
    opened = min((cell.opened or 0 for cell in owner.cells), default=0)
    return replace(values, born=opened) if 0 < values.born < opened else values


def display(run: Run, node: ir.DictDisplay) -> Term:
    keys, values = [], []
    entries: dict[str, Term] = {}
    for key, value in node.items:
        pair = [run.evaluate(part) for part in (key, value) if part]
        for term in pair:
            escape(term)
        keys.append(shape_of(run.state, pair[0], 1) if key else ANY)
        values.append(shape_of(run.state, pair[1], 2) if key else ANY)
        entries = _with_entry(entries, pair[0], pair[1]) if key else {}
    site, given = run.site(node), sum(key is not None for key, _ in node.items)
    size = SIZE.within(min(given, 1), given if given == len(keys) else SIZE.high)
    length = Term(Op.LEN, size, (), site) if keys else literal(0, site)
    result = _new(length, shapes.join_all(keys), shapes.join_all(values), site)
    result.entries = entries
    return result


def _with_entry(entries: Mapping[str, Term], key: Term, value: Term) -> dict[str, Term]:
    """The known entries after a store. A key that is no literal string may replace any."""
    name = _text_key(key)
    if name is None:
        return {}
    return {**entries, name: value} if name in entries or len(entries) < _ENTRIES else {**entries}


def _stored(run: Run, owner: Term, key: Term, values: Shape, where: ir.Node) -> Aggregate:
    """A dict after `key` has been added, with `values` as the shape of all its values."""
    state = run.state
    length, added = length_of(state, owner), admit(run, (owner.promise or ANY).element, key, where)
    keys, size = shapes.join(element_shape(state, owner), added), run.number(length)
    return become(run, owner, sized(max(size.low, 1), size.high + 1, length), keys, values)


def put(run: Run, owner: Term, key: Term, term: Term, where: ir.Node) -> Term:
    """A dict after `owner[key] = term`."""
    stored = admit(run, (owner.promise or ANY).value, term, where)
    values = shapes.join(replace(_values(owner), samples=()), stored)
    changed = _stored(run, owner, key, values, where)
    changed.entries = _with_entry(owner.entries or {}, key, term)
    return changed


def _entry(owner: Term, key: Term) -> Term | None:
    name = _text_key(key)
    return owner.entries.get(name) if owner.entries and name is not None else None


def read(
    run: Run, owner: Term, key: Term, slot: Hashable, node: ir.Subscript, is_replaced: bool
) -> Term:
    """`owner[key]`. `is_replaced` says that a store to the same key follows at once."""
    assert owner.shape
    if known := _entry(owner, key):
        return known
    is_present = key.op is Op.ELEMENT and key.args[:1] == (owner,)
    default = (None if is_present else owner.shape.default) or NOTHING
    # What is under one key is no evidence for another.
    held = replace(_values(owner), samples=())
    values = shapes.join(held, default)
    value = read_place(
        run, (owner, slot), lambda: member(run.state, values, Op.ITEM, (owner, key), run.site(node))
    )
    may_grow = (default is not NOTHING or owner.promise) and not is_present and not is_replaced
    is_bounded = run.number(length_of(run.state, owner)).high < SIZE.high
    if may_grow and (is_bounded or not shapes.includes(held, default)):
        # A `defaultdict` stores what it makes, and a declared dict may be one.
        changed = become(run, owner, sized(0, SIZE.high, owner), ANY, values)
        changed.entries = owner.entries
        rebind(run, node.value, changed)
        write_slot(run.state, (changed, slot), value)
    return value


def add_to_group(run: Run, node: ir.Call) -> Term | None:
    """`d[key].append(x)` or `d.setdefault(key, []).append(x)`, which leave no group empty."""
    match node:
        case ir.Call(
            function=ir.Attribute(name="append" | "add", value=group), arguments=[item], keywords=[]
        ) if not isinstance(item, ir.Starred):
            found = _group_of(run, group)
        case _:
            return None
    # The item is evaluated after the new group has been stored.
    if found is None or found[0].variable.name in names_in(item):
        return None
    name, key_node, empty = found
    key, added = run.evaluate(key_node), run.evaluate(item)
    owner = run.value(name)
    if not _is_sealed(owner):  # One of those two has read a group, which now changes.
        return opaque(run, Arguments(node), ANY, owner, key, added)
    groups = shapes.join(_held(owner), empty)
    promise = (owner.promise or ANY).value or ANY
    element = shapes.join(groups.element or ANY, admit(run, promise.element, added, item))
    grown = replace(groups, size=Shape(_NOT_EMPTY), element=element, items=None, born=tick())
    rebind(run, name, _stored(run, owner, key, shapes.join(_held(owner), grown), key_node))
    return literal(None, run.site(node))


def _group_of(run: Run, node: ir.Expr) -> tuple[ir.Name, ir.Expr, Shape] | None:
    """The variable, the key and the new group's shape, if an expression picks a group."""
    match node:
        case ir.Subscript(value=ir.Name() as name, index=key):
            empty = None
        case ir.Call(
            function=ir.Attribute(value=ir.Name() as name, name="setdefault"),
            arguments=[key, start],
        ):
            empty = _empty_group(_kind_if_empty(run, start))
        case _:
            return None
    owner = run.state.variables.get(name.variable)
    owner = owner and current(run.state, owner)
    if not owner or not owner.shape or kind_of(owner) != "dict" or not _is_sealed(owner):
        return None
    empty = owner.shape.default if isinstance(node, ir.Subscript) else empty
    return (name, key, empty) if empty and shapes.join(_held(owner), empty).kind else None


def _kind_if_empty(run: Run, node: ir.Expr) -> str:
    if isinstance(node, ir.Call) and not node.arguments:
        return _GROUP_FACTORIES.get(run.context.names.qualified(run.frame.module, node), "")
    return "list" if isinstance(node, ir.Display) and node.kind == "list" and not node.items else ""


def _empty_group(kind: str) -> Shape | None:
    return Shape(NOT_A_NUMBER, kind, Shape(ZERO), NOTHING, born=tick()) if kind else None


def method(run: Run, owner: Term, name: str, arguments: Arguments) -> Term | None:
    """A dict's method. `get` is taken to be one on an unknown object too."""
    if name == "get" and len(arguments.positional) in (1, 2) and not arguments.keywords:
        return _get(run, owner, arguments)
    if kind_of(owner) != "dict":
        return None
    added = {"setdefault": arguments.positional[1:], "update": [*arguments.keywords.values()]}
    for argument in added.get(name, ()):
        admit(run, (owner.promise or ANY).value, *argument)
    if name == "most_common" or (
        name in ("keys", "values", "items", "copy") and not arguments.terms
    ):
        return _view(run, owner, name, arguments)
    return None


def _get(run: Run, owner: Term, arguments: Arguments) -> Term:
    site = run.site(arguments.node)
    key, *rest = arguments.terms
    default = rest[0] if rest else literal(None, site)

    def fresh() -> Term:
        values = replace(_values(owner), samples=())
        found = item = member(run.state, values, Op.ITEM, (owner, key), site)
        if owner.shape and not owner.shape.default:
            # A test of it holds for `owner[key]` too.
            found = read_place(run, (owner, ("item", key.key)), lambda: item)
        result = one_of(run.state, [found, default], "default")
        result.args, result.site = (owner,), site
        return result

    escape(default)
    return _entry(owner, key) or read_place(run, (owner, ("get", key.key, default.key)), fresh)


def _view(run: Run, owner: Term, name: str, arguments: Arguments) -> Term:
    assert owner.shape
    state, site = run.state, run.site(arguments.node)
    keys, length = element_shape(state, owner), length_of(state, owner)
    values = ANY if name == "keys" else _values(owner)
    if name == "copy":
        copy = _new(length, keys, values, site, (owner,))
        assert copy.shape
        copy.entries, copy.shape.default = owner.entries, owner.shape.default
        return copy
    pair = Shape(NOT_A_NUMBER, "tuple", Shape(constant(2)), shapes.join(keys, values))
    pair.items, pair.born = (keys, values), max(keys.born, values.born)
    if name == "most_common":
        length = sized(0, run.number(length).high, length) if arguments.terms else length
        return collection("list", length, pair, site, (owner,))
    view = collection(
        "set", length, {"values": values, "items": pair}.get(name, keys), site, (owner,)
    )
    view.cells = owner.cells  # A view changes with its dict.
    return view


def _dict(run: Run, _: str, arguments: Arguments) -> Term | None:
    site = run.site(arguments.node)
    if arguments.positional:
        return None
    named = {name: term for name, (term, _) in arguments.keywords.items()}
    values = shapes.join_all([admit(run, None, term, arguments.node) for term in named.values()])
    result = _new(literal(len(named), site), ANY if named else NOTHING, values, site)
    result.entries = dict(list(named.items())[:_ENTRIES])
    return result


def _defaultdict(run: Run, _: str, arguments: Arguments) -> Term | None:
    factory = origin(arguments.terms[0]).library_name if arguments.terms else ""
    number = _NUMBER_FACTORIES.get(factory)
    default = Shape(number) if number else _empty_group(_GROUP_FACTORIES.get(factory, ""))
    if default is None:
        return None
    if len(arguments.terms) > 1:
        return opaque(run, arguments, Shape(NOT_A_NUMBER, "dict", default=default))
    return _with_default(run, arguments, literal(0), NOTHING, NOTHING, default)


def _counter(run: Run, _: str, arguments: Arguments) -> Term:
    if not arguments.terms:
        return _with_default(run, arguments, literal(0), NOTHING, NOTHING, Shape(ZERO))
    source = current(run.state, arguments.terms[0])
    if arguments.keywords or kind_of(source) not in COLLECTIONS - {"dict"}:
        # It copies the values of a mapping.
        return opaque(run, arguments, Shape(NOT_A_NUMBER, "dict", default=Shape(ZERO)))
    count, keys = count_of(run, source), element_shape(run.state, source)
    length = sized(min(run.number(count).low, 1), run.number(count).high, count)
    consume(run, source)
    return _with_default(run, arguments, length, keys, Shape(_NOT_EMPTY), Shape(ZERO))


def _with_default(
    run: Run, arguments: Arguments, length: Term, keys: Shape, values: Shape, default: Shape
) -> Term:
    term = _new(length, keys, values, run.site(arguments.node), arguments.terms)
    assert term.shape
    term.shape.default = default
    return term


MODELS: dict[str, Model] = {
    "builtins.dict": _dict,
    "collections.defaultdict": _defaultdict,
    "collections.Counter": _counter,
}
