"""Instances of the project's classes: making one, its methods, its operators."""

from __future__ import annotations

from srfi94_lint.analysis.classes import ClassInfo
from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments, opaque
from srfi94_lint.analysis.interpreter.effects import havoc
from srfi94_lint.analysis.interpreter.obligations import conform, trusted
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import entity_term
from srfi94_lint.analysis.semantics.inlining import call_function, probe
from srfi94_lint.analysis.state.contents import escape, write_slot
from srfi94_lint.analysis.state.terms import Aggregate, Cell, Site, Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import names_in
from srfi94_lint.values.number import OBJECT

_OPERATORS = {
    "+": "add", "-": "sub", "*": "mul", "/": "truediv", "//": "floordiv", "%": "mod", "**": "pow",
    "@": "matmul",
}  # fmt: skip


def class_of(term: Term) -> ClassInfo | None:
    """The project class of which a term is an instance, if that is known."""
    return term.shape.owner if term.shape else None


def method_of(
    run: Run, info: ClassInfo, name: str, after: ClassInfo | None = None
) -> ir.Function | None:
    """The function that a member's name means. For a property, its getter."""
    variable = info.find(name, after)
    if variable is None or any(c and c.is_altered for c in info.lineage):
        return None
    functions = [b for b in variable.bindings if isinstance(b, ir.Function)]
    if len(functions) != len(variable.bindings):
        return None
    if "property" in run.context.signatures.traits(functions[0]):
        return functions[0]
    entity = run.context.names.of_variable(functions[0].module, variable)
    return entity if isinstance(entity, ir.Function) else None


def call_method(
    run: Run,
    receiver: Argument,
    method: ir.Function,
    arguments: Arguments,
    awaited: bool = False,
    is_chosen: bool = False,
) -> Term:
    """Call a method on an instance. `is_chosen` rules out overrides, as `super()` does."""
    context, shape = run.context, receiver.term.shape
    assert shape and shape.owner
    traits, info = context.signatures.traits(method), shape.owner

    def is_virtual() -> bool:
        return not is_chosen and (
            (not shape.exact and context.classes.is_overridden(info, method.name))
            or ("property" not in traits and context.fields.is_shadowed(info, method.name))
        )

    if "class" in traits:
        is_own = shape.exact or not context.classes.heirs(info)
        owner = entity_term(run, info.node if is_own else None, receiver.node)
        arguments = arguments.after(owner, receiver.node)
    elif "static" not in traits:
        arguments = arguments.after(*receiver)
    return call_function(run, method, arguments, awaited=awaited, is_virtual=is_virtual)


def probe_method(run: Run, name: str, receiver: Argument, value: Argument, node: ir.Node) -> None:
    """Check what a special method or a property's setter needs, if no override can step in."""
    shape, traits = receiver.term.shape, run.context.signatures.traits
    if not shape or not shape.owner or not (variable := shape.owner.find(name)):
        return
    if shape.exact or not run.context.classes.is_overridden(shape.owner, name):
        wanted = set() if name.startswith("__") else {"setter"}
        for method in variable.bindings:
            if isinstance(method, ir.Function) and traits(method) == wanted:
                probe(run, method, Arguments(node, [receiver, value]))


def overloaded(
    run: Run, operator: str, left: Argument, right: Argument, node: ir.Node, in_place: bool = False
) -> Term | None:
    """An operator's result, if a method of the left operand is sure to give it.

    Any other method that may run has its requirements checked.
    """
    name = _OPERATORS.get(operator)
    tries = [(f"__i{name}__", left, right)] * in_place
    tries += [(f"__{name}__", left, right), (f"__r{name}__", right, left)]
    for special, receiver, other in tries if name else ():
        info = class_of(receiver.term)
        method = method_of(run, info, special) if info else None
        if (
            method
            and receiver is left
            and "NotImplemented" not in names_in(run.context.body(method))
        ):
            return call_method(run, receiver, method, Arguments(node, [other]))
        if method and (receiver is left or not run.number(left.term).kinds & OBJECT):
            probe_method(run, special, receiver, other, node)
    return None


def construct(run: Run, node: ir.Class, arguments: Arguments) -> Term:
    """Call a project class."""
    info = run.context.classes.info(node)
    if info.is_enum and len(arguments.terms) == 1:
        return opaque(run, arguments, run.context.annotations.class_values.instance(info))
    if info.find("__new__") or any(c and c.is_altered for c in info.lineage):
        return opaque(run, arguments)
    initializer = method_of(run, info, "__init__")
    if info.is_opaque and not initializer:
        return opaque(run, arguments)
    shape = run.context.annotations.class_values.instance(info).but(exact=True)
    instance = Aggregate(Op.INSTANCE, shape.number, arguments.terms, run.site(arguments.node))
    instance.shape, instance.cells = shape, (Cell(),)
    receiver = Argument(instance, arguments.node)
    makers = (
        c for c in info.lineage if c and (c.generates or "__init__" in c.node.scope.variables)
    )
    maker = next(makers, None)
    if initializer and maker and initializer.owner is maker.node:
        call_method(run, receiver, initializer, arguments, is_chosen=True)
    elif maker and maker.generates:
        _fill(run, maker, instance, arguments)
        if after := method_of(run, info, "__post_init__"):
            call_method(run, receiver, after, Arguments(arguments.node), is_chosen=True)
    else:
        havoc(run, *arguments.terms)
    return instance


def conform_changes(run: Run, record: Term, arguments: Arguments) -> None:
    """The keywords of `dataclasses.replace` or `_replace` are a record's new fields."""
    info = class_of(record)
    if not info or not info.record:
        return
    for name, (term, node) in arguments.keywords.items():
        promise = run.context.fields.promise(info, name)
        conform(run, term, promise, node, f"field `{name}` of `{info.node.name}`")


def _fill(run: Run, info: ClassInfo, instance: Aggregate, arguments: Arguments) -> None:
    """Set the fields of a record, as its generated constructor does."""
    for passed in arguments.terms:
        escape(passed)
    items: list[Term | None] = []
    is_ordered = True
    for name, (owner, declaration) in info.declarations().items():
        words = names_in([declaration.annotation, declaration.value])
        if "ClassVar" in words or not run.context.classes.info(owner).generates:
            continue
        options = dict(declaration.value.keywords) if isinstance(declaration.value, ir.Call) else {}
        is_ordered &= "KW_ONLY" not in words and options.keys().isdisjoint(("kw_only", "init"))
        is_ordered &= not run.context.classes.info(owner).has_option("kw_only")
        given = arguments.get(len(items) if is_ordered else len(arguments.positional), name)
        term = given.term if given else None
        promise = run.context.fields.promise(info, name)
        if given:
            what = f"field `{name}` of `{info.node.name}`"
            kept = conform(
                run, given.term, promise, given.node, what, Site(owner.module, declaration)
            )
            term = trusted(run, given.term, promise) if kept else None
        elif declaration.value and is_ordered and not arguments.unplaced:
            term = run.context.globals.constant(owner.module, declaration.value)
        if term and info.record != "model":
            write_slot(run.state, (instance, name), term)
        items.append(term)
    if info.record == "tuple" and all(items):
        instance.items, instance.cells = tuple(filter(None, items)), ()
