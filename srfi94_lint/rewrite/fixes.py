"""From a `Fix` and its template to edits."""

import re
from collections.abc import Iterable

from srfi94_lint.findings import Fix
from srfi94_lint.rewrite.edits import Edit, RewriteError
from srfi94_lint.rewrite.imports import Imports
from srfi94_lint.rewrite.places import Place, children, find
from srfi94_lint.rewrite.precedence import is_enclosed, level, needed
from srfi94_lint.rewrite.spelling import spell
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.scan import comments, logical_lines
from srfi94_lint.syntax.source import from_text

_FIELD = re.compile(r"\{([\w.]+)\}")
_JOINS_WORD = re.compile(r"\w")


def edits_for(module: ir.Module, fix: Fix) -> list[Edit]:
    """The replacement of a fix's target, and then the imports that it needs."""
    place = find(module, fix.target)
    target, parts = place.node, [find(module, at).node for at in fix.parts]
    if place.is_echoed:
        raise RewriteError("its text is printed by an f-string's `=`")
    if any(isinstance(node, ir.Starred | ir.Slice) for node in (target, *parts)):
        raise RewriteError("it is not a whole expression")
    if _loses_comment(module, target, parts):
        raise RewriteError("a comment would be lost")

    # Underscores stand in for the fields, so that the offsets of tree and template agree.
    blank = _FIELD.sub(lambda field: "_" * len(field[0]), fix.template)
    [statement] = parse(from_text("", f"{blank}\n")).body
    [template] = children(statement)
    assert isinstance(template, ir.Expr)
    levels = _levels_needed(statement)

    pieces: list[str | slice] = []
    imports, wanted = Imports(module.source), []
    position = 0
    for field in _FIELD.finditer(fix.template):
        pieces.append(fix.template[position : field.start()])
        position = field.end()
        if field[1].isdecimal():
            part, before = parts[int(field[1])], blank[: field.start()]
            in_brackets = before.count("(") > before.count(")")
            breaks = not in_brackets and len(logical_lines(module.code[part.start : part.end])) > 1
            is_loose = breaks or level(part) < levels[field.start()]
            text = slice(part.start, part.end)
            pieces += ["(", text, ")"] if is_loose else [text]
        else:
            spelling = spell(field[1], place, imports)
            pieces.append(spelling.text)
            wanted += [spelling.needs] if spelling.needs else []
    pieces.append(fix.template[position:])

    # A template that is one field leaves just that part.
    result = parts[int(fix.template[1:-1])] if re.fullmatch(r"\{\d+\}", fix.template) else template
    return [_fitted(place, result, pieces), *imports.adding(wanted)]


def combine(changes: Iterable[list[Edit]]) -> tuple[list[Edit], int]:
    """The edits of as many fixes as do not overlap, inner ones first, and how many those are."""
    replacements: list[Edit] = []
    imports: list[Edit] = []
    for replacement, *needs in sorted(changes, key=lambda edits: (edits[0].end, -edits[0].start)):
        if not replacements or replacements[-1].end <= replacement.start:
            replacements.append(replacement)
            imports += [edit for edit in needs if edit not in imports]
    return imports + replacements, len(replacements)


def _loses_comment(module: ir.Module, target: ir.Expr, parts: list[ir.Expr]) -> bool:
    return any(
        not any(part.start <= target.start + offset < part.end for part in parts)
        for offset, _ in comments(module.source.text[target.start : target.end])
    )


def _levels_needed(parent: ir.Node) -> dict[int, int]:
    """For each name in a template, by its offset, the loosest level that can stand there."""
    levels = {}
    for child in children(parent):
        if isinstance(child, ir.Name):
            levels[child.start] = needed(parent, child)
        levels |= _levels_needed(child)
    return levels


def _fitted(place: Place, result: ir.Expr, pieces: list[str | slice]) -> Edit:
    """The replacement, with the parentheses or spaces that keep it apart from its neighbours."""
    code, target = place.module.code, place.node
    # A lone generator argument shares the parentheses of the call.
    shares_parentheses = isinstance(target, ir.Comprehension) and target.kind == "generator"
    is_loose = level(result) < needed(place.around[-1], target) and not is_enclosed(code, target)
    if is_loose or shares_parentheses:
        pieces = ["(", *pieces, ")"]
    if _JOINS_WORD.match(code[target.start - 1 : target.start]):
        pieces = [" ", *pieces]
    if _JOINS_WORD.match(code, target.end):
        pieces = [*pieces, " "]
    return Edit(target.start, target.end, tuple(filter(None, pieces)))
