"""`possible` findings on lines changed since HEAD, and the answers to them."""

import re
import subprocess

import pytest

OLD = "def share(total: float, people: int):\n    return total / people\n"
NEW = "def spacing(length: float, posts: int):\n    return length / (posts - 1)\n"
WITNESS = re.compile(r"\nfails for: spacing\(.*, 1\)  ->  ZeroDivisionError")
INFORMATION, HINT = 3, 4


def git(*arguments):
    who = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    subprocess.run(["git", *who, *arguments], check=True, capture_output=True)


@pytest.fixture
def commit(project):
    def commit_text(text):
        project.write({"a.py": text})
        git("add", "a.py")
        git("commit", "--no-gpg-sign", "-m", "Change")

    git("init")
    commit_text(OLD)
    return commit_text


def shown(found):
    return [(each["range"]["start"]["line"] + 1, each["severity"]) for each in found]


def test_a_hint_lasts_from_the_edit_to_the_commit(commit, editor):
    editor.type("a.py", NEW + OLD)
    found = editor.diagnostics("a.py", until=bool)
    assert shown(found) == [(2, HINT)]
    assert WITNESS.search(found[0]["message"])
    commit(NEW + OLD)
    assert editor.diagnostics("a.py") == []
    assert WITNESS.search(editor.hover("a.py", 1, 18)["value"])


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"hints": False}, []),
        ({"possible": True}, [(2, INFORMATION), (4, INFORMATION)]),
        ({"strict": True}, [(2, INFORMATION), (4, INFORMATION)]),
    ],
)
def test_settings_take_the_place_of_hints(commit, client, settings, expected):
    editor = client.initialize(initializationOptions=settings)
    editor.type("a.py", NEW + OLD)
    assert shown(editor.diagnostics("a.py")) == expected


def test_outside_a_repository_no_line_is_new(editor):
    editor.type("a.py", NEW)
    assert editor.diagnostics("a.py") == []


@pytest.mark.parametrize("title", ["Declare", "Add a guard", "Silence"])
def test_each_answer_removes_the_hint(commit, editor, title):
    editor.type("a.py", NEW + OLD)
    [hint] = editor.diagnostics("a.py", until=bool)
    [action] = [a for a in editor.actions("a.py", hint["range"]) if a["title"].startswith(title)]
    editor.apply("a.py", action["edit"])
    assert editor.actions("a.py", {**hint["range"], "end": {"line": 99, "character": 0}}) == []
    assert editor.diagnostics("a.py") == []
