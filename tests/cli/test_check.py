"""`check`, through the installed command."""

import json
import subprocess
import sys
from importlib.metadata import version

import pytest

from srfi94_lint.report import FORMATS

ROOT = "import math\nmath.sqrt(-1)\n"
UNPROVED = "def ratio(a, b):\n    return a / b\n"


def test_a_finding_is_shown_and_fails_the_run(project):
    project.write({"a.py": ROOT, "clean.py": "x = 1 / 2\n"})
    done = project.run("check")
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.startswith("SRF101 [certain] ")
    assert " --> a.py:2:1\n  |\n2 | math.sqrt(-1)\n  | ^^^^^^^^^^^^^\n" in done.stdout
    assert done.stdout.endswith("\nChecked 2 files: 1 finding (1 certain).\n")
    assert project.run("check", "--exit-zero").returncode == 0
    clean = project.run("check", "clean.py", "--quiet")
    assert (clean.returncode, clean.stdout) == (0, "")


def test_an_empty_folder_says_so(project):
    done = project.run("check")
    assert (done.returncode, done.stdout) == (0, "No Python files to check.\n")


def test_version_and_running_as_a_module():
    output = subprocess.check_output([sys.executable, "-m", "srfi94_lint", "--version"], text=True)
    assert output == f"srfi94-lint {version('srfi94-lint')}\n"


def test_checked_files_do_not_stand_in_for_the_checkers_imports(project):
    project.write(dict.fromkeys(["argparse.py", "fractions.py", "libcst.py"], "x = 1 / 0\n"))
    command = [sys.executable, "-m", "srfi94_lint", "check"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (done.returncode, done.stderr) == (1, "")
    assert done.stdout.endswith("3 findings (3 certain).\n")


def test_each_file_has_its_nearest_settings_and_flags_win(project):
    project.write({"a.py": ROOT + UNPROVED, "sub/b.py": UNPROVED + ROOT, "gen/c.py": ROOT})
    project.settings('exclude = ["gen"]')
    project.settings('strict = true\nper-file-ignores = {"b.py" = ["SRF101"]}', "sub")
    assert project.found() == [("a.py", 2, "SRF101"), ("sub/b.py", 2, "SRF104")]
    assert project.found("--no-strict") == [("a.py", 2, "SRF101")]
    assert project.found("a.py", "--ignore", "SRF101,SRF102", "sub") == [("sub/b.py", 2, "SRF104")]
    assert project.found("sub", "--config", "pyproject.toml") == [("sub/b.py", 4, "SRF101")]
    assert project.found("gen/c.py") == [("gen/c.py", 2, "SRF101")]
    assert project.found("gen/c.py", "--force-exclude") == []


def test_source_roots_lead_to_imports(project):
    project.write({"lib/geometry.py": UNPROVED})
    project.write({"app/main.py": "from geometry import ratio\nratio(1, 0)\n"})
    assert project.found("app") == []
    project.settings('source-roots = ["lib"]')
    assert project.found("app") == [("app/main.py", 2, "SRF104")]


def test_ignored_files_and_environments_are_skipped(project):
    project.write(dict.fromkeys(["-a.py", "out/b.py", "env/c.py", "d.pyi"], ROOT))
    project.write({".gitignore": "out/\n", "env/pyvenv.cfg": ""})
    (project.root / "loop").symlink_to(project.root)
    assert project.found() == project.found("--", "-a.py") == [("-a.py", 2, "SRF101")]


def test_standard_input_stands_in_for_a_file(project):
    project.write({"pkg/__init__.py": "", "pkg/lib.py": UNPROVED, "pkg/a.py": "# noqa\n" * 2})
    project.settings('exclude = ["gen"]')
    text = "from .lib import ratio\nratio(1, 0)\n"
    assert project.found("-", input=ROOT) == [("-", 2, "SRF101")]
    assert "2 | ratio(1, 0)" in project.run("check", "--stdin-filename=pkg/a.py", input=text).stdout
    assert project.found("-", "--stdin-filename=gen/a.py", "--force-exclude", input=ROOT) == []


def test_noqa(project):
    project.write({"a.py": "import math  # noqa: SRF104\nmath.sqrt(\n    -1\n)  # noqa: SRF101\n"})
    assert project.run("check").stdout == "Checked 1 file: no findings; 1 silenced by noqa.\n"
    assert project.found("--extend-select", "SRF901") == [("a.py", 1, "SRF901")]


def test_from_first_run_to_baseline_to_a_new_fault(project):
    project.write({"a.py": ROOT})
    written = project.run("check", "--write-baseline")
    assert (written.returncode, written.stdout) == (
        0,
        "Accepted 1 finding in srfi94-baseline.json.\n",
    )
    project.write({"a.py": "def new():\n    return 1 / 0\n\n" + ROOT})
    assert project.found() == [("a.py", 2, "SRF104")]
    assert len(project.found("--no-baseline")) == 2
    assert project.run("check", "--baseline", "all.json", "--write-baseline").returncode == 0
    project.settings('baseline = "all.json"')
    assert project.run("check").stdout == "Checked 1 file: no findings; 2 in the baseline.\n"


def test_statistics(project):
    project.write({"a.py": UNPROVED + "x = 1 / 2\ny = 1 / 4\n" + ROOT})
    assert json.loads(project.run("check", "--statistics", "--output-format=json").stdout) == {
        "operations": {"certain": 1, "likely": 0, "unproved": 1, "proved": 2},
        "findings": {"SRF101": 1},
    }
    assert "       2   50.0%  proved\n" in project.run("check", "--statistics").stdout


@pytest.mark.parametrize("form", FORMATS)
def test_each_format_is_the_same_in_a_file(project, form):
    project.write({"a.py": ROOT})
    printed = project.run("check", "--quiet", "--output-format", form)
    saved = project.run("check", "--output-format", form, "--output-file", "new/report")
    assert printed.returncode == saved.returncode == 1
    assert "SRF101" in printed.stdout
    assert (project.root / "new/report").read_text(encoding="utf-8") == printed.stdout


def test_the_cache_is_optional_and_a_warm_run_loads_no_parser(project):
    project.write({"a.py": ROOT})
    cold = project.run("check", "--no-cache")
    assert [path.name for path in project.root.iterdir()] == ["a.py"]
    project.run("check")
    command = [sys.executable, "-X", "importtime", "-m", "srfi94_lint", "check"]
    warm = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert warm.stdout == cold.stdout
    assert "srfi94_lint.project.check" in warm.stderr
    assert "libcst" not in warm.stderr


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("", "usage: srfi94-lint"),
        ("chekc", "did you mean `srfi94-lint check`"),
        ("src/", "did you mean `srfi94-lint check src/`"),
        ("check --stric", "unrecognized arguments: --stric; did you mean `--strict`?"),
        ("check --stirct a.py", "did you mean `--strict`?"),
        ("infer --outptu-format=json", "did you mean `--output-format`?"),
        ("check --zzz", "`srfi94-lint check --help` lists the options"),
        ("check --since main --staged", "choose one"),
        ("check --staged --fix", "the index is never changed"),
        ("check --since main --write-baseline", "made from all findings"),
        ("check --since=", "the revision is empty"),
        ("check - --prune-baseline", "it needs files"),
        ("check --jobs 0", "not a positive"),
        ("check --select SFR101", "did you mean `SRF101`"),
        ("check --config none.toml", "none.toml: No such file"),
        ("check typo", "pyproject.toml: unknown key `stricter`"),
        ("check - a.py", "together with other paths"),
        ("check a.py --baseline none.json", "none.json: there is no such baseline"),
        ("check a.py --baseline a.py --write-baseline", "a.py: not a baseline"),
        ("check a.py --statistics --output-format sarif", "not as sarif"),
        ("check a.py -o a.py/report", "a.py/report: cannot write the report"),
    ],
)
def test_bad_usage(project, arguments, complaint):
    project.write({"a.py": ROOT})
    project.settings("stricter = true", "typo")
    done = project.run(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert complaint in done.stderr
