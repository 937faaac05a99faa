"""What a docstring says of a parameter: its form, its range, and calls that work or fail."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from srfi94_lint.witness.inputs.forms import Form

_FORMS = (
    (r"array|matrix|vector", Form.ARRAY),
    (r"callable|function", Form.FUNCTION),
    (r"\b(dict|mapping)", Form.MAPPING),
    (r"\b(list|sequence|iterable)", Form.LIST),
    (r"\bfloat", Form.NUMBER),
    (r"\bint(eger)?\b", Form.INTEGER),
    (r"\bbool", Form.FLAG),
    (r"\bstr(ing)?\b", Form.TEXT),
)
_NUMBER = r"(-?\d+(?:\.\d+)?)"
_POSITIVE = r"(?<!non-)(?<!non)(?<!not )\bpositive\b(?![ -](semi|definite|or|and|for|is|values? ))"
_NONZERO = r"non-?zero|(not|never|cannot) (be )?(equal to )?(zero|0\b)|!= ?0\b"
_NONEMPTY = r"non-?empty|(not|never|cannot) be empty"
_DEGENERATE = r"\b(0|zeros?|zeroes|null|empty|constant|singular)\b"
_NO_ANSWER = r"\b(nans?|undefined|not defined|zerodivisionerror)\b"
_WORDS = {"zero": "0", "one": "1", "two": "2", "three": "3"}


@dataclass(frozen=True, slots=True)
class Described:
    form: Form | None
    axes: int
    limits: tuple[Callable[[Any], bool], ...]
    """On its value, or on its length if it is a collection."""
    is_nonempty: bool


def describe(docstring: str, name: str) -> Described:
    kind, words = _entry(docstring, name)
    form = next((form for pattern, form in _FORMS if re.search(pattern, kind)), None)
    text = re.sub(r"\b(zero|one|two|three)\b(?<!-zero)", lambda m: _WORDS[m[1]], f"{kind} {words}")
    shape = re.search(r"\(\s*\w+\s*((?:,\s*\w+\s*)+)\)", kind)
    is_matrix = re.search(r"\b2-?d\b|matrix", kind) is not None
    axes = 1 + shape[1].count(",") if shape and form is Form.ARRAY else 1 + is_matrix
    return Described(form, min(axes, 4), tuple(_limits(text)), bool(re.search(_NONEMPTY, text)))


def _entry(docstring: str, name: str) -> tuple[str, str]:
    """The type and the description, in the layout of NumPy, Google or Sphinx."""
    own = re.escape(name)
    heads = (
        rf":param (?:(?P<kind>[^:\n]+) )?{own}:",
        rf"(?:\w+, )*{own}(?:, \w+)* : (?P<kind>[^\n]*)",
        rf"{own}(?: \((?P<kind>[^\n]*?)\))?:",
    )
    kind = words = ""
    for head in heads:
        more = r"(?P<words>[^\n]*(?:\n(?P=indent)[ \t]+\S[^\n]*)*)"
        if found := re.search(rf"^(?P<indent>[ \t]*){head}{more}", docstring, re.MULTILINE):
            kind, words = found["kind"] or "", found["words"]
            break
    if typed := re.search(rf":type {own}:([^\n]*)", docstring):
        kind = typed[1]
    if sentence := re.search(rf"\b{own}`* (?:must|should|has to|cannot) [^.\n]*", docstring):
        words += f" {sentence[0]}"
    return kind.lower(), " ".join(words.lower().replace("`", "").split())


def _limits(text: str) -> list[Callable[[Any], bool]]:
    limits: list[Callable[[Any], bool]] = []
    if re.search(_POSITIVE, text):
        limits.append(lambda x: x > 0)
    if re.search(_NONZERO, text):
        limits.append(lambda x: x != 0)
    demand = r"(?:must|should|has to|needs to) (?:be|have|contain) (?:strictly )?"
    if above := re.search(rf"{demand}(?:greater than|larger than|more than|>) ?{_NUMBER}", text):
        limits.append(lambda x: x > float(above[1]))
    if least := re.search(rf"(?:at least|{demand}>=) ?{_NUMBER}", text):
        limits.append(lambda x: x >= float(least[1]))
    interval = rf"(?:in|range|interval|within) ([(\[]){_NUMBER}, ?{_NUMBER}([)\]])"
    chain = rf"{_NUMBER} ?(<=?) ?\w+ ?(<=?) ?{_NUMBER}"
    if found := re.search(interval, text):
        limits.append(_between(found[2], found[1] == "[", found[3], found[4] == "]"))
    elif found := re.search(chain, text):
        limits.append(_between(found[1], found[2] == "<=", found[4], found[3] == "<="))
    elif found := re.search(rf"between {_NUMBER} and {_NUMBER}", text):
        is_closed = "exclusive" not in text and "strictly" not in text
        limits.append(_between(found[1], is_closed, found[2], is_closed))
    return limits


def _between(low: str, has_low: bool, high: str, has_high: bool) -> Callable[[Any], bool]:
    a, b = float(low), float(high)
    return lambda x: a < x < b or (has_low and x == a) or (has_high and x == b)


def owns_to_a_failure(docstring: str) -> bool:
    """Whether one sentence speaks of degenerate input and of NaN, or of having no answer."""
    return any(
        re.search(_DEGENERATE, sentence) and re.search(_NO_ANSWER, sentence)
        for sentence in re.split(r"\.\s|\n\s*\n", docstring.lower())
    )


def example_arguments(docstring: str, function: str) -> dict[int | str, tuple[Any, bool]]:
    """The literal arguments of the first call in a doctest, and whether each is made an array."""
    known: dict[str, tuple[Any, bool]] = {}
    for line in re.findall(r"^\s*>>> (.{1,300})$", docstring, re.MULTILINE)[:30]:
        with suppress(SyntaxError, ValueError, RecursionError):
            tree = ast.parse(line)
            for node in ast.walk(tree):
                if isinstance(node, ast.Call) and _last_name(node.func) == function:
                    given: dict[int | str, ast.expr] = dict(enumerate(node.args))
                    given |= {each.arg: each.value for each in node.keywords if each.arg}
                    values = {key: _literal(value, known) for key, value in given.items()}
                    return {key: value for key, value in values.items() if value}
            for statement in tree.body:
                if isinstance(statement, ast.Assign) and (
                    value := _literal(statement.value, known)
                ):
                    known[_last_name(statement.targets[0])] = value
    return {}


def _last_name(node: ast.expr) -> str:
    return node.attr if isinstance(node, ast.Attribute) else getattr(node, "id", "")


def _literal(node: ast.expr, known: dict[str, tuple[Any, bool]]) -> tuple[Any, bool] | None:
    if isinstance(node, ast.Name):
        return known.get(node.id)
    is_array = isinstance(node, ast.Call) and _last_name(node.func) in (
        "array",
        "asarray",
        "tensor",
    )
    try:
        inner = node.args[0] if is_array and isinstance(node, ast.Call) else node
        return ast.literal_eval(inner), is_array
    except (ValueError, TypeError, IndexError, OverflowError):
        return None
