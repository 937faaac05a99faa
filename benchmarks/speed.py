"""Time the checker beside mypy on published packages, and print each ratio with its target.

    python benchmarks/speed.py [--rounds N] [--packages NAME,...] [PART...]

Each time is wall time, the least of some rounds in which the contestants take turns.
"""

import ast
import os
import platform
import random
import shutil
import tempfile
import time
from argparse import ArgumentParser
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import chdir, closing
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean, median

import runtime
from stopwatch import HEADER, Editor, Row, least, seconds, seconds_and_bytes
from wheels import unpacked

PACKAGES = {
    "django": "5.2.20",  # A framework with deep class hierarchies, and little arithmetic.
    "rich": "14.0.0",  # An annotated library for applications.
    "nltk": "3.10.4",  # Applications and statistics.
    "networkx": "3.6.1",  # Functions on graphs.
    "seaborn": "0.13.2",  # Classes over NumPy and pandas.
    "mpmath": "1.3.0",  # Dense numerics.
}
OUR_CACHE = ".srfi94_cache"
OURS = ["srfi94-lint", "check", "--quiet"]
MYPY = ["mypy", "--check-untyped-defs", "--follow-imports=skip", "--ignore-missing-imports"]
PLUGIN_SETTINGS = "[mypy]\nplugins = srfi94_lint.mypy_plugin\ncache_dir = .plugin_cache\n"
NUMERIC_FILE = "mpmath/libmp/gammazeta.py"
EDITS_OF_A_KIND = 3
CHAINED_FUNCTIONS = 250

COLD, POSSIBLE, WARM = "Cold", "Cold with `--possible`", "Nothing changed"
EDIT, PLUGIN = "One function edited", "Cold mypy with the plugin"
FOR_EACH_PACKAGE = ("cold", "possible", "warm", "edits", "plugin")


def copy_package(name: str) -> None:
    shutil.copytree(unpacked(name, PACKAGES[name]) / name, name)
    # Neither checker trusts the time stamp of a file that is this young.
    time.sleep(2)


def cold_run(*arguments: str) -> float:
    return seconds(*OURS, *arguments, without=OUR_CACHE)


def on_package(name: str, parts: list[str], rounds: int) -> Iterator[tuple[str, Row]]:
    """Each row with its kind of work. The others are set against the cold runs."""
    copy_package(name)
    cold, mypy = least(
        rounds, partial(cold_run, name), partial(seconds, *MYPY, name, without=".mypy_cache")
    )
    yield COLD, Row(f"{COLD}, {name}", cold, "mypy", mypy, 1)
    if "warm" in parts:
        ours, theirs = least(
            3 * rounds, partial(seconds, *OURS, name), partial(seconds, *MYPY, name)
        )
        yield WARM, Row(f"{WARM}, {name}", ours, "warm mypy", theirs, 1)
    if "edits" in parts:
        times = least(
            rounds, *(partial(after_edit, name, *place) for place in places_to_edit(name))
        )
        for title, figure, target in (("median", median(times), 0.1), ("worst", max(times), 0.25)):
            work = f"{EDIT}, {title} of {len(times)}"
            yield work, Row(f"{work}, {name}", figure, "our cold run", cold, target)
    if "plugin" in parts:
        Path("plugin.ini").write_text(PLUGIN_SETTINGS)
        command = [*MYPY, "--config-file", "plugin.ini", name]
        [ours] = least(rounds, partial(seconds, *command, without=".plugin_cache"))
        yield PLUGIN, Row(f"{PLUGIN}, {name}", ours, "mypy alone", mypy, 1.5)
    if "possible" in parts:
        [ours] = least(rounds, partial(cold_run, "--possible", name))
        yield POSSIBLE, Row(f"{POSSIBLE}, {name}", ours, "mypy", mypy, None)


def functions_in(text: str) -> list[ast.FunctionDef]:
    """Those whose last statement starts its row, so that another can go above it."""
    rows = text.split("\n")
    return [
        node
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.FunctionDef)
        and isinstance(last := node.body[-1], ast.Return)
        and rows[last.lineno - 1][: last.col_offset].isspace()
    ]


def divides(function: ast.AST) -> bool:
    return any(isinstance(node, ast.Div | ast.FloorDiv) for node in ast.walk(function))


def places_to_edit(package: str) -> list[tuple[Path, int]]:
    """Functions drawn from all, as many from those that divide, and the one that is called most."""
    found, calls = [], Counter[str]()
    for file in sorted(Path(package).rglob("*.py")):
        text = file.read_text(encoding="utf-8")
        found += [(file, *pair) for pair in enumerate(functions_in(text))]
        callees = (node.func for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Call))
        calls.update(callee.id for callee in callees if isinstance(callee, ast.Name))
    draw = partial(random.Random(0).sample, k=EDITS_OF_A_KIND)
    top_level = [each for each in found if not each[2].col_offset]
    most_called = max(top_level, key=lambda each: calls[each[2].name])
    chosen = [*draw(found), *draw([each for each in found if divides(each[2])]), most_called]
    return [(file, position) for file, position, _ in chosen]


def edited(text: str, position: int) -> str:
    """With a new statement in one of its functions, which also moves all that follows."""
    last, rows = functions_in(text)[position].body[-1], text.split("\n")
    margin = rows[last.lineno - 1][: last.col_offset]
    rows.insert(last.lineno - 1, f"{margin}edited = {time.time_ns()}")
    return "\n".join(rows)


def after_edit(package: str, file: Path, position: int) -> float:
    file.write_text(edited(file.read_text(encoding="utf-8"), position), encoding="utf-8")
    return seconds(*OURS, package)


def server(rounds: int) -> Iterator[Row]:
    """The times include the pause for which the server waits after a keystroke."""
    copy_package("mpmath")
    text = Path(NUMERIC_FILE).read_text(encoding="utf-8")
    numeric = [n for n, function in enumerate(functions_in(text)) if divides(function)]
    firsts, keystrokes = [], []
    for _ in range(rounds):
        shutil.rmtree(OUR_CACHE, ignore_errors=True)
        with closing(Editor(Path(NUMERIC_FILE))) as editor:
            firsts.append(editor.seconds_to_diagnostics(text))
            times = [editor.seconds_to_diagnostics(edited(text, n)) for n in numeric[::3]]
        keystrokes.append(median(times))
    work = f"Server, median of {len(times)} keystrokes in {text.count(chr(10)):,} lines"
    yield Row(work, min(keystrokes), "its first check", min(firsts), 0.1)


def scale(rounds: int) -> Iterator[Row]:
    """Ten copies of networkx, each under a name of its own, in one run."""
    names, lines = [f"networkx{n}" for n in range(10)], 0
    for name in names:
        original = unpacked("networkx", PACKAGES["networkx"]) / "networkx"
        for file in Path(shutil.copytree(original, name)).rglob("*.py"):
            data = file.read_bytes()
            lines += data.count(b"\n")
            file.write_bytes(data.replace(b"networkx", name.encode()))
    yield from tenfold(rounds, "Ten times the code", names[:1], names, lines)


def chain(rounds: int) -> Iterator[Row]:
    """One module in which each function calls two of those above it."""
    for name, count in (("short.py", CHAINED_FUNCTIONS), ("long.py", 10 * CHAINED_FUNCTIONS)):
        text = "import math\n" + "".join(
            f"def f{n}(x, y):\n"
            f"    total = f{max(n - 1, 0)}(x + 1, y)\n"
            f"    if y > {n}:\n"
            f"        total += f{n // 2}(y, x) / y\n"
            f"    for step in range(3):\n"
            f"        total += math.sqrt(x + step)\n"
            f"    return total / (x - y)\n\n"
            for n in range(count)
        )
        Path(name).write_text(text)
    yield from tenfold(rounds, "Ten times one module", ["short.py"], ["long.py"], text.count("\n"))


def tenfold(
    rounds: int, work: str, small: list[str], large: list[str], lines: int
) -> Iterator[Row]:
    peaks = []

    def large_run() -> float:
        shutil.rmtree(OUR_CACHE, ignore_errors=True)
        elapsed, peak = seconds_and_bytes(*OURS, *large)
        peaks.append(peak)
        return elapsed

    ten, one = least(rounds, large_run, partial(cold_run, *small))
    yield Row(work, ten, "a tenth of it", one, 12)
    yield Row(f"{work}: memory for {lines:,} lines", max(peaks) / 1e9, "limit", 1, 1, "GB")


OTHER_PARTS = {part.__name__: part for part in (server, scale, chain)}
MEAN_TARGETS = {COLD: 0.6, POSSIBLE: 3.0}


def main() -> None:
    names = [*FOR_EACH_PACKAGE, *OTHER_PARTS, "runtime"]
    parser = ArgumentParser(description="Time the checker beside mypy.")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(names)}")
    parser.add_argument("--rounds", type=int, default=3, metavar="N", help="(default: 3)")
    parser.add_argument("--packages", default=",".join(PACKAGES), help="(default: %(default)s)")
    arguments = parser.parse_args()
    parts, packages = arguments.parts or names, arguments.packages.split(",")
    if not (set(parts) <= set(names) and set(packages) <= set(PACKAGES) and arguments.rounds > 0):
        parser.error("name parts and packages that --help lists, and at least one round")

    # Installed packages have bytecode, and the first run writes what a checkout lacks.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    seconds(*OURS, "--no-cache", "--possible", str(Path(__file__).parents[1] / "examples"))

    tools = ", ".join(f"{tool} {version(tool)}" for tool in ("libcst", "mypy"))
    machine = f"{platform.machine()}, {os.cpu_count()} cores"
    print(f"Python {platform.python_version()}, {machine}; {tools}\n\n{HEADER}")
    ratios = defaultdict(list)
    for name in packages if set(parts) & set(FOR_EACH_PACKAGE) else ():
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            for work, row in on_package(name, parts, arguments.rounds):
                ratios[work].append(row.ratio)
                print(row, flush=True)
    for work, each in ratios.items():
        title = f"{work}, geometric mean of {len(each)} packages"
        print(Row(title, geometric_mean(each), "", 1, MEAN_TARGETS.get(work), unit=""))
    for part in (OTHER_PARTS[name] for name in parts if name in OTHER_PARTS):
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            for row in part(arguments.rounds):
                print(row, flush=True)
    if "runtime" in parts:
        print()
        runtime.main()


if __name__ == "__main__":
    main()
