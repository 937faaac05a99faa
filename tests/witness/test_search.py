"""The search finds ordinary inputs, and each complete witness fails as told when it is run."""

import json
import sys
import textwrap
import warnings

import numpy as np
import pytest

from srfi94_lint import Verdict, check
from srfi94_lint.witness.evaluator.state import State

HEADER = """\
import math, time
from dataclasses import dataclass
from typing import Annotated
import numpy as np
from annotated_types import Ge
import outside
"""


@pytest.fixture(autouse=True)
def no_fault_is_hidden(monkeypatch, project):
    monkeypatch.setattr(State, "is_strict", True)


def findings(body, **options):
    [report] = check("m.py", source=HEADER + textwrap.dedent(body), **{"possible": True} | options)
    assert report.error is None
    return report.findings


def outcome_of(body, code):
    names = {"__name__": "m"}
    exec(HEADER.replace("import outside", "") + textwrap.dedent(body), names)
    *steps, last = code.split("\n")
    try:
        with warnings.catch_warnings(action="ignore"):
            exec("\n".join(steps), names)
            result = eval(last, names)
    except Exception as error:
        return type(error).__name__
    return "nan" if np.isnan(result).any() else "inf" if np.isinf(result).any() else "fine"


COMPLETE = {
    "when `posts` is 1": "def f(length: float, posts: int): return length / (posts - 1)",
    "when `scores` is empty": "def f(scores): return sum(scores) / len(scores)",
    "when `xs` has one item": """
        def f(xs: list[float]):
            if not xs: return 0.0
            return sum(xs) / (len(xs) - 1)""",
    "when `high` equals `low`": "def f(x, low, high): return (x - low) / (high - low)",
    "when `text` is empty": "def f(text: str): return len(text) / len(text.split())",
    "when `m` is all zeros": """
        def f(m):
            if m.ndim != 2 or len(m) < 2: raise ValueError
            return m / m.sum()""",
    "when `n` is 0 and `mode` is 'mean'": """
        def f(total, n, mode="sum"):
            return total / n if mode == "mean" else total""",
    "when `row['count']` is 0": "def f(row): return row['total'] / row['count']",
    "when `b` equals `a`": """
        @dataclass
        class Point:
            x: float
            y: float
        def f(a: Point, b: Point): return 1 / math.hypot(a.x - b.x, a.y - b.y)""",
    "for a new object": """
        class Meter:
            def __init__(self): self.values = {}
            @property
            def mean(self): return sum(self.values.values()) / len(self.values)""",
    "when `weight` is 0": """
        class Meter:
            def __init__(self): self.total = self.weights = 0.0; self.is_used = False
            def add(self, value, weight):
                self.total += value; self.weights += weight; self.is_used = True
            def mean(self): return self.total / self.weights if self.is_used else 0.0""",
    "when `count` is 2": """
        def _share(total, parts): return total / parts
        def f(total, count: int): return _share(total, count - 2)""",
    "when `step` is 0": """
        def f(xs, step):
            for x in xs: yield x / step""",
    "when `scale` is 0": """
        def f(scale):
            def inner(x): return x / scale
            return inner""",
    "when `points` has one item": """
        def spacing(length, posts: Annotated[int, Ge(2)]): return length / (posts - 1)
        def f(points: list[float]): return spacing(12.0, len(points))""",
    "when `size` is 0": "def f(rng: np.random.Generator, size: int): return rng.integers(0, size)",
    "when `attempt` is 2000": "def f(attempt: int): return min(60.0, 1.5 ** attempt)",
}


@pytest.mark.parametrize("cause", COMPLETE)
def test_a_complete_witness_fails_as_told(cause):
    [witness] = (finding.witness for finding in findings(COMPLETE[cause]))
    assert (witness.cause, witness.assumes) == (cause, ())
    assert outcome_of(COMPLETE[cause], witness.code) == witness.outcome


def test_the_values_on_the_way():
    [finding] = findings("def f(a, xs):\n    rest = len(xs) - 1\n    return a / (2 * rest)")
    assert finding.witness.values == ("`rest` is 0", "`2 * rest` is 0")


@pytest.mark.parametrize(
    ("body", "assumption"),
    [
        ("def f(drawing): return 1 / drawing.width", "`drawing.width` is 0"),
        (
            "import random\ndef f(): return 1 / (random.randint(1, 3) - 2)",
            "`random.randint(1, 3)` makes a suitable draw",
        ),
        ("def f(): return 1 / outside.count()", "`outside.count()` is 0"),
        ("def f(n):\n    outside.check(n)\n    return 1 / n", "`outside.check(n)` returns"),
        ("@outside.task\ndef f(n): return 1 / n", "`@outside.task` lets the call through"),
        (
            "def f(n):\n    start = time.time()\n    return n / (time.time() - start)",
            "`time.time()` gives the same reading twice",
        ),
    ],
)
def test_what_comes_from_outside_is_assumed(body, assumption):
    assert assumption in findings(body)[0].witness.assumes


SILENT = {
    "a handler": """
        def ratio(a, b): return a / (b * b + 1)
        def f(a, b):
            try: return a / b
            except ZeroDivisionError: return 0.0""",
    "a mask": "def f(a: np.ndarray, b: np.ndarray): return np.where(b == 0, 0.0, a / b)",
    "a replacement": "def f(a: np.ndarray): return np.nan_to_num(a / a.sum())",
    "a refusal": """
        def f(a: np.ndarray):
            share = a / a.sum()
            if np.isnan(share).any(): raise ValueError
            return share""",
    "a guard in a callee": """
        def require(condition):
            if not all([condition]): raise ValueError
        def f(a, b):
            require(b != 0)
            return a / b""",
    "one guard for two calls": """
        def f(x):
            if outside.size(x) == 0: return 0
            return 1 / outside.size(x)""",
    "a constructor's guard": """
        class Grid:
            def __init__(self, cells):
                if min([cells]) < 1: raise ValueError
                self.cells = cells
            def step(self): return 1 / self.cells""",
    "callers that pass good values": """
        def _share(total, parts): return total / parts
        def f(total, name: str): return _share(total, len([*name, "."]))""",
    "the docstring": '''
        def f(a, rate):
            """Args:
                rate: samples a second. Must be positive.
            """
            return a / rate''',
    "an epsilon": "def f(a, x, eps=1e-9): return a / (x * x + eps)",
    "a negative argument": "def f(x): return math.sqrt(x)",
    "a result that is truly huge": "def f(x: float): return math.exp(x)",
}


@pytest.mark.parametrize("reason", SILENT)
def test_no_witness_because_of(reason):
    assert not findings(SILENT[reason])


ROUNDING = {
    "cosine": """
        def f(a, b):
            lengths = np.linalg.norm(a) * np.linalg.norm(b)
            return np.arccos(a @ b / lengths) if lengths else 0.0""",
    "sphere": """
        def f(p, q, r, s):
            across = math.cos(p) * math.cos(r) * math.cos(q - s)
            return math.acos(math.sin(p) * math.sin(r) + across)""",
    "quaternion": "def f(w, x, y, z): return math.asin(2 * (w * y - z * x))",
    "trace": "def f(m: np.ndarray): return np.arccos((np.trace(m) - 1) / 2)",
    "half turn": "def f(m): return math.sqrt(1 + m[0][0] + m[1][1] + m[2][2])",
    "zenith": """
        def f(site, star, hour):
            across = math.cos(site) * math.cos(star) * math.cos(hour)
            return math.asin(math.sin(site) * math.sin(star) + across)""",
    "shares": """
        def f(ps: list[float], qs: list[float]):
            return math.sqrt(1 - sum(abs(p * q) ** 0.5 for p, q in zip(ps, qs)))""",
    "variance": """
        def f(xs):
            n = len(xs) or 1
            return math.sqrt(sum(x * x for x in xs) / n - (sum(xs) / n) ** 2)""",
    "no textbook's": "def f(u, v): return math.sqrt((u / 7 + v / 7) ** 2 * 49 - 4 * u * v)",
}


@pytest.mark.parametrize("formula", ROUNDING)
def test_rounding_is_likely_whatever_the_formula(formula):
    [finding] = findings(ROUNDING[formula], possible=False)
    assert finding.verdict is Verdict.LIKELY and "rounding" in finding.message
    assert outcome_of(ROUNDING[formula], finding.witness.code) == finding.witness.outcome


@pytest.mark.parametrize(
    "operand",
    ["a * a - b * b", "a - b - 1e-13", "abs(a * a - 2 * a * b + b * b)"],
    ids=["exact", "outside on paper too", "repaired"],
)
def test_what_is_not_rounding(operand):
    found = findings(f"def f(b, a): return math.sqrt({operand})")
    assert not any("rounding" in finding.message or finding.fix for finding in found)


def test_one_cause_is_one_finding():
    body = "def f(a: np.ndarray, b: np.ndarray, n):\n    c = a / n\n    return c, b / n"
    [finding] = findings(body)
    assert [note.location.row for note in finding.notes[-1:]] == [finding.location.row + 1]
    assert len(findings(body, strict=True)) == 2


def test_possible_is_shown_only_when_asked_for():
    body = COMPLETE["when `posts` is 1"]
    assert not findings(body, possible=False)
    [finding] = findings(body, possible=False, strict=True)
    assert finding.verdict is Verdict.UNPROVED and finding.code == findings(body)[0].code


def test_it_follows_the_project_across_modules(project):
    project.write(
        {
            "shop/__init__.py": "",
            "shop/cart.py": "class Cart:\n    def __init__(self, prices): self.prices = prices\n",
            "shop/report.py": (
                "from typing import TYPE_CHECKING\n"
                "if TYPE_CHECKING:\n    from shop.cart import Cart\n"
                "def mean(cart: 'Cart'): return sum(cart.prices) / len(cart.prices)\n"
            ),
        }
    )
    [finding] = (f for report in check("shop", possible=True) for f in report.findings)
    assert finding.witness.code == "from shop.cart import Cart\nmean(Cart([]))"


def test_the_same_code_gives_the_same_witness(project):
    body = "def f(tags: set[str], n): return n / sum(len(tag) for tag in {*tags, ''})"
    project.write({"m.py": HEADER + body + textwrap.dedent(ROUNDING["cosine"])})
    command = ("check", "--possible", "--no-cache", "--output-format", "json")
    runs = [project.run(*command, under=["env", f"PYTHONHASHSEED={n}"]).stdout for n in (1, 2)]
    assert runs[0] == runs[1] and '"outcome": "nan"' in runs[0]


def test_numpy_is_loaded_only_for_arrays(project):
    project.write({"m.py": COMPLETE["when `scores` is empty"]})
    code = "import sys, srfi94_lint as s; print(len(s.check('m.py', possible=True)[0].findings))"
    done = project.run(under=[sys.executable, "-c", f"{code}; print('numpy' in sys.modules)"])
    assert done.stdout.split() == ["1", "False"]


def test_nothing_that_numpy_prints_reaches_the_user(project):
    project.write({"m.py": HEADER + "def f(x, y): return 1 / np.polyfit(x, y, 8)[0]"})
    done = project.run("check", "--possible", "--no-cache", "--quiet", "--output-format", "json")
    assert not done.stderr and isinstance(json.loads(done.stdout), list)


def test_a_failure_under_the_constructor_is_written_as_the_constructors_call():
    body = """
        class Image:
            def __init__(self, width: float):
                self.width = width
                self.fit()

            def fit(self):
                self.scale = 100 / outside.measure(self.width).width
    """
    [finding] = findings(body)
    assert finding.witness.code.startswith("Image(")


def test_an_empty_list_is_confirmed_by_data_and_shown_by_the_input_that_can_be_pasted():
    body = """
        def mean_size(rows):
            seen = []
            for row in rows:
                if row.ok:
                    seen.append(1)
            return 100 / len(seen)
    """
    [finding] = findings(body, possible=False)
    assert (finding.witness.code, finding.witness.assumes) == ("mean_size([])", ())


def test_a_value_that_is_only_tested_is_written_as_false():
    body = """
        def mean_score(rows):
            seen = []
            for row in rows:
                if row["ok"]:
                    seen.append(1)
            return 100 / len(seen)
    """
    [finding] = findings(body, possible=False)
    assert outcome_of(body, finding.witness.code) == "ZeroDivisionError"


def test_a_function_with_no_inputs_fails_on_every_call(project):
    [report] = check("a.py", source="import math\ndef f():\n    return math.sqrt(-1)\n")
    assert [finding.witness.cause for finding in report.findings] == ["on every call"]
