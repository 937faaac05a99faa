"""A call's arguments, and how they meet a function's parameters."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from srfi94_lint.analysis.interpreter.comprehensions import comprehend
from srfi94_lint.analysis.interpreter.effects import havoc
from srfi94_lint.analysis.interpreter.iteration import consume
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.contents import instantiate
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.terms import Shape, Term, Unreachable
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir


class Argument(NamedTuple):
    """A value that is passed, and the node at which to report it."""

    term: Term
    node: ir.Node


@dataclass(slots=True)
class Arguments:
    """The evaluated arguments of the call at `node`."""

    node: ir.Node
    positional: list[Argument] = field(default_factory=list)
    keywords: dict[str, Argument] = field(default_factory=dict)
    unplaced: list[Term] = field(default_factory=list)
    """What `*` and `**` spread, and all that follows a `*`: nobody knows where it lands."""

    @property
    def terms(self) -> tuple[Term, ...]:
        given = (*self.positional, *self.keywords.values())
        return (*[argument.term for argument in given], *self.unplaced)

    def get(self, index: int, *names: str) -> Argument | None:
        if index < len(self.positional):
            return self.positional[index]
        return next((self.keywords[name] for name in names if name in self.keywords), None)

    def after(self, first: Term, node: ir.Node) -> Arguments:
        positional = [Argument(first, node), *self.positional]
        return Arguments(self.node, positional, self.keywords, self.unplaced)


def evaluate_arguments(run: Run, node: ir.Call) -> Arguments:
    arguments = Arguments(node)
    for item in node.arguments:
        if isinstance(item, ir.Starred):
            value = run.value(item.value)
            if value.items is None or arguments.unplaced:
                arguments.unplaced.append(value)
                consume(run, value)
            else:
                arguments.positional += [Argument(term, item) for term in value.items]
            continue
        term = comprehend(run, item) if isinstance(item, ir.Comprehension) else run.evaluate(item)
        if arguments.unplaced:
            arguments.unplaced.append(term)
        else:
            arguments.positional.append(Argument(term, item))
    for name, value_node in node.keywords:
        term = run.evaluate(value_node)
        if name is None:
            arguments.unplaced.append(term)
        else:
            arguments.keywords[name] = Argument(term, value_node)
    return arguments


def match(function: ir.Function, arguments: Arguments) -> dict[ir.Parameter, list[Argument]] | None:
    """The arguments that each parameter takes, or `None` if the call does not fit."""
    positional, keywords = list(arguments.positional), dict(arguments.keywords)
    taken: dict[ir.Parameter, list[Argument]] = {}
    for parameter in function.parameters:
        kind, name = parameter.kind, parameter.variable.name
        if kind == "*":
            taken[parameter], positional = positional, []
        elif kind == "**":
            taken[parameter], keywords = list(keywords.values()), {}
        elif positional and kind != "keyword":
            taken[parameter] = [positional.pop(0)]
        elif name in keywords and kind != "positional":
            taken[parameter] = [keywords.pop(name)]
        elif parameter.default is None and not arguments.unplaced:
            return None
    return None if positional or keywords else taken


def opaque(run: Run, arguments: Arguments, result: Shape = ANY, *others: Term) -> Term:
    """Model a call that is not followed: it may change its arguments, and it returns `result`."""
    terms = (*others, *arguments.terms)
    run.frame.outermost.is_complete = False
    havoc(run, *terms)
    if result.number.is_empty:
        raise Unreachable
    return instantiate(result, Op.CALL, terms, run.site(arguments.node))
