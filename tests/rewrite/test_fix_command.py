"""`check --fix` and `--diff`, through the installed command."""

import json
import os
import shutil
import subprocess

import pytest

ANGLE = """\
import math

def angle(ax, ay, bx, by):  # é
    return math.acos((ax * bx + ay * by) / (math.hypot(ax, ay) * math.hypot(bx, by)))
"""
UNSAFE = ("--unsafe-fixes", "--select", "SRF301")


def angle_of(text):
    names = {}
    exec(text, names)
    return lambda k: names["angle"](0.1 * k, 0.7, 0.1 * k, 0.7)


def test_a_clamp_repairs_the_fault_and_a_second_run_changes_nothing(project):
    project.write({"a.py": ANGLE})
    with pytest.raises(ValueError, match=r"math domain error|expected a number in range"):
        list(map(angle_of(ANGLE), range(100)))

    first = project.run("check", "--fix", *UNSAFE)
    assert (first.returncode, first.stderr) == (0, "")
    assert first.stdout.startswith("Fixed 1 finding in 1 file.\n")
    path = project.root / "a.py"
    text, written = path.read_text("utf-8"), path.stat().st_mtime_ns
    assert max(map(angle_of(text), range(100))) < 1e-7

    assert project.run("check", "--fix", *UNSAFE).stdout.startswith("Fixed 0 findings in 0 files.")
    assert (path.read_text("utf-8"), path.stat().st_mtime_ns) == (text, written)


def test_an_unsafe_fix_is_only_offered(project):
    project.write({"a.py": ANGLE})
    done = project.run("check", "--fix", "--select", "SRF301")
    assert done.returncode == 1
    assert done.stdout.endswith("\n1 fixable with --fix --unsafe-fixes.\n")
    assert (project.root / "a.py").read_text("utf-8") == ANGLE


def test_what_is_silenced_or_accepted_is_not_fixed(project):
    files = {"a.py": ANGLE, "b.py": ANGLE.rstrip() + "  # noqa: SRF301\n"}
    project.write(files)
    project.run("check", "--write-baseline", "a.py")
    assert project.run("check", "--fix", *UNSAFE).returncode == 0
    assert {name: (project.root / name).read_text("utf-8") for name in files} == files


@pytest.mark.skipif(not shutil.which("patch"), reason="needs patch")
def test_patch_makes_of_the_diff_what_fix_writes(project):
    files = {
        "crlf.py": ("\ufeff" + ANGLE.replace("\n", "\r\n")).encode(),
        "cr.py": ANGLE.replace("\n", "\r").encode(),
        'a "b"\n.py': ("# coding: latin-1\n\f\n" + ANGLE.rstrip()).encode("latin-1"),
    }

    def contents():
        return {name: (project.root / name).read_bytes() for name in files}

    project.write(files)
    diff = subprocess.run([project.command, "check", "--diff", *UNSAFE], capture_output=True)
    assert (diff.returncode, diff.stderr) == (1, b"Would fix 3 findings in 3 files.\n")
    assert contents() == files
    subprocess.run(["patch", "-p0", "--binary", "--batch"], input=diff.stdout, check=True)
    patched = contents()
    assert project.run("check", "--diff", *UNSAFE).returncode == 0

    project.write(files)
    project.run("check", "--fix", *UNSAFE)
    assert contents() == patched != files


def test_a_coloured_diff_spells_out_escapes(project):
    project.write({"a.py": ANGLE.replace("é", "\x1b[2J")})
    shown = project.run("check", "--diff", "--color", "always", *UNSAFE).stdout
    assert r"\x1b[2J" in shown
    assert "\x1b[2J" not in shown


def test_standard_input_comes_back_fixed_and_its_file_is_left_alone(project):
    project.write({"a.py": "saved = 1\n"})
    flags = ("--fix", "--stdin-filename", "a.py", "--unsafe-fixes", "--ignore", "SRF104", "-")
    done = project.run("check", *flags, input=ANGLE + "math.sqrt(-1)\n")
    assert done.returncode == 1
    assert "SRF101" in done.stderr
    assert max(map(angle_of(done.stdout.removesuffix("math.sqrt(-1)\n")), range(100))) < 1e-7
    assert (project.root / "a.py").read_text() == "saved = 1\n"

    broken = project.run("check", *flags, input="def (\n")
    assert (broken.returncode, broken.stdout) == (2, "def (\n")


def test_a_notebook_is_reported_and_left_alone(project):
    project.notebook("a.ipynb", ANGLE)
    before = (project.root / "a.ipynb").read_bytes()
    done = project.run("check", "--fix", "--output-format", "json", *UNSAFE)
    assert "a.ipynb:cell 1:4:12: SRF301 is not fixed: notebooks are not rewritten" in done.stderr
    assert [finding["code"] for finding in json.loads(done.stdout)] == ["SRF301"]
    assert (project.root / "a.ipynb").read_bytes() == before


def test_a_read_only_file_is_an_error_and_the_others_are_fixed(project):
    project.write({"a.py": ANGLE, "b.py": ANGLE})
    os.chmod("a.py", 0o444)
    os.chmod("b.py", 0o755)
    done = project.run_unprivileged("check", "--fix", *UNSAFE)
    assert (done.returncode, done.stderr) == (2, "error: a.py: left as it is: permission denied\n")
    assert project.found("--select", "SRF301") == [("a.py", 4, "SRF301")]
    assert os.stat("b.py").st_mode & 0o777 == 0o755


def test_a_file_saved_during_the_run_is_not_overwritten(project):
    from srfi94_lint.drivers.rewrites import Rewrites
    from srfi94_lint.project.check import Checker
    from srfi94_lint.rewrite.repair import Fixes, repair

    project.write({"a.py": ANGLE})
    fixer = Rewrites(repair(lambda texts: Checker(None, texts).check(["a.py"]), {}, Fixes(True)))
    project.write({"a.py": "saved = 1\n"})
    fixer.save()
    assert [r.error for r in fixer.repairs.values()] == ["it changed while it was being checked"]
    assert (project.root / "a.py").read_text() == "saved = 1\n"


@pytest.mark.parametrize(
    "flags", [("--fix", "--write-baseline"), ("--diff", "--output-format", "json")]
)
def test_flags_that_conflict(project, flags):
    done = project.run("check", *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert flags[0] in done.stderr
