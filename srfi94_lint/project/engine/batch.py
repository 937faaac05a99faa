"""Check many files: take what the cache has, and share out the rest among the cores."""

import os
from collections import deque
from collections.abc import Callable, Mapping, Sequence, Set
from contextlib import closing, suppress
from functools import partial
from typing import TYPE_CHECKING

from srfi94_lint.findings import Detail, FileReport
from srfi94_lint.project.engine.cache import Cache, Snapshot
from srfi94_lint.project.engine.collector import rare_collections
from srfi94_lint.project.engine.result import TOP_LEVEL, Effort, Result, internal_error
from srfi94_lint.project.modules.files import Files, Observations, Overrides, digest
from srfi94_lint.project.modules.index import Index

if TYPE_CHECKING:
    from srfi94_lint.project.engine.queries import Queries
    from srfi94_lint.project.engine.reviewer import Reviewer
    from srfi94_lint.project.engine.schedule import Schedule, Task

_SIZE_WORTH_A_PROCESS = 3_000
"""Of the functions to analyse, as the index counts it."""
_CHARACTERS_WORTH_A_PROCESS = 200_000
"""Of the files to index."""


def check_files(
    paths: Sequence[str],
    *,
    detail: Detail,
    possible: bool = False,
    source_roots: Sequence[str] = (),
    cache_dir: str | None = None,
    jobs: int | None = None,
    overrides: Overrides | None = None,
    focus: Mapping[str, Set[str]] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[FileReport]:
    """A report for each of the absolute paths, in their order.

    `possible` adds those findings to any `detail`.
    `jobs` is the number of processes; by default, as many as the work and the cores allow.
    `overrides` stand in for files on disk. `progress` gets the files done and the files in all.
    Of a file in `focus`, only the top level and the functions under those names need be analysed.
    """
    paths = [os.path.abspath(path) for path in paths]
    distinct = list(dict.fromkeys(paths))
    cache, files = Cache(cache_dir), Files(overrides)
    request = digest("\0".join([*map(os.path.abspath, source_roots), "", *distinct]))
    effort = Effort.of(detail, possible)
    is_plain = not (overrides or focus)
    with rare_collections():
        last = cache.snapshot(effort) if is_plain else Snapshot()
        if last.request == request and files.agrees_with(last.disk):
            reports = {report.path: report for report in last.reports}
        else:
            from srfi94_lint.project.engine.queries import Queries

            queries = Queries(files, source_roots, cache)
            reports, is_repeatable = _check(queries, distinct, effort, focus or {}, jobs, progress)
            cache.save()
            if is_repeatable and is_plain:
                snapshot = Snapshot(request, files.observations(), tuple(reports.values()))
                cache.save_snapshot(effort, snapshot)
    if progress is not None:
        progress(len(distinct), len(distinct))
    return [reports[path] for path in paths]


def _check(
    queries: "Queries",
    paths: Sequence[str],
    effort: Effort,
    focus: Mapping[str, Set[str]],
    jobs: int | None,
    progress: Callable[[int, int], None] | None,
) -> tuple[dict[str, FileReport], bool]:
    """The reports, and whether they follow from what this process has seen of the disk."""
    from srfi94_lint.project.engine.schedule import Schedule

    _index_first(queries, paths, jobs)
    schedule = Schedule(queries, paths, effort, focus)
    is_consistent = not schedule.tasks or _analyse(queries, schedule, jobs, progress)
    results = (result for each in schedule.results.values() for result in each.values())
    is_repeatable = is_consistent and all(result.reads for result in results)
    return {path: schedule.report(path) for path in paths}, is_repeatable


def _index_first(queries: "Queries", paths: Sequence[str], jobs: int | None) -> None:
    """Index the files' neighbourhoods now, or each worker would do it for itself."""
    files, cache = queries.files, queries.cache
    wanted = dict.fromkeys([*paths, *queries.neighbourhoods.candidates(paths)])
    missing = [path for path in wanted if cache.index(path, files[path].digest) is None]
    missing.sort(key=lambda path: -files[path].size)
    work = sum(files[path].size for path in missing)
    count = min(jobs or _cores(), work // _CHARACTERS_WORTH_A_PROCESS)
    if min(count, len(missing)) < 2:
        return
    # Forked workers inherit this module, where each would load it for itself.
    import srfi94_lint.project.modules.indexer  # noqa: F401
    from srfi94_lint.project.engine.workers import spread

    shares = deque(missing[start::count] for start in range(min(count, len(missing))))
    index_all = partial(_indexes, queries)
    with closing(spread(index_all, shares, lambda: len(shares), _load_the_analysis)) as outcomes:
        for _, indexes in outcomes:
            for path, index in () if isinstance(indexes, str) else indexes.items():
                cache.keep_index(path, files[path].digest, index)


def _indexes(queries: "Queries", paths: list[str]) -> dict[str, Index]:
    found = {}
    for path in paths:
        with suppress(Exception):  # The check that needs it fails in the same way, and reports it.
            found[path] = queries.index(path)
    return found


def _load_the_analysis() -> None:
    """Import LibCST and the interpreter once, for forked workers to inherit."""
    import srfi94_lint.project.engine.reviewer
    import srfi94_lint.syntax.lower.statements  # noqa: F401


def _analyse(
    queries: "Queries",
    schedule: "Schedule",
    jobs: int | None,
    progress: Callable[[int, int], None] | None,
) -> bool:
    """Work off the schedule. False if a worker saw the disk otherwise than this process does."""
    _load_the_analysis()
    from srfi94_lint.project.engine.loader import Modules
    from srfi94_lint.project.engine.reviewer import Reviewer
    from srfi94_lint.project.engine.workers import spread

    tasks, total, done = schedule.tasks, len(schedule.results), 0

    def worth() -> int:
        most = jobs or min(_cores(), sum(task.size for task in tasks) // _SIZE_WORTH_A_PROCESS)
        return min(most, len(tasks))

    is_consistent = True
    queries.files.news()  # The workers start from all that is known here.
    review = partial(_review, Reviewer(queries, Modules()), queries.files)
    with closing(spread(review, tasks, worth)) as outcomes:
        for task, outcome in outcomes:
            if isinstance(outcome, str):
                outcome = {TOP_LEVEL: internal_error(task.path, outcome)}, Observations()
            results, seen = outcome
            is_consistent &= queries.files.confirm(seen)
            schedule.add(task.path, results)
            if progress is not None:
                done = max(done, total - 1 - len({each.path for each in tasks}))
                progress(done, total)
    return is_consistent


def _review(
    reviewer: "Reviewer", files: Files, task: "Task"
) -> tuple[dict[str, Result], Observations]:
    return reviewer(task), files.news()


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
