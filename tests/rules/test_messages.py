"""A finding says what goes wrong, and its help names the guard to write."""

import math

import numpy as np
import pytest

from srfi94_lint import check

HEAD = "import math, random, statistics\nimport numpy as np\n"


def first_finding(parameters, body):
    text = f"{HEAD}def f({parameters}):\n    {body}\n"
    [report] = check("a.py", source=text, strict=True, possible=True)
    return report.findings[0]


@pytest.mark.parametrize(
    ("parameters", "body", "advice"),
    [
        ("scores", "return sum(scores) / float(len(scores))", "Return early if `not scores`"),
        ("xs: np.ndarray", "return xs.sum() / len(xs)", "Return early if `len(xs) == 0`"),
        ("a, b", "return 1 / (2 * (a - b))", "Return early if `a == b`"),
        ("p", "return math.log(1 - p)", "Return early if `p >= 1`"),
        ("x", "return math.atanh(x)", "Return early if `not -1 < x < 1`"),
        ("xs", "return statistics.stdev(xs)", "Return early if `len(xs) < 2`"),
        ("xs", "for x in xs: print(1 / x)", "Skip this step of the loop if `x == 0`"),
        ("w: np.ndarray", "return 1 / w", "Mask or replace the elements where `w == 0`"),
        ("w: np.ndarray", "return w / w.sum()", "Return early if `w.sum() == 0`"),
        ("n: int", "half = n / 2; return range(half)", "Divide with `//` in `n / 2`"),
        ("n: int", "return range(n * 0.5)", "Convert the value with `int` or `round`"),
        (
            "xs",
            "return max(x.size for x in xs)",
            "Put the values in a list `items` first, and return early if `not items`",
        ),
        (
            "",
            "return math.log(random.random())",
            "Draw from a range that leaves 0 out, such as `1.0 - random()`",
        ),
    ],
)
def test_help(project, parameters, body, advice):
    assert first_finding(parameters, body).help == advice


@pytest.mark.parametrize(
    ("parameters", "body", "ending"),
    [
        ("posts", "return 9 / (posts - 1)", "but it is 0 when `posts` is 1"),
        ("xs", "return max(xs)", "but it is empty when `xs` is empty"),
        ("xs: list", "return range(len(xs) / 2)", "an exact integer, but it is a float"),
    ],
)
def test_message(project, parameters, body, ending):
    assert first_finding(parameters, body).message.endswith(ending)


@pytest.mark.parametrize(
    "body",
    [
        "return math.sqrt(sum(x * x for x in xs) / len(xs) - (sum(xs) / len(xs)) ** 2)",
        "return math.acos(np.dot(xs, ys) / (np.linalg.norm(xs) * np.linalg.norm(ys)))",
        "return np.arccos(np.dot(xs, ys) / (np.linalg.norm(xs) * np.linalg.norm(ys)))",
    ],
)
def test_a_clamp_for_rounding_keeps_nan(project, body):
    [report] = check("a.py", source=f"{HEAD}def f(xs, ys):\n    {body}\n")
    [template] = [finding.fix.template for finding in report.findings if finding.fix]
    clamp = template.replace("{0}", "value").replace("{", "").replace("}", "")
    names = {"builtins": __import__("builtins"), "numpy": np}
    assert math.isnan(eval(clamp, names, {"value": math.nan}))
    assert eval(clamp, names, {"value": -1.5}) in (-1, 0)


def test_no_clamp_for_a_value_that_is_out_of_range_in_earnest(project):
    finding = first_finding("a, b, c", "return math.sqrt(b * b - 4 * a * c - 100)")
    assert finding.fix is None
