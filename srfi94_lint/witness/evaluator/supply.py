"""Makes the values of inputs, as the plan has them."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from srfi94_lint.syntax import ir
from srfi94_lint.witness.evaluator.state import State
from srfi94_lint.witness.inputs import declarations
from srfi94_lint.witness.inputs.forms import ELEMENT, RESULT, SCALARS, Form, Input
from srfi94_lint.witness.inputs.plans import Exactly, Indices, Same, Size
from srfi94_lint.witness.inputs.spelling import Speller
from srfi94_lint.witness.library.members import ARRAY_ATTRIBUTES, ARRAY_METHODS
from srfi94_lint.witness.objects import (
    MISSING,
    Instance,
    LibraryName,
    OpenMapping,
    ProjectClass,
    Unknown,
)
from srfi94_lint.witness.signals import GiveUp, Raised, Value

_WORDS = ("red", "green", "blue", "white", "black")
_NESTING = 4
_FROM_NUMBER: dict[Form, Callable[[float], Value]] = {
    Form.NUMBER: float,
    Form.INTEGER: int,
    Form.DECIMAL: lambda number: Decimal(f"{number:g}"),
    Form.FRACTION: lambda number: Fraction(f"{number:g}"),
    Form.DURATION: lambda number: timedelta(seconds=number),
    Form.MOMENT: lambda number: datetime(2024, 1, 1) + timedelta(days=number),
    Form.NUMERAL: lambda number: str(int(number)),
}


class Arguments(NamedTuple):
    positional: list[Value]
    keywords: dict[str, Value]
    sources: dict[int | str, int]


class Supply(State):
    speller: Speller | None = None
    """If set, inputs are spelled as code when they are made."""
    failed_construction = ""
    """The code of an input whose constructor has raised."""

    def need(self, value: Value, form: Form) -> Value:
        if type(value) is LibraryName and form not in (Form.OBJECT, Form.FUNCTION):
            value = self.assume(
                value.name, value.name, is_constant=True
            )  # A constant that we do not know.
        while type(value) is Unknown:
            given = value.input
            if value.value is MISSING:
                if given.form is Form.OPEN:
                    self.learn(given, form)
                if form not in (Form.OBJECT, Form.FUNCTION) and _is_like_an_array(given):
                    given.parts.clear()
                    self.learn(given, Form.ARRAY)
                if given.form in (Form.OBJECT, Form.FUNCTION):
                    if form in (Form.OBJECT, Form.FUNCTION):
                        return value
                    self.spend(1)
                    group = Form.NUMBER if form in SCALARS else form
                    value = self.part_of(value, group, given.name)
                    continue
                value.value = self.make(given, value.indices)
            self.reads |= given.sources
            value = value.value
        return value

    def learn(self, given: Input, form: Form) -> None:
        given.adopt(form)
        self.inputs.lessons += 1

    def part_of(self, whole: Unknown, key: Hashable, name: str, index: int | None = None) -> Value:
        """An attribute of an unknown object, or with `index` one of its results."""
        given = self.inputs.part(whole.input, key, name)
        if (key, index) not in whole.parts:
            indices = whole.indices if index is None else (*whole.indices, index)
            whole.parts[key, index] = self.make(given, indices)
        self.reads |= given.sources
        return self.settled(whole.parts[key, index])

    def assume(
        self, key: Hashable, name: str, occurrence: Hashable = None, *, is_constant: bool = False
    ) -> Value:
        given, _ = self.inputs.root(key, name, assumed=True)
        given.is_constant |= is_constant
        if (given, occurrence) not in self.globals:
            self.globals[given, occurrence] = self.make(given, (self.occurrences[given],))
            self.occurrences[given] += 1
        self.reads |= given.sources
        return self.settled(self.globals[given, occurrence])

    def make(self, given: Input, indices: Indices) -> Value:
        self.spend(1)
        plan, form = self.plan, given.form
        change = plan.changes.get(given)
        if isinstance(change, Exactly):
            if change.value is not False or form in (Form.FLAG, Form.OPEN):
                return change.value
            if form in (Form.OBJECT, Form.INSTANCE, Form.FUNCTION, Form.TUPLE):
                return None
        if form is Form.NUMBER and given.dtype:
            return LibraryName(self, f"numpy.{given.dtype}")(
                _FROM_NUMBER[form](plan.number(given, indices))
            )
        if form in _FROM_NUMBER:
            return _FROM_NUMBER[form](plan.number(given, indices))
        if form is Form.COMPLEX:
            return complex(plan.number(given, (*indices, 0)), plan.number(given, (*indices, 2)))
        if form is Form.FLAG:
            return given.example is not False
        if form is Form.TEXT:
            return self._text(given, indices)
        if form is Form.BYTES:
            if isinstance(given.example, bytes) and change is None:
                return given.example
            return bytes(range(65, 65 + min(plan.length(given), 190)))
        if form in (Form.LIST, Form.SET):
            items = self._items(given, indices)
            items = _normalised(items, plan.norm)
            return set(items) if form is Form.SET else tuple(items) if given.is_tuple else items
        if form is Form.TUPLE:
            places = range(given.shape[0])
            parts = [self.inputs.part(given, at, f"{given.name}[{at}]") for at in places]
            items = [self.make(part, indices) for part in parts]
            return tuple(_normalised(items, plan.norm))
        if form is Form.ARRAY:
            from srfi94_lint.witness.library.arrays import make_array

            return make_array(self, given, indices)
        if form is Form.GENERATOR:
            return LibraryName(self, given.example)
        if form is Form.MAPPING:
            return self._mapping(given, indices)
        if form is Form.INSTANCE and given.cls:
            return self._instance(given, given.cls, indices)
        return Unknown(given, indices)

    def _text(self, given: Input, indices: Indices) -> str:
        if not isinstance(self.plan.changes.get(given), Size | Exactly):
            if isinstance(given.example, str):
                return given.example
            if given.choices:
                return str(given.choices[sum(indices) % len(given.choices)])
        is_same = any(isinstance(self.plan.content(each), Same) for each in given.lineage())
        first = given.ordinal + (0 if is_same else sum(indices))
        count = self.plan.length(given)
        words = (_WORDS[(first + i) % len(_WORDS)] for i in range(count))
        return " ".join(words) if not given.depth or not count else next(words)

    def _items(self, given: Input, indices: Indices) -> list[Value]:
        element = self.inputs.part(given, ELEMENT)
        return [self.make(element, (*indices, i)) for i in range(self.plan.length(given))]

    def _mapping(self, given: Input, indices: Indices) -> OpenMapping:
        mapping = OpenMapping()
        mapping.origin = Unknown(given, indices)
        for key, part in list(given.parts.items()):
            if key == ELEMENT:
                items = self._items(given, indices)
                mapping.update((_key(given, at), item) for at, item in enumerate(items))
            elif isinstance(key, tuple):
                self._put(mapping, part, key[0])
        return mapping

    def offer(self, mapping: OpenMapping, key: Value, *, optional: bool) -> None:
        """Put a key that the code asks for into a dictionary from outside, if the plan has it."""
        whole = mapping.origin
        if type(key) not in (str, int) or len(whole.input.parts) > 40:
            return
        if (key,) not in whole.input.parts and key not in mapping:
            part = self.inputs.part(whole.input, (key,), f"{whole.input.name}[{key!r}]")
            part.is_optional = optional
            declarations.describe_entry(self.definitions, self.inputs, whole.input, part, str(key))
        if asked := whole.input.parts.get((key,)):
            self._put(mapping, asked, key)
            self.reads |= asked.sources

    def _put(self, mapping: OpenMapping, entry: Input, key: Value) -> None:
        """Only once, so that an entry which the code has taken out stays out."""
        whole = mapping.origin
        if key not in whole.parts and self.plan.gives(entry) and self.plan.length(whole.input):
            whole.parts[key] = None
            mapping.setdefault(key, self.make(entry, whole.indices))

    def offer_items(self, mapping: OpenMapping) -> None:
        """Give a dictionary from outside some entries, now that the code goes through it."""
        whole = mapping.origin
        if not whole.input.parts and not whole.input.is_keywords:
            entry = self.inputs.part(whole.input, ELEMENT)
            declarations.describe_entry(self.definitions, self.inputs, whole.input, entry, "")
            mapping.update(self._mapping(whole.input, whole.indices))
        self.reads |= whole.input.sources

    def _instance(self, given: Input, cls: ir.Class, indices: Indices) -> Value:
        ancestry = self.definitions.ancestry(cls)
        if ancestry.is_enum:
            members = declarations.enum_members(cls)
            if members:
                return self.attribute(ProjectClass(self, cls), members[0])
        if not given.is_assumed and sum(1 for _ in given.lineage()) <= _NESTING:
            before = self.reads
            try:
                return self._constructed(given, cls, indices)
            except GiveUp:
                self.spend(0)
            finally:
                self.reads = before
        if not given.is_assumed:
            given.is_assumed = True
            self.inputs.lessons += 1
        return Instance(self, cls, Unknown(given, indices))

    def _constructed(self, given: Input, cls: ir.Class, indices: Indices) -> Value:
        parameters = declarations.of_constructor(self.definitions, cls)
        arguments = self.arguments(parameters, given, indices)
        spelling = self.spelled_call(ProjectClass(self, cls), arguments)
        self.reads = 0
        try:
            made = self.call(ProjectClass(self, cls), *arguments)
        except Raised:
            self.failed_construction = spelling
            raise
        if not isinstance(made, Instance):
            raise GiveUp("the class makes something else")
        made.spelling = spelling
        return made

    def arguments(
        self, parameters: list[declarations.Declared], whole: Input, indices: Indices
    ) -> Arguments:
        """The arguments of a call that the search makes. Each is a part of `whole`."""
        made, is_by_name = Arguments([], {}, {}), False
        for parameter in parameters:
            name = parameter.name
            is_new = name not in whole.parts
            given = self.inputs.part(whole, name, name)
            if is_new:
                declarations.describe(self.definitions, self.inputs, given, parameter)
            if not self.plan.gives(given):
                made.sources[name], is_by_name = given.sources, True
                continue
            value = self.make(given, indices)
            if parameter.kind == "**":
                made.keywords.update(value)
                made.keywords[""] = value
            elif parameter.kind == "*":
                made.positional.extend(() if is_by_name else self.iterate(value))
            elif is_by_name or parameter.kind == "keyword" or given.is_optional:
                made.keywords[name], is_by_name = value, True
            else:
                made.positional.append(value)
            made.sources[name] = given.sources
        return made

    def spelled_call(self, function: Value, arguments: Arguments) -> str:
        """A call as code, before it can change its arguments. Empty unless code is wanted."""
        if self.speller is None:
            return ""
        head = function if isinstance(function, str) else self.speller.value(function)
        return self.speller.call(head, arguments.positional, arguments.keywords)

    def expand(self, whole: Unknown) -> dict[str, Value]:
        """All the attributes that an unknown object has been asked for, or a function's result."""
        return {
            key: self.make(part, (*whole.indices, 0) if key == RESULT else whole.indices)
            for key, part in list(whole.input.parts.items())
            if isinstance(key, str)
        }


def _normalised(items: list[Value], norm: int) -> list[Value]:
    if not norm or not all(type(item) is float for item in items):
        return items
    length = math.hypot(*items) if norm == 2 else sum(map(abs, items))
    return [item / length for item in items] if length else items


def _key(mapping: Input, at: int) -> Value:
    return at + 1 if mapping.has_integer_keys else f"{_WORDS[at % 5]}{at // 5 or ''}"


def _is_like_an_array(given: Input) -> bool:
    """Whether an argument that we took for an object has only been asked for an array's members."""
    members = ARRAY_ATTRIBUTES | ARRAY_METHODS
    is_guess = given.form is Form.OBJECT and not given.is_settled and given.parts
    return bool(is_guess) and all(isinstance(k, str) and k[1:] in members for k in given.parts)
