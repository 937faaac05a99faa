"""Comprehensions and generator expressions."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.conditions import split
from srfi94_lint.analysis.interpreter.effects import advance, drop_slots
from srfi94_lint.analysis.interpreter.fixpoint import Loop
from srfi94_lint.analysis.interpreter.identities import Mapped
from srfi94_lint.analysis.interpreter.iteration import consume, count_of, element, unpack
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import (
    COLLECTIONS,
    collection,
    current,
    element_shape,
    escape,
    kind_of,
    length_of,
    shape_of,
)
from srfi94_lint.analysis.state.merging import merge_states
from srfi94_lint.analysis.state.narrowing import learn, ranged
from srfi94_lint.analysis.state.payloads import Lookup
from srfi94_lint.analysis.state.shapes import ANY, NOTHING
from srfi94_lint.analysis.state.store import EVERYTHING, IF_LOOP_RUNS, State
from srfi94_lint.analysis.state.terms import Aggregate, Fork, Term, Unreachable, tick, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.values.number import INF, SIZE


@handles(ir.Comprehension)
def _comprehension(run: Run, node: ir.Comprehension) -> Term:
    if node.kind != "generator":
        return comprehend(run, node)
    # It runs at some later time, when anything that can change may have.
    source = run.value(node.clauses[0].iterable)
    now, run.state = run.state, run.state.copy()
    for variable, term in now.variables.items():
        if variable.captured or variable.scope.kind != "function":
            escape(term)
            if len(variable.bindings) > 1 or variable.in_loop:
                run.state.variables.set(variable, unknown(Op.CAPTURED, (term,), term.site))
    escape(source)
    run.state.slots = {}
    run.state.clocks.set(EVERYTHING, tick())
    before = len(run.memory.touched), run.memory.writes
    result = _Builder(run, node).build(current(run.state, source))
    result.args = (source,)
    run.state = now
    if before != (len(run.memory.touched), run.memory.writes):
        result.op = Op.EFFECTFUL_ITERATOR
    result.length = Term(Op.LEN, SIZE, (source,), result.site)
    return result


def comprehend(run: Run, node: ir.Comprehension) -> Term:
    """The value of a comprehension, or of a generator expression that is used up at once."""
    return _Builder(run, node).build(run.value(node.clauses[0].iterable))


def _is_lookup(condition: ir.Expr) -> bool:
    """Whether a filter is like `x.id == key`, which usually finds something."""
    if not isinstance(condition, ir.Compare) or condition.operators != ["=="]:
        return False
    return not any(isinstance(operand, ir.Const) for operand in condition.operands)


def _bind_target(run: Run, target: ir.Expr, term: Term) -> None:
    if isinstance(target, ir.Name):
        bind(run, target.variable, term)
    elif isinstance(target, ir.Display):
        for part, value in zip(target.items, unpack(run, term, target.items, target), strict=True):
            _bind_target(run, part.value if isinstance(part, ir.Starred) else part, value)
    else:
        # An attribute or an item as the target is too rare to follow.
        advance(run, [EVERYTHING])
        drop_slots(run, lambda *_: True)


class _Builder:
    def __init__(self, run: Run, node: ir.Comprehension) -> None:
        self._run = run
        self._node = node
        self._key = self._element = NOTHING
        self._item: Term | None = None
        self._last: tuple[State, Term] | None = None

    def build(self, source: Term) -> Aggregate:
        run, node, site = self._run, self._node, self._run.site(self._node)
        length = count_of(run, source)
        self._clause(0, source)
        if kind_of(source) in ("list", "set", "dict") and current(run.state, source) is not source:
            length = Term(
                Op.LEN, SIZE.within(min(run.number(length).low, 1), SIZE.high), (length,), site
            )
        is_filtered = any(clause.conditions for clause in node.clauses)
        most = run.number(length).high if len(node.clauses) == 1 else SIZE.high
        if is_filtered or len(node.clauses) > 1:
            length = Term(
                Op.FILTERED_LEN if is_filtered else Op.LEN,
                SIZE.within(0, most),
                (length, source),
                site,
            )
            length.payload = Lookup() if any(map(_is_lookup, node.clauses[-1].conditions)) else None
        elif isinstance(node.element, ir.Starred):
            length = Term(Op.LEN, SIZE, (length,), site)
        elif node.kind in ("set", "dict"):
            length = Term(
                Op.LEN, SIZE.within(min(run.number(length).low, 1), most), (length,), site
            )
        kind = "iterator" if node.kind == "generator" else node.kind
        result = collection(kind, length, self._key if node.key else self._element, site, (source,))
        assert result.shape
        result.shape.exact = kind == "list"
        if kind == "dict":
            result.shape.element, result.shape.value = (
                (self._key, self._element) if node.key else (ANY, ANY)
            )
        if (
            len(node.clauses) == 1
            and not is_filtered
            and kind != "dict"
            and self._item
            and self._last
        ):
            result.payload = Mapped(self._item, *self._last)
        return result

    def _clause(self, index: int, source: Term) -> None:
        run, clause = self._run, self._node.clauses[index]
        length, reach = length_of(run.state, source), run.state.reach

        def iteration(turn: Fork) -> State | None:
            ends: list[State | None] = []
            try:
                if kind_of(source) in COLLECTIONS:
                    learn(run.state.facts, length, ranged(1, INF))
                if run.frame.depth and not run.number(length).low:
                    run.state.reach = max(reach, IF_LOOP_RUNS)
                item = self._item = element(run, source, run.site(clause.target), turn)
                consume(run, source)
                _bind_target(run, clause.target, item)
                for condition in clause.conditions:
                    yes, no = split(run, run.state, condition)
                    ends.append(no)
                    if yes is None:
                        raise Unreachable
                    run.state = yes
                self._inside(index + 1)
                ends.append(run.state)
            except Unreachable:
                pass
            return merge_states(ends)

        run.state, _, _ = Loop(run, clause, self._leaked(), source).solve(iteration)

    def _leaked(self) -> list[ir.Variable]:
        """The variables that a walrus inside binds."""
        node = self._node
        scope = self._run.frame.scope
        bound = (part.target.variable for part in walk(node) if isinstance(part, ir.Walrus))
        return [variable for variable in dict.fromkeys(bound) if variable.scope is scope]

    def _inside(self, index: int) -> None:
        run, node = self._run, self._node
        if index < len(node.clauses):
            self._clause(index, run.value(node.clauses[index].iterable))
            return
        if node.key:
            key = run.evaluate(node.key)
            self._key = shapes.join(shape_of(run.state, key, 1), self._key)
        value = run.value(node.element)
        escape(value)
        is_spread = isinstance(node.element, ir.Starred)
        shape = element_shape(run.state, value) if is_spread else shape_of(run.state, value, 2)
        self._element = shapes.join(shape, self._element)
        self._last = run.state, value
