"""Wraps a function in its contract, so that it still looks like itself."""

import functools
import inspect
import weakref
from collections.abc import Callable, Mapping
from typing import Any

from . import hints
from .conditions import Check
from .contract import Contract
from .generators import GeneratorFunction

_CACHE_METHODS = ("cache_info", "cache_clear", "cache_parameters")
_WRAPPERS: weakref.WeakValueDictionary[int, Callable[..., Any]] = weakref.WeakValueDictionary()


def wrap(
    function: Callable[..., Any],
    scope: Mapping[str, object],
    fields: Callable[[], Mapping[str, Check]] | None = None,
) -> Callable[..., Any]:
    """`function`, checked once however often it is wrapped. `fields` is as for `Contract`."""
    if _WRAPPERS.get(id(function)) is function:
        return function
    signature = hints.signature(function)
    annotations = [part.annotation for part in signature.parameters.values()]
    annotations.append(signature.return_annotation)
    if all(annotation is hints.ABSENT for annotation in annotations):
        return function
    scope = hints.mentioned(scope, annotations)

    # Made at the first call, when the names in postponed annotations exist.
    @functools.cache
    def contract() -> Contract:
        return Contract(function, scope, fields() if fields else None)

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        terms = contract()
        terms.check_arguments(args, kwargs)
        return terms.check_result(function(*args, **kwargs))

    @functools.wraps(function)
    async def call_async(*args: Any, **kwargs: Any) -> Any:
        terms = contract()
        terms.check_arguments(args, kwargs)
        return terms.check_result(await function(*args, **kwargs))

    wrapper: Callable[..., Any] = call_async if inspect.iscoroutinefunction(function) else call
    if inspect.isgeneratorfunction(function) or inspect.isasyncgenfunction(function):
        wrapper = GeneratorFunction(function, contract)
    for name in _CACHE_METHODS:
        if hasattr(function, name):
            setattr(wrapper, name, getattr(function, name))
    _WRAPPERS[id(wrapper)] = wrapper
    return wrapper
