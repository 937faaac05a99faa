"""A `where` hides the values of the branch that it discards, and not that branch's gradient."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from srfi94_lint.analysis.interpreter.checks import Check, Status, status_of
from srfi94_lint.analysis.models.tensors.gradients import carries_gradient, stops_gradient
from srfi94_lint.analysis.state.narrowing import suppose
from srfi94_lint.analysis.state.terms import Term, Unreachable, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.catalog.tensors.rows import BRANCHES
from srfi94_lint.evidence import algebra, named_values
from srfi94_lint.evidence.algebra import bare, constant_of, same
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Source, flows
from srfi94_lint.evidence.tensors.epsilons import has_epsilon, is_epsilon
from srfi94_lint.evidence.tensors.gradients import is_differentiated, library_of
from srfi94_lint.evidence.trial import attempt
from srfi94_lint.values.order import EQUAL, GREATER, LESS

_AHEAD = 40
_TERMS = 40
_FAULTS = (Fault.ROOT, Fault.LOGARITHM, Fault.DIVISOR, Fault.INVERSE, Fault.POWER)
_KEEPING_ZERO = (Op.ABS, Op.SQUARE, Op.SQRT, Op.POW, Op.NEG)


class Hidden(NamedTuple):
    """A fault whose value `where` discards. `source` shows that it does occur."""

    where: Check
    source: Source


def _elementwise(term: Term) -> list[Term]:
    """A formula's terms, down to the first reductions and through other `where`s."""
    queue = [term]
    for part in queue:
        is_open = part.pointwise or part.op in (Op.BLEND, Op.BLEND_PART, Op.REARRANGE)
        if is_open and not stops_gradient(part) and len(queue) < _TERMS:
            queue += [arg for arg in part.args if arg not in queue]
    return queue


def _later_wheres(case: CheckInRun) -> list[Check]:
    return [check for check in case.checks_after(_AHEAD) if check.need is BRANCHES]


def hidden(case: CheckInRun) -> Hidden | None:
    check = case.check
    wheres = _later_wheres(case) if check.need.fault in _FAULTS and check.result else []
    for where in wheres:
        mask, yes, no = where.operands
        for is_taken_if, branch, other in ((True, yes, no), (False, no, yes)):
            if check.result not in _elementwise(branch):
                continue
            if source := _stand_in(case, mask):
                return Hidden(where, source)
            is_masked = _protects(check, mask, is_taken_if) or _asks_for_zero(
                check, mask, is_taken_if
            )
            inner = (w for w in wheres if w.result in _elementwise(other))
            tests = [where] if is_masked else [w for w in inner if _tests_zero(check, w)]
            for test in tests:
                words = "`{}` discards the value, and still passes it a gradient of 0"
                # A zero that the other branch takes care of is sure to occur.
                return Hidden(where, _source(test, test.result or mask, words, not is_masked))
    return None


def is_discarded(case: CheckInRun) -> bool:
    """Whether a `where` keeps the result only if what the operand is made of is above a limit."""
    check, result = case.check, case.check.result
    if result is None or check.need.fault not in _FAULTS or check.need.fault is Fault.INVERSE:
        return False
    made_of = {bare(part) for part in parts(check.operand, _TERMS) if part.number.is_numpy}
    for where in _later_wheres(case):
        mask, yes, no = where.operands
        for holds, branch in ((True, yes), (False, no)):
            test = _lower_limit(mask, holds)
            if test and bare(test[0]) in made_of and result in parts(branch, _TERMS):
                return True
    return False


def _source(where: Check, term: Term, words: str, is_firm: bool) -> Source:
    name = f"{library_of(where).module}.where"
    advice = f"Mask the operand first, with `{name}(mask, x, 1.0)`, and then the result"
    return Source(term, None, words, Hazard.MASKED_GRADIENT, advice, is_firm)


def has_gradient(case: CheckInRun, found: Hidden) -> bool:
    """Whether the discarded branch spoils a gradient. If not, nothing is wrong with it."""
    if found.where.is_handled() or has_epsilon(case.check.operand):
        return False
    if not any(map(carries_gradient, case.check.operands)):
        return False
    return is_differentiated(case._replace(check=found.where))


def _protects(check: Check, mask: Term, holds: bool) -> bool:
    """Whether the operand is inside the domain wherever the branch is taken."""
    facts = check.facts.copy()
    facts.masked, facts.memo = True, {}
    try:
        suppose(facts, mask, holds)
    except Unreachable:
        return False
    return status_of(facts, check.need, check.operands) is Status.INSIDE


def _core(term: Term) -> Term:
    """What is 0 just where the term is."""
    while True:
        term = bare(term)
        above, below = algebra.variable_factors(term), algebra.factors(term)[1]
        if term.op in _KEEPING_ZERO:
            term = term.args[0]
        elif len(above) == 1 and above[0] is not term and all(part.fixed for part in below):
            term = above[0]
        else:
            return term


def _asks_for_zero(check: Check, mask: Term, holds: bool) -> bool:
    """Whether the branch is taken where the operand is above some threshold that we cannot see."""
    test = _lower_limit(mask, holds)
    if test is None or check.need.fault is Fault.INVERSE:
        return False
    tested, limit = test
    is_small = constant_of(limit) == 0 or is_epsilon(limit) or _is_scalar_setting(limit)
    return is_small and same(_core(tested), _core(check.operand))


def _lower_limit(mask: Term, holds: bool) -> tuple[Term, Term] | None:
    """A value and a limit, if this outcome of the mask keeps the value above or off the limit."""
    if mask.op is Op.NOT:
        return _lower_limit(mask.args[0], not holds)
    if mask.op is not Op.COMPARE:
        return None
    outcomes = mask.outcomes if holds else ~mask.outcomes
    is_above = outcomes & GREATER and outcomes & (LESS | EQUAL) != LESS | EQUAL
    return (mask.args[0], mask.args[1]) if is_above else None


def _is_scalar_setting(term: Term) -> bool:
    """A threshold that a function or a table gives, as against another tensor."""
    term = bare(term)
    return not term.number.is_numpy and term.op in (Op.CALL, Op.ITEM, Op.CHOICE)


def _tests_zero(check: Check, where: Check) -> bool:
    """Whether another mask shows that the operand is 0 for some elements."""
    mask = where.operands[0]
    is_size = mask.op is Op.COMPARE and (mask.args[0].number.low >= 0 or mask.outcomes == EQUAL)
    return is_size and any(_asks_for_zero(check, mask, holds) for holds in (True, False))


def _stand_in(case: CheckInRun, mask: Term) -> Source | None:
    """A constant that a `where` with the same mask has put in the operand, and that is no safer."""
    wheres = (check for check in case.checks_before(_AHEAD) if check.need is BRANCHES)
    blends = {w.result: w.operands[1:] for w in wheres if w.operands[0] is mask}
    for flow in islice(flows(case, named_values.sources), 8 if blends else 0):
        source = flow.sources[0]
        branches = (branch for link in flow.links for branch in blends.get(link.term, ()))
        is_blended = any(
            source.term in parts(branch, 2) and bare(branch).number.is_constant
            for branch in branches
        )
        if source.term.fixed and is_blended and attempt(case.check, flow):
            advice = "Put a value that is inside the domain in its place, such as 1.0"
            words = "the stand-in `{}` is itself outside the domain"
            return Source(source.term, None, words, Hazard.MASKED_GRADIENT, advice, is_firm=True)
    return None


def masked_products(case: CheckInRun) -> Iterator[Source]:
    """For `where(p == 0, 0, p * log_q)`. It would be 0 anyway, were `log_q` always finite."""
    where = case.check
    mask, *branches = map(bare, where.operands)
    if mask.op is not Op.COMPARE or constant_of(mask.args[1]) != 0:
        return
    weight = mask.args[0]
    for product, other in (branches, branches[::-1]):
        factors = algebra.variable_factors(product)
        rest = [factor for factor in factors if not same(factor, weight)]
        if constant_of(other) != 0 or len(factors) != 2 or len(rest) != 1:
            continue
        is_computed = any(node.op in (Op.SOFTMAX, Op.EXP) for node in algebra.nodes(weight))
        ops = {node.op for node in algebra.nodes(rest[0])}
        is_logarithmic = Op.LOG_SOFTMAX in ops or is_computed
        # A logarithm or a quotient in the branch is reported where it stands.
        if (
            is_logarithmic
            and ops.isdisjoint((Op.LOG, Op.DIV, Op.BLEND))
            and carries_gradient(weight)
        ):
            words = "`{}` is infinite where the weight is 0, and is the weight's derivative"
            yield _source(where, rest[0], words, is_computed)
