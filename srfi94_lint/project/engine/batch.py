"""Check many files: take what the cache has, and share out the rest among the cores."""

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from importlib import import_module
from typing import TypeVar

from srfi94_lint.findings import Detail, FileReport
from srfi94_lint.project.engine.cache import Cache
from srfi94_lint.project.engine.collector import rare_collections
from srfi94_lint.project.engine.queries import Queries
from srfi94_lint.project.engine.result import Result, internal_error
from srfi94_lint.project.modules.files import Files, Overrides
from srfi94_lint.project.modules.index import Index

_T = TypeVar("_T")

# The characters of source that make another process worth its start.
_SHARE_TO_CHECK = 100_000
_SHARE_TO_INDEX = 500_000
_SLOW_IMPORTS = ("srfi94_lint.syntax.lower.statements", "srfi94_lint.rules.review")


def check_files(
    paths: Sequence[str],
    *,
    detail: Detail,
    source_roots: Sequence[str] = (),
    cache_dir: str | None = None,
    jobs: int | None = None,
    overrides: Overrides | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> list[FileReport]:
    """A report for each of the absolute paths, in their order.

    `jobs` is the number of processes; by default, as many as the work and the cores allow.
    `overrides` stand in for files on disk. `progress` gets the files done and the files in all.
    """
    paths = [os.path.abspath(path) for path in paths]
    distinct = list(dict.fromkeys(paths))
    cache = Cache(cache_dir)
    answers = Queries(Files(overrides), source_roots, cache)
    reports: dict[str, FileReport] = {}

    def finish(result: Result) -> None:
        reports[result.report.path] = result.report
        if progress is not None:
            progress(len(reports), len(distinct))

    with rare_collections():
        _index_first(answers, distinct, jobs)
        for path in distinct:
            if result := answers.remembered(path, detail):
                finish(result)
        if stale := [path for path in distinct if path not in reports]:
            with closing(_check(answers, stale, detail, jobs)) as results:
                for result in results:
                    cache.keep_result(result, detail)
                    finish(result)
        cache.save()
    return [reports[path] for path in paths]


def _index_first(answers: Queries, paths: Sequence[str], jobs: int | None) -> None:
    """Index the files' neighbourhoods now, or each worker would do it for itself."""
    files, cache = answers.files, answers.cache
    wanted = dict.fromkeys([*paths, *answers.neighbourhoods.candidates(paths)])
    missing = [path for path in wanted if cache.index(path, files[path].digest) is None]
    count = min(jobs or _cores(), sum(files[path].size for path in missing) // _SHARE_TO_INDEX)
    with closing(_map(partial(_index, answers), missing, count)) as indexes:
        for path, index in indexes:
            if isinstance(index, Index):
                cache.keep_index(path, files[path].digest, index)


def _index(answers: Queries, path: str) -> Index | None:
    try:
        return answers.index(path)
    except Exception:
        return None  # The check that needs this index fails in the same way, and reports it.


def _check(
    answers: Queries, paths: Sequence[str], detail: Detail, jobs: int | None
) -> Generator[Result, None, None]:
    from srfi94_lint.project.engine.loader import Modules, check_file

    def order(path: str) -> tuple[str, int]:
        """A package's files stay together to share modules. The small ones fill the gaps last."""
        folder = os.path.dirname(path)
        return answers.layout.top_package(folder) or folder, -answers.files[path].size

    work = sum(answers.files[path].size for path in paths)
    count = jobs or min(_cores(), work // _SHARE_TO_CHECK)
    check = partial(check_file, answers, Modules(), detail)
    with closing(_map(check, sorted(paths, key=order), count, _SLOW_IMPORTS)) as results:
        for path, result in results:
            yield internal_error(path, result) if isinstance(result, str) else result


def _map(
    function: Callable[[str], _T], paths: Sequence[str], jobs: int, imports: Sequence[str] = ()
) -> Generator[tuple[str, _T | str], None, None]:
    """Each path with its result, or with the cause of its worker's death.

    Forked workers inherit the modules in `imports`, where each would load them for itself.
    """
    if min(jobs, len(paths)) < 2:
        return ((path, function(path)) for path in paths)
    from srfi94_lint.project.engine.workers import can_fork, spread

    for name in imports if can_fork() else ():
        import_module(name)
    return spread(function, paths, jobs)


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
