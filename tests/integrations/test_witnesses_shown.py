"""A witness that the search finds reaches the user, whichever way the check is run."""

import html
import json
import re
import subprocess
import sys

import pytest

from srfi94_lint.report import FORMATS

CODE = "def spacing(length: float, posts: int):\n    return length / (posts - 1)\n"
WITNESS = re.compile(r"fails for: (?:</em>)?spacing\([\d.]+, 1\) +-> +ZeroDivisionError")


@pytest.fixture
def fence(project):
    project.write({"fence.py": CODE})
    return project


def test_each_format(fence):
    outputs = {f: fence.run("check", "--possible", "--output-format", f).stdout for f in FORMATS}
    [entry] = json.loads(outputs.pop("json"))
    with pytest.raises(ZeroDivisionError):
        exec(CODE + entry["witness"]["code"], {})
    assert [form for form, text in outputs.items() if not WITNESS.search(html.unescape(text))] == []


def test_strict_alone_never_says_possible(fence):
    fence.run("check", "--possible")  # Its results are now in the cache.
    for form in FORMATS:
        output = fence.run("check", "--strict", "--output-format", form).stdout
        if form == "sarif":  # The rules' pages, which it also holds, may name any verdict.
            output = json.dumps(json.loads(output)["runs"][0]["results"])
        assert "unproved" in output
        assert "possible" not in output


def test_explain_needs_no_setting(fence):
    assert len(WITNESS.findall(fence.run("explain", "fence.py:2").stdout)) == 1


@pytest.mark.parametrize("host", ["flake8", "mypy"])
def test_each_plugin_follows_the_setting(fence, host):
    def output(setting):
        fence.settings(f"{setting}\n[tool.mypy]\nplugins = ['srfi94_lint.mypy_plugin']")
        command = [sys.executable, "-m", host, "fence.py"]
        return subprocess.run(command, capture_output=True, text=True).stdout

    pytest.importorskip(host)
    assert WITNESS.search(output("possible = true"))
    assert "SRF104" not in output("possible = false")
