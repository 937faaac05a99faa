"""Calls of the functions that the catalog has rows for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.interpreter.checks import Status
from srfi94_lint.analysis.interpreter.effects import havoc
from srfi94_lint.analysis.interpreter.iteration import consume
from srfi94_lint.analysis.interpreter.operations import apply_row
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models import preconditions
from srfi94_lint.analysis.models.binding import Binding, bind
from srfi94_lint.analysis.models.masks import as_operand
from srfi94_lint.analysis.state.contents import current, each_of, kind_of, length_of
from srfi94_lint.analysis.state.payloads import Options
from srfi94_lint.analysis.state.terms import Term, unknown
from srfi94_lint.catalog.lookup import ROWS, row_for
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.python import NOT_FINITE, TO_INTEGER
from srfi94_lint.catalog.row import Fault, Row, Style
from srfi94_lint.catalog.signature import Role
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import NAN

_LENGTH = replace(row_for("math.dist", 2), parameters=("coordinates",))
_CHECKS = 32
_PARTS = 12


def rows_of(name: str) -> list[Row]:
    return ROWS.get(name.replace("srfi94.unsafe.", "srfi94."), [])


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
    options: Options | None = None,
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
    if TO_INTEGER in row.needs and _can_be_made_infinite(run, terms[0]):
        row = _needing_a_finite_operand(row)
    nodes = [operand.node for operand in operands]
    result = apply_row(
        run,
        row,
        tuple(terms),
        node,
        nodes,
        name=name,
        extras=options,
        unique=unique,
        lengths=tuple(lengths),
    )
    if row.style is Style.VIEW and not result.fixed:
        result.cells = tuple({*result.cells, *wholes[0].cells})
    return result


@cache
def _needing_a_finite_operand(row: Row) -> Row:
    return replace(row, needs=(NOT_FINITE,))


def _can_be_made_infinite(run: Run, term: Term) -> bool:
    """Whether it comes from `inf` or `nan`, or from an operation that can fail without raising."""
    if term.fixed or NOT_FINITE.domain.contains(run.number(term)):
        return False
    silent = {
        check.result
        for check in run.journal.checks[-_CHECKS:]
        if not check.raises and check.status is not Status.INSIDE
        if check.need.fault is not Fault.GRADIENT
    }
    sources = [term]
    for source in sources:
        number = source.number
        if source in silent or number.kinds == NAN or (source.fixed and not number.is_finite):
            return True
        if len(sources) < _PARTS:
            sources += [arm for arm, _ in source.arms if arm] if source.fork else []
            sources += source.args if source.pointwise and source.op not in (Op.MIN, Op.MAX) else []
    return False


def options_of(binding: Binding) -> Options | None:
    """What tells apart two calls with the same operands."""
    given = binding.of_role(Role.INERT, Role.SIZE)
    keys = tuple(argument.term.key for arguments in given.values() for argument in arguments)
    return Options(tuple(given), keys) if given else None


def check_needs(run: Run, binding: Binding) -> None:
    """For a call whose result no row gives. What is not recognised may change the operands."""
    found = binding.row()
    if found and binding.is_recognised:
        row, operands = found
    elif rows := [row for row in rows_of(binding.name) if row.needs]:
        row, site = found[0] if found else rows[0], run.site(binding.node)
        operands = [Argument(unknown(site=site), binding.node) for _ in row.parameters]
    else:
        return
    if row.needs:
        apply(run, row, binding.name, operands, binding.node)


def call(run: Run, name: str, arguments: Arguments) -> Term | None:
    """A function outside NumPy. `None` if its rows do not model the call."""
    if name == "math.hypot" and len(arguments.terms) == len(arguments.unplaced) == 1:
        vector = Argument(arguments.unplaced[0], arguments.node)
        return apply(run, _LENGTH, name, [vector], arguments.node)
    binding = bind(name, arguments)
    if binding is None:
        return None
    preconditions.check(run, binding)
    if binding.is_modelled and (found := binding.row()):
        return apply(run, found[0], name, found[1], arguments.node)
    check_needs(run, binding)
    return None
