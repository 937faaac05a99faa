"""Tests: their terms, the two states that they part, and the record that the author made them."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import lru_cache, reduce

from srfi94_lint.analysis.interpreter.iteration import consume
from srfi94_lint.analysis.interpreter.obligations import used_as_number
from srfi94_lint.analysis.interpreter.operations import CONDITIONS, may_be_inverted_bool
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.state.contents import (
    COLLECTIONS,
    current,
    element_shape,
    guards_of,
    is_object,
    kind_of,
    length_of,
)
from srfi94_lint.analysis.state.facts import comparison
from srfi94_lint.analysis.state.merging import merge_states, one_of
from srfi94_lint.analysis.state.narrowing import assume, assume_scalar, ranged
from srfi94_lint.analysis.state.payloads import Outcomes, Sides
from srfi94_lint.analysis.state.store import CONTAINERS, IF_BRANCH_TAKEN, State
from srfi94_lint.analysis.state.terms import (
    SHARED,
    Guard,
    Term,
    Unreachable,
    literal,
    origin,
    tick,
    unknown,
)
from srfi94_lint.catalog.lookup import row_for
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import (
    ANY_FORM,
    ANYTHING,
    ARRAY,
    BOOLEAN,
    DTYPE,
    INF,
    NAN,
    NONE,
    NUMERIC,
    OBJECT,
    PLAIN,
    REAL,
    UNKNOWN,
    Number,
    constant,
    meet,
)
from srfi94_lint.values.order import EQUAL, OUTCOMES, constrained

_IS_NONE = (ranged(-INF, INF, ANYTHING & ~NONE), ranged(-INF, INF, NONE))
_PARTS = 14
_OPAQUE = frozenset({Op.ITEM, Op.EACH, Op.ELEMENT, Op.ATTRIBUTE})
"""A test of one of these says nothing of what holds it."""


def _truth(value: Number, length: Number | None = None) -> Number:
    can_be_true = value.kinds & ~(REAL | NONE | OBJECT) or (value.kinds & REAL and value.point != 0)
    can_be_false = value.kinds & NONE or (value.kinds & NUMERIC & ~NAN and not value.nonzero)
    if value.kinds & OBJECT:
        can_be_true = can_be_true or length is None or length.high > 0
        can_be_false = can_be_false or length is None or length.low == 0
    return BOOLEAN.within(int(not can_be_false), int(bool(can_be_true)))


def _negation(value: Number) -> Number:
    return BOOLEAN.within(1 - value.high, 1 - value.low).shaped(value.form)


def truth(run: Run, term: Term, node: ir.Node) -> Term:
    """The condition that `if term:` tests."""
    assume_scalar(run.state.facts, term)
    term = current(run.state, term)
    if may_be_inverted_bool(run, term):
        return Term(Op.QUERY, BOOLEAN, (term,), run.site(node))
    if term.op in CONDITIONS:
        return term
    if term.op is Op.LITERAL or term.op in (Op.ENTITY, Op.FUNCTION):
        answer = literal(term.op is not Op.LITERAL or bool(term.value), run.site(node))
        answer.args = (term,)
        return answer
    kind = kind_of(term)
    has_length = (
        kind in COLLECTIONS or _is_sized(run, term)
        if kind
        else bool(run.number(term).kinds & OBJECT)
    )
    if has_length and kind != "iterator":
        return run.derive(Op.TRUTH, (term, length_of(run.state, term)), _truth, node)
    return run.derive(Op.TRUTH, (term,), _truth, node, unique=bool(kind))


def _is_sized(run: Run, term: Term) -> bool:
    """Whether it is an object whose `__len__` decides its truth."""
    info = term.shape and term.shape.owner
    if not info or info.is_opaque or info.find("__bool__") or not info.find("__len__"):
        return False
    return not run.context.classes.is_overridden(info, "__bool__")


def negation(run: Run, condition: Term, node: ir.Node) -> Term:
    return run.derive(Op.NOT, (condition,), _negation, node)


def test(
    run: Run,
    term: Term,
    sides: tuple[Number, Number],
    node: ir.Node,
    question: Hashable,
    each: bool = False,
) -> Term:
    """A predicate. `sides` are what its operand is if it fails and if it holds.

    Two tests of one term have the same outcome if they ask the same `question`, other than `None`.
    """
    payload, transfer = Sides(*sides, question), _predicate(sides, each)
    return run.derive(
        Op.PREDICATE,
        (term,),
        transfer,
        node,
        payload=payload,
        pointwise=each,
        unique=question is None,
    )


def beyond_annotation(run: Run, term: Term, asked: Number) -> Term:
    """Widen a parameter that is tested for a type which its annotation leaves out.

    The author expects that type, so the branch for it is not dead.
    """
    if run.frame.depth or term.op is not Op.PARAMETER or not term.promise:
        return term
    if term.promise.is_refined or not meet(term.number, asked).is_empty:
        return term
    other = Term(Op.UNKNOWN, asked, site=term.site)
    other.cells = SHARED if asked.form & ARRAY or asked.kinds & OBJECT else ()
    either = one_of(run.state, [term, other], unlikely=0b10)
    for variable in run.frame.scope.variables.values():
        if run.state.variables.get(variable) is term:
            bind(run, variable, either)
    return either


@lru_cache(maxsize=256)
def _predicate(sides: tuple[Number, Number], each: bool) -> Callable[[Number], Number]:
    def answer(number: Number) -> Number:
        can_fail, can_hold = (not meet(number, side).is_empty for side in sides)
        result = (
            BOOLEAN.within(int(not can_fail), int(can_hold)) if can_fail or can_hold else BOOLEAN
        )
        return result.shaped(number.form & ANY_FORM if each else PLAIN)

    return answer


def compare(run: Run, operator: str, left: Term, right: Term, node: ir.Node) -> Term:
    """The term for one comparison, such as `a < b`, `a is b` or `a in b`."""
    state = run.state
    left, right = current(state, left), current(state, right)
    if operator in ("is not", "not in"):
        positive = compare(run, operator.replace("not", "").strip(), left, right, node)
        return negation(run, positive, node)
    if operator == "in":
        return _membership(run, left, right, node)
    are_numbers = left.number.kinds & NUMERIC and right.number.kinds & NUMERIC
    if left.op == right.op == Op.LITERAL and not are_numbers and operator in ("is", "==", "!="):
        return literal((left.value == right.value) == (operator != "!="), run.site(node))
    if operator == "is":
        if NONE in (left.number.kinds, right.number.kinds):
            tested = beyond_annotation(
                run, right if left.number.kinds == NONE else left, constant(None)
            )
            return test(run, tested, _IS_NONE, node, "is None")
        return _identity(run, left, right, node)
    if any(is_object(side) and not _is_enum(side) for side in (left, right)):
        return unknown(Op.CALL, (left, right), run.site(node))
    for array, other in ((left, right), (right, left)):
        # An array is taken to hold numbers, but one that is compared with text may well hold text.
        number = run.number(array)
        if number.form & ARRAY and not number.kinds & OBJECT and not other.number.kinds & NUMERIC:
            form = number.form & ~DTYPE
            return unknown(Op.QUERY, (left, right), run.site(node), number=BOOLEAN.shaped(form))
    is_alike = kind_of(left) == kind_of(right) and left.shape and left.shape.exact
    if operator in ("==", "!=") and is_alike and right.items == () and right.length:
        left, right = length_of(state, left), right.length
    if not run.number(right).kinds & ~REAL:
        used_as_number(run, left)
    if left.cells and right.cells and run.number(left).kinds & run.number(right).kinds & OBJECT:
        # Two collections may no longer compare as they did.
        first = run.memory.compared.setdefault(frozenset((left, right)), tick())
        if state.changed_at(left.cells + right.cells, CONTAINERS) > first:
            return Term(Op.QUERY, BOOLEAN.shaped(ANY_FORM), (left, right), run.site(node))
    return run.derive(
        Op.COMPARE, (left, right), comparison, node, payload=Outcomes(OUTCOMES[operator])
    )


def _is_enum(term: Term) -> bool:
    return bool(term.shape and term.shape.owner and term.shape.owner.is_enum)


def _identity(run: Run, left: Term, right: Term, node: ir.Node) -> Term:
    if right.op is Op.LITERAL and isinstance(right.value, bool):
        if run.number(left).is_constant and left.op is Op.LITERAL:
            return literal(left.value is right.value, run.site(node))
        # `bool` and `not` keep the form of a NumPy condition, though they give a plain bool.
        return test(run, left, (UNKNOWN, right.number.shaped(ANY_FORM)), node, right.key)
    return Term(Op.IDENTITY, BOOLEAN, (left, right), run.site(node))


def _membership(run: Run, item: Term, whole: Term, node: ir.Node) -> Term:
    items = whole.items
    if kind_of(whole) == "iterator":
        consume(run, whole)
    if items is not None and item.op is Op.LITERAL and all(i.op is Op.LITERAL for i in items):
        return literal(item.value in [i.value for i in items], run.site(node))
    if items and item.fixed and item.number.kinds & REAL and len(items) <= _PARTS // 4:
        tests = [compare(run, "==", member, item, node) for member in items]
        if all(test.op is Op.COMPARE and not test.number.form & ARRAY for test in tests):
            either = row_for("|", 2).apply
            return reduce(lambda a, b: run.derive(Op.EITHER, (a, b), either, node), tests)
        return Term(Op.MEMBERSHIP, BOOLEAN, tuple(items), run.site(node))
    if whole.shape and whole.shape.kind in ("list", "tuple", "set"):
        members = element_shape(run.state, whole).number
        if members.kinds and not members.kinds & ~REAL:
            has_zero = any(i.fixed and i.number.point == 0 for i in items or ())
            outside = UNKNOWN.without_zero() if has_zero else UNKNOWN
            question = whole if items is None else tuple(i.key for i in items)
            return test(run, item, (outside, constrained(UNKNOWN, EQUAL, members)), node, question)
    return Term(Op.MEMBERSHIP, BOOLEAN, (item, whole), run.site(node))


def _tested(condition: Term) -> list[Term]:
    """The terms that a condition depends on, and that count as guarded by it."""
    queue, seen = [condition], {condition}
    for part in queue:
        if not (part.args or part.fork or part.shape):
            continue
        is_listed = part.op in (Op.EACH, Op.ELEMENT) and part.args and part.args[0].items
        if len(queue) < _PARTS and (part.op not in _OPAQUE or _is_size(part) or is_listed):
            inner = [*part.args, *(part.items or ())[:4], *filter(None, [part.length])]
            # The test may rule out all but one of a choice's values, which then stands alone.
            inner += [arm for arm, _ in part.arms if arm and arm.transfer]
            fresh = [term for term in inner if term not in seen]
            seen.update(fresh)
            queue += fresh
    return queue


def _is_size(term: Term) -> bool:
    measured = term.args[0] if term.op is Op.ITEM and term.args else term
    return measured.op is Op.ATTRIBUTE and measured.name in ("size", "shape", "empty")


def note_guard(run: Run, condition: Term, node: ir.Node) -> None:
    """Record that the author has tested these values."""
    guard = Guard(condition, run.site(node), tick())
    for guards in (run.journal.guards, *map(guards_of, _tested(condition))):
        guards.append(guard)
        run.journal.guarded.append(guards)


def note_later_test(run: Run, condition: Term, node: ir.Node) -> None:
    """Attach a test to the earlier operations that used its values without one."""
    if not run.journal.awaiting:
        return
    guard, table = Guard(condition, run.site(node), tick()), run.state.facts.table
    for part in _tested(condition):
        for check in run.journal.awaiting.get(origin(part), ())[-4:]:
            if table.get(check) and check.frame is run.frame:
                check.later_tests.append(guard)


def branch(run: Run, condition: Term) -> tuple[State | None, State | None]:
    """The states in which a condition holds and fails. The run's own state is used up."""
    if condition.fixed:
        return (run.state, None) if condition.number.low else (None, run.state)
    yes, no = _given(run.state.copy(), condition, True), _given(run.state, condition, False)
    if yes and no and run.frame.depth:
        yes.reach = no.reach = IF_BRANCH_TAKEN
    return yes, no


def _given(state: State, condition: Term, holds: bool) -> State | None:
    try:
        assume(state.facts, condition, holds)
    except Unreachable:
        return None
    return state


def decide(
    run: Run, term: Term, node: ir.Node, asserted: bool = False
) -> tuple[State | None, State | None]:
    """Record a test of a value's truth, and give the states in which it holds and fails."""
    condition = truth(run, term, node)
    note_guard(run, condition, node)
    if not asserted:
        note_later_test(run, condition, node)
    return branch(run, condition)


def split(
    run: Run, state: State | None, node: ir.Expr, asserted: bool = False
) -> tuple[State | None, State | None]:
    """Evaluate a test from a state, and give the states in which it holds and fails."""
    if state is None:
        return None, None
    run.state = state
    if isinstance(node, ir.Unary) and node.operator == "not":
        no, yes = split(run, state, node.operand, asserted)
        return yes, no
    if isinstance(node, ir.Logic):
        going: State | None = state
        stopped = []
        for operand in node.operands:
            yes, no = split(run, going, operand, asserted)
            going = yes if node.operator == "and" else no
            stopped.append(no if node.operator == "and" else yes)
        other = merge_states(stopped)
        return (going, other) if node.operator == "and" else (other, going)
    failed: list[State | None] = []
    try:
        if isinstance(node, ir.Compare):
            return _chain(run, node, failed, asserted), merge_states(failed)
        return decide(run, run.evaluate(node), node, asserted)
    except Unreachable:
        return None, merge_states(failed)


def _chain(run: Run, node: ir.Compare, failed: list[State | None], asserted: bool) -> State | None:
    left = run.evaluate(node.operands[0])
    for operator, operand in zip(node.operators, node.operands[1:], strict=True):
        right = run.evaluate(operand)
        if operator in OUTCOMES:
            assume_scalar(run.state.facts, left)
            assume_scalar(run.state.facts, right)
        yes, no = decide(run, compare(run, operator, left, right, node), node, asserted)
        failed.append(no)
        if yes is None:
            return None
        run.state, left = yes, right
    return run.state
