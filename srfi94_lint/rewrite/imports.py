"""Adding imports as the file writes its own: in the statement or the section where they belong."""

import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from functools import cached_property
from itertools import dropwhile, groupby, pairwise, takewhile
from typing import NamedTuple

from srfi94_lint.rewrite.edits import Edit
from srfi94_lint.syntax.scan import Line, logical_lines, mask
from srfi94_lint.syntax.source import Source

_IMPORT = re.compile(r"import\s+(?P<plain>[\w.]+)[^;]*|from\s*(?P<source>[\w.]+)\s*\bimport\b[^;]*")
_IMPORTED_NAME = re.compile(r"(\w+)(?:\s+as\s+\w+)?")
_DOCSTRING = re.compile(r"""(?:\(?\s*[rRuU]?("{3}|'{3}|"|') *\1\s*\)?)+""")
# What may stand before the imports, and cannot be in need of a new one.
_PREAMBLE = re.compile(r"""__\w+__ *=[\s"'\[\](),]*""")


class Import(NamedTuple):
    """`import module as alias`, or with a `name`, `from module import name`."""

    module: str
    name: str = ""
    alias: str = ""


class _Section(IntEnum):
    FUTURE = 1
    STANDARD = 2
    THIRD_PARTY = 3
    OWN = 4


class _Rank(NamedTuple):
    """The order that isort and ruff give to statements."""

    section: _Section
    is_from: bool
    module: str


class _Statement(NamedTuple):
    rank: _Rank
    module: str
    line: Line


class Imports:
    """The imports with which a file opens."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._code = mask(source.text)
        self._lines = logical_lines(self._code)

    def takes_names_from(self, module: str) -> bool:
        return self._list_of(module) is not None

    def adding(self, wanted: Iterable[Import]) -> list[Edit]:
        """Insertions that do not depend on each other, so that those of two calls can be mixed."""
        edits, names, fresh = [], defaultdict(list), []
        for module, name, alias in sorted(set(wanted), key=lambda each: _name_order(each.name)):
            if not name:
                text = f"import {module} as {alias}" if alias else f"import {module}"
                fresh.append((self._rank(module, is_from=False), text))
            elif line := self._list_of(module):
                edits.append(self._extension(line, name))
            else:
                names[module].append(name)
        for module, listed in names.items():
            text = f"from {module} import {', '.join(listed)}"
            fresh.append((self._rank(module, is_from=True), text))
        fresh.sort()
        if self._statements:
            return edits + list(self._among_others(fresh))
        return [self._as_the_first(fresh)] if fresh else []

    @cached_property
    def _statements(self) -> list[_Statement]:
        lines = dropwhile(
            lambda line: _DOCSTRING.fullmatch(line.text) or _PREAMBLE.fullmatch(line.text),
            self._lines,
        )
        statements = []
        for line in lines:
            if not (found := _IMPORT.fullmatch(line.text)):
                break
            module = found["plain"] or found["source"]
            statements.append(_Statement(self._rank(module, bool(found["source"])), module, line))
        return statements

    def _rank(self, module: str, is_from: bool) -> _Rank:
        package, folder = module.partition(".")[0], os.path.dirname(self._source.path)
        if package in sys.stdlib_module_names:
            section = _Section.FUTURE if package == "__future__" else _Section.STANDARD
        elif package in ("", *folder.split(os.sep)) or os.path.exists(f"{folder}/{package}.py"):
            section = _Section.OWN
        else:
            section = _Section.THIRD_PARTY
        return _Rank(section, is_from, module.lower())

    def _list_of(self, module: str) -> Line | None:
        """The statement `from module import ...`, if it lists its names."""
        lines = (s.line for s in self._statements if s.rank.is_from and s.module == module)
        return next((line for line in lines if "*" not in line.text), None)

    def _extension(self, line: Line, name: str) -> Edit:
        """A name, put in order, and on a row of its own if the others have theirs."""
        code, start = self._code, line.start + _after_keyword(line.text)
        listed = list(_IMPORTED_NAME.finditer(code, start, line.end))
        later = next((n for n in listed if _name_order(n[1]) > _name_order(name)), None)
        beside = later or listed[-1]
        row_start = code.rfind("\n", 0, beside.start()) + 1
        margin = code[row_start : beside.start()]
        rest = code[beside.end() : self._end_of_row(beside.end())]
        if not margin.strip() and rest.strip() == ",":
            at = row_start if later else self._end_of_row(beside.end())
            return _insertion(at, f"{margin}{name},\n")
        return (
            _insertion(later.start(), f"{name}, ")
            if later
            else _insertion(beside.end(), f", {name}")
        )

    def _among_others(self, fresh: Sequence[tuple[_Rank, str]]) -> Iterator[Edit]:
        for (offset, above, below), group in groupby(fresh, lambda each: self._slot(each[0])):
            rows = [(rank.section, f"{text}\n") for rank, text in group]
            rows = [(above or rows[0][0], ""), *rows, (below or rows[-1][0], "")]
            yield _insertion(offset, self._with_gaps(rows))

    def _slot(self, rank: _Rank) -> tuple[int, _Section | None, _Section | None]:
        """Where a new statement goes, with the section of the statement above or below it."""
        peers = [each for each in self._statements if each.rank.section is rank.section]
        if peers and rank < peers[0].rank:
            return peers[0].line.start, None, rank.section
        if earlier := list(takewhile(lambda each: each.rank <= rank, peers or self._statements)):
            return self._end_of_row(earlier[-1].line.end), earlier[-1].rank.section, None
        return self._statements[0].line.start, None, self._statements[0].rank.section

    def _with_gaps(self, rows: Sequence[tuple[_Section, str]]) -> str:
        """Rows with a blank one between sections, unless the file leaves none."""
        is_dense = any(
            above.rank.section is not below.rank.section
            and self._end_of_row(above.line.end) == below.line.start
            for above, below in pairwise(self._statements)
        )
        return rows[0][1] + "".join(
            "\n" * (above is not section and not is_dense) + text
            for (above, _), (section, text) in pairwise(rows)
        )

    def _as_the_first(self, fresh: Sequence[tuple[_Rank, str]]) -> Edit:
        """Below the docstring or the opening comments. Other comments stay with their code."""
        first = self._lines[0]
        if ";" in first.text and (found := _shared_opening(first.text)):
            return _insertion(first.start + found, "".join(f"{text}; " for _, text in fresh))
        block = self._with_gaps([(rank.section, f"{text}\n") for rank, text in fresh])
        has_docstring = _DOCSTRING.fullmatch(first.text) is not None
        offset = self._end_of_row(first.end) if has_docstring else self._after_header()
        follower = self._lines[has_docstring].text
        rest = self._source.text[offset:]
        blank = len(rest) - len(rest.lstrip("\n"))
        wanted = 2 if re.match(r"@|(?:async|def|class)\b", follower) else 1
        return _insertion(offset, "\n" * bool(offset) + block + "\n" * max(0, wanted - blank))

    def _after_header(self) -> int:
        """The end of the opening comments, which may hold `#!`, the encoding or a licence."""
        text, offset, first = self._source.text, 0, self._lines[0].start
        while text[offset:first].lstrip(" \t\f").startswith("#") or (
            # The encoding may be declared on the second row, after a blank one.
            offset == 0 and text[:first].lstrip().startswith("#")
        ):
            offset = self._end_of_row(offset)
        return offset

    def _end_of_row(self, offset: int) -> int:
        return self._code.find("\n", offset) + 1 or len(self._code)


def _shared_opening(line: str) -> int:
    """How much of a line with semicolons must stay first: a docstring and future imports."""
    offset = 0
    for part in re.findall(r"[^;]*;\s*", line):
        if not (_DOCSTRING.fullmatch(part.rstrip("; ")) or "__future__" in part):
            break
        offset += len(part)
    return offset


def _after_keyword(statement: str) -> int:
    found = re.search(r"\bimport\b", statement)
    assert found
    return found.end()


def _name_order(name: str) -> tuple[bool, bool, str]:
    """Constants, then classes, then the rest, as isort has them."""
    return not (name.isupper() and len(name) > 1), not name[:1].isupper(), name.lower()


def _insertion(offset: int, text: str) -> Edit:
    return Edit(offset, offset, (text,))
