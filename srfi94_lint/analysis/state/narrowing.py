"""Adds a fact, and whatever it implies for the terms that it was computed from.

Every function here raises `Unreachable` when the facts contradict each other.
"""

import math
from collections.abc import Callable
from functools import lru_cache

from srfi94_lint.analysis.state.facts import Facts
from srfi94_lint.analysis.state.payloads import Quantified
from srfi94_lint.analysis.state.terms import Fork, Term, Unreachable
from srfi94_lint.catalog.ops import Op
from srfi94_lint.values import arithmetic, order
from srfi94_lint.values.number import (
    ANY_FORM,
    ANYTHING,
    ARRAY,
    COMPLEX,
    EXACT,
    INF,
    INT,
    NAN,
    NONE,
    NUMERIC,
    OBJECT,
    PLAIN,
    REAL,
    UNKNOWN,
    WRAPPING,
    Bound,
    Number,
    make,
    meet,
    to_float,
)
from srfi94_lint.values.order import ANY_ORDER, EQUAL, UNORDERED

_DEPTH = 12
_RECENT_FORKS = 10
_NO_ARRAY = UNKNOWN.shaped(ANY_FORM & ~ARRAY)
_NONZERO = UNKNOWN.shaped(ANY_FORM).without_zero()
_TRUTH = {True: make(INT, 1, 1, form=ANY_FORM), False: make(INT, 0, 0, form=ANY_FORM)}


@lru_cache(maxsize=1 << 12, typed=True)
def ranged(low: Bound, high: Bound, kinds: int = ANYTHING, nonzero: bool = False) -> Number:
    """A range to narrow a term to, whether that is a Python number, a NumPy scalar or an array."""
    return make(kinds, low, high, nonzero, form=ANY_FORM)


def assume(facts: Facts, condition: Term, holds: bool, depth: int = _DEPTH) -> None:
    """Learn that a condition holds or fails. For an array, it does so for every element."""
    learn(facts, condition, _TRUTH[holds], depth)


def suppose(facts: Facts, condition: Term, holds: bool) -> None:
    """Narrow a test's operands for one outcome, even if the test is known to have had the other."""
    if condition.transfer and (backward := _BACKWARD.get(condition.op)):
        backward(facts, condition, _TRUTH[holds], _DEPTH)


def assume_scalar(facts: Facts, term: Term, depth: int = _DEPTH) -> None:
    """Learn that a value is no array, as when Python has asked for its truth."""
    form = facts.number(term).form
    if form & ARRAY and form & ANY_FORM != ARRAY:
        known = facts.table.get(term)
        facts.record(term, _NO_ARRAY if known is None else meet(known, _NO_ARRAY))
        if depth and (term.pointwise or term.op is Op.CHANGED):
            for arg in term.args:
                assume_scalar(facts, arg, depth - 1)


def learn(facts: Facts, term: Term, number: Number, depth: int = _DEPTH) -> None:
    """Narrow a term to `number`, and its operands to what that implies."""
    old = facts.number(term)
    new = meet(old, number)
    if not new.kinds:
        raise Unreachable
    if new == old:
        return
    facts.record(term, new)
    if not depth:
        return
    if not facts.masked:
        _drop_paths(facts, term, new, depth - 1)
    backward = _BACKWARD.get(term.op)
    if backward and term.transfer:
        backward(facts, term, new, depth - 1)


def relate(facts: Facts, a: Term, b: Term, outcomes: int, depth: int = _DEPTH) -> None:
    """Learn that two terms compare in one of these ways."""
    old = facts.order(a, b)
    new = old & outcomes
    if not new:
        raise Unreachable
    if new != old and a.key != b.key:
        facts.record((a.key, b.key), new)
        facts.record((b.key, a.key), order.mirrored(new))
        if depth and not facts.masked:
            _drop_paths(facts, (a.key, b.key), new, depth - 1)
    if a.key == b.key:
        learn(facts, a, ranged(-INF, INF, ANYTHING & ~NAN if new == EQUAL else ANYTHING), depth)
        return
    x, y = facts.number(a), facts.number(b)
    learn(facts, a, order.constrained(x, new, y), depth)
    learn(facts, b, order.constrained(y, order.mirrored(new), x), depth)


def _drop_paths(facts: Facts, key: object, fact: Number | int, depth: int) -> None:
    """Rule out the paths of earlier forks on which the new fact cannot hold."""
    if isinstance(key, Term) and key.fork and isinstance(fact, Number):
        arms = range(len(key.arms))
        keep = sum(1 << i for i in arms if not meet(facts.arm(key, i), fact).is_empty)
        select(facts, key.fork, keep, depth)
        only = sole_arm(facts, key)
        if only:
            learn(facts, only, fact, depth)
    for fork in facts.forks:
        if key in fork.keys:
            keep = sum(1 << i for i, known in enumerate(fork.facts) if _agree(known.get(key), fact))
            select(facts, fork, keep, depth)


def _agree(known: Number | int | None, fact: Number | int) -> bool:
    if isinstance(known, Number) and isinstance(fact, Number):
        return not meet(known, fact).is_empty
    return not (isinstance(known, int) and isinstance(fact, int)) or bool(known & fact)


def select(facts: Facts, fork: Fork, paths: int, depth: int = _DEPTH) -> None:
    """Learn that one of these paths was taken. If it is just one, all its facts hold again."""
    old = facts.live(fork)
    new = old & paths
    if not new:
        raise Unreachable
    if new == old:
        return
    facts.record(fork, new)
    if new & (new - 1) or not depth:
        return
    index = new.bit_length() - 1
    facts.forks = (*facts.forks, *fork.forks[index])[-_RECENT_FORKS:]
    for key, fact in fork.facts[index].items():
        if isinstance(key, Term):
            learn(facts, key, fact, depth - 1)
        elif isinstance(key, Fork):
            select(facts, key, fact, depth - 1)
        elif type(key) is tuple:
            known = facts.table.get(key)
            if known is not None and not known & fact:
                raise Unreachable
            facts.record(key, fact if known is None else known & fact)
        else:
            facts.table.set(key, fact)


def remember(facts: Facts, fork: Fork) -> None:
    """Keep a fork in sight, so that a later test can rule out some of its paths."""
    fork.keys = {key for known in fork.facts for key in known}
    if fork.keys:
        facts.forks = (*facts.forks, fork)[-_RECENT_FORKS:]


def sole_arm(facts: Facts, term: Term) -> Term | None:
    """The term's value on the only path of its fork that is left."""
    live = facts.live(term.fork) if term.fork else 0
    return term.arms[live.bit_length() - 1][0] if live and not live & (live - 1) else None


def _compare(facts: Facts, term: Term, result: Number, depth: int) -> None:
    if result.point is None:
        return
    a, b = term.args
    if term.outcomes not in (EQUAL, ANY_ORDER & ~EQUAL):
        # Ordering raises for what is not real, and a number is only ordered with a number.
        for one, other in ((a, b), (b, a)):
            text = facts.number(other).kinds & OBJECT or not facts.number(one).kinds & REAL
            kinds = REAL | NAN | (OBJECT if text else 0)
            if facts.number(one).is_ordered_complex or facts.number(other).is_ordered_complex:
                kinds |= COMPLEX
            if facts.number(one).kinds & kinds:
                learn(facts, one, ranged(-INF, INF, kinds), depth)
    relate(facts, a, b, term.outcomes if result.point else ANY_ORDER & ~term.outcomes, depth)


def _truth(facts: Facts, term: Term, result: Number, depth: int) -> None:
    if result.point is None:
        return
    value, *length = term.args
    kinds = ANYTHING & ~NONE if result.point else ANYTHING & ~NAN
    if length:
        size = ranged(1, INF) if result.point else ranged(0, 0)
        if meet(facts.number(length[0]), size).is_empty:
            kinds &= ~OBJECT
        elif facts.number(value).kinds & OBJECT and (result.point or _unless_none(facts, value)):
            learn(facts, length[0], size, depth)
    learn(
        facts, value, ranged(-INF, INF, kinds, True) if result.point else ranged(0, 0, kinds), depth
    )


def _unless_none(facts: Facts, value: Term) -> bool:
    """Whether a false value must have length 0. That does not follow if it may be `None`."""
    return value.length is None or not facts.number(value).kinds & NONE


def _test(facts: Facts, term: Term, result: Number, depth: int) -> None:
    if result.point is not None:
        learn(facts, term.args[0], term.sides.holds if result.point else term.sides.fails, depth)


def _not(facts: Facts, term: Term, result: Number, depth: int) -> None:
    if result.point is not None:
        assume(facts, term.args[0], not result.point, depth)


def _connective(decisive: int) -> Callable[[Facts, Term, Number, int], None]:
    """The rule for `&`, `|`, `all` or `any`: the `decisive` outcome fixes that of each operand."""

    def backward(facts: Facts, term: Term, result: Number, depth: int) -> None:
        if result.point == decisive and (term.pointwise or not facts.masked):
            for arg in term.args:
                # An empty array passes either way, so a contradiction ends no path.
                if not meet(facts.number(arg), _TRUTH[bool(decisive)]).is_empty:
                    is_array = not term.pointwise and facts.number(arg).form & ARRAY
                    (_assume_each if is_array else assume)(facts, arg, bool(decisive), depth)

    return backward


def _assume_each(facts: Facts, mask: Term, holds: bool, depth: int) -> None:
    """Learn that a mask holds at every element.

    An empty mask passes too, so only the arrays that would then be empty are narrowed.
    """
    trial = facts.copy()
    trial.masked = True
    try:
        assume(trial, mask, holds, depth)
    except Unreachable:
        return
    leaves, queue = set(), [mask]
    for part in queue:
        if part.pointwise and len(queue) < _DEPTH * 2:
            queue += part.args
        elif facts.number(part).form & ARRAY:
            leaves.add(part)
    for key in reversed(trial.table.written_since(facts.table.log)):
        form = facts.number(key).form if isinstance(key, Term) else ARRAY
        if form & ARRAY and (len(leaves) == 1 or not form & PLAIN):
            facts.record(key, trial.table.get(key))


def _every(facts: Facts, term: Term, result: Number, depth: int) -> None:
    """Narrow the elements or the length of what `all` or `any` ran over."""
    assert isinstance(term.payload, Quantified)
    decisive, elements = term.payload.decisive, term.payload.elements
    each, source = term.args[:2]
    if result.point == decisive:
        for part in (each, *(source.items or ())):
            if not meet(facts.number(part), elements).is_empty:
                learn(facts, part, elements, depth)
    elif result.point is not None and source.length:
        learn(facts, source.length, ranged(1, INF), depth)  # Some element has decided it.


def _real_or_not(result: Number, low: Bound, high: Bound, nonzero: bool = False) -> Number:
    """A range for an operand, which can be NaN or complex only if the result can."""
    kinds = ANYTHING if result.kinds & NAN else ANYTHING & ~NAN
    return ranged(low, high, kinds if result.kinds & COMPLEX else kinds & ~COMPLEX, nonzero)


def _same(facts: Facts, term: Term, result: Number, depth: int) -> None:
    """Narrow the operand of a conversion or a copy, allowing for rounding to a float."""
    operand = facts.number(term.args[0])
    if operand.kinds & OBJECT or operand.is_ordered_complex or not result.kinds & REAL:
        return
    exact = operand.kinds & REAL & ~EXACT or (
        max(-result.low, result.high) < 2**53 and operand.whole
    )
    low = result.low if exact or result.low == -INF else math.nextafter(to_float(result.low), -INF)
    high = (
        result.high if exact or result.high == INF else math.nextafter(to_float(result.high), INF)
    )
    learn(facts, term.args[0], _real_or_not(result, low, high, result.nonzero), depth)


def _changed(facts: Facts, term: Term, result: Number, depth: int) -> None:
    if not facts.number(term.args[0]).form & ARRAY:
        learn(facts, term.args[0], result, depth)


def _negative(facts: Facts, term: Term, result: Number, depth: int) -> None:
    learn(
        facts, term.args[0], _real_or_not(result, -result.high, -result.low, result.nonzero), depth
    )


def _absolute(facts: Facts, term: Term, result: Number, depth: int) -> None:
    operand = facts.number(term.args[0])
    if result.kinds & REAL and operand.kinds & NUMERIC:
        inside = ranged(-result.high, result.high, nonzero=result.nonzero)
        inside = inside if result.kinds & NAN else inside.without(NAN)
        if operand.low > -result.low:
            inside = inside.within(result.low, INF)
        learn(facts, term.args[0], inside, depth)


def _sum(facts: Facts, term: Term, result: Number, depth: int) -> None:
    if not term.pointwise or len(term.args) != 2:
        return
    a, b = term.args
    x, y = facts.number(a), facts.number(b)
    if x.kinds & y.kinds & OBJECT or not result.kinds & REAL or result.form & WRAPPING:
        return
    if not result.kinds & (NAN | COMPLEX):
        for arg in term.args:
            learn(
                facts,
                arg,
                ranged(-INF, INF, REAL | OBJECT if result.kinds & OBJECT else REAL),
                depth,
            )
    if not (x.kinds | y.kinds) & ~EXACT:
        signed = y if term.op is Op.ADD else arithmetic.negative(y)
        rest = arithmetic.subtract(result, x)
        for arg, value in (
            (a, arithmetic.subtract(result, signed)),
            (b, rest if term.op is Op.ADD else arithmetic.negative(rest)),
        ):
            learn(facts, arg, ranged(value.low, value.high), depth)
    if term.op is Op.SUB and not result.is_ordered_complex:
        # A rounded difference is never on the wrong side of zero, but can be zero.
        signs = order.possible(result.only(REAL), ranged(0, 0, INT))
        unordered = UNORDERED | EQUAL if result.kinds & NAN else UNORDERED
        if not signs & EQUAL:
            relate(facts, a, b, signs | (unordered if result.kinds & ~REAL else 0), depth)


def _factor(facts: Facts, term: Term, result: Number, depth: int) -> None:
    """Learn that the factors of a non-zero product are non-zero, unless NaN could hide a zero."""
    if term.pointwise and result.nonzero:
        factors = term.args[:1] if term.op is Op.DIV else term.args
        for factor in factors:
            others = [facts.number(arg) for arg in term.args if arg is not factor]
            tame = all(
                n.is_finite and not n.kinds & NAN and (n.nonzero or term.op is not Op.DIV)
                for n in others
            )
            if tame or not result.kinds & (NAN | COMPLEX | OBJECT):
                learn(facts, factor, _NONZERO, depth)


def _extreme(facts: Facts, term: Term, result: Number, depth: int) -> None:
    """Bound all the elements by their minimum or their maximum, if that is not NaN."""
    if not result.kinds & ~REAL and not facts.masked and not term.options:
        low, high = (result.low, INF) if term.op is Op.LEAST else (-INF, result.high)
        learn(facts, term.args[0], ranged(low, high, REAL | NAN), depth)


def _extreme_of_two(facts: Facts, term: Term, result: Number, depth: int) -> None:
    if term.pointwise and not result.kinds & ~REAL and result.form == PLAIN:
        low, high = (result.low, INF) if term.op is Op.MIN else (-INF, result.high)
        for arg in term.args:
            learn(facts, arg, ranged(low, high), depth)


_BACKWARD: dict[Op, Callable[[Facts, Term, Number, int], None]] = {
    Op.COMPARE: _compare,
    Op.TRUTH: _truth,
    Op.PREDICATE: _test,
    Op.NOT: _not,
    Op.BOTH: _connective(1),
    Op.ALL: _connective(1),
    Op.EITHER: _connective(0),
    Op.ANY: _connective(0),
    Op.QUANTIFIER: _every,
    Op.CONVERT: _same,
    Op.CHANGED: _changed,
    Op.NEG: _negative,
    Op.ABS: _absolute,
    Op.ADD: _sum,
    Op.SUB: _sum,
    Op.MUL: _factor,
    Op.SQUARE: _factor,
    Op.DIV: _factor,
    Op.SQRT: _factor,
    Op.MIN: _extreme_of_two,
    Op.MAX: _extreme_of_two,
    Op.LEAST: _extreme,
    Op.GREATEST: _extreme,
}
