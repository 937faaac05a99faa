"""The evaluator computes what CPython does, on generated programs and on each construct."""

import ast
import os
import random
import warnings
from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest

from soundness import generator, harness, inputs
from srfi94_lint.witness.signals import GiveUp
from witness.evaluation import Evaluated, parsed

PROGRAMS = int(os.environ.get("SRFI94_EVALUATOR_PROGRAMS", "60"))
CONSTRUCTS = Path(__file__).with_name("constructs.txt").read_text("utf-8").split("\n# --- ")


class Logged(ast.NodeTransformer):
    """Has `main` append each expression statement's value, and each handled fault, to `log`."""

    def visit_Expr(self, node):
        call = ast.parse("log.append(0)").body[0]
        call.value.args = [node.value]
        return call

    def visit_ExceptHandler(self, node):
        self.generic_visit(node)
        node.body.insert(0, ast.parse("log.append('fault')").body[0])
        return node


def plain(value):
    """Something that compares equal for equal values, NaN included. Other objects are alike."""
    if isinstance(value, np.ndarray | np.generic):
        return str(value.dtype), repr(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return [(plain(key), plain(item)) for key, item in value.items()]
    is_data = type(value).__module__ in ("builtins", "fractions", "decimal", "datetime")
    return (
        repr(value) if is_data and not hasattr(value, "__next__") and not callable(value) else "?"
    )


def really(text, *arguments):
    names = {"__name__": "program"}
    with warnings.catch_warnings(action="ignore"):
        exec(text, names)
        try:
            return plain(names["main"](*arguments))
        except Exception as error:
            return type(error).__name__


def evaluated(run):
    return type(run.ending.error).__name__ if run.ending else plain(run.result)


def test_generated_programs():
    compared = runs = 0
    for seed in range(PROGRAMS):
        tree = ast.parse(harness.PRELUDE + generator.program(seed))
        main = Logged().visit(tree.body[-1])
        annotations = [ast.unparse(a.annotation) if a.annotation else "" for a in main.args.args]
        main.args.args.insert(0, ast.arg("log"))
        text, rng = ast.unparse(tree), random.Random(seed)
        module = parsed(text)
        for _ in range(4):
            given, ours, theirs = inputs.arguments(rng, annotations), [], []
            run = Evaluated(module, ours, *deepcopy(given))
            runs += 1
            if not run.is_assumed and not isinstance(run.ending, GiveUp):
                result = really(text, theirs, *deepcopy(given))
                assert (evaluated(run), plain(ours)) == (result, plain(theirs)), (seed, given)
                compared += 1
    assert compared > runs * 0.7


@pytest.mark.parametrize("case", CONSTRUCTS[1:], ids=lambda case: case.partition("\n")[0])
def test_constructs(case):
    text = CONSTRUCTS[0] + case[case.index("\n") :]
    run = Evaluated(parsed(text))
    assert not run.is_assumed and not isinstance(run.ending, GiveUp)
    assert evaluated(run) == really(text)
