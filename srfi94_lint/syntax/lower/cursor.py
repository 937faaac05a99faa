"""Offsets for a tree that has none."""

from __future__ import annotations

import ast
import re
import warnings

import libcst as cst

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.outline import normal
from srfi94_lint.syntax.scopes import Frame, Names

_STRING_OPENER = re.compile(r"""([A-Za-z]*)("{3}|'{3}|"|')""")


class Cursor:
    """A position in the masked text, which moves to each token as its node is lowered.

    Nodes must be lowered in source order, and every word, number and bracket must be taken, or a
    later search could stop inside it. Other punctuation can be passed over.
    """

    def __init__(self, module: ir.Module, frame: Frame, position: int = 0) -> None:
        self.module = module
        self.code = module.code
        self.position = position
        self.names = Names(frame)

    def take(self, token: str) -> int:
        """Move past the next occurrence of a token, and return where it starts."""
        start = self.code.index(token, self.position)
        self.position = start + len(token)
        return start

    def keyword(self, word: str, asynchronous: cst.Asynchronous | None) -> int:
        """Take a keyword with the `async` before it, if any."""
        if asynchronous is None:
            return self.take(word)
        start = self.take("async")
        self.take(word)
        return start

    def word(self, node: cst.Name) -> str:
        """Take a name that is no variable."""
        self.take(node.value)
        return normal(node.value)

    def variable(self, node: cst.Name) -> ir.Name:
        start = self.take(node.value)
        return self.names.use(start, self.position, normal(node.value))

    def open_string(self) -> tuple[int, str, str]:
        """Move past the opening quote of a string, and return its start, prefix and quote."""
        opener = _STRING_OPENER.search(self.code, self.position)
        assert opener is not None
        self.position = opener.end()
        return opener.start(), opener[1], opener[2]

    def plain_string(self) -> ir.Const:
        """Take a string without fields. Its value is in the source, since the parser saw blanks."""
        start, prefix, quote = self.open_string()
        inside = self.module.source.text[self.position : self.take(quote)]
        if prefix != "r" and (prefix or "\\" in inside):
            return self.literal(start)
        return ir.Const(start, self.position, inside)

    def literal(self, start: int) -> ir.Const:
        """The constant that is written between `start` and here."""
        source = self.module.source
        try:
            with warnings.catch_warnings(action="ignore"):
                value = ast.literal_eval(source.text[start : self.position])
        except SyntaxError as error:
            raise source.error(start, f"syntax error: {error.msg}") from None
        return ir.Const(start, self.position, value)
