"""Works out what a call calls."""

from __future__ import annotations

from dataclasses import replace

from srfi94_lint.analysis.interpreter.arguments import (
    Argument,
    Arguments,
    evaluate_arguments,
    opaque,
)
from srfi94_lint.analysis.interpreter.effects import drop_slots
from srfi94_lint.analysis.interpreter.frames import Closure
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.models import array_members, containers, iterators, library, mappings
from srfi94_lint.analysis.models.tensors import calls as tensors
from srfi94_lint.analysis.semantics.attributes import attribute, store_attribute
from srfi94_lint.analysis.semantics.function_values import (
    Partial,
)
from srfi94_lint.analysis.semantics.indirect_calls import (
    check_callbacks,
    check_candidates,
    invoke_each,
)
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
from srfi94_lint.analysis.state.terms import Term, literal, origin
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.tensors.names import REGISTERING
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import callee_name
from srfi94_lint.values.number import NONE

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
    if result := mappings.add_to_group(run, node):
        return result
    if inherited := _inherited(run, function):
        arguments = evaluate_arguments(run, node)
        return call_method(run, *inherited, arguments, awaited, is_chosen=True)
    owner = resolved(run.state, run.evaluate(function.value))
    if owner.op not in (Op.ENTITY, Op.EXTERNAL):
        result = _method(run, Argument(owner, function.value), function.name, node, awaited)
        if callee_name(function.value) == "super" and (receiver := run.frame.receiver):
            # An inherited method that is not followed may set the object's attributes.
            stable = run.memory.stable
            drop_slots(run, lambda held, name: held is receiver and (held, name) not in stable)
        return result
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
    if callee.fork and (result := invoke_each(run, _invoke, callee, arguments, awaited)):
        return result
    if isinstance(callee.payload, Partial):
        return _invoke(run, callee.payload.function, callee.payload.completed(arguments), awaited)
    if callee.library_name == "functools.partial" and arguments.positional:
        result = opaque(run, arguments)
        if not arguments.unplaced:
            function, *bound = arguments.positional
            result.payload = Partial(function.term, replace(arguments, positional=bound))
        return result
    if callee.library_name:
        check_callbacks(run, _invoke, callee.library_name, arguments)
        if callee.library_name == "builtins.filter" and (result := _filter(run, arguments)):
            return result
        if callee.library_name in ("dataclasses.replace", "copy.replace") and arguments.positional:
            conform_changes(run, arguments.terms[0], arguments)
        return library.call(run, callee.library_name, arguments)
    if isinstance(callee.payload, Closure):
        closure = callee.payload
        return call_function(
            run, closure.function, arguments, parent=closure.frame, awaited=awaited
        )
    if isinstance(callee.entity, ir.Function):
        result = call_function(run, callee.entity, arguments, awaited=awaited)
        if result.op is Op.CALL and result.site == run.site(arguments.node):  # It was not followed.
            check_callbacks(run, _invoke, "", arguments)
        return result
    if isinstance(callee.entity, ir.Class):
        return construct(run, callee.entity, arguments)
    if (info := class_of(callee)) and (method := method_of(run, info, info.called_method)):
        return call_method(run, Argument(callee, arguments.node), method, arguments, awaited)
    if result := tensors.call_layer(run, callee, arguments):
        return result
    check_candidates(run, _invoke, callee, arguments)
    return opaque(run, arguments, ANY, callee)


def _filter(run: Run, arguments: Arguments) -> Term | None:
    if len(arguments.positional) != 2:
        return None
    function, node = arguments.positional[0]
    if function.number.kinds == NONE or function.library_name == "builtins.bool":
        return iterators.filtered(run, arguments, lambda item: item)
    if not isinstance(function.payload, Closure):
        return None

    def test(item: Term) -> Term:
        return _invoke(run, function, Arguments(node, [Argument(item, node)]), False)

    return iterators.filtered(run, arguments, test)


def _of_module(run: Run, module: Argument, name: str, arguments: Arguments, node: ir.Call) -> Term:
    """A call of a PyTorch module's submodule, or of a method that it inherits."""
    key, value = arguments.get(0, "name"), arguments.get(1, "tensor", "param", "module")
    if name in REGISTERING and key and value and isinstance(key.term.value, str):
        assert isinstance(node.function, ir.Attribute)
        place = ir.Attribute(node.start, node.end, node.function.value, key.term.value)
        store_attribute(run, module.term, place, value.term, value.node)
        return literal(None, run.site(node))
    member = attribute(run, module.term, name, node.function)
    if kind_of(member):
        return _invoke(run, member, arguments, False)
    check_candidates(run, _invoke, member, arguments)
    return opaque(run, arguments, ANY, module.term)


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
        if held and (held.entity or isinstance(held.payload, Closure | Partial)):
            return _invoke(run, held, arguments, awaited)
        if not method and info.called_method == "forward":
            return _of_module(run, receiver, name, arguments, node)
        if not method and not info.is_opaque:
            check_candidates(run, _invoke, attribute(run, owner, name, node.function), arguments)
        return opaque(run, arguments, ANY, owner)
    arguments = evaluate_arguments(run, node)
    receiver = receiver._replace(term=current(run.state, owner))
    kind = kind_of(receiver.term)
    if kind not in COLLECTIONS or name == "sort":
        check_callbacks(run, _invoke, "", arguments, receiver.term if name == "sort" else None)
    result = None
    if kind in library.GENERATORS:
        result = library.call(run, f"{kind}.{name}", arguments)
    elif result := tensors.method(run, receiver, name, arguments):
        return result
    elif not arguments.unplaced:
        if kind not in COLLECTIONS:
            result = array_members.method(run, receiver, name, arguments)
        if not result and kind in ("", "dict"):
            result = mappings.method(run, receiver.term, name, arguments)
        result = result or containers.method(run, receiver, name, arguments)
    return result or opaque(run, arguments, ANY, owner)
