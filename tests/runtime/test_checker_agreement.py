"""The checker refuses a constant for a refinement exactly where `@checked` does."""

import pytest

import srfi94
from srfi94 import _refinements

VALUES = ["-2", "-1", "-0.5", "0", "0.0", "0.5", "1", "1.5", "2"]


def is_refused(name, value):
    def takes(x: getattr(srfi94, name)): ...

    try:
        srfi94.checked(takes)(eval(value))
    except srfi94.DomainError:
        return True
    return False


@pytest.mark.parametrize("names", ["*", ", ".join(_refinements.__all__)], ids=["star", "named"])
def test_every_refinement(project, names):
    lines, refused = [f"from srfi94 import {names}"], set()
    for name in _refinements.__all__:
        lines.append(f"def takes_{name}(x: {name}): ...")
        for number, value in enumerate(VALUES):
            lines.append(f"def gives_{name}_{number}(): takes_{name}({value})")
            if is_refused(name, value):
                refused.add(lines[-1])
    project.write({"a.py": "\n".join(lines)})
    assert {lines[row - 1] for _, row, _ in project.found("a.py")} == refused
