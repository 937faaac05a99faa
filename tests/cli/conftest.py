import os
import subprocess

import pytest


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
