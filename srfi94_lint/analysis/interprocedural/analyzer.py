"""The analysis of one file: its entry points, and all that its runs share."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from srfi94_lint.analysis.classes import Classes
from srfi94_lint.analysis.declarations.annotations import Annotations
from srfi94_lint.analysis.declarations.signatures import Signatures
from srfi94_lint.analysis.interpreter.frames import Frame, Nested
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interprocedural import roots
from srfi94_lint.analysis.interprocedural.fields import Fields
from srfi94_lint.analysis.interprocedural.globals import Globals
from srfi94_lint.analysis.interprocedural.relevance import Relevance
from srfi94_lint.analysis.names import Names
from srfi94_lint.analysis.program import Program
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import forgotten, shape_of
from srfi94_lint.analysis.state.shapes import ANY, NOTHING
from srfi94_lint.analysis.state.terms import Shape
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.gist import gist_of
from srfi94_lint.syntax.outline import words
from srfi94_lint.syntax.source import SourceError

_ROUNDS = 6
_NESTED_RESULTS = 3


class Analyzer:
    trusts_asserts = True

    def __init__(self, program: Program, module: ir.Module) -> None:
        self.module = module
        self.program = program
        self.names = Names(program)
        self.classes = Classes(program, self.names)
        self.globals = Globals(self)
        self.annotations = Annotations(self.names, self.classes, self.globals.fold)
        self.signatures = Signatures(program, self.names, self.annotations)
        self.fields = Fields(self)
        self.relevance = Relevance(self)
        self.guesses = 0
        """How often a fixpoint's unfinished value was read. What saw one must not be kept."""
        self._runs: dict[ir.Function, list[Run]] = {}
        self._results: dict[ir.Function, Shape] = {}
        self._pending: dict[ir.Function, Shape] = {}
        self._shared_words: dict[ir.Module, frozenset[str]] = {}

    def size(self, function: ir.Function) -> int:
        """The length of its body, without comments, strings and layout."""
        return len(gist_of(function.code).code)

    def body(self, function: ir.Function) -> list[ir.Stmt] | None:
        """`None` if it does not parse, which is an error only in the file being checked."""
        try:
            return function.body()
        except SourceError:
            if function.module is self.module:
                raise
            return None

    def is_shared(self, module: ir.Module, name: str) -> bool:
        """Whether one of a module's functions may use its variable."""
        if module not in self._shared_words:
            self._shared_words[module] = words(" ".join(f.code for f in module.functions))
        return name in self._shared_words[module] or "lambda" in module.code

    def analyse_module(self, module: ir.Module) -> list[Run]:
        run = Run(self, Frame(module, module.scope))
        roots.run_module(run)
        return self._with_nested(run)

    def analyse(self, function: ir.Function) -> list[Run]:
        """The runs of a function and of those inside it, for any arguments."""
        if function not in self._runs:
            self._runs[function] = self.explore(function)
        return self._runs[function]

    def explore(self, function: ir.Function, nested: Nested | None = None) -> list[Run]:
        run = Run(self, Frame(function.module, function.scope, function))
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
        return [
            run,
            *(r for nested in inner.values() for r in self.explore(nested.function, nested)),
        ]

    def result_of(self, function: ir.Function) -> Shape:
        """What a function returns for any arguments. A recursive one is iterated to a fixpoint."""
        pending = self._pending
        if function in self._results:
            return self._results[function]
        if function in pending or len(pending) >= _NESTED_RESULTS:
            self.guesses += 1
            return pending.get(function, ANY)
        shape = NOTHING
        with self.without_guesses():
            for round_ in range(_ROUNDS):
                self._pending[function], guesses = shape, self.guesses
                outcome = self.explore(function)[0].outcome
                if outcome and outcome.value:
                    result = forgotten(shape_of(outcome.state, outcome.value))
                    before, shape = shape, shapes.join(shape, result, widening=round_ > 1)
                    if guesses != self.guesses and not shapes.includes(before, shape):
                        continue
                break
            else:
                shape = ANY
        self._results[function] = shape
        return shape

    @contextmanager
    def without_guesses(self) -> Iterator[None]:
        """Hide the unfinished fixpoints from work whose outcome will be kept."""
        results, self._pending = self._pending, dict.fromkeys(self._pending, ANY)
        fields, self.fields.pending = self.fields.pending, dict.fromkeys(self.fields.pending, ANY)
        try:
            yield
        finally:
            self._pending, self.fields.pending = results, fields
