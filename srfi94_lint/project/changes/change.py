"""Two versions of a repository's code, each given by how it differs from the disk."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from srfi94_lint.project.changes.git import Repository
from srfi94_lint.project.config.discovery import is_foreign
from srfi94_lint.project.config.globs import is_within, lineage, real_place
from srfi94_lint.project.filters.texts import Texts
from srfi94_lint.project.usage import UsageError

_SUFFIXES = (".py", ".pyi", ".ipynb")


@dataclass(frozen=True, slots=True)
class Change:
    """`before` and `after` stand in for files on disk, with `None` for one that is not there."""

    before: Mapping[str, bytes | None]
    after: Mapping[str, bytes | None]
    edited: frozenset[str]
    """The files of code that were added, deleted or altered."""
    files: frozenset[str]
    """All files of code that either version may have."""


def since(revision: str, paths: Sequence[str]) -> Change:
    """From the merge base with a revision to the working tree, in the repository of some paths."""
    code = _Code(paths)
    base = code.repository.merge_base(revision)
    before = code.read(code.repository.differing_from_disk(base))
    # Git also lists a file that was only touched, or that has other line ends on disk.
    old, new = Texts(before), Texts({})
    edited = {
        path
        for path, content in before.items()
        if (content is not None) != os.path.exists(path)
        or old.source(path).text != new.source(path).text
        or (content and not old.source(path).text)
    }
    return code.change({path: before[path] for path in edited}, {}, edited)


def staged(paths: Sequence[str]) -> Change:
    """From HEAD to the index, in the repository of some paths."""
    code = _Code(paths)
    blobs = code.repository.staged(code.repository.head_or_nothing())
    index = code.repository.differing_from_disk(None) | {p: b.new for p, b in blobs.items()}
    after, head = code.read(index), code.read({p: b.old for p, b in blobs.items()})
    return code.change(after | head, after, set(head))


class _Code:
    """The files of a repository that hold its own code."""

    def __init__(self, paths: Sequence[str]) -> None:
        self._named = [real_place(path) for path in paths]
        # A hook may be given `GIT_DIR`, with which git takes any working folder for the top.
        start = os.getcwd() if "GIT_DIR" in os.environ else self._named[0]
        self.repository = Repository(next(filter(os.path.isdir, lineage(start))))
        for given, path in zip(paths, self._named, strict=True):
            if not is_within(path, self.repository.top):
                raise UsageError(f"{given} is outside {self.repository.top}; check it by itself")
        self._is_foreign = cache(self._is_in_foreign_folder)

    def read(self, blobs: Mapping[str, str | None]) -> dict[str, bytes | None]:
        blobs = {path: blob for path, blob in blobs.items() if self._holds(path)}
        contents = self.repository.contents(filter(None, blobs.values()))
        return {path: contents[blob] if blob else None for path, blob in blobs.items()}

    def change(
        self, before: dict[str, bytes | None], after: dict[str, bytes | None], edited: set[str]
    ) -> Change:
        files = filter(self._holds, self.repository.files() if edited else ())
        return Change(before, after, frozenset(edited), frozenset([*files, *edited]))

    def _holds(self, path: str) -> bool:
        is_code = path.endswith(_SUFFIXES) and not self._is_foreign(os.path.dirname(path))
        return is_code or path in self._named

    def _is_in_foreign_folder(self, folder: str) -> bool:
        if folder == self.repository.top or folder in self._named:
            return False
        return is_foreign(folder) or self._is_foreign(os.path.dirname(folder))
