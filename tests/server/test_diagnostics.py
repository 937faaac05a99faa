"""What the server publishes, and when."""

import pytest

ROOT = "import math\n\f\ns = '😀'; math.sqrt(-1)\n"
ERROR, INFORMATION, HINT = 1, 3, 4


def rows(found):
    return [(each["range"]["start"]["line"] + 1, each.get("code")) for each in found]


@pytest.mark.parametrize(("encoding", "start"), [("utf-16", 10), ("utf-8", 12)])
def test_findings_follow_the_typing(client, encoding, start):
    editor = client.initialize({"general": {"positionEncodings": [encoding]}})
    for name in ("untitled:Untitled-1", "é b%41.py"):
        editor.type(name, ROOT)
        [found] = editor.diagnostics(name)
        assert (found["code"], found["severity"]) == ("SRF101", ERROR)
        assert found["range"] == editor.span(2, start, start + 13)
    minus = editor.span(2, start + 10, start + 11)
    editor.change(name, ROOT.replace("-1", "1"), {"range": minus, "text": ""})
    assert editor.diagnostics(name) == []


def test_unsaved_imports_count_until_they_are_closed(project, editor):
    project.write({"lib.py": "def scale(x):\n    return 2 * x\n"})
    editor.type("a.py", "from lib import scale\nscale(0)\n")
    assert editor.diagnostics("a.py") == []

    editor.type("lib.py", "def scale(x):\n    return 2 / x\n")
    [found] = editor.diagnostics("a.py")
    places = [note["location"] for note in found["relatedInformation"]]
    assert {"uri": editor.uri("lib.py"), "range": editor.span(1, 11, 16)} in places

    editor.notify("textDocument/didClose", textDocument={"uri": editor.uri("lib.py")})
    assert editor.diagnostics("a.py") == []


def test_changes_on_disk_are_noticed_with_no_word_from_the_client(project, editor):
    project.write({"lib.py": "def scale(x):\n    return 2 * x\n"})
    editor.type("a.py", "from lib import scale\nscale(0)\n")
    assert editor.diagnostics("a.py") == []
    project.write({"lib.py": "def scale(x):\n    return 2 / x\n"})
    assert rows(editor.diagnostics("a.py", until=bool)) == [(2, "SRF104")]
    project.settings("ignore = ['SRF104']")
    assert editor.diagnostics("a.py") == []


def test_bad_settings_are_named(project, editor):
    project.settings("stict = true")
    editor.type("a.py", "1 / 0\n")
    [found] = editor.diagnostics("a.py")
    assert "did you mean `strict`?" in found["message"]
    assert editor.hover("a.py", 0, 2) is None
    assert editor.actions("a.py", found["range"]) == []


def test_a_syntax_error_is_on_its_line_and_leaves_the_other_findings(editor):
    text = "def f():\n    1 / 0\ndef g(x):\n    if x >\n        1 / 0\ndef h():\n    2 / 0\n"
    editor.type("a.py", text)
    *findings, error = editor.diagnostics("a.py")
    assert rows(findings) == [(2, "SRF104"), (7, "SRF104")]
    assert (error["range"], error["severity"]) == (editor.span(3, 4, 10), HINT)
    assert error["message"].startswith("not checked: syntax error")
    assert "[certain]" in editor.hover("a.py", 6, 6)["value"]
    editor.apply("a.py", editor.actions("a.py", findings[1]["range"])[-1]["edit"])
    assert editor.texts["a.py"] == text.replace("2 / 0", "2 / 0  # noqa: SRF104")


def test_it_outlives_code_that_cannot_be_checked(editor):
    for text, cause in [("x = 1" + "+1" * 20_000, "chains more"), ("\n\0", "NUL byte")]:
        editor.type("a.py", text)
        [found] = editor.diagnostics("a.py")
        assert cause in found["message"]
        assert found["range"]["start"]["line"] == text.count("\n")
        assert editor.hover("a.py", 0, 0) is None
        assert editor.actions("a.py", editor.span(0, 0, 0)) == []
    editor.type("a.py", ROOT)
    assert rows(editor.diagnostics("a.py")) == [(3, "SRF101")]


def test_a_notebook_is_checked_across_its_cells(editor):
    def cell(name):
        return {"kind": 2, "document": name}

    def change(**cells):
        document = {"uri": uri, "version": 2}
        editor.notify(
            "notebookDocument/didChange", notebookDocument=document, change={"cells": cells}
        )

    assert editor.capabilities["notebookDocumentSync"]
    uri = editor.uri("n.ipynb")
    texts = {"cell:a": "%time pass\nn = 0", "cell:b": "f(", "cell:c": "x = 1\nx / n"}
    notebook = {"uri": uri, "notebookType": "jupyter-notebook", "version": 1}
    editor.notify(
        "notebookDocument/didOpen",
        notebookDocument=notebook | {"cells": [*map(cell, texts)]},
        cellTextDocuments=[editor.item(*pair) for pair in texts.items()],
    )
    assert editor.diagnostics("cell:a") == []
    assert "syntax error" in editor.diagnostics("cell:b")[0]["message"]
    [found] = editor.diagnostics("cell:c")
    assert (found["code"], found["range"]) == ("SRF104", editor.span(1, 0, 5))
    assert "/ [certain]" in editor.hover("cell:c", 1, 2)["value"]
    assert editor.hover("cell:a", 1, 2) is None

    [silence] = editor.actions("cell:c", found["range"])
    comment = {"range": editor.span(1, 5, 5), "newText": "  # noqa: SRF104"}
    assert silence["edit"]["changes"] == {"cell:c": [comment]}

    document = {"uri": "cell:a", "version": 2}
    typed = {"range": editor.span(1, 4, 5), "text": "2"}
    change(textContent=[{"document": document, "changes": [typed]}])
    assert editor.diagnostics("cell:c") == []
    assert "`n` is 2" in editor.hover("cell:c", 1, 2)["value"]

    change(structure={"array": {"start": 1, "deleteCount": 1}, "didClose": [{"uri": "cell:b"}]})
    del editor.versions["cell:b"]
    assert editor.diagnostics("cell:b") == []


def test_a_notebook_that_is_open_as_json_has_its_cells_named(project, editor):
    project.notebook("n.ipynb", "# Title", "x = 1\nx / 0")
    editor.type("n.ipynb", (project.root / "n.ipynb").read_text())
    [found] = editor.diagnostics("n.ipynb")
    assert found["message"].startswith("cell 2, line 2: ")
    assert found["range"] == editor.span(0, 0, 0)
