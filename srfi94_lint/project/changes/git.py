"""Reading a repository's commits and index. Only plumbing is run, which writes nothing."""

import io
import os
import subprocess
from collections.abc import Iterable
from typing import NamedTuple

from srfi94_lint.project.usage import UsageError

_REGULAR_FILE = b"100"
"""How the mode of a file starts, as against that of a link or a submodule."""


class Blobs(NamedTuple):
    """The object names of one file on the two sides of a comparison. `None` is no file."""

    old: str | None
    new: str | None


class Repository:
    """The repository that holds a folder. Paths are absolute. Methods raise `UsageError`."""

    def __init__(self, folder: str) -> None:
        self.top = folder = os.path.realpath(folder)
        done = self._run("rev-parse", "--is-inside-work-tree", "--show-cdup")
        inside, _, way_up = os.fsdecode(done.stdout).partition("\n")
        if inside != "true":
            raise UsageError(_no_repository(folder, done.stderr))
        self.top = os.path.normpath(os.path.join(folder, way_up.strip()))

    def commit(self, revision: str) -> str | None:
        """The commit that a revision names, if any."""
        done = self._run("rev-parse", "--verify", "-q", "--end-of-options", revision)
        if done.returncode == 0:  # In two steps, since a suffix would become part of `:/text`.
            done = self._run("rev-parse", "--verify", "-q", f"{_word(done.stdout)}^{{commit}}")
        return None if done.returncode else _word(done.stdout)

    def merge_base(self, revision: str) -> str:
        """The commit at which HEAD's history left that of a revision."""
        if self.commit("HEAD") is None:
            raise UsageError("this branch has no commit yet; use --staged, or commit first")
        commit = self.commit(revision)
        if commit and (done := self._run("merge-base", "HEAD", commit)).returncode == 0:
            return _word(done.stdout)
        if _word(self._output("rev-parse", "--is-shallow-repository")) == "true":
            raise UsageError(
                f"this shallow clone lacks the history back to `{revision}`; run `git fetch "
                "--unshallow` and fetch that branch (in GitHub Actions, set `fetch-depth: 0`)"
            )
        if commit:
            raise UsageError(f"`{revision}` shares no history with HEAD; name the branch you left")
        if self.commit(f"origin/{revision}"):
            raise UsageError(f"unknown revision `{revision}`; did you mean `origin/{revision}`?")
        raise UsageError(
            f"unknown revision `{revision}`; name a branch, tag or commit, or `git fetch` it first"
        )

    def head_or_nothing(self) -> str:
        """HEAD, or the empty tree before the first commit."""
        return self.commit("HEAD") or _word(self._output("hash-object", "-t", "tree", "--stdin"))

    def differing_from_disk(self, tree: str | None) -> dict[str, str | None]:
        """The blob that a commit, or else the index, has for each file that may differ on disk."""
        compared = self._differences(*(("diff-index", tree) if tree else ("diff-files",)))
        untracked = self._paths("--others", "--exclude-standard")
        return dict.fromkeys(untracked) | {path: blobs.old for path, blobs in compared.items()}

    def staged(self, tree: str) -> dict[str, Blobs]:
        """The files in which the index differs from a commit."""
        if self._paths("--unmerged"):
            raise UsageError("the index has unmerged files; resolve them and `git add` them first")
        return self._differences("diff-index", "--cached", "--ita-invisible-in-index", tree)

    def files(self) -> list[str]:
        """The files that are tracked, or untracked and not ignored."""
        return self._paths("--cached", "--others", "--exclude-standard")

    def contents(self, blobs: Iterable[str]) -> dict[str, bytes]:
        names = list(dict.fromkeys(blobs))
        request = "".join(f"{name}\n" for name in names).encode()
        stream = io.BytesIO(self._output("cat-file", "--batch", given=request) if names else b"")
        found = {}
        for name in names:
            size = stream.readline().split()[-1]
            if not size.isdigit():
                raise UsageError(f"the repository lacks the object {name}; run `git fetch`")
            found[name] = stream.read(int(size) + 1)[:-1]
        return found

    def at_head(self, path: str) -> bytes | None:
        name = os.path.relpath(os.path.realpath(path), self.top).replace(os.sep, "/")
        done = self._run("cat-file", "blob", f"HEAD:{name}")
        return None if done.returncode else done.stdout

    def _differences(self, command: str, *arguments: str) -> dict[str, Blobs]:
        flags = ("--raw", "-z", "--no-abbrev", "--no-renames", "--ignore-submodules")
        fields = self._output(command, *flags, *arguments, "--").split(b"\0")
        found = {}
        for header, name in zip(fields[::2], fields[1::2], strict=False):
            old_mode, new_mode, old, new, _status = header.lstrip(b":").split()
            if old_mode.startswith(_REGULAR_FILE) or new_mode.startswith(_REGULAR_FILE):
                found[self._absolute(name)] = Blobs(_blob(old_mode, old), _blob(new_mode, new))
        return found

    def _paths(self, *flags: str) -> list[str]:
        names = self._output("ls-files", "-z", *flags).split(b"\0")
        return [self._absolute(name) for name in dict.fromkeys(names) if name]

    def _absolute(self, name: bytes) -> str:
        return os.path.normpath(os.path.join(self.top, os.fsdecode(name)))

    def _output(self, *arguments: str, given: bytes = b"") -> bytes:
        done = self._run(*arguments, given=given)
        if done.returncode:
            raise UsageError(f"`git {arguments[0]}` failed: {_first_line(done.stderr)}")
        return done.stdout

    def _run(self, *arguments: str, given: bytes = b"") -> "subprocess.CompletedProcess[bytes]":
        try:
            return subprocess.run(
                ["git", "--no-optional-locks", *arguments],
                cwd=self.top,
                input=given,
                capture_output=True,
                env={**os.environ, "LC_ALL": "C"},
            )
        except OSError:
            raise UsageError("git cannot be run; install it, and put it on the PATH") from None


def _blob(mode: bytes, name: bytes) -> str | None:
    return name.decode() if mode.startswith(_REGULAR_FILE) else None


def _word(output: bytes) -> str:
    return os.fsdecode(output).strip()


def _first_line(output: bytes) -> str:
    return _word(output).partition("\n")[0].removeprefix("fatal: ")


def _no_repository(folder: str, complaint: bytes) -> str:
    if b"safe.directory" in complaint:
        return f"git: {_first_line(complaint)}; trust it with git's `safe.directory` setting"
    if complaint and b"not a git repository" not in complaint:
        return f"git: {_first_line(complaint)}"
    return f"{folder} is not in a git repository; run this in one, or use plain `check`"
