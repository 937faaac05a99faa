"""Time the functions of `srfi94`, checked and unsafe, each beside its native call.

Run it as `python benchmarks/runtime.py`. Each time is the best of many short interleaved rounds,
and includes one turn of `timeit`'s loop.
"""

import cmath
import math
import operator
import platform
import sys
import timeit

import srfi94
from srfi94 import unsafe

ROUNDS, CALLS = 60, 10_000
VALUES = "x, y, n, z = 0.7, 2.5, -7.3, 0.7 + 2.5j"
ELEMENTARY = {"ln": "log"} | {
    f: f for f in ["exp", "sqrt", "sin", "cos", "tan", "asin", "acos", "atan"]
}

# Our call and the native one, by the greatest ratio of their times that is aimed at.
ROWS = {
    3: [
        *((f"real_{ours}(x)", f"math.{native}(x)") for ours, native in ELEMENTARY.items()),
        ("real_log(y, x)", "math.log(x, y)"),
        ("real_expt(x, y)", "math.pow(x, y)"),
        ("atan(y, x)", "math.atan2(y, x)"),
        ("abs(x)", "math.fabs(x)"),
    ],
    5: [
        *(
            (f"{ours}({arguments})", f"{native}({arguments})")
            for ours, native in (
                ("quo", "operator.floordiv"),
                ("rem", "math.fmod"),
                ("mod", "operator.mod"),
            )
            for arguments in ("y, x", "n, y")
        ),
        *((f"{ours}(x)", f"math.{native}(x)") for ours, native in ELEMENTARY.items()),
        *((f"{f}(n)", f"cmath.{ELEMENTARY[f]}(n)") for f in ("ln", "sqrt", "asin", "acos")),
        *((f"{ours}(z)", f"cmath.{native}(z)") for ours, native in ELEMENTARY.items()),
        ("expt(x, y)", "math.pow(x, y)"),
        ("magnitude(x)", "math.fabs(x)"),
        ("magnitude(z)", "abs(z)"),
        ("make_rectangular(x, y)", "complex(x, y)"),
        ("make_polar(x, y)", "cmath.rect(x, y)"),
    ],
}


def nanoseconds(*statements: str) -> list[float]:
    """The time of each statement. They take turns, so that a busy moment favours none."""
    names = {"cmath": cmath, "math": math, "operator": operator, "srfi94": srfi94, "unsafe": unsafe}
    timers = [timeit.Timer(code, VALUES, globals=names) for code in statements]
    rounds = [[timer.timeit(CALLS) for timer in timers] for _ in range(ROUNDS)]
    return [min(times) / CALLS * 1e9 for times in zip(*rounds, strict=True)]


def main() -> None:
    if srfi94.real_sqrt is unsafe.real_sqrt:
        sys.exit("Unset SRFI94_UNSAFE: the checked functions are needed.")
    print(f"{platform.python_implementation()} {platform.python_version()}, {platform.machine()}")
    print(f"`{VALUES}`\n")
    print("| Call | Native call | Native, ns | Checked, times | Target | Unsafe, times |")
    print("|---|---|--:|--:|---|--:|")
    for target, rows in ROWS.items():
        for call, native in rows:
            base, checked, unchecked = nanoseconds(native, f"srfi94.{call}", f"unsafe.{call}")
            verdict = "met" if checked / base <= target else "missed"
            print(
                f"| `{call}` | `{native}` | {base:.0f} | {checked / base:.1f}"
                f" | {target}, {verdict} | {unchecked / base:.1f} |"
            )


if __name__ == "__main__":
    main()
