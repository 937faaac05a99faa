"""Nothing hides a finding unasked: filters, the baseline and the root, through the command."""

import json
import os

import pytest

BASELINE = "srfi94-baseline.json"


def fault(name):
    return f"def {name}(d):\n    return 1 / d.get('{name}', 0)\n"


def accepted(project):
    files = json.loads((project.root / BASELINE).read_text())["files"]
    return sorted(entry["scope"] for entries in files.values() for entry in entries)


@pytest.mark.parametrize("style", ["merge", "diff3"])
def test_a_conflicted_baseline_counts_as_both_sides(project, git, style):
    project.write({"a.py": fault("a")})
    project.run("check", "--write-baseline")
    git.commit()
    for branch in ("ours", "theirs"):
        git("switch", "--create", branch, "main")
        project.write({f"{branch}.py": fault(branch)})
        project.run("check", "--write-baseline")
        git.commit()
    assert (
        "CONFLICT" in git("-c", f"merge.conflictStyle={style}", "merge", "ours", check=False).stdout
    )
    project.write({"new.py": fault("new")})
    done = project.run("check", "--output-format=concise")
    assert done.stdout.startswith("new.py:2:12: ")
    assert "1 finding (1 likely); 3 in the baseline" in done.stdout
    assert "merge conflict" in done.stderr
    pruned = project.run("check", "--prune-baseline")
    assert (pruned.returncode, pruned.stderr) == (1, "")
    assert accepted(project) == ["a", "ours", "theirs"]


def test_stale_entries_are_counted_and_pruning_accepts_nothing(project):
    project.write({"a.py": fault("kept") + fault("repaired"), "deleted.py": fault("deleted")})
    project.write({"broken.py": fault("broken"), "strict.py": "def strict(a):\n    1 / a\n"})
    project.run("check", "--write-baseline", "--strict")
    os.remove("deleted.py")
    project.write({"a.py": fault("kept") + fault("new"), "broken.py": "def ("})
    assert "2 stale entries in the baseline" in project.run("check").stdout
    assert "1 stale entry in" in project.run("check", "a.py", "--select", "SRF101").stdout
    done = project.run("check", "--prune-baseline")
    assert f"Removed 2 stale entries from {BASELINE}.\n" in done.stdout
    assert "--prune-baseline" not in done.stdout
    assert accepted(project) == ["broken", "kept", "strict"]
    project.write({"a.py": fault("kept") + fault("repaired")})
    assert project.found("a.py") == [("a.py", 4, "SRF104")]


@pytest.mark.parametrize("mark", [".git", "pyproject.toml"])
def test_a_subfolder_shares_the_projects_baseline_and_cache(project, request, mark):
    if mark == ".git":
        request.getfixturevalue("git")
    else:
        project.write({mark: "[project]\nname = 'plain'\n"})
    project.write({"src/pkg/a.py": fault("a")})
    project.run("check", "--write-baseline", cwd="src/pkg")
    assert os.listdir("src/pkg") == ["a.py"]
    assert {BASELINE, ".srfi94_cache"} <= set(os.listdir())
    assert project.found() == []


def test_an_existing_baseline_wins_over_a_nearer_root(project):
    project.write({"sub/a.py": fault("a"), BASELINE: "", "sub/pyproject.toml": "[project]\n"})
    project.run("check", "--write-baseline", cwd="sub")
    assert accepted(project) == ["a"]


def test_add_noqa(project):
    lines = [
        ("import math", ""),
        ("a = 1 / 0", "  # noqa: SRF104"),
        ("def f(): return 1 / 0  # type: ignore", "  # noqa: SRF104"),
        (
            "def g(d): return math.log(d.get(1, 0)) + 1 / d.get(2, 0)  # noqa: E501",
            ", SRF102, SRF104",
        ),
        ("def h(): return 1 / 0 + \\", ""),
        ("    1", "  # noqa: SRF104"),
        ("def i(): return f'''{1 / 0}", ""),
        ("# text'''", "  # noqa: SRF104"),
        ("def j(): return math.sqrt(", "  # noqa: SRF101"),
        ("    -1)", ""),
    ]
    before = "\r\n".join(line for line, _ in lines).encode()
    project.write({"a.py": before})
    assert project.run("check", "--add-noqa", "--diff").returncode == 1
    assert (project.root / "a.py").read_bytes() == before
    done = project.run("check", "--add-noqa", "--extend-select", "unused-noqa")
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, "Silenced 7 findings in 1 file.")
    assert (project.root / "a.py").read_bytes() == "\r\n".join(map("".join, lines)).encode()


def test_names_prefixes_and_whole_files(project):
    project.write(
        {
            "all.py": "# srfi94-lint: noqa\n" + fault("a"),
            "some.py": "# srfi94-lint: noqa: zero-divisor\nimport math\nmath.log(0)\n" + fault("a"),
            "line.py": "def f(): 1 / 0  # noqa: SRF1\ndef g(): 1 / 0  # noqa: zero-divisor\n",
            "tests/a.py": fault("a"),
        }
    )
    project.settings('per-file-ignores = {"/tests" = ["zero-divisor"]}')
    assert project.found() == [("some.py", 3, "SRF102")]
    assert project.found("--ignore", "nonpositive-logarithm") == []


def test_a_pattern_works_or_warns(project):
    project.write(dict.fromkeys(["src/a.py", "gen/deep/b.py", "more/c.py", "d.py"], fault("a")))
    project.settings("exclude = ['/src', 'gen\\deep', '^d.*$']\nextend-exclude = ['more', '!d.py']")
    done = project.run("check")
    assert done.stdout.endswith("Checked 1 file: 1 finding (1 likely).\n")
    regex, negated = done.stderr.splitlines()
    assert "pyproject.toml: the pattern `^d.*$` matches no file" in regex
    assert "`!d.py`" in negated


def test_a_filter_for_one_fault_of_a_call_hides_no_other(project):
    callee = "import math\ndef score(a, b, c=1):\n    return 1 / a + math.log(b) + 1 / c\n"
    caller = callee + "def use(d):\n    return score(d.get('a', 0), {}){}\n"
    both = caller.format("d.get('b', 0)", "")
    project.write({"a.py": both})
    assert project.found() == [("a.py", 5, "SRF102"), ("a.py", 5, "SRF104")]
    assert project.found("--select", "SRF102") == [("a.py", 5, "SRF102")]
    project.write({"a.py": caller.format("d.get('b', 0)", "  # noqa: SRF104")})
    assert project.found() == [("a.py", 5, "SRF102")]
    project.write({"a.py": both})
    project.run("check", "--write-baseline", "--select", "SRF104")
    assert project.found() == [("a.py", 5, "SRF102")]
    project.write({"a.py": caller.format("1, d.get('c', 0)", "")})
    assert project.found("--no-baseline") == [("a.py", 5, "SRF104")] * 2
