"""One analysis of one function or module body, with the calls that it follows."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from srfi94_lint.analysis.interpreter.context import Context
from srfi94_lint.analysis.interpreter.frames import Frame
from srfi94_lint.analysis.interpreter.records import Budget, Journal, Loops, Memory, TermPool
from srfi94_lint.analysis.state.contents import current
from srfi94_lint.analysis.state.merging import Path
from srfi94_lint.analysis.state.payloads import Payload
from srfi94_lint.analysis.state.store import State
from srfi94_lint.analysis.state.terms import (
    Cell,
    Computed,
    Shape,
    Site,
    Term,
    Unreachable,
    unknown,
)
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import ARRAY, FLOAT, OBJECT, Number, includes

_F = TypeVar("_F", bound=Callable[..., Any])
_HANDLERS: dict[type, Callable[[Run, Any], Any]] = {}


def handles(*kinds: type[ir.Node]) -> Callable[[_F], _F]:
    """Register the meaning of a kind of node. That of `ir.Stmt` tries to skip any statement."""

    def register(handler: _F) -> _F:
        _HANDLERS.update(dict.fromkeys(kinds, handler))
        return handler

    return register


class Run:
    """The interpreter's position and state. `semantics` registers what each node does to them."""

    def __init__(self, context: Context, frame: Frame) -> None:
        self.context = context
        self.root = self.frame = frame
        self.state = State()
        self.handlers: frozenset[str] = frozenset()
        """The exceptions that something would catch here; `errstate` stands for NumPy's faults."""
        self.closure: dict[ir.Variable, Shape] = {}
        self.parameters: dict[ir.Parameter, Term] = {}
        self.globals: dict[Hashable, Term] = {}
        self.outcome: Path | None = None
        """The state in which the root returns, and its result."""
        self.journal = Journal()
        self.memory = Memory()
        self.budget = Budget()
        self.loops = Loops()
        self.terms = TermPool()

    def site(self, node: ir.Node) -> Site:
        return tuple.__new__(Site, (self.frame.module, node))  # Twice as fast as `Site(...)`.

    def evaluate(self, node: ir.Expr) -> Term:
        term: Term = _HANDLERS[type(node)](self, node)
        return term

    def value(self, node: ir.Expr) -> Term:
        """Evaluate an expression, allowing for any writes to the contents of its value."""
        return current(self.state, _HANDLERS[type(node)](self, node))

    def number(self, term: Term) -> Number:
        return self.state.facts.number(term)

    def execute(self, body: Iterable[ir.Stmt]) -> None:
        idle = self.frame.known_demand.idle if self.frame.known_demand else ()
        for statement in body:
            if statement not in idle or not _HANDLERS[ir.Stmt](self, statement):
                self.budget.steps += 1
                _HANDLERS[type(statement)](self, statement)

    def attempt(self, state: State | None, body: Iterable[ir.Stmt]) -> State | None:
        """Run a block from a state, and give the state at its end if any path gets there."""
        if state is None:
            return None
        self.state = state
        try:
            self.execute(body)
        except Unreachable:
            return None
        return self.state

    def derive(
        self,
        op: Op,
        args: tuple[Term, ...],
        transfer: Callable[..., Number],
        node: ir.Node | None,
        *,
        payload: Payload | None = None,
        pointwise: bool = True,
        unique: bool = False,
    ) -> Term:
        """The term for a pure operation: the same one as before, if it was computed before."""
        facts = self.state.facts
        term = Computed(op, args, transfer, self.site(node) if node else None, payload, pointwise)
        number = term.number = facts.compute(term)
        if number.is_empty:
            return unknown(site=term.site)
        if number.is_constant and not number.form & ARRAY and all(arg.fixed for arg in args):
            # The two zeros are one `Number`, and differ in sign.
            term.fixed, term.key = (
                True,
                term if number.kinds == FLOAT and not number.low else number,
            )
            return term
        if not unique:
            key = (op, transfer, payload, *[arg.key for arg in args])
            old = self.terms.by_key.get(key)
            if old and includes(old.number, number) and current(self.state, old) is old:
                return old
            self.terms.by_key[key] = term
        else:
            self.terms.by_key[term] = term
        if number.form & ARRAY or number.kinds & OBJECT:
            term.cells = (Cell(),)
        return term

    @contextmanager
    def handling(self, names: frozenset[str]) -> Iterator[None]:
        before = self.handlers
        self.handlers = before | names
        try:
            yield
        finally:
            self.handlers = before

    def mark(self) -> tuple[int, ...]:
        return tuple(map(len, self._records()))

    def rewind(self, mark: tuple[int, ...]) -> None:
        """Discard what was recorded since `mark`, to go over the same code again."""
        for guards in self.journal.guarded[mark[0] :]:
            guards.pop()
        for record, size in zip(self._records(), mark, strict=True):
            del record[size:]

    def _records(self) -> tuple[list[Any], ...]:
        journal = self.journal
        return journal.guarded, journal.checks, journal.nested, journal.stores, self.frame.exits
