"""`reproduce` writes tests that fail while the fault is there, and pass once it is repaired."""

import re
import subprocess
import sys

import pytest

FAULTY = """\
import math
import numpy as np
open("imported", "w").close()

def spacing(length: float, posts: int):
    return length / (posts - 1)

def shares(counts: np.ndarray):
    return counts / counts.sum()

def level(power):
    return math.log(power)

def shades(image: np.ndarray):
    return (255 * image / image.sum()).astype(np.uint8)

def scale(drawing):
    return 1 / drawing.width
"""
REPAIRS = {
    "    return length /": "    if posts < 2: raise ValueError('too few')\n    return length /",
    "    return counts /": "    if not counts.any(): return counts\n    return counts /",
    "    return math.log": "    assert power > 0\n    return math.log",
    "/ image.sum()": "/ max(image.sum(), 1)",
}


def outcomes(path):
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--tb=no", path]
    last = subprocess.run(command, capture_output=True, text=True).stdout.splitlines()[-1]
    return re.findall(r"\d+ (?:passed|failed|error)", last)


@pytest.mark.parametrize("file", ["src/yard/fence.py", "odd-name.py"])
def test_tests_fail_until_the_repair(project, file):
    project.write({file: FAULTY, "src/yard/__init__.py": ""})
    done = project.run("reproduce", file, "--out", "tests/test_faults.py")
    assert done.returncode == 0
    assert done.stdout.startswith("Wrote 4 tests to tests/test_faults.py")
    assert "Left out: 1 finding" in done.stdout
    assert not (project.root / "imported").exists()
    assert (
        "def test_spacing_when_posts_is_1():" in (project.root / "tests/test_faults.py").read_text()
    )
    assert outcomes("tests/test_faults.py") == ["4 failed"]

    repaired = FAULTY
    for before, after in REPAIRS.items():
        repaired = repaired.replace(before, after)
    project.write({file: repaired})
    assert outcomes("tests/test_faults.py") == ["4 passed"]


def test_it_overwrites_only_when_asked(project):
    project.write({"m.py": FAULTY, "test_m.py": "mine"})
    done = project.run("reproduce", "m.py", "--out", "test_m.py")
    assert done.returncode == 2 and "test_m.py: it is there already" in done.stderr
    assert (project.root / "test_m.py").read_text() == "mine"
    assert project.run("reproduce", "m.py", "--out", "test_m.py", "--force").returncode == 0
    assert "spacing(" in (project.root / "test_m.py").read_text()


def test_nothing_to_write(project):
    project.write({"m.py": "def f(x): return 1 / x  # noqa: SRF104\n"})
    done = project.run("reproduce", "--out", "test_m.py")
    assert done.returncode == 0 and "nothing was written" in done.stdout
    assert not (project.root / "test_m.py").exists()


def test_a_bad_file_does_not_stop_the_others(project):
    project.write({"m.py": FAULTY, "bad.py": "def f(:\n"})
    done = project.run("reproduce", "--out", "test_m.py")
    assert done.returncode == 2 and "bad.py" in done.stderr and "Wrote 4 tests" in done.stdout


def test_the_users_text_stays_text(project):
    mode = repr("a\"\n'); raise SystemExit #")
    project.write({"m.py": f"def f(x, mode=''):\n    return 1 / x if mode == {mode} else 0\n"})
    project.run("reproduce", "m.py", "--out", "test_m.py")
    assert outcomes("test_m.py") == ["1 failed"]
