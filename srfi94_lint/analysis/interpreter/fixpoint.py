"""Finds what holds at the head of a loop, by running its body until nothing new turns up."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from srfi94_lint.analysis.interpreter.effects import advance
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import is_volatile
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import escape, forgotten, instantiate, shape_of
from srfi94_lint.analysis.state.merging import choose
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.store import EVERYTHING, Slot, State
from srfi94_lint.analysis.state.table import common_log
from srfi94_lint.analysis.state.terms import Cell, Fork, Shape, Term, tick
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import EXACT, INF, REAL, UNKNOWN, Number, make

_ROUNDS = 8
_NESTING = 4
_STEPS = 1500
_STEPS_IN_PROBE = 80
_STEPS_IN_INFERENCE = 150

Iteration = Callable[[Fork], State | None]
"""Runs the body once from the run's state, and gives the state that goes round again."""


class Loop:
    """Solves one loop, by collecting what earlier iterations may have changed."""

    def __init__(
        self, run: Run, node: object, assigned: Sequence[ir.Variable], subject: Term | None
    ) -> None:
        self._key = (node, run.frame.call)
        self._run = run
        self._entry = run.state
        self._assigned = [variable for variable in assigned if not is_volatile(run, variable)]
        self._subject = subject
        self._born = tick()
        self._later: dict[ir.Variable, Shape] = {}
        self._replaced: set[ir.Variable] = set()
        """The variables that come to hold another object, as against the same one changed."""
        self._dirty: dict[Cell, None] = {}
        self._lost: set[Slot] = set()
        self._slots: dict[Slot, Shape] = {}
        """The attributes and `nonlocal` variables in which each iteration leaves a number."""

    def solve(self, iteration: Iteration) -> tuple[State, State | None, Fork]:
        """The state at the head, the state at the end of any iteration, and the head's fork."""
        run = self._run
        outer, was_rehearsal = (run.loops.time, run.loops.subject), run.loops.is_rehearsal
        run.loops.time, run.loops.subject = self._born, self._subject
        run.loops.depth += 1
        mark = run.mark()
        for variable in self._assigned:
            entry = self._entry.variables.get(variable)
            if entry is None or (entry.number == UNKNOWN and not entry.shape):
                self._lose(variable)
        earlier = run.loops.solved.get(self._key) if run.loops.depth > 1 else None
        is_resumed = isinstance(earlier, Loop)
        if isinstance(earlier, Loop):
            self._resume(earlier)
        try:
            for round_ in range(_ROUNDS + 1):
                is_last = round_ == _ROUNDS or run.loops.depth > _NESTING or _is_too_costly(run)
                if is_last:
                    self._lose_everything()
                run.rewind(mark)
                turn = self._start()
                head, touched, time = run.state.copy(), len(run.memory.touched), tick()
                is_rehearsal = not (round_ or is_last or is_resumed or was_rehearsal)
                run.loops.is_rehearsal = is_rehearsal or was_rehearsal
                put_off, end = run.loops.put_off, iteration(turn)
                grew = end and not is_last and self._absorb(head, end, touched, time, round_)
                if not (grew or (is_rehearsal and put_off != run.loops.put_off)):
                    break
        finally:
            run.loops.depth -= 1
            (run.loops.time, run.loops.subject), run.loops.is_rehearsal = outer, was_rehearsal
        run.loops.solved[self._key] = self
        return head, end, turn

    def _resume(self, earlier: Loop) -> None:
        """Start from the solution in the outer loop's last round, so that nesting stays cheap."""
        self._later = {**earlier._later, **self._later}
        self._replaced |= earlier._replaced
        self._dirty.update(earlier._dirty)
        for variable, term in earlier._entry.variables.items():
            now = self._entry.variables.get(variable)
            if now and any(cell in earlier._dirty for cell in term.cells):
                self._dirty.update(dict.fromkeys(now.cells))
        self._slots = {s: shape for s, shape in earlier._slots.items() if s in self._entry.slots}
        others = earlier._slots.keys() - self._slots.keys()
        names = {_name(slot) for slot in (*earlier._lost, *others)}
        self._lost.update(slot for slot in self._entry.slots if _name(slot) in names)

    def _lose(self, variable: ir.Variable) -> None:
        self._later[variable] = ANY
        self._replaced.add(variable)

    def _lose_everything(self) -> None:
        for variable in (*self._assigned, *self._later):
            self._lose(variable)
        self._dirty[EVERYTHING] = None
        self._lost.update(self._entry.slots)
        run, variables = self._run, self._entry.variables
        for variable in variables.written_since(common_log([variables, run.memory.all_escaped])):
            if term := variables.get(variable):
                escape(term)
        run.memory.all_escaped = variables.copy()

    def _start(self) -> Fork:
        run, entry = self._run, self._entry
        state = run.state = entry.copy()
        turn = Fork([{}, {}], [(), ()], "loop", 0b10, self._subject)
        advance(run, list(self._dirty))
        for slot, shape in self._slots.items():
            start = entry.slots[slot]
            carried = instantiate(shape, Op.CARRIED, (), start.site)
            state.slots[slot] = choose(turn, [entry, state], [start, carried]) or carried
        for slot in self._lost:
            state.slots.pop(slot, None)
        for variable, shape in self._later.items():
            first = entry.variables.get(variable)
            later = instantiate(shape, Op.CARRIED, (), first.site if first else None)
            if first and variable not in self._replaced:
                later.cells, later.promise = first.cells, first.promise
            elif first:
                escape(first)
            state.variables.set(
                variable, choose(turn, [entry, state], [first, later]) if first else later
            )
        return turn

    def _absorb(self, head: State, end: State, touched: int, time: int, round_: int) -> bool:
        """Add one iteration's effects to the solution. True if the solution grew."""
        before = len(self._dirty), len(self._lost), len(self._replaced)
        self._dirty.update(
            (c, None) for c in self._run.memory.touched[touched:] if c.born < self._born
        )
        grew = False
        for slot, term in head.slots.items():
            if end.slots.get(slot) is not term:
                grew |= self._absorb_slot(slot, end, round_)
        for variable in end.variables.written_since(head.variables.log):
            first, last = self._entry.variables.get(variable), end.variables.get(variable)
            if last is None or last is head.variables.get(variable):
                continue
            if first is None and variable not in self._later:
                continue  # A comprehension's variable, or the loop's own: bound before it is read.
            if first is None or not set(last.cells) <= set(first.cells):
                self._replaced.add(variable)
                escape(last)
            old = self._later.get(variable)
            if old is not ANY and (new := self._widened(old, first, shape_of(end, last), round_)):
                self._later[variable], grew = new, True
        if grew or before != (len(self._dirty), len(self._lost), len(self._replaced)):
            return True
        # What escaped late in this iteration is exposed early in the next.
        held = (cell for _, term in self._entry.variables.items() for cell in term.cells)
        return bool(self._dirty) and any(cell.escaped > time for cell in held)

    def _absorb_slot(self, slot: Slot, end: State, round_: int) -> bool:
        first, last = self._entry.slots[slot], end.slots.get(slot)
        if last is None or first.cells or first.shape or last.shape:
            self._lost.add(slot)
        elif new := self._widened(self._slots.get(slot), first, _settled(end, last), round_):
            self._slots[slot] = new
            return True
        return False

    def _widened(
        self, old: Shape | None, first: Term | None, last: Shape, round_: int
    ) -> Shape | None:
        """The values of later iterations, with `last` added. `None` if `old` has it already."""
        new = _carried(last)
        if old is None:
            return _hastened(shape_of(self._entry, first), new) if first else None
        return None if shapes.includes(old, new) else shapes.join(old, new, widening=round_ > 0)


def _is_too_costly(run: Run) -> bool:
    steps = run.budget.steps
    is_inferring = run.context.is_inferring
    if run.frame.is_probe and steps - run.budget.call_steps > _STEPS_IN_PROBE:
        return True
    return steps > (_STEPS_IN_INFERENCE if is_inferring else _STEPS)


def _settled(state: State, term: Term) -> Shape:
    """The shape of a slot's value, allowing for other code to change it if it is an array."""
    return forgotten(shape_of(state, term))


def _name(slot: Slot) -> object:
    """A key for a slot that is the same in each round of an outer loop."""
    owner, name = slot
    return owner and owner.site, name[0] if type(name) is tuple else name


def _carried(shape: Shape) -> Shape:
    """A shape as the next iteration finds it, without this one's sample values."""
    return shapes.with_parts(shape, _carried).but(
        samples=(), size=shape.size and _carried(shape.size)
    )


def _hastened(first: Shape, second: Shape) -> Shape:
    """Guess the values of all later iterations: a bound that has moved once goes on moving."""
    size = second.size
    if first.size and size:
        size = Shape(_onward(first.size.number, size.number).within(0, shapes.ANY_SIZE.number.high))
    result = second.but(number=_onward(first.number, second.number), size=size)
    if first.items and second.items and len(first.items) == len(second.items):
        result.items = tuple(map(_hastened, first.items, second.items))
    if first.entries and second.entries:
        pairs = second.entries.items()
        result.entries = {key: _hastened(first.entries.get(key, new), new) for key, new in pairs}
    return result


def _onward(first: Number, second: Number) -> Number:
    if not (first.kinds & REAL and second.kinds & REAL):
        return second
    low, high, is_inexact = second.low, second.high, bool(second.kinds & REAL & ~EXACT)
    if low < first.low:
        low = min(low, 1) if low >= 1 else 0 if low >= 0 else -INF
    if high > first.high:
        high = 1 if is_inexact and high < 1 else INF
    return make(second.kinds, low, high, second.nonzero and low != 0, second.whole, second.form)
