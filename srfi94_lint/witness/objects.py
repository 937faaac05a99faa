"""The evaluator's own values, for what is no plain Python data.

They answer Python's special methods by calling back, so that `sorted`, `sum` and the operators
work on them as they stand.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from srfi94_lint.catalog.row import Fault
from srfi94_lint.syntax import ir
from srfi94_lint.witness.inputs.forms import Input
from srfi94_lint.witness.inputs.plans import Indices
from srfi94_lint.witness.signals import GiveUp, Value
from srfi94_lint.witness.wordlists import words

MISSING: Any = object()


class Caller(Protocol):
    """What these values need of the evaluator."""

    def call_back(self, function: Value, arguments: Sequence[Value]) -> Value: ...

    def special(self, instance: Instance, name: str, *arguments: Value) -> Value:
        """The result of a special method, or `NotImplemented` if the class has none."""

    def iterate(self, value: Value) -> Iterator[Value]: ...


@dataclass(slots=True, eq=False)
class Frame:
    """The variables of one call, and for each the inputs that its value came from."""

    module: ir.Module
    scope: ir.Scope
    function: ir.Function | None = None
    parent: Frame | None = None
    values: dict[ir.Variable, Value] = field(default_factory=dict)
    sources: dict[ir.Variable, int] = field(default_factory=dict)
    control: int = 0
    """The inputs behind the tests and loops that the current statement is inside."""
    result: Value = None
    result_sources: int = 0
    yielded: list[Value] | None = None


class Invocable:
    """A value that library code may call, as `sorted` calls its key."""

    __slots__ = ()
    caller: Caller

    def __call__(self, *arguments: Value) -> Value:
        return self.caller.call_back(self, arguments)


@dataclass(slots=True, eq=False)
class Closure(Invocable):
    caller: Caller
    function: ir.Function
    parent: Frame | None = None
    defaults: dict[ir.Parameter, Value] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Partial(Invocable):
    """A function with its first arguments given: a bound method, or `functools.partial`."""

    caller: Caller
    function: Value
    arguments: tuple[Value, ...]
    keywords: Mapping[str, Value] = field(default_factory=dict)


@dataclass(slots=True, unsafe_hash=True)
class ProjectClass(Invocable):
    caller: Caller = field(compare=False)
    node: ir.Class


@dataclass(slots=True, unsafe_hash=True)
class LibraryName(Invocable):
    """Something outside the project, such as `math.sqrt`. It is a name, and never the thing."""

    caller: Caller = field(compare=False)
    name: str


@dataclass(slots=True, eq=False)
class LibraryMethod(Invocable):
    """A method of plain data that `library.members` allows."""

    caller: Caller
    receiver: Value
    name: str


@dataclass(slots=True, eq=False)
class Super:
    receiver: Value
    after: ir.Class


@dataclass(slots=True, eq=False)
class Unknown:
    """One occurrence of an input that is made when first used, or whose parts are."""

    input: Input
    indices: Indices
    value: Value = MISSING
    parts: dict[Hashable, Value] = field(default_factory=dict)


class OpenMapping(dict[Any, Any]):
    """A dictionary from outside, which turns out to have the keys that the code asks for."""

    __slots__ = ("origin",)
    origin: Unknown


class LibraryValue(ABC):
    """A stand-in for a value of a library that we never import. Operators are its own."""

    __slots__ = ()
    __array_ufunc__ = None

    @property
    def class_names(self) -> tuple[str, ...]:
        """The qualified names of its class and the bases, for `isinstance`."""
        return ("builtins.object",)

    @property
    def record(self) -> Value:
        """How it was computed, if a gradient can flow back from it."""
        return None

    def __iter__(self) -> Iterator[Value]:
        raise GiveUp("its items are not modelled")

    @abstractmethod
    def member(self, name: str) -> Value:
        """An attribute, or a `LibraryMethod`. Raises `GiveUp` if it is not modelled."""

    @abstractmethod
    def call(self, name: str, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
        """Call one of its methods, with arguments that may still be open."""

    def ufunc(self, name: str, arguments: Sequence[Value]) -> Value:
        """The result of one of NumPy's element-wise functions, unless that is a plain array."""
        return NotImplemented

    def failure(self, fault: Fault) -> str:
        """`nan` or `inf`, if the call that gave it made one out of finite operands in this way."""
        return ""

    @abstractmethod
    def numbers(self) -> Value:
        """Its content as a NumPy array."""

    @abstractmethod
    def spelled(self, imports: set[str]) -> str:
        """Code that makes it. It adds the import statements that the code needs."""


class Instance:
    """An object of a project class. With an `origin`, the attributes that it lacks are assumed."""

    __slots__ = ("caller", "cls", "fields", "origin", "sources", "spelling")
    __array_ufunc__ = None

    def __init__(self, caller: Caller, cls: ir.Class, origin: Unknown | None = None) -> None:
        self.caller = caller
        self.cls = cls
        self.origin = origin
        self.fields: dict[str, Value] = {}
        self.sources: dict[str, int] = {}
        self.spelling = ""
        """The code that makes it, if it is an input."""

    def __hash__(self) -> int:
        result = self.caller.special(self, "__hash__")
        return id(self) if result is NotImplemented else int(result)

    def __bool__(self) -> bool:
        for name in ("__bool__", "__len__"):
            if (result := self.caller.special(self, name)) is not NotImplemented:
                return bool(result)
        return True

    def __iter__(self) -> Iterator[Value]:
        return self.caller.iterate(self)

    def __call__(self, *arguments: Value) -> Value:
        return self.caller.call_back(self, arguments)


def _forward(name: str, *, is_operator: bool) -> Callable[..., Value]:
    def method(self: Instance, *arguments: Value) -> Value:
        result = self.caller.special(self, name, *arguments)
        if result is NotImplemented and not is_operator:
            raise TypeError(f"{self.cls.name} has no {name}")
        return result

    return method


for _name in words("add sub mul truediv floordiv mod pow matmul and or xor lshift rshift"):
    for _side in ("", "r", "i"):
        setattr(Instance, f"__{_side}{_name}__", _forward(f"__{_side}{_name}__", is_operator=True))
for _name in ("eq", "lt", "le", "gt", "ge"):
    setattr(Instance, f"__{_name}__", _forward(f"__{_name}__", is_operator=True))
for _name in words("neg pos abs invert len float int round getitem setitem delitem"):
    setattr(Instance, f"__{_name}__", _forward(f"__{_name}__", is_operator=False))
