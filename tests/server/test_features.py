"""Hover and code actions."""

import re

ROOT = "from math import sqrt\r\ndef side(cells: int):\r\n    return int(sqrt(cells))\r\n"


def test_hover_shows_the_range(editor):
    code = "import math\ndef f(x: float, n):\n    if 2 <= x <= 5:\n"
    editor.type("a.py", code + "        return math.sqrt(x) / n\n")
    root = editor.hover("a.py", 3, 25)
    assert root["kind"] == "markdown"
    assert re.match(r"```text\nmath.sqrt \[proved\]\n`x` is .*2.*5", root["value"])
    assert "needs n != 0" in editor.hover("a.py", 1, 4)["value"]
    assert editor.hover("a.py", 0, 0) is None


def test_a_code_action_is_the_commands_fix(project, editor):
    project.write({"a.py": ROOT})
    project.run("check", "--fix", "--unsafe-fixes")
    editor.type("a.py", ROOT)
    [found] = editor.diagnostics("a.py")
    assert editor.actions("a.py", editor.span(0, 0, 0)) == []
    assert editor.actions("a.py", found["range"], only=["source.fixAll"]) == []
    action = editor.actions("a.py", found["range"])[0]
    assert action["title"].endswith("(can change results)")
    assert (action["isPreferred"], action["diagnostics"]) == (False, [found])
    editor.apply("a.py", action["edit"])
    assert editor.diagnostics("a.py") == []
    assert editor.texts["a.py"].encode() == (project.root / "a.py").read_bytes()
