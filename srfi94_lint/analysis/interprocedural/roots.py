"""Starts a run: a module's body, or a function for any arguments that its annotations allow."""

from __future__ import annotations

from contextlib import suppress

from srfi94_lint.analysis.classes import CONSTRUCTORS
from srfi94_lint.analysis.declarations.signatures import Signature
from srfi94_lint.analysis.interpreter.obligations import conform
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.interpreter.variables import bind
from srfi94_lint.analysis.semantics import (
    exceptions,  # noqa: F401
    loops,  # noqa: F401
    patterns,  # noqa: F401
    skipping,  # noqa: F401
)
from srfi94_lint.analysis.semantics.inlining import default_of, finish
from srfi94_lint.analysis.state.contents import instantiate
from srfi94_lint.analysis.state.payloads import Subclass
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.terms import Cell, Shape, Term, Unreachable, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import NOT_A_NUMBER, REAL, join


def run_module(run: Run) -> None:
    run.attempt(run.state, run.frame.module.body)


def run_function(run: Run, function: ir.Function) -> None:
    signature = run.context.signatures.of(function)
    body = run.context.body(function)
    for parameter in function.parameters:
        term = run.parameters[parameter] = _parameter(run, function, signature, parameter)
        bind(run, parameter.variable, term)
    with suppress(Unreachable):
        run.outcome = finish(run, body or [], signature)


def _parameter(
    run: Run, function: ir.Function, signature: Signature, parameter: ir.Parameter
) -> Term:
    shape, site = signature.parameters[parameter], run.site(parameter)
    if parameter.kind == "*":
        shape = Shape(NOT_A_NUMBER, "tuple", element=shape)
    elif parameter.kind == "**":
        shape = Shape(NOT_A_NUMBER, "dict", element=ANY, value=shape)
    elif (
        function.owner
        and parameter is function.parameters[0]
        and _has_receiver(function, signature)
    ):
        info = run.context.classes.info(function.owner)
        term = instantiate(
            run.context.annotations.class_values.instance(info), Op.PARAMETER, (), site
        )
        if function.name in CONSTRUCTORS:
            term.cells = (Cell(),)
        run.root.receiver = term
        return term
    elif function.owner and parameter is function.parameters[0] and "class" in signature.traits:
        return unknown(Op.PARAMETER, (), site, Subclass(run.context.classes.info(function.owner)))
    default = default_of(run, parameter)
    if default and default.number.kinds & REAL:
        what = f"parameter `{parameter.variable.name}` of `{function.name}`"
        conform(run, default, shape, parameter.default or parameter, what, site)
        if not shape.domains:
            shape = shape.but(number=join(shape.number, default.number))
    term = instantiate(shape, Op.PARAMETER, (), site)
    if default and default.number.kinds & REAL:
        term.samples = (default,)
    return term


def _has_receiver(function: ir.Function, signature: Signature) -> bool:
    is_special = function.name in ("__new__", "__init_subclass__", "__class_getitem__")
    is_named = function.parameters[0].variable.name == "self"
    return is_named and not is_special and not signature.traits & {"static", "class"}
