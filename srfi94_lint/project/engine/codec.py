"""Dataclasses to JSON's types and back, with every value's type checked on the way in."""

import dataclasses
from collections.abc import Callable
from enum import Enum
from functools import cache
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

_T = TypeVar("_T")


def as_row(value: Any) -> list[object]:
    """A dataclass as the list of its fields. This is the `default` for `json.dumps`."""
    return [getattr(value, field.name) for field in dataclasses.fields(value)]


def load(kind: type[_T], data: object) -> _T:
    """The value of that type that `data` holds. Raises `ValueError` if it has another shape."""
    hint: Any = kind
    value: _T = _loader(hint)(data)
    return value


def _exactly(kind: type, data: Any) -> Any:
    if type(data) is not kind:
        raise ValueError(f"expected {kind.__name__}")
    return data


@cache
def _loader(hint: Any) -> Callable[[Any], Any]:
    origin = get_origin(hint)
    if origin is dict:
        item = _loader(get_args(hint)[1])
        return lambda data: {key: item(value) for key, value in _exactly(dict, data).items()}
    if origin is tuple:
        item = _loader(get_args(hint)[0])
        return lambda data: tuple(map(item, _exactly(list, data)))
    if origin is UnionType:  # Always `X | None`.
        item = _loader(get_args(hint)[0])
        return lambda data: None if data is None else item(data)
    if issubclass(hint, Enum):
        return lambda data: hint(data)
    if dataclasses.is_dataclass(hint) or issubclass(hint, tuple):
        return _record_loader(hint)
    return lambda data: _exactly(hint, data)


def _record_loader(kind: Any) -> Callable[[Any], Any]:
    hints = list(get_type_hints(kind).values())
    fields = [_loader(hint) for hint in hints]

    def record(data: Any) -> Any:
        if type(data) is list and list(map(type, data)) == hints:
            return kind(*data)  # All its fields are plain.
        return kind(
            *[load(value) for load, value in zip(fields, _exactly(list, data), strict=True)]
        )

    return record
