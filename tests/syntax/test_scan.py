"""What is read off the text without a parser agrees with Python's tokenizer."""

import io
import tokenize
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from srfi94_lint.syntax.outline import words
from srfi94_lint.syntax.scan import comments, logical_lines, mask


@pytest.mark.parametrize("path", [tokenize.__file__, Path(__file__).with_name("constructs.txt")])
def test_comments_and_lines_are_the_tokenizers(path):
    text = Path(path).read_text(encoding="utf-8")
    tokens = list(tokenize.generate_tokens(io.StringIO(text).readline))
    assert [c for _, c in comments(text)] == [
        t.string for t in tokens if t.type == tokenize.COMMENT
    ]
    rows = [text.count("\n", 0, line.end) + 1 for line in logical_lines(mask(text))]
    assert rows == [t.start[0] for t in tokens if t.type == tokenize.NEWLINE]


@pytest.mark.parametrize(
    ("text", "masked"),
    [
        ("a '#' # 'b", "a ' '     "),
        (r"r'\'' a", "r'  ' a"),
        ("'''a\n''b''' c", "'''     ''' c"),
        ("f'a{b!r:>{c}}{{d}}'", "f' {b!r: {c}}     '"),
        ('f"{a["b"]}c"', 'f"{a[" "]} "'),
        (r"f'\N{DASH}{a}'", "f'        {a}'"),
        (r"rf'\N{a}'", "rf'  {a}'"),
        ("if'{a}'", "if'   '"),
    ],
)
def test_only_code_is_left(text, masked):
    assert mask(text) == masked


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from([*"\"'#{}()\\\n:\t\fé a", "f'", '"""', "\\N{"])).map("".join))
def test_any_text_keeps_its_offsets(text):
    code = mask(text)
    assert all(kept in (" ", written) for kept, written in zip(code, text, strict=True))
    assert all(code[line.start] == line.text[0] for line in logical_lines(code))


def test_words_are_normalised_as_python_does():
    assert words(mask("\ufb01le.é = f'{a}b'  # c")) == {"file", "é", "f", "a"}
