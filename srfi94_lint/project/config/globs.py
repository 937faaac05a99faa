"""The file patterns of `exclude` and `per-file-ignores`, which follow ruff's."""

import fnmatch
import os
import re
from collections.abc import Iterable, Iterator

_CHOICE = re.compile(r"\{([^{}]*)\}")


class Globs:
    """Patterns that are relative to a root folder.

    A pattern without a slash matches a name at any depth. `*` also matches slashes, and a
    pattern that matches a folder matches all that it holds.
    """

    def __init__(self, root: str, patterns: Iterable[str]) -> None:
        self._root = root
        self._names: list[re.Pattern[str]] = []
        self._paths: list[re.Pattern[str]] = []
        for pattern in patterns:
            for spelling in _spellings(pattern.rstrip("/")):
                if "/" in spelling:
                    base = re.sub(r"[*?[]", r"[\g<0>]", root)
                    self._paths.append(_compile(os.path.normpath(os.path.join(base, spelling))))
                else:
                    self._names.append(_compile(spelling))

    def matches(self, path: str) -> bool:
        """Whether a pattern matches the absolute path, or a folder between it and the root."""
        return bool(self._names or self._paths) and any(map(self._match, lineage(path, self._root)))

    def _match(self, path: str) -> bool:
        path = os.path.normcase(path)
        name = os.path.basename(path)
        return any(p.match(name) for p in self._names) or any(p.match(path) for p in self._paths)


def lineage(path: str, root: str | None = None) -> Iterator[str]:
    """An absolute path and the folders above it, innermost first, short of any that hold `root`."""
    while root is None or not is_within(root, path):
        yield path
        if (parent := os.path.dirname(path)) == path:
            return
        path = parent


def is_within(path: str, folder: str) -> bool:
    """Whether an absolute path is that folder or lies below it."""
    return path == folder or path.startswith(os.path.join(folder, ""))


def _spellings(pattern: str) -> Iterator[str]:
    """Spell out what `fnmatch` lacks: `{a,b}`, and a `**/` that stands for no folder at all."""
    if choice := _CHOICE.search(pattern):
        for word in choice[1].split(","):
            yield from _spellings(pattern[: choice.start()] + word + pattern[choice.end() :])
    elif "**/" in pattern:
        yield from _spellings(pattern.replace("**/", "", 1))
        yield from _spellings(pattern.replace("**/", "*/", 1))
    else:
        yield pattern


def _compile(pattern: str) -> re.Pattern[str]:
    return re.compile(fnmatch.translate(os.path.normcase(pattern)))
