"""Passes over a statement that nothing needs, as if it were a call of unknown code."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.effects import drop_slots, havoc
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.semantics.instances import class_of
from srfi94_lint.analysis.state.terms import Term, unknown
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import encloses, walk


@handles(ir.Stmt)
def _skip(run: Run, statement: ir.Stmt) -> bool:
    """Forget all that it can reach or bind. False if it has to be run after all."""
    nodes, variables = list(walk(statement)), run.state.variables
    if any(isinstance(node, ir.Function | ir.Class) for node in nodes):
        return False  # What it defines can run later.
    receiver, names = run.root.receiver, [node for node in nodes if isinstance(node, ir.Name)]
    passed = [term for name in names if (term := variables.get(name.variable))]
    if receiver and not all(cell.escaped for cell in receiver.cells):
        # No other code has seen the object under construction yet, and that is worth keeping.
        attributes = _plain_attributes(run, receiver, nodes)
        is_lent = len(attributes) < passed.count(receiver)
        if is_lent or any(name.variable.name == "super" for name in names):
            return False
        passed, used = [term for term in passed if term is not receiver], tuple(attributes)
        drop_slots(run, lambda _, key: not isinstance(key, str) or key.endswith(used))
    havoc(run, *passed)
    for variable in dict.fromkeys(name.variable for name in names):
        if any(encloses(statement, binding) for binding in _bindings_here(run, variable)):
            bind(run, variable, unknown(site=run.site(statement)))
    return True


def _bindings_here(run: Run, variable: ir.Variable) -> list[ir.Node]:
    return [*variable.bindings] if variable.scope is run.frame.scope else []


def _plain_attributes(run: Run, receiver: Term, nodes: list[ir.Node]) -> list[str]:
    """The name of each use of an attribute of the object that runs none of its class's code."""
    info = class_of(receiver)
    if info is None or info.find("__setattr__"):
        return []
    called = {node.function for node in nodes if isinstance(node, ir.Call)}
    return [
        node.name
        for node in nodes
        if isinstance(node, ir.Attribute) and isinstance(node.value, ir.Name)
        if run.state.variables.get(node.value.variable) is receiver
        if node not in called and node.name != "__dict__" and not info.find(node.name)
    ]
