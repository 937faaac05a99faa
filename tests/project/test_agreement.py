"""Every way to check a project gives the same reports, whatever was edited before."""

import os

import pytest

from srfi94_lint import Detail
from srfi94_lint.project.engine import loader
from srfi94_lint.project.engine.batch import check_files
from srfi94_lint.project.engine.workspace import Workspace

RATIO = "def ratio(a, b):\n    return a / b\n"
SAFE = "def ratio(a, b):\n    return a * b\n"
START = {
    "pkg/__init__.py": "from .core import *\nfrom .extra import *\n",
    "pkg/core.py": RATIO,
    "pkg/extra.py": "",
    "pkg/limits.py": "STEP = 2\n",
    "pkg/shapes.py": "class Box:\n    def size(self):\n        return 2\n"
    "    def share(self):\n        return 1 / self.size()\n",
    "pkg/user.py": "from . import limits, ratio\ndef f():\n    return ratio(1, 0)\n"
    "def g():\n    return 1 / limits.STEP\n",
    "main.py": "import pkg, late\ndef f():\n    return pkg.ratio(1, 0)\n"
    "def g():\n    return late.ratio(1, 0)\n",
}
# Each edit, and a file whose report it changes though the file itself is untouched.
EDITS = [
    ({"pkg/core.py": SAFE}, "main.py"),
    ({"pkg/core.py": RATIO}, "pkg/user.py"),
    ({"pkg/core.py": "\n" + RATIO}, "main.py"),
    ({"pkg/extra.py": SAFE}, "main.py"),
    ({"pkg/extra.py": None}, "main.py"),
    ({"late.py": RATIO}, "main.py"),
    ({"late/__init__.py": SAFE}, "main.py"),
    (
        {"late/__init__.pyi": "import srfi94\ndef ratio(a, b: srfi94.PositiveReal): ...\n"},
        "main.py",
    ),
    ({"pkg/limits.py": "STEP = 0\n"}, "pkg/user.py"),
    ({"pkg/setup.py": "from . import limits\ndef use(n):\n    limits.STEP = n\n"}, "pkg/user.py"),
    ({"pkg/setup.py": None}, "pkg/user.py"),
    (
        {"pkg/flat.py": "from .shapes import Box\nclass Flat(Box):\n    size = input\n"},
        "pkg/shapes.py",
    ),
    ({"pkg/core.py": RATIO + "("}, "pkg/user.py"),
    ({"pkg/core.py": RATIO}, "main.py"),
]


def edit(project, files):
    """Change files and keep their times, as a quick save or a checkout can."""
    for name, text in files.items():
        if text is None:
            os.unlink(name)
        else:
            project.write({name: text})
            os.utime(name, (0, 0))


def sources(project):
    return sorted(map(str, project.root.rglob("*.py")))


def by_path(reports):
    return {report.path: report for report in reports}


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_across_a_sequence_of_edits(project):
    workspace = Workspace()
    before = {}
    for files, affected in [(START, "main.py"), *EDITS]:
        edit(project, files)
        paths = sources(project)
        for detail in (Detail.FINDINGS, Detail.SUMMARIES):
            plain = check_files(paths, detail=detail, jobs=1)
            assert check_files(paths[::-1], detail=detail, jobs=2)[::-1] == plain
            for jobs in (1, 2):
                assert (
                    check_files(paths, detail=detail, jobs=jobs, cache_dir=f".cache{jobs}") == plain
                )
            assert [check_files([path], detail=detail)[0] for path in paths] == plain
            assert [
                check_files([path], detail=detail, cache_dir=".alone")[0] for path in paths
            ] == plain
            assert [workspace.check(path, detail).report for path in paths] == plain
        now, affected = by_path(plain), os.path.abspath(affected)
        assert now[affected].error is None
        assert now[affected] != before.get(affected), files
        before = now


def test_skipping_code_loses_no_finding(project):
    for files in [START, *(files for files, _ in EDITS)]:
        edit(project, files)
        quick, full = (
            check_files(sources(project), detail=d) for d in (Detail.FINDINGS, Detail.SUMMARIES)
        )
        assert [f for report in quick for f in report.findings] == [
            f for report in full for f in report.findings if f.verdict != "unproved"
        ]


def test_only_what_an_edit_can_touch_is_checked_again(project, monkeypatch):
    def checked_again():
        checked.clear()
        check_files(sources(project), detail=Detail.FINDINGS, cache_dir=".cache", jobs=1)
        return sorted(checked)

    def recording(*arguments):
        checked.append(os.path.relpath(arguments[-1]))
        return check_file(*arguments)

    checked, check_file = [], loader.check_file
    monkeypatch.setattr(loader, "check_file", recording)
    edit(project, START)
    assert checked_again() == sorted(START)
    assert checked_again() == []
    edit(project, {"pkg/limits.py": "STEP = 3\n"})
    assert checked_again() == ["pkg/limits.py", "pkg/user.py"]


def test_a_workspace_follows_unsaved_text_and_then_the_disk(project):
    edit(project, START)
    workspace = Workspace()
    saved = workspace.check("main.py")
    unsaved = workspace.check("main.py", overrides={"pkg/core.py": SAFE})
    assert (len(saved.report.findings), len(unsaved.report.findings)) == (1, 0)
    assert saved.fingerprint != unsaved.fingerprint
    assert os.path.abspath("pkg/core.py") in saved.dependencies
    assert workspace.check("main.py") == saved


def test_an_internal_error_is_reported_for_its_file_and_never_kept(project, monkeypatch):
    def faulty(source):
        return {}["boom"] if source.path.endswith("a.py") else parse(source)

    def errors():
        reports = check_files(sources(project), detail=Detail.FINDINGS, cache_dir=".cache")
        return [(report.error, len(report.findings)) for report in reports]

    edit(project, dict.fromkeys(["a.py", "b.py"], "x = 1 / 0\n"))
    parse = loader.parse
    with monkeypatch.context() as patch:
        patch.setattr(loader, "parse", faulty)
        assert errors() == [("internal error: KeyError: 'boom'", 0), (None, 1)]
    assert errors() == [(None, 1), (None, 1)]
