"""A finding's witness is shown in every format."""

import html
import json
from dataclasses import replace

import pytest

from srfi94_lint import FileReport, Verdict
from srfi94_lint.drivers.builds.messages import messages
from srfi94_lint.findings import Witness
from srfi94_lint.report import FORMATS

WITNESS = Witness(
    "meter = Meter()\nmeter.tick()\nmeter.tick()\nmeter.rate()",
    "ZeroDivisionError",
    ("`time.time()` gives 5.0 twice",),
    "for two equal readings",
    ("`start` is 5.0", "`elapsed` is 0.0"),
)


@pytest.fixture
def report(project):
    def with_witness(witness=WITNESS, **fields):
        project.write({"a.py": "y = n / elapsed\n"})
        fields |= {"verdict": Verdict.POSSIBLE, "witness": witness}
        finding = project.finding("a.py", "n / elapsed", **fields)
        return FileReport(finding.location.path, (finding,))

    return with_witness


def test_full(rendered, report):
    assert rendered("full", [report()]).splitlines()[5:-1] == [
        "fails for: meter = Meter()",
        "           meter.tick()",
        "           meter.tick()",
        "           meter.rate()  ->  ZeroDivisionError",
        "assuming: `time.time()` gives 5.0 twice",
        "cause: for two equal readings",
        "on the way: `start` is 5.0; `elapsed` is 0.0",
    ]


def test_what_the_message_says_is_not_said_again(rendered, report):
    message = "`elapsed` is 0.0 for two equal readings"
    lines = rendered("full", [report(message=message)]).splitlines()
    assert lines[-3:-1] == ["assuming: `time.time()` gives 5.0 twice", "on the way: `start` is 5.0"]


def test_a_value_that_is_the_cause_is_not_said_again(rendered, report):
    witness = Witness("f(0)", "nan", cause="when `p` is 0", values=("`p` is 0", "`q` is 1"))
    lines = rendered("full", [report(witness)]).splitlines()
    assert lines[-3:-1] == ["cause: when `p` is 0", "on the way: `q` is 1"]


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ("m = M()\nm.rate()", "m = M(); m.rate()"),
        ("for _ in range(9):\n    tick()\nrate()", "for _ in range(9):\\n    tick()\\nrate()"),
    ],
)
def test_concise_keeps_to_one_line(rendered, report, code, shown):
    [line] = rendered("concise", [report(Witness(code, "nan"))]).splitlines()
    assert line == f"a.py:1:5: SRF101 [possible] bad root | fails for: {shown} -> nan"


@pytest.mark.parametrize("form", [form for form in FORMATS if form != "json"])
def test_every_format_has_every_part(rendered, report, form):
    output = html.unescape(rendered(form, [report()], possible=True))
    parts = [*WITNESS.code.split("\n"), *WITNESS.assumes, WITNESS.cause, *WITNESS.values]
    assert [part for part in [*parts, WITNESS.outcome] if part not in output] == []


def test_json_and_sarif_keep_the_code_exact(rendered, report):
    fields = {"code": WITNESS.code, "outcome": WITNESS.outcome, "assumes": [*WITNESS.assumes]}
    assert json.loads(rendered("json", [report()]))[0]["witness"] == fields
    [result] = json.loads(rendered("sarif", [report()]))["runs"][0]["results"]
    assert result["properties"]["witness"] == fields


@pytest.mark.parametrize("form", FORMATS)
def test_a_witness_stays_text(rendered, awkward, form):
    [finding] = awkward.findings
    text = finding.message
    finding = replace(finding, message="m", witness=Witness(text, text, (text,), text, (text,)))
    output = rendered(form, [replace(awkward, findings=(finding,))])
    assert all(line.isprintable() for line in output.split("\n"))
    assert "\n::error::x" not in output
    assert form != "html" or '<script>"' not in output


def test_mypy_gets_no_two_notes_alike(report):
    [message] = messages(report())
    assert len(set(message.notes)) == len(message.notes) == 7


@pytest.mark.parametrize(
    "flags",
    [["--statistics"], ["--statistics", "--output-format=json"], ["--output-format=html"]],
)
def test_the_verdict_is_named_only_if_it_was_asked_for(project, flags):
    project.write({"a.py": "def half(x):\n    return x / 2\n"})
    assert "possible" not in project.run("check", "--strict", *flags).stdout
    assert "possible" in project.run("check", "--possible", *flags).stdout
    project.settings("possible = true")
    assert "possible" in project.run("check", *flags).stdout
