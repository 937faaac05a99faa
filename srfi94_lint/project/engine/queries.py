"""Answers queries from the indexes, as plain data, so that the cache can ask them again."""

import os
from collections import defaultdict
from collections.abc import Sequence
from functools import cache

from srfi94_lint.analysis.program import Outline
from srfi94_lint.project.engine.cache import Cache
from srfi94_lint.project.engine.result import Query, Question, Read
from srfi94_lint.project.modules import index as marks
from srfi94_lint.project.modules.call_graph import CallGraph
from srfi94_lint.project.modules.files import Files, digest
from srfi94_lint.project.modules.index import Definition, Extent, Index
from srfi94_lint.project.modules.layout import Layout, namespace_folders
from srfi94_lint.project.modules.neighbourhood import LOCAL, Neighbourhoods
from srfi94_lint.project.modules.star_imports import StarImports
from srfi94_lint.project.modules.symbols import Symbol, Symbols
from srfi94_lint.syntax.source import Source

_MOST_HEIRS = 40
_YES, _NO = ("yes",), ()


def outline_of(function: Definition) -> Outline:
    """The size keeps three binary digits, so that most edits leave it as it was."""
    dropped = max(function.size.bit_length() - 3, 0)
    mentions = function.mentions.split()
    return Outline(
        function.size >> dropped << dropped,
        marks.LOOP in mentions,
        marks.RAISE in mentions,
        marks.RETURN in mentions,
    )


class Queries:
    """The project as one view of the disk shows it."""

    def __init__(self, files: Files, source_roots: Sequence[str], store: Cache) -> None:
        self.files = files
        self.source_roots = [os.path.abspath(root) for root in source_roots]
        self.cache = store
        self.layout = Layout(files, self.source_roots)
        self.index = cache(self._index)
        self.functions = cache(self._functions)
        self.neighbourhoods = Neighbourhoods(self.layout, self.index)
        self.graph = CallGraph(Symbols(self.layout, self.index))
        self.ask = cache(self._answer)
        self.read = cache(self._read)
        self._is_current = cache(lambda read: self.read(read.query) == read)
        self._stars = StarImports(self.layout, self.index)
        self._words = cache(self._words_of)

    def __reduce__(self) -> tuple[object, ...]:
        """A spawned worker gets the same view, and works out the answers afresh."""
        return Queries, (self.files, self.source_roots, self.cache)

    def _index(self, path: str) -> Index:
        index = self.cache.index(path, self.files[path].digest)
        if index is None:
            from srfi94_lint.project.modules.indexer import build_index

            file = self.files[path]
            is_code = isinstance(file.content, Source)
            index = build_index(file.source().text) if is_code else Index(is_readable=False)
            self.cache.keep_index(path, file.digest, index)
        return index

    def _functions(self, path: str) -> dict[str, tuple[Extent, Definition]]:
        """A file's functions and methods, by key."""
        index = self.index(path)
        return {pair[0].key: pair for pair in zip(index.extents, index.functions, strict=True)}

    def _words_of(self, path: str) -> dict[str, list[str]]:
        """For each word, the keys of the file's functions that mention it."""
        keys = defaultdict(list)
        for key, (_, function) in self.functions(path).items():
            for word in set(function.words):
                keys[word].append(key)
        return keys

    def holds(self, reads: Sequence[Read]) -> bool:
        return bool(reads) and all(map(self._is_current, reads))

    def _read(self, query: Query) -> Read:
        return Read(query, digest("\0".join(self.ask(query)))[:12])

    def _answer(self, query: Query) -> Sequence[str]:
        question, key, name = query
        if question is Question.SUBMODULE:
            return _optional(self.layout.submodule(key, name))
        if namespace_folders(key):
            return _NO  # It holds no code.
        match question:
            case Question.RESOLVE:
                return _optional(self.layout.resolve(key, name))
            case Question.STUB:
                return _optional(self.layout.stub(key))
            case Question.MODULE_NAME:
                return [self.layout.module_name(key)]
            case Question.STARS:
                return self._stars.offering(key, name)
            case Question.IS_STORED:
                return _YES if self.neighbourhoods.is_stored(key, name) else _NO
            case Question.HEIRS:
                return [part for heir in self._heirs(Symbol(key, name)) for part in heir]
            case Question.CAN_FAIL:
                return _YES if self.graph.can_fail(Symbol(key, name)) else _NO
            case Question.RISKY_WORDS:
                return sorted(self.graph.risky_words(Symbol(key, name)))
        return self._about_text(question, key, name)

    def _heirs(self, base: Symbol) -> list[Symbol]:
        """Each must be parsed, so a great many are given as one that cannot be read."""
        namesakes = self.neighbourhoods.heirs(base.path, base.word)
        heirs = [each for each in namesakes if self.graph.symbols.may_inherit(each, base)]
        return heirs if len(heirs) <= _MOST_HEIRS else [Symbol(base.path, LOCAL)]

    def _about_text(self, question: Question, path: str, name: str) -> Sequence[str]:
        """The answers that follow from one file alone."""
        index = self.index(path)
        if question in (Question.MENTIONS, Question.IS_CAPTURED):
            outside = index.top_level.words
            if question is Question.IS_CAPTURED and marks.LAMBDA not in outside:
                outside = []
            is_used = name in self._words(path) or name in outside or name in index.words.split()
            return _YES if is_used else _NO
        if question is Question.FILE or not index.is_readable:
            return [self.files[path].digest]
        functions = self.functions(path)
        match question:
            case Question.NAME:
                return [index.statements, index.signatures.get(name, "")]
            case Question.IS_USED_AT_TOP_LEVEL:
                return _YES if name in index.top_level.words else _NO
            case Question.USERS:
                return self._words(path).get(name, _NO)
            case Question.OWNERS:
                members = (each.name.rpartition(".") for each in index.functions + index.variables)
                return sorted({owner for owner, _, word in members if owner and word == name})
            case Question.ACCESSES:
                return [
                    f"{access} {key}"
                    for key, (_, method) in functions.items()
                    if method.accesses and method.name.rpartition(".")[0] == name
                    for access in method.accesses.split()
                ]
            case Question.OUTLINE if name in functions:
                return [str(int(part)) for part in outline_of(functions[name][1])]
            case Question.BODY if name in functions:
                extent, function = functions[name]
                around = Query(Question.NAME, path, function.name.partition(".")[0])
                return [extent.digest, *self.ask(around)]
        return _NO


def _optional(key: str | None) -> Sequence[str]:
    return [key] if key else _NO
