"""Reading and binding variables, and the terms for modules, functions and classes."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.effects import drop_slots, read_place
from srfi94_lint.analysis.interpreter.frames import Frame
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.names import Entity, External, Global
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.contents import escape, instantiate, shape_of, write_slot
from srfi94_lint.analysis.state.payloads import Reference
from srfi94_lint.analysis.state.shapes import ANY, NOTHING
from srfi94_lint.analysis.state.store import Slot
from srfi94_lint.analysis.state.terms import Term, literal, unknown
from srfi94_lint.catalog.exports import LIBRARIES
from srfi94_lint.catalog.lookup import CONSTANTS
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.tensors.lookup import CONSTANTS as TENSOR_CONSTANTS
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import NOT_A_NUMBER, UNKNOWN


def entity_term(run: Run, entity: Entity | None, node: ir.Node) -> Term:
    """The term for what a name resolves to: a module, a definition, a global or a constant."""
    if entity is None:
        return unknown(site=run.site(node))
    if isinstance(entity, Global):
        return _global(run, entity.module, entity.variable, node)
    if isinstance(entity, External):
        return _external(run, entity, node)
    term = Term(Op.ENTITY, NOT_A_NUMBER, payload=Reference(entity))
    term.fixed, term.key = True, entity
    return term


def _external(run: Run, entity: External, node: ir.Node) -> Term:
    name = entity.name
    if name in CONSTANTS:
        return literal(CONSTANTS[name], run.site(node))
    if name in TENSOR_CONSTANTS:
        return literal(TENSOR_CONSTANTS[name], run.site(node))
    if name == "numpy.newaxis":
        return literal(None, run.site(node))
    if name.partition(".")[0] not in LIBRARIES:
        return read_place(
            run, (None, name), lambda: unknown(Op.EXTERNAL, (), run.site(node), Reference(entity))
        )
    term = run.globals.get(name)
    if term is None:
        term = run.globals[name] = Term(Op.EXTERNAL, UNKNOWN, (), run.site(node), Reference(entity))
    return term


def _global(run: Run, module: ir.Module, variable: ir.Variable, node: ir.Node) -> Term:
    known = run.context.globals
    if not known.is_fixed(module, variable):
        return read_place(
            run, (None, variable), lambda: known.term(module, variable, run.site(node))
        )
    root = run.root
    if root.scope is variable.scope and root.variables and (term := root.variables.get(variable)):
        return term
    if variable not in run.globals:
        run.globals[variable] = known.term(module, variable, run.site(node))
    return run.globals[variable]


def _owner(run: Run, variable: ir.Variable) -> Frame | None:
    frame: Frame | None = run.frame
    while frame and frame.scope is not variable.scope:
        frame = frame.parent
    return frame


def _slot(run: Run, variable: ir.Variable) -> Slot | None:
    """Where a variable is kept if other code can rebind it."""
    if variable.scope.kind == "module":
        return (
            None if run.context.globals.is_fixed(run.frame.module, variable) else (None, variable)
        )
    if not variable.volatile:
        return None
    owner = _owner(run, variable)
    return None, (variable, owner.born if owner else 0)


def is_volatile(run: Run, variable: ir.Variable) -> bool:
    """Whether code outside this frame can rebind a variable."""
    return _slot(run, variable) is not None


@handles(ir.Name)
def read(run: Run, node: ir.Name) -> Term:
    variable = node.variable
    term = run.state.variables.get(variable)
    if term is not None:
        return term
    module = run.frame.module
    if variable.scope.kind == "class" and any(b.end > node.start for b in variable.bindings[:1]):
        return unknown(site=run.site(node))  # Until it is bound, the name means the module's.
    if variable.scope.kind != "function":
        return entity_term(run, run.context.names.of_variable(module, variable), node)
    if slot := _slot(run, variable):
        shape = run.closure.get(variable, ANY)
        return read_place(run, slot, lambda: instantiate(shape, Op.CAPTURED, (), run.site(node)))
    owner = _owner(run, variable)
    if owner and owner is not run.frame and owner.variables:
        term = owner.variables.get(variable)
    if term is not None:
        return term
    entity = run.context.names.of_variable(module, variable)
    if not isinstance(entity, Global):
        return entity_term(run, entity, node)
    if owner:
        return unknown(site=run.site(node))
    return _captured(run, variable, node)


def _captured(run: Run, variable: ir.Variable, node: ir.Name) -> Term:
    """A variable of a function around the root."""
    if variable not in run.closure:
        return read_place(run, (None, variable), lambda: unknown(Op.CAPTURED, (), run.site(node)))
    if variable not in run.globals:
        shape = run.closure.get(variable, ANY)
        run.globals[variable] = instantiate(shape, Op.CAPTURED, (), run.site(node))
    return run.globals[variable]


def bind(run: Run, variable: ir.Variable, term: Term | None) -> None:
    """Assign a term to a variable, or unbind the variable with `None`."""
    frame, state = run.frame, run.state
    if slot := _slot(run, variable):
        # Another activation's variable of that name may be this one.
        drop_slots(run, lambda _, name: name is variable or _is_of(name, variable))
        if term:
            escape(term)
            write_slot(state, slot, term)
        return
    if term and term.cells and _is_shared(run, variable):
        escape(term)
    if term and frame.watchers:
        escape(term)
        shape = shape_of(state, term)
        for seen in frame.watchers:
            seen[variable] = shapes.join(seen.get(variable, NOTHING), shape)
    state.variables.set(variable, term)


def _is_of(name: object, variable: ir.Variable) -> bool:
    return type(name) is tuple and name[0] is variable


def _is_shared(run: Run, variable: ir.Variable) -> bool:
    if variable.scope.kind == "module":
        return run.context.program.is_captured(run.frame.module, variable.name)
    return variable.scope.kind == "class" or (variable.captured and run.frame.has_closures)


def rebind(run: Run, place: ir.Node | None, term: Term) -> None:
    """After a change in place, put the changed term in the variable or attribute that held it."""
    if isinstance(place, ir.Name):
        old = run.state.variables.get(place.variable)
        if old and (not old.cells or not set(old.cells).isdisjoint(term.cells)):
            bind(run, place.variable, term)
    elif isinstance(place, ir.Attribute) and isinstance(place.value, ir.Name):
        slot = (run.state.variables.get(place.value.variable), place.name)
        old = run.state.slots.get(slot)
        if old and old.cells == term.cells and slot[0]:
            run.memory.writes += 1
            run.state.slots[slot] = term
