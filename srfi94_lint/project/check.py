"""The one way from paths to what a user is shown, for every driver.

The analysis reports all that it finds. A `Checker` runs it under each file's settings, and then
applies the selection, `noqa` comments and the baseline.
"""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from operator import attrgetter

from srfi94_lint.findings import Detail, FileReport, Finding, Verdict
from srfi94_lint.project.config.discovery import Discovery, is_excluded
from srfi94_lint.project.config.globs import is_within, real_place
from srfi94_lint.project.config.settings import Options, Settings, SettingsFinder
from srfi94_lint.project.engine.batch import check_files
from srfi94_lint.project.engine.result import Effort, internal_error
from srfi94_lint.project.filters.baseline import Baseline
from srfi94_lint.project.filters.identity import Entry
from srfi94_lint.project.filters.suppression import UNUSED_NOQA, Suppressions
from srfi94_lint.project.filters.texts import Texts
from srfi94_lint.project.modules.files import Overrides
from srfi94_lint.project.notebooks import Notebooks
from srfi94_lint.project.usage import UsageError

Progress = Callable[[int, int], None]
"""Told how many files are done, of how many."""


class Checker:
    """One check. It reads settings, baselines and texts once, so make a new one after an edit.

    `overrides` maps paths to contents that stand in for the files. A driver that keeps its own
    `Workspace` asks for `settings` and `effort`, and passes each report through `apply`. Any
    method may raise `UsageError`.
    """

    def __init__(self, options: Options | None = None, overrides: Overrides | None = None) -> None:
        self._options = options or Options()
        self._overrides = {os.path.abspath(p): text for p, text in (overrides or {}).items()}
        self._finder = SettingsFinder(self._options)
        self._baselines: dict[str, Baseline] = {}
        self.texts = Texts(self._overrides)
        self.focus: Mapping[str, Set[str]] = {}
        """For a file that need not be analysed whole, the dotted names of the parts that do."""
        self.hidden: list[tuple[Finding, str]] = []
        """The findings that were held back so far, each with `noqa`, `baseline` or `old`."""

    @property
    def baselines(self) -> list[Baseline]:
        """Those that were read so far."""
        return list(self._baselines.values())

    @property
    def warnings(self) -> list[str]:
        """About the settings and the baselines that were used so far."""
        return self._finder.warnings + [
            f"{baseline.path}: it has a merge conflict, so both sides count; "
            "`check --prune-baseline` resolves it"
            for baseline in self.baselines
            if baseline.is_conflicted
        ]

    def settings(self, path: str) -> Settings:
        return self._finder.for_file(os.path.abspath(path))

    def effort(self, path: str) -> Effort:
        """The least that gives all the findings that the file's settings show."""
        settings = self.settings(path)
        return Effort(Detail.OPERATIONS if settings.strict else Detail.FINDINGS, settings.possible)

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
        paths = list(paths)
        reports = [guarded(self.apply, report) for report in self.analyse(paths, detail, progress)]
        self._note_deleted(paths)
        return reports

    def analyse(
        self, paths: Iterable[str], detail: Detail, progress: Progress | None = None
    ) -> list[FileReport]:
        """Like `check`, with nothing filtered out."""
        files, failures = self._discover(paths)
        return sorted(
            self.analyse_files(files, detail, progress) + failures, key=attrgetter("path")
        )

    def _discover(self, paths: Iterable[str]) -> tuple[list[str], list[FileReport]]:
        """The files to check, and a report for each path that cannot be read."""
        found = Discovery(
            self._finder, force_exclude=self._options.force_exclude, in_memory=self._overrides
        )
        found.add(paths)
        return found.files, [FileReport(path, error=cause) for path, cause in found.errors.items()]

    def analyse_files(
        self, files: list[str], detail: Detail, progress: Progress | None = None
    ) -> list[FileReport]:
        """Like `analyse`, for the absolute paths of files, and in no set order."""
        notebooks = Notebooks(files, self._overrides)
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
                detail=max(detail, self.effort(members[0]).detail),
                possible=settings.possible,
                source_roots=settings.source_roots,
                cache_dir=settings.cache_dir,
                jobs=self._options.jobs,
                overrides=notebooks.overrides,
                focus=self.focus,
                progress=advance,
            )
        return [notebooks.annotated(report) for report in reports]

    def apply(self, report: FileReport, old: Set[Finding] = frozenset()) -> FileReport:
        """A report from the analysis with just the findings to show, in the order of the source.

        `old` findings are not shown, and have the first claim to the baseline's entries.
        """
        settings = self.settings(report.path)
        shown, silenced = self.selected(report)
        accepted: set[Finding] = set()
        if self._options.use_baseline:
            codes = settings.codes_for(report.path)

            def was_looked_for(entry: Entry) -> bool:
                is_found = entry.code != UNUSED_NOQA or entry.code in codes
                is_whole = report.error is None and report.path not in self.focus
                return is_found and is_whole and settings.shows(Verdict(entry.verdict))

            # Findings that are not selected keep their own entries from covering others.
            standing = [f for f in report.findings if settings.shows(f.verdict)]
            claimants = dict.fromkeys([*(f for f in shown if f in old), *shown, *standing])
            baseline = self._baseline(settings, must_exist=settings.baseline_named)
            accepted = baseline.covered(report.path, list(claimants), self.texts, was_looked_for)
        self.hidden += [(finding, "noqa") for finding in silenced]
        self.hidden += [
            (f, "old" if f in old else "baseline") for f in shown if f in old or f in accepted
        ]
        return replace(report, findings=tuple(f for f in shown if not (f in old or f in accepted)))

    def selected(self, report: FileReport) -> tuple[list[Finding], list[Finding]]:
        """The findings that the settings select: those that no comment silences, and the rest."""
        settings = self.settings(report.path)
        codes = settings.codes_for(report.path)
        standing = [f for f in report.findings if settings.shows(f.verdict)]
        findings = [finding for finding in standing if finding.code in codes]
        report_unused = UNUSED_NOQA in codes and report.error is None
        if not (findings or report_unused):
            return [], []
        noqa = Suppressions(self.texts.source(report.path))
        kept = [finding for finding in findings if not noqa.silences(finding)]
        kept += noqa.unused(standing) if report_unused else []
        return sorted(kept, key=_place), [finding for finding in findings if noqa.silences(finding)]

    def write_baselines(self, reports: Sequence[FileReport]) -> list[str]:
        """Accept the findings of reports made without a baseline. Returns the files written.

        Files that were not checked, or could not be, keep their entries.
        """
        for report in reports:
            if report.error is None:
                baseline = self._baseline(self.settings(report.path), must_exist=False)
                baseline.accept(report, self.texts)
        # Of several projects, one with nothing to accept gets no new file.
        needed = [b for b in self.baselines if not b.is_empty or os.path.exists(b.path)]
        written = needed or sorted(self.baselines, key=lambda baseline: len(baseline.path))[:1]
        for baseline in written:
            baseline.note_deleted(lambda path: not os.path.exists(path))
            baseline.save()
        return sorted(baseline.path for baseline in written)

    def prune_baselines(self) -> dict[str, int]:
        """After a check, remove the stale entries. Returns how many each file written has lost."""
        untidy = [each for each in self.baselines if each.stale or each.is_conflicted]
        removed = {baseline.path: baseline.stale for baseline in untidy}
        for baseline in untidy:
            baseline.save()
        return removed

    def _note_deleted(self, paths: Sequence[str]) -> None:
        if not self._options.use_baseline:
            return
        folders = [real_place(path) for path in paths if os.path.isdir(path)]
        for folder in folders:  # Its last file may be among the deleted.
            self._baseline(self._finder.for_folder(folder), must_exist=False)

        def is_deleted(path: str) -> bool:
            return any(is_within(path, folder) for folder in folders) and not self.exists(path)

        for baseline in self.baselines:
            baseline.note_deleted(is_deleted)

    def exists(self, path: str) -> bool:
        return (
            self._overrides[path] is not None if path in self._overrides else os.path.exists(path)
        )

    def _baseline(self, settings: Settings, *, must_exist: bool) -> Baseline:
        path = settings.baseline
        if path not in self._baselines:
            if must_exist and not os.path.exists(path):
                raise UsageError(f"{path}: there is no such baseline; --write-baseline makes it")
            self._baselines[path] = Baseline(path)
        return self._baselines[path]


def guarded(step: Callable[[FileReport], FileReport], report: FileReport) -> FileReport:
    """A fault of ours in one file's report costs no other file."""
    try:
        return step(report)
    except UsageError:
        raise
    except Exception as error:
        return internal_error(report.path, f"{type(error).__name__}: {error}").report


def _place(finding: Finding) -> tuple[int, int, int, str]:
    at = finding.location
    return at.cell or 0, at.row, at.column, finding.code
