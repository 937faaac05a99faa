"""From a `Source` to a `Module`, parsing as little as possible as late as possible.

CPython's `symtable` vouches for a file many times faster than LibCST can parse it. LibCST then
gets the skeleton, and each function's body when it is asked for. It is imported on first use.
"""

import re
import symtable
import warnings

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.limits import check_limits, expression_excess
from srfi94_lint.syntax.outline import split_bodies
from srfi94_lint.syntax.scan import Line, logical_lines, mask
from srfi94_lint.syntax.scopes import Frame
from srfi94_lint.syntax.source import Source
from srfi94_lint.syntax.stack import with_deep_stack

_NO_TYPE = re.compile(r"\b(?:lambda|for|yield|await)\b|:=|\0|^\(\s*\)$")


def parse(source: Source, *, is_valid: bool = False) -> ir.Module:
    """The source's tree. Raises `SourceError` if it is invalid or passes a limit.

    `is_valid` says that CPython is already known to accept it.
    """
    return with_deep_stack(lambda: _lower(source, *_screen(source, is_valid)))


def validate(source: Source) -> None:
    """Raise what `parse` would for invalid code. LibCST is needed only if CPython objects."""

    def work() -> None:
        code, lines, complaint = _screen(source)
        if complaint is not None:
            _lower(source, code, lines, complaint)

    with_deep_stack(work)


def parse_annotation(text: str, scope: ir.Scope, start: int, end: int) -> ir.Expr | None:
    """The expression in a quoted annotation, or `None` if it is none. Nodes get the given span."""
    from srfi94_lint.syntax.lower.annotations import lower_annotation

    text = "({}\n)".format(re.sub("[\ud800-\udfff\r\f]", " ", text))
    code = mask(text)
    if _NO_TYPE.search(code) or expression_excess(code):
        return None
    return with_deep_stack(lambda: lower_annotation(text, code, scope, start, end))


def _screen(source: Source, is_valid: bool = False) -> tuple[str, list[Line], Exception | None]:
    """The masked text, its logical lines, and CPython's objection to the source if it has one."""
    code = mask(source.text)
    lines = logical_lines(code)
    check_limits(source, lines)
    if is_valid:
        return code, lines, None
    try:
        with warnings.catch_warnings(action="ignore"):
            # With a real file's name, an error would make CPython open it to quote the line.
            symtable.symtable(source.text, "", "exec")
    except (SyntaxError, ValueError, RecursionError, MemoryError) as complaint:
        return code, lines, complaint
    return code, lines, None


def _lower(source: Source, code: str, lines: list[Line], complaint: Exception | None) -> ir.Module:
    from srfi94_lint.syntax.lower.statements import Statements
    from srfi94_lint.syntax.lower.trees import tree_of_file, tree_of_lines

    frame = Frame("module")
    module = ir.Module(source, frame.scope, [], [], [], [], code)
    lowering = Statements(module, frame)
    if complaint is None:
        skeleton, lowering.left_out = split_bodies(lines)
        module.body = lowering.run(tree_of_lines(source, skeleton))
    else:
        module.body = lowering.run(tree_of_file(source, complaint))
    return module
