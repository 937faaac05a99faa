"""From an annotation to the check that enforces it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NewType, TypeVar, Union, get_args, get_origin

import annotated_types as at

from .._errors import show
from .._numbers import exact
from . import containers, hints
from .conditions import (
    Check,
    all_of,
    any_of,
    condition,
    constraints,
    is_float,
    is_integer,
    is_number,
    kind,
)

_NUMBER_TYPES: dict[type, Check] = {
    int: kind("an exact integer", is_integer),
    Fraction: kind("an exact rational number", lambda value: exact(value) is not None),
    float: kind("a real number", is_float),
    complex: kind("a complex number", is_number),
}

# The unions that spell `srfi94.Complex` and `srfi94.Real`. Unlike `float`, they exclude NaN.
_NUMBER_SYSTEMS: list[tuple[tuple[type, ...], Check]] = [
    (
        (int, float, Fraction, complex),
        kind("a complex number", lambda value: is_number(value) and value == value),
    ),
    (
        (int, float, Fraction),
        kind("a real number", lambda value: is_float(value) and value == value),
    ),
]

# Only for these is it known that the type arguments describe the elements.
_CONTAINER_MODULES = {"builtins", "collections", "collections.abc"}

# These say how a field is used, and leave its type as it is.
_QUALIFIERS = {"Final", "NotRequired", "ReadOnly", "Required"}
_BOUNDS = (at.Gt, at.Ge, at.Lt, at.Le, at.Interval)


@dataclass(frozen=True)
class Compiler:
    """Reads annotations, with the type variables of the generic aliases that it is inside."""

    bindings: Mapping[object, object] = field(default_factory=dict)
    unfinished: Mapping[object, list[Check | None]] = field(default_factory=dict)
    """The aliases and classes that are being read, each with a slot for its check."""
    scope: Mapping[str, object] = field(default_factory=dict)
    """The local names that the postponed annotations of a class's fields may mean."""

    def compile(self, annotation: Any, *, exclusive: bool = False) -> Check | None:
        """The check for `annotation`, or None if it says nothing about numbers.

        An `exclusive` check tests the class too: one member of a union must not admit the values
        that another member is there to refuse.
        """
        origin, arguments = get_origin(annotation) or annotation, get_args(annotation)
        if origin is Annotated:
            base = self.compile(arguments[0], exclusive=exclusive)
            check = all_of([base, *constraints(arguments[1:])])
            # In `Annotated[int | None, Gt(0)]` the bound is on the number.
            return _unless_none(check) if check and self._is_optional(arguments[0]) else check
        if origin is Union or origin is UnionType:
            return self._union(arguments, exclusive)
        if arguments and getattr(origin, "_name", None) in _QUALIFIERS:
            return self.compile(arguments[0], exclusive=exclusive)
        if origin is Literal:
            return _literal(arguments)
        if isinstance(origin, NewType):
            return self.compile(origin.__supertype__, exclusive=exclusive)
        if isinstance(origin, TypeVar):
            return self.compile(self._resolve(origin), exclusive=exclusive)
        if type(origin).__name__ == "TypeAliasType":
            return self._inside(
                origin,
                arguments,
                lambda inner: inner.compile(hints.of_alias(origin), exclusive=exclusive),
            )
        cls = NoneType if origin is None else origin
        if not isinstance(cls, type) or cls is Any:
            return None
        if cls in _NUMBER_TYPES:
            return _NUMBER_TYPES[cls]
        return all_of([_instance(cls) if exclusive else None, self._contents(cls, arguments)])

    def declared(self, annotation: object, default: object) -> Check | None:
        """The check for a parameter or a field. A default that is no number is a marker, as in
        `p: Probability = None`, and may also be given."""
        check = self.compile(annotation)
        if check is None or default is hints.ABSENT or not _is_marker(default):
            return check
        return lambda value: None if value is default else check(value)

    def fields(self, cls: type, defaults: Mapping[str, object]) -> dict[str, Check]:
        """The checks of the annotated attributes of a class, by name."""
        return {
            name: check
            for name, annotation in hints.of_fields(cls, self.scope).items()
            if (check := self.declared(annotation, defaults.get(name, hints.ABSENT)))
        }

    def _resolve(self, annotation: object) -> object:
        if not isinstance(annotation, TypeVar):
            return annotation
        return self.bindings.get(annotation, annotation.__bound__ or Any)

    def _is_optional(self, annotation: object) -> bool:
        check = self.compile(annotation, exclusive=True)
        return check is not None and not check(None) and bool(check(object()))

    def _union(self, members: tuple[Any, ...], exclusive: bool) -> Check | None:
        if not exclusive and not any(map(self.compile, members)):
            return None
        checks: list[Check] = []
        for spelling, system in _NUMBER_SYSTEMS:
            if all(cls in members for cls in spelling):
                checks.append(system)
                members = tuple(member for member in members if member not in spelling)
        for member in members:
            if not (check := self.compile(member, exclusive=True)):
                return None
            checks.append(check)
        return checks[0] if len(checks) == 1 else any_of(checks)

    def _inside(
        self, generic: Any, arguments: tuple[Any, ...], read: Callable[["Compiler"], Check | None]
    ) -> Check | None:
        """Read the body of an alias or a class, which may be generic and may mention itself."""
        if (pending := self.unfinished.get(generic)) is not None:
            return lambda value: pending[0](value) if pending[0] else None
        slot: list[Check | None] = []
        variables = getattr(generic, "__parameters__", ())
        inner = replace(
            self,
            bindings=dict(zip(variables, map(self._substitute, arguments), strict=False)),
            unfinished={**self.unfinished, generic: slot},
        )
        slot.append(read(inner))
        return slot[0]

    def _substitute(self, annotation: Any) -> object:
        """`annotation` with no type variable left, so that another alias can take it."""
        if get_origin(annotation) and (variables := getattr(annotation, "__parameters__", ())):
            return annotation[tuple(map(self._resolve, variables))]
        return self._resolve(annotation)

    def _record(self, cls: Any) -> Check | None:
        if not (checks := self.fields(cls, getattr(cls, "_field_defaults", {}))):
            return None
        if is_named_tuple(cls):
            return containers.named_positions(cls._fields, checks)
        return containers.entries(checks)

    def _array(self, arguments: tuple[Any, ...]) -> Check | None:
        """`NDArray[X]` stands for `ndarray[shape, dtype[X]]`."""
        if len(arguments) != 2 or not get_args(arguments[1]):
            return None
        element = self._resolve(get_args(arguments[1])[0])
        # A plain class there names a dtype, loosely, and declares no range.
        if isinstance(element, type) or not (check := self.compile(element)):
            return None
        base, *metadata = get_args(element) if get_origin(element) is Annotated else [element]
        is_interval = all(isinstance(item, _BOUNDS) for item in metadata) and all(
            isinstance(member, type) for member in get_args(base) or [base]
        )
        return containers.array_elements(check, is_interval=is_interval)

    def _contents(self, cls: type, arguments: tuple[Any, ...]) -> Check | None:
        if _is_typed_dict(cls) or is_named_tuple(cls):
            return self._inside(cls, arguments, lambda inner: inner._record(cls))
        if (cls.__module__, cls.__name__) == ("numpy", "ndarray"):
            return self._array(arguments)
        if cls.__module__ not in _CONTAINER_MODULES or not issubclass(cls, Iterable):
            return None
        checks = [self.compile(argument) for argument in arguments]
        if not any(checks):
            return None
        if issubclass(cls, Mapping):
            return containers.items(checks[0], checks[1] if len(checks) > 1 else None)
        if cls is tuple and arguments[-1] is not ...:
            return containers.positions(checks)
        return containers.elements(checks[0]) if checks[0] else None


def is_named_tuple(cls: type) -> bool:
    return issubclass(cls, tuple) and hasattr(cls, "_fields")


def _is_typed_dict(cls: type) -> bool:
    """Unlike `typing.is_typeddict`, this knows typing_extensions' too."""
    return issubclass(cls, dict) and hasattr(cls, "__required_keys__")


def _is_marker(default: object) -> bool:
    return isinstance(default, str) or not (is_number(default) or isinstance(default, Iterable))


def _unless_none(check: Check) -> Check:
    return lambda value: None if value is None else check(value)


def _instance(cls: type) -> Check:
    def holds(value: object) -> bool:
        try:
            return isinstance(value, dict if _is_typed_dict(cls) else cls)
        except TypeError:  # a protocol that cannot be tested at run time
            return True

    return kind("None" if cls is NoneType else f"a {cls.__name__}", holds)


def _literal(options: tuple[object, ...]) -> Check:
    def matches(value: object, option: object) -> bool:
        alike = is_integer(value) if type(option) is int else isinstance(value, type(option))
        return alike and value == option

    domain = " or ".join(map(show, options))
    return condition(domain, lambda value: any(matches(value, option) for option in options))
