"""Assignments of every form."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.effects import touch
from srfi94_lint.analysis.interpreter.iteration import unpack
from srfi94_lint.analysis.interpreter.obligations import conform, trusted
from srfi94_lint.analysis.interpreter.operations import binary
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.interpreter.variables import bind, entity_term
from srfi94_lint.analysis.models import containers, masks
from srfi94_lint.analysis.names import Global
from srfi94_lint.analysis.semantics.attributes import attribute, store_attribute
from srfi94_lint.analysis.semantics.expressions import operate
from srfi94_lint.analysis.semantics.subscripts import item, store_item
from srfi94_lint.analysis.state.contents import current, escape, kind_of
from srfi94_lint.analysis.state.shapes import MUTABLE
from srfi94_lint.analysis.state.store import ARRAYS, CONTAINERS
from srfi94_lint.analysis.state.terms import Term, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import last_name, names_in
from srfi94_lint.values.number import ARRAY, OBJECT


def assign(run: Run, target: ir.Expr, term: Term, where: ir.Node) -> None:
    """Assign a term to any target. A broken refinement is reported at `where`."""
    if isinstance(target, ir.Name):
        _assign_name(run, target.variable, term, where)
    elif isinstance(target, ir.Attribute):
        store_attribute(run, run.evaluate(target.value), target, term, where)
    elif isinstance(target, ir.Subscript):
        owner = run.evaluate(target.value)
        store_item(run, owner, run.value(target.index), target, term, where)
    elif isinstance(target, ir.Display):
        for part, value in zip(target.items, unpack(run, term, target.items, target), strict=True):
            assign(run, part.value if isinstance(part, ir.Starred) else part, value, where)


def _assign_name(run: Run, variable: ir.Variable, term: Term, where: ir.Node) -> None:
    if variable.annotation:
        promise = run.context.annotations.shape(run.frame.module, variable.annotation)
        is_field = variable.scope.kind == "class" and term.op is Op.CALL
        if is_field and isinstance(where, ir.Call):
            _conform_default(run, variable, where)
        elif conform(run, term, promise, where, f"`{variable.name}`"):
            term = trusted(run, term, promise)
        if promise.kind in MUTABLE and term.shape and term.promise is None:
            term.promise = promise
    bind(run, variable, term)


def _conform_default(run: Run, variable: ir.Variable, field: ir.Call) -> None:
    """Check the default of a `field` or a `Field`, which pydantic does not validate."""
    module, annotations = run.frame.module, run.context.annotations
    promise = annotations.with_default(module, variable.annotation, field)
    node = dict(field.keywords).get("default")
    if field.arguments and run.context.names.qualified(module, field) == "pydantic.Field":
        node = field.arguments[0]
    if isinstance(node, ir.Const) and node.value in (..., None):
        return  # The field is required, or optional.
    if node and (default := run.context.globals.constant(run.frame.module, node)):
        conform(run, default, promise, node, f"`{variable.name}`")


@handles(ir.Assign)
def _assign(run: Run, node: ir.Assign) -> None:
    term = run.evaluate(node.value)
    for target in node.targets:
        assign(run, target, term, node.value)


@handles(ir.Declare)
def _declare(run: Run, node: ir.Declare) -> None:
    if node.value:
        assign(run, node.target, run.evaluate(node.value), node.value)


@handles(ir.Update)
def _update(run: Run, node: ir.Update) -> None:
    target = node.target
    if isinstance(target, ir.Attribute):
        owner = run.evaluate(target.value)
        result = _in_place(run, node, attribute(run, owner, target.name, target))
        store_attribute(run, owner, target, result, node)
    elif isinstance(target, ir.Subscript):
        owner, index = run.evaluate(target.value), run.value(target.index)
        whole = current(run.state, owner)
        is_unseen = last_name(target.value) not in names_in(node.value)
        result = _in_place(run, node, item(run, owner, index, target, is_replaced=is_unseen), whole)
        store_item(run, owner, index, target, result, node)
    else:
        assign(run, target, _in_place(run, node, run.evaluate(target)), node)


def _in_place(run: Run, node: ir.Update, old: Term, whole: Term | None = None) -> Term:
    right = run.value(node.value)
    old, nodes = current(run.state, old), (node.target, node.value)
    kind, number = kind_of(old), run.number(old)
    if kind in MUTABLE:
        return containers.update(run, node.operator, old, right, node.value)
    # An array's own element is changed by the store that follows.
    is_stored = whole is not None and whole.cells == old.cells and run.number(whole).is_numpy
    if kind or is_stored or not (number.form & ARRAY or number.kinds & OBJECT):
        return operate(run, node.operator, old, right, node, nodes)
    may_be_list = number.kinds & OBJECT and (
        run.number(right).kinds & OBJECT or node.operator == "*"
    )
    if may_be_list:
        escape(right)
    touch(run, old, ARRAYS, *[CONTAINERS] * bool(may_be_list))
    result = binary(
        run,
        node.operator,
        old,
        masks.as_operand(run, right) if kind_of(right) else right,
        node,
        nodes,
        True,
    )
    if result.cells:
        result.cells = old.cells or result.cells
    return result


@handles(ir.Delete)
def _delete(run: Run, node: ir.Delete) -> None:
    targets = list(node.targets)
    for target in targets:
        if isinstance(target, ir.Name):
            bind(run, target.variable, None)
        elif isinstance(target, ir.Attribute):
            store_attribute(run, run.evaluate(target.value), target, None, node)
        elif isinstance(target, ir.Subscript):
            store_item(run, run.evaluate(target.value), run.value(target.index), target, None, node)
        elif isinstance(target, ir.Display):
            targets += target.items


@handles(ir.Import)
def _import(run: Run, node: ir.Import) -> None:
    names, module = run.context.names, run.frame.module
    if node.target is None:
        for variable, _ in run.state.variables.items():
            if names.is_starred(module, node, variable.name):
                bind(run, variable, unknown(site=run.site(node)))
    elif len(node.target.variable.bindings) > 1:
        variable = node.target.variable
        is_static = not isinstance(names.of_variable(module, variable), Global)
        bind(
            run,
            variable,
            None if is_static else entity_term(run, names.imported(module, node), node),
        )


@handles(ir.Alias)
def _alias(run: Run, node: ir.Alias) -> None:
    bind(run, node.target.variable, None)
