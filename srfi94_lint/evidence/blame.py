"""Decides where a flow is reported: in the function that fails, or at a call of it."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.algebra import nodes
from srfi94_lint.evidence.flows import Flow, Hazard
from srfi94_lint.syntax.visibility import is_private


def is_callees_own(check: Check, flow: Flow) -> bool:
    """Whether a flow inside a call owes nothing to the caller, and so is reported in the callee."""
    call, source = check.frame.outermost, flow.sources[0]
    read = (link.term for link in flow.links if link.term.op is Op.ATTRIBUTE and link.copies)
    if any(attribute.born > call.born for attribute in read):
        return True  # The callee reads it from its object, as it would for any caller.
    if source.hazard and call.call and call.call.module is check.frame.module:
        return (
            not any(node.transfer and node.born < call.born for node in nodes(source.term))
            and source.term.born > call.born
        )
    site, function = source.term.site, call.function
    if site and function and site.module is function.module and not source.term.fixed:
        return function.start <= site.node.start < function.end or source.term.born > call.born
    return source.term.born > call.born


def is_callers_own(check: Check, flow: Flow) -> bool:
    """Whether the flow starts at a private function's parameter, which only its callers decide."""
    source = flow.sources[0]
    is_given = source.hazard is not None and source.term.op is Op.PARAMETER
    return is_given and is_private(check.frame.function)


def has_unseen_callers(check: Check, flow: Flow) -> bool:
    """Whether degenerate data could only come from the function's callers."""
    function, source = check.frame.function, flow.sources[0]
    if function is None or function.is_generator or source.hazard is not Hazard.DEGENERACY:
        return False
    if source.is_firm:
        return False
    given = [part for part in parts(source.term) if part.op is Op.PARAMETER]
    return any(part is not check.frame.receiver for part in given)
