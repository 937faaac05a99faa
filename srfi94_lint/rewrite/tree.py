"""A copy of a file or folder that appears whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from srfi94_lint.project.config.globs import is_within
from srfi94_lint.project.usage import UsageError

_NOT_COPIED = frozenset({
    ".git", ".hg", ".jj", ".svn", ".mypy_cache", ".pytest_cache", ".ruff_cache", ".srfi94_cache",
    "__pycache__",
})  # fmt: skip


@contextmanager
def copied(source: str, out: str) -> Iterator[dict[str, str]]:
    """Copy `source` to a draft, which becomes the new or empty folder `out` if the block ends well.

    Yields the draft's files by the absolute paths of their originals. Each is a file of its own, so
    writing to it cannot reach the original through a link.
    """
    source, target = os.path.abspath(source), os.path.realpath(out)
    if not os.path.exists(source):
        raise UsageError(f"{os.path.relpath(source)}: no such file or directory")
    if is_within(os.path.realpath(source), target):
        raise UsageError(f"{out}: it holds the input; name another folder")
    if os.path.exists(target) and (not os.path.isdir(target) or os.listdir(target)):
        raise UsageError(f"{out}: it exists and is not an empty folder; remove it, or name another")

    draft = os.path.join(os.path.dirname(target), f".{os.urandom(8).hex()}.tmp")
    is_folder = os.path.isdir(source)
    base = source if is_folder else os.path.dirname(source)
    paths = list(_walk(source, target)) if is_folder else [source]
    os.makedirs(draft)
    try:
        copies = {path: os.path.join(draft, os.path.relpath(path, base)) for path in paths}
        yield {path: copy for path, copy in copies.items() if _copy(path, copy, source)}
        with suppress(FileNotFoundError):
            os.rmdir(target)
        os.rename(draft, target)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _walk(folder: str, target: str) -> Iterator[str]:
    """What a folder holds, each folder before its contents."""
    for name in sorted(set(os.listdir(folder)) - _NOT_COPIED):
        path = os.path.join(folder, name)
        if os.path.realpath(path) != target and not os.path.isfile(f"{path}/pyvenv.cfg"):
            yield path
            if os.path.isdir(path) and not os.path.islink(path):
                yield from _walk(path, target)


def _copy(path: str, copy: str, source: str) -> bool:
    """Copy one entry, and say whether it is a file. A link to a file is copied as that file."""
    if os.path.isfile(path):
        shutil.copy(path, copy)
        return True
    if os.path.islink(path):
        real = os.path.realpath(path)
        is_inside = is_within(real, os.path.realpath(source))
        here = os.path.realpath(os.path.dirname(path))
        os.symlink(os.path.relpath(real, here) if is_inside else real, copy)
    elif os.path.isdir(path):
        os.mkdir(copy)
    return False
