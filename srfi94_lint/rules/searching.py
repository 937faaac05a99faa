"""Puts a function's open operations to the witness search."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.interprocedural.analyzer import Analyzer
from srfi94_lint.analysis.state.terms import Term, origin, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.algebra import bare
from srfi94_lint.evidence.flows import Hazard
from srfi94_lint.findings import Verdict
from srfi94_lint.rules import tensor_searching
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.rules.weighing import unwanted_flaws, weigh
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.visibility import is_private, is_test_code
from srfi94_lint.values.number import FLOAT, REAL, TENSOR, to_float
from srfi94_lint.witness.targets import ROUNDING_FAULTS, Answer, Origin, Target

if TYPE_CHECKING:
    from srfi94_lint.witness.search.function import Searcher

_PARTS = 40


def with_witnesses(
    analyzer: Analyzer,
    function: ir.Function,
    judgements: list[Judgement],
    is_reported: Callable[[Judgement], bool],
    *,
    possible: bool,
) -> list[Judgement]:
    """The judgements of a function and of those inside it, after the search.

    The search that bears on the default findings comes first and has a budget of its own, so that
    they are the same with and without `possible`.
    """
    chosen = [is_reported(j) if j.is_shown else _may_be_rounding(j) for j in judgements]
    judgements = _search(analyzer, function, judgements, chosen, only_rounding=True)
    if possible:
        chosen = [_may_be_possible(j, is_reported) for j in judgements]
        judgements = _search(analyzer, function, judgements, chosen, only_rounding=False)
        judgements = tensor_searching.in_half_precision(
            judgements,
            lambda judgement: _target(judgement, False),
            lambda targets: _searcher(analyzer).search(function, targets),
        )
    return judgements


def _is_open(judgement: Judgement) -> bool:
    check = judgement.check
    is_unproved = judgement.verdict is Verdict.UNPROVED and check.status is Status.OPEN
    return is_unproved and not check.is_handled()


def _may_be_rounding(judgement: Judgement) -> bool:
    """Rounding needs arithmetic of the function's own, or else it is the callee's to report."""
    check = judgement.check
    if check.need.fault not in ROUNDING_FAULTS or not _is_open(judgement):
        return False
    if is_test_code(check.frame.module, check.frame.function):
        return False
    if check.need.fault is Fault.POWER and not _is_a_root(check.operands[-1]):
        return False
    own = [
        part
        for part in parts(check.operand, _PARTS)
        if not judgement.call or part.born < check.frame.outermost.born
    ]
    if check.need.fault is Fault.INVERSE:
        return any(part.transfer or part.op is Op.CALL for part in own)
    if check.value.form & TENSOR:
        return tensor_searching.may_cancel(check, own)
    ops = {part.op for part in own}
    is_of_items = Op.ADD in ops and not ops.isdisjoint((Op.ITEM, Op.ELEMENT, Op.TRACE))
    is_plain_sum = is_of_items and ops.isdisjoint((Op.MUL, Op.POW, Op.SQUARE, Op.DIV))
    return is_plain_sum or not ops.isdisjoint((Op.SUB, Op.NEG, Op.LOG, Op.CALL))


def _is_a_root(exponent: Term) -> bool:
    """Most other exponents are whole numbers, for which a negative base is no fault."""
    return exponent.fixed or exponent.op is Op.DIV or exponent.number.kinds & REAL == FLOAT


def _may_be_possible(judgement: Judgement, is_reported: Callable[[Judgement], bool]) -> bool:
    """A call counts for a public callee's own needs. A private one is entered by its callers."""
    check = judgement.check
    is_sought = not check.need.quiet or check.need.fault is Fault.OVERFLOW
    if not _is_open(judgement) or not (
        is_sought or tensor_searching.may_spoil_a_gradient(judgement)
    ):
        return False
    if check.ambiguous and check.op is Op.MOD and check.operands[0].op is Op.CALL:
        return False  # The search would take a translated message for a number.
    if not judgement.call:
        return not tensor_searching.is_repaired(judgement)
    callee = check.frame.function
    is_direct = check.frame.depth == 1 and callee is not None and not is_private(callee)
    return is_direct and is_reported(judgement)


def _search(
    analyzer: Analyzer,
    function: ir.Function,
    judgements: list[Judgement],
    chosen: list[bool],
    *,
    only_rounding: bool,
) -> list[Judgement]:
    targets = [
        _target(judgement, only_rounding) if is_chosen else None
        for judgement, is_chosen in zip(judgements, chosen, strict=True)
    ]
    distinct = list(dict.fromkeys(filter(None, targets)))
    if not distinct:
        return judgements
    answers = _searcher(analyzer).search(function, distinct)
    weighed = [
        weigh(judgement, answers[target]) if target else judgement
        for judgement, target in zip(judgements, targets, strict=True)
    ]
    return _one_for_each_cause(
        weighed,
        [answers[target] if target else None for target in targets],
        Verdict.LIKELY if only_rounding else Verdict.POSSIBLE,
    )


def _target(judgement: Judgement, only_rounding: bool) -> Target:
    check, domain = judgement.check, judgement.check.need.domain
    return Target(
        check.site.module,
        check.site.node,
        check.operand_site.node,
        check.need.fault,
        to_float(domain.low),
        to_float(domain.high),
        domain if check.op is Op.DECLARATION else None,
        call.node if (call := check.frame.outermost.call) else None,
        is_suspected=judgement.is_shown,
        unwanted=unwanted_flaws(judgement),
        origin=_named_origin(judgement),
        has_fixed_rows=check.need.fault in ROUNDING_FAULTS and _has_fixed_rows(check),
        needs_callers=_depends_on_callers(judgement),
        only_rounding=only_rounding and not judgement.is_shown,
        is_gradient=tensor_searching.is_about_a_gradient(judgement),
    )


def _depends_on_callers(judgement: Judgement) -> bool:
    """They decide whether a helper gets no data, and whether its result is differentiated."""
    source = judgement.source
    return source is not None and (source.is_overall or source.hazard is Hazard.NO_DERIVATIVE)


def _named_origin(judgement: Judgement) -> Origin | None:
    """The place and the value that the evidence names, if a run can be seen to meet them."""
    source = judgement.source
    if source is None or source.is_firm or source.term.site is None:
        return None
    node, value = source.term.site.node, source.value
    value = source.term.number.point if value is None else value
    is_expression = isinstance(node, ir.Call | ir.Binary | ir.Comprehension | ir.Const)
    is_of_values = source.hazard in (None, Hazard.DEGENERACY, Hazard.UNDERFLOW)
    if not (is_expression and is_of_values and isinstance(value, int | float)):
        return None
    return Origin(node, to_float(value), source.hazard is Hazard.UNDERFLOW)


def _has_fixed_rows(check: Check) -> bool:
    """Whether the operand is made of rows that the code picks one by one, as a box's axes are."""
    picks = (p.args for p in parts(check.operand, _PARTS) if p.op is Op.ITEM and len(p.args) == 2)
    rows = {
        (origin(whole), each.key)
        for whole, index in picks
        for each in index.items or (index,)
        if type(each.value) is int and not bare(whole).transfer
    }
    return len({whole for whole, _ in rows}) < len(rows)


def _one_for_each_cause(
    judgements: list[Judgement], answers: list[Answer | None], level: Verdict
) -> list[Judgement]:
    """Operations at this `level` that fail for one reason become notes of the first."""
    first: dict[object, int] = {}
    for index, (judgement, answer) in enumerate(zip(judgements, answers, strict=True)):
        if judgement.witness:
            reason = answer.reason if answer else judgement.witness.cause
            at = first.setdefault(reason, index)
            leader = judgements[at]
            if judgement.verdict is level and leader.site.node is not judgement.site.node:
                judgements[at] = replace(leader, same_cause=(*leader.same_cause, judgement.site))
                judgements[index] = judgement.unproved("it fails for the same input as one above")
    return judgements


def _searcher(analyzer: Analyzer) -> Searcher:
    from srfi94_lint.witness.definitions import Definitions
    from srfi94_lint.witness.search.function import Searcher

    known = Definitions(analyzer.program, analyzer.names, analyzer.classes, analyzer.annotations)
    return Searcher(known, analyzer.program.callers)
