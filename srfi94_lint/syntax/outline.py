"""What masked text tells without a parser: its words, and where its functions' bodies are."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from srfi94_lint.syntax.scan import Line

WORD = r"[^\0-@\[-^`{-\x7f][^\0-/:-@\[-^`{-\x7f]*"
"""A pattern for a name in masked text, where all that is not ASCII is part of one.

It lists what cannot be in a name, because a range up to U+10FFFF takes milliseconds to compile.
"""

_WORD = re.compile(WORD)
_FUNCTION = re.compile(r"(?:async\s+)?def\s")
_YIELD = re.compile(r"\byield\b")
_NESTED_FUNCTION = re.compile(r"\b(?:def|lambda)\b")
_GLOBAL = re.compile(r"\bglobal\b([^;]*)")
_SPACES = re.compile(r"\s\s+|[\t\f]")


def normal(name: str) -> str:
    """A name as Python knows it."""
    return name if name.isascii() else unicodedata.normalize("NFKC", name)


def words(code: str) -> frozenset[str]:
    """The names and keywords in masked text."""
    found = frozenset(_WORD.findall(code))
    return found if code.isascii() else frozenset(map(normal, found))


def block_end(lines: Sequence[Line], header: int) -> int:
    """The index of the first line after the block that `lines[header]` opens."""
    indent = lines[header].indent
    end = header + 1
    while end < len(lines) and lines[end].indent > indent:
        end += 1
    return end


def split_bodies(lines: Sequence[Line]) -> tuple[list[Line], dict[int, Sequence[Line]]]:
    """A skeleton in which outermost functions only `pass`, and the bodies by their `def`'s offset.

    A body stays in the skeleton if only a parser can tell whose `yield` it holds.
    """
    skeleton = []
    bodies = {}
    index = 0
    while index < len(lines):
        line = lines[index]
        end = block_end(lines, index) if _FUNCTION.match(line.text) else index + 1
        body = lines[index + 1 : end]
        if body and not (yields(body) and any(_NESTED_FUNCTION.search(b.text) for b in body)):
            bodies[line.start] = body
            skeleton.append(line._replace(text=f"{line.text}pass"))
        else:
            skeleton += lines[index:end]
        index = end
    return skeleton, bodies


def yields(lines: Iterable[Line]) -> bool:
    return any("yield" in line.text and _YIELD.search(line.text) for line in lines)


def global_names(lines: Iterable[Line]) -> Iterator[str]:
    """The names in the lines' `global` statements."""
    for line in lines:
        if "global" in line.text:
            for names in _GLOBAL.findall(line.text):
                yield from sorted(words(names))


def squeeze(code: str) -> str:
    """Masked text with one space for each run of blanks."""
    return _SPACES.sub(" ", code)


def compact(lines: Sequence[Line]) -> str:
    """The lines as a module with the same tokens and the least layout, which parses fastest."""
    margin = lines[0].indent if lines else 0
    return "".join(f"{' ' * (line.indent - margin)}{squeeze(line.text)}\n" for line in lines)
