"""A baseline's file: version 1 JSON, which may hold the marks of a merge conflict."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from srfi94_lint.findings import Verdict
from srfi94_lint.project.atomic import write_atomically
from srfi94_lint.project.filters.identity import Entry
from srfi94_lint.project.usage import UsageError

_VERSION = 1
_VERDICTS = [verdict.value for verdict in Verdict if verdict is not Verdict.PROVED]
_MARK = re.compile(r"^([<|=>])\1{6,}(?: .*)?\r?$", re.MULTILINE)
_STRING = r'"(?:[^"\\\n]|\\.)*"'
_PART = re.compile(
    rf'"version"\s*:\s*(?P<version>\d+)|(?P<file>{_STRING})\s*:\s*\[|'
    rf"(?P<entry>\{{(?:\s*{_STRING}\s*:\s*{_STRING}\s*,?)+\s*\}})"
)


class Stored(NamedTuple):
    files: dict[str, list[Entry]]
    is_conflicted: bool = False


def load(path: str) -> Stored:
    """The entries by file name. A file that is missing or blank has none."""
    try:
        with open(path, "rb") as stream:
            data = stream.read()
    except FileNotFoundError:
        return Stored({})
    except OSError as error:
        raise UsageError(f"{path}: cannot read the baseline: {error.strerror}") from None
    if not data.strip():
        return Stored({})
    try:
        text = data.decode(json.detect_encoding(data))
        is_conflicted = {"<", "=", ">"} <= set(_MARK.findall(text))
        content = (
            _both_sides(text) if is_conflicted else json.loads(text, object_pairs_hook=_joined)
        )
        if (version := content["version"]) == _VERSION:
            files = {name: [*map(_entry, entries)] for name, entries in content["files"].items()}
            return Stored(files, is_conflicted)
        cause = f"a baseline of version {version!r}, and this release reads version {_VERSION}"
        raise UsageError(f"{path}: {cause}; upgrade srfi94-lint")
    except UsageError:
        raise
    except json.JSONDecodeError as error:
        cause = f"invalid JSON on line {error.lineno}"
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        cause = "its fields are wrong"
    raise UsageError(f"{path}: not a baseline: {cause}; mend it, or restore it from git")


def save(path: str, files: Mapping[str, Sequence[Entry]]) -> None:
    """One entry a line, so that a merge can never mix the fields of two."""
    blocks = [
        f"    {json.dumps(name)}: [\n"
        + ",\n".join(f"      {json.dumps(entry._asdict())}" for entry in sorted(entries))
        + "\n    ]"
        for name, entries in sorted(files.items())
        if entries
    ]
    table = "{\n" + ",\n".join(blocks) + "\n  }" if blocks else "{}"
    try:
        write_atomically(path, f'{{\n  "version": {_VERSION},\n  "files": {table}\n}}\n'.encode())
    except OSError as error:
        raise UsageError(f"{path}: cannot write the baseline: {error.strerror}") from None


def _entry(fields: dict[str, str]) -> Entry:
    entry = Entry(**fields)
    if entry.verdict not in _VERDICTS or not all(isinstance(field, str) for field in entry):
        raise ValueError(entry)
    return entry


def _joined(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A clean merge lists a file twice if both branches gave it its first entries."""
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            value = table[key] + [entry for entry in value if entry not in table[key]]
        table[key] = value
    return table


def _both_sides(text: str) -> dict[str, Any]:
    """The content of a conflicted file: each entry as often as any one list has it."""
    lists: dict[str, Counter[Entry]] = defaultdict(Counter)
    for mark in "<=":
        for name, entries in _lists(_side(text, mark)):
            lists[name] |= Counter(entries)
    files = {name: [e._asdict() for e in counts.elements()] for name, counts in lists.items()}
    versions = (int(part["version"]) for part in _PART.finditer(text) if part["version"])
    return {"version": max(versions), "files": files}


def _side(text: str, opening_mark: str) -> str:
    """What is outside the conflicts, and of each conflict the part that follows a mark."""
    outside, *rest = _MARK.split(text)
    parts = zip(rest[::2], rest[1::2], strict=True)
    return outside + "".join(part for mark, part in parts if mark in (opening_mark, ">"))


def _lists(side: str) -> list[tuple[str, list[Entry]]]:
    """Each file's entries, whatever a merge has done to the commas and brackets between them."""
    lists: list[tuple[str, list[Entry]]] = [("", [])]
    for part in _PART.finditer(side):
        if part["file"]:
            lists.append((json.loads(part["file"]), []))
        elif part["entry"]:
            lists[-1][1].append(_entry(json.loads(part["entry"])))
    return lists[1:]
