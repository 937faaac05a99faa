"""Analyses the definitions that the cache has no result for."""

from __future__ import annotations

import gc
from functools import cached_property
from typing import NamedTuple

from srfi94_lint.analysis.interprocedural.analyzer import Analyzer
from srfi94_lint.analysis.interprocedural.summaries import has_requirements
from srfi94_lint.findings import FileReport
from srfi94_lint.project.engine.anchors import anchors_of
from srfi94_lint.project.engine.assembly import assemble
from srfi94_lint.project.engine.collector import collect_young
from srfi94_lint.project.engine.loader import Modules, RecordingProgram
from srfi94_lint.project.engine.queries import Queries
from srfi94_lint.project.engine.result import TOP_LEVEL, Query, Question, Result, internal_error
from srfi94_lint.project.engine.schedule import Task
from srfi94_lint.rules.review import review
from srfi94_lint.syntax.source import SourceError
from srfi94_lint.syntax.stack import with_deep_stack


class _Analysis(NamedTuple):
    program: RecordingProgram
    analyzer: Analyzer


class Reviewer:
    """One analysis serves all its tasks, so a fact about a class or a callee is computed once."""

    def __init__(self, queries: Queries, modules: Modules) -> None:
        self._queries = queries
        self._modules = modules

    @cached_property
    def _analysis(self) -> _Analysis:
        program = RecordingProgram(self._queries, self._modules)
        return _Analysis(program, Analyzer(program))

    def __call__(self, task: Task) -> dict[str, Result]:
        """The result for each key. Whatever goes wrong becomes the `error` of one."""
        if self._modules.trim():
            vars(self).pop("_analysis", None)
            gc.collect()
        try:
            return with_deep_stack(lambda: {key: self._result(task, key) for key in task.keys})
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A panic in LibCST's parser is no `Exception`.
            vars(self).pop("_analysis", None)
            return {TOP_LEVEL: internal_error(task.path, f"{type(error).__name__}: {error}")}

    def _result(self, task: Task, key: str) -> Result:
        whole_file = Query(Question.FILE, task.path)
        binds_callers = False
        with self._modules.tracker.recording() as found:
            try:
                report, binds_callers = self._review(task, key)
            except SourceError as error:
                report = FileReport(task.path, error=str(error))
        self._analysis.analyzer.analyse.clear()
        collect_young()
        anchors, needed = anchors_of(report, self._queries)
        needed |= {query for query in found if isinstance(query, Query)}
        if key == TOP_LEVEL or report.error:
            needed.add(whole_file)
        reads = tuple(map(self._queries.read, sorted(needed)))
        return Result(report, reads, anchors, binds_callers)

    def _review(self, task: Task, key: str) -> tuple[FileReport, bool]:
        program, analyzer = self._analysis
        module = program.load(task.path)
        if key != TOP_LEVEL:
            function = program.function(module, key)
            report = review(analyzer, module, function, *task.effort)
            return report, has_requirements(analyzer.analyse(function), program)
        functions = [] if self._queries.index(task.path).is_readable else module.functions
        reports = [review(analyzer, module, each, *task.effort) for each in (None, *functions)]
        return assemble(task.path, reports), False
