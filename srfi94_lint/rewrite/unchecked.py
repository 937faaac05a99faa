"""Turning proved calls of `srfi94` into calls of `srfi94.unsafe`, with no line added."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from srfi94_lint.findings import Location, Operation, Verdict
from srfi94_lint.rewrite.edits import Edit, RewriteError, Written
from srfi94_lint.rewrite.places import find
from srfi94_lint.rewrite.spelling import is_placeholder, unused_name
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.stack import with_deep_stack

_NOT_IMPORTED = "the function is not called by an imported name"


@dataclass(slots=True)
class Tally:
    """What became of the calls of `srfi94`'s checked functions."""

    removed: int = 0
    unproved: int = 0
    inexact: int = 0
    """Proved, but the unchecked function could give another result."""
    unenforced: int = 0
    """Proved only from an `assert`, or from a declaration that may be false."""
    skipped: list[tuple[Location, str]] = field(default_factory=list)
    """Removable, but not rewritten, each with the cause."""


def removable_calls(operations: Iterable[Operation], tally: Tally) -> list[Operation]:
    """One operation for each call whose check can go. The other calls are counted."""
    calls: dict[Location, list[Operation]] = defaultdict(list)
    for operation in operations:
        if operation.name.rpartition(".")[0] == "srfi94":
            calls[operation.location].append(operation)
    removable = []
    for first, *others in calls.values():
        if any(each.verdict is not Verdict.PROVED for each in (first, *others)):
            tally.unproved += 1
        elif all(each.removable and each.name == first.name for each in (first, *others)):
            removable.append(first)
        else:
            tally.inexact += 1
    return removable


def remove_checks(path: str, content: bytes, calls: Sequence[Operation], tally: Tally) -> bytes:
    """A file's content with those calls unchecked, as far as that can be done."""
    try:
        written = Written(path, content)
        edits, skipped = with_deep_stack(lambda: _edits(parse(written.source), calls))
        content = written.edited(edits)
    except RewriteError as error:
        skipped = [(call.location, str(error)) for call in calls]
    tally.removed += len(calls) - len(skipped)
    tally.skipped += skipped
    return content


def _edits(
    module: ir.Module, calls: Sequence[Operation]
) -> tuple[list[Edit], list[tuple[Location, str]]]:
    rewriter, skipped = _Rewriter(module), []
    for call in calls:
        try:
            rewriter.redirect(call)
        except RewriteError as error:
            skipped.append((call.location, str(error)))
    return rewriter.edits(), skipped


class _Rewriter:
    """An unchecked function is imported right after the statement that imports the checked one.

    So it is bound in the same scope and on the same runs, also if `srfi94` is optional.
    """

    def __init__(self, module: ir.Module) -> None:
        self._module = module
        self._callees: list[Edit] = []
        self._aliases: dict[tuple[ir.Variable, str], str] = {}
        self._imports: dict[int, list[str]] = defaultdict(list)

    def redirect(self, call: Operation) -> None:
        place, name = find(self._module, call.location), call.name.rpartition(".")[2]
        if not isinstance(place.node, ir.Call):
            raise RewriteError("it is not a direct call")
        if place.node.keywords:
            raise RewriteError("it passes an argument by keyword")
        if place.is_echoed:
            raise RewriteError("its text is printed by an f-string's `=`")
        callee = place.node.function
        root = _root(callee)
        if callee is root and not root.variable.bindings and root.variable.name != name:
            raise RewriteError(_NOT_IMPORTED)
        if isinstance(callee, ir.Attribute) and callee.value is root and _is_package(root.variable):
            start = self._module.code.index(".", root.end) + 1
            self._callees.append(Edit(start, start, ("unsafe.",)))
        elif "\n" in self._module.code[callee.start : callee.end]:
            raise RewriteError("the function's name spans lines")
        else:
            self._callees.append(Edit(callee.start, callee.end, (self._alias(root, name),)))

    def edits(self) -> list[Edit]:
        return self._callees + [
            Edit(end, end, (f"; from srfi94.unsafe import {', '.join(sorted(items))}",))
            for end, items in self._imports.items()
        ]

    def _alias(self, root: ir.Name, name: str) -> str:
        key = root.variable, name
        if key not in self._aliases:
            statements = self._binders(root.variable)
            twins = sum(other == name for _, other in self._aliases)
            alias = unused_name(f"_unsafe{twins + 1 if twins else ''}_{name}", self._module)
            self._aliases[key] = alias
            for end in {statement.end for statement in statements}:
                self._imports[end].append(f"{name} as {alias}")
        return self._aliases[key]

    def _binders(
        self, variable: ir.Variable, aliases: tuple[ir.Variable, ...] = ()
    ) -> list[ir.Node]:
        """The imports that a name's value comes from, through any plain assignments."""
        if variable.volatile or variable.scope.kind == "class" or variable in aliases:
            raise RewriteError(_NOT_IMPORTED)
        stars = self._module.star_imports if variable.scope.kind == "module" else []
        found: list[ir.Node] = [s for s in stars if s.module == "srfi94" or not variable.bindings]
        for binding in variable.bindings:
            if isinstance(binding, ir.Import):
                found.append(binding)
            elif not is_placeholder(binding):
                value = binding.value if isinstance(binding, ir.Assign | ir.Declare) else None
                found += self._binders(_root(value).variable, (*aliases, variable))
        if not found:
            raise RewriteError(_NOT_IMPORTED)
        return found


def _root(node: ir.Expr | None) -> ir.Name:
    """The first name of a dotted name."""
    while isinstance(node, ir.Attribute):
        node = node.value
    if not isinstance(node, ir.Name):
        raise RewriteError(_NOT_IMPORTED)
    return node


def _is_package(variable: ir.Variable) -> bool:
    bindings = [binding for binding in variable.bindings if not is_placeholder(binding)]
    return bool(bindings) and all(
        isinstance(binding, ir.Import)
        and (binding.module, binding.level, binding.name) == ("srfi94", 0, None)
        for binding in bindings
    )
