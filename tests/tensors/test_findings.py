"""Fixtures are Python in which `# want:` marks a line's default finding by its code.

`proved` and `unproved` mark what `--strict` says of a line. A line with no mark has no default
finding. The libraries need not be installed.
"""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from srfi94_lint import Verdict, check

FIXTURES = sorted(Path(__file__).with_name("fixtures").glob("*.txt"))


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.stem)
def test_findings(project, fixture):
    text = fixture.read_text("utf-8")
    [default] = check("sample.py", source=text)
    [strict] = check("sample.py", source=text, strict=True)
    assert default.error is strict.error is None
    assert default.findings == tuple(f for f in strict.findings if f.verdict != Verdict.UNPROVED)

    got = {operation.location.row: "proved" for operation in strict.operations}
    got |= {finding.location.row: "unproved" for finding in strict.findings}
    got |= {finding.location.row: finding.code for finding in default.findings}
    wrong = []
    for row, line in enumerate(text.splitlines(), 1):
        mark, found = re.search(r"# want: (\w+)", line), got.get(row, "nothing")
        if found != mark[1] if mark else found.startswith("SRF"):
            wrong.append(f"{row}: {found}: {line.strip()}")
    assert not wrong, "\n".join(wrong)


@pytest.mark.parametrize(
    ("imports", "expression", "remedy"),
    [
        ("import torch", "torch.sqrt(torch.sum((a - b) ** 2))", "torch.linalg.vector_norm"),
        ("import torch", "torch.acos(torch.clamp(a, -1, 1))", "torch.clamp(x, -1 + 1e-6"),
        ("import jax.numpy as jnp", "jnp.where(a > 0, jnp.log(a), 0)", "jnp.where(mask, x, 1.0)"),
        ("import tensorflow as tf", "tf.acos(tf.clip_by_value(a, -1, 1))", "tf.clip_by_value"),
        ("import torch", "a.half().clamp(min=1e-12).log()", "x.float()"),
    ],
)
def test_the_help_is_in_the_librarys_own_words(project, imports, expression, remedy):
    [report] = check("a.py", source=f"{imports}\ndef f(a, b):\n    return {expression}\n")
    [finding] = report.findings
    assert remedy in finding.help


def test_the_checker_imports_none_of_the_libraries(project):
    project.write({f"{path.stem}.py": path.read_text("utf-8") for path in FIXTURES[:2]})
    code = (
        "import sys, glob, srfi94_lint\n"
        "for path in glob.glob('*.py'):\n"
        "    assert srfi94_lint.check(path, source=open(path).read())[0].findings\n"
        "print(*{'torch', 'jax', 'tensorflow', 'keras', 'pandas', 'einops'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not done.stdout.strip()
