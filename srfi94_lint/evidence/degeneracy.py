"""Quantities that are 0 for ordinary data: empty, constant, silent or instant.

The length of a vector, a determinant and a slope are left out. They are 0 for input that makes no
sense, such as a rotation about no axis, and authors seldom want to hear of it.
"""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.algebra import addends, bare, constant_of, formula, is_given, same
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.evidence.portions import elementwise_leaves, is_of_a_portion
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import callee_name, walk
from srfi94_lint.values.number import INT, REAL, TENSOR

_CONSTANT = "`{}` is 0 for constant data"
_NO_COUNTS = "`{}` is 0 while all the counts are"
_NO_LENGTH = "the length is 0 if `{}` is empty"
_COUNTS = {
    Op.BIN_COUNTS: "`{}` is 0 for an empty bin",
    Op.OVERLAP_LEN: "`{}` can be empty",
    Op.UNION_LEN: "`{}` is empty if both sets are",
    Op.FILE_SIZE: "`{}` is 0 for an empty file",
}
_TOTALS = frozenset({Op.LEN, Op.SUM, Op.COUNT})
_SMALL_COUNT = 5
"""Below this many items, input is mostly too short to mean anything."""
_FINE_CLOCKS = frozenset({"perf_counter", "perf_counter_ns", "default_timer"})
"""They tick between any two readings. The others can stand still for milliseconds."""


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    fault = case.check.need.fault
    matrix = term.args[0] if term.op is Op.ITEM and term.args else term
    if term.op is Op.CORRELATION or algebra.made_by(matrix) == "corrcoef":
        for value in (1, -1):
            yield Source(term, value, f"`{{}}` is {value} for data on a line", Hazard.DEGENERACY)
    if fault not in (Fault.DIVISOR, Fault.LOGARITHM) or algebra.is_iterate(term):
        return
    check = case.check
    if words := _instant(check, term):
        yield Source(term, 0, words, Hazard.DEGENERACY, is_external=True)
    elif words := (
        _empty(case, term, above)
        or _flat(check, term)
        or _silent(check, term, above)
        or _no_share(check, term)
    ):
        # No caller can rule out an empty file, or one flat stretch in a long series.
        is_firm = words == _COUNTS[Op.FILE_SIZE] or (words == _CONSTANT and _spans_a_window(term))
        yield Source(
            term,
            0,
            words,
            Hazard.DEGENERACY,
            is_firm=is_firm,
            is_overall=not is_of_a_portion(check, term),
            needs_data=words in (_NO_COUNTS, _NO_LENGTH),
        )
    is_logged = any(link.term.op is Op.LOG for link in above)
    if term.op in (Op.LEN, Op.COUNT, Op.ITEM_COUNT) and is_logged and fault is Fault.DIVISOR:
        yield Source(
            term, 1, "the logarithm is 0 if the count is 1", Hazard.DEGENERACY, is_overall=True
        )


def _empty(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> str:
    """Why a count is 0."""
    if term.op in _COUNTS:
        return _COUNTS[term.op] * (term.op is not Op.BIN_COUNTS or not _is_looked_up(term, above))
    if term.name == "st_size":
        return _COUNTS[Op.FILE_SIZE]
    if term.op is Op.LEN and term.args and _splits_words(term.args[0]):
        return "`{}` is empty for blank text"
    if term.op is Op.LEN and case.check.need.fault is Fault.LOGARITHM and case.check.raises:
        # The logarithm of a size, as for a label in KiB. NumPy's, or a ratio's, is a statistic.
        return _NO_LENGTH * all(not link.term.transfer for link in above)
    if term.op in (Op.FLOORDIV, Op.TRUNC, Op.ROUND, Op.FLOOR):
        return "`{}` is 0 for a small count" * _is_fraction_of_count(term)
    if term.op in (Op.ADD, Op.MAX) and len(term.args) == 2:
        a, b = map(formula, term.args)
        is_pair = a.op == b.op and a.op in _TOTALS and a.args and b.args
        if is_pair and all(_is_data(side.args[0]) for side in (a, b)):
            return "`{}` is 0 if both sides are empty or zero"
    return "`{}` is 0 for a key that was never counted" * _is_unseen_key(term)


def _splits_words(term: Term) -> bool:
    """Only with no separator does `split` give an empty list."""
    call = term.site and term.site.node
    is_plain = isinstance(call, ir.Call) and not call.arguments and not call.keywords
    return is_plain and algebra.made_by(term) == "split"


def _is_looked_up(bins: Term, above: tuple[Link, ...]) -> bool:
    """Whether a bin is picked by a key, which may be one that was counted."""
    picks = (link.term.args[1] for link in above if link.term.op is Op.ITEM and link.term.args[1:])
    if bins.args:
        return any(same(key, bins.args[0]) for key in picks)
    return any(key.op not in (Op.RANGE_INDEX, Op.SLICE) for key in picks)


def _is_unseen_key(term: Term) -> bool:
    """Whether it is a counter's entry for a key that does not come from what was counted."""
    shape = term.args[0].shape if term.op is Op.ITEM and len(term.args) == 2 else None
    if not shape or not shape.default or shape.default.kind:
        return False
    counter, key = term.args
    keys = set(parts(key, 8))
    is_apart = keys.isdisjoint(parts(counter, 8)) and all(p.op is not Op.ATTRIBUTE for p in keys)
    return is_apart and is_given(key)


def _is_fraction_of_count(term: Term) -> bool:
    """Whether it is like `len(xs) // 10`."""
    whole = term if term.op is Op.FLOORDIV else bare(term.args[0])
    if whole.op not in (Op.FLOORDIV, Op.DIV, Op.MUL) or len(whole.args) != 2:
        return False
    count, scale = bare(whole.args[0]), constant_of(whole.args[1])
    if scale is None or count.op is not Op.LEN:
        return False
    return 0 < scale <= 1 / _SMALL_COUNT if whole.op is Op.MUL else scale >= _SMALL_COUNT


def _is_data(term: Term) -> bool:
    """Whether it is a given value, its elements, or a part of it."""
    term = bare(term)
    return is_given(term) or (term.op in (Op.EACH, Op.ITEM) and _is_data(term.args[0]))


def _flat(check: Check, term: Term) -> str:
    """Why a measure of how far data spreads is 0."""
    if term.op is Op.SUB and len(term.args) == 2:
        high, low = map(formula, term.args)
        are_levels = {high.op, low.op} <= {Op.MEAN, Op.QUANTILE} and high.payload != low.payload
        is_extent = (high.op, low.op) == (Op.GREATEST, Op.LEAST)
        is_flat = is_extent or (are_levels and high.args[0] is low.args[0])
    else:
        is_flat = term.op is Op.EXTENT or (_is_spread(term) and not _is_undefined_anyway(check))
    data = [part for part in algebra.nodes(term) if not part.transfer and not part.samples]
    is_generated = bool(data) and all(part.op is Op.GRID for part in data)
    is_noisy = is_flat and any(part.op in (Op.DRAW, Op.NORMAL) for part in parts(term, 30))
    return _CONSTANT * (is_flat and not is_generated and not is_noisy)


def _spans_a_window(term: Term) -> bool:
    """Whether it describes each window or group, of which any one can be flat."""
    return any(t.options and "window" in t.options.keywords for t in elementwise_leaves(term))


def _is_spread(term: Term) -> bool:
    """Whether it is a deviation, or any size of data from which its level was taken away."""
    if term.op not in (Op.SUM, Op.MEAN, Op.GREATEST, Op.NORM, Op.DOT):
        return term.op is Op.SPREAD
    inner = formula(term.args[0])
    if term.op in (Op.SUM, Op.MEAN) and not _is_magnitude(inner):
        return False
    inner = formula(inner.args[0]) if _is_magnitude(inner) else inner
    return inner.op is Op.SUB and formula(inner.args[-1]).op in (Op.MEAN, Op.LEAST)


def _is_undefined_anyway(check: Check) -> bool:
    """Whether NumPy divides one statistic of spread by another. NaN is then the right answer."""
    if check.op is not Op.DIV or not any(term.number.is_numpy for term in check.operands):
        return False
    above = map(formula, algebra.variable_factors(check.operands[0]))
    has_spread = any(node.op is Op.SPREAD for node in algebra.nodes(check.operands[0]))
    return has_spread or any(factor.op in (Op.SUM, Op.DOT) for factor in above)


def _is_magnitude(term: Term) -> bool:
    if term.op is not Op.ABS and not algebra.is_square(term):
        return False
    inner = bare(term.args[0])
    return not (inner.number.nonzero or inner.op in (Op.SIN, Op.COS) or algebra.is_margin(inner))


def _silent(check: Check, term: Term, above: tuple[Link, ...]) -> str:
    """Why the peak or the energy of a signal is 0."""
    inner = formula(term.args[0]) if term.op in (Op.GREATEST, Op.SUM, Op.MEAN) else None
    is_logarithm = check.need.fault is Fault.LOGARITHM
    if inner and term.op is Op.GREATEST:
        data = inner.args[0] if _is_magnitude(inner) else inner
        is_scaled = check.op is Op.DIV and _is_data(data) and data is inner
        is_scaled = is_scaled and any(
            same(inner, factor) for factor in algebra.variable_factors(check.operands[0])
        )
        return "the peak `{}` is 0 for silent or blank data" * (is_scaled or data is not inner)
    # In training, padding and dead units bring zeros. Under a root, the sum is a vector's length.
    is_rooted = any(algebra.root_of(link.term) for link in above)
    if not is_logarithm and (is_rooted or not term.number.form & TENSOR):
        return ""
    sizes = [inner] if inner else [formula(p) for _, p in addends(term) if term.op is Op.ADD]
    # The square of a plain number among them is a stabilising constant.
    are_data = inner or (all(size.number.form & TENSOR for size in sizes) and _are_akin(sizes))
    is_energy = bool(sizes and are_data) and all(map(_is_magnitude, sizes))
    return "`{}` is 0 for silent or blank data" * (is_energy and bool(inner or not is_logarithm))


def _are_akin(terms: list[Term]) -> bool:
    """Whether they come from one value, as a spectrum's real and imaginary parts do."""
    origins = [{part for part in parts(term, 16) if not part.fixed} for term in terms]
    return bool(origins) and bool(set.intersection(*origins))


def _instant(check: Check, term: Term) -> str:
    """Why the time between two readings of a clock is 0."""
    if term.op is Op.TOTAL_SECONDS or (
        term.op is Op.ATTRIBUTE and term.name in ("seconds", "days")
    ):
        return "`{}` is 0 for two equal times" * (formula(term.args[0]).op is Op.SUB)
    if term.op is not Op.SUB or len(term.args) != 2 or term.args[1].fixed:
        return ""
    function = check.frame.function
    if not _is_coarse_clock(formula(term.args[0]), function) or function is None:
        return ""
    sleeps = "sleep" in map(callee_name, walk(function.body()))
    return "`{}` is 0 if the clock has not ticked in between" * (not sleeps)


def _is_coarse_clock(term: Term, function: ir.Function | None) -> bool:
    if term.op in (Op.TRUNC, Op.ROUND):
        return any(node.op is Op.CLOCK for node in algebra.nodes(term))
    if term.op is Op.MUL:
        return any(_is_coarse_clock(arg, function) for arg in term.args)
    name = algebra.made_by(term)
    # A clock that is passed in, so that tests can replace it, is known only by its name.
    is_passed_in = term.op is Op.CALL and name.strip("_") in ("clock", "timer", "time", "now")
    return is_passed_in or (term.op is Op.CLOCK and name not in _FINE_CLOCKS)


def _no_share(check: Check, term: Term) -> str:
    """Why the whole is 0 in a quotient of a part and its whole, such as a precision."""
    if check.op is not Op.DIV or term is not check.operand or len(check.operands) != 2:
        return ""
    above, terms = algebra.variable_factors(check.operands[0]), addends(formula(term))
    shared = [sign for sign, part in terms if any(same(part, factor) for factor in above)]
    if len(terms) == 3 and shared == [-1] and sum(sign for sign, _ in terms) == 1:
        return "the union `{}` is 0 if both parts are empty"
    are_counts = all(sign > 0 and _is_count(part) for sign, part in terms)
    if len(terms) > 1 and shared and len(above) == 1 and are_counts:
        return _NO_COUNTS
    # Without the 2, it is a formula of lengths or resistances, and not a mean of two scores.
    is_doubled = 2 in map(constant_of, algebra.factors(check.operands[0])[0])
    is_harmonic_mean = (
        is_doubled and len(terms) == len(shared) == len(above) == 2 and min(shared) > 0
    )
    return "`{}` is 0 if both its terms are" * is_harmonic_mean


def _is_count(term: Term) -> bool:
    """A value of unknown type is as likely to be a rate, a weight or a coordinate."""
    is_integer = term.number.kinds & REAL == INT
    is_total = term.op is Op.SUM and not _is_magnitude(formula(term.args[0]))
    is_held = is_total or (term.op in (Op.LEN, Op.ITEM, *algebra.GIVEN) and is_integer)
    return is_held and term.number.holds(0)
