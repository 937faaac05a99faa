"""Reads a docstring, which lowering drops, back from the source."""

import ast
import inspect
import re
import warnings

_LONE_STRING = re.compile(r"""\s*([rRuU]?("{3}|'{3}|"|') *\2)[ \t]*(?:[;\n]|\Z)""")


def docstring_at(text: str, masked: str, body_start: int) -> str:
    """The docstring of the body that follows the colon before `body_start`, or an empty string."""
    found = _LONE_STRING.match(masked, body_start)
    if found is None:
        return ""
    try:
        with warnings.catch_warnings(action="ignore"):
            return inspect.cleandoc(ast.literal_eval(text[found.start(1) : found.end(1)]))
    except SyntaxError:
        return ""
