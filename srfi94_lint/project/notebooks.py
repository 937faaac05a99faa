"""Gets notebooks ready for a check: those in another language go, and so do unparsable cells."""

from collections.abc import Iterable
from dataclasses import replace

from srfi94_lint.findings import FileReport
from srfi94_lint.project.modules.files import Overrides
from srfi94_lint.syntax.notebook import is_in_another_language, is_notebook
from srfi94_lint.syntax.source import SourceError, read_bytes


class Notebooks:
    """`files` are those of the paths to check, and `overrides` the contents to check them with."""

    def __init__(self, paths: Iterable[str], overrides: Overrides) -> None:
        self.overrides = dict(overrides)
        self._errors: dict[str, str] = {}
        self.files = [path for path in paths if not is_notebook(path) or self._admit(path)]

    def annotated(self, report: FileReport) -> FileReport:
        """The report, with an error beside its findings if cells were left out."""
        if report.error is None and report.path in self._errors:
            return replace(report, error=self._errors[report.path])
        return report

    def _admit(self, path: str) -> bool:
        from srfi94_lint.syntax.recovery import recover

        try:
            content = (self.overrides[path] or "") if path in self.overrides else read_bytes(path)
            text = content if isinstance(content, str) else content.decode()
        except (SourceError, UnicodeDecodeError):
            return True  # Its check gives the cause.
        text = text.removeprefix("\ufeff")
        if is_in_another_language(text):
            return False
        recovered = recover(path, text)
        if recovered.gaps:
            self.overrides[path] = recovered.content
            causes = (f"{p.cause} (cell {p.cell}, line {p.row or 1})" for p, _ in recovered.gaps)
            self._errors[path] = "; ".join([*causes, "the other cells were checked"])
        return True
