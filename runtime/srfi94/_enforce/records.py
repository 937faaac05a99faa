"""Enforces the fields of a dataclass or a `NamedTuple`, at every usual way to set one."""

import dataclasses
import functools
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from . import hints
from .annotations import Compiler
from .conditions import Check
from .contract import enforce
from .functions import wrap

GUARDED = ("__init__", "__new__", "__setattr__", "_make")
"""The methods that this module replaces."""


def guard_dataclass(cls: Any, scope: Mapping[str, object]) -> None:
    fields = cls.__dataclass_fields__.values()
    defaults = {f.name: f.default for f in fields if f.default is not dataclasses.MISSING}
    checks = _field_checks(cls, scope, defaults)
    stored = [field.name for field in dataclasses.fields(cls)]
    # A generated `__init__` has the fields' own annotations, and may come from several modules.
    parameters = list(hints.signature(cls.__init__).parameters.values())[1:]
    types = {field.name: field.type for field in fields}
    is_generated = all(p.name in types and p.annotation == types[p.name] for p in parameters)
    initialize = wrap(cls.__init__, scope, checks if is_generated else None)
    assign = cls.__setattr__

    @functools.wraps(initialize)
    def checked_init(self: object, /, *args: Any, **kwargs: Any) -> None:
        initialize(self, *args, **kwargs)
        # A frozen class sets its fields without `__setattr__`, also in `__post_init__`.
        for name in stored:
            if name in checks() and hasattr(self, name):
                enforce(checks()[name], cls.__qualname__, name, getattr(self, name))

    def checked_setattr(self: object, name: str, value: object) -> None:
        enforce(checks().get(name), cls.__qualname__, name, value)
        assign(self, name, value)

    if cls.__dataclass_params__.frozen:
        cls.__init__ = checked_init
    else:
        cls.__init__, cls.__setattr__ = initialize, checked_setattr


def guard_named_tuple(cls: Any, scope: Mapping[str, object]) -> None:
    checks = _field_checks(cls, scope, cls._field_defaults)

    def checking(build: Callable[..., Iterable[object]]) -> Callable[..., Any]:
        @functools.wraps(build)
        def checked_build(*args: Any, **kwargs: Any) -> object:
            record = build(*args, **kwargs)
            for name, value in zip(cls._fields, record, strict=True):
                enforce(checks().get(name), cls.__qualname__, name, value)
            return record

        return checked_build

    cls.__new__ = staticmethod(checking(cls.__new__))
    cls._make = classmethod(checking(cls._make.__func__))  # `_replace` calls this, not `__new__`.


def _field_checks(
    cls: type, scope: Mapping[str, object], defaults: Mapping[str, object]
) -> Callable[[], dict[str, Check]]:
    """Made at first use, when the names in postponed annotations exist."""
    compiler = Compiler(scope=hints.mentioned(scope, map(hints.written_in, cls.__mro__)))
    return functools.cache(lambda: compiler.fields(cls, defaults))
