"""Users' text made safe to print, and colour."""

import os
from dataclasses import dataclass

from srfi94_lint.findings import Location, Verdict
from srfi94_lint.project.config.globs import is_within

_STYLES = {
    "bold": "1",
    "frame": "1;34",
    "help": "1;36",
    "error": "1;31",
    Verdict.CERTAIN: "1;31",
    Verdict.LIKELY: "1;33",
    Verdict.POSSIBLE: "1;36",
    Verdict.UNPROVED: "1;35",
    Verdict.PROVED: "1;32",
}


def visible(text: str) -> str:
    """The text on one line, with escapes spelt out for all that could steer a terminal or hide."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


@dataclass(frozen=True, slots=True)
class Pen:
    """Writes text for people: always `visible`, and in colour if that is on."""

    color: bool = False

    def __call__(self, text: str, style: str = "") -> str:
        text = visible(text)
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self.color and style and text else text


def file_name(path: str, base: str | None = None) -> str:
    """A path relative to `base` or the working folder if it lies there, else absolute."""
    base = os.path.abspath(base or os.curdir)
    if path != base and is_within(path, base):
        path = path[len(os.path.join(base, "")) :]
    return path.replace(os.sep, "/")


def place(at: Location, base: str | None = None) -> str:
    """`a.py:4:12`, or `a.ipynb:cell 2:4:12`."""
    cell = "" if at.cell is None else f":cell {at.cell}"
    return f"{file_name(at.path, base)}{cell}:{at.row}:{at.column}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
