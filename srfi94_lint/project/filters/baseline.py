"""The findings that a project has accepted, known by what they say and not by their line."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from srfi94_lint.findings import FileReport, Finding, Verdict
from srfi94_lint.project.atomic import write_atomically
from srfi94_lint.project.filters.texts import Texts
from srfi94_lint.project.usage import UsageError

_VERSION = 1
_GRAVITY = {
    Verdict.UNPROVED.value: 0,
    Verdict.POSSIBLE.value: 0,
    Verdict.LIKELY.value: 1,
    Verdict.CERTAIN.value: 2,
}
_LONGEST_LINE = 200
_LAYOUT = re.compile(r"#.*|[\s\\]+")


class Entry(NamedTuple):
    """One accepted finding. `line` is the text of its line, and only tells twins apart."""

    scope: str
    code: str
    expression: str
    line: str
    verdict: str

    @classmethod
    def of(cls, finding: Finding, texts: Texts) -> "Entry":
        at = finding.location
        # Without what a formatter may change: spaces, comments, quotes and trailing commas.
        expression = _LAYOUT.sub("", texts.excerpt(at)).replace('"', "'")
        expression = re.sub(r",(?=[)\]}])", "", expression)
        line = texts.line(at, at.row).strip()[:_LONGEST_LINE]
        return cls(finding.scope, finding.code, expression, line, finding.verdict.value)

    @property
    def identity(self) -> tuple[str, str, str]:
        return self.scope, self.code, self.expression


class Baseline:
    """A baseline file. Its paths are relative to its folder, so it holds in any checkout."""

    def __init__(self, path: str) -> None:
        """Load the file at an absolute path. If there is none, the baseline is empty."""
        self.path = path
        self._files = _load(path)

    def new_findings(self, path: str, findings: Sequence[Finding], texts: Texts) -> list[Finding]:
        """The findings of a file that no entry covers. Each entry covers one, and none graver."""
        spare: dict[tuple[str, str, str], list[Entry]] = defaultdict(list)
        for entry in sorted(self._files.get(self._name(path), ()), key=_gravity):
            spare[entry.identity].append(entry)
        if not spare:
            return list(findings)

        def claim(entry: Entry, *, same_line: bool) -> bool:
            for old in spare[entry.identity]:
                if _gravity(old) >= _gravity(entry) and (old.line == entry.line or not same_line):
                    spare[entry.identity].remove(old)
                    return True
            return False

        # Untouched lines claim first, so that of two twins the added one is reported.
        pending = [(finding, Entry.of(finding, texts)) for finding in findings]
        pending = [(f, entry) for f, entry in pending if not claim(entry, same_line=True)]
        return [f for f, entry in pending if not claim(entry, same_line=False)]

    def accept(self, report: FileReport, texts: Texts) -> None:
        """Replace a file's entries by its findings."""
        self._files[self._name(report.path)] = [Entry.of(f, texts) for f in report.findings]

    def save(self) -> None:
        """Write the file, without the entries of files that are gone."""
        folder = os.path.dirname(self.path)
        files = {
            name: [entry._asdict() for entry in sorted(entries)]
            for name, entries in sorted(self._files.items())
            if entries and os.path.exists(os.path.join(folder, name))
        }
        text = json.dumps({"version": _VERSION, "files": files}, indent=2) + "\n"
        try:
            write_atomically(self.path, text.encode())
        except OSError as error:
            raise UsageError(f"{self.path}: cannot write the baseline: {error.strerror}") from None

    def _name(self, path: str) -> str:
        folder, name = os.path.split(path)
        real = os.path.join(os.path.realpath(folder), name)
        return os.path.relpath(real, os.path.realpath(os.path.dirname(self.path))).replace(
            os.sep, "/"
        )


def _gravity(entry: Entry) -> int:
    return _GRAVITY[entry.verdict]


def _load(path: str) -> dict[str, list[Entry]]:
    try:
        with open(path, "rb") as stream:
            data = stream.read()
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise UsageError(f"{path}: cannot read the baseline: {error.strerror}") from None
    if not data.strip():
        return {}
    try:
        content = json.loads(data)
        if (version := content["version"]) == _VERSION:
            return {name: [*map(_entry, entries)] for name, entries in content["files"].items()}
        cause = f"a baseline of version {version!r}, and this release reads version {_VERSION}"
    except json.JSONDecodeError as error:
        cause = f"not a baseline: invalid JSON on line {error.lineno}"
    except (AttributeError, KeyError, RecursionError, TypeError, ValueError):
        cause = "not a baseline: its fields are wrong"
    raise UsageError(f"{path}: {cause}; to start afresh, delete it and use --write-baseline")


def _entry(fields: dict[str, str]) -> Entry:
    entry = Entry(**fields)
    if entry.verdict not in _GRAVITY or not all(isinstance(field, str) for field in entry):
        raise ValueError(entry)
    return entry
