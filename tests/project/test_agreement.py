"""Every way to check a project gives the same reports, whatever was edited before."""

import os

import pytest

from srfi94_lint import Detail
from srfi94_lint.project.engine import loader, reviewer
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


@pytest.fixture
def analysed(project, monkeypatch):
    """Checks the project with a cache, and gives the names of the definitions that it analysed."""

    def recording(analyzer, module, function, *effort):
        names.append(function.qualified_name if function else os.path.relpath(module.source.path))
        return review(analyzer, module, function, *effort)

    def check():
        names.clear()
        paths = sources(project)
        reports = check_files(paths, detail=Detail.FINDINGS, cache_dir=".cache", jobs=1)
        found = sorted(names)
        assert reports == check_files(paths, detail=Detail.FINDINGS, jobs=1)
        return found

    names, review = [], reviewer.review
    monkeypatch.setattr(reviewer, "review", recording)
    return check


def test_only_the_definitions_that_an_edit_touches_are_analysed_again(project, analysed):
    core = RATIO + "def mean(xs):\n    return sum(xs) / len(xs)\ndef label(x):\n    return str(x)\n"
    user = (
        "from core import ratio\ndef bad():\n    return ratio(1, 0)\n"
        "def safe(n: int):\n    return ratio(1, abs(n) + 1)\ndef outer():\n    return safe(1)\n"
    )
    edit(project, {"core.py": core, "user.py": user})
    # `safe` meets the requirement, so its own callers need no analysis.
    assert analysed() == ["bad", "mean", "ratio", "safe"]
    assert analysed() == []
    edit(project, {"core.py": "def added(a):\n    return 1 / a\n" + core})
    assert analysed() == ["added"]
    edit(project, {"core.py": core.replace("str(x)", "repr(x)")})
    assert analysed() == []
    edit(project, {"core.py": core.replace("sum(xs)", "-sum(xs)")})
    assert analysed() == ["mean"]
    edit(project, {"core.py": core.replace("a / b", "a // b")})
    assert analysed() == ["bad", "ratio", "safe"]
    edit(project, {"core.py": core})
    assert analysed() == []


def test_a_workspace_follows_unsaved_text_and_then_the_disk(project):
    edit(project, START)
    workspace = Workspace()
    saved = workspace.check("main.py")
    unsaved = workspace.check("main.py", overrides={"pkg/core.py": SAFE})
    assert (len(saved.report.findings), len(unsaved.report.findings)) == (1, 0)
    assert os.path.abspath("pkg/core.py") in saved.dependencies
    assert workspace.check("main.py") == saved


def test_an_internal_error_is_reported_for_its_file_and_never_kept(project, monkeypatch):
    def faulty(source, **options):
        return {}["boom"] if source.path.endswith("a.py") else parse(source, **options)

    def errors():
        reports = check_files(sources(project), detail=Detail.FINDINGS, cache_dir=".cache")
        return [(report.error, len(report.findings)) for report in reports]

    edit(project, dict.fromkeys(["a.py", "b.py"], "x = 1 / 0\n"))
    parse = loader.parse
    with monkeypatch.context() as patch:
        patch.setattr(loader, "parse", faulty)
        assert errors() == [("internal error: KeyError: 'boom'", 0), (None, 1)]
    assert errors() == [(None, 1), (None, 1)]
