import json
import os
import random
import subprocess

import pytest

from srfi94_lint import FileReport, UsageError, Verdict
from srfi94_lint.project.check import Checker
from srfi94_lint.project.config.settings import BASELINE_NAME, Options
from srfi94_lint.project.filters.baseline_file import load, save
from srfi94_lint.project.filters.identity import Entry


def report_of(*findings):
    return FileReport(findings[0].location.path, findings)


def accept(*reports):
    Checker(Options(use_baseline=False)).write_baselines(reports)


def new(*findings):
    return Checker(Options(strict=True)).apply(report_of(*findings)).findings


def test_it_survives_moving_and_reformatting(project):
    project.write({"a.py": "y = f(d['k']-1)\n"})
    accept(report_of(project.finding("a.py", "f(d['k']-1)")))
    call = 'f(\n    d["k"] - 1,  # why\n)'
    project.write({"a.py": f"\n\nrenamed = {call}\n"})
    assert not new(project.finding("a.py", call, message="reworded"))


@pytest.mark.parametrize(
    "change", [{"text": "f(y)"}, {"scope": "g"}, {"code": "SRF102"}, {"verdict": Verdict.CERTAIN}]
)
def test_another_or_a_graver_finding_is_new(project, change):
    project.write({"a.py": "f(x), f(y)\n"})
    old = {"text": "f(x)", "verdict": Verdict.LIKELY}
    accept(report_of(project.finding("a.py", **old)))
    assert new(project.finding("a.py", **old | change))
    assert not new(project.finding("a.py", "f(x)", verdict=Verdict.UNPROVED))


def test_of_two_twins_the_added_one_is_reported(project):
    project.write({"a.py": "old = f(x)\n"})
    accept(report_of(project.finding("a.py", "f(x)")))
    project.write({"a.py": "added = f(x)\nold = f(x)\n"})
    added, old = (project.finding("a.py", "f(x)", after) for after in ("added", "old"))
    assert new(added, old) == (added,)


def test_writing_keeps_what_was_not_checked_and_drops_what_is_gone(project):
    names = ["unchecked.py", "repaired.py", "deleted.py", "broken.py"]
    project.write(dict.fromkeys(names, "g(x), f(x)"))
    accept(*(report_of(project.finding(n, "g(x)"), project.finding(n, "f(x)")) for n in names))
    os.remove("deleted.py")
    accept(
        FileReport(os.path.abspath("repaired.py")),
        FileReport(os.path.abspath("broken.py"), error="syntax error"),
    )
    content = json.loads((project.root / BASELINE_NAME).read_text())
    assert content["version"] == 1
    assert list(content["files"]) == ["broken.py", "unchecked.py"]
    assert [entry["expression"] for entry in content["files"]["broken.py"]] == ["f(x)", "g(x)"]


def test_it_is_found_from_another_working_folder(project, monkeypatch):
    project.write({"pkg/a.py": "f(x)"})
    accept(report_of(project.finding("pkg/a.py", "f(x)")))
    monkeypatch.chdir("pkg")
    assert not new(project.finding("pkg/a.py", "f(x)"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<<<<<<< HEAD\n", "invalid JSON on line 1; mend it"),
        ('{"version": 2}', "version 2"),
        ("[]", "fields are wrong"),
        ('{"version": 1, "files": {"a.py": [{"code": 1}]}}', "fields are wrong"),
    ],
)
def test_a_file_that_is_no_baseline_is_neither_used_nor_overwritten(project, content, cause):
    project.write({"a.py": "f(x)", BASELINE_NAME: content})
    finding = project.finding("a.py", "f(x)")
    with pytest.raises(UsageError, match=f"{BASELINE_NAME}: .*{cause}"):
        new(finding)
    with pytest.raises(UsageError, match=cause):
        accept(report_of(finding))
    assert (project.root / BASELINE_NAME).read_text() == content


@pytest.mark.parametrize(
    "codes", [("SRF104", "SRF303"), ("SRF302", "SRF101"), ("SRF104", "SRF201")]
)
def test_an_entry_follows_its_fault_to_a_code_that_names_the_cause(project, codes):
    project.write({"a.py": "f(x)\n"})
    old, renamed = (project.finding("a.py", "f(x)", code=code) for code in codes)
    accept(report_of(old))
    assert not new(renamed)
    assert new(renamed, old) == (renamed,)


def test_any_merge_keeps_what_either_branch_accepted(tmp_path):
    """Whether git finds a conflict or not, no accepted entry is lost and none is made up."""
    pool = [
        (f"{n % 4}.py", Entry(f"f{n}", "SRF104", f"1/x{n}", "=======", "likely")) for n in range(9)
    ]
    choose, conflicts = random.Random(0), 0
    for _ in range(150):
        base = set(choose.sample(pool, choose.randint(0, 6)))
        ours, theirs = (base ^ set(choose.sample(pool, choose.randint(1, 3))) for _ in range(2))
        paths = [str(tmp_path / name) for name in ("ours", "base", "theirs")]
        for path, version in zip(paths, (ours, base, theirs), strict=True):
            save(path, {name: [e for n, e in version if n == name] for name, _ in version})
        subprocess.run(["git", "merge-file", choose.choice(["-q", "--diff3"]), *paths])
        files, is_conflicted = load(paths[0])
        merged = [(name, entry) for name, entries in files.items() for entry in entries]
        assert (ours & theirs) | (ours | theirs) - base <= set(merged) <= ours | theirs
        assert len(merged) == len(set(merged))
        conflicts += is_conflicted
    assert 0 < conflicts < 150
