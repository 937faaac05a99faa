"""The analysis of a program: its entry points, and the facts that its runs share."""

from __future__ import annotations

from functools import partial

from srfi94_lint.analysis.classes import Classes
from srfi94_lint.analysis.declarations.annotations import Annotations
from srfi94_lint.analysis.declarations.signatures import Signatures
from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.interpreter.frames import FindDemand, Frame, Nested
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interprocedural import roots
from srfi94_lint.analysis.interprocedural.fields import Fields
from srfi94_lint.analysis.interprocedural.globals import Globals
from srfi94_lint.analysis.interprocedural.nesting import DEEPEST, Guess, Nesting
from srfi94_lint.analysis.interprocedural.summaries import Route, Standing, standings
from srfi94_lint.analysis.memo import Memo
from srfi94_lint.analysis.names import Names
from srfi94_lint.analysis.program import Program
from srfi94_lint.analysis.slicing.demand import Demand, Goal
from srfi94_lint.analysis.slicing.slicer import demand_of
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import forgotten, shape_of
from srfi94_lint.analysis.state.shapes import ANY, NOTHING
from srfi94_lint.analysis.state.terms import Shape
from srfi94_lint.catalog.risks import admits_integers
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.source import SourceError

_ROUNDS = 6
_KEPT_RUNS = 16


class Analyzer:
    trusts_asserts = True

    def __init__(self, program: Program) -> None:
        self.nesting = Nesting()
        self.program = program
        self.names = Names(program)
        self.classes = Classes(program, self.names)
        self.globals = Globals(self, self.nesting)
        self.annotations = Annotations(self.names, self.classes, self.globals.fold)
        self.signatures = Signatures(program, self.names, self.annotations)
        self.fields = Fields(self, self.nesting, self.explore)
        self.analyse = Memo(program.tracker, self._analyse, capacity=_KEPT_RUNS)
        """The runs of a function and of those inside it, for any arguments."""
        self.standings = Memo(program.tracker, self._standings)
        self._demands = Memo(program.tracker, self._demand)
        self._results = Memo(program.tracker, self._result, lambda _: ANY)

    @property
    def is_inferring(self) -> bool:
        return self.nesting.depth > 0

    def body(self, function: ir.Function) -> list[ir.Stmt] | None:
        """`None` if it does not parse. The check of its own file says why."""
        try:
            return function.body()
        except SourceError:
            return None

    def analyse_module(self, module: ir.Module) -> list[Run]:
        run = Run(self, Frame(module, module.scope))
        roots.run_module(run)
        return self._with_nested(run)

    def demand(self, function: ir.Function, goal: Goal) -> Demand | None:
        return self._demands((function, goal, self.is_inferring))

    def _demand(self, key: tuple[ir.Function, Goal, bool]) -> Demand | None:
        function, goal, is_inferring = key
        words = frozenset[str]() if is_inferring else self.program.risky_words(function)
        if words is None or self.body(function) is None:
            return None
        return demand_of(function, goal, words)

    def _analyse(self, function: ir.Function) -> list[Run]:
        """An operation that the slice did not foresee, as through an alias, takes a second try."""
        runs = self._run(function, None, partial(self.demand, function, Goal.OPERATIONS))
        if any(_is_unforeseen(check, run) for run in runs for check in run.journal.checks):
            return self.explore(function, None)
        return runs

    def explore(self, function: ir.Function, demand: Demand | None) -> list[Run]:
        return self._run(function, demand, None)

    def _run(
        self,
        function: ir.Function,
        demand: Demand | None,
        find_demand: FindDemand | None,
        nested: Nested | None = None,
    ) -> list[Run]:
        run = Run(self, Frame(function.module, function.scope, function))
        run.root.known_demand, run.root.find_demand = demand, find_demand
        if nested:
            run.closure, run.handlers = nested.closure, nested.handlers
        roots.run_function(run, function)
        return self._with_nested(run)

    def _with_nested(self, run: Run) -> list[Run]:
        inner: dict[ir.Function, Nested] = {}
        for nested in run.journal.nested:
            # A `finally` block defines its functions once for each way into it.
            if (first := inner.setdefault(nested.function, nested)) is not nested:
                both = first.closure.keys() & nested.closure.keys()
                first.closure = {v: shapes.join(first.closure[v], nested.closure[v]) for v in both}
        runs, demand = [run], run.root.known_demand
        for function, nested in inner.items():
            if not (demand and function in demand.idle):
                runs += self._run(function, demand, run.root.find_demand, nested)
        return runs

    def _standings(self, function: ir.Function) -> dict[Route, Standing]:
        return standings(self.analyse(function)[0])

    def result_of(self, function: ir.Function) -> Shape:
        """What a function returns for any arguments. A recursive one is iterated to a fixpoint."""
        nesting = self.nesting
        if guess := nesting.guess_for(function):
            return guess
        return ANY if nesting.depth >= DEEPEST else self._results((function, nesting.depth + 1))

    def _result(self, key: tuple[ir.Function, int]) -> Shape:
        (function, depth), shape = key, NOTHING
        for round_ in range(_ROUNDS):
            guess = Guess(function, shape)
            with self.nesting.at(depth, guess):
                outcome = self.explore(function, self.demand(function, Goal.RESULT))[0].outcome
                if not outcome or not outcome.value:
                    return shape
                result = forgotten(shape_of(outcome.state, outcome.value))
            shape = shapes.join(shape, result, widening=round_ > 1)
            if not guess.was_read or shapes.includes(guess.shape, shape):
                return shape
        return ANY


def _is_unforeseen(check: Check, run: Run) -> bool:
    demand = run.root.known_demand
    if demand is None or check.status is Status.INSIDE or check.need.quiet or check.ambiguous:
        return False
    if admits_integers(check.need):
        return False  # The index tells where a float can come from.
    call = check.frame.outermost.call
    node = call.node if call else check.operand_site.node
    return not (node in demand.values or node in demand.operations or isinstance(node, ir.Const))
