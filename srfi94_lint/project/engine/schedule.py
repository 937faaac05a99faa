"""Finds the definitions that need a result, takes what the cache has, and lists the rest."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import NamedTuple

from srfi94_lint.findings import Detail, FileReport
from srfi94_lint.project.engine.anchors import moved
from srfi94_lint.project.engine.assembly import assemble
from srfi94_lint.project.engine.queries import Queries
from srfi94_lint.project.engine.result import TOP_LEVEL, Effort, Result
from srfi94_lint.project.modules.relevance import Relevance
from srfi94_lint.project.modules.symbols import Symbol

_LARGEST_TASK = 2_000
"""In the index's measure of size. A large file is shared out in parts."""


class Task(NamedTuple):
    """Some definitions of one file, to be analysed."""

    path: str
    keys: tuple[str, ...]
    effort: Effort
    size: int


class Schedule:
    """The outcome of each of `tasks` goes to `add`, which may add more. Then `report` is ready."""

    def __init__(
        self,
        queries: Queries,
        paths: Sequence[str],
        effort: Effort,
        focus: Mapping[str, Set[str]] | None = None,
    ) -> None:
        self.tasks: deque[Task] = deque()
        self.results: dict[str, dict[str, Result]] = {path: {} for path in paths}
        self._queries = queries
        self._effort = effort
        self._relevance: Relevance | None = None
        if effort.detail > Detail.FINDINGS or (effort.possible and focus):
            self._want({path: self._keys_under(path, (focus or {}).get(path)) for path in paths})
            return
        groups = queries.neighbourhoods.groups(*paths)
        self._relevance = Relevance(queries.graph, queries.index, paths, groups)
        self._want({path: [TOP_LEVEL] for path in paths if not queries.index(path).is_readable})
        self._advance()

    def add(self, path: str, results: Mapping[str, Result]) -> None:
        for key, result in results.items():
            self._keep(path, key, result)
        self._advance()

    def _keep(self, path: str, key: str, result: Result) -> None:
        self.results[path][key] = result
        if result.has_requirements and self._relevance:
            self._relevance.note_requirements(
                Symbol(path, self._queries.functions(path)[key][1].name)
            )

    def _advance(self) -> None:
        while self._relevance and (found := self._relevance.take()):
            names = defaultdict(set)
            for path, name in found:
                if path in self.results and self._queries.index(path).is_readable:
                    names[path].add(name)
            self._want({path: self._keys(path, each) for path, each in names.items()})

    def _keys(self, path: str, names: set[str]) -> list[str]:
        functions = self._queries.functions(path).items()
        return [TOP_LEVEL] * ("" in names) + [k for k, (_, f) in functions if f.name in names]

    def _keys_under(self, path: str, names: Set[str] | None) -> list[str]:
        """The top level, and the functions at or inside one of the names, or else all."""
        prefixes = ("",) if names is None else tuple(f"{name}." for name in names)
        functions = self._queries.functions(path).items()
        return [TOP_LEVEL, *(k for k, (_, f) in functions if f"{f.name}.".startswith(prefixes))]

    def _want(self, keys: Mapping[str, Iterable[str]]) -> None:
        queries, tasks = self._queries, list[Task]()
        for path, wanted in keys.items():
            known, missing = queries.cache.results(path, self._effort), []
            for key in wanted:
                if result := next((r for r in known.get(key, ()) if queries.holds(r.reads)), None):
                    self._keep(path, key, moved(result, queries))
                else:
                    missing.append(key)
            tasks += self._tasks(path, missing)
        if tasks:
            # Neighbouring files use the same classes and callees, so one worker should get them.
            pending = sorted([*self.tasks, *tasks])
            self.tasks.clear()
            self.tasks += pending

    def _tasks(self, path: str, keys: Sequence[str]) -> Iterable[Task]:
        functions, part, size = self._queries.functions(path), [], 0
        for key in keys:
            part.append(key)
            size += (
                functions[key][1].size
                if key in functions
                else self._queries.files[path].size // 100
            )
            if size > _LARGEST_TASK or key == keys[-1]:
                yield Task(path, tuple(part), self._effort, size)
                part, size = [], 0

    def report(self, path: str) -> FileReport:
        """A file's report. The cache gets its new results."""
        results = self.results[path]
        if failed := [result for result in results.values() if not result.reads]:
            return failed[0].report
        cache, keys = self._queries.cache, [TOP_LEVEL, *self._queries.functions(path)]
        known = cache.results(path, self._effort)
        kept = {
            k: _latest(results.get(k), known.get(k, ())) for k in keys if k in results or k in known
        }
        if kept != known:
            cache.keep_results(path, self._effort, kept)
        return assemble(path, [results[key].report for key in keys if key in results])


def _latest(result: Result | None, known: tuple[Result, ...]) -> tuple[Result, ...]:
    """One older result stays, for a check that compares two revisions and for an undo."""
    if result is None or any(result.reads is each.reads for each in known):
        return known
    return result, *known[:1]
