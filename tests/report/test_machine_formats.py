"""Each format is read back as its consumer reads it."""

import json
import os
import re
from dataclasses import replace
from urllib.parse import unquote, urljoin, urlsplit
from xml.etree import ElementTree

from srfi94_lint import FileReport, Verdict


def test_json(rendered, sample):
    assert json.loads(rendered("json", sample)) == [
        {
            "code": "SRF101",
            "name": "negative-root",
            "message": "bad root",
            "verdict": "certain",
            "filename": "a.py",
            "cell": None,
            "location": {"row": 2, "column": 5},
            "end_location": {"row": 2, "column": 17},
            "notes": [
                {
                    "message": "needed here",
                    "filename": "lib.py",
                    "cell": None,
                    "location": {"row": 1, "column": 12},
                    "end_location": {"row": 1, "column": 19},
                }
            ],
            "help": "guard it",
            "fix": None,
            "witness": None,
        }
    ]


def test_json_keeps_text_exact(rendered, awkward):
    [entry] = json.loads(rendered("json", [awkward]))
    assert entry["filename"] == os.path.basename(awkward.path)
    assert entry["message"] == awkward.findings[0].message


def workflow_commands(output):
    for line in output.splitlines():
        level, pairs, message = re.fullmatch(r"::(\w+) (.*?)::(.*)", line).groups()
        properties = (pair.split("=", 1) for pair in pairs.split(","))
        yield level, {key: unquote(value) for key, value in properties}, unquote(message)


def test_github(rendered, sample):
    finding, failure = workflow_commands(rendered("github", sample))
    span = {"line": "2", "endLine": "2", "col": "5", "endColumn": "17"}
    assert finding == (
        "error",
        {"title": "srfi94-lint (SRF101)", "file": "a.py", **span},
        "a.py:2:5: SRF101 [certain] bad root\nnote: lib.py:1:12: needed here\nhelp: guard it",
    )
    assert (failure[1]["file"], failure[2]) == ("bad.py", "bad.py: syntax error (line 1)")


def test_github_escapes_its_separators(rendered, awkward):
    [(_, properties, message)] = workflow_commands(rendered("github", [awkward]))
    assert properties["file"] == "<script>\"'&%0A,::{0}\\x1b[31m\\u202eé\n.py"
    assert message.count("\n") == 2


def test_github_has_no_columns_across_lines(project, rendered):
    project.write({"a.py": "f(\nx)"})
    finding = project.finding("a.py", "f(\nx)", verdict=Verdict.LIKELY)
    report = FileReport(finding.location.path, (finding,))
    [(level, properties, _)] = workflow_commands(rendered("github", [report]))
    assert (level, set(properties)) == ("warning", {"title", "file", "line", "endLine"})


def test_ci_paths_start_at_the_checkout(project, rendered, sample, monkeypatch):
    for variable, form in (("GITHUB_WORKSPACE", "github"), ("CI_PROJECT_DIR", "gitlab")):
        monkeypatch.setenv(variable, str(project.root.parent))
        assert re.search(f'[="]{project.root.name}/a.py', rendered(form, sample))


def test_gitlab(rendered, sample):
    [issue] = json.loads(rendered("gitlab", sample))
    assert re.fullmatch("[0-9a-f]{32}", issue.pop("fingerprint"))
    assert issue == {
        "description": "SRF101 [certain] bad root",
        "check_name": "SRF101",
        "severity": "critical",
        "location": {"path": "a.py", "lines": {"begin": 2, "end": 2}},
    }


def test_fingerprints_tell_twins_apart_and_survive_moving(project, rendered):
    def fingerprints(text):
        project.write({"a.py": text})
        twins = tuple(project.finding("a.py", "f(x)", after) for after in "ab")
        issues = json.loads(rendered("gitlab", [FileReport(twins[0].location.path, twins)]))
        return {issue["fingerprint"] for issue in issues}

    before = fingerprints("a = f(x)\nb = f(x)\n")
    assert len(before) == 2
    assert fingerprints("\n\na = f(x)\n\nb = f(x)\n") == before


def test_sarif(rendered, sample):
    log = json.loads(rendered("sarif", sample))
    [run] = log["runs"]
    [result] = run["results"]
    assert (log["version"], run["columnKind"]) == ("2.1.0", "unicodeCodePoints")
    assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == result["ruleId"] == "SRF101"
    assert result["locations"][0]["physicalLocation"] == {
        "artifactLocation": {"uri": "a.py", "uriBaseId": "%SRCROOT%"},
        "region": {"startLine": 2, "startColumn": 5, "endLine": 2, "endColumn": 17},
    }
    steps = result["codeFlows"][0]["threadFlows"][0]["locations"]
    assert [step["location"]["message"]["text"] for step in steps] == ["needed here", "bad root"]
    [invocation] = run["invocations"]
    assert invocation["executionSuccessful"] is False
    assert "syntax error" in invocation["toolExecutionNotifications"][0]["message"]["text"]


def test_sarif_uris_and_placeholders(rendered, awkward):
    [run] = json.loads(rendered("sarif", [awkward]))["runs"]
    [result] = run["results"]
    artifact = result["locations"][0]["physicalLocation"]["artifactLocation"]
    uri = urljoin(run["originalUriBaseIds"][artifact["uriBaseId"]]["uri"], artifact["uri"])
    assert unquote(urlsplit(uri).path) == awkward.path
    assert result["message"]["text"].format().startswith(awkward.findings[0].message)


def test_junit(rendered, sample, awkward):
    root = ElementTree.fromstring(rendered("junit", [*sample, awkward]).encode())
    counts = [[int(e.get(key)) for key in ("tests", "failures", "errors")] for e in (root, *root)]
    assert counts == [[4, 2, 1], [1, 1, 0], [1, 0, 1], [1, 0, 0], [1, 1, 0]]
    plain, odd = root.iter("failure")
    assert "note: lib.py:1:12: needed here" in plain.text
    assert "<script>\"'&%0A" in odd.get("message")


def test_a_notebook_row_is_not_passed_off_as_a_row_of_its_json(rendered, in_notebook):
    [(_, properties, message)] = workflow_commands(rendered("github", [in_notebook]))
    assert "line" not in properties
    assert "cell 2:2:1" in message
    for form in ("gitlab", "sarif"):
        output = rendered(form, [in_notebook])
        assert "cell 2, line 2" in output
        assert re.findall(r'"(?:begin|startLine)": (\d+)', output) == ["1"]


def test_a_file_outside_the_working_folder_has_an_absolute_name(rendered, sample):
    finding = sample[0].findings[0]
    outside = replace(finding, location=replace(finding.location, path="/elsewhere/a.py"))
    reports = [FileReport(outside.location.path, (outside,))]
    assert json.loads(rendered("json", reports))[0]["filename"] == "/elsewhere/a.py"
    assert '"file:///elsewhere/a.py"' in rendered("sarif", reports)


def test_sarif_paths_start_at_the_checkout(project, monkeypatch):
    project.write({"pkg/a.py": "1 / 0\n"})
    monkeypatch.setenv("GITHUB_WORKSPACE", str(project.root))
    [run] = json.loads(project.run("check", "--output-format=sarif", cwd="pkg").stdout)["runs"]
    [place] = run["results"][0]["locations"]
    assert place["physicalLocation"]["artifactLocation"]["uri"] == "pkg/a.py"
    assert run["originalUriBaseIds"]["%SRCROOT%"]["uri"] == f"{project.root.as_uri()}/"


def test_a_sarif_fix_is_the_commands_fix(project):
    text = (
        "from math import sqrt\r\ndef f(n: int):\r\n    s = '\U0001f600'; return int(sqrt(n))\r\n"
    )
    project.write({"a.py": text})
    [run] = json.loads(project.run("check", "--output-format=sarif").stdout)["runs"]
    [fix] = run["results"][0]["fixes"]
    [change] = fix["artifactChanges"]
    starts = [0, *(found.end() for found in re.finditer("\n", text))]
    for edit in reversed(change["replacements"]):
        at = edit["deletedRegion"]
        start, end = (starts[at[f"{e}Line"] - 1] + at[f"{e}Column"] - 1 for e in ("start", "end"))
        text = text[:start] + edit["insertedContent"]["text"] + text[end:]
    project.run("check", "--fix", "--unsafe-fixes")
    assert "isqrt" in text
    assert text.encode() == (project.root / "a.py").read_bytes()


def test_junit_cases_have_their_file_and_names_of_their_own(project, monkeypatch):
    project.write({"p/a.py": "def f(a, b, c):\n    a / b / c\n", "p/b.py": "", "p/c.py": ""})
    monkeypatch.setenv("CI_PROJECT_DIR", str(project.root))
    done = project.run("check", "--strict", "--output-format=junit", cwd="p")
    cases = list(ElementTree.fromstring(done.stdout.encode()).iter("testcase"))
    assert len({case.get("name") for case in cases}) == 4
    assert [case.get("file") for case in cases] == ["p/a.py", "p/a.py", "p/b.py", "p/c.py"]
