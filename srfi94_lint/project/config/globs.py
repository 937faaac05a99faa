"""The file patterns of `exclude` and `per-file-ignores`, which follow ruff's."""

import fnmatch
import os
import re
from collections.abc import Iterable, Iterator

_CHOICE = re.compile(r"\{([^{}]*)\}")


class Globs:
    """Patterns that are relative to a root folder.

    A pattern without a slash matches a name at any depth. `*` also matches slashes, and a
    pattern that matches a folder matches all that it holds. A backslash counts as a slash, and
    `/src` is both an absolute path and `src` in the root.
    """

    def __init__(self, root: str, patterns: Iterable[str]) -> None:
        self._root = root
        self._names: list[re.Pattern[str]] = []
        self._paths: list[re.Pattern[str]] = []
        base = re.sub(r"[*?[]", r"[\g<0>]", root)
        for pattern in patterns:
            for spelling in _spellings(pattern.replace("\\", "/").rstrip("/")):
                if "/" in spelling:
                    paths = {os.path.join(base, spelling), os.path.join(base, spelling.lstrip("/"))}
                    self._paths += [_compile(os.path.normpath(path)) for path in paths]
                else:
                    self._names.append(_compile(spelling))

    def matches(self, path: str) -> bool:
        """Whether a pattern matches the absolute path, or a folder between it and the root."""
        return bool(self._names or self._paths) and any(map(self._match, lineage(path, self._root)))

    def _match(self, path: str) -> bool:
        path = os.path.normcase(path)
        name = os.path.basename(path)
        return any(p.match(name) for p in self._names) or any(p.match(path) for p in self._paths)


def why_futile(pattern: str) -> str | None:
    """Why a pattern matches nothing, or not what its author can have meant."""
    if not pattern.strip("./\\"):
        return "it names nothing below the root; `*` matches everything"
    if pattern.startswith("^") or pattern.endswith(("$", "\\.py")):
        return "write a glob, not a regular expression"
    if pattern.startswith("!"):
        return "only a key of `per-file-ignores` can be negated"
    if pattern != pattern.strip():
        return "it starts or ends with a space"
    if pattern.count("{") != pattern.count("}"):
        return "its braces are not balanced"
    return None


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


def real_place(path: str) -> str:
    """An absolute path with the links among its folders resolved. A link to a file stays."""
    folder, name = os.path.split(os.path.abspath(path))
    return (
        os.path.realpath(path)
        if os.path.isdir(path)
        else os.path.join(os.path.realpath(folder), name)
    )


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
