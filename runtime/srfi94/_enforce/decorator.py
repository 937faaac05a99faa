"""The decorator, and what it does for each kind of target."""

import functools
import inspect
import sys
from collections.abc import Mapping
from typing import Any

from .. import _mode
from . import hints, records
from .annotations import is_named_tuple
from .functions import wrap

_DESCRIPTORS = staticmethod, classmethod, property, functools.cached_property


def checked(function: Any, /) -> Any:
    """Enforce the refinements that a function, a dataclass or a NamedTuple declares.

    A value outside its domain raises DomainError. In unsafe mode this returns its argument.
    """
    if _mode.UNSAFE:
        return function
    return _decorate(function, hints.local_names(sys._getframe(1)))


def _decorate(target: Any, scope: Mapping[str, object]) -> Any:
    if isinstance(target, staticmethod | classmethod):
        return type(target)(_decorate(target.__func__, scope))
    if isinstance(target, property):
        return _decorate_property(target, scope)
    if isinstance(target, functools.cached_property):
        target.func = wrap(target.func, scope)
        return target
    if isinstance(target, type):
        return _decorate_class(target, scope)
    if not callable(target):
        raise TypeError(_refusal(target))
    return wrap(target, scope)


def _decorate_class(cls: type, scope: Mapping[str, object]) -> type:
    # A subclass of a dataclass inherits `__dataclass_fields__` before `@dataclass` has run on it.
    if "__dataclass_fields__" in vars(cls):
        records.guard_dataclass(cls, scope)
    elif is_named_tuple(cls):
        records.guard_named_tuple(cls, scope)
    elif issubclass(cls, dict):
        raise TypeError(f"{_refusal(cls)}. A TypedDict is enforced where a checked function has it")
    else:
        raise TypeError(f"{_refusal(cls)}. Put it above @dataclass, or on each method")
    names = {**scope, **hints.type_parameters(cls), cls.__name__: cls}
    for name, member in list(vars(cls).items()):
        is_method = inspect.isfunction(member) or isinstance(member, _DESCRIPTORS)
        if is_method and name not in (*records.GUARDED, *hints.written_in(cls)):
            setattr(cls, name, _decorate(member, names))
    return cls


def _decorate_property(target: property, scope: Mapping[str, object]) -> property:
    getter, setter = (part and _decorate(part, scope) for part in (target.fget, target.fset))
    kind = type(target)
    if not issubclass(kind, _CheckedAccessors):
        # A subclass's own docstring would hide the property's.
        members = {"__doc__": vars(property)["__doc__"]}
        kind = type(kind.__name__, (_CheckedAccessors, kind), members)
    return kind(getter, setter, target.fdel, target.__doc__)


class _CheckedAccessors(property):
    """A property that also checks the accessors that are added later, as by `@level.setter`."""

    def getter(self, function: Any, /) -> property:
        return super().getter(_decorate(function, hints.local_names(sys._getframe(1))))

    def setter(self, function: Any, /) -> property:
        return super().setter(_decorate(function, hints.local_names(sys._getframe(1))))


def _refusal(target: object) -> str:
    return f"@checked takes a function, a property, a dataclass or a NamedTuple, not {target!r}"
