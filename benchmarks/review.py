"""What `check --since` costs, against `check --possible` of just the edited file.

    python benchmarks/review.py PACKAGE_FOLDER... [--edits N]

Each edit adds an unguarded division to one function, which a seeded draw picks. Times are CPU
seconds of one process, with no cache to start from, as in CI.
"""

import argparse
import ast
import random
import resource
import shutil
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

IDENTITY = ("-c", "user.name=benchmark", "-c", "user.email=benchmark@example.com")


def with_a_fault(text: str, draw: random.Random) -> str | None:
    """The text with a division before the last statement of some function, if it has one."""
    functions = [
        node
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.FunctionDef) and isinstance(node.body[-1], ast.Return)
    ]
    functions = [f for f in functions if f.args.args and f.body[-1].lineno > f.lineno]
    if not functions:
        return None
    function, rows = draw.choice(functions), text.split("\n")
    last, parameter = function.body[-1], function.args.args[-1].arg
    rows.insert(last.lineno - 1, f"{' ' * last.col_offset}print(1 / {parameter}.added)")
    return "\n".join(rows)


def cold_seconds(root: Path, *arguments: str) -> float:
    shutil.rmtree(root / ".srfi94_cache", ignore_errors=True)
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "srfi94_lint", "check", "--jobs=1", "--exit-zero", *arguments]
    subprocess.run(command, cwd=root, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure(package: Path, root: Path, edits: int) -> list[tuple[float, float]]:
    """For each edit, the seconds of the review and of the plain check."""
    shutil.copytree(package, root / package.name)
    for command in (("init",), ("add", "--all"), (*IDENTITY, "commit", "--message=Base")):
        subprocess.run(["git", *command], cwd=root, check=True, capture_output=True)
    files, draw = sorted(root.rglob("*.py")), random.Random(0)
    draw.shuffle(files)
    times: list[tuple[float, float]] = []
    for file in files:
        text = file.read_text("utf-8")
        if len(times) < edits and (edited := with_a_fault(text, draw)):
            file.write_text(edited, "utf-8")
            review = cold_seconds(root, "--since=HEAD")
            times.append((review, cold_seconds(root, "--possible", str(file))))
            file.write_text(text, "utf-8")
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("packages", nargs="+", type=Path)
    parser.add_argument("--edits", type=int, default=5)
    arguments = parser.parse_args()
    print("| Package | `--since`, median | The file alone, median | Ratio, median | Ratio, worst |")
    print("|---|--:|--:|--:|--:|")
    for package in arguments.packages:
        with TemporaryDirectory() as folder:
            times = measure(package.resolve(), Path(folder), arguments.edits)
        ratios = [review / plain for review, plain in times]
        review, plain = map(median, zip(*times, strict=True))
        cells = f"{review:.1f} s | {plain:.1f} s | {median(ratios):.1f} | {max(ratios):.1f}"
        print(f"| {package.name} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
