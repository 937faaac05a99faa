from dataclasses import replace

import pytest

from srfi94_lint import FileReport, Location, Note, Operand, Operation, Verdict
from srfi94_lint.project.filters.texts import Texts
from srfi94_lint.report import render
from srfi94_lint.report.text import Pen
from srfi94_lint.report.view import View


@pytest.fixture
def rendered():
    def output(form, reports, color=False, **fields):
        return render(form, View(reports, Texts({}), Pen(color), **fields))

    return output


@pytest.fixture
def sample(project):
    """A finding with a trail across files, a clean file, and one that could not be checked."""
    project.write({"a.py": "x = 1\ny = root(-x / 2)\n", "lib.py": "    return sqrt(v)\n"})
    note = Note("needed here", project.locate("lib.py", "sqrt(v)"))
    finding = project.finding("a.py", "root(-x / 2)", notes=(note,), help="guard it")
    negative, two = Operand("-x / 2", "-0.5", ">= 0"), Operand("2", "2", "non-zero")
    operations = (
        Operation("call", Verdict.CERTAIN, finding.location, (negative,), "always outside"),
        Operation("/", Verdict.PROVED, project.locate("a.py", "-x / 2"), (two,), "always inside"),
    )
    return [
        FileReport(finding.location.path, (finding,), operations),
        FileReport(str(project.root / "bad.py"), error="syntax error (line 1)"),
        FileReport(note.location.path),
    ]


@pytest.fixture
def awkward(project):
    """A report with all that a format might mistake for its own syntax, wherever text can stand."""
    text = "<script>\"'&%0A,::{0}\x1b[31m\u202eé"
    name = f"{text}\n.py"
    project.write({name: f"f({text})\n"})
    finding = project.finding(name, f"f({text})", message=f"{text}\n::error::x", help=text)
    at = finding.location
    operation = Operation(text, Verdict.CERTAIN, at, (Operand(text, text, text),), text)
    return FileReport(at.path, (replace(finding, notes=(Note(text, at),)),), (operation,))


@pytest.fixture
def in_notebook(project, sample):
    project.notebook("n.ipynb", "# Title", "%time pass\nf(x)")
    at = Location(str(project.root / "n.ipynb"), 2, 1, 2, 5, cell=2)
    return FileReport(at.path, (replace(sample[0].findings[0], location=at, notes=()),))
