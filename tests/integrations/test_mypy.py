"""The plugin under real mypy and dmypy processes, of whichever version is installed."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytest.importorskip("mypy")

from mypy.options import Options

CONFIG = "[mypy]\nplugins = srfi94_lint.mypy_plugin\nshow_column_numbers = True\n"
ROOT = "import math\n\ndef f():\n    return math.sqrt(-1)\n"
HARMLESS = "def scale(x):\n    return 2 * x\n"
DIVIDES = "def scale(x):\n    return 2 / x\n"
CHAIN = {
    "a.py": "from b import wrap\n\ndef f():\n    return wrap(0)\n",
    "b.py": "from c import scale\n\ndef wrap(x):\n    return scale(x)\n",
    "c.py": HARMLESS,
}
IN_A = [("a.py", 4, "zero-divisor")]
PADDING = "#" * 200_000 + "\n"
ERROR = re.compile(r"(?m)^(.+?):(\d+)(?::\d+)*: error: .*\[([\w-]+)\]$")


def run(module, *arguments):
    done = subprocess.run(
        [sys.executable, "-m", module, *arguments], capture_output=True, encoding="utf-8"
    )
    assert done.returncode in (0, 1) and not done.stderr, done.stdout + done.stderr
    return done.stdout


def errors(output):
    return sorted((file, int(row), code) for file, row, code in ERROR.findall(output))


def mypy(*arguments):
    return errors(run("mypy", *arguments))


@pytest.fixture(scope="module")
def typeshed_cache(tmp_path_factory):
    """A cache of the standard library, which spares each test most of a cold run."""
    folder = tmp_path_factory.mktemp("typeshed")
    (folder / "mypy.ini").write_text(CONFIG)
    subprocess.run([sys.executable, "-m", "mypy", "-c", "import math"], cwd=folder, check=True)
    return folder / ".mypy_cache"


@pytest.fixture(autouse=True)
def configured(project, typeshed_cache):
    project.write({"mypy.ini": CONFIG})
    shutil.copytree(typeshed_cache, ".mypy_cache")


def test_it_shows_the_commands_findings_at_the_same_places(project):
    project.settings("exclude = ['skipped.py']\nper-file-ignores = {'ignored.py' = ['SRF1']}")
    project.write(
        {
            **CHAIN,
            "c.py": DIVIDES,
            "d.py": "import math\r\né = 'é'; math.log(\r\n0)\r\ndef g(): 1 / 0  # noqa: SRF104\r\n",
            **dict.fromkeys(["e.py", "accepted.py", "ignored.py", "skipped.py"], ROOT),
        }
    )
    project.run("check", "--write-baseline", "accepted.py")
    expected = [
        "{filename}:{location[row]}:{location[column]}:{end_location[row]}:{last}: error: "
        "{code} ({verdict}) {message}  [{name}]".format(**f, last=f["end_location"]["column"] - 1)
        for f in json.loads(project.run("check", "--output-format", "json").stdout)
    ]
    assert len(expected) == 3
    cold = run("mypy", "--show-error-end", ".").splitlines()
    assert sorted(line for line in cold if ": error: " in line) == expected
    assert any(re.match(r"a\.py:4:.*: note: .*\(c\.py:2:12\)", line) for line in cold)
    assert sorted(run("mypy", "--show-error-end", ".").splitlines()) == sorted(cold)


def test_mypys_ways_to_silence_an_error_work(project):
    project.write(
        {
            "mypy.ini": CONFIG + "[mypy-section]\ndisable_error_code = negative-root\n",
            "a.py": "import math\n"
            "def f(): math.sqrt(-1)  # type: ignore[negative-root]\n"
            "def g(): math.sqrt(\n    -1)  # type: ignore[negative-root]\n"
            "def h(): math.sqrt(1)  # type: ignore[negative-root]\n"
            "def i(): math.log(0)\n",
            "inline.py": '# mypy: disable-error-code="negative-root"\n' + ROOT,
            "section.py": ROOT,
        }
    )
    assert mypy("--warn-unused-ignores", ".") == [
        ("a.py", 5, "unused-ignore"),
        ("a.py", 6, "nonpositive-logarithm"),
    ]
    assert mypy("--disable-error-code", "nonpositive-logarithm", ".") == []
    assert mypy("--disable-error-code", "srfi94", ".") == []


@pytest.mark.parametrize("flags", [(), ("--num-workers", "2"), ("--follow-imports", "silent")])
def test_a_warm_cache_follows_the_body_of_an_imported_function(project, flags):
    if "--num-workers" in flags and not hasattr(Options(), "num_workers"):
        pytest.skip("this mypy has no workers")
    project.write(CHAIN)
    assert mypy("a.py", *flags) == []
    project.write({"c.py": DIVIDES})
    assert mypy("a.py", *flags) == IN_A
    project.write({"c.py": HARMLESS})
    assert mypy("a.py", *flags) == []


def test_an_idle_run_does_not_load_the_checker_and_misses_no_change(project):
    def settle():
        """Files too young to be told by their timestamps are read each time."""
        time.sleep(2.1)
        mypy("a.py")

    project.write({**CHAIN, "c.py": DIVIDES})
    settle()
    command = [sys.executable, "-X", "importtime", "-m", "mypy", "a.py"]
    idle = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert errors(idle.stdout) == IN_A
    assert "srfi94_lint.drivers.builds.ledger" in idle.stderr
    assert "srfi94_lint.project" not in idle.stderr

    project.settings("ignore = ['SRF104']")
    assert mypy("a.py") == []
    os.remove("pyproject.toml")
    assert mypy("a.py") == IN_A

    before = os.stat("c.py")
    project.write({"c.py": HARMLESS})
    os.utime("c.py", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert mypy("a.py") == []


def test_many_files_are_checked_in_the_background_with_the_same_result(project):
    project.write({name: text + PADDING for name, text in {**CHAIN, "c.py": DIVIDES}.items()})
    assert mypy("a.py") == IN_A
    assert "a.py" in Path(".mypy_cache/srfi94/ledger.json").read_text()
    project.write({"c.py": HARMLESS + PADDING})
    assert mypy("a.py") == []


def test_shadow_files_stand_in(project):
    project.write({**CHAIN, "unsaved": DIVIDES + ROOT})
    assert mypy("a.py") == []
    assert mypy("a.py", "--shadow-file", "c.py", "unsaved") == [*IN_A, ("c.py", 6, "negative-root")]
    assert mypy("a.py") == []


def test_the_daemon_follows_every_kind_of_edit(project, tmp_path_factory, monkeypatch):
    def check(files):
        project.write(files)
        for name in files:  # mypy tells an edit by its size, and its time in seconds.
            os.utime(name, (next(clock),) * 2)
        return errors(run("mypy.dmypy", "run", "--timeout", "120", "--", "."))

    clock = iter(range(10**9, 10**9 + 100))
    in_d = ("d.py", 4, "negative-root")
    scratch = tmp_path_factory.mktemp("tmp")
    monkeypatch.setenv("TMPDIR", str(scratch))
    try:
        assert check({**CHAIN, "d.py": ROOT + PADDING}) == [in_d]
        assert not list(scratch.glob("srfi94-*"))
        assert check({"c.py": DIVIDES}) == [*IN_A, in_d]
        assert check({"new.py": "x = 1\n"}) == [*IN_A, in_d]
        assert check({"c.py": HARMLESS, "d.py": ""}) == []
        assert check({"c.py": DIVIDES}) == IN_A
        project.settings("ignore = ['SRF104']")
        assert check({"new.py": "x = 2\n"}) == []
        os.remove("pyproject.toml")
        assert check({"new.py": "x = 3\n"}) == IN_A
        os.remove("c.py")
        assert check({}) == [("b.py", 1, "import-not-found")]
        assert check({"c.py": DIVIDES}) == IN_A
    finally:
        subprocess.run([sys.executable, "-m", "mypy.dmypy", "kill"], capture_output=True)


OTHER_PLUGIN = """\
from mypy.plugin import Plugin

class Other(Plugin):
    def get_function_hook(self, fullname):
        if fullname == "math.sqrt":
            return lambda ctx: ctx.api.named_generic_type("builtins.bytes", [])

def plugin(version):
    return Other
"""


def test_inferred_types_stay_and_other_plugins_keep_their_hooks(project):
    code = "import math\ns: str\nreveal_type((__name__, s, 1 / 2, math.sqrt(-1)))\n"
    project.write({"other.py": OTHER_PLUGIN, "a.py": code})
    revealed = []
    for plugins in ("other.py", "srfi94_lint.mypy_plugin, other.py"):
        project.write({"mypy.ini": f"[mypy]\nplugins = {plugins}\n"})
        output = run("mypy", "a.py")
        revealed += re.findall('Revealed type is "(.*)"', output.replace("builtins.", ""))
    assert revealed == ["tuple[str, str, float, bytes]"] * 2
    assert errors(output) == [("a.py", 3, "negative-root")]


def test_third_party_packages_are_not_checked(project, tmp_path_factory, monkeypatch):
    installed = tmp_path_factory.mktemp("installed")
    (installed / "theirs").mkdir()
    (installed / "theirs/py.typed").touch()
    (installed / "theirs/__init__.py").write_text(ROOT)
    monkeypatch.setenv("PYTHONPATH", str(installed))
    project.write({"a.py": "import theirs\n" + ROOT})
    assert mypy("a.py") == [("a.py", 5, "negative-root")]
    cached = "".join(path.read_text() for path in Path(".mypy_cache/srfi94").glob("*.json"))
    assert "a.py" in cached
    assert str(installed) not in cached


SABOTEUR = """\
import srfi94_lint.{} as victim
from mypy.plugin import Plugin

victim.{} = lambda *arguments: [][0]

def plugin(version):
    return Plugin
"""


@pytest.mark.parametrize(
    "files",
    [
        {"pyproject.toml": "[tool.srfi94-lint]\nstict = true\n"},
        {"fault.py": SABOTEUR.format("rules.review", "review")},
        {"fault.py": SABOTEUR.format("drivers.builds.messages", "messages")},
    ],
    ids=["settings", "analysis", "plugin"],
)
def test_a_fault_is_one_more_error_and_mypy_goes_on(project, files):
    project.write({**files, "a.py": "x: int = 1 / len(__name__)\n"})
    if "fault.py" in files:
        project.write({"mypy.ini": "[mypy]\nplugins = srfi94_lint.mypy_plugin, fault.py\n"})
    for _ in ("cold", "warm"):
        assert mypy("a.py") == [("a.py", 1, "assignment"), ("a.py", 1, "srfi94-unchecked")]
