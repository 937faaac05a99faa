"""The cache saves time, and never changes what a run prints."""

import json
import os
import shutil
import subprocess

import pytest

FOUND = [("b.py", 2, "SRF104")]


@pytest.fixture
def cache(project):
    project.write({"a.py": "def f(x):\n    return 1 / x\n", "b.py": "import a\na.f(0)\n"})
    assert project.found() == FOUND
    return project.root / ".srfi94_cache"


def contents(cache):
    """Without the files' time stamps, which a snapshot keeps once they have settled."""
    files = {file.name: file.read_bytes() for file in cache.glob("*.json")}
    return {name: b"{}" if name.startswith("snapshot") else data for name, data in files.items()}


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_it_is_plain_data_that_git_passes_by(cache):
    assert [json.loads(file.read_bytes())["format"] for file in cache.glob("*.json")] == [2, 2, 2]
    subprocess.run(["git", "init", "--quiet"], check=True)
    assert subprocess.check_output(["git", "status", "--porcelain"]) == b"?? a.py\n?? b.py\n"


def test_a_folder_of_the_users_own_files_is_not_hidden_from_git(project, cache):
    project.write({"data/mine.json": "{}"})
    assert project.found("--cache-dir", "data") == FOUND
    assert not os.path.exists("data/.gitignore")


def test_settings_take_effect_at_once(project, cache):
    project.settings('ignore = ["SRF104"]')
    assert project.found() == []
    project.settings("strict = true")
    assert project.found() == [("a.py", 2, "SRF104"), *FOUND]


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data.replace(b"SRF104", b"SRF101").replace(b"true", b"1234"),
        lambda data: b"\x80\xff[" * 10_000,
    ],
    ids=["cut short", "altered", "garbage"],
)
def test_damage_is_repaired(project, cache, damage):
    whole = contents(cache)
    for name, data in whole.items():
        (cache / name).write_bytes(damage(data))
    assert project.found() == FOUND
    assert contents(cache) == whole


def test_a_link_in_it_is_not_written_through(project, cache):
    project.write({"precious": "text"})
    for file in cache.glob("*.json"):
        file.unlink()
        file.symlink_to(project.root / "precious")
    assert project.found() == FOUND
    assert (project.root / "precious").read_text() == "text"


def test_a_cache_that_cannot_be_written_is_no_error(project, cache):
    assert project.found("--cache-dir", "a.py") == FOUND
    before = contents(cache)
    project.write({"b.py": "import a\n\na.f(0)\n"})
    cache.chmod(0o555)
    done = project.run_unprivileged("check", "--quiet", "--output-format=concise")
    cache.chmod(0o755)
    assert (done.returncode, done.stdout[:7], done.stderr) == (1, "b.py:3:", "")
    assert contents(cache) == before


def test_several_runs_at_once(project, cache):
    expected, whole = project.run("check").stdout, contents(cache)
    shutil.rmtree(cache)
    command = [project.command, "check"]
    runs = [subprocess.Popen(command, stdout=subprocess.PIPE, text=True) for _ in range(4)]
    assert [each.communicate()[0] for each in runs] == [expected] * 4
    assert contents(cache) == whole
    assert sorted(os.listdir(cache)) == sorted([*whole, ".gitignore", "CACHEDIR.TAG"])
