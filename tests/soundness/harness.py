"""Checks a program, runs it on edge values, and reports where the two disagree.

The entry points are the functions whose names start with `main`.
"""

import ast
import operator
import random
import reprlib
import warnings
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from soundness import inputs
from soundness.instrument import instrumented
from soundness.monitor import Abandoned, Monitor
from srfi94_lint import Detail, check

PRELUDE = """\
import copy, dataclasses, enum, functools, itertools, math, operator, random, statistics
from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple
import numpy as np
from numpy.typing import NDArray
import srfi94
from srfi94 import NonNegativeFloat, NonZeroFloat, PositiveFloat, ProbabilityFloat
from srfi94 import Natural, NonNegativeReal, NonZeroReal, PositiveInteger, PositiveReal, Probability
FineFraction = Fraction
FAULTS = tuple([ArithmeticError, ValueError, TypeError])
"""
"""The checker cannot tell what `FAULTS` catches, so a fault under it can still be `certain`."""


@dataclass
class Trial:
    violations: list
    exercised: Counter
    """By verdict, how many operations some run reached."""


def trial(program, runs=60):
    source = PRELUDE + program
    (report,) = check("/program/program.py", source=source, detail=Detail.OPERATIONS)
    if report.error:
        return Trial([f"the checker failed: {report.error}"], Counter())
    monitor = Monitor([(_span(o.location), o) for o in report.operations])
    code, first_input = instrumented(source, monitor.declarations), {}
    rng, namespace = (
        random.Random(0),
        {"__name__": "program", "_watch": monitor, "_operator": operator},
    )
    with (
        np.errstate(all="ignore", divide="call", invalid="call", call=monitor.flag),
        warnings.catch_warnings(action="ignore"),
    ):
        np.random.seed(0)
        with suppress(Exception, Abandoned):  # A definition that fails leaves nothing to run.
            exec(code, namespace)
        namespace["random"] = random.Random(0)
        for name, annotations in entry_points(source):
            for _ in range(runs if annotations else 2):
                values = inputs.arguments(rng, annotations)
                monitor.start()
                with suppress(Exception, Abandoned):
                    namespace[name](*inputs.copies(values))
                for span in monitor.violations.keys() - first_input.keys():
                    first_input[span] = f"{name}({', '.join(map(reprlib.repr, values))})"
    violations = [
        f"`{_text(source, span)}` {what}, in {first_input.get(span, 'the module')}"
        for span, what in monitor.violations.items()
    ]
    return Trial(violations, Counter(operation.verdict for operation in monitor.reached))


def _span(at):
    return at.row, at.column, at.end_row, at.end_column


def _text(source, span):
    row, column, end_row, end_column = span
    return source.splitlines()[row - 1][column - 1 : end_column - 1 if row == end_row else None]


def entry_points(source):
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef) and node.name.startswith("main"):
            annotations = [argument.annotation for argument in node.args.args]
            yield node.name, [ast.unparse(a) if a else "" for a in annotations]
