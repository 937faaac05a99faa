"""Tests of values that move together with a flow's, though no fact ties them to it."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.terms import Guard, Site, Term, origin, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.flows import CheckInRun, Flow
from srfi94_lint.evidence.guards import is_incidental, subject
from srfi94_lint.syntax import ir

_GUARDS = 200


def is_related_value_tested(case: CheckInRun, flow: Flow, seen: set[Guard]) -> bool:
    """`seen` are the tests of the flow's own values, which have been weighed already."""
    flow_terms, spellings = set(map(origin, flow.terms)), list(_spellings(flow))
    filters = {_filter_of(source.term) for source in flow.sources} - {""}
    owners = {origin(term.args[0]) for term in flow_terms if term.op is Op.ATTRIBUTE and term.args}
    for guard in case.guards_before(_GUARDS):
        condition = subject(guard)
        if guard in seen or condition is None or is_incidental(guard, True):
            continue
        if any(all(piece in guard.site.text for piece in pieces) for pieces in spellings):
            return True
        for part in parts(condition, 8):
            whole = origin(part.args[0]) if part.args else None
            if part.op in (Op.ITEM, Op.ELEMENT) and whole in flow_terms and part not in flow_terms:
                return True
            if (part.op is Op.LEN and whole in owners) or _filter_of(part) in filters:
                return True
        if condition.op is Op.TRUTH and origin(condition.args[0]) in owners:
            return True
    return False


def _spellings(flow: Flow) -> Iterator[tuple[str, ...]]:
    """A test of the same expression speaks for the author, even if we took it for another value."""
    for term in flow.terms:
        if term.site is None or term.fixed:
            continue
        module, node = term.site
        if isinstance(node, ir.Call | ir.Subscript):
            yield (term.site.text,)
        if term.fork and isinstance(node, ir.Call) and isinstance(node.function, ir.Attribute):
            # The default of `d.get(key, 0)`, and any test of that key in `d`.
            places = (node.function.value, *node.arguments[:1])
            yield tuple(Site(module, place).text for place in places)
        is_kept = term.op is Op.ATTRIBUTE or (term.op is Op.LEN and isinstance(node, ir.Attribute))
        if is_kept and flow.sources[0].term.fixed:
            # An object's attributes move together, so a test of any may cover a first value.
            yield (term.site.text.rpartition(".")[0] + ".",)


def _filter_of(length: Term) -> str:
    """A filtered comprehension from its `for` on. Two that agree in this are equally long."""
    if length.op is not Op.FILTERED_LEN or length.site is None:
        return ""
    return " ".join(length.site.text[:-1].split()).partition(" for ")[2]
