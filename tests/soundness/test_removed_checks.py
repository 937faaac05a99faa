"""No check that `optimize` removes from a generated program would have raised.

The programs get arguments that break their declared ranges, and run with their asserts dropped too.
"""

import operator
import os
import random
import re
import warnings
from contextlib import suppress

import numpy as np

import srfi94
from soundness import inputs
from soundness.generator import program
from soundness.harness import PRELUDE, entry_points
from soundness.instrument import instrumented
from soundness.monitor import Abandoned, Monitor

PROGRAMS = int(os.environ.get("SRFI94_SOUNDNESS_PROGRAMS", "180")) // 6
THEMES = ["annotated", "calls", "control", "lists", "records"]


def with_checked_calls(text):
    text = re.sub(r"math\.sqrt\((\w+)\)", r"srfi94.real_expt(\1, 0.5)", text)
    return PRELUDE + text.replace("math.log(", "srfi94.real_ln(")


def run(source, optimize):
    monitor, rng = Monitor([], trusts_ranges=False), random.Random(0)
    names = {"__name__": "program", "_watch": monitor, "_operator": operator}
    with suppress(Exception, Abandoned):
        exec(instrumented(source, {}, optimize), names)
    names["random"] = random.Random(0)
    for name, annotations in entry_points(source):
        loose = [re.sub("|".join(inputs.REFINEMENTS), "", annotation) for annotation in annotations]
        # The programs' integers stay integers, since they are assigned to plain `int`s.
        loose[2] = "int"
        for _ in range(30):
            monitor.start()
            with suppress(Exception, Abandoned):
                names[name](*inputs.copies(inputs.arguments(rng, loose)))


def test_generated_programs(project, monkeypatch):
    texts = [program(seed, THEMES[seed % len(THEMES)]) for seed in range(PROGRAMS)]
    project.write({f"src/p{n}.py": with_checked_calls(text) for n, text in enumerate(texts)})
    done = project.run("optimize", "src", "--out", "fast")
    assert done.returncode == 0, done.stderr
    assert "unenforced" in done.stdout
    reached, needed = set(), {}

    def spy(name):
        def call(*arguments):
            reached.add(path)
            try:
                return getattr(srfi94, name)(*arguments)
            except srfi94.DomainError as error:
                needed.setdefault(path, error)
                raise

        call.__name__ = name
        return call

    for name in [*srfi94.unsafe.__all__, "abs"]:
        monkeypatch.setattr(srfi94.unsafe, name, spy(name))
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        for path in sorted(project.root.glob("fast/*.py")):
            if "unsafe" in (source := path.read_text()):
                run(source, optimize=0)
                run(source, optimize=1)
    assert needed == {}
    assert len(reached) >= PROGRAMS // 10
