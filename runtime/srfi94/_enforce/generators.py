"""Generator functions, whose arguments are checked at the call and whose values as they come."""

import functools
import inspect
from collections.abc import AsyncGenerator, Callable, Generator
from contextlib import aclosing, closing
from types import FunctionType, MethodType
from typing import Any

from .contract import Contract


class GeneratorFunction:
    """Stands in for a generator function, and passes for one with `inspect`.

    A wrapper that was itself a generator function could not refuse an argument before the first
    `next`, which may be far from the faulty call.
    """

    def __init__(self, function: Callable[..., Any], contract: Callable[[], Contract]) -> None:
        functools.update_wrapper(self, function)
        self._function, self._contract = function, contract

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        contract = self._contract()
        contract.check_arguments(args, kwargs)
        generator = self._function(*args, **kwargs)
        if not contract.checks_steps:
            return generator
        return (_relay_async if inspect.isasyncgen(generator) else _relay)(generator, contract)

    def __get__(self, instance: object, owner: type | None = None) -> Callable[..., Any]:
        return self if instance is None else MethodType(self, instance)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._function, name)

    def __reduce__(self) -> str:
        return str(self.__qualname__)

    def __repr__(self) -> str:
        return repr(self._function)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return FunctionType


def _relay(generator: Generator[Any, Any, Any], contract: Contract) -> Generator[Any, Any, Any]:
    """Like `yield from`, with each value checked on its way."""
    resume: Callable[[Any], Any] = generator.send
    message: object = None
    with closing(generator):
        while True:
            try:
                value = resume(message)
            except StopIteration as stop:
                contract.check_returned(stop.value)
                return stop.value
            contract.check_yielded(value)
            try:
                resume, message = generator.send, (yield value)
            except GeneratorExit:
                raise
            except BaseException as error:
                resume, message = generator.throw, error
            else:
                contract.check_sent(message)


async def _relay_async(
    generator: AsyncGenerator[Any, Any], contract: Contract
) -> AsyncGenerator[Any, Any]:
    step = generator.asend(None)
    async with aclosing(generator):
        while True:
            try:
                value = await step
            except StopAsyncIteration:
                return
            contract.check_yielded(value)
            try:
                sent = yield value
            except GeneratorExit:
                raise
            except BaseException as error:
                step = generator.athrow(error)
            else:
                contract.check_sent(sent)
                step = generator.asend(sent)
