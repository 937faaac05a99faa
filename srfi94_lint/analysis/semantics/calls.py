"""Works out what a call calls."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.arguments import (
    Argument,
    Arguments,
    evaluate_arguments,
    opaque,
)
from srfi94_lint.analysis.interpreter.frames import Closure
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.models import array_members, containers, library
from srfi94_lint.analysis.semantics.attributes import attribute
from srfi94_lint.analysis.semantics.inlining import call_function
from srfi94_lint.analysis.semantics.instances import (
    call_method,
    class_of,
    conform_changes,
    construct,
    method_of,
)
from srfi94_lint.analysis.state.contents import COLLECTIONS, current, kind_of, resolved
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.terms import Term, origin
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir

EXPECTING = frozenset({
    "raises", "warns", "assertRaises", "assertRaisesRegex", "assertWarns", "assertWarnsRegex",
    "assert_raises", "assert_warns",
})  # fmt: skip
"""The test frameworks' ways to say that something fails."""


@handles(ir.Call)
def call(run: Run, node: ir.Call, awaited: bool = False) -> Term:
    function = node.function
    if (
        isinstance(function, ir.Attribute)
        and function.name in EXPECTING
        and len(node.arguments) > 1
    ):
        with run.handling(frozenset({"BaseException"})):  # A lambda here is meant to fail.
            return opaque(run, evaluate_arguments(run, node), ANY, run.evaluate(function.value))
    if not isinstance(function, ir.Attribute):
        callee = run.evaluate(function)
        return _invoke(run, callee, evaluate_arguments(run, node), awaited)
    if inherited := _inherited(run, function):
        arguments = evaluate_arguments(run, node)
        return call_method(run, *inherited, arguments, awaited, is_chosen=True)
    owner = resolved(run.state, run.evaluate(function.value))
    if owner.op not in (Op.ENTITY, Op.EXTERNAL):
        return _method(run, Argument(owner, function.value), function.name, node, awaited)
    callee = attribute(run, owner, function.name, function)
    arguments = evaluate_arguments(run, node)
    method = callee.entity if isinstance(owner.entity, ir.Class) else None
    if isinstance(method, ir.Function) and "class" in run.context.signatures.traits(method):
        arguments = arguments.after(owner, function.value)
    return _invoke(run, callee, arguments, awaited)


def _inherited(run: Run, function: ir.Attribute) -> tuple[Argument, ir.Function] | None:
    """The receiver and the method of `super().name`, if no subclass can put another between."""
    value, frame, context = function.value, run.frame, run.context
    if not isinstance(value, ir.Call) or not frame.receiver or not frame.function:
        return None
    info, owner = class_of(frame.receiver), frame.function.owner
    if not info or not owner or context.names.qualified(frame.module, value) != "builtins.super":
        return None
    if (
        value.arguments
        and context.names.of_expression(frame.module, value.arguments[0]) is not owner
    ):
        return None
    here = context.classes.info(owner)
    method = method_of(run, info, function.name, here)
    is_exact = frame.receiver.shape and frame.receiver.shape.exact
    heirs = [] if is_exact else context.classes.heirs(info)
    if method and all(
        heir and method_of(run, heir, function.name, here) is method for heir in heirs
    ):
        return Argument(frame.receiver, value), method
    return None


def _invoke(run: Run, callee: Term, arguments: Arguments, awaited: bool) -> Term:
    callee = origin(resolved(run.state, callee))
    if callee.library_name:
        if callee.library_name in ("dataclasses.replace", "copy.replace") and arguments.positional:
            conform_changes(run, arguments.terms[0], arguments)
        return library.call(run, callee.library_name, arguments)
    if isinstance(callee.payload, Closure):
        function, parent = callee.payload.function, callee.payload.frame
        return call_function(run, function, arguments, parent=parent, awaited=awaited)
    if isinstance(callee.entity, ir.Function):
        return call_function(run, callee.entity, arguments, awaited=awaited)
    if isinstance(callee.entity, ir.Class):
        return construct(run, callee.entity, arguments)
    if (info := class_of(callee)) and (method := method_of(run, info, "__call__")):
        return call_method(run, Argument(callee, arguments.node), method, arguments, awaited)
    return opaque(run, arguments, ANY, callee)


def _method(run: Run, receiver: Argument, name: str, node: ir.Call, awaited: bool) -> Term:
    owner = receiver.term
    if info := class_of(owner):
        method = method_of(run, info, name)
        if method and "property" not in run.context.signatures.traits(method):
            return call_method(run, receiver, method, evaluate_arguments(run, node), awaited)
        held = run.state.slots.get((owner, name))
        arguments = evaluate_arguments(run, node)
        if name == "_replace":
            conform_changes(run, owner, arguments)
        if held and held.op in (Op.ENTITY, Op.EXTERNAL, Op.FUNCTION):
            return _invoke(run, held, arguments, awaited)
        return opaque(run, arguments, ANY, owner)
    arguments = evaluate_arguments(run, node)
    receiver = receiver._replace(term=current(run.state, owner))
    kind = kind_of(receiver.term)
    result = None
    if kind in library.GENERATORS:
        result = library.call(run, f"{kind}.{name}", arguments)
    elif not arguments.unplaced:
        if kind not in COLLECTIONS:
            result = array_members.method(run, receiver, name, arguments)
        result = result or containers.method(run, receiver, name, arguments)
    return result or opaque(run, arguments, ANY, owner)
