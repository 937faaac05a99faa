"""Checks of what a container holds, made from the checks of its parts."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from .._errors import show
from .conditions import Breach, Check


def _first_breach(parts: Iterable[tuple[object, object, Check | None]]) -> Breach | None:
    for key, value, check in parts:
        if check and (breach := check(value)):
            return breach._replace(path=f"[{show(key)}]{breach.path}")
    return None


def elements(check: Check) -> Check:
    def check_elements(values: object) -> Breach | None:
        # Looking into an iterator would use it up.
        if not isinstance(values, Collection):
            return None
        return _first_breach((index, value, check) for index, value in enumerate(values))

    return check_elements


def positions(checks: list[Check | None]) -> Check:
    def check_positions(values: object) -> Breach | None:
        if not isinstance(values, Collection) or len(values) != len(checks):
            return Breach(f"a tuple of length {len(checks)}", values)
        return _first_breach(zip(range(len(checks)), values, checks, strict=True))

    return check_positions


def items(check_key: Check | None, check_value: Check | None) -> Check:
    def check_items(mapping: object) -> Breach | None:
        if not isinstance(mapping, Mapping):
            return None
        if check_key and (breach := next(filter(None, map(check_key, mapping)), None)):
            return breach._replace(path=f"'s key{breach.path}")
        return _first_breach((key, value, check_value) for key, value in mapping.items())

    return check_items


def entries(checks: Mapping[str, Check]) -> Check:
    """For a `TypedDict`. A key that is missing is no matter of numbers."""

    def check_entries(mapping: object) -> Breach | None:
        if not isinstance(mapping, Mapping):
            return None
        return _first_breach((key, mapping[key], checks[key]) for key in checks if key in mapping)

    return check_entries


def named_positions(names: tuple[str, ...], checks: Mapping[str, Check]) -> Check:
    """For a `NamedTuple`."""

    def check_named(values: object) -> Breach | None:
        if not isinstance(values, tuple):
            return None
        for name, value in zip(names, values, strict=False):
            if name in checks and (breach := checks[name](value)):
                return breach._replace(path=f".{name}{breach.path}")
        return None

    return check_named


def array_elements(check: Check, *, is_interval: bool) -> Check:
    """For a NumPy array. Its least and greatest elements tell whether all are in an interval."""
    of_other = elements(check)

    def check_array(array: Any) -> Breach | None:
        if not hasattr(array, "flat"):
            return of_other(array)
        places: Iterable[int] = range(array.size)
        if is_interval and array.size and array.dtype.kind in "biuf":
            places = (int(array.argmin()), int(array.argmax()))  # Both find a NaN first.
        for place in places:
            if breach := check(array.item(place)):
                return breach._replace(path=_subscript(place, array.shape) + breach.path)
        return None

    return check_array


def _subscript(place: int, shape: tuple[int, ...]) -> str:
    """The subscript of the element that is at `place` when the array is flattened."""
    indices: list[int] = []
    for length in reversed(shape):
        place, index = divmod(place, length)
        indices.insert(0, index)
    return f"[{', '.join(map(str, indices))}]" if indices else ""
