"""Notebooks that are not all Python, through the command."""

import json


def test_a_cell_that_does_not_parse_hides_no_other(project):
    project.notebook(
        "n.ipynb",
        "n = 0\n1 / 0.0 if input() else 0",
        "# Title",
        "import math\nn = f(1,",
        "1 / n",
        "math.sqrt(-1))",
        "math.log(0)",
    )
    for _ in ("cold", "warm"):
        done = project.run("check", "--output-format", "json")
        found = [(f["cell"], f["code"]) for f in json.loads(done.stdout)]
        assert (done.returncode, found) == (2, [(1, "SRF104"), (6, "SRF102")])
        assert "(cell 3, line 2); " in done.stderr
        assert "(cell 5, line 1); the other cells were checked" in done.stderr
    assert "math.log is certain" in project.run("explain", "n.ipynb:cell 6:1").stdout


def test_a_notebook_in_another_language_does_not_count(project):
    cells = [{"cell_type": "code", "source": "x <- 1 / 0"}]
    content = {"cells": cells, "metadata": {"kernelspec": {"language": "R"}}}
    project.write({"r.ipynb": json.dumps(content), "a.py": ""})
    assert project.run("check").stdout == "Checked 1 file: no findings.\n"
    assert project.run("check", "r.ipynb").stdout == "No Python files to check.\n"
    assert "not a notebook of Python" in project.run("explain", "r.ipynb:cell 1:1").stderr


def test_a_cell_in_another_language_is_passed_over(project):
    sql = {"source": "select 1", "metadata": {"vscode": {"languageId": "sql"}}}
    cells = [{"cell_type": "code", **cell} for cell in (sql, {"source": "1 / 0"})]
    project.write({"n.ipynb": json.dumps({"cells": cells})})
    assert project.found() == [("n.ipynb", 1, "SRF104")]
