"""Calls of the functions that the catalog has rows for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.interpreter.effects import havoc
from srfi94_lint.analysis.interpreter.iteration import consume
from srfi94_lint.analysis.interpreter.operations import apply_row
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models.masks import as_operand
from srfi94_lint.analysis.state.contents import current, each_of, kind_of, length_of
from srfi94_lint.analysis.state.payloads import Options
from srfi94_lint.analysis.state.terms import Term, unknown
from srfi94_lint.catalog.lookup import ROWS, row_for
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Row, Style
from srfi94_lint.syntax import ir

_LENGTH = replace(row_for("math.dist", 2), parameters=("coordinates",))
_SYNONYMS = {"a": "x", "x": "a"}


def rows_of(name: str) -> list[Row]:
    return ROWS.get(name.replace("srfi94.unsafe.", "srfi94."), [])


def fit(name: str, arguments: Arguments) -> tuple[Row, list[Argument], Arguments] | None:
    """The row that takes the most of a call's arguments, its operands, and what is left over."""
    for row in sorted(rows_of(name), key=lambda row: -len(row.parameters)):
        positional, keywords = list(arguments.positional), dict(arguments.keywords)
        operands: list[Argument] = []
        for parameter in row.parameters:
            key = parameter if parameter in keywords else _SYNONYMS.get(parameter, "")
            if parameter == "*":
                operands, positional = operands + positional, []
            elif positional or key in keywords:
                operands.append(positional.pop(0) if positional else keywords.pop(key))
            else:
                break
        else:
            return row, operands, Arguments(arguments.node, positional, keywords)
    return None


def elements_of(run: Run, term: Term, nested: bool) -> Term:
    """What a reduction runs over. NumPy goes on into `nested` sequences."""
    term = current(run.state, term)
    if nested:
        return as_operand(run, term)
    return each_of(run.state, term)


def apply(
    run: Run,
    row: Row,
    name: str,
    operands: Sequence[Argument],
    node: ir.Node,
    extras: Arguments | None = None,
    unique: bool = False,
) -> Term:
    wholes = [current(run.state, operand.term) for operand in operands]
    terms, lengths = wholes, []
    if row.style is Style.REDUCTION:
        terms = [elements_of(run, term, name.startswith(("numpy.", "scipy."))) for term in wholes]
        lengths = [length_of(run.state, term) for term in wholes] if row.needs else []
        for term in wholes:
            consume(run, term)
    elif row.style is not Style.SCALAR:
        terms = [as_operand(run, term) for term in wholes]
    elif any(kind_of(term) == "instance" for term in wholes):
        havoc(run, *wholes)
        if name.startswith("builtins."):
            return unknown(Op.CALL, tuple(wholes), run.site(node))
    key = None
    if extras and extras.terms:
        key = Options(tuple(extras.keywords), tuple(term.key for term in extras.terms))
    nodes = [operand.node for operand in operands]
    result = apply_row(
        run,
        row,
        tuple(terms),
        node,
        nodes,
        name=name,
        extras=key,
        unique=unique,
        lengths=tuple(lengths),
    )
    if row.style is Style.VIEW and not result.fixed:
        result.cells = tuple({*result.cells, *wholes[0].cells})
    return result


def call(run: Run, name: str, arguments: Arguments) -> Term | None:
    """A function outside NumPy. With arguments that its row lacks, only its needs are known."""
    if name == "math.hypot" and len(arguments.terms) == len(arguments.unplaced) == 1:
        vector = Argument(arguments.unplaced[0], arguments.node)
        return apply(run, _LENGTH, name, [vector], arguments.node)
    if arguments.unplaced:
        for row in [row for row in rows_of(name) if row.needs][:1]:
            spread = [unknown(site=run.site(arguments.node)) for _ in row.parameters]
            apply(
                run, row, name, [Argument(term, arguments.node) for term in spread], arguments.node
            )
        return None
    found = fit(name, arguments)
    if found is None:
        return None
    row, operands, extras = found
    if extras.terms and row.style is Style.SCALAR:
        return None
    result = apply(run, row, name, operands, arguments.node)
    return unknown(Op.CALL, arguments.terms, result.site) if extras.terms else result
