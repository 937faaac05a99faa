"""What an attribute can hold, from every store to it in a class's family."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import partial

from srfi94_lint.analysis.classes import CONSTRUCTORS, ClassInfo
from srfi94_lint.analysis.interpreter.checks import Status
from srfi94_lint.analysis.interpreter.context import Context, Field
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interprocedural.nesting import DEEPEST, Guess, Nesting
from srfi94_lint.analysis.memo import Memo
from srfi94_lint.analysis.program import COMPUTED_STORE, Access
from srfi94_lint.analysis.slicing.demand import Demand
from srfi94_lint.analysis.slicing.slicer import demand_of_stores
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import forgotten, shape_of
from srfi94_lint.analysis.state.shapes import ANY, NOTHING
from srfi94_lint.analysis.state.terms import Shape, Term, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.values.number import NONE, UNKNOWN, Number, meet

_HOOKS = ("__getattr__", "__getattribute__", "__setattr__")
_ROUNDS = 5
_WRITERS = 12
_OPEN_WRITERS = 3
"""If other code may store too, the class's own stores are only evidence, and worth less work."""
_SIZE = 800

Explore = Callable[[ir.Function, Demand | None], list[Run]]
_Stores = dict[str, list[Shape]]


class Fields:
    def __init__(self, context: Context, nesting: Nesting, explore: Explore) -> None:
        self._context = context
        self._nesting = nesting
        self._explore = explore
        tracker = context.program.tracker
        self._fields = Memo(tracker, self._infer, lambda _: Field())
        self._declared = Memo(tracker, self._declare, lambda _: Field())
        self._promises = Memo(tracker, self._promise, lambda _: ANY)
        self._families = Memo(tracker, self._family)
        self._accesses = Memo(tracker, self._accesses_in_family)
        self._validated = Memo(tracker, self._after_post_init, lambda _: {})
        self._stores = Memo(tracker, self._stores_of, lambda _: None)

    def promise(self, info: ClassInfo, name: str) -> Shape:
        """The attribute's annotation, in the class's body or in a constructor."""
        return self._promises((info, name))

    def _promise(self, key: tuple[ClassInfo, str]) -> Shape:
        (info, name), annotations = key, self._context.annotations
        if found := info.declarations().get(name):
            owner, node = found
            return annotations.with_default(owner.module, node.annotation, node.value)
        for each in filter(None, info.lineage):
            methods = self._context.program.accesses(each.node).get(Access.ANNOTATE + name, ())
            for method in (m for m in methods if m.name in CONSTRUCTORS):
                for statement in self._context.body(method) or ():
                    if isinstance(statement, ir.Declare) and _attribute(statement.target) == name:
                        return annotations.shape(method.module, statement.annotation)
        return ANY

    def _family(self, info: ClassInfo) -> list[ClassInfo]:
        """The classes whose methods can run on one of its instances."""
        heirs = filter(None, self._context.classes.heirs(info))
        return list(dict.fromkeys(c for each in (info, *heirs) for c in each.lineage if c))

    def _accesses_in_family(self, info: ClassInfo) -> dict[str, list[ir.Function]]:
        table: dict[str, list[ir.Function]] = {}
        for each in self._families(info):
            for access, methods in self._context.program.accesses(each.node).items():
                table.setdefault(access, []).extend(methods)
            if any(hook in each.node.scope.variables for hook in _HOOKS):
                table.setdefault(Access.DYNAMIC, [])
        return table

    def is_shadowed(self, info: ClassInfo, name: str) -> bool:
        """Whether an instance may have an attribute of its own in place of a method."""
        is_stored = self._context.program.is_stored(info.node.module, name)
        return is_stored or Access.BIND + name in self._accesses(info)

    def of(self, info: ClassInfo, name: str) -> Field:
        nesting = self._nesting
        if guess := nesting.guess_for((info, name)):
            return Field(guess)
        if nesting.depth >= DEEPEST:
            return Field()
        inferred = partial(self._fields, (info, name, nesting.depth + 1))
        promise = self.promise(info, name)
        if promise.is_refined or promise.kind or not self._proves_nothing(info, name):
            return inferred()
        return Field(Shape(promise.number), with_samples=inferred)

    def _proves_nothing(self, info: ClassInfo, name: str) -> bool:
        return info.is_opaque or self._is_filled_by_name(info, name) or self._is_open(info, name)

    def declared(self, info: ClassInfo, name: str) -> Field:
        """What can be told without running any method."""
        return self._declared((info, name))

    def _declare(self, key: tuple[ClassInfo, str]) -> Field:
        info, name = key
        writers = None if self._proves_nothing(info, name) else self._writers(info, name)
        is_stable = writers is not None and all(each.name in CONSTRUCTORS for each in writers)
        return Field(self.promise(info, name), is_stable)

    def _is_open(self, info: ClassInfo, name: str) -> bool:
        """Whether code outside the family's methods may store to it."""
        return (
            self._context.program.is_stored(info.node.module, name)
            or None in self._context.classes.heirs(info)
            or Access.DYNAMIC in self._accesses(info)
        )

    def _writers(self, info: ClassInfo, name: str) -> list[ir.Function] | None:
        """The methods that store to it, constructors first. `None` for too many, or a method."""
        writers = self._accesses(info).get(Access.BIND + name, [])
        if len(writers) > (_OPEN_WRITERS if self._is_open(info, name) else _WRITERS):
            return None
        variables = (each.node.scope.variables.get(name) for each in self._families(info))
        if any(isinstance(b, ir.Function) for v in variables if v for b in v.bindings):
            return None
        return sorted(writers, key=lambda method: method.name not in CONSTRUCTORS)

    def _infer(self, key: tuple[ClassInfo, str, int]) -> Field:
        info, name, depth = key
        declared, writers = self.declared(info, name), self._writers(info, name)
        promise, outline = declared.shape, self._context.program.outline
        if writers is None or promise.is_refined or promise.kind:
            return declared
        if sum(outline(method).size for method in writers) > _SIZE:
            return declared
        shape = self._initial(self._families(info), name, promise)
        shape = self._stored(info, name, shape, writers, depth)
        is_counter = any(_adds_to(sample, name) for sample in shape.samples)
        if shape.number.kinds in (0, NONE) or self._proves_nothing(info, name):
            shape = Shape(UNKNOWN, samples=shape.samples)
        if not (both := meet(shape.number, promise.number)).is_empty:
            shape = shape.but(number=both)
        return Field(shape, declared.is_stable, is_counter)

    def _is_filled_by_name(self, info: ClassInfo, name: str) -> bool:
        """Whether code such as `setattr(x, key, value)` may reach a public attribute."""
        if name.startswith("_") or info.is_frozen:
            return False
        is_stored = partial(self._context.program.is_stored, info.node.module)
        return is_stored(COMPUTED_STORE) or any(
            is_stored(COMPUTED_STORE + each.node.name) for each in self._families(info)
        )

    def validated(self, info: ClassInfo, name: str) -> Number:
        """What a dataclass's field holds once `__post_init__` has returned."""
        depth = self._nesting.depth
        if info.record != "dataclass" or depth >= DEEPEST or not info.find("__post_init__"):
            return UNKNOWN
        return self._validated((info, depth + 1)).get(name, UNKNOWN)

    def _after_post_init(self, key: tuple[ClassInfo, int]) -> dict[Hashable, Number]:
        info, depth = key
        variable = info.find("__post_init__")
        method = variable.bindings[-1] if variable else None
        if (
            not isinstance(method, ir.Function)
            or method.decorators
            or self._context.classes.is_overridden(info, method.name)
            or any("__init__" in each.node.scope.variables for each in self._families(info))
        ):
            return {}
        with self._nesting.at(depth):
            run = self._explore(method, None)[0]
        receiver, checks = run.root.receiver, run.journal.checks
        # A method that it calls sees the fields before they are validated.
        if not run.outcome or not receiver or any(cell.escaped for cell in receiver.cells):
            return {}
        if any(check.frame.depth and check.status is not Status.INSIDE for check in checks):
            return {}
        state = run.outcome.state
        return {
            name: forgotten(shape_of(state, term)).number
            for (owner, name), term in state.slots.items()
            if owner is receiver
        }

    def _initial(self, family: list[ClassInfo], name: str, promise: Shape) -> Shape:
        """What class bodies and generated constructors put there."""
        shape = NOTHING
        for info in family:
            variable = info.node.scope.variables.get(name)
            value = NOTHING
            if variable and variable.bindings:
                value = self._context.globals.shape(info.node.module, variable)
            if variable and variable.annotation and info.record:
                value = Shape(promise.number, samples=value.samples)
            shape = shapes.join(shape, value)
        return shape

    def _stored(
        self, info: ClassInfo, name: str, shape: Shape, writers: list[ir.Function], depth: int
    ) -> Shape:
        """Add what the methods store. Those that also read the attribute are run to a fixpoint."""
        updaters = [m for m in writers if m.owner is info.node and self._updates(m, name)]
        for method in writers:
            if method not in updaters:
                stores = self._stores((method, name, depth))
                if stores is None:
                    return ANY
                shape = self._joined(shape, method, name, stores, widening=False)
        for round_ in range(_ROUNDS):
            before, was_read = shape, False
            for method in updaters:
                guess = Guess((info, name), ANY if shape.number.is_empty else shape)
                with self._nesting.at(depth, guess):
                    stores = self._run_for(method, name)
                shape = self._joined(shape, method, name, stores, widening=round_ > 0)
                was_read |= guess.was_read
            if not was_read or shapes.includes(before, shape) or shapes.includes(shape, ANY):
                return shape
        return ANY

    def _updates(self, method: ir.Function, name: str) -> bool:
        """Whether what it stores may be computed from the attribute's earlier value."""
        if method.name in CONSTRUCTORS:
            return False
        uses = 0
        for node in walk(self._context.body(method)):
            uses += _attribute(node) == name
            if isinstance(node, ir.Assign):
                uses -= sum(_attribute(target) == name for target in node.targets)
        return uses > 0

    def _stores_of(self, key: tuple[ir.Function, str, int]) -> _Stores | None:
        method, name, depth = key
        with self._nesting.at(depth):
            return self._run_for(method, name)

    def _run_for(self, method: ir.Function, name: str) -> _Stores:
        demand = demand_of_stores(method, name) if self._context.body(method) else None
        return _stores(self._explore(method, demand))

    def _joined(
        self, shape: Shape, method: ir.Function, name: str, stores: _Stores, *, widening: bool
    ) -> Shape:
        for stored in stores.get(name, ()):
            kept = forgotten(stored)
            if stored.number.is_numpy and not self._is_written_into(method, name):
                kept = kept.but(samples=stored.samples)
            shape = shapes.join(shape, kept, widening=widening)
        return shape

    def _is_written_into(self, method: ir.Function, name: str) -> bool:
        """Whether the class may repair some elements of an array that it keeps."""
        assert method.owner
        return Access.WRITE_ITEM + name in self._context.program.accesses(method.owner)


def _attribute(node: ir.Node) -> str:
    return node.name if isinstance(node, ir.Attribute) else ""


def _adds_to(sample: Term, name: str) -> bool:
    steps = (part for part in parts(sample, 4) if part.op is Op.ADD)
    return any(p.op is Op.ATTRIBUTE and p.name == name for step in steps for p in parts(step, 4))


def _stores(runs: Iterable[Run]) -> _Stores:
    found: _Stores = {}
    for run in runs:
        for name in dict.fromkeys(name for name, _, _ in run.journal.stores):
            found.setdefault(name, []).extend(_lasting(run, name))
    return found


def _lasting(run: Run, name: str) -> list[Shape]:
    """The values that a run stores in an attribute. Of `__init__`'s, usually just the last."""
    stores = [(shape, time) for stored, shape, time in run.journal.stores if stored == name]
    root, outcome = run.root, run.outcome
    if stores and outcome and root.function and root.function.name == "__init__":
        final = outcome.state.slots.get((root.receiver, name))
        if final and run.memory.exposed_at < stores[0][1]:
            return [shape_of(outcome.state, final)]
    return [shape for shape, _ in stores]
