"""Reading and writing attributes."""

from __future__ import annotations

from collections.abc import Hashable

from srfi94_lint.analysis.classes import CONSTRUCTORS, ClassInfo
from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.interpreter.context import Field
from srfi94_lint.analysis.interpreter.effects import drop_slots, havoc, read_place, touch
from srfi94_lint.analysis.interpreter.obligations import conform
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.interpreter.variables import entity_term
from srfi94_lint.analysis.models.array_members import numeric_attribute
from srfi94_lint.analysis.models.tensors import calls as tensors
from srfi94_lint.analysis.semantics.empty_fields import empty_initializer
from srfi94_lint.analysis.semantics.instances import call_method, class_of, method_of, probe_method
from srfi94_lint.analysis.slicing.demand import Goal
from srfi94_lint.analysis.state.contents import (
    LENGTH,
    current,
    escape,
    instantiate,
    length_of,
    resolved,
    shape_of,
    write_slot,
)
from srfi94_lint.analysis.state.narrowing import learn
from srfi94_lint.analysis.state.payloads import Member, Subclass
from srfi94_lint.analysis.state.store import ARRAYS
from srfi94_lint.analysis.state.terms import (
    SHARED,
    Deferred,
    Shape,
    Term,
    literal,
    origin,
    tick,
    unknown,
)
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.visibility import is_private
from srfi94_lint.values.number import meet

_MEASURES = frozenset({"dtype", "ndim", "shape", "size"})


@handles(ir.Attribute)
def _attribute(run: Run, node: ir.Attribute) -> Term:
    return attribute(run, run.evaluate(node.value), node.name, node)


def attribute(run: Run, owner: Term, name: str, node: ir.Node) -> Term:
    """The term for `owner.name`."""
    owner = resolved(run.state, owner)
    if owner.entity:
        if isinstance(owner.entity, ir.Class):
            return _of_class(run, owner.entity, name, node)
        return entity_term(run, run.context.names.member(owner.entity, name), node)
    if isinstance(owner.payload, Subclass) and not owner.payload.info.record:
        shared = owner.payload.info
        if shared.find(name) and not method_of(run, shared, name):
            return _read_field(run, (owner, name), shared, name, node)
    if info := class_of(owner):
        return _of_instance(run, origin(owner), info, name, node)
    if special := tensors.attribute(run, owner, name, node) or numeric_attribute(
        run, owner, name, node
    ):
        return special
    if name not in _MEASURES:
        escape(owner)  # It may be a bound method or a view.
    owner = origin(owner)
    return read_place(
        run,
        (owner, _mangled(run, name)),
        lambda: unknown(Op.ATTRIBUTE, (owner,), run.site(node), Member(name)),
    )


def _mangled(run: Run, name: str) -> str:
    """The name as Python mangles it: `__x` in class `A` is `_A__x`."""
    function = run.frame.function
    if not name.startswith("__") or name.endswith("__") or function is None:
        return name
    return f"_{function.qualified_name.partition('.')[0]}{name}"


def _of_class(run: Run, owner: ir.Class, name: str, node: ir.Node) -> Term:
    info = run.context.classes.info(owner)
    if method := method_of(run, info, name):
        return entity_term(run, method, node)
    values = run.context.annotations.class_values
    if name in values.members(info):
        if (info, name) not in run.globals:
            term = instantiate(values.instance(info, name), Op.INSTANCE, (), run.site(node))
            term.payload, term.cells = Member(name), ()
            run.globals[info, name] = term
        return run.globals[info, name]
    variable = None if info.is_opaque else info.find(name)
    home = next(
        (c for c in info.lineage if c and variable and c.node.scope is variable.scope), None
    )
    if variable and home:
        return entity_term(run, run.context.names.of_variable(home.node.module, variable), node)
    return read_place(run, (None, (info, name)), lambda: unknown(site=run.site(node)))


def _of_instance(run: Run, owner: Term, info: ClassInfo, name: str, node: ir.Node) -> Term:
    slot = (owner, _mangled(run, name))
    if name == "__dict__":
        escape(owner)
    if slot not in run.state.slots and (method := method_of(run, info, name)):
        if "property" not in run.context.signatures.traits(method):
            escape(owner)
            return unknown(site=run.site(node))
        value = call_method(run, Argument(owner, node), method, Arguments(node))
        if value.op is not Op.CALL:
            return value
        return read_place(run, slot, lambda: value)
    if info.is_enum and name == "value":
        member = owner.name if owner.op is Op.INSTANCE else ""
        shape = Shape(run.context.annotations.class_values.enum_value(info, member))
        return read_place(
            run, slot, lambda: instantiate(shape, Op.DECLARED, (owner,), run.site(node))
        )
    return _read_field(run, slot, info, name, node)


def _read_field(
    run: Run, slot: tuple[Term, str], info: ClassInfo, name: str, node: ir.Node
) -> Term:
    """An attribute is inferred only where it is needed. Elsewhere it is just what is declared."""
    owner, fields, vague = slot[0], run.context.fields, run.memory.uninferred
    is_needed, held = run.frame.goal_of(node) is Goal.RESULT, run.state.slots.get(slot)
    if held is None:
        field = fields.of(info, name) if is_needed else fields.declared(info, name)
        term = read_place(run, slot, lambda: _field(run, owner, info, field, name, node))
        if not is_needed:
            vague.add((slot, term))
        return term
    if not is_needed or (slot, held) not in vague:
        return held
    if (field := fields.of(info, name)) is fields.declared(info, name):
        return held
    inferred = _field(run, owner, info, field, name, node)
    if not inferred.shape and not held.shape:
        held.samples = inferred.samples
        learn(run.state.facts, held, inferred.number)
        return held
    # A collection needs a term of its own, which takes over what the tests have shown.
    state, before = run.state, current(run.state, held)
    learn(state.facts, inferred, run.number(before))
    if inferred.length and (length := before.length or state.slots.get((held, LENGTH))):
        learn(state.facts, inferred.length, run.number(length))
    del state.slots[slot]
    return read_place(run, slot, lambda: inferred)


def _field(run: Run, owner: Term, info: ClassInfo, field: Field, name: str, node: ir.Node) -> Term:
    shape, function = field.shape, run.root.function
    is_public = bool(function and function.name not in CONSTRUCTORS and not is_private(function))
    is_asked = is_public and owner is run.root.receiver and owner not in run.memory.lent
    if field.is_stable and owner.cells is SHARED:  # Its constructor is not still running.
        run.memory.stable.add((owner, name))
        if not (valid := meet(shape.number, run.context.fields.validated(info, name))).is_empty:
            shape = shape.but(number=valid)
    term = instantiate(shape, Op.ATTRIBUTE, (owner,), run.site(node))
    term.payload, term.samples = Member(name), _evidence(field, is_public, is_asked)
    if later := field.with_samples:
        term = Deferred(term, lambda: _evidence(later(), is_public, is_asked))
    if is_asked and (start := empty_initializer(run.context, info, name)):
        length_of(run.state, term).samples = (literal(0, start),)
    return term


def _evidence(field: Field, is_public: bool, is_asked: bool) -> tuple[Term, ...]:
    """A first value is no evidence, but a counter or a list may not have grown when a user asks."""
    samples = field.shape.samples
    if not (field.is_counter and is_asked):
        samples = tuple(sample for sample in samples if not sample.fixed)
    if not is_public:  # Nor is a total that a loop may have left at its first value.
        samples = tuple(s for s in samples if not s.fork or s.fork.kind != "exit")
    return samples


def store_attribute(
    run: Run, owner: Term, node: ir.Attribute, term: Term | None, where: ir.Node
) -> None:
    """Assign a term to an attribute, or delete the attribute with `None`."""
    owner, name = origin(resolved(run.state, owner)), node.name
    info = class_of(owner)
    if term:
        escape(term)
        if info:
            what = f"attribute `{name}` of `{info.node.name}`"
            conform(run, term, run.context.fields.promise(info, name), where, what)
        is_own = isinstance(node.value, ir.Name) and node.value.variable.name == "self"
        if is_own and not run.frame.depth:
            run.journal.stores.append((name, shape_of(run.state, term), tick()))
    if info and (info.find("__setattr__") or _is_managed(info, name)):
        if term:
            probe_method(run, name, Argument(owner, node.value), Argument(term, where), node)
        havoc(run, owner)
        return
    if not info and name in ("real", "imag", "flat", "T"):
        touch(run, current(run.state, owner), ARRAYS)

    def may_be_it(other: Term | None, key: Hashable) -> bool:
        if other is None:
            return owner.op in (Op.ENTITY, Op.EXTERNAL) or not info
        is_private = any(t.cells and not any(c.escaped for c in t.cells) for t in (owner, other))
        if type(key) is tuple and class_of(other):
            return True  # Its length and its items are computed from attributes.
        return (
            type(key) is str
            and key.endswith(name)
            and (key == name or name.startswith("__"))
            and (not is_private or not set(owner.cells).isdisjoint(other.cells))
        )

    drop_slots(run, may_be_it)
    if term and info:
        write_slot(run.state, (owner, _mangled(run, name)), term)
    elif term and owner.op not in (Op.ENTITY, Op.EXTERNAL):
        read_place(run, (owner, _mangled(run, name)), lambda: term)


def _is_managed(info: ClassInfo, name: str) -> bool:
    """Whether a property or a descriptor may run code on a store."""
    variable = info.find(name)
    return variable is not None and any(
        isinstance(b, ir.Function) or (isinstance(b, ir.Assign) and isinstance(b.value, ir.Call))
        for b in variable.bindings
    )
