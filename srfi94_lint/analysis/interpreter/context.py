"""What the interpreter may ask of the layer that drives it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from srfi94_lint.analysis.classes import Classes, ClassInfo
from srfi94_lint.analysis.declarations.annotations import Annotations
from srfi94_lint.analysis.declarations.signatures import Signatures
from srfi94_lint.analysis.names import Names
from srfi94_lint.analysis.program import Program
from srfi94_lint.analysis.slicing.demand import Demand, Goal
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.terms import Shape, Site, Term
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import Number


@dataclass(frozen=True, slots=True)
class Field:
    shape: Shape = ANY
    is_stable: bool = False
    """Only constructors write it."""
    is_counter: bool = False
    """A method adds to it."""
    with_samples: Callable[[], Field] | None = None
    """Set if the stores prove nothing, and were left until they are wanted as evidence."""


class FieldOracle(Protocol):
    """What the attributes of instances can hold. See `interprocedural.fields`."""

    def of(self, info: ClassInfo, name: str) -> Field: ...
    def declared(self, info: ClassInfo, name: str) -> Field: ...
    def promise(self, info: ClassInfo, name: str) -> Shape: ...
    def validated(self, info: ClassInfo, name: str) -> Number: ...
    def is_shadowed(self, info: ClassInfo, name: str) -> bool: ...


class GlobalOracle(Protocol):
    """What module and class variables can hold. See `interprocedural.globals`."""

    def is_fixed(self, module: ir.Module, variable: ir.Variable) -> bool: ...
    def term(self, module: ir.Module, variable: ir.Variable, site: Site) -> Term: ...
    def shape(self, module: ir.Module, variable: ir.Variable) -> Shape: ...
    def constant(self, module: ir.Module, node: ir.Expr) -> Term | None: ...


class Context(Protocol):
    """All that runs share. `interprocedural.analyzer.Analyzer` implements it."""

    program: Program
    names: Names
    classes: Classes
    annotations: Annotations
    signatures: Signatures
    trusts_asserts: bool
    """False for a proof that must also hold under `python -O`."""

    @property
    def fields(self) -> FieldOracle: ...
    @property
    def globals(self) -> GlobalOracle: ...
    @property
    def is_inferring(self) -> bool:
        """Whether the run only serves to infer an attribute or a result."""

    def body(self, function: ir.Function) -> list[ir.Stmt] | None: ...
    def demand(self, function: ir.Function, goal: Goal) -> Demand | None: ...
    def result_of(self, function: ir.Function) -> Shape: ...
