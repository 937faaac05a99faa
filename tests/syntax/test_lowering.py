"""The tree has CPython's spans and scopes, in the shapes that `ir` promises."""

import argparse
import dataclasses
import fractions
import statistics
from pathlib import Path

import pytest

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.parse import parse, parse_annotation, validate
from srfi94_lint.syntax.source import SourceError, from_text, read
from syntax.cpython_oracle import differences, span_differences, walk

HERE = Path(__file__).parent


def lowered(text):
    return parse(from_text("a.py", text))


def spelled(module, nodes):
    return [module.source.text[node.start : node.end] for node in nodes]


def every(module, kind):
    return [node for node in walk(module.body) if isinstance(node, kind)]


@pytest.mark.parametrize("module", [argparse, dataclasses, fractions, statistics])
def test_real_code_agrees_with_cpython(module):
    assert differences(read(module.__file__)) == []


def test_every_construct_agrees_with_cpython():
    assert differences(read(str(HERE / "constructs.txt"))) == []


@pytest.mark.parametrize(
    "text",
    [
        "x = 1 if.5 else 1.if x else 0x1for y",
        "def f(): return 1 / 2\ndef g(): pass; x = 1;\n",
        "def f():\n  '''\ndef g():\n'''\n  return (\n1)\n\\\n  \nx = 1",
        "\fdef f():\n\f    return 1\n\f\n",
        "def f(a=')', b={'#': '\\''}) -> 'x: y':  # def g(:\n    return a\n",
        "if x:\n    def f():\n        return 1\nelse:\n    def f(): return 2\n",
        "def f():\n    def g():\n        yield\n    return lambda: (yield)\n",
        "match = case = type = 1\nmatch(match)\nmatch[case]: type\n",
        "x = 1 \\\n    if x else \\\n2\nfor_ = not_in = in_\n",
        "class A:\n    __x = 1\n    def f(self, __y):\n        return __x, __y\n",
        "",
        "# only a comment",
    ],
)
def test_awkward_layout_agrees_with_cpython(text):
    assert differences(from_text("a.py", text)) == []


def test_the_comparison_notices_a_wrong_span():
    module = lowered("y = a / b\n")
    every(module, ir.Binary)[0].end -= 1
    assert list(span_differences(module)) == ["line 1: no Binary for 'a / b'"]


def test_syntax_newer_than_the_interpreter():
    source = read(str(HERE / "newer.txt"))
    validate(source)
    module = parse(source)
    assert spelled(module, every(module, ir.Binary)) == [
        'xs["k"] / n',
        "n // 2",
        "n % 3",
        "self.a / 4",
    ]
    assert [f.qualified_name for f in module.functions] == ["first", "Box.get"]
    assert list(module.scope.variables) == ["Pair", "first", "Box"]
    outside = [n for n in every(module, ir.Name) if n.variable.name == "T"]
    default = module.functions[0].parameters[1].default
    assert [n for n in outside if n.variable.scope is module.scope] == [default]


def test_a_body_is_parsed_when_asked_for_and_only_once():
    module = lowered("def f(a):\n    global g\n    b = g = a\n    yield b\n")
    [function] = module.functions
    assert list(function.scope.variables) == ["a"]
    assert function.is_generator
    assert module.scope.variables["g"].volatile
    assert function.body() is function.body()
    assert list(function.scope.variables) == ["a", "b"]
    assert list(module.scope.variables) == ["f", "g"]


def test_a_nested_yield_makes_no_generator_of_the_outer_function():
    [outer] = lowered("def f():\n    def g():\n        yield\n    return g\n").functions
    assert (outer.is_generator, outer.body()[0].is_generator) == (False, True)


def test_what_variables_know_of_their_bindings():
    [function] = lowered(
        "def f(plain: int, seen, shared):\n"
        "    for item in plain:\n"
        "        total = item\n"
        "    def g():\n"
        "        nonlocal shared\n"
        "        shared = seen\n"
        "    return [inner for inner in plain], ((late := x) for x in plain)\n"
    ).functions
    loop = function.body()[0]
    variables = function.scope.variables.values()
    assert [v.name for v in variables if v.annotation] == ["plain"]
    assert [v.name for v in variables if v.in_loop] == ["item", "total", "late"]
    assert [v.name for v in variables if v.volatile] == ["shared", "late"]
    assert [v.name for v in variables if v.captured] == ["seen", "shared", "late"]
    assert [v.name for v in loop.assigned] == ["total"]
    assert "inner" not in function.scope.variables


def test_imports_are_split_by_name():
    module = lowered("import a.b, a.b as c\nfrom ..d import e as f\nfrom . import *\n")
    assert [
        (i.target and i.target.variable.name, i.module, i.level, i.name) for i in module.body
    ] == [
        ("a", "a", 0, None),
        ("c", "a.b", 0, None),
        ("f", "d", 2, "e"),
        (None, "", 1, "*"),
    ]
    assert module.star_imports == module.body[-1:]


def test_runs_are_flat():
    [choice] = lowered("if a and b and c < d is not e: pass\nelif f: pass\nelse: g()\n").body
    test = choice.arms[0][0]
    assert (len(choice.arms), len(choice.otherwise), len(test.operands)) == (2, 1, 3)
    assert test.operands[2].operators == ["<", "is not"]


def test_a_quoted_annotation_is_read_in_its_scope():
    module = lowered("Real = float\n")
    node = parse_annotation(" Annotated[Real,\n Ge(0), 'é']", module.scope, 3, 7)
    real, bound, text = node.index.items
    assert real.variable is module.scope.variables["Real"]
    assert (bound.arguments[0].value, text.value) == (0, "é")
    assert {(n.start, n.end) for n in walk(node)} == {(3, 7)}
    assert list(module.scope.variables) == ["Real"]


@pytest.mark.parametrize("text", ["", "two words", "(x := 1)", "[" * 5000, "'", "\0"])
def test_other_text_is_no_annotation(text):
    assert parse_annotation(text, lowered("").scope, 0, 0) is None


@pytest.mark.parametrize("screen", [parse, validate])
@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("x = 1\nprint 'a'\n", 2),
        ("x = (\n1,\n2\ny = 3\n", 1),
        ("def f():\n    x = 1\n  y = 2\n", 3),
        ("def f():\n    return 1 +\n", 2),
        ("x = 1\ny = 'open\n", 2),
        ("x = 1\n<<<<<<< HEAD\n", 2),
        ("x = 1\ny = \u201ca\u201d\n", 2),
        ("x = 1\ny = '\\N{nothing}'\n", 2),
        ("x = 1\ny = 'a' b'b'\n", 2),
        ("x = 1\nf() = 2\n", 2),
        ("x = 1\ndel 1\n", 2),
        ("x = 1\nf(a=1, b)\n", 2),
        ("x = 1\n(a.b := 1)\n", 2),
        ("x = 1\ntry: pass\nexcept A as b.c: pass\n", 3),
        ("x = 1\ny = 012\n", 2),
        ("if x:\n        a = 1\n\tb = 2\n", 3),
        ("type A = int\na = 1\nb = 2\nc = = 3\n", 4),
    ],
)
def test_a_syntax_error_names_its_line(screen, text, row):
    with pytest.raises(SourceError, match=rf"^syntax error: .+ \(line {row}\)$"):
        screen(from_text("a.py", text))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('\n    # A comment.\n    """One.\n\n    Two.\n    """\n    return 1\n', "One.\n\nTwo."),
        (" r'a\\n'; return 1\n", "a\\n"),
        ("\n    ''\n", ""),
        ("\n    'a'.upper()\n", ""),
        ("\n    f'a'\n", ""),
        ("\n    return 'a'\n", ""),
    ],
)
def test_docstring(body, expected):
    assert parse(from_text("a.py", f"def f():{body}")).functions[0].docstring == expected
