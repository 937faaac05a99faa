"""The one way from paths to what a user is shown, for every driver.

The analysis reports all that it finds. A `Checker` runs it under each file's settings, and then
applies the selection, `noqa` comments and the baseline.
"""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from srfi94_lint.findings import Detail, FileReport, Finding
from srfi94_lint.project.config.discovery import Discovery, is_excluded
from srfi94_lint.project.config.settings import Options, Settings, SettingsFinder
from srfi94_lint.project.engine.batch import check_files
from srfi94_lint.project.engine.result import internal_error
from srfi94_lint.project.filters.baseline import Baseline
from srfi94_lint.project.filters.suppression import UNUSED_NOQA, Suppressions
from srfi94_lint.project.filters.texts import Texts
from srfi94_lint.project.notebooks import Notebooks
from srfi94_lint.project.usage import UsageError

Progress = Callable[[int, int], None]
"""Told how many files are done, of how many."""


class Checker:
    """One check. It reads settings, baselines and texts once, so make a new one after an edit.

    `overrides` maps paths to contents that stand in for the files. A driver that keeps its own
    `Workspace` asks for `settings` and `detail`, and passes each report through `apply`. Any
    method may raise `UsageError`.
    """

    def __init__(
        self, options: Options | None = None, overrides: Mapping[str, bytes | str] | None = None
    ) -> None:
        self._options = options or Options()
        self._overrides = {os.path.abspath(p): text for p, text in (overrides or {}).items()}
        self._finder = SettingsFinder(self._options)
        self._baselines: dict[str, Baseline] = {}
        self.texts = Texts(self._overrides)
        self.suppressed = 0
        """How many findings `noqa` comments have silenced so far."""
        self.accepted = 0
        """How many findings a baseline has covered so far."""
        self.hidden: list[tuple[Finding, str]] = []
        """The findings of both kinds, each with `noqa` or `baseline`."""

    def settings(self, path: str) -> Settings:
        return self._finder.for_file(os.path.abspath(path))

    def detail(self, path: str) -> Detail:
        """The least detail that holds all the findings that the file's settings show."""
        settings = self.settings(path)
        if settings.possible:
            return Detail.WITNESSES
        return Detail.OPERATIONS if settings.strict else Detail.FINDINGS

    def is_excluded(self, path: str) -> bool:
        """Whether the file is passed over, even if named, when exclusion is forced."""
        return is_excluded(os.path.abspath(path), self._finder)

    def check(
        self,
        paths: Iterable[str],
        detail: Detail = Detail.FINDINGS,
        progress: Progress | None = None,
    ) -> list[FileReport]:
        """Reports for files and folders, sorted by path, with the findings to show."""
        reports = []
        for report in self.analyse(paths, detail, progress):
            try:
                reports.append(self.apply(report))
            except UsageError:
                raise
            except Exception as error:
                cause = f"{type(error).__name__}: {error}"
                reports.append(internal_error(report.path, cause).report)
        return reports

    def analyse(
        self, paths: Iterable[str], detail: Detail, progress: Progress | None = None
    ) -> list[FileReport]:
        """Like `check`, with nothing filtered out."""
        found = Discovery(
            self._finder, force_exclude=self._options.force_exclude, in_memory=self._overrides
        )
        found.add(paths)
        notebooks = Notebooks(found.files, self._overrides)
        files = notebooks.files
        projects: dict[Settings, list[str]] = defaultdict(list)
        for file in files:
            projects[self._finder.for_file(file)].append(file)

        reports: list[FileReport] = []

        def advance(done: int, _total: int) -> None:
            if progress:
                progress(len(reports) + done, len(files))

        for settings, members in projects.items():
            reports += check_files(
                members,
                detail=max(detail, self.detail(members[0])),
                source_roots=settings.source_roots,
                cache_dir=settings.cache_dir,
                jobs=self._options.jobs,
                overrides=notebooks.overrides,
                progress=advance,
            )
        reports += [FileReport(path, error=cause) for path, cause in found.errors.items()]
        return sorted(map(notebooks.annotated, reports), key=lambda report: report.path)

    def apply(self, report: FileReport) -> FileReport:
        """A report from the analysis with just the findings to show, in the order of the source."""
        settings = self.settings(report.path)
        codes = settings.codes_for(report.path)
        standing = [f for f in report.findings if settings.shows(f.verdict)]
        findings = [finding for finding in standing if finding.code in codes]

        report_unused = UNUSED_NOQA in codes and report.error is None
        if findings or report_unused:
            noqa = Suppressions(self.texts.source(report.path))
            kept = [finding for finding in findings if not noqa.silences(finding)]
            self.suppressed += self._hide(findings, kept, "noqa")
            findings = sorted(kept + (noqa.unused(standing) if report_unused else []), key=_place)

        if self._options.use_baseline:
            baseline = self._baseline(settings, must_exist=settings.baseline_named)
            if findings:
                kept = baseline.new_findings(report.path, findings, self.texts)
                self.accepted += self._hide(findings, kept, "baseline")
                findings = kept
        return replace(report, findings=tuple(findings))

    def _hide(self, findings: Sequence[Finding], kept: Sequence[Finding], reason: str) -> int:
        shown = set(kept)
        self.hidden += [(finding, reason) for finding in findings if finding not in shown]
        return len(findings) - len(kept)

    def write_baselines(self, reports: Sequence[FileReport]) -> list[str]:
        """Accept the findings of reports made without a baseline. Returns the files written.

        Files that were not checked, or could not be, keep their entries.
        """
        touched: dict[str, Baseline] = {}
        for report in reports:
            if report.error is None:
                baseline = self._baseline(self.settings(report.path), must_exist=False)
                baseline.accept(report, self.texts)
                touched[baseline.path] = baseline
        for baseline in touched.values():
            baseline.save()
        return sorted(touched)

    def _baseline(self, settings: Settings, *, must_exist: bool) -> Baseline:
        path = settings.baseline
        if path not in self._baselines:
            if must_exist and not os.path.exists(path):
                raise UsageError(f"{path}: there is no such baseline; --write-baseline makes it")
            self._baselines[path] = Baseline(path)
        return self._baselines[path]


def _place(finding: Finding) -> tuple[int, int, int, str]:
    at = finding.location
    return at.cell or 0, at.row, at.column, finding.code
