"""A check that shows only the findings that a change brings."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import replace
from functools import cached_property, partial
from operator import attrgetter

from srfi94_lint.findings import Detail, FileReport, Finding, Verdict
from srfi94_lint.project.changes.change import Change
from srfi94_lint.project.changes.impact import affected
from srfi94_lint.project.changes.matching import surviving
from srfi94_lint.project.check import Checker, Progress, guarded
from srfi94_lint.project.config.discovery import SUFFIXES
from srfi94_lint.project.config.globs import is_within, real_place
from srfi94_lint.project.config.settings import Options


class ChangeChecker(Checker):
    """Checks the files that a change can affect, in both versions and under today's settings.

    `possible` findings are shown unless the options refuse them. `overrides` alter the new version.
    """

    def __init__(self, options: Options, change: Change, overrides: Mapping[str, bytes]) -> None:
        options = replace(options, possible=options.possible is not False)
        super().__init__(options, {**change.after, **overrides})
        self._change = change
        self._old = Checker(replace(options, use_baseline=False), change.before)
        self._old_reports: dict[str, FileReport] = {}

    def check(
        self,
        paths: Iterable[str],
        detail: Detail = Detail.FINDINGS,
        progress: Progress | None = None,
    ) -> list[FileReport]:
        paths = [real_place(path) for path in paths]
        files, failures = self._affected(paths)
        reports = self.analyse_files(files, detail, progress)
        old = self._old_findings(reports)
        shown = [self._without_old_error(guarded(partial(self.apply, old=old), r)) for r in reports]
        self._note_deleted(paths)
        return sorted(shown + failures, key=attrgetter("path"))

    def _affected(self, paths: Sequence[str]) -> tuple[list[str], list[FileReport]]:
        on_disk, failures = self._discover(paths)
        # The index may have a file that the disk has not.
        unseen = (p for p in self._change.after if any(is_within(p, path) for path in paths))
        files = {*on_disk, *filter(self._is_checked, unseen)}
        edited = self._change.edited
        users = affected(edited, self._change.files, self._old.texts, self.texts)
        self.focus = users
        return sorted(filter(self.exists, files & (edited | users.keys()))), failures

    def _is_checked(self, path: str) -> bool:
        return path.endswith(SUFFIXES) and not self.is_excluded(path)

    def _old_findings(self, reports: list[FileReport]) -> set[Finding]:
        """The findings that the old version has too. It is checked only as far as that takes."""
        present = {report.path: self.selected(report)[0] for report in reports}
        self._old.focus = {p: _to_recheck(n, present.get(p, ())) for p, n in self.focus.items()}
        old = self._compare({path: found for path, found in present.items() if found})
        if len(old) == sum(map(len, present.values())):
            return old
        # The rest are new, unless their code was moved here from another edited file.
        sources = [p for p in sorted(self._change.edited) if self._is_checked(p)]
        outside = [p for p in sources if p not in present and self.exists(p)]
        for report in self.analyse_files(outside, Detail.FINDINGS):
            present[report.path] = self.selected(report)[0]
        return self._compare({p: [] for p in sources} | {p: f for p, f in present.items() if f})

    def _compare(self, present: Mapping[str, list[Finding]]) -> set[Finding]:
        before = [
            f for report in self._as_they_were(present) for f in self._old.selected(report)[0]
        ]
        after = [finding for findings in present.values() for finding in findings]
        return surviving(before, after, self._old.texts, self.texts, self._moved_files)

    @cached_property
    def _moved_files(self) -> list[str]:
        return [p for p in self._change.edited if self.exists(p) != self._old.exists(p)]

    def _as_they_were(self, paths: Iterable[str]) -> list[FileReport]:
        paths = list(filter(self._old.exists, paths))
        missing = [path for path in paths if path not in self._old_reports]
        for report in self._old.analyse_files(missing, Detail.FINDINGS):
            self._old_reports[report.path] = report
        return [self._old_reports[path] for path in paths if path in self._old_reports]

    def _without_old_error(self, report: FileReport) -> FileReport:
        """A file that the change has left alone, and that could not be checked before either."""
        if report.error is None or report.path in self._change.edited:
            return report
        was_the_same = any(old.error == report.error for old in self._as_they_were([report.path]))
        return replace(report, error=None) if was_the_same else report


def _to_recheck(focus: Set[str], findings: Sequence[Finding]) -> Set[str]:
    """The parts of an unedited file whose old version can hold these findings."""
    # Evidence for one of these may have come from a caller.
    if any(finding.verdict in (Verdict.CERTAIN, Verdict.LIKELY) for finding in findings):
        return focus
    scopes = [f"{finding.scope}." for finding in findings]
    return {name for name in focus if any(scope.startswith(f"{name}.") for scope in scopes)}
