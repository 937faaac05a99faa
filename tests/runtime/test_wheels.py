"""The runtime's own wheel, built and installed as for production, beside the checker's."""

import shutil
import subprocess
import sys
import sysconfig
import tarfile
import venv
import zipfile
from email import message_from_bytes
from pathlib import Path

import annotated_types
import pytest

ROOT = Path(__file__).parents[2]
PROGRAM = """
import importlib.util
from dataclasses import dataclass

from srfi94 import DomainError, ProbabilityFloat, checked, mod, srfi70

@checked
@dataclass
class Coin:
    heads: ProbabilityFloat

def weight(coin: Coin) -> float:
    return coin.heads

try:
    Coin(1.5)
except DomainError as error:
    print(error.argument, weight(Coin(0.5)), mod(-1.0, 4.0), srfi70.add(1, 2))
print(*(name for name in ("libcst", "numpy", "srfi94_lint") if importlib.util.find_spec(name)))
"""


def output(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build(source, target, folder):
    output(sys.executable, "-m", "hatchling", "build", "-t", target, "-d", folder, cwd=source)
    [built] = folder.iterdir()
    return built


def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def metadata(wheel):
    [text] = [text for name, text in contents(wheel).items() if name.endswith("/METADATA")]
    return message_from_bytes(text)


@pytest.fixture(scope="module")
def runtime_wheel(tmp_path_factory):
    return build(ROOT / "runtime", "wheel", tmp_path_factory.mktemp("runtime"))


@pytest.fixture(scope="module")
def checker_wheel(tmp_path_factory):
    return build(ROOT, "wheel", tmp_path_factory.mktemp("checker"))


def test_the_checkers_wheel_has_the_same_runtime_and_does_not_ask_for_it(
    runtime_wheel, checker_wheel
):
    ours, theirs = metadata(runtime_wheel), metadata(checker_wheel)
    assert ours.get_all("Requires-Dist") == ["annotated-types>=0.7"]
    assert ours["Version"] == theirs["Version"]
    assert not [name for name in theirs.get_all("Requires-Dist") if name.startswith("srfi94")]
    alone, included = (
        {name: text for name, text in contents(wheel).items() if name.startswith(folders)}
        for wheel, folders in [(runtime_wheel, ""), (checker_wheel, ("srfi94/", "srfi94-stubs/"))]
    )
    assert {name: text for name, text in alone.items() if ".dist-info/" not in name} == included


def test_the_sdist_builds_the_same_wheel(runtime_wheel, tmp_path):
    with tarfile.open(build(ROOT / "runtime", "sdist", tmp_path / "sdist")) as archive:
        archive.extractall(tmp_path / "unpacked", filter="data")
    [source] = (tmp_path / "unpacked").iterdir()
    assert contents(build(source, "wheel", tmp_path / "wheel")) == contents(runtime_wheel)


def test_it_runs_and_type_checks_alone_and_then_beside_the_checker(
    runtime_wheel, checker_wheel, tmp_path
):
    home = tmp_path / "environment"
    venv.create(home)
    paths = sysconfig.get_paths("venv", {"base": str(home), "platbase": str(home)})
    python = shutil.which("python", path=paths["scripts"])
    shutil.copytree(
        Path(annotated_types.__file__).parent, Path(paths["purelib"], "annotated_types")
    )
    (tmp_path / "program.py").write_text(PROGRAM)
    install = [sys.executable, "-m", "pip", "--python", python, "install", "--no-compile"]
    for wheel, others in ((runtime_wheel, ""), (checker_wheel, "srfi94_lint")):
        output(*install, "--no-index", "--no-deps", wheel)
        assert output(python, "program.py", cwd=tmp_path) == f"heads 0.5 3.0 3\n{others}\n"
        mypy = [sys.executable, "-m", "mypy", "--strict", "--python-executable", python]
        assert "no issues" in output(*mypy, "program.py", cwd=tmp_path)
