"""Evidence from other functions that a call's result or an attribute can be 0."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.classes import CONSTRUCTORS
from srfi94_lint.analysis.state.terms import Site, Term, origin
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.flows import CheckInRun, Link, Source
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import callee_name, last_name, walk

_MOST_METHODS = 8


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    check = case.check
    if check.need.fault not in (Fault.DIVISOR, Fault.LOGARITHM) or check.frame.depth:
        return
    if term.op is Op.CALL and (callee := _callee(case, term)):
        for zero in _returned_zeros(callee):
            yield _zero(term, f"`{callee.name}` can return `{{}}`", zero)
    held = origin(term.args[0]) if term.op is Op.LEN and term.args else term
    if held.op is not Op.ATTRIBUTE or held.args[:1] != (case.run.root.receiver,):
        return
    for method in _other_methods(case, held.name):
        body = list(walk(method.body()))
        for test in _guards_of_a_division(body, held.name, is_length=held is not term):
            words = f"`{method.name}` tests `{{}}` before it divides by the same value"
            yield _zero(term, words, Site(method.module, test))
        for store in _zeros_stored_on_a_branch(body, held.name) if held is term else ():
            yield _zero(term, f"`{method.name}` can set it to 0", Site(method.module, store))


def _zero(term: Term, words: str, shown: Site) -> Source:
    return Source(term, 0, words, is_external=True, shown=shown)


def _callee(case: CheckInRun, term: Term) -> ir.Function | None:
    """The project's function, method or property behind a call that was not followed."""
    if term.site is None:
        return None
    module, node = term.site
    spelled = node.function if isinstance(node, ir.Call) else node
    if not isinstance(spelled, ir.Name | ir.Attribute):
        return None
    found: object = case.run.context.names.of_expression(module, spelled)
    info = term.args[0].shape.owner if term.args and term.args[0].shape else None
    if found is None and info and (member := info.find(last_name(spelled))) and member.bindings:
        found = member.bindings[0]
    return found if isinstance(found, ir.Function) and not found.is_generator else None


def _is_zero(node: ir.Node | None) -> bool:
    return isinstance(node, ir.Const) and type(node.value) in (int, float) and node.value == 0


def _returned_zeros(function: ir.Function) -> list[Site]:
    """A function that returns nothing but 0 is a stub for subclasses to override."""
    nodes = list(walk(function.body()))
    inner = set(walk([node for node in nodes if isinstance(node, ir.Function)]))
    values = [n.value for n in nodes if isinstance(n, ir.Return) and n not in inner and n.value]
    zeros = [Site(function.module, value) for value in values if _is_zero(value)]
    return zeros[:1] if len(zeros) < len(values) else []


def _other_methods(case: CheckInRun, attribute: str) -> list[ir.Function]:
    function = case.run.root.function
    if function is None or function.owner is None:
        return []
    users = case.run.context.program.users(function.module, attribute)
    members = (user for user in users if user.owner is function.owner)
    others = [m for m in members if m is not function and m.name not in CONSTRUCTORS]
    return others[:_MOST_METHODS]


def _is_own(node: ir.Node, attribute: str, is_length: bool = False) -> bool:
    """Whether a node is `self.attribute`, or with `is_length` its `len`. `float` is ignored."""
    if isinstance(node, ir.Call) and len(node.arguments) == 1:
        name = callee_name(node)
        if name == "float" or (name == "len" and is_length):
            return _is_own(node.arguments[0], attribute, is_length and name != "len")
    is_named = isinstance(node, ir.Attribute) and node.name == attribute and not is_length
    return is_named and isinstance(node, ir.Attribute) and last_name(node.value) == "self"


def _guards_of_a_division(body: list[ir.Node], attribute: str, is_length: bool) -> list[ir.Expr]:
    """A method's tests of the attribute against 0, if the method also divides by it."""
    divisions = (n for n in body if isinstance(n, ir.Binary) and n.operator in ("/", "//", "%"))
    if not any(_is_own(division.right, attribute, is_length) for division in divisions):
        return []
    # To raise for 0 says that it is invalid, and not that it occurs.
    branches = (n for n in body if isinstance(n, ir.If) and not _raises(n.otherwise))
    tests = [test for node in branches for test, block in node.arms if not _raises(block)]
    tests += [node.test for node in body if isinstance(node, ir.Conditional)]
    tested = ((test, value) for test in tests for value in _compared_with_zero(test))
    return [
        test
        for test, value in tested
        if _is_own(value, attribute) or _is_own(value, attribute, is_length)
    ][:1]


def _raises(block: list[ir.Stmt]) -> bool:
    return any(isinstance(statement, ir.Raise) for statement in block)


def _compared_with_zero(test: ir.Expr) -> list[ir.Expr]:
    match test:
        case ir.Unary(operator="not"):
            return _compared_with_zero(test.operand)
        case ir.Logic():
            return [value for operand in test.operands for value in _compared_with_zero(operand)]
        case ir.Compare(operators=[operator], operands=[left, right]):
            # `x < 0` and `x >= 0` treat 0 like any positive value.
            tested, signs = (left, ("<", ">=")) if _is_zero(right) else (right, (">", "<="))
            return [tested] if operator not in signs and any(map(_is_zero, (left, right))) else []
        case ir.Compare():
            return []
    return [test]


def _zeros_stored_on_a_branch(body: list[ir.Node], attribute: str) -> list[ir.Assign]:
    """A plain `self.n = 0` only starts a count again. One on a branch is a result for some data."""
    blocks = [block for node in body if isinstance(node, ir.If) for _, block in node.arms]
    blocks += [node.otherwise for node in body if isinstance(node, ir.If)]
    blocks += [each.body for node in body if isinstance(node, ir.Try) for each in node.handlers]
    stores = (node for block in blocks for node in block if isinstance(node, ir.Assign))
    return [
        store
        for store in stores
        if _is_zero(store.value) and any(_is_own(target, attribute) for target in store.targets)
    ][:1]
