"""An analysis that believes no `assert`, and a declared range only if something backs it."""

from dataclasses import replace
from functools import cache

from srfi94_lint.analysis.declarations.annotations import Annotations
from srfi94_lint.analysis.declarations.signatures import Signature, Signatures
from srfi94_lint.analysis.interprocedural.analyzer import Analyzer
from srfi94_lint.analysis.program import Program
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.terms import Shape
from srfi94_lint.rewrite.guarantees.enforced import Enforcement, as_enforced
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import ARRAY, NONE

Claim = ir.Parameter | ir.Expr
"""The range that is declared for a parameter, or by the annotation of a result."""


class SkepticalAnalyzer(Analyzer):
    """Besides what `@checked` enforces, it supposes the module's own claims, less the `refuted`.

    Its proofs hold only if the caller finds each of `supposed` to be proved at every way in.
    """

    trusts_asserts = False

    def __init__(self, program: Program, module: ir.Module, refuted: set[Claim]) -> None:
        super().__init__(program)
        self.module = module
        self.refuted = refuted
        self.supposed: dict[Claim, ir.Function] = {}
        self.as_declared = self.annotations
        self.enforcement = Enforcement(self.names, self.classes)
        self.annotations = _WithoutRanges(self)
        self.signatures = _BackedSignatures(self)


def _is_scalar_range(shape: Shape) -> bool:
    """A container may change after it was checked, or be an iterator that never was."""
    return bool(shape.domains) and not shape.kind and not shape.number.form & ARRAY


class _WithoutRanges(Annotations):
    """Plain types stay, since a type checker can hold a program to them."""

    def __init__(self, analyzer: SkepticalAnalyzer) -> None:
        super().__init__(analyzer.names, analyzer.classes, analyzer.globals.fold)
        self._as_declared = analyzer.as_declared
        self._enforced_fields = cache(analyzer.enforcement.fields)

    def shape(self, module: ir.Module, node: ir.Expr | None) -> Shape:
        return _without_range(super().shape(module, node))

    def with_default(self, module: ir.Module, node: ir.Expr | None, value: ir.Expr | None) -> Shape:
        if node in self._enforced_fields(module):
            shape = self._as_declared.shape(module, node)
            if _is_scalar_range(shape):
                return replace(_allowing_default(as_enforced(shape), value), domains=())
        return _without_range(super().with_default(module, node, value))


def _without_range(shape: Shape) -> Shape:
    if shape.domains:
        return ANY
    return replace(shape, size=None) if shape.size and shape.size.domains else shape


def _allowing_default(shape: Shape, default: ir.Expr | None) -> Shape:
    is_none = isinstance(default, ir.Const) and default.value is None
    return replace(shape, number=shape.number.also(NONE)) if is_none else shape


class _BackedSignatures(Signatures):
    def __init__(self, analyzer: SkepticalAnalyzer) -> None:
        super().__init__(analyzer.program, analyzer.names, analyzer.annotations)
        self._analyzer = analyzer

    def _read(self, function: ir.Function) -> Signature:
        plain = super()._read(function)
        if "wrapped" in plain.traits:  # The decorator may change arguments and results.
            return plain
        parameters = dict(plain.parameters)
        for parameter in function.parameters:
            if shape := self._backed(function, parameter, parameter.annotation):
                parameters[parameter] = _allowing_default(shape, parameter.default)
        returns = None
        # An override is not held to a method's result.
        if function.returns and not function.owner and not function.is_generator:
            returns = self._backed(function, function.returns, function.returns)
        return replace(plain, parameters=parameters, returns=returns or plain.returns)

    def _backed(self, function: ir.Function, claim: Claim, node: ir.Expr | None) -> Shape | None:
        analyzer, module = self._analyzer, function.module
        shape = analyzer.as_declared.shape(module, node)
        if not node or not _is_scalar_range(shape):
            return None
        if analyzer.enforcement.covers(function) and analyzer.enforcement.can_be_read(module, node):
            # With no domain, a call that is not followed teaches the caller nothing.
            return replace(as_enforced(shape), domains=())
        if module is not analyzer.module or claim in analyzer.refuted:
            return None
        analyzer.supposed[claim] = function
        return shape
