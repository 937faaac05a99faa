"""The README and the manual show what really happens."""

import doctest
import re
import shlex
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


def pages_with(text):
    return [pytest.param(path, id=path.stem) for path in sorted(PAGES) if text in PAGES[path]]


def blocks(path, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", PAGES[path])


@pytest.mark.parametrize("page", pages_with("```pycon"))
def test_python_sessions(page):
    text = "\n".join(blocks(page, "pycon"))
    names = {"__name__": "__main__"}  # Without it, a class would belong to `builtins`.
    examples = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pytest.mark.parametrize("page", pages_with("```console"))
def test_shell_sessions(project, git, page):
    """A page introduces each file that its commands use with "For this `name`:".

    Those files are the change since `main`.
    """
    shutil.copytree(ROOT / "examples", "examples")
    git.commit()
    project.write(dict(re.findall(r"(?s)this `(\S+)`:\n\n```python\n(.*?)```", PAGES[page])))
    project.write({"pyproject.toml": "".join(b for b in blocks(page, "toml") if "mypy" in b)})
    _, *parts = re.split(r"(?m)^\$ (.*)\n", "".join(blocks(page, "console")))
    for command, shown in zip(parts[::2], parts[1::2], strict=True):
        program, *arguments = shlex.split(command)
        program = shutil.which(program, path=sysconfig.get_path("scripts")) or program
        done = subprocess.run([program, *arguments], capture_output=True, encoding="utf-8")
        assert done.stdout + done.stderr == shown


@pytest.mark.parametrize("page", pages_with("]("))
def test_links(page):
    for name, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        target = (page.parent / name).resolve() if name else page
        assert target.exists()
        headings = re.findall(r"(?m)^#+ (.*)", PAGES.get(target, ""))
        anchors = [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
        assert not anchor or anchor in anchors


def test_the_rules_page_is_current(project):
    assert project.run("rule", "--all").stdout == PAGES[ROOT / "docs/rules.md"]


def test_the_python_api_example(project):
    [code] = [b for b in blocks(ROOT / "docs/command-line.md", "python") if "srfi94_lint" in b]
    names = {}
    exec(code, names)
    assert names["report"].findings


def test_ci_runs_the_readmes_test_command():
    command = blocks(ROOT / "README.md", "sh")[0].splitlines()[-1]
    assert command in (ROOT / ".ci/run").read_text("utf-8").splitlines()


def test_each_example_has_a_finding(project):
    shutil.copytree(ROOT / "examples", "examples")
    flagged = {Path(file) for file, _, _ in project.found("examples")}
    assert flagged == set(Path("examples").glob("*.py"))
