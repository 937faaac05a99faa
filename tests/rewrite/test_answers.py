"""What an editor is offered for a finding."""

import pytest

from srfi94_lint import Detail, check
from srfi94_lint.project.changes.lines import changed_lines
from srfi94_lint.rewrite.answers import answers
from srfi94_lint.rewrite.edits import Written
from srfi94_lint.syntax.source import from_text
from srfi94_lint.syntax.stack import with_deep_stack


def offered(text):
    """Each answer's title, with the text that it leads to."""

    def analyse(content):
        return check("a.py", source=content, strict=True, detail=Detail.SUMMARIES)[0]

    [finding] = analyse(text).findings
    written = Written(finding.location.path, text)
    found = with_deep_stack(lambda: answers(finding, written, analyse))
    return {answer.title: written.edited(answer.edits).decode() for answer in found}


def test_all_three(project):
    head, body = "def f(w: float, n: int):\n", "    return w / (n - 1)"
    declared, guarded, silenced = offered(f"{head}{body}\n").items()
    assert declared[0] == "Declare `n: Annotated[int, Ge(2)]`"
    assert "from annotated_types import Ge\n" in declared[1]
    raising = '    if n == 1:\n        raise ValueError("n must not be 1")\n'
    assert guarded[1] == f"{head}{raising}{body}\n"
    assert silenced == ("Silence SRF104 here", f"{head}{body}  # noqa: SRF104\n")


@pytest.mark.parametrize(
    ("body", "test"),
    [
        ("late = [x for x in a if x]\n    return 1 / len(late)", "len(late) == 0"),
        ("return 1 / (a - b)", "a - b == 0"),
        ("return 1 / (a or b)", "(a or b) == 0"),
        ("return math.acos(a)", "a < -1 or a > 1"),
        ("a = b.size\n    return 1 / a", "a == 0"),
        ("return [x / b for x in a]", "b == 0"),
        ("return numpy.log(a)", None),
        ("return 1 / next(a)", None),
        ("return 1 / a if b else 0", None),
        ("if b: return 1 / a", None),
        ("return [1 / x for x in a]", None),
        ("x = 5\n    return [1 / x for x in a]", None),
    ],
)
def test_a_guard_is_offered_only_where_it_works(project, body, test):
    titles = list(offered(f"import math, numpy\ndef f(a, b):\n    {body}\n"))[:-1]
    assert titles == ([f"Add a guard: `if {test}: raise ValueError`"] if test else [])


def test_changed_lines(project, git):
    project.write({"a.py": "a\nb\nc\n"})
    git.commit()
    assert changed_lines(from_text("a.py", "new\na\nB\nc\n")) == {(None, 1), (None, 3)}
    assert changed_lines(from_text("untracked.py", "a\n")) == {(None, 1)}
    assert changed_lines(from_text(str(project.root.parent / "outside.py"), "a\n")) == set()
