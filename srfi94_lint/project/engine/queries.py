"""The project's answers to the analysis, as plain data, so that the cache can ask again."""

import os
from collections.abc import Iterable, Sequence
from contextlib import suppress

from srfi94_lint.findings import Detail
from srfi94_lint.project.engine.cache import Cache
from srfi94_lint.project.engine.result import Query, Result
from srfi94_lint.project.modules.files import Files, digest
from srfi94_lint.project.modules.index import Index, build_index
from srfi94_lint.project.modules.layout import Layout, namespace_folders
from srfi94_lint.project.modules.neighbourhood import Neighbourhoods
from srfi94_lint.project.modules.star_imports import StarImports
from srfi94_lint.syntax.source import Source

_GIVE_MODULES = frozenset({"resolve", "submodule", "stub", "heirs"})


class Queries:
    """The project as one view of the disk shows it."""

    def __init__(self, files: Files, source_roots: Sequence[str], cache: Cache) -> None:
        self.files = files
        self.source_roots = [os.path.abspath(root) for root in source_roots]
        self.cache = cache
        self.layout = Layout(files, self.source_roots)
        self.neighbourhoods = Neighbourhoods(self.layout, self.index)
        self._stars = StarImports(self.layout, self.index)
        self._answers: dict[Query, Sequence[str]] = {}
        self._digests: dict[Query, str] = {}

    def __reduce__(self) -> tuple[object, ...]:
        """A spawned worker gets the same view, and works out the answers afresh."""
        return Queries, (self.files, self.source_roots, self.cache)

    def index(self, path: str) -> Index:
        file = self.files[path]
        index = self.cache.index(path, file.digest)
        if index is None:
            index = build_index(file.content.text if isinstance(file.content, Source) else "")
            self.cache.keep_index(path, file.digest, index)
        return index

    def ask(self, query: Query) -> Sequence[str]:
        """The keys of modules, or names. For a yes or no, the name asked about or nothing."""
        if query not in self._answers:
            self._answers[query] = self._answer(*query)
        return self._answers[query]

    def _answer(self, method: str, key: str, name: str) -> Sequence[str]:
        found = None
        if method == "submodule":
            found = self.layout.submodule(key, name)
        elif namespace_folders(key):
            pass  # It holds no code.
        elif method == "resolve":
            found = self.layout.resolve(key, name)
        elif method == "stub":
            found = self.layout.stub(key)
        elif method == "is_stored":
            found = name if self.neighbourhoods.is_stored(key, name) else None
        elif method == "stars":
            return self._stars.offering(key, name)
        elif method == "heirs":
            return self.neighbourhoods.heirs(key, name)
        elif method == "numeric_names":
            return self.neighbourhoods.numeric_names(key)
        return [found] if found else []

    def remembered(self, path: str, detail: Detail) -> Result | None:
        """The cached result for a file, if it still holds."""
        result = self.cache.result(path, detail)
        # If a query fails now, the check that follows reports why.
        with suppress(Exception):
            if result and result.fingerprint == self.fingerprint(path, result.queries):
                return result
        return None

    def files_given(self, queries: Iterable[Query]) -> dict[str, str]:
        """The files that answer some queries, with their digests."""
        keys = (
            key for query in queries if query.method in _GIVE_MODULES for key in self.ask(query)
        )
        return {key: self.files[key].digest for key in keys if not namespace_folders(key)}

    def fingerprint(self, path: str, queries: Iterable[Query]) -> str:
        """A digest of a file, of the answers to its queries, and of the files among those."""
        parts = [path, self.files[path].digest, *self.source_roots]
        for query in queries:
            if query not in self._digests:
                answer = [*query, *self.ask(query), *self.files_given([query]).values()]
                self._digests[query] = digest("\0".join(answer))
            parts.append(self._digests[query])
        return digest("\0".join(parts))
