import pytest

from srfi94_lint import FileReport, Verdict
from srfi94_lint.project.check import Checker
from srfi94_lint.project.config.settings import Options


def shown(project, text, call="f(x)", verdict=Verdict.CERTAIN, **options):
    project.write({"a.py": text})
    finding = project.finding("a.py", call, verdict=verdict)
    checker = Checker(Options(extend_select=["SRF901"], **options))
    return checker.apply(FileReport(finding.location.path, (finding,))).findings


@pytest.mark.parametrize(
    "comment",
    [
        "# noqa",
        "#NOQA",
        "# noqa because x is small",
        "# noqa: SRF101",
        "# noqa: SRF1",
        "# noqa: E501, negative-root",
        "\n# srfi94-lint: noqa",
        "\n    # srfi94-lint: noqa: negative-root",
        "+ \\\n  1  # noqa: SRF101",
        "+ '''\n'''  # noqa: SRF101",
        "# noqa:E501,SRF101",
        "# noqa : E501 srf101 - x is small",
        "# type: ignore  # noqa: SRF101",
        "# noqa: E501  # noqa: SRF101",
    ],
)
def test_silenced(project, comment):
    assert not shown(project, f"f(x)  {comment}\n")


@pytest.mark.parametrize(
    "rest",
    [
        "  # noqa: E501",
        "  # noqa:",
        "  # noqa: zero-divisor",
        "  # noqa: SRF3",
        "  # srfi94-lint: noqa",
        "\n# srfi94-lint: noqa: SRF104",
        "\n# srfi94-lint: noqa:",
        "\n# flake8: noqa",
        "  # noqable",
        "  # ruff: noqa",
        ', "# noqa"',
        "\n# noqa",
    ],
)
def test_not_silenced(project, rest):
    assert "SRF101" in [f.code for f in shown(project, f"f(x){rest}\n")]


@pytest.mark.parametrize("row", range(3))
def test_any_line_of_the_span_serves(project, row):
    lines = ["f(", "    x", ")"]
    lines[row] += "  # noqa: SRF101"
    text = "\n".join(lines)
    assert not shown(project, text, call=text[: text.index(")") + 1])


def test_only_our_idle_codes_are_unused(project):
    text = "f(x)  # noqa: SRF101, SRF104, E501\ny  # noqa\nz  # noqa: SRF1044\n"
    idle, unknown = shown(project, text + "w  # noqa: SRF102, SRF901\n")
    assert (idle.code, idle.location) == ("SRF901", project.locate("a.py", "SRF104"))
    assert "did you mean `SRF104`" in unknown.message


def test_a_comment_is_used_by_an_ignored_rule_but_not_by_a_hidden_verdict(project):
    text = "f(x)  # noqa: SRF101\n"
    assert not shown(project, text, ignore=["SRF101"])
    assert not shown(project, text, verdict=Verdict.UNPROVED, strict=True)
    assert [f.code for f in shown(project, text, verdict=Verdict.UNPROVED)] == ["SRF901"]


def test_nothing_is_unused_in_a_file_that_was_not_checked(project):
    project.write({"a.py": "f(x  # noqa: SRF101\n"})
    report = FileReport(str(project.root / "a.py"), error="syntax error")
    assert Checker(Options(select=["ALL"])).apply(report) == report
