"""What a line of masked text may bind, found without a parser. In doubt, it does."""

import keyword
import re
from collections.abc import Iterator

from srfi94_lint.syntax.outline import WORD, words

_BRACKET = re.compile(r"[()\[\]{}]")
_WORD_AT_END = re.compile(r"(\w+) ?\Z")
_ASSIGN = r"(?:(?:[-+*/%&|^@]|//|\*\*|<<|>>)=|(?<![=!<>:])=(?!=))"
_ASSIGNMENT = re.compile(_ASSIGN)
_ATTRIBUTE = rf"\.(?<!(?<![\w.])self\.) ?({WORD}) ?"
_ASSIGNED_ATTRIBUTE = re.compile(_ATTRIBUTE + _ASSIGN)
_LISTED_ATTRIBUTE = re.compile(_ATTRIBUTE + r"(?:[,:)\]]|$)")
_LOOP_TARGET = re.compile(r"\bfor\b(.*?)\bin\b")
_OTHER_TARGET = re.compile(r"\b(?:del|as)\b([^;:]*)")
_ANNOTATION = re.compile(
    r"^(?!(?:if|elif|else|try|except|finally|with|for|while|case)\b)([^:]*):[^;]*"
)
_PLAIN_NAME = re.compile(rf"(?<![\w.])({WORD})(?![\w.])")


def stored_attributes(line: str) -> Iterator[str]:
    """The attributes that a squeezed line binds or deletes on anything but `self`."""
    if "." not in line:
        return
    if "=" in line:
        yield from _ASSIGNED_ATTRIBUTE.findall(line)
        if _LISTED_ATTRIBUTE.search(line, 0, line.rfind("=")):
            yield from _LISTED_ATTRIBUTE.findall(_before_value(line))
    if "for" in line:
        for target in _LOOP_TARGET.findall(line):
            yield from _LISTED_ATTRIBUTE.findall(_without_arguments(target))
    if ("del" in line or "with" in line) and _OTHER_TARGET.search(line):
        for target in _OTHER_TARGET.findall(_without_arguments(line)):
            yield from _LISTED_ATTRIBUTE.findall(target)


def assigned_names(line: str) -> frozenset[str]:
    """The names that a squeezed line assigns or annotates."""
    targets = (_before_value(line) if "=" in line else "") or (line if ":" in line else "")
    if not _ASSIGNMENT.search(line) and not re.match(rf"{WORD} ?:.", line):
        return frozenset()
    targets = _ANNOTATION.sub(r"\1", targets).removeprefix("type ")
    return words(" ".join(_PLAIN_NAME.findall(targets))).difference(keyword.kwlist)


def _before_value(line: str) -> str:
    """The line as far as its last assignment, or nothing if it has none."""
    outline = _without_arguments(line)
    return outline[: max((found.start() for found in _ASSIGNMENT.finditer(outline)), default=0)]


def _without_arguments(text: str) -> str:
    """The text with its calls, subscripts and braces emptied. Other brackets can hold targets."""
    pieces = []
    position = hidden = 0
    for bracket in _BRACKET.finditer(text):
        at, opens = bracket.start(), bracket[0] in "([{"
        if hidden:
            hidden += 1 if opens else -1
            position = at
        elif opens and (bracket[0] == "{" or _follows_operand(text[max(at - 10, 0) : at])):
            pieces.append(text[position : at + 1])
            hidden, position = 1, at + 1
    return "".join(pieces) + text[position:]


def _follows_operand(before: str) -> bool:
    word = _WORD_AT_END.search(before)
    return not keyword.iskeyword(word[1]) if word else before.rstrip().endswith((")", "]"))
