"""`check --since` and `check --staged`, through the installed command in real repositories."""

import os
import shutil

import pytest

OLD = "def share(table, key):\n    return 1 / table.get(key, 0)\n"
NEW = "def rate(counts):\n    return 60 / counts.get('calls', 0)\n"
GUARDED = "def size(table):\n    return max(1, table.get('n', 0))\n"
UNGUARDED = "def size(table):\n    return table.get('n', 0)\n"


def test_only_what_the_branch_brings_is_reported(project, git):
    project.write({"a.py": OLD, "repaired.py": NEW.replace("60", "24"), ".gitignore": "out/"})
    git.commit()
    git("branch", "work")
    project.write({"repaired.py": ""})
    git.commit()
    git("switch", "work")
    project.write({"a.py": NEW + OLD})
    git.commit()
    project.write({"staged.py": "1 / 0\n"})
    git("add", "staged.py")
    project.write({"un tracked é.py": "2 / 0\n", "out/ignored.py": "3 / 0\n"})
    assert project.found("--since", "main") == [
        ("a.py", 2, "SRF104"),
        ("staged.py", 1, "SRF104"),
        ("un tracked é.py", 1, "SRF104"),
    ]
    done = project.run("check", "--since", "main", "a.py")
    assert done.stdout.endswith(
        "Checked 1 file affected by the changes since main: 1 new finding (1 likely).\n"
    )


def test_no_change_checks_nothing(project, git):
    project.write({"a.py": OLD, "broken.py": "def ("})
    git.commit()
    project.write({"a.py": OLD.replace("\n", "\r\n"), "notes.txt": ""})
    done = project.run("check", "--since", "HEAD")
    assert done.returncode == 0
    assert done.stdout == "No Python files are affected by the changes since HEAD.\n"


def test_a_change_elsewhere_is_followed_to_its_users(project, git, monkeypatch):
    project.write(
        {
            "pkg/__init__.py": "from .sizes import *\n",
            "pkg/sizes.py": GUARDED,
            "pkg/wrap.py": "import pkg\ndef count(table):\n    return pkg.size(table)\n",
            "app/main.py": "from pkg.wrap import count\ndef f(t):\n    return 1 / count(t)\n" + OLD,
            "app/broken.py": "from pkg import size\nsize(",
            "app/unrelated.py": NEW,
            "pyproject.toml": "",
        }
    )
    git.commit()
    project.write({"pkg/sizes.py": UNGUARDED})
    monkeypatch.chdir("app")
    assert project.found("--since", "HEAD") == [("main.py", 3, "SRF104")]


def test_the_rest_of_a_users_file_is_neither_new_nor_stale(project, git):
    user = "from sizes import size\nclass C:\n    def f(self, t):\n        return 1 / size(t)\n"
    project.write({"sizes.py": GUARDED, "a.py": user + OLD + NEW[:-1] + "  # noqa: SRF104\n"})
    project.settings('extend-select = ["unused-noqa"]')
    project.run("check", "--write-baseline")
    git.commit()
    project.write({"sizes.py": UNGUARDED})
    lines = project.run("check", "--since", "HEAD", "--output-format=concise").stdout.splitlines()
    assert lines[0].startswith("a.py:4:16: SRF104")
    assert lines[1:] == [
        "Checked 2 files affected by the changes since HEAD: 1 new finding (1 likely)."
    ]


def test_a_removed_guard_or_comment_and_a_graver_verdict_are_new(project, git):
    body = "def f(table):\n    n = table.get('n', 0)\n{}    return 1 / n{}\n"
    project.write({"guard.py": body.format("    if not n:\n        return 0\n", "")})
    project.write({"noqa.py": body.format("", "  # noqa: SRF104")})
    project.write({"graver.py": body.format("", "").replace("1 /", "2 /")})
    git.commit()
    project.write(dict.fromkeys(["guard.py", "noqa.py"], body.format("", "")))
    project.write({"graver.py": "def f(table):\n    n = 0\n    return 2 / n\n"})
    found = project.found("--since", "HEAD")
    assert [name for name, _, _ in found] == ["graver.py", "guard.py", "noqa.py"]


def test_moved_code_and_renamed_files_bring_nothing(project, git):
    kept = "def keep(d):\n    return 2 / d.get('k', 0)\n"
    project.write({"a.py": OLD + kept, "old/b.py": NEW + "7 / 0\n"})
    git.commit()
    shutil.move("old", "new")
    method = "class C:\n    def renamed(self, table, key):\n        return 1 / table.get(key, 0)\n"
    project.write({"a.py": '\n\ndef keep(d):\n    return 2 / d.get(\n"k", 0,\n)\n', "c.py": method})
    assert project.found("--since", "HEAD") == project.found("--since", "HEAD", "c.py") == []


def test_users_of_a_renamed_module_or_function_bring_nothing(project, git):
    library = UNGUARDED + "def {}(a, b):\n    return a / b\n"
    user = "import {0}\ndef f(t): 1 / {0}.size(t)\ndef g(t): {0}.{1}(1, t.get(1, 0))\n"
    project.write({"old.py": library.format("div"), "a.py": user.format("old", "div")})
    git.commit()
    os.remove("old.py")
    project.write({"new.py": library.format("ratio"), "a.py": user.format("new", "ratio")})
    assert len(project.found("a.py")) == 2
    assert project.found("--since", "HEAD") == []


def test_a_caller_that_drops_its_guard_is_shown_the_failing_input(project, git):
    user = "from fence import spacing\ndef plan(n: int):\n{}    return spacing(9.0, n)\n"
    project.write({"fence.py": "def spacing(w: float, posts: int):\n    return w / (posts - 1)\n"})
    project.write({"a.py": user.format("    if n < 2:\n        return 0\n")})
    git.commit()
    project.write({"a.py": user.format("")})
    assert project.found("--since", "HEAD") == [("a.py", 3, "SRF104")]


def test_a_copy_is_new_even_beside_a_baseline(project, git):
    line = "        print(1 / d.get(k, 0))\n"
    project.write({"a.py": f"def f(d, k, a, b):\n    if b:\n{line}    return k\n"})
    project.run("check", "--write-baseline")
    git.commit()
    project.write({"a.py": f"def f(d, k, a, b):\n    if a:\n{line}    if b:\n{line}    return k\n"})
    assert project.found("--since", "HEAD") == [("a.py", 3, "SRF104")]
    git("restore", "a.py")
    shutil.copy("a.py", "copy.py")
    assert project.found("--since", "HEAD") == [("copy.py", 3, "SRF104")]


def test_a_file_that_was_not_there_is_not_seen_in_the_old_version(project, git):
    project.write({"a.py": "from sizes import size\ndef f(t):\n    return 1 / size(t)\n"})
    git.commit()
    project.write({"sizes.py": UNGUARDED})
    assert project.found("--since", "HEAD", "--no-possible") == [("a.py", 3, "SRF104")]


def test_notebooks(project, git):
    project.notebook("a.ipynb", OLD)
    git.commit()
    project.notebook("a.ipynb", "# Title", NEW, OLD)
    assert project.run("check", "--since", "HEAD").stdout.count("--> a.ipynb:cell 2:2:12") == 1


def snapshot(root):
    files = [path for path in root.rglob("*") if path.is_file()]
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in files}


def test_staged_reads_the_index_and_touches_nothing(project, git):
    use = "from sizes import size\ndef f(t):\n    return 1 / size(t)\n"
    project.write({"a.py": OLD, "b.py": "", "sizes.py": GUARDED, "touched.py": ""})
    git.commit()
    project.write({"a.py": OLD + NEW, "use.py": use, "gone.py": "1 / 0\n"})
    git("add", "--all")
    os.remove("gone.py")
    os.utime("touched.py", (1, 1))
    project.write({"a.py": OLD, "b.py": "2 / 0\n", "sizes.py": UNGUARDED, "new.py": "3 / 0\n"})
    git("add", "--intent-to-add", "new.py")
    before = snapshot(project.root)
    found = project.found("--staged", "--no-cache")
    assert found == [("a.py", 4, "SRF104"), ("gone.py", 1, "SRF104")]
    assert len(project.found("--since", "HEAD", "--no-cache")) == 3
    assert snapshot(project.root) == before
    assert "4 |     return 60 / counts" in project.run("check", "--staged").stdout


def test_staged_before_the_first_commit_and_in_a_hook_of_a_linked_worktree(project, git):
    project.write({"src/a.py": NEW})
    git("add", "--all")
    hook = {**os.environ, "GIT_DIR": str(project.root / ".git")}
    assert project.found("--staged", "src", env=hook) == [("src/a.py", 2, "SRF104")]


def test_fixes_and_comments_are_only_for_the_change(project, git):
    project.write({"a.py": OLD})
    git.commit()
    project.write({"a.py": OLD + NEW})
    assert project.run("check", "--since", "HEAD", "--add-noqa").returncode == 0
    assert (project.root / "a.py").read_text() == OLD + NEW[:-1] + "  # noqa: SRF104\n"


def complaint(project, *arguments, **options):
    done = project.run("check", *arguments, **options)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    return done.stderr


@pytest.mark.parametrize("flag", ["--since=main", "--staged"])
def test_without_git(project, flag):
    assert "install it" in complaint(project, flag, env={**os.environ, "PATH": ""})
    ceiling = {**os.environ, "GIT_CEILING_DIRECTORIES": str(project.root.parent)}
    assert "not in a git repository" in complaint(project, flag, env=ceiling)


def test_a_history_that_does_not_serve(project, git, tmp_path_factory, monkeypatch):
    assert "no commit yet" in complaint(project, "--since", "main")
    git.commit()
    assert "unknown revision `mian`" in complaint(project, "--since", "mian")
    assert "unknown revision `--all`" in complaint(project, "--since=--all")
    git("switch", "--orphan", "apart")
    project.write({"b.py": ""})
    git.commit()
    assert "shares no history" in complaint(project, "--since", "main")
    git("switch", "--create", "work", "main")
    git.commit()
    shallow, whole = tmp_path_factory.mktemp("shallow"), tmp_path_factory.mktemp("whole")
    git("clone", "--depth=1", "--no-single-branch", project.root.as_uri(), shallow)
    git("clone", ".", whole)
    monkeypatch.chdir(shallow)
    assert "git fetch --unshallow" in complaint(project, "--since", "origin/main")
    monkeypatch.chdir(whole)
    assert "did you mean `origin/main`" in complaint(project, "--since", "main")
