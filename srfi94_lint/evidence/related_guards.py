"""Finds tests of other values that change together with a flow's, and so may guard it too."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from srfi94_lint.analysis.state.terms import Guard, Term, origin, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.flows import CheckInRun, Flow
from srfi94_lint.evidence.guards import is_incidental, subject, taken
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import structure, walk

_GUARDS = 200


def is_related_value_tested(case: CheckInRun, flow: Flow, seen: set[Guard]) -> bool:
    """Whether such a test comes first. Those in `seen` have been weighed already."""
    flow_terms, expressions = set(map(origin, flow.terms)), list(_expressions(flow))
    filters = {_filter_of(source.term) for source in flow.sources} - {None}
    owners = {origin(term.args[0]) for term in flow_terms if term.op is Op.ATTRIBUTE and term.args}
    is_chosen = any(link.path is not None for link in flow.links)
    for guard in case.guards_before(_GUARDS):
        condition = subject(guard)
        if is_chosen and guard not in seen and _picks_a_mode(case, guard, owners):
            return True
        if guard in seen or condition is None or is_incidental(guard, True):
            continue
        tested = set(map(structure, walk(guard.site.node))) if expressions else set()
        if any(tested.issuperset(pieces) for pieces in expressions):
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


def _picks_a_mode(case: CheckInRun, guard: Guard, owners: set[Term]) -> bool:
    """Whether the way here depends on another attribute, which one branch may have set as well."""
    condition = subject(guard)
    tested = (part for part in parts(condition, 4) if part.op is Op.ATTRIBUTE) if condition else ()
    is_sibling = any(part.args and origin(part.args[0]) in owners for part in tested)
    return is_sibling and taken(guard, case.check.facts) is not None


def _expressions(flow: Flow) -> Iterator[tuple[Hashable, ...]]:
    """Groups of expressions. A test that holds a whole group is about one of the flow's values.

    The analysis gives `f(x)` a new term at each call, but the author takes it for one value.
    """
    for term in flow.terms:
        if term.site is None or term.fixed:
            continue
        node = term.site.node
        if isinstance(node, ir.Call | ir.Subscript):
            yield (structure(node),)
        if term.fork and isinstance(node, ir.Call) and isinstance(node.function, ir.Attribute):
            # The default of `d.get(key, 0)`, and any test of that key in `d`.
            yield tuple(map(structure, (node.function.value, *node.arguments[:1])))
        is_kept = term.op in (Op.ATTRIBUTE, Op.LEN) and flow.sources[0].term.fixed
        if is_kept and isinstance(node, ir.Attribute):
            # An object's attributes move together, so a test of any may cover a first value.
            yield (structure(node.value),)


def _filter_of(length: Term) -> Hashable:
    """A filtered comprehension's clauses. Two comprehensions with equal ones are equally long."""
    node = length.site.node if length.op is Op.FILTERED_LEN and length.site else None
    return structure(node.clauses) if isinstance(node, ir.Comprehension) else None
