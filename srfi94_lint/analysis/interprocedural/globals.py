"""The values of module and class variables, as a function that reads them finds them."""

from __future__ import annotations

from contextlib import suppress

from srfi94_lint.analysis.interpreter.context import Context
from srfi94_lint.analysis.interpreter.frames import Frame
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interprocedural.nesting import Nesting
from srfi94_lint.analysis.memo import Memo
from srfi94_lint.analysis.names import Global
from srfi94_lint.analysis.program import CHANGED_TABLE, COMPUTED_STORE, NAMESPACE_WRITE
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import forgotten, instantiate, shape_of
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.terms import Shape, Site, Term, Unreachable
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import Number

_BINDINGS = 6


def copy_of(term: Term) -> Term:
    """A fresh copy of a constant's term, so that one run's guards do not show in another."""
    # The copy has no operands, so it must not pass for the operation that computed it.
    other = Term(Op.GLOBAL if term.args else term.op, term.number, (), term.site, term.payload)
    other.fixed, other.key = True, term.key
    return other


class Globals:
    def __init__(self, context: Context, nesting: Nesting) -> None:
        self._context = context
        self._nesting = nesting
        tracker = context.program.tracker
        self._values = Memo(tracker, self._value, lambda key: self._promise(*key))
        self._constants = Memo(tracker, self._constant, lambda _: None)
        self._fixed = Memo(tracker, self._is_fixed)

    def is_fixed(self, module: ir.Module, variable: ir.Variable) -> bool:
        """Whether only its own scope's statements bind it."""
        return self._fixed(Global(module, variable))

    def _is_fixed(self, key: Global) -> bool:
        (module, variable), program = key, self._context.program
        if variable.scope is module.scope:
            own = COMPUTED_STORE + program.module_name(module).rpartition(".")[2]
            if program.mentions(module, NAMESPACE_WRITE) or program.is_stored(module, own):
                return False
        return not variable.volatile and not program.is_stored(module, variable.name)

    def term(self, module: ir.Module, variable: ir.Variable, site: Site) -> Term:
        value = self._values(Global(module, variable))
        return (
            copy_of(value) if isinstance(value, Term) else instantiate(value, Op.GLOBAL, (), site)
        )

    def shape(self, module: ir.Module, variable: ir.Variable) -> Shape:
        value = self._values(Global(module, variable))
        return Shape(value.number, samples=(value,)) if isinstance(value, Term) else value

    def fold(self, module: ir.Module, node: ir.Expr) -> Number | None:
        """An expression's value, if it is a constant number."""
        term = self.constant(module, node)
        return term.number if term and term.number.is_constant else None

    def constant(self, module: ir.Module, node: ir.Expr) -> Term | None:
        """The value of an expression outside any function, if it is always the same."""
        known = self._constants(Site(module, node))
        if known is None:
            return None
        copy = copy_of(known)
        copy.site = Site(module, node)
        return copy

    def _constant(self, site: Site) -> Term | None:
        module, node = site
        if isinstance(node, ir.Expr) and not isinstance(node, ir.Lambda | ir.Comprehension):
            with suppress(Unreachable), self._nesting.at(0):
                term = self._detached(module).evaluate(node)
                return term if term.fixed else None
        return None

    def _detached(self, module: ir.Module) -> Run:
        return Run(self._context, Frame(module, ir.Scope("function", module.scope)))

    def _value(self, key: Global) -> Term | Shape:
        promise = self._promise(*key)
        if not 0 < len(key.variable.bindings) <= _BINDINGS or not self._fixed(key):
            return promise
        with self._nesting.at(0):
            return self._computed(*key, promise)

    def _promise(self, module: ir.Module, variable: ir.Variable) -> Shape:
        stub = self._context.program.stub(module) if variable.scope is module.scope else None
        twin = stub and stub.scope.variables.get(variable.name)
        if stub and twin and twin.annotation:
            return self._context.annotations.shape(stub, twin.annotation)
        return self._context.annotations.shape(module, variable.annotation)

    def _is_constant_table(self, module: ir.Module, variable: ir.Variable, shape: Shape) -> bool:
        """Whether it is a collection with an upper-case name, which the package only reads.

        An empty one is taken to be there for users to fill.
        """
        if shape.kind not in ("list", "set", "dict") or shape.default or not shape.size:
            return False
        binding, *others = variable.bindings
        value = binding.value if isinstance(binding, ir.Assign | ir.Declare) else None
        has_aliases = isinstance(binding, ir.Assign) and len(binding.targets) > 1
        return (
            isinstance(value, ir.Display | ir.DictDisplay | ir.Comprehension)
            and not (others or has_aliases)
            and variable.name.isupper()
            and shape.size.number.low > 0
            and not self._context.program.is_stored(module, CHANGED_TABLE + variable.name)
        )

    def _computed(self, module: ir.Module, variable: ir.Variable, promise: Shape) -> Term | Shape:
        found = []
        for binding in variable.bindings:
            run = self._detached(module)
            if not isinstance(binding, ir.Assign | ir.Declare):
                return promise
            state = run.attempt(run.state, [binding])
            term = state and state.variables.get(variable)
            if not state or not term:
                return promise
            if term.fixed and len(variable.bindings) == 1:
                return term
            shape = shape_of(state, term)
            if self._is_constant_table(module, variable, shape):
                return _constant_table(shape)
            found.append(forgotten(shape))
        # Which of several bindings ran is not known, so none of them is evidence.
        shape = found[0] if len(found) == 1 else shapes.without_evidence(shapes.join_all(found))
        is_vague = shape.kind in shapes.MUTABLE or not shapes.includes(promise, shape)
        return promise if promise is not ANY and is_vague else shape


def _constant_table(shape: Shape) -> Shape:
    """Mark a table as constant. Its values are not: code can change a list read from it."""
    table = shapes.with_parts(shape, forgotten)
    table.element = shape.element and forgotten(shape.element)
    table.value = shape.value and forgotten(shape.value)
    table.is_constant = True
    return table
