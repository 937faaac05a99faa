"""Counts: operations by verdict, and findings by rule."""

from collections import Counter
from collections.abc import Iterable

from srfi94_lint.findings import FileReport, Verdict
from srfi94_lint.report.view import View, as_json
from srfi94_lint.rules.registry import RULES


def by_verdict(view: View, reports: Iterable[FileReport]) -> dict[Verdict, int]:
    counts = Counter(operation.verdict for report in reports for operation in report.operations)
    return {verdict: counts[verdict] for verdict in view.verdicts}


def share(part: int, whole: int) -> str:
    """Rounded down, so that 100% means all."""
    return f"{1000 * part // whole / 10:.1f}%" if whole else "-"


def in_words(view: View) -> str:
    pen, verdicts = view.pen, by_verdict(view, view.reports)
    total = sum(verdicts.values())
    lines = [pen(f"Operations: {total:,}", "bold")]
    lines += [f"{n:8,}  {share(n, total):>6}  {pen(v, v)}" for v, n in verdicts.items()]
    lines.append(pen(f"Findings: {len(view.findings):,}", "bold"))
    lines += [f"{n:8,}  {code}  {RULES[code].name}" for code, n in _by_code(view).items()]
    return "\n".join(lines) + "\n"


def in_json(view: View) -> str:
    return as_json({"operations": by_verdict(view, view.reports), "findings": _by_code(view)})


def _by_code(view: View) -> dict[str, int]:
    return dict(Counter(sorted(finding.code for finding in view.findings)).most_common())
