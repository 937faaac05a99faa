"""What a function declares: its decorators' meaning, and its annotations or its stub's."""

from __future__ import annotations

from dataclasses import dataclass

from srfi94_lint.analysis.declarations.annotations import Annotations
from srfi94_lint.analysis.declarations.tensor_modes import modes_of
from srfi94_lint.analysis.memo import Memo
from srfi94_lint.analysis.names import Names
from srfi94_lint.analysis.program import Program
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.terms import Shape
from srfi94_lint.catalog.decorators import TRAITS
from srfi94_lint.catalog.tensors.modes import CHANGING_THE_RESULT
from srfi94_lint.syntax import ir


@dataclass(frozen=True, slots=True)
class Signature:
    parameters: dict[ir.Parameter, Shape]
    returns: Shape
    traits: frozenset[str]
    """Words of `TRAITS`, tensor modes, and `wrapped` if a decorator may have replaced it."""


def _is_setter(decorator: ir.Expr, function: ir.Function) -> bool:
    return (
        bool(function.owner) and isinstance(decorator, ir.Attribute) and decorator.name == "setter"
    )


class Signatures:
    def __init__(self, program: Program, names: Names, annotations: Annotations) -> None:
        self._program = program
        self._names = names
        self._annotations = annotations
        self.of = Memo(program.tracker, self._read, self._undeclared)
        self.traits = Memo(program.tracker, self._traits)

    def _traits(self, function: ir.Function) -> frozenset[str]:
        found = [modes_of(self._names, function.module, d) for d in function.decorators]
        names = [
            "setter" if _is_setter(d, function) else self._names.qualified(function.module, d)
            for d, modes in zip(function.decorators, found, strict=True)
            if modes is None
        ]
        words = " ".join(TRAITS.get(name, "wrapped") for name in names)
        spelled = (self._names.qualified(function.module, d) for d in function.decorators)
        words += " wrapped" * (not CHANGING_THE_RESULT.isdisjoint(spelled))
        return frozenset(words.split()).union(*filter(None, found))

    def _undeclared(self, function: ir.Function) -> Signature:
        """For a function that one of its own annotations calls."""
        return Signature(dict.fromkeys(function.parameters, ANY), ANY, self.traits(function))

    def _read(self, function: ir.Function) -> Signature:
        annotations, twin = self._annotations, self._twin(function)
        stubbed = {parameter.variable.name: parameter for parameter in twin.parameters}
        parameters = {}
        for own in function.parameters:
            module, node = function.module, own.annotation
            if (other := stubbed.get(own.variable.name)) and other.annotation:
                module, node = twin.module, other.annotation
            parameters[own] = annotations.with_default(module, node, own.default) if node else ANY
        source = twin if twin.returns else function
        returns = ANY if function.is_generator else annotations.shape(source.module, source.returns)
        return Signature(parameters, returns, self.traits(function))

    def _twin(self, function: ir.Function) -> ir.Function:
        stub = self._program.stub(function.module)
        name = function.qualified_name
        twins = [other for other in stub.functions if other.qualified_name == name] if stub else []
        return twins[0] if len(twins) == 1 else function
