"""What does not parse is left out, and what is around it stays."""

import random
import textwrap

import pytest

from srfi94_lint.syntax.parse import validate
from srfi94_lint.syntax.recovery import recover
from srfi94_lint.syntax.source import from_text

CODE = '''\
import math

@decorated
def first(x):
    """Text
that starts at the margin.
"""
    if x > 0:
        return math.log(
            x,
        )

class Box:
    def width(self):
        return 1

    def height(self):
        return 2

if math.pi:
    a = 1
else:
    a = 2
last = 3
'''


@pytest.mark.parametrize(
    ("old", "new", "first", "last"),
    [
        ("if x > 0:", "if x >", 3, 12),
        ("            x,", "            (x,", 3, 12),
        ("return 1", "return 1 +", 14, 16),
        ("return 1", "", 14, 16),
        ("def height(self):", "def height(self", 17, 19),
        ("return 2", "return 'two", 17, 19),
        ("a = 2", "a = = 2", 20, 23),
        ("last = 3", "last = [3", 24, 25),
    ],
)
def test_the_function_or_the_statement_goes(old, new, first, last):
    text = CODE.replace(old, new)
    content, [gap] = recover("a.py", text)
    assert (gap.rows[0], gap.rows[-1]) == (first, last)
    before, after = text.split("\n"), content.split("\n")
    assert (after[: first - 1], after[last:]) == (before[: first - 1], before[last:])


def test_what_it_would_have_bound_is_unknown():
    content, _ = recover("a.py", "n = 0\nif ready\n    n = 1\ndef f(:\n    local = 1\n")
    assert content == "n = 0\nn = __ipython__()\n\nf = __ipython__()\n\n"


def test_valid_code_stays_as_it_was_written():
    assert recover("a.py", "\ufeffa = 1\r\n") == ("\ufeffa = 1\r\n", ())


def test_a_slip_anywhere_is_recovered_from():
    chance = random.Random(0)
    with open(textwrap.__file__, encoding="utf-8") as file:
        text = file.read()[-4000:].partition("\ndef ")[2]
    for whole in (CODE, f"def {text}"):
        for _ in range(25):
            at = chance.randrange(len(whole))
            broken = whole[:at] + chance.choice("()[:='\n ") + whole[at + chance.randrange(3) :]
            content, _ = recover("a.py", broken)
            validate(from_text("a.py", content))
            assert content.count("\n") == broken.count("\n")
