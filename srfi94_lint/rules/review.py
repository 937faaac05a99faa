"""Analyses one definition and writes its report."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.describe.requirements import operand_limits, summarise
from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interprocedural.analyzer import Analyzer
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.flows import CheckInRun
from srfi94_lint.evidence.integers import wrong_result
from srfi94_lint.findings import Detail, FileReport, Finding, Operand, Operation, Verdict
from srfi94_lint.rules import repairs, wording
from srfi94_lint.rules.calls import other_faults
from srfi94_lint.rules.faults import float_for_integer
from srfi94_lint.rules.tally import RANK, Tally
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import FLOAT, INT
from srfi94_lint.values.words import describe

_FROM_MATH = frozenset({Op.SQRT, Op.SIN, Op.COS, Op.TAN, Op.ASIN, Op.ACOS, Op.ATAN})
"""Their unchecked twins are `math`'s own, which round an exact argument first."""


def review(
    analyzer: Analyzer,
    module: ir.Module,
    function: ir.Function | None,
    detail: Detail,
    possible: bool = False,
) -> FileReport:
    """The report on a function or method, or with `None` on the module's top level.

    `possible` adds those findings to any `detail`. Raises `SourceError` if the body does not parse.
    """
    everything, possible = detail > Detail.FINDINGS, possible or detail >= Detail.WITNESSES
    if function:
        function.body()
        runs = analyzer.analyse(function)
        analyzer.standings(function)  # Its callers will ask, when the runs may be gone.
    else:
        runs = analyzer.analyse_module(module)
    findings, operations = list(_inexact_integers(runs)), []
    for judgements in Tally(analyzer, runs, everything or possible, possible).places.values():
        worst = max(judgements, key=lambda j: (RANK[j.verdict], -j.check.frame.depth))
        if RANK[worst.verdict] >= RANK[Verdict.UNPROVED if everything else Verdict.POSSIBLE]:
            findings += map(_finding, (worst, *other_faults(worst, judgements)))
        if everything:
            operations.append(_operation(worst, judgements))
    summaries = []
    if detail >= Detail.SUMMARIES:
        # A summary also tells the result, which the operations may not have needed.
        whole = analyzer.explore(function, None) if function else runs
        summaries = [summarise(run) for run in whole if _is_named(run)]
    distinct = tuple(dict.fromkeys(findings))
    return FileReport(module.source.path, distinct, tuple(operations), tuple(summaries))


def _is_named(run: Run) -> bool:
    return run.root.function is not None and run.root.function.target is not None


def _scope(check: Check, at_call: bool) -> str:
    frame = check.frame.outermost.caller if at_call else check.frame
    return frame.function.qualified_name if frame and frame.function else ""


def _finding(judgement: Judgement) -> Finding:
    rule = wording.rule_of(judgement)
    return Finding(
        rule.code,
        wording.message(judgement),
        judgement.verdict,
        judgement.site.location,
        _scope(judgement.check, judgement.call is not None),
        wording.trail(judgement),
        repairs.advice(judgement, rule),
        repairs.fix(judgement),
        judgement.witness,
    )


def _operation(worst: Judgement, judgements: list[Judgement]) -> Operation:
    checks = [judgement.check for judgement in judgements]
    operands = [
        Operand(
            wording.quote(check.operand_site),
            describe(check.value),
            wording.requirement(check),
            operand_limits(check),
        )
        for check in checks
    ]
    name = (
        "declaration" if worst.check.op is Op.DECLARATION else wording.operation_name(worst.check)
    )
    return Operation(
        "call" if worst.call else name,
        worst.verdict,
        worst.site.location,
        tuple(dict.fromkeys(operands)),
        worst.reason,
        worst.verdict is Verdict.PROVED and not worst.call and all(map(is_removable, checks)),
        worst.witness,
    )


def is_removable(check: Check) -> bool:
    """Whether it is a check of `srfi94`, whose unchecked twin gives the same result."""
    if check.name.rpartition(".")[0] != "srfi94":
        return False
    if not check.name.startswith("srfi94.real_") or check.op not in _FROM_MATH:
        return True
    value = check.value
    return value.kinds == FLOAT or (
        not value.kinds & ~(INT | FLOAT) and max(-value.low, value.high) <= 2**53
    )


def _inexact_integers(runs: list[Run]) -> Iterator[Finding]:
    for run in runs:
        for check in run.journal.checks:
            if not check.frame.depth and (found := wrong_result(CheckInRun(check, run))):
                message = (
                    f"`{wording.quote(check.site)}` is computed in floats, and gives {found.got} "
                    f"for {found.value}, where the exact answer is {found.right}"
                )
                yield Finding(
                    float_for_integer.RULE.code,
                    message,
                    Verdict.LIKELY,
                    check.site.location,
                    _scope(check, False),
                    help=repairs.exact_advice(found),
                    fix=repairs.exact_fix(check, found),
                )
