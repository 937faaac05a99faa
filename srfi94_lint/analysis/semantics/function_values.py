"""Finds the functions that a value may be, when one is called through a table or a field."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models.catalog_calls import rows_of
from srfi94_lint.analysis.names import External, Global
from srfi94_lint.analysis.state.payloads import Payload, Reference
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.python import OPERATOR_FUNCTIONS
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import UNKNOWN

_MOST = 40


@dataclass(frozen=True, slots=True, eq=False)
class Partial(Payload):
    """The result of `functools.partial`."""

    function: Term
    arguments: Arguments

    def completed(self, rest: Arguments) -> Arguments:
        """The arguments of a call. A bound one is reported at the call, which may be elsewhere."""
        given = self.arguments
        first = [Argument(term, rest.node) for term, _ in given.positional]
        named = {name: Argument(term, rest.node) for name, (term, _) in given.keywords.items()}
        return Arguments(
            rest.node, first + rest.positional, named | rest.keywords, list(rest.unplaced)
        )


def operand_count(term: Term) -> int:
    """How many more operands a partial operation of the catalog takes. 0 for any other value."""
    if isinstance(term.payload, Partial):
        count = operand_count(term.payload.function)
        return count and max(count - len(term.payload.arguments.positional), 1)
    name = term.library_name
    rows = rows_of(OPERATOR_FUNCTIONS.get(name, name)) if name else []
    return next((len(r.parameters) for r in rows if not all(n.quiet for n in r.needs)), 0)


def partial_operations(run: Run, value: Term) -> list[Term]:
    """The catalog's partial operations that were put where a value comes from."""
    queue, seen = [value], {value}
    for term in queue:
        for source in _sources(run, term) if len(queue) < _MOST else ():
            if source not in seen:
                seen.add(source)
                queue.append(source)
    return [term for term in queue if operand_count(term)]


def _sources(run: Run, term: Term) -> Iterator[Term]:
    yield from term.samples
    yield from term.items or ()
    yield from (arm for arm, _ in term.arms if arm)
    if term.op in (Op.ITEM, Op.ELEMENT, Op.CHANGED, Op.CHOICE, Op.COLLECTION, Op.DECLARED):
        yield from term.args[:1]
    for part in (term.shape.element, term.shape.value) if term.shape else ():
        yield from part.samples if part else ()
    # A table that other code can change keeps no terms, so its definition is read.
    for module, node in _definitions(run, term):
        for entity in _listed(run, module, node):
            yield Term(Op.EXTERNAL, UNKNOWN, payload=Reference(entity))


def _definitions(run: Run, term: Term) -> Iterator[tuple[ir.Module, ir.Expr | None]]:
    if term.site is None:
        return
    module, node = term.site
    if isinstance(node, ir.Parameter):
        yield module, node.default
    elif isinstance(node, ir.Display | ir.DictDisplay):
        yield module, node
    elif term.op is Op.GLOBAL and isinstance(node, ir.Expr):
        entity = run.context.names.of_expression(module, node)
        if isinstance(entity, Global):
            yield from _assigned(*entity)
    elif term.op is Op.ATTRIBUTE and term.args and (owner := term.args[0].shape):
        variable = owner.owner and owner.owner.find(term.name)
        if variable and owner.owner:
            home = next(c for c in owner.owner.lineage if c and c.node.scope is variable.scope)
            yield from _assigned(home.node.module, variable)


def _assigned(module: ir.Module, variable: ir.Variable) -> list[tuple[ir.Module, ir.Expr | None]]:
    return [(module, b.value) for b in variable.bindings if isinstance(b, ir.Assign | ir.Declare)]


def _listed(run: Run, module: ir.Module, node: ir.Expr | None) -> Iterator[External]:
    """The library functions that an expression is, or lists."""
    inner: Sequence[ir.Expr] = ()
    if isinstance(node, ir.Display):
        inner = node.items
    elif isinstance(node, ir.DictDisplay):
        inner = [value for _, value in node.items]
    elif isinstance(node, ir.Name | ir.Attribute):
        entity = run.context.names.of_expression(module, node)
        if isinstance(entity, External):
            yield entity
    for item in inner:
        yield from _listed(run, module, item)
