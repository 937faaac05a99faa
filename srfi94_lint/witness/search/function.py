"""The search for one function's targets, through each of the ways into it."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from srfi94_lint.catalog.row import Fault
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.syntax.visibility import is_private
from srfi94_lint.witness.definitions import Binding, Definitions
from srfi94_lint.witness.search.entries import Entry
from srfi94_lint.witness.search.explorer import Explorer
from srfi94_lint.witness.search.runner import Budget, Runner
from srfi94_lint.witness.signals import GiveUp
from srfi94_lint.witness.targets import Answer, Target

STEPS = 30_000
"""The budget of one search of one function."""
_MOST_CALLERS = 3
_MOST_PRELUDES = 3
_CALLER_DEPTH = 3
_FROM_CALLERS = "the callers of `{}` can pass such a value"


class Searcher:
    """`callers` gives the functions that mention a function's name."""

    def __init__(
        self, definitions: Definitions, callers: Callable[[ir.Function], Sequence[ir.Function]]
    ) -> None:
        self._definitions = definitions
        self._callers = callers

    def search(self, function: ir.Function, targets: Sequence[Target]) -> dict[Target, Answer]:
        answers = {target: Answer() for target in targets}
        if function.target and self._definitions.fallback_for(function.target.variable):
            return answers  # Its name means the import, wherever that succeeds.
        if self._is_replaced(function):
            return answers
        # NumPy turns some warnings on as it is imported, so those are recorded and dropped.
        with warnings.catch_warnings(record=True, action="ignore"):
            try:
                self._enter(function, function, answers, Budget(STEPS))
                found = [
                    t for t in targets if answers[t].witness and self._is_up_to_callers(function, t)
                ]
                self._confirm_through_callers(function, found, answers)
            except GiveUp:
                pass  # A body that does not parse.
        return answers

    def _is_replaced(self, function: ir.Function) -> bool:
        """Whether a later `def` at the module's top level takes its name."""
        bindings = function.target.variable.bindings if function.target else []
        later = (b for b in bindings if isinstance(b, ir.Function) and b.start > function.start)
        return any(each in function.module.body and not each.decorators for each in later)

    def _is_up_to_callers(self, function: ir.Function, target: Target) -> bool:
        is_helper = target.needs_callers and not target.call and self._is_called(function)
        return is_helper or self._is_hidden(function)

    def _is_called(self, function: ir.Function) -> bool:
        """As against only sharing its name with a variable, or with a library's function."""
        bodies = map(self._definitions.body, self._callers(function))
        callees = [node.function for b in bodies for node in walk(b) if isinstance(node, ir.Call)]
        if function.owner:
            return any(isinstance(c, ir.Attribute) and c.name == function.name for c in callees)
        return any(isinstance(c, ir.Name) and function in c.variable.bindings for c in callees)

    def _is_hidden(self, function: ir.Function) -> bool:
        """Whether it is private, or a method of a private class that has no public heir."""
        if is_private(function):
            return True
        owner = function.owner
        if owner is None or not owner.name.startswith("_"):
            return False
        heirs = self._definitions.classes.heirs(self._definitions.classes.info(owner))
        return all(heir and heir.node.name.startswith("_") for heir in heirs)

    def _enter(
        self,
        function: ir.Function,
        home: ir.Function,
        answers: dict[Target, Answer],
        budget: Budget,
    ) -> set[Target]:
        """Fill in the answers that calls of `function` give. Returns the targets reached."""
        reached: set[Target] = set()

        def explore(entry: Entry, targets: list[Target], share: int) -> Runner:
            part = Budget(budget.steps // share)
            budget.steps -= part.steps
            runner = Runner(self._definitions, entry, home, targets, part)
            explorer = Explorer(runner)
            results = explorer.answers()
            budget.steps += part.steps
            reached.update(explorer.reached)
            for target, found in results.items():
                known = answers[target]
                found.was_computed |= known.was_computed
                found.is_masked |= known.is_masked
                answers[target] = found
            return runner

        def unanswered() -> list[Target]:
            return [target for target, answer in answers.items() if not answer.witness]

        cls = self._class_to_make(function)
        if cls is None:
            explore(Entry(function), unanswered(), 1)
            return reached
        is_abstract = self._is_abstract(cls)
        if not is_abstract and explore(Entry(function, cls=cls), unanswered(), 2).has_object:
            for before in islice(self._preludes(function, cls), _MOST_PRELUDES):
                if unanswered() and budget.steps > 0:
                    explore(Entry(function, before, cls=cls), unanswered(), 3)
        # A counter gets large by more calls than we can afford to make.
        changes_itself = bool(self._definitions.stores(function))
        if unreached := [
            target
            for target in unanswered()
            if target not in reached
            or (target.fault is Fault.OVERFLOW and (changes_itself or target.is_suspected))
        ]:
            explore(Entry(function, assumes_object=True), unreached, 1)
        return reached

    def _class_to_make(self, function: ir.Function) -> ir.Class | None:
        """A method's class, or if that is abstract or private, an heir that users can make."""
        definitions, owner = self._definitions, function.owner
        needs_object = definitions.binding(function) not in (Binding.STATIC, Binding.CLASS)
        if owner is None or not needs_object or function.name in ("__init__", "__post_init__"):
            return None
        if self._is_abstract(owner):
            for heir in definitions.classes.heirs(definitions.classes.info(owner))[:6]:
                inherits = heir and definitions.method(heir.node, function.name) is function
                if heir and inherits and not self._is_abstract(heir.node):
                    return heir.node
        return owner

    def _is_abstract(self, cls: ir.Class) -> bool:
        definitions = self._definitions
        return any(
            definitions.names.qualified(method.module, decorator) == "abc.abstractmethod"
            and definitions.method(cls, method.name) is method
            for method in definitions.methods(cls)
            for decorator in method.decorators
        )

    def _preludes(self, function: ir.Function, cls: ir.Class) -> Iterator[ir.Function]:
        """The public methods that change an attribute which the function reads."""
        definitions = self._definitions
        read = {n.name for n in walk(definitions.body(function)) if isinstance(n, ir.Attribute)}
        for method in definitions.methods(cls)[:40]:
            is_public = not method.name.startswith("_") and method is not function
            binding = definitions.binding(method)
            is_called = is_public and binding in (Binding.INSTANCE, Binding.SETTER)
            if is_called and not read.isdisjoint(definitions.stores(method)):
                yield method

    def _confirm_through_callers(
        self, function: ir.Function, found: list[Target], answers: dict[Target, Answer]
    ) -> None:
        """A private function or a helper fails only for what its callers can pass."""
        if not found:
            return
        through = {target: Answer() for target in found}
        reached: set[Target] = set()
        callers = list(islice(self._public_callers(function), _MOST_CALLERS))
        for caller in callers:
            if any(not answer.witness for answer in through.values()):
                reached |= self._enter(caller, function, through, Budget(STEPS // len(callers)))
        for target, answer in through.items():
            direct = answers[target]
            if answer.witness or (answer.was_computed and not direct.is_rounding):
                answers[target] = answer
                continue
            direct.is_public = False
            if direct.witness and (callers or self._callers(function)):
                assumes = (*direct.witness.assumes, _FROM_CALLERS.format(function.name))
                direct.witness = replace(direct.witness, assumes=assumes)

    def _public_callers(self, function: ir.Function) -> Iterator[ir.Function]:
        level, seen = [function], {function}
        for _ in range(_CALLER_DEPTH):
            callers = [c for each in level[:3] for c in self._callers(each)[:6] if c not in seen]
            seen.update(callers)
            yield from (each for each in dict.fromkeys(callers) if not self._is_hidden(each))
            level = [each for each in callers if self._is_hidden(each)]
