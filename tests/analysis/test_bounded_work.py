"""Code that would take exponential work loses precision, and keeps its plain faults."""

import pytest

from srfi94_lint import check
from srfi94_lint.analysis.interpreter.run import Run

BRANCHES = "".join(f"    if xs[{i}] > 0:\n        x = x + {i}\n" for i in range(200))
LOOPS = "".join(f"{'    ' * i}for i{i} in xs:\n{'    ' * i}    x += 1\n" for i in range(1, 16))
FINALLY = "".join(
    f"{'    ' * i}try:\n{'    ' * i}    if x: return 1\n{'    ' * i}finally:\n"
    for i in range(1, 16)
)
CALLS = "".join(f"def g{i}(x):\n    return g{i + 1}(x) + g{i + 1}(x / 2)\n" for i in range(40))
PROGRAMS = {
    "branches": f"def f(xs, x):\n{BRANCHES}",
    "loops": f"def f(xs, x):\n{LOOPS}",
    "finally blocks": f"def f(xs, x):\n{FINALLY}{'    ' * 16}x += 1\n",
    "calls": f"{CALLS}def g40(x):\n    return 1 / x\ndef f(xs, x):\n    g0(x)\n",
    "recursion": "def f(xs, x):\n    if xs:\n        return f(xs[1:], x) + f(xs[2:], x / 2)\n",
}


@pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)
def test_the_steps_are_bounded(project, monkeypatch, program):
    steps, execute = [], Run.execute

    def counted(run, body):
        steps.extend(body)
        assert len(steps) < 20_000
        execute(run, body)

    monkeypatch.setattr(Run, "execute", counted)
    [report] = check("a.py", source=f"{program}    return x / 0\n")
    assert report.error is None
    assert [f.location.row for f in report.findings] == [program.count("\n") + 1]
