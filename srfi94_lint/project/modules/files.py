"""One consistent view of the disk: each question is asked once, and overrides come first."""

import hashlib
import os
import stat
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Literal, TypeVar

from srfi94_lint.syntax.source import Source, SourceError, decode, from_text, read_bytes

Overrides = Mapping[str, bytes | str | None]
"""Contents that stand in for files on disk. `None` says that there is no such file."""
_T = TypeVar("_T")
_Kind = Literal["file", "folder"] | None

# A file this young can change again and keep its timestamp, where the clock is coarse.
_SETTLING_NANOSECONDS = 2_000_000_000


def digest(data: bytes | str) -> str:
    if isinstance(data, str):
        data = data.encode(errors="surrogatepass")
    return hashlib.sha256(data).hexdigest()[:32]


@dataclass(frozen=True, slots=True)
class File:
    """A file's source, or why it has none, and a digest that changes when that does."""

    digest: str
    content: Source | str

    @property
    def size(self) -> int:
        return len(self.content.text) if isinstance(self.content, Source) else 0

    def source(self) -> Source:
        if isinstance(self.content, str):
            raise SourceError(self.content)
        return self.content


@dataclass(frozen=True, slots=True)
class Observations:
    """All that the disk has answered, as plain data."""

    stamps: dict[str, str] = field(default_factory=dict)
    digests: dict[str, str] = field(default_factory=dict)
    kinds: dict[str, str] = field(default_factory=dict)
    listings: dict[str, str] = field(default_factory=dict)


class Files:
    def __init__(self, overrides: Overrides | None = None) -> None:
        self.overrides = {os.path.abspath(path): data for path, data in (overrides or {}).items()}
        self._files: dict[str, File] = {}
        self._stamps: dict[str, str] = {}
        self._kinds: dict[str, _Kind] = {}
        self._listings: dict[str, frozenset[str]] = {}
        self._reported = 0, 0, 0

    def __getitem__(self, path: str) -> File:
        if path not in self._files:
            if path not in self.overrides:
                self._stamps[path] = _stamp(path)
            self._files[path] = self._read(path)
        return self._files[path]

    def kind(self, path: str) -> _Kind:
        if path not in self._kinds:
            self._kinds[path] = self._kind(path)
        return self._kinds[path]

    def listing(self, folder: str) -> frozenset[str]:
        """The names in a folder that could be modules or packages, in their exact case."""
        if folder not in self._listings:
            self._listings[folder] = self._list(folder)
        return self._listings[folder]

    def observations(self) -> Observations:
        return self._described(self._stamps, self._kinds, self._listings)

    def news(self) -> Observations:
        """The observations since the last call, which a worker sends back with its results."""
        stamps, kinds, listings = self._reported
        self._reported = len(self._stamps), len(self._kinds), len(self._listings)
        return self._described(
            _after(stamps, self._stamps),
            _after(kinds, self._kinds),
            _after(listings, self._listings),
        )

    def _described(
        self, stamps: dict[str, str], kinds: dict[str, _Kind], listings: dict[str, frozenset[str]]
    ) -> Observations:
        return Observations(
            stamps,
            {path: self._files[path].digest for path in stamps},
            {path: kind or "" for path, kind in kinds.items()},
            {folder: _spelled(names) for folder, names in listings.items()},
        )

    def confirm(self, seen: Observations) -> bool:
        """Ask what another process has asked, and say whether the answers are the same."""
        return (
            all(self[path].digest == found for path, found in seen.digests.items())
            and all((self.kind(path) or "") == kind for path, kind in seen.kinds.items())
            and all(_spelled(self.listing(key)) == names for key, names in seen.listings.items())
        )

    def agrees_with(self, seen: Observations) -> bool:
        """Whether the disk would still give those answers. Their stamps are brought up to date."""
        for path, stamp in seen.stamps.items():
            now = _stamp(path)
            if not now or now != stamp:
                if self._read(path).digest != seen.digests.get(path):
                    return False
                seen.stamps[path] = now
        return all((self._kind(path) or "") == kind for path, kind in seen.kinds.items()) and all(
            _spelled(self._list(folder)) == names for folder, names in seen.listings.items()
        )

    def _read(self, path: str) -> File:
        try:
            data = self.overrides[path] if path in self.overrides else read_bytes(path)
            if data is None:
                raise SourceError("cannot be read: no such file or directory")
            source = from_text(path, data) if isinstance(data, str) else decode(path, data)
        except SourceError as error:
            return File(digest(f"\0{error}"), str(error))
        # A notebook's digest also covers how its text is cut into cells.
        return File(digest(data if path.lower().endswith(".ipynb") else source.text), source)

    def _kind(self, path: str) -> _Kind:
        if path in self.overrides:
            return None if self.overrides[path] is None else "file"
        try:
            return "folder" if stat.S_ISDIR(os.stat(path).st_mode) else "file"
        except (OSError, ValueError):
            return "folder" if self._overridden_in(path) else None

    def _list(self, folder: str) -> frozenset[str]:
        try:
            names = os.listdir(folder)
        except OSError:
            names = []
        if self.overrides:
            names = [name for name in names if os.path.join(folder, name) not in self.overrides]
        return frozenset(
            name
            for name in names + self._overridden_in(folder)
            if name.endswith((".py", ".pyi")) or (name.isidentifier() and name != "__pycache__")
        )

    def _overridden_in(self, folder: str) -> list[str]:
        prefix = os.path.join(folder, "")
        present = (path for path, data in self.overrides.items() if data is not None)
        return [p[len(prefix) :].split(os.sep)[0] for p in present if p.startswith(prefix)]


def _after(count: int, table: dict[str, _T]) -> dict[str, _T]:
    """The entries after the first `count`, found without going through those."""
    return dict(islice(reversed(table.items()), len(table) - count))


def _spelled(names: frozenset[str]) -> str:
    return "/".join(sorted(names))


def _stamp(path: str) -> str:
    """What changes when a file does. It is empty if only the content can tell."""
    try:
        status = os.stat(path)
    except OSError:
        return ""
    if time.time_ns() - max(status.st_mtime_ns, status.st_ctime_ns) < _SETTLING_NANOSECONDS:
        return ""
    return f"{status.st_mtime_ns} {status.st_ctime_ns} {status.st_size} {status.st_ino}"
