"""Run the complete witnesses against installed packages, and search the proved operations.

    python benchmarks/replay.py [--site DIR] [--python EXECUTABLE] [IMPORT_NAME...]

Unlike the checker, this imports and runs the packages' code. Without `--site` it installs
`PACKAGES`, with all that they need, into a folder that git ignores.
"""

import json
import subprocess
import sys
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path
from unittest.mock import patch

import srfi94_lint
from srfi94_lint import FileReport, Finding, Verdict
from srfi94_lint.report.pytest_file import importable
from srfi94_lint.rules import searching
from wheels import HOME, installed

PACKAGES = {
    "colorzero": "colorzero==2.0",
    "ht": "ht==1.2.0",
    "mplfinance": "mplfinance==0.12.10b0",
    "pymunk": "pymunk==7.4.0",
    "ruptures": "ruptures==1.1.10",
    "vg": "vg==2.0.0",
}
_RUNNER = Path(__file__).with_name("replay_runner.py")
_SECONDS = 900


def sources(site: Path, name: str) -> list[Path]:
    files = (site / name).rglob("*.py") if (site / name).is_dir() else [site / f"{name}.py"]
    return sorted(file for file in files if not {"tests", "test"} & {*file.relative_to(site).parts})


def proved_yet_failing(files: list[Path], reports: list[FileReport]) -> list[Finding]:
    """The search is pointed at the proved operations, in place of the unproved ones."""

    def is_proved(judgement, _):
        check = judgement.check
        return judgement.verdict is Verdict.PROVED and not judgement.call and not check.need.quiet

    with patch.object(searching, "_may_be_possible", is_proved):
        found = [f for report in srfi94_lint.check(*files, possible=True) for f in report.findings]
    # An operation is proved only if each of its needs is.
    proved = {o.location for r in reports for o in r.operations if o.verdict is Verdict.PROVED}
    failing = [f for f in found if f.verdict is Verdict.POSSIBLE and f.location in proved]
    # A proof takes tensors to be float32, and this rule is about what becomes of it in float16.
    return [finding for finding in failing if finding.code != "SRF307"]


def replayed(findings: list[Finding], site: Path, python: str) -> list[str]:
    """For each finding, an empty string if its witness fails as told, or else what happened."""
    jobs = [
        {
            "module": importable(finding.location.path)[1],
            "code": finding.witness.code,
            "outcome": finding.witness.outcome,
            "places": [
                [at.path, at.row, at.end_row]
                for at in (finding.location, *(note.location for note in finding.notes))
            ],
        }
        for finding in findings
    ]
    command = [python, str(_RUNNER), str(site)]
    done = subprocess.run(
        command, input=json.dumps(jobs), stdout=subprocess.PIPE, text=True, timeout=_SECONDS
    )
    results = [json.loads(line) for line in done.stdout.splitlines()]
    return results + ["the process died"] * (len(jobs) - len(results))


def describe(finding: Finding, site: Path) -> str:
    code = finding.witness.code.replace("\n", "; ")
    return f"{Path(finding.location.path).relative_to(site)}:{finding.location.row} {code[:200]}"


def measure(site: Path, name: str, python: str, *, with_proofs: bool) -> Counter[str]:
    files = sources(site, name)
    reports = srfi94_lint.check(*files, possible=True)
    findings = [finding for report in reports for finding in report.findings]
    complete = [f for f in findings if f.witness and f.witness.is_complete]
    counts = Counter(findings=len(findings), complete=len(complete))
    for finding, result in zip(complete, replayed(complete, site, python), strict=True):
        counts["as told"] += not result
        if result:
            print(f"  {describe(finding, site)}\n    {finding.witness.outcome}, but {result}")
    suspects = proved_yet_failing(files, reports) if with_proofs else []
    runnable = [finding for finding in suspects if finding.witness.is_complete]
    counts["proofs doubted"] = len(suspects)
    counts["proofs broken"] = sum(not result for result in replayed(runnable, site, python))
    for finding in suspects:
        print(f"  proved: {describe(finding, site)} {finding.witness.assumes}")
    return counts


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(PACKAGES), metavar="IMPORT_NAME")
    parser.add_argument("--site", type=Path, metavar="DIR", help="where they are installed")
    parser.add_argument("--python", default=sys.executable, help="the Python that runs them")
    parser.add_argument("--no-proofs", action="store_true", help="skip the proved operations")
    arguments = parser.parse_args()
    site = (arguments.site or HOME / "installed").resolve()
    if not arguments.site and not site.is_dir():
        installed(list(PACKAGES.values()), site)

    rows = {
        name: measure(site, name, arguments.python, with_proofs=not arguments.no_proofs)
        for name in arguments.names
    }
    rows["All"] = sum(rows.values(), Counter())
    columns = ("findings", "complete", "as told", "proofs doubted", "proofs broken")
    print(f"\n| Package | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for name, counts in rows.items():
        print(f"| {name} | {' | '.join(str(counts[column]) for column in columns)} |")


if __name__ == "__main__":
    main()
