"""Fixtures for tests that use the checker as people do: on a folder of files, by its command."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from srfi94_lint import Finding, Location, Verdict

AMBIENT = ("NO_COLOR", "FORCE_COLOR", "GITHUB_WORKSPACE", "CI_PROJECT_DIR")


class Project:
    """A folder of files, which is the working folder."""

    command = os.path.join(sysconfig.get_path("scripts"), "srfi94-lint")

    def __init__(self, root):
        self.root = root

    def write(self, files):
        """Write {relative path: text or bytes}, with no translation of line ends."""
        for name, content in files.items():
            path = self.root / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)

    def settings(self, text, folder="."):
        self.write({f"{folder}/pyproject.toml": f"[tool.srfi94-lint]\n{text}\n"})

    def notebook(self, name, *cells):
        """Write a notebook. A cell that starts with `# ` is Markdown."""
        entries = [
            {
                "cell_type": "markdown" if text.startswith("# ") else "code",
                "metadata": {},
                "source": text.splitlines(keepends=True),
            }
            for text in cells
        ]
        content = {"cells": entries, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}
        self.write({name: json.dumps(content, indent=1)})

    def run(self, *arguments, under=(), **options):
        """Run the installed command. No run may end in a traceback."""
        done = subprocess.run(
            [*under, self.command, *arguments], capture_output=True, encoding="utf-8", **options
        )
        assert "Traceback" not in done.stderr
        return done

    def run_unprivileged(self, *arguments):
        """Run it bound by the files' permissions, as root is not."""
        if os.geteuid() != 0:
            return self.run(*arguments)
        if not shutil.which("setpriv"):
            pytest.skip("root may read and write anything")
        bound = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]
        return self.run(*arguments, under=bound)

    def found(self, *arguments, **options):
        """The (file, row, code) of each finding of a `check` that could check every file."""
        done = self.run("check", "--output-format", "json", *arguments, **options)
        findings = json.loads(done.stdout)
        assert done.returncode == int(bool(findings)), done.stderr
        return [(f["filename"], f["location"]["row"], f["code"]) for f in findings]

    def locate(self, name, text, after=""):
        """Where `text` first stands in a file, behind the first `after`."""
        content = (self.root / name).read_text(encoding="utf-8")
        start = content.index(text, content.index(after))
        ends = [content[:offset].split("\n") for offset in (start, start + len(text))]
        numbers = [n for lines in ends for n in (len(lines), len(lines[-1]) + 1)]
        return Location(str(self.root / name), *numbers)

    def finding(self, name, text, after="", **fields):
        """A made-up finding there, to test what becomes of findings apart from the analysis."""
        plain = {"code": "SRF101", "message": "bad root", "verdict": Verdict.CERTAIN}
        return Finding(location=self.locate(name, text, after), **(plain | fields))


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in AMBIENT:
        monkeypatch.delenv(name, raising=False)
    # Without bytecode, each run of the command would compile the checker and LibCST anew.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    return Project(Path.cwd())


class Git:
    """Runs git in the working folder."""

    def __call__(self, *arguments, check=True):
        return subprocess.run(["git", *arguments], capture_output=True, text=True, check=check)

    def commit(self):
        self("add", "--all")
        self("commit", "--allow-empty", "--message", "Work")


@pytest.fixture
def git(project, monkeypatch):
    """The project's folder as a new repository on the branch `main`, with no user's setup."""
    for name in [name for name in os.environ if name.startswith("GIT_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    monkeypatch.setenv("GIT_CONFIG_NOSYSTEM", "1")
    for role in ("AUTHOR", "COMMITTER"):
        monkeypatch.setenv(f"GIT_{role}_NAME", "test")
        monkeypatch.setenv(f"GIT_{role}_EMAIL", "test@example.com")
    git = Git()
    git("init", "--initial-branch", "main")
    return git
