import os
import subprocess

import pytest

from srfi94_lint.project.config.discovery import Discovery
from srfi94_lint.project.config.settings import Options, SettingsFinder


def discover(*paths, force_exclude=False, **options):
    found = Discovery(SettingsFinder(Options(**options)), force_exclude=force_exclude)
    found.add(paths or ["."])
    return found


def names(*paths, **options):
    found = discover(*paths, **options)
    assert not found.errors
    return [os.path.relpath(file) for file in found.files]


def touch(project, *files):
    project.write(dict.fromkeys(files, ""))


def test_code_is_found_and_any_named_file_is_taken(project):
    touch(project, "a.py", "a.pyi", "b/c.ipynb", "notes.txt", "script", "d.py/e.py")
    assert names() == ["a.py", "b/c.ipynb", "d.py/e.py"]
    assert names("script", "a.pyi", "b", "./b/c.ipynb") == ["b/c.ipynb", "script"]


def test_environments_are_skipped_whatever_their_name(project):
    touch(project, "e/pyvenv.cfg", "e/a.py", "c/conda-meta/x", "c/a.py", ".tox/a.py", "venv/a.py")
    touch(project, "app/dist/__init__.py")
    assert names() == ["app/dist/__init__.py"]
    assert names("e", "c/a.py") == ["c/a.py", "e/a.py"]
    assert names("e", "c/a.py", force_exclude=True) == []


def test_exclude_yields_to_a_named_path_unless_forced(project):
    project.settings('exclude = ["gen"]')
    touch(project, "a.py", "b.py", "gen/c.py")
    assert names() == ["a.py", "b.py"]
    assert names("gen") == names("gen/c.py") == ["gen/c.py"]
    assert names("gen/c.py", "a.py", force_exclude=True) == ["a.py"]
    assert names(exclude=["a.py"]) == ["b.py", "gen/c.py"]
    assert names(extend_exclude=["a.py"]) == ["b.py"]


@pytest.mark.parametrize("start", [".", "pkg", "pkg/sub"])
@pytest.mark.parametrize(
    ("outer", "inner"),
    [
        ("build/\n*_gen.py\n", "!keep_gen.py\n"),
        ("/a.py\r\npkg/sub/*.py\r\n", "/a.py"),
        ("*\n!*/\n!a.py\n", "# a.py\n"),
        ("\ufeffa.py\n", "sub/**\n!sub/a.py\n"),
        ("pkg/*\n!pkg/sub\n", ""),
        ("build\n", "!build/\n"),
        ("!\nbad\\\n[z-a].py\nx_gen.py \n", "**/build/*.py"),
    ],
)
def test_the_same_files_as_git(project, start, outer, inner):
    folders = ("", "build/", "pkg/", "pkg/sub/", "pkg/build/")
    files = ("a.py", "x_gen.py", "keep_gen.py", "private.py")
    touch(project, *(folder + file for folder in folders for file in files))
    subprocess.run(["git", "init", "-q"], check=True)
    project.write({".gitignore": outer, "pkg/.gitignore": inner, ".git/info/exclude": "private.py"})
    git = ["git", "-c", "core.excludesFile=", "ls-files", "--others", "--exclude-standard", start]
    listed = subprocess.check_output(git, text=True).split()
    assert names(start) == sorted(name for name in listed if name.endswith(".py"))


def test_gitignore_holds_without_git_and_yields_to_a_named_path(project):
    touch(project, "out/a.py", "src/b.py", "src/c.py")
    project.write({".gitignore": "out\nc.py\n"})
    assert names() == names("src") == ["src/b.py"]
    assert names("out", "src/c.py") == ["out/a.py", "src/c.py"]


def test_links_neither_loop_nor_repeat(project):
    touch(project, "src/real.py", "elsewhere/only.py")
    links = {"up": "..", "self.py": "self.py", "gone.py": "x", "alias.py": "real.py"}
    for name, target in (links | {"only.py": "../elsewhere/only.py"}).items():
        os.symlink(target, f"src/{name}")
    os.mkfifo("src/pipe.py")
    assert names("src") == ["src/only.py", "src/real.py"]
    errors = discover("src/self.py", "src/gone.py", "src/pipe.py").errors
    assert [*map(os.path.basename, errors)] == ["self.py", "gone.py", "pipe.py"]
