"""Builds a file's index from CPython's `ast`, which parses many times faster than LibCST."""

import re
from contextlib import suppress

from srfi94_lint.analysis.program import CHANGED_TABLE, Access
from srfi94_lint.project.modules import index as marks
from srfi94_lint.project.modules.ast_shapes import (
    parse_or_none,
)
from srfi94_lint.project.modules.index import Definition, Index, joined
from srfi94_lint.project.modules.visitors.definitions import DefinitionVisitor
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.outline import normal, squeeze, words
from srfi94_lint.syntax.scan import logical_lines, mask
from srfi94_lint.syntax.stack import with_deep_stack

_ATTRIBUTE = re.compile(r"(?<!\bself)\.\s*(\w+)\b(?!\s*\()")


def build_index(text: str) -> Index:
    def build() -> Index:
        with suppress(Exception):  # The file is then analysed whole, so nothing is lost.
            if tree := parse_or_none(text):
                return DefinitionVisitor(text).index(tree)
        return _unreadable(text)

    return with_deep_stack(build)


def _unreadable(text: str) -> Index:
    """Its syntax may just be newer. A line that cannot be read alone may store any attribute."""
    code, indexer, local_bases = mask(text), DefinitionVisitor("", in_class=True), set[str]()
    for line in logical_lines(code):
        written = text[line.start : line.end]
        if line.indent and line.text.startswith("class "):
            local_bases |= words(line.text.partition("(")[2])
        elif tree := parse_or_none(written) or parse_or_none(f"{written} pass"):
            indexer.visit_fragment(written, tree)
        else:
            indexer.stored.update(map(normal, _ATTRIBUTE.findall(line.text)))
    return Index(
        is_readable=False,
        imports=joined(indexer.imports),
        stars=joined(indexer.stars),
        stored=joined([*indexer.stored, *(CHANGED_TABLE + w for w in words(code) if w.isupper())]),
        local_bases=joined(local_bases),
        words=joined(words(code)),
    )


def index_function(function: ir.Function) -> Definition:
    """For a function that its file's index lacks: a nested one, or one in an unreadable file."""
    whole, start = function.module.source.text, function.start
    text = whole[start : function.end]
    if function.target is None:
        text = f"def _(): return ({text})"
    elif margin := whole[whole.rfind("\n", 0, start) + 1 : start]:
        text = f"class _:\n{margin}{text}"
    if found := build_index(text).functions:
        return found[0]
    code = squeeze(mask(text))
    attributes = re.findall(r"\bself ?\. ?(\w+)\b(?! ?\()", code)
    accesses = (
        kind + normal(name) for name in attributes for kind in (Access.BIND, Access.ANNOTATE)
    )
    mentions = f"{marks.LOOP} {marks.RAISE} {marks.RETURN}"
    return Definition("", mentions, joined([*accesses, Access.DYNAMIC]), size=len(code) // 5)
