"""Rounds of fixes, with a made-up check."""

import re

from srfi94_lint import FileReport, Finding, Fix, Verdict
from srfi94_lint.rewrite.repair import Fixes, repair
from srfi94_lint.syntax.source import decode

PATH = "/project/a.py"


def renaming(template, *, safe=True):
    """A check whose fix is for each call of `old` that runs to the end of the line."""

    def check(contents):
        source = decode(PATH, contents[PATH]) if PATH in contents else decode(PATH, b"")
        findings = []
        for depth, found in enumerate(re.finditer(r"old\(", source.text)):
            end = len(source.text) - depth
            target, part = source.locate(found.start(), end), source.locate(found.end(), end - 1)
            fix = Fix("", target, template, (part,), safe)
            findings.append(Finding("SRF306", "", Verdict.LIKELY, target, fix=fix))
        return [FileReport(PATH, tuple(findings))]

    return check


def test_nested_fixes_are_all_applied():
    done = repair(renaming("new({0})"), {PATH: b"old(old(old(x)))"}, Fixes(unsafe=False))[PATH]
    assert (done.after, done.count) == (b"new(new(new(x)))", 3)


def test_an_unsafe_fix_must_be_asked_for():
    check = renaming("new({0})", safe=False)
    assert repair(check, {PATH: b"old(x)"}, Fixes(unsafe=False))[PATH].after == b"old(x)"
    assert repair(check, {PATH: b"old(x)"}, Fixes(unsafe=True))[PATH].after == b"new(x)"


def test_fixes_that_never_end_leave_the_file_alone():
    done = repair(renaming("old(1 + {0})"), {PATH: b"old(x)"}, Fixes(unsafe=False))[PATH]
    assert (done.after, done.count, done.error) == (b"old(x)", 0, "its fixes never come to an end")
