"""The variables and attributes that a node reads and writes, and the parts that steer it."""

from collections.abc import Iterator

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import children, walk

Place = tuple[ir.Variable, str]
"""A local variable's attribute, or with an empty name the variable as a whole."""


def word_of(node: ir.Node) -> str:
    """A variable's or an attribute's name as it is written."""
    if isinstance(node, ir.Name):
        return node.variable.name
    return node.name if isinstance(node, ir.Attribute) else ""


def bindings_in(node: ir.Node) -> list[tuple[list[ir.Expr], ir.Node]]:
    """The targets that a node itself assigns, with what their values come from."""
    match node:
        case ir.Assign():
            return [(node.targets, node.value)]
        case ir.Declare() | ir.Walrus() if node.value:
            return [([node.target], node.value)]
        case ir.Update():
            return [([node.target], node)]
        case ir.For():
            return [([node.target], node.iterable)]
        case ir.Comprehension():
            return [([clause.target], clause.iterable) for clause in node.clauses]
        case ir.Function() if node.target:
            return [([node.target], node)]
        case ir.Match():
            patterns = walk([case.pattern for case in node.cases])
            return [([each for each in patterns if isinstance(each, ir.Name)], node.subject)]
    return []


def tests_in(node: ir.Node) -> list[ir.Expr]:
    match node:
        case ir.If():
            return [test for test, _ in node.arms]
        case ir.While() | ir.Assert() | ir.Conditional():
            return [node.test]
        case ir.Comprehension():
            return [test for clause in node.clauses for test in clause.conditions]
        case ir.Match():
            return [node.subject]
    return []


def branches_of(node: ir.Node) -> list[list[ir.Stmt]]:
    match node:
        case ir.If():
            return [*(block for _, block in node.arms), node.otherwise]
        case ir.Try():
            return [handler.body for handler in node.handlers]
        case ir.Match():
            return [case.body for case in node.cases]
    return []


def place_of(node: ir.Node) -> Place | None:
    owner, name = (node.value, node.name) if isinstance(node, ir.Attribute) else (node, "")
    is_local = isinstance(owner, ir.Name) and owner.variable.scope.kind == "function"
    return (owner.variable, name) if is_local and isinstance(owner, ir.Name) else None


def places_written(target: ir.Node) -> Iterator[Place]:
    """The places that a store to a target changes: `self.rows` for `self.rows[0].width`."""
    if place := place_of(target):
        yield place
    elif isinstance(target, ir.Attribute | ir.Subscript | ir.Starred):
        yield from places_written(target.value)
    elif isinstance(target, ir.Call) and isinstance(target.function, ir.Attribute):
        yield from places_written(target.function.value)  # A method may return its object.
    elif isinstance(target, ir.Display):
        for item in target.items:
            yield from places_written(item)


def places_read(root: ir.Node) -> Iterator[Place]:
    """The places that an expression reads. A method may read all of its object."""
    pending = [root]
    for node in pending:
        if place := place_of(node):
            yield place
        else:
            pending += children(node)
            if isinstance(node, ir.Call) and isinstance(node.function, ir.Attribute):
                pending.append(node.function.value)
