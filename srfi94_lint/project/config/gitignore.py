"""What git would ignore, read from the same files and without running git."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from srfi94_lint.project.config.globs import is_within, lineage

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec

# pathspec lets a folder's pattern match all below it, where git judges each entry by itself and
# so can take some back. A mark at the end of both pattern and path makes pathspec do the same.
_FILE_END, _FOLDER_END = "\0f", "\0d"
_ANY_END = "\0?"


@dataclass(frozen=True, slots=True)
class GitIgnore:
    """The ignore files that hold in a folder, innermost first, each with its own folder."""

    layers: tuple[tuple[str, GitIgnoreSpec], ...] = ()

    @classmethod
    def above(cls, folder: str, project: str) -> GitIgnore:
        """What holds for a folder, from the top of its repository or, if none, of its project.

        If the folder is itself ignored, nothing holds: whoever names it wants it checked.
        """
        repositories = (f for f in lineage(folder) if os.path.exists(os.path.join(f, ".git")))
        top = next(repositories, project)
        found = cls()
        for inner in reversed([*lineage(folder, top)] if is_within(folder, top) else []):
            found = found.enter(os.path.dirname(inner))
            if found.ignores(inner, is_folder=True):
                return cls()
        return found

    def enter(self, folder: str) -> GitIgnore:
        """Add a folder's own files. A repository inside another starts afresh."""
        layers, files = self.layers, [".gitignore"]
        if os.path.exists(os.path.join(folder, ".git")):
            layers, files = (), [".git/info/exclude", ".gitignore"]
        if lines := [line for file in files for line in _patterns(os.path.join(folder, file))]:
            layers = ((os.path.join(folder, ""), _compile(lines)), *layers)
        return GitIgnore(layers)

    def ignores(self, path: str, *, is_folder: bool) -> bool:
        end = _FOLDER_END if is_folder else _FILE_END
        for folder, spec in self.layers:
            ignored = spec.check_file(path[len(folder) :] + end).include
            if ignored is not None:
                return ignored
        return False


def _patterns(file: str) -> list[str]:
    try:
        with open(file, encoding="utf-8-sig", errors="surrogateescape") as stream:
            return [_marked(line) for line in stream if line.strip() and line[0] != "#"]
    except OSError:
        return []


def _marked(line: str) -> str:
    line = re.sub(r"(?<!\\) *$", "", line.rstrip("\n"))
    pattern = re.sub(r"(?<=/)\*\*$", "**/*", line.removesuffix("/"))
    return pattern + (_FOLDER_END if line.endswith("/") else _ANY_END)


def _compile(lines: list[str]) -> GitIgnoreSpec:
    from pathspec import GitIgnoreSpec

    try:
        return GitIgnoreSpec.from_lines(lines)
    except (ValueError, re.error):
        # Git passes over a malformed pattern and keeps the others.
        if len(lines) == 1:
            return GitIgnoreSpec([])
        return GitIgnoreSpec([p for line in lines for p in _compile([line]).patterns])
