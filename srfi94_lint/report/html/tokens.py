"""Syntax colours, from Python's own tokenizer."""

import io
import keyword
import tokenize
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple


class Token(NamedTuple):
    """A slice of one row, and its class in the style sheet."""

    start: int
    end: int
    style: str


def tokens_by_row(rows: Sequence[str]) -> dict[int, list[Token]]:
    """Rows count from 1. Where the tokenizer gives up, as on a magic, the rest has no colour."""
    found: dict[int, list[Token]] = defaultdict(list)
    previous = ""
    with suppress(tokenize.TokenError, SyntaxError, ValueError):
        for token in tokenize.generate_tokens(io.StringIO("\n".join([*rows, ""])).readline):
            if style := _style(token, previous):
                (first, start), (last, end) = token.start, token.end
                for row in range(first, min(last, len(rows)) + 1):
                    stop = end if row == last else len(rows[row - 1])
                    found[row].append(Token(start if row == first else 0, stop, style))
            previous = token.string
    return found


def _style(token: tokenize.TokenInfo, previous: str) -> str:
    if token.type == tokenize.NAME:
        if keyword.iskeyword(token.string):
            return "key"
        return "def" if previous in ("def", "class") else ""
    # Since Python 3.12 an f-string comes in parts, each with `STRING` in its name.
    if "STRING" in tokenize.tok_name[token.type]:
        return "str"
    return {tokenize.COMMENT: "com", tokenize.NUMBER: "num"}.get(token.type, "")
