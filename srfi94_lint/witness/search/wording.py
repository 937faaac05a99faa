"""A failing trial in the user's words: what is special about the input, and what was assumed."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.findings import Witness
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.witness.inputs.forms import SCALARS, Form, Input
from srfi94_lint.witness.inputs.plans import (
    Change,
    Copy,
    Exactly,
    Fill,
    Given,
    Plan,
    Redraw,
    Same,
    Single,
    Size,
    Sum,
    Values,
)
from srfi94_lint.witness.inputs.spelling import Speller, text_of
from srfi94_lint.witness.limits import is_array
from srfi94_lint.witness.objects import LibraryValue
from srfi94_lint.witness.search.trials import Failure, Trial
from srfi94_lint.witness.signals import GiveUp, Inadmissible, Raised, Value
from srfi94_lint.witness.targets import Target

_LONGEST_QUOTE = 50
_MOST_VALUES = 3
_MOST_ASSUMPTIONS = 6
_MOST_CLAUSES = 3


def shown_nodes(target: Target) -> list[ir.Node]:
    """The parts of the operand whose values are worth showing, and then the operand."""
    inner = [
        node
        for node in walk(target.operand)
        if node is not target.operand
        and isinstance(node, ir.Name | ir.Call | ir.Attribute | ir.Subscript)
    ]
    return [*inner[:12], target.operand]


def witness_of(trial: Trial, target: Target, failure: Failure, speller: Speller) -> Witness:
    sources = failure.sources
    assumes = tuple(_assumptions(trial, failure, sources))
    if len(assumes) > _MOST_ASSUMPTIONS:
        rest = len(assumes) - _MOST_ASSUMPTIONS + 1
        assumes = (*assumes[:-rest], f"{rest} more values from outside are ordinary")
    return Witness(
        "\n".join([*sorted(speller.imports, key=_import_order), *trial.entrance.lines]),
        failure.outcome,
        assumes,
        _cause(trial, sources),
        tuple(_values(trial, target, failure)),
        trial.shows_in_result(failure),
    )


def _import_order(statement: str) -> tuple[bool, str]:
    return statement.startswith("from"), statement


def _quoted(text: str) -> str:
    return f"`{text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + '...'}`"


def _cause(trial: Trial, sources: int) -> str:
    plan, inputs = trial.plan, trial.evaluator.inputs
    central = {given for given in plan.changes if sources & _parts(given)}
    clauses = (
        _clause(given, plan.changes[given], is_central=given in central)
        for given in sorted(plan.changes, key=lambda given: given not in central)
    )
    texts = list(dict.fromkeys(filter(None, clauses)))
    if texts:
        some = texts[:_MOST_CLAUSES]
        return "when " + (f"{', '.join(some[:-1])} and {some[-1]}" if some[1:] else some[0])
    if omitted := [each for each in inputs.among(sources) if not plan.gives(each)]:
        return f"when {_quoted(omitted[0].name)} is left out"
    if not any(each.name for each in inputs.all):
        return "on every call"
    is_new = any(each.name == "self" and not each.is_assumed for each in inputs.all)
    return (
        "for a new object" if is_new and not trial.entrance.lines[1:] else "for an ordinary input"
    )


def _parts(given: Input) -> int:
    bits = given.bit
    for part in given.parts.values():
        bits |= _parts(part)
    return bits


def _clause(given: Input, change: Change, *, is_central: bool = True) -> str:
    name, is_text = _quoted(given.name), given.form is Form.TEXT
    is_number = given.form in SCALARS
    match change:
        case Size(0):
            return f"{name} is empty"
        case Size(length, content) if content:
            return f"{_clause(given, Size(length))} and {_clause(given, content)}"
        case Size(length):
            noun = ("word" if is_text else "row" if given.shape[1:] else "item") + "s" * (
                length > 1
            )
            return f"{name} has {'one' if length == 1 else length} {noun}"
        case Fill(value) if is_number:
            return f"{'every ' * ('[i]' in given.name)}{name} is {value:g}"
        case Fill(value):
            return f"{name} is all {'zeros' if value == 0 else f'{value:g}'}"
        case Single(value, axis) if given.shape[1:] and given.form is Form.ARRAY:
            return f"a {'row' if axis == given.depth else 'column'} of {name} is all {value:g}"
        case Single(value):
            return f"one {'' if is_number else 'item of '}{name} is {value:g}"
        case Same() if is_number:
            return f"{name} gives the same {'reading' if given.is_clock else 'value'} twice"
        case Same(axis) if given.shape[1:]:
            return f"{name} is constant" if axis < 0 else f"the rows of {name} are equal"
        case Same():
            return f"the items of {name} are equal"
        case Copy(other, _, offset) if offset:
            how = "nearly equals" if abs(offset) < 1 else "is half a turn from"
            return f"{name} {how} {_quoted(other.name)}"
        case Copy(other, factor):
            how = "equals" if factor == 1 else "is opposite to" if factor < 0 else "is parallel to"
            return f"{name} {how} {_quoted(other.name)}"
        case Values(_, words):
            return f"{name} is {words}"
        case Redraw():
            return f"{name} makes a suitable draw"
        case Sum(first, second):
            return f"{name} is {_quoted(first.name)} plus {_quoted(second.name)}"
        case Exactly(" "):
            return f"{name} is blank"
        case Exactly(False) if given.form is not Form.FLAG:
            return f"{name} is {'0' if is_number else 'false'}"
        case Exactly(value):
            return f"{name} is {value!r}"
        case Given(False) if is_central:
            return f"{name} is left out"
    return ""


def _assumptions(trial: Trial, failure: Failure, sources: int) -> Iterator[str]:
    evaluator, plan = trial.evaluator, trial.plan
    involved = evaluator.inputs.among(failure.visit.sources | failure.visit.path)
    involved += [each for each in plan.changes if each not in involved]
    involved.sort(key=lambda each: (each not in plan.changes, not sources & each.bit))
    sentences = (_assumption(trial, each, plan) for each in involved if each.is_assumed)
    said = list(dict.fromkeys(filter(None, sentences)))
    yield from said
    for each in evaluator.inputs.all:
        if each.is_assumed and each.form is Form.INSTANCE and each.cls and not said:
            yield f"{_quoted(each.name)} is some `{each.cls.name}`"
    for call in dict.fromkeys(evaluator.unverified[: failure.visit.unverified]):
        if not any(sentence.startswith(_quoted(call)) for sentence in said):
            yield f"{_quoted(call)} {'lets the call through' if call[0] == '@' else 'returns'}"


def _assumption(trial: Trial, given: Input, plan: Plan) -> str:
    name = _quoted(given.name)
    if given.is_drawn and given not in plan.changes:
        return f"{name} makes a suitable draw"
    if given in plan.changes and (clause := _clause(given, plan.changes[given])):
        return clause
    if given.is_clock:
        return ""
    if any(whole in plan.changes and whole.is_assumed for whole in given.lineage()):
        return ""
    if given.form in (Form.OPEN, Form.OBJECT, Form.FUNCTION, Form.INSTANCE):
        return f"{name} is true" if given.is_tested and not given.parts else ""
    if given.parent and given.parent.is_assumed and given.parent.form in (Form.LIST, Form.TUPLE):
        return ""
    if given.is_constant and given.form is Form.TEXT:
        return f"{name} is some text"
    try:
        trial.evaluator.steps += 200
        value = trial.evaluator.make(given, (0,) * given.depth)
    except (GiveUp, Inadmissible, Raised):
        return f"{name} is ordinary"
    return f"{name} is {_shown(value) or 'ordinary'}"


def _values(trial: Trial, target: Target, failure: Failure) -> list[str]:
    """What the operand and its parts were, but for the parameters, which the code shows."""
    sentences: dict[str, str] = {}
    for node in shown_nodes(target):
        visits = [v for v in trial.visits(target, node) if v.time <= failure.visit.time]
        bindings = node.variable.bindings if isinstance(node, ir.Name) else []
        is_evident = len(bindings) == 1 and isinstance(bindings[0], ir.Parameter)
        is_fixed = isinstance(node, ir.Const) or not visits or not visits[-1].sources
        if node is not target.operand and (is_evident or is_fixed):
            continue
        text = text_of(target.module, node)
        if (
            visits
            and not isinstance(getattr(node, "operand", node), ir.Const)
            and (shown := _shown(visits[-1].value))
        ):
            sentences.pop(text, None)
            sentences[text] = f"{_quoted(text)} is {shown}"
    return list(sentences.values())[-_MOST_VALUES:]


def _shown(value: Value) -> str:
    if isinstance(value, LibraryValue):
        value = value.numbers()
    if is_array(value):
        if value.size > 9:
            return f"an array of shape {value.shape}" + " with a 0 in it" * bool((value == 0).any())
        value = value.tolist()
    if isinstance(value, list | tuple):
        items = [_shown(item) for item in value[:9]]
        return f"[{', '.join(items)}]" if all(items) and len(value) <= 9 else f"{len(value)} items"
    if isinstance(value, float):
        short = f"{value:.6g}"
        return repr(float(value)) if value and abs(float(short)) == 1 else short
    is_plain = isinstance(value, int | complex | str | None) or type(value).__module__ in (
        "decimal",
        "fractions",
        "datetime",
    )
    text = (repr(value) if isinstance(value, str) else str(value)) if is_plain else ""
    return text if len(text) <= _LONGEST_QUOTE else ""
