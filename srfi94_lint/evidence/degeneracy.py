"""Quantities that are 0 for ordinary data: empty, constant, silent, instant or disjoint."""

from __future__ import annotations

import re
from collections.abc import Iterable

from srfi94_lint.analysis.interpreter.operations import CONDITIONS
from srfi94_lint.analysis.state.terms import Term, origin, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.algebra import addends, bare, constant_of, formula, same
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.values.number import INT

_DECOMPOSITION = re.compile(r"[\w.]*\b(?:eigh?|svd)\(")
"""Its vectors have length 1."""
_ALL_ZERO = "`{}` is 0 if all its terms are"
_OF_DATA = {
    Op.NORM: "`{}` is 0 for a vector of zeros",
    Op.HYPOT: "`{}` is 0 for a vector of zeros",
    Op.SPREAD: "`{}` is 0 for constant data",
    Op.EXTENT: "`{}` is 0 for constant data",
    Op.COUNT: "`{}` is 0 if nothing matches",
    Op.BIN_COUNTS: "`{}` is 0 for an empty bin",
    Op.OVERLAP_LEN: "`{}` can be empty",
    Op.UNION_LEN: "`{}` is empty if both sets are",
    Op.STRUCT_FIELD: "a field that `{}` reads can be 0",
    Op.FILE_SIZE: "`{}` is 0 for an empty file",
}


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterable[Source]:
    fault = case.check.need.fault
    if algebra.is_iterate(term):
        is_zero = fault in (Fault.DIVISOR, Fault.LOGARITHM) and _is_running_magnitude(term)
        return [Source(term, 0, _ALL_ZERO, Hazard.DEGENERACY)] * is_zero
    if term.op is Op.BIN_COUNTS and _is_looked_up(term, above):
        return ()
    ops = [link.term.op for link in above]
    found: list[tuple[float, str]] = []
    if fault in (Fault.DIVISOR, Fault.LOGARITHM):
        is_logarithm = fault is Fault.LOGARITHM
        words = _of_data(term) or _unseen(case, term) or (_small(term) if is_logarithm else "")
        found += [(0, words)] if words and not _is_never_zero(case, term) else []
        if term.op in (Op.LEN, Op.COUNT, Op.ITEM_COUNT) and Op.LOG in ops and not is_logarithm:
            found.append((1, "the logarithm is 0 if the count is 1"))
        if term.op is Op.LEN and Op.SUB in ops and _may_be_single(case, term):
            found.append((1, "`{}` is not empty here, but can have just one item"))
        if term.op in (Op.SIN, Op.COS) and ops[-1:] in ([Op.ADD], [Op.SUB]):
            found += [(value, f"`{{}}` reaches {value}") for value in (1, -1)]
    if term.op is Op.CORRELATION or (fault is not Fault.INVERSE and _is_correlation(term)):
        found += [(value, f"`{{}}` is {value} for data on a line") for value in (1, -1)]
    return (Source(term, value, words, Hazard.DEGENERACY) for value, words in found)


def _of_data(term: Term) -> str:
    if term.op in _OF_DATA:
        return _OF_DATA[term.op]
    if term.op is Op.SUM and _is_flag(formula(term.args[0])):
        return _OF_DATA[Op.COUNT]
    if term.op is Op.SUB and len(term.args) == 2:
        high, low = map(formula, term.args)
        if (high.op, low.op) in ((Op.GREATEST, Op.LEAST), (Op.MAX, Op.MIN)):
            return _OF_DATA[Op.EXTENT]
        if (
            {high.op, low.op} <= {Op.MEAN, Op.QUANTILE}
            and high.args[0] is low.args[0]
            and high.payload != low.payload
        ):
            return _OF_DATA[Op.EXTENT]  # Between two quantiles.
        if _is_clock(high) and not low.fixed:
            return "`{}` is 0 if the clock has not ticked"
    if term.op is Op.GREATEST and formula(term.args[0]).op is Op.SUB:
        data, level = map(formula, formula(term.args[0]).args[:2])
        return _OF_DATA[Op.EXTENT] * (level.op is Op.LEAST and formula(level.args[0]) is data)
    if term.op is Op.QUERY and term.name == "count":
        return _OF_DATA[Op.COUNT]
    if (
        term.op is Op.LEN
        and term.args
        and term.args[0].site
        and term.args[0].site.text.endswith(".split()")
    ):
        return "`{}` is empty for blank text"
    is_duration = term.op is Op.TOTAL_SECONDS or (
        term.op is Op.ATTRIBUTE and term.name in ("seconds", "days")
    )
    if is_duration and formula(term.args[0]).op is Op.SUB:
        return "`{}` is 0 for two equal times"
    if term.op in (Op.ADD, Op.SUM, Op.MEAN, Op.GREATEST, Op.DOT) and _is_magnitude(term):
        return _ALL_ZERO
    return ""


def _is_never_zero(case: CheckInRun, term: Term) -> bool:
    """Whether the code itself supplies data on which the quantity is not 0."""
    if term.op in (Op.COUNT, Op.QUERY) and len(term.args) == 2:
        return origin(term.args[0]) in map(origin, parts(term.args[1], 8))  # It counts a member.
    if term.op is Op.LEN and term.args:
        extremes = case.run.terms.users(term.args[0], Op.GREATEST, Op.LEAST)
        return any(user.born < term.born for user in extremes)  # They raise for no items.
    inside = list(parts(term, 6))
    if term.op is Op.SUB and _is_clock(formula(term.args[0])) and term.site:
        start = formula(term.args[1]).site or term.site
        return "sleep(" in term.site.module.code[start.node.start : term.site.node.start]
    is_norm = term.op in (Op.NORM, Op.DOT) or (term.op is Op.SUM and _is_magnitude(term))
    if not is_norm and term.op not in (Op.SPREAD, Op.EXTENT, Op.SUB):
        return False
    origins = (part.site.text for part in parts(term, 24) if part.site and not part.transfer)
    if is_norm and any(map(_DECOMPOSITION.match, origins)):
        return True
    items = (item for part in inside for item in part.items or ())
    if is_norm and any(item.fixed and item.number.nonzero for item in items):
        return not any(part.op is Op.SUB for part in inside)
    data = [part for part in algebra.nodes(term) if not part.transfer and not part.samples]
    return bool(data) and all(part.op in (Op.GRID, Op.DRAW, Op.NORMAL) for part in data)


def _is_looked_up(bins: Term, above: tuple[Link, ...]) -> bool:
    """Whether a bin is picked by a key, which may be one that was counted."""
    picks = (link.term.args[1] for link in above if link.term.op is Op.ITEM and link.term.args[1:])
    if bins.args:
        return any(same(key, bins.args[0]) for key in picks)
    return any(key.op not in (Op.RANGE_INDEX, Op.SLICE) for key in picks)


def _is_running_magnitude(term: Term) -> bool:
    """A sum that a loop adds squares or sizes to."""
    if term.op is not Op.ADD or len(term.args) != 2 or not term.args[0].fork:
        return False
    start, above = term.args[0].arms[0][0], algebra.variable_factors(term.args[1])
    is_step = len(above) == 1 and _is_magnitude(above[0]) and not algebra.is_iterate(above[0])
    return is_step and start is not None and constant_of(start) == 0


def _unseen(case: CheckInRun, term: Term) -> str:
    """A counter's entry for a key that does not come from what was counted."""
    shape = term.args[0].shape if term.op is Op.ITEM and len(term.args) == 2 else None
    if not shape or not shape.default or shape.default.kind or term.site is None:
        return ""
    counter, key = term.args
    function = case.check.frame.function
    is_updated = function is None or re.search(r"\]\s*\+?=(?!=)", function.code)
    keys = set(parts(key, 8))
    if (
        is_updated
        or not algebra.is_given(key)
        or not keys.isdisjoint(parts(counter, 8))
        or any(p.op is Op.ATTRIBUTE for p in keys)
    ):
        return ""
    return "`{}` is 0 for a key that was never counted"


def _may_be_single(case: CheckInRun, length: Term) -> bool:
    """Whether a test or a loop has shown one item, as against a division that returned."""
    is_used = any(check.operand is length for check in case.run.journal.checks)
    return case.check.facts.number(length).low == 1 and not is_used


def _is_clock(term: Term) -> bool:
    return term.op is Op.CLOCK or (
        term.op in (Op.TRUNC, Op.ROUND, Op.MUL) and any(map(_is_clock, term.args))
    )


def _is_flag(term: Term) -> bool:
    return term.op in CONDITIONS or (term.number.kinds == INT and term.number[1:3] == (0, 1))


def _is_magnitude(term: Term, depth: int = 4) -> bool:
    term = formula(term)
    if term.op is Op.ABS or algebra.is_square(term):
        inner = bare(term.args[0])
        return not (
            inner.number.nonzero or inner.op in (Op.SIN, Op.COS) or algebra.is_margin(inner)
        )
    if not depth or term.op not in (Op.ADD, Op.SUM, Op.MEAN, Op.GREATEST):
        return False
    if term.op is Op.ADD and _are_offset([formula(part) for _, part in addends(term)]):
        return False
    return all(_is_magnitude(arg, depth - 1) for arg in term.args[: 2 if term.op is Op.ADD else 1])


def _are_offset(magnitudes: list[Term]) -> bool:
    """Like `t` and `1 - t`, which are never both 0."""
    inner = [bare(term.args[0]) for term in magnitudes if term.args]
    shifted = [a for a in inner if a.op in (Op.ADD, Op.SUB) and any(arg.fixed for arg in a.args)]
    return any(b is not a and b in algebra.nodes(a) for a in shifted for b in inner)


def _small(term: Term) -> str:
    """What makes the operand of a logarithm 0."""
    if term.op is Op.LEN:
        return "the length is 0 if `{}` is empty"
    if term.op in (Op.ABS, Op.SQUARE) and _is_magnitude(term):
        return "the magnitude `{}` can be 0"
    is_unsigned = term.number.is_numpy and term.number.kinds == INT and term.number.low == 0
    if is_unsigned and term.op is Op.PARAMETER:
        return "the declared type of `{}` allows 0"
    return ""


def _is_correlation(term: Term) -> bool:
    if term.op is not Op.DIV or formula(term.args[0]).op is not Op.DOT:
        return False
    return all(formula(factor).op is Op.NORM for factor in algebra.variable_factors(term.args[1]))
