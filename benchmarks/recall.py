"""Count the faults in published wheels that each level of the checker finds.

    python benchmarks/recall.py

`releases.toml` lists faults that maintainers repaired, with the releases before and after.
"""

import json
import subprocess
import sys
import tomllib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from wheels import unpacked

RELEASES = Path(__file__).with_name("releases.toml")
LEVELS = {
    "default": {"certain", "likely"},
    "--possible": {"certain", "likely", "possible"},
    "--strict": {"certain", "likely", "possible", "unproved"},
}
_TENSORS = {"torch", "jax", "tensorflow", "pandas"}


class File(NamedTuple):
    package: str
    version: str
    path: str


def findings(file: File) -> list[dict]:
    flags = ["--strict", "--possible", "--no-cache", "--quiet", "-j1", "--output-format", "json"]
    command = [sys.executable, "-m", "srfi94_lint", "check", *flags, file.path]
    done = subprocess.run(command, cwd=unpacked(file.package, file.version), stdout=subprocess.PIPE)
    if done.returncode > 1:
        sys.exit(f"the checker exited with {done.returncode} on {' '.join(file)}")
    return json.loads(done.stdout)


def verdicts_on(line: int, found: list[dict]) -> set[str]:
    return {f["verdict"] for f in found if f["location"]["row"] <= line <= f["end_location"]["row"]}


def main() -> None:
    entries = tomllib.loads(RELEASES.read_text("utf-8"))["release"]
    faulty = [(File(e["package"], e["faulty_version"], e["path"]), e["line"]) for e in entries]
    repaired = [
        (File(e["package"], e["fixed_version"], e["fixed_path"]), e["fixed_line"])
        for e in entries
        if "fixed_line" in e
    ]
    files = list(dict.fromkeys(file for file, _ in faulty + repaired))
    for file in files:
        unpacked(file.package, file.version)
    with ThreadPoolExecutor(2) as pool:
        found = dict(zip(files, pool.map(findings, files), strict=True))

    for file, line in faulty:
        on_line = verdicts_on(line, found[file])
        level = next((name for name, shown in LEVELS.items() if on_line & shown), "missed")
        print(f"{level:<11}{file.package} {file.version} {file.path}:{line}")

    is_tensor = [entry.get("library") in _TENSORS for entry in entries]
    groups = {
        "All faults": faulty,
        "Plain Python and NumPy": [f for f, t in zip(faulty, is_tensor, strict=True) if not t],
        "Tensors and pandas": [f for f, t in zip(faulty, is_tensor, strict=True) if t],
        "Repaired lines still shown": repaired,
    }
    print(f"\n| | Of | {' | '.join(LEVELS)} |\n|---|--:|--:|--:|--:|")
    for title, places in groups.items():
        counts = [
            sum(bool(verdicts_on(line, found[file]) & shown) for file, line in places)
            for shown in LEVELS.values()
        ]
        print(f"| {title} | {len(places)} | {' | '.join(map(str, counts))} |")
    every = Counter(f["verdict"] for file in dict(faulty) for f in found[file])
    totals = [sum(every[verdict] for verdict in shown) for shown in LEVELS.values()]
    print(f"| Findings in the faulty files | | {' | '.join(map(str, totals))} |")


if __name__ == "__main__":
    main()
