"""Values that lie between -1 and 1 on paper, and that rounding can push just outside."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.algebra import addends, bare, constant_of, factors, formula, same
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.values.number import MAX

_BEYOND = 1 + 2.0**-50


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    if case.check.op not in (Op.ACOS, Op.ASIN, Op.ATANH):
        return
    if is_outermost(term, above) and is_cosine(term):
        subject = "`{}` is computed, and"
    elif _is_scalar_part(case, term):
        subject = "`{}`, as part of a quaternion that is only nearly of length 1,"
    else:
        return
    for value, words in ((_BEYOND, "above 1"), (-_BEYOND, "below -1")):
        yield Source(term, value, f"{subject} can come out {words}", Hazard.COSINE)


def _is_scalar_part(case: CheckInRun, term: Term) -> bool:
    """A stored component whose arc cosine is doubled to give a rotation's angle."""
    check = case.check
    if check.op is not Op.ACOS or check.result is None or bare(check.operand) is not term:
        return False
    is_component = term.op is Op.ATTRIBUTE or (term.op is Op.ITEM and term.args[-1].fixed)
    doubled = case.run.terms.users(check.result, Op.MUL)
    return is_component and any(2 in map(constant_of, user.args) for user in doubled)


def is_outermost(term: Term, above: tuple[Link, ...]) -> bool:
    """Whether it is a whole formula, with only copies, choices and clamps before its use."""
    is_computed = term.transfer is not None or term.op in (Op.DOT, Op.MIX) or _is_matrix_entry(term)
    is_inner = any(link.term.op in algebra.ARITHMETIC for link in above)
    return is_computed and bare(term) is term and not is_inner


def is_cosine(term: Term, depth: int = 8) -> bool:
    """A ratio, an inner product or a trace, or something scaled and shifted from one."""
    term = formula(term)
    if not depth:
        return False
    if term.op in (Op.DOT, Op.TRACE) or (
        term.op in algebra.SUMS and algebra.is_product(term.args[0])
    ):
        return True
    if inner := algebra.root_of(term) or (term.args[0] if term.op in (Op.SQUARE, Op.ABS) else None):
        return is_cosine(inner, depth - 1)
    if _is_matrix_entry(term) or (
        term.op is Op.SINGULAR_VALUE and is_cosine(term.args[0], depth - 1)
    ):
        return True
    if term.fork:
        return any(arm and is_cosine(arm, depth - 1) for arm, _ in term.arms)
    if term.op in (Op.ADD, Op.SUB):
        parts = [part for _, part in addends(term)]
        products = sum(algebra.is_product(part) for part in parts)
        is_running = any(part.fork and part.fork.kind == "loop" for part in parts)
        if products + is_running >= 2 or algebra.is_diagonal_sum(term):
            return True
        return any(is_cosine(part, depth - 1) for part in parts)
    return term.op in (Op.MUL, Op.DIV, Op.NEG) and _is_ratio(term, depth)


def _is_matrix_entry(term: Term) -> bool:
    """One fixed entry of a small matrix, as in the angles of a rotation."""
    indices: list[Term] = []
    while term.op is Op.ITEM and len(term.args) == 2 and len(indices) < 2:
        indices += term.args[1].items or term.args[1:]
        term = bare(term.args[0])
    numbers = [constant_of(index) for index in indices if index.value is not ...]
    return len(numbers) == 2 and all(number in (0, 1, 2) for number in numbers) and not term.items


def _is_ratio(term: Term, depth: int) -> bool:
    above, below = factors(term)
    scale = 1.0
    for side, power in ((above, 1), (below, -1)):
        for factor in side:
            scale *= abs(constant_of(factor) or 1) ** power
    if 0.9 <= scale < 1 - 1e-15:
        return False  # It is shrunk on purpose.
    above, below = ([f for f in side if constant_of(f) is None] for side in (above, below))
    if below:
        return not (
            len(above) == len(below) == 1
            and _is_scaled_within(scale, above[0])
            and _is_share(above[0], below[0])
        )
    if any(f.op in (Op.SIN, Op.COS) for f in above) and any(1 < f.number.low < 10 for f in above):
        return True
    if scale < 0.9 and above and not any(map(_is_bounded_or_given, above)):
        return True  # A measurement over the most that it should be.
    has_tangent = len(above) > 1 and any(factor.op is Op.TAN for factor in above)
    return has_tangent or any(is_cosine(factor, depth - 1) for factor in above)


def _is_bounded_or_given(factor: Term) -> bool:
    """A parameter's range is a requirement, and a range's ends are evidence by themselves."""
    number = factor.number
    is_counted = any(
        node.op in (Op.RANGE_INDEX, Op.GRID, Op.DRAW) for node in algebra.nodes(factor)
    )
    return is_counted or algebra.is_given(factor) or max(-number.low, number.high) < MAX


def _is_scaled_within(scale: float, part: Term) -> bool:
    """`1 - 2 * i / n` is the usual way from an index to -1..1."""
    return scale <= 1 or (
        scale == 2 and any(n.op in (Op.RANGE_INDEX, Op.GRID) for n in algebra.nodes(part))
    )


def _is_share(part: Term, whole: Term) -> bool:
    """A component over its own norm, which correct rounding keeps within 1."""
    whole, part = formula(whole), bare(part.args[0]) if part.op is Op.ABS else part
    if whole.op is Op.ADD:
        return any(same(term, part) for _, term in addends(whole))
    if whole.op is Op.MAX:
        return any(bare(part) in algebra.nodes(arg) for arg in whole.args)
    if any(
        node.op in (Op.RANGE_INDEX, Op.GRID) and whole in node.args for node in algebra.nodes(part)
    ):
        return True  # An index over its own limit.
    if whole.op is Op.HYPOT:
        return any(same(arg, part) for arg in whole.args)
    if whole.op is Op.NORM:
        vector = bare(whole.args[0])
        return same(vector, part) or any(same(arg, vector) for arg in part.args[:1])
    squares = algebra.root_of(whole)
    terms = [term for _, term in addends(squares)] if squares else []
    return any(algebra.is_square(term) and same(term.args[0], part) for term in terms)
