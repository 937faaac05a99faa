"""Indexes and results kept between runs: one JSON file for each kind and folder of source.

The cache is only ever a saving. What cannot be read is worked out again, what cannot be written
is dropped, and of two runs that write the same file the later wins.
"""

import importlib.util
import json
import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

import srfi94_lint
from srfi94_lint.findings import FileReport
from srfi94_lint.project.engine.codec import as_row, load
from srfi94_lint.project.engine.result import Anchor, Effort, Query, Question, Read, Result
from srfi94_lint.project.modules.files import Observations, digest
from srfi94_lint.project.modules.index import Index
from srfi94_lint.syntax.source import SourceError, read_bytes

_FORMAT = 2
_SHARD = re.compile(r"(?:[0-9a-f]{32}|snapshot)\.\w+\.json")
_MARKERS = {
    ".gitignore": "# Made by srfi94-lint.\n*\n",
    "CACHEDIR.TAG": "Signature: 8a477f597d28d172789f06886806bc55\n",
}


@dataclass(frozen=True, slots=True)
class _Indexed:
    digest: str
    index: Index


@dataclass(frozen=True, slots=True)
class _Indexes:
    entries: dict[str, _Indexed] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class _Entry:
    report: FileReport
    reads: str
    """Positions in the folder's table of reads, most of which its definitions share."""
    anchors: tuple[Anchor, ...]
    has_requirements: bool


@dataclass(frozen=True, slots=True)
class _Results:
    keys: tuple[str, ...] = ()
    reads: tuple[str, ...] = ()
    """Each has a question, a position in `keys`, a digest and a name, with spaces between."""
    files: dict[str, dict[str, tuple[_Entry, ...]]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Snapshot:
    """The reports of a whole check, which hold for as long as the disk looks the same."""

    request: str = ""
    """A digest of what was asked."""
    disk: Observations = field(default_factory=Observations)
    reports: tuple[FileReport, ...] = ()


Results = dict[str, tuple[Result, ...]]
"""For the key of each definition of a file, its last few results, the latest first."""

_Shard = TypeVar("_Shard", _Indexes, _Results, Snapshot)


class Cache:
    """With no `folder`, it lasts as long as the object does."""

    def __init__(self, folder: str | None) -> None:
        self._folder = folder and os.path.abspath(folder)
        self._indexes: dict[str, _Indexes] = {}
        self._results: dict[tuple[str, Effort], dict[str, Results]] = {}
        self._changed: set[tuple[str, Effort | None]] = set()

    def index(self, path: str, content_digest: str) -> Index | None:
        folder, name = os.path.split(path)
        entry = self._indexes_of(folder).entries.get(name)
        return entry.index if entry and entry.digest == content_digest else None

    def keep_index(self, path: str, content_digest: str, index: Index) -> None:
        folder, name = os.path.split(path)
        self._indexes_of(folder).entries[name] = _Indexed(content_digest, index)
        self._changed.add((folder, None))

    def results(self, path: str, effort: Effort) -> Results:
        """Earlier results for a file's definitions, which may no longer hold."""
        folder, name = os.path.split(path)
        return self._results_of(folder, effort).get(name, {})

    def keep_results(self, path: str, effort: Effort, results: Results) -> None:
        folder, name = os.path.split(path)
        self._results_of(folder, effort)[name] = results
        self._changed.add((folder, effort))

    def snapshot(self, effort: Effort) -> Snapshot:
        return self._read(Snapshot, _snapshot_name(effort))

    def save_snapshot(self, effort: Effort, snapshot: Snapshot) -> None:
        self._write({_snapshot_name(effort): snapshot})

    def save(self) -> None:
        """Write what has changed, less the entries of files that are gone."""
        changed, self._changed = self._changed, set()
        if self._folder:
            self._write({_name(*each): self._shard(*each) for each in changed})

    def _shard(self, folder: str, effort: Effort | None) -> _Indexes | _Results:
        if effort is None:
            return _Indexes(_existing(folder, self._indexes[folder].entries))
        return _packed(_existing(folder, self._results[folder, effort]))

    def _write(self, shards: Mapping[str, object]) -> None:
        if self._folder and shards:
            with suppress(OSError):
                _prepare(self._folder)
                for name, shard in shards.items():
                    body = json.dumps(shard, default=as_row, separators=(",", ":")).encode()
                    _replace(os.path.join(self._folder, name), _sealed(body))

    def _indexes_of(self, folder: str) -> _Indexes:
        if folder not in self._indexes:
            self._indexes[folder] = self._read(_Indexes, _name(folder, None))
        return self._indexes[folder]

    def _results_of(self, folder: str, effort: Effort) -> dict[str, Results]:
        if (folder, effort) not in self._results:
            self._results[folder, effort] = _unpacked(self._read(_Results, _name(folder, effort)))
        return self._results[folder, effort]

    def _read(self, kind: type[_Shard], name: str) -> _Shard:
        if self._folder:
            with suppress(SourceError, ValueError, RecursionError):
                data = read_bytes(os.path.join(self._folder, name))
                body = data.partition(b'"data":')[2][:-1]
                if data == _sealed(body):
                    return load(kind, json.loads(body))
        return kind()


def _name(folder: str, effort: Effort | None) -> str:
    return f"{digest(folder)}.{'index' if effort is None else effort.name}.json"


def _snapshot_name(effort: Effort) -> str:
    return f"snapshot.{effort.name}.json"


def _sealed(body: bytes) -> bytes:
    """A file's content. Damage, or another version of the checker, gives another checksum."""
    head = f'{{"format":{_FORMAT},"checksum":"{digest(checker_version() + digest(body))}","data":'
    return head.encode() + body + b"}"


@cache
def checker_version() -> str:
    """A digest of what decides a report apart from the project: our code, Python and LibCST."""
    package = os.path.dirname(os.path.abspath(srfi94_lint.__file__))
    paths = sorted(
        os.path.join(folder, name)
        for folder, _, names in os.walk(package)
        for name in names
        if name.endswith(".py")
    )
    if (libcst := importlib.util.find_spec("libcst")) and libcst.origin:
        paths.append(os.path.join(os.path.dirname(libcst.origin), "_version.py"))
    parts = [sys.version]
    for path in paths:
        with suppress(SourceError):
            parts.append(digest(read_bytes(path)))
    return digest("\0".join(parts))


def _packed(files: dict[str, Results]) -> _Results:
    table: dict[Read, str] = {}

    def entry(result: Result) -> _Entry:
        positions = [table.get(r) or table.setdefault(r, str(len(table))) for r in result.reads]
        return _Entry(result.report, " ".join(positions), result.anchors, result.has_requirements)

    entries = {
        name: {key: tuple(map(entry, kept)) for key, kept in results.items()}
        for name, results in files.items()
    }
    keys: dict[str, int] = {}
    reads = tuple(
        f"{question} {keys.setdefault(key, len(keys))} {answer} {name}"
        for (question, key, name), answer in table
    )
    return _Results(tuple(keys), reads, entries)


def _unpacked(shard: _Results) -> dict[str, Results]:
    questions = {question.value: question for question in Question}
    table: dict[str, Read] = {}

    def result(entry: _Entry) -> Result:
        return Result(
            entry.report,
            tuple(map(table.__getitem__, entry.reads.split())),
            entry.anchors,
            entry.has_requirements,
        )

    try:
        for position, text in enumerate(shard.reads):
            question, key, answer, name = text.split(" ", 3)
            table[str(position)] = Read(
                Query(questions[question], shard.keys[int(key)], name), answer
            )
        return {
            name: {key: tuple(map(result, entries)) for key, entries in results.items()}
            for name, results in shard.files.items()
        }
    except (LookupError, ValueError):
        return {}


def _existing(folder: str, entries: dict[str, Any]) -> dict[str, Any]:
    return {n: entry for n, entry in entries.items() if os.path.lexists(os.path.join(folder, n))}


def _prepare(folder: str) -> None:
    """Make the folder and have git and backups pass it by, unless it holds the user's files."""
    os.makedirs(folder, exist_ok=True)
    names = os.listdir(folder)
    if all(name.startswith(tuple(_MARKERS)) or _SHARD.match(name) for name in names):
        for name in _MARKERS.keys() - names:
            _replace(os.path.join(folder, name), _MARKERS[name].encode())


def _replace(path: str, data: bytes) -> None:
    """Readers see the old file or the new. A link at `path` is replaced, never followed."""
    temporary = f"{path}.{os.urandom(8).hex()}.tmp"
    try:
        with open(temporary, "xb") as file:
            file.write(data)
        os.replace(temporary, path)
    finally:
        with suppress(FileNotFoundError):
            os.unlink(temporary)
