"""Evaluates annotations, which may be postponed, each in the namespace where it was written."""

import inspect
import re
import sys
import typing
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import InitVar
from types import FrameType, SimpleNamespace
from typing import Any

ABSENT: Any = inspect.Parameter.empty
_FAILURES = NameError, AttributeError, TypeError, SyntaxError

# From Python 3.14 on, reading an annotation raises for a name that does not exist yet, unless
# a forward reference is asked for.
if sys.version_info >= (3, 14):
    from annotationlib import Format, get_annotations

    def signature(function: Callable[..., Any]) -> inspect.Signature:
        return inspect.signature(function, annotation_format=Format.FORWARDREF)

    def written_in(cls: type) -> dict[str, Any]:
        return get_annotations(cls, format=Format.FORWARDREF)

else:

    def signature(function: Callable[..., Any]) -> inspect.Signature:
        return inspect.signature(function)

    def written_in(cls: type) -> dict[str, Any]:
        return inspect.get_annotations(cls)


def local_names(frame: FrameType | None) -> dict[str, object]:
    """The locals that a definition in `frame` can see, through any class bodies around it."""
    names: dict[str, object] = {}
    while frame and frame.f_locals is not frame.f_globals:
        names = {**frame.f_locals, **names}
        frame = None if frame.f_code.co_flags & inspect.CO_OPTIMIZED else frame.f_back
    return names


def mentioned(scope: Mapping[str, object], annotations: Iterable[object]) -> dict[str, object]:
    """The part of `scope` that these annotations can mean, so that no more is kept alive."""
    words = set(re.findall(r"\w+", repr(list(annotations))))
    return {name: value for name, value in scope.items() if name in words}


def evaluate(
    annotation: object, subject: str, global_names: dict[str, Any], scope: Mapping[str, object]
) -> object:
    """The annotation with its names looked up. If that fails, warn about `subject` and give Any."""
    if annotation is ABSENT:
        return Any
    try:
        if isinstance(annotation, str):  # `is_class` lets it be `Final` or `ClassVar`.
            annotation = typing.ForwardRef(annotation, is_argument=False, is_class=True)
        holder = SimpleNamespace(__annotations__={"it": annotation})
        hint = typing.get_type_hints(holder, global_names, dict(scope), include_extras=True)["it"]
    except _FAILURES as error:
        return _unreadable(subject, error)
    return evaluate(hint.type, subject, global_names, scope) if isinstance(hint, InitVar) else hint


def of_alias(alias: Any) -> object:
    """What a `type` statement stands for, which Python evaluates only now."""
    try:
        return alias.__value__
    except _FAILURES as error:
        return _unreadable(alias.__name__, error)


def _unreadable(subject: str, error: Exception) -> object:
    message = f"{subject} is not checked; its annotation fails: {error}"
    warnings.warn(message, RuntimeWarning, stacklevel=1)
    return Any


def of_fields(cls: type, scope: Mapping[str, object]) -> dict[str, object]:
    """The evaluated annotations of a class's attributes, inherited ones included."""
    written = {
        name: (owner, annotation)
        for owner in reversed(cls.__mro__)
        for name, annotation in written_in(owner).items()
    }
    found = {}
    for name, (owner, annotation) in written.items():
        module = getattr(sys.modules.get(owner.__module__), "__dict__", {})
        names = {**type_parameters(owner), **scope, owner.__name__: owner}
        found[name] = evaluate(annotation, f"{cls.__qualname__}: {name}", module, names)
    return found


def type_parameters(generic: object) -> dict[str, object]:
    return {parameter.__name__: parameter for parameter in getattr(generic, "__type_params__", ())}
