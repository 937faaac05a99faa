"""The lines with which `check` ends: what was found, and which flags would help."""

from collections import Counter
from collections.abc import Sequence

from srfi94_lint.findings import FileReport, Verdict
from srfi94_lint.project.check import Checker
from srfi94_lint.report.text import counted, file_name


def summary(checker: Checker, reports: Sequence[FileReport], change: str = "") -> str:
    """`change` names the change under review, if there is one: "the staged changes"."""
    if not reports:
        return (
            f"No Python files are affected by {change}." if change else "No Python files to check."
        )
    verdicts = Counter(finding.verdict for report in reports for finding in report.findings)
    failed = sum(report.error is not None and not report.findings for report in reports)
    in_part = sum(report.error is not None for report in reports) - failed
    noun = "new finding" if change else "finding"
    found = f"no {noun}s"
    if verdicts:
        split = ", ".join(f"{verdicts[v]:,} {v}" for v in Verdict if verdicts[v])
        found = f"{counted(verdicts.total(), noun)} ({split})"
    files = counted(len(reports) - failed, "file") + (f" affected by {change}" if change else "")
    parts = [f"Checked {files}: {found}"]
    hidden = Counter(reason for _, reason in checker.hidden)
    if hidden["baseline"]:
        parts.append(f"{hidden['baseline']:,} in the baseline")
    if hidden["noqa"]:
        parts.append(f"{hidden['noqa']:,} silenced by noqa")
    if failed:
        parts.append(f"{counted(failed, 'path')} could not be checked")
    if in_part:
        parts.append(f"{counted(in_part, 'file')} only in part")
    return "; ".join(parts) + "."


def stale_hint(checker: Checker) -> str:
    if not (count := sum(baseline.stale for baseline in checker.baselines)):
        return ""
    their, them = ("its finding is", "it") if count == 1 else ("their findings are", "them")
    remedy = f"`check --prune-baseline` removes {them}"
    return f"{_stale(count)} in the baseline: {their} gone. {remedy}."


def pruned(removed: dict[str, int]) -> str:
    if not removed:
        return "The baseline has no stale entries."
    return " ".join(f"Removed {_stale(n)} from {file_name(path)}." for path, n in removed.items())


def fix_hint(reports: Sequence[FileReport], *, unsafe: bool, applied: bool) -> str:
    """The flags that would fix more. Notebooks are not rewritten."""
    findings = [f for report in reports for f in report.findings if f.location.cell is None]
    safety = Counter(f.fix.safe or unsafe for f in findings if f.fix)
    offers = []
    if safety[True] and not applied:
        offers.append(f"{safety[True]:,} fixable with --fix")
    if safety[False]:
        offers.append(
            f"{safety[False]:,} {'more' if offers else 'fixable'} with --fix --unsafe-fixes"
        )
    return f"{'; '.join(offers)}." if offers else ""


def _stale(count: int) -> str:
    return f"{count:,} stale {'entry' if count == 1 else 'entries'}"
