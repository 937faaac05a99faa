"""The pre-commit hook, the GitHub Action and the GitLab job: each script, in real repositories."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
OLD = "def share(hits: int, total: int):\n    return hits / total\n"
NEW = "def spacing(width: float, posts: int):\n    return width / (posts - 1)\n"


@pytest.fixture(autouse=True)
def command_on_path(project, monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(project.command), prepend=os.pathsep)


def test_the_hook_stops_only_a_commit_that_brings_a_finding(project, git):
    hooks = yaml.safe_load((ROOT / ".pre-commit-hooks.yaml").read_text())
    [hook] = [hook for hook in hooks if hook["id"] == "srfi94-lint-staged"]
    project.write({".git/hooks/pre-commit": f"#!/bin/sh\n{hook['entry']}\n", "a.py": OLD})
    os.chmod(".git/hooks/pre-commit", 0o755)
    git("add", "a.py")
    assert "SRF104 [possible]" in git("commit", "--message=First", check=False).stderr
    git("commit", "--message=First", "--no-verify")
    project.write({"a.py": OLD + NEW, "b.py": "x = 1\n"})
    git("add", "b.py")
    git("commit", "--message=Without the fault")
    refused = git("commit", "--all", "--message=With an index of its own", check=False)
    assert refused.returncode == 1
    assert "a.py:4:12" in refused.stderr


@pytest.fixture
def pushed(project, git):
    """A branch `work` with a new fault, behind a `main` that has repaired an old one."""
    project.write({"a.py": OLD})
    git.commit()
    fork = git("rev-parse", "HEAD").stdout.strip()
    project.write({"a.py": ""})
    git.commit()
    git("switch", "--create", "work", fork)
    project.write({"b.py": NEW})
    git.commit()
    return fork


def run_in_clone(project, git, folder, script, variables, *flags):
    git("clone", "--branch=work", *flags, project.root.as_uri(), folder)
    shell = ["bash", "--noprofile", "--norc", "-e", "-o", "pipefail", "-c", script]
    env = {**os.environ, **variables}
    return subprocess.run(shell, cwd=folder, env=env, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("event", "files"),
    [
        ({"GITHUB_BASE_REF": "main", "BEFORE": "1" * 40}, ["b.py"]),
        ({"BEFORE": "{fork}"}, ["b.py"]),
        ({"BEFORE": "0" * 40}, ["b.py"]),
        ({"SINCE": "main", "ARGS": "--ignore zero-divisor"}, []),
        ({"ARGS": "--possible"}, ["a.py", "b.py"]),
    ],
    ids=["pull request", "push", "new branch", "inputs", "schedule"],
)
def test_the_action_in_a_shallow_clone(project, git, pushed, tmp_path_factory, event, files):
    step = yaml.safe_load((ROOT / "action.yml").read_text())["runs"]["steps"][-1]
    variables = dict.fromkeys([*step["env"], "GITHUB_BASE_REF"], "")
    variables |= {"DEFAULT_BRANCH": "main", "SRFI94_LINT": project.command}
    variables |= {name: value.format(fork=pushed) for name, value in event.items()}
    folder = tmp_path_factory.mktemp("clone")
    done = run_in_clone(project, git, folder, step["run"], variables, "--depth=1")
    assert done.returncode == int(bool(files)), done.stderr
    assert re.findall(r"(?m)^::.*file=([\w.]+)", done.stdout) == files


def test_the_gitlab_job_of_the_manual(project, git, pushed, tmp_path_factory):
    blocks = re.findall(r"(?s)```yaml\n(.*?)```", (ROOT / "docs/ci.md").read_text("utf-8"))
    [job] = [yaml.safe_load(block)["srfi94-lint"] for block in blocks if "codequality" in block]
    folder = tmp_path_factory.mktemp("clone")
    variables = {"CI_MERGE_REQUEST_DIFF_BASE_SHA": pushed, "CI_MERGE_REQUEST_TARGET_BRANCH_SHA": ""}
    done = run_in_clone(project, git, folder, "\n".join(job["script"]), variables)
    report = json.loads((folder / job["artifacts"]["reports"]["codequality"]).read_text())
    assert done.returncode == 1
    assert [entry["location"]["path"] for entry in report] == ["b.py"]
