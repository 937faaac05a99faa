"""`infer`, `explain` and `rule`."""

import json

import pytest

from srfi94_lint.rules.registry import RULES

CODE = """\
import math

def spread(v, n):
    return v / (n - 1)

def size(x: float):
    return math.sqrt(abs(x))

spread(2, 1)
"""


@pytest.fixture(autouse=True)
def _code(project):
    project.write({"a.py": CODE, "bad.py": "def f(:\n"})


def test_infer_in_words(project):
    done = project.run("infer", "a.py")
    title, needs, returns = done.stdout.splitlines()[:3]
    assert done.returncode == 0
    assert title.startswith("a.py:3:")
    assert title.endswith("spread")
    assert needs.split()[0] == "needs"
    assert "n != 1" in needs
    assert "a.py:4:12" in needs
    assert returns.split()[0] == "returns"


def test_infer_in_json_beside_a_broken_file(project):
    done = project.run("infer", "--output-format=json")
    spread, size = json.loads(done.stdout)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    [need] = spread["requirements"]
    assert "n != 1" in need["text"]
    assert (need["declared"], need["location"]) == (False, {"row": 4, "column": 12})
    assert (size["name"], size["requirements"]) == ("size", [])


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ("a.py:4", ["/ is possible", "value: `n - 1` is ", "reason: ", "fails for: spread("]),
        ("a.py:7:12:", ["math.sqrt is proved", "value: `abs(x)` is "]),
        ("a.py:9", ["is certain", "SRF104", "note: a.py:4:12: "]),
        ("a.py:1", ["no partial operation"]),
    ],
)
def test_explain(project, place, words):
    done = project.run("explain", place)
    assert done.returncode == 0
    assert all(word in done.stdout for word in words), done.stdout


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("explain a.py", "write FILE:LINE"),
        ("explain a.py:10", "it has 9 lines"),
        ("explain n.ipynb:1", "cell N"),
        ("explain none.py:1", "none.py: no such file"),
        ("explain bad.py:1", "error: bad.py: "),
        ("rule zero-divsor", "did you mean `SRF104`"),
    ],
)
def test_bad_usage(project, arguments, complaint):
    done = project.run(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert complaint in done.stderr


def test_rule(project):
    page = project.run("rule", "SRF101").stdout
    assert page.startswith("# negative-root (SRF101)\n")
    assert RULES["SRF101"].page.strip() in page
    assert project.run("rule", "negative-root").stdout == page
    assert [line.split()[0] for line in project.run("rule").stdout.splitlines()] == sorted(RULES)
