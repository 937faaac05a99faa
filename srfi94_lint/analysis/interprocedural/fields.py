"""What an attribute can hold, from every store to it in a class's family."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache
from typing import Protocol

from srfi94_lint.analysis.classes import CONSTRUCTORS, ClassInfo
from srfi94_lint.analysis.interpreter.context import Context, Field
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import forgotten, shape_of
from srfi94_lint.analysis.state.shapes import ANY, NOTHING
from srfi94_lint.analysis.state.terms import Shape, Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.outline import words
from srfi94_lint.values.number import NONE, UNKNOWN, meet

_DYNAMIC = ("setattr", "__dict__", "__getattr")
_ANNOTATED = re.compile(r"(?m)^\s*self\.(\w+)\s*:")
_ROUNDS = 5
_NESTING = 3
_WRITERS = 12
_OPEN_WRITERS = 3
"""If other code may store too, the class's own stores are only evidence, and worth less work."""
_SIZE = 4000


def _store_pattern(name: str) -> re.Pattern[str]:
    """Matches every way to bind `self.name`, and a little more."""
    place = rf"\bself\s*\.\s*{re.escape(name)}\b(?!\s*[.(\[])"
    assigned = r"\s*(?:[-+*/%&|^@<>]{0,2}=(?!=)|:.*=|[,)\]][\w\s.,()\[\]*]*=(?!=))"
    return re.compile(rf"{place}{assigned}|\b(?:for|as|del)\b[\w\s.,()\[*]*?{place}")


@lru_cache(maxsize=1 << 14)
def _is_bound_in(code: str, start: int, end: int, name: str) -> bool:
    """Every file that uses a class asks this again."""
    return code.find(name, start, end) >= 0 and bool(_store_pattern(name).search(code, start, end))


class Explorer(Context, Protocol):
    """A context that can also run a method."""

    guesses: int

    def explore(self, function: ir.Function) -> list[Run]: ...


class Fields:
    def __init__(self, context: Explorer) -> None:
        self._context = context
        self._known: dict[tuple[ClassInfo, str], Field] = {}
        self.pending: dict[tuple[ClassInfo, str], Shape] = {}
        self._shadowed: dict[tuple[ClassInfo, str], bool] = {}
        self._refined: dict[ClassInfo, bool] = {}
        self._runs: dict[ir.Function, list[Run]] = {}

    def promise(self, info: ClassInfo, name: str) -> Shape:
        """The attribute's annotation, in the class's body or in a constructor."""
        annotations = self._context.annotations
        if found := info.declarations().get(name):
            owner, node = found
            return annotations.with_default(owner.module, node.annotation, node.value)
        for method in _methods(info.lineage):
            is_set = method.name in CONSTRUCTORS and f".{name}" in method.code
            if is_set and re.search(rf"\.{name}\s*:", method.code):
                for statement in method.body():
                    if isinstance(statement, ir.Declare) and _attribute(statement.target) == name:
                        return annotations.shape(method.module, statement.annotation)
        return ANY

    def has_refinements(self, info: ClassInfo) -> bool:
        if info not in self._refined:
            constructors = (m for m in _methods(info.lineage) if m.name in CONSTRUCTORS)
            annotated = (name for m in constructors for name in _ANNOTATED.findall(m.code))
            names = (*info.declarations(), *annotated)
            self._refined[info] = any(self.promise(info, name).is_refined for name in names)
        return self._refined[info]

    def is_shadowed(self, info: ClassInfo, name: str) -> bool:
        """Whether an instance may have an attribute of its own in place of a method."""
        key = (info, name)
        if key not in self._shadowed:
            family = [*info.lineage, *self._context.classes.heirs(info)]
            self._shadowed[key] = self._context.program.is_stored(info.node.module, name) or any(
                _is_bound_in(c.node.module.code, c.node.start, c.node.end, name)
                for c in family
                if c
            )
        return self._shadowed[key]

    def of(self, info: ClassInfo, name: str) -> Field:
        key = (info, name)
        if key in self.pending or (key not in self._known and len(self.pending) >= _NESTING):
            self._context.guesses += 1
            return Field(self.pending.get(key, ANY))
        if key not in self._known:
            with self._context.without_guesses():
                self.pending[key] = ANY
                self._known[key] = self._infer(info, name)
        return self._known[key]

    def _infer(self, info: ClassInfo, name: str) -> Field:
        context, promise = self._context, self.promise(info, name)
        heirs = context.classes.heirs(info)
        family = list(dict.fromkeys([*info.lineage, *(c for h in heirs if h for c in h.lineage)]))
        pattern = _store_pattern(name)
        writers = [m for m in _methods(family) if name in m.code and pattern.search(m.code)]
        writers.sort(key=lambda method: method.name not in CONSTRUCTORS)
        is_open = None in heirs or context.program.is_stored(info.node.module, name)
        plain = (f for f in info.node.module.functions if not f.owner and name in f.code)
        is_open = is_open or any(pattern.search(function.code) for function in plain)
        is_open = is_open or any(_is_dynamic(c) for c in family if c)
        if len(writers) > (_OPEN_WRITERS if is_open else _WRITERS):
            return Field(promise)
        is_stable = (
            not is_open and not info.is_opaque and all(m.name in CONSTRUCTORS for m in writers)
        )
        if promise.is_refined or promise.kind or sum(map(context.size, writers)) > _SIZE:
            return Field(promise, is_stable)
        shape = self._initial(family, name, promise)
        if shape is None:
            return Field(promise)
        shape = self._stored(info, name, shape, writers)
        is_counter = any(_adds_to(sample, name) for sample in shape.samples)
        if shape.number.kinds in (0, NONE) or info.is_opaque or is_open:
            shape = Shape(UNKNOWN, samples=shape.samples)
        if not (both := meet(shape.number, promise.number)).is_empty:
            shape = replace(shape, number=both)
        return Field(shape, is_stable, is_counter)

    def _initial(self, family: list[ClassInfo | None], name: str, promise: Shape) -> Shape | None:
        """What class bodies and generated constructors put there. `None` if it is a method."""
        shape = NOTHING
        for info in filter(None, family):
            variable = info.node.scope.variables.get(name)
            if variable and any(isinstance(b, ir.Function) for b in variable.bindings):
                return None
            value = NOTHING
            if variable and variable.bindings:
                value = self._context.globals.shape(info.node.module, variable)
            if variable and variable.annotation and info.record:
                value = Shape(promise.number, samples=value.samples)
            shape = shapes.join(shape, value)
        return shape

    def _stored(
        self, info: ClassInfo, name: str, shape: Shape, writers: list[ir.Function]
    ) -> Shape:
        for round_ in range(_ROUNDS):
            before, guesses = shape, self._context.guesses
            for method in writers:
                self.pending[info, name] = ANY if shape.number.is_empty else shape
                for run in self._runs_of(method):
                    for stored in _stores(run, name):
                        kept = forgotten(stored)
                        if stored.number.is_numpy and not _is_written_into(method, name):
                            kept = replace(kept, samples=stored.samples)
                        shape = shapes.join(shape, kept, widening=round_ > 0)
            if guesses == self._context.guesses or shapes.includes(before, shape):
                return shape
        return ANY

    def _runs_of(self, method: ir.Function) -> list[Run]:
        if method in self._runs:
            return self._runs[method]
        guesses = self._context.guesses
        runs = self._context.explore(method)
        if guesses == self._context.guesses:
            self._runs[method] = runs
        return runs


def _methods(family: list[ClassInfo | None]) -> list[ir.Function]:
    return [
        binding
        for info in family
        if info
        for variable in info.node.scope.variables.values()
        for binding in variable.bindings
        if isinstance(binding, ir.Function)
    ]


def _attribute(node: ir.Expr) -> str:
    return node.name if isinstance(node, ir.Attribute) else ""


def _is_dynamic(info: ClassInfo) -> bool:
    code = info.node.module.code[info.node.start : info.node.end]
    return any(word in code for word in _DYNAMIC) or ("vars" in code and "vars" in words(code))


def _is_written_into(method: ir.Function, name: str) -> bool:
    """Whether the class may repair some elements of an array that it keeps."""
    owner = method.owner or method
    pattern = rf"\.{name}\[.*\] *[-+*/]?=(?!=)|out *= *self\.{name}\b"
    return bool(re.search(pattern, owner.module.code[owner.start : owner.end]))


def _adds_to(sample: Term, name: str) -> bool:
    steps = (part for part in parts(sample, 4) if part.op is Op.ADD)
    return any(p.op is Op.ATTRIBUTE and p.name == name for step in steps for p in parts(step, 4))


def _stores(run: Run, name: str) -> list[Shape]:
    """A constructor's passing values do not count, unless other code may have seen them."""
    stores = [(shape, time) for stored, shape, time in run.journal.stores if stored == name]
    root, outcome = run.root, run.outcome
    if stores and outcome and root.function and root.function.name == "__init__":
        final = outcome.state.slots.get((root.receiver, name))
        if final and run.memory.exposed_at < stores[0][1]:
            return [shape_of(outcome.state, final)]
    return [shape for shape, _ in stores]
