"""Count the default findings on published packages, by the labels that they were given.

    python benchmarks/noise.py [--against REVISION] [GROUP...]

`labels.toml` has the packages of each group, and a model's reading of each finding. With
`--against`, also list the findings that differ from those of a git revision.
"""

import json
import os
import subprocess
import sys
import tempfile
import tomllib
from argparse import ArgumentParser
from collections import Counter
from pathlib import Path

from wheels import unpacked

ROOT = Path(__file__).resolve().parents[1]
LABELS = tomllib.loads(Path(__file__).with_name("labels.toml").read_text("utf-8"))
KINDS = ("patch", "shrug", "false", "no label")


def findings(folder: Path, checkout: Path) -> dict[str, str]:
    """Each finding's message, by its place and code."""
    command = [sys.executable, "-m", "srfi94_lint", "check", "--no-cache", "--quiet"]
    done = subprocess.run(
        [*command, "--output-format", "json", "--source-root", "."],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(checkout)},
        stdout=subprocess.PIPE,
    )
    if done.returncode > 1 and not done.stdout:
        sys.exit(f"the checker in {checkout} exited with {done.returncode}")
    key = "{filename}:{location[row]}:{location[column]} {code}"
    return {key.format_map(found): found["message"] for found in json.loads(done.stdout)}


def check_out(revision: str, folder: Path) -> None:
    archive = subprocess.run(["git", "archive", revision], cwd=ROOT, stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(f"git knows no revision {revision}")
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def measure(group: str, earlier: Path | None) -> None:
    labels = {place: kind for kind in KINDS for place in LABELS[group].get(kind, ())}
    rows: dict[str, Counter[str]] = {}
    for name, version in LABELS[group]["packages"].items():
        folder = unpacked(name, version)
        now = findings(folder, ROOT)
        counts = rows[f"{name} {version}"] = Counter(labels.get(each, "no label") for each in now)
        counts["lines"] = sum(path.read_bytes().count(b"\n") for path in folder.rglob("*.py"))
        for place in sorted(now.keys() - labels.keys()):
            print(f"no label: {place} {now[place]}")
        before = findings(folder, earlier) if earlier else now
        for sign, these, others in (("-", before, now), ("+", now, before)):
            for place in sorted(these.keys() - others.keys()):
                print(sign, place, these[place])
    rows["All"] = sum(rows.values(), Counter())
    columns = ("lines", *KINDS)
    print(f"\n| {group} | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for title, counts in rows.items():
        print(f"| {title} | {' | '.join(f'{counts[column]:,}' for column in columns)} |")


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=list(LABELS), metavar="GROUP")
    parser.add_argument("--against", metavar="REVISION", help="a git revision to compare with")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.against:
            check_out(arguments.against, Path(folder))
        for group in arguments.groups:
            measure(group, Path(folder) if arguments.against else None)


if __name__ == "__main__":
    main()
