"""An input, and what has been learned of its form."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from srfi94_lint.catalog.tensors.libraries import Library
from srfi94_lint.syntax import ir

ELEMENT = "[]"
"""The key of a collection's items among its input's parts."""
RESULT = "()"
"""The key of a function's result among its input's parts."""
USUAL_SIZE = 3


class Form(Enum):
    """What an input is, and what a use of it asks for."""

    OPEN = auto()
    """Nothing has used it in a way that tells."""
    FLAG = auto()
    NUMBER = auto()
    INTEGER = auto()
    COMPLEX = auto()
    DECIMAL = auto()
    FRACTION = auto()
    DURATION = auto()
    MOMENT = auto()
    TEXT = auto()
    BYTES = auto()
    NUMERAL = auto()
    """Text that spells a number."""
    LIST = auto()
    SET = auto()
    TUPLE = auto()
    ARRAY = auto()
    MAPPING = auto()
    FUNCTION = auto()
    GENERATOR = auto()
    """A source of random numbers. The input's example names the module that it stands for."""
    INSTANCE = auto()
    """An object of a project class, made by its constructor."""
    OBJECT = auto()
    """An object of which we know nothing. Its attributes are assumed."""


SCALARS = frozenset(
    {
        *(Form.NUMBER, Form.INTEGER, Form.COMPLEX, Form.DECIMAL, Form.FRACTION),
        *(Form.DURATION, Form.MOMENT, Form.NUMERAL),
    }
)
SIZED = frozenset({Form.LIST, Form.SET, Form.ARRAY, Form.MAPPING, Form.TEXT, Form.BYTES})
_HOLDERS = frozenset({Form.LIST, Form.SET, Form.TUPLE, Form.MAPPING})


@dataclass(slots=True, eq=False)
class Input:
    """A parameter, an assumed value, or a part of one. It lasts for a whole search.

    All the items of a list are one input, whose occurrences are told apart by `depth` indices.
    """

    name: str
    """How the code spells it, such as `points` or `drawing.width`."""
    ordinal: int
    parent: Input | None = None
    key: Hashable = None
    depth: int = 0
    is_assumed: bool = False
    """No call that we could write brings this value about."""

    form: Form = Form.OPEN
    is_settled: bool = False
    """The form is declared or needed, and no longer a guess."""
    parts: dict[Hashable, Input] = field(default_factory=dict)
    shape: tuple[int, ...] = (USUAL_SIZE,)
    """A collection's length, or an array's shape."""
    is_fixed_size: bool = False
    is_fixed_rank: bool = False
    is_tuple: bool = False
    """A list that is passed as a tuple."""
    entries: tuple[ir.Module, ir.Expr] | None = None
    """The annotation of a dictionary's values."""
    is_numpy: bool = False
    """An array that is declared to be NumPy's, whatever library the others are of."""
    is_frame: bool = False
    """A mapping that is a DataFrame."""
    dtype: str = ""
    cls: ir.Class | None = None
    choices: tuple[Any, ...] = ()
    """The only values that it can have, if they are few."""

    example: Any = None
    """A value that is known to work: a default, or an argument of a call in the project."""
    is_optional: bool = False
    """It is left out, unless a change asks for it."""
    is_constant: bool = False
    """No ordinary caller changes it, as with an epsilon."""
    has_integer_keys: bool = False
    is_keywords: bool = False
    """It is a function's `**kwargs`."""
    is_tested: bool = False
    is_clock: bool = False
    is_drawn: bool = False
    limits: list[Callable[[Any], bool]] = field(default_factory=list)
    """What each of its numbers must satisfy."""
    size_limits: list[Callable[[Any], bool]] = field(default_factory=list)

    @property
    def bit(self) -> int:
        return 1 << self.ordinal

    @property
    def sources(self) -> int:
        """Its bit and those of its items. An object's attributes count when they are read."""
        bits = 1 << self.ordinal
        if self.form in _HOLDERS:
            for part in self.parts.values():
                bits |= part.sources
        return bits

    @property
    def can_resize(self) -> bool:
        """A dictionary whose keys the code spells out is a record, and has no other length."""
        is_record = self.form is Form.MAPPING and ELEMENT not in self.parts
        return self.form in SIZED and not self.is_fixed_size and not is_record and not self.choices

    def parallels(self) -> list[Input]:
        """It, and the other required collections of its call, which may have to be as long."""
        others = self.parent.parts.values() if self.parent else ()
        rows = (e for e in others if e.form in (Form.LIST, Form.ARRAY) and e is not self)
        return [self, *(e for e in rows if e.can_resize and not e.is_optional)]

    def lineage(self) -> Iterator[Input]:
        """It and what it is a part of, from the inside out."""
        node: Input | None = self
        while node:
            yield node
            node = node.parent

    def adopt(self, form: Form, *, settled: bool = False) -> None:
        self.form = form
        self.is_settled |= settled


class Inputs:
    """All the inputs of one search, in the order in which they were met."""

    def __init__(self) -> None:
        self.all: list[Input] = []
        self._roots: dict[Hashable, Input] = {}
        self.opaque: dict[ir.Node, bool] = {}
        """The expressions that could not be evaluated, with whether any value may be assumed."""
        self.is_enlarged = False
        self.library: Library | None = None
        """Whose arrays they are, if not NumPy's."""
        self.precision = ""
        """The type of those arrays' floats, if it is not the library's usual one."""
        self.lessons = 0
        """How often a form was learned. A run that learned nothing can be repeated exactly."""

    def root(self, key: Hashable, name: str, *, assumed: bool = False) -> tuple[Input, bool]:
        """The input with that key, and whether it is new."""
        if key in self._roots:
            return self._roots[key], False
        made = self._roots[key] = self._new(name)
        made.is_assumed, made.depth = assumed, int(assumed)
        return made, True

    def part(self, whole: Input, key: Hashable, name: str = "") -> Input:
        if key not in whole.parts:
            made = whole.parts[key] = self._new(name or f"{whole.name}[i]")
            made.parent, made.key = whole, key
            made.depth = whole.depth + (key in (ELEMENT, RESULT))
            made.is_assumed = whole.is_assumed or whole.form is Form.OBJECT
            made.form = Form.ARRAY if whole.is_frame else made.form
        return whole.parts[key]

    def among(self, sources: int) -> list[Input]:
        return [each for each in self.all[: sources.bit_length()] if sources >> each.ordinal & 1]

    def _new(self, name: str) -> Input:
        self.all.append(Input(name, len(self.all)))
        self.lessons += 1
        return self.all[-1]
