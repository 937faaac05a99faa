"""Bounds that follow from the form of a whole formula, and from no one operation in it."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass

from srfi94_lint.analysis.state.payloads import Payload
from srfi94_lint.analysis.state.store import State
from srfi94_lint.analysis.state.terms import Term, literal
from srfi94_lint.catalog.ops import Op
from srfi94_lint.values.number import COMPLEX, INF, OBJECT, Number


@dataclass(frozen=True, slots=True, eq=False)
class Mapped(Payload):
    """Any one item of a comprehension's source and the result for it."""

    item: Term
    state: State
    result: Term


def sign_of_scaled_square(product: Term, left: Term, right: Term) -> None:
    """`c * x * x` has the sign of `c`."""
    if len(left.args) == 2 and right.key in (left.args[0].key, left.args[1].key):
        scale: Number = left.args[left.args[0].key == right.key].number
        if not (product.number.kinds | scale.kinds) & (COMPLEX | OBJECT):
            low, high = 0 if scale.low >= 0 else -INF, 0 if scale.high <= 0 else INF
            product.number = product.number.within(low, high)


def is_softmax_sum(total: Term) -> bool:
    """Whether it adds up `exp(x - max(x))`. The greatest `x` gives a term of 1, or else NaN."""
    power, item = _converted(total.args[0]), None
    whole = power.args[0] if power.op is Op.EACH else None
    if whole and isinstance(whole.payload, Mapped):
        power, item = whole.payload.result, whole.payload.item
    shifted = _converted(power.args[0]) if power.op is Op.EXP and power.transfer else power
    if shifted is power or shifted.op is not Op.SUB or not shifted.transfer:
        return False
    value, peak = map(_converted, shifted.args)
    if peak.op is not Op.GREATEST or not peak.transfer:
        return False
    compared = _converted(peak.args[0])
    if item is None:
        return value is compared and _is_along_the_same_axis(peak, total)
    source = compared.args[0] if compared.op is Op.EACH else compared
    is_same = item.op is Op.ELEMENT and item.args[0] is source
    return value is item and is_same and not peak.options and not total.options


def _converted(term: Term) -> Term:
    while term.op is Op.AS_ARRAY:
        term = term.args[0]
    return term


def _is_along_the_same_axis(peak: Term, total: Term) -> bool:
    """The peak must keep its axis, or it would be subtracted along another."""
    first, second = _named_options(peak), _named_options(total)
    keeps_axis = first.pop("keepdims", None) == literal(True).key
    second.pop("keepdims", None)
    return (not first and not second) or (first == second and keeps_axis)


def _named_options(term: Term) -> dict[str, Hashable]:
    if term.options is None:
        return {}
    names, keys = term.options.keywords, term.options.keys
    return dict(zip(("axis",) * (len(keys) - len(names)) + names, keys, strict=True))
