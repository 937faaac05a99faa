"""The checks of one function, and how a call's arguments are matched to them."""

import inspect
from collections.abc import AsyncIterable, Callable, Iterable, Mapping
from inspect import Parameter
from typing import Annotated, Any, get_args, get_origin

from . import hints
from .annotations import Compiler
from .conditions import Check, is_number


def enforce(check: Check | None, function: str, argument: str, value: object) -> None:
    if check and (breach := check(value)):
        raise breach.error(function, argument + breach.path, breach.domain, breach.value)


class Contract:
    """Laid out so that a call needs no `Signature.bind`.

    `fields` replaces the annotations of a generated constructor, whose namespace is not theirs.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        scope: Mapping[str, object],
        fields: Mapping[str, Check] | None = None,
    ) -> None:
        original = inspect.unwrap(function)
        signature = hints.signature(function)
        self._name: str = getattr(function, "__qualname__", repr(function))
        self._unpacked: Mapping[str, Check] = {}
        """The keywords that `**options: Unpack[SomeTypedDict]` declares."""
        compiler = Compiler(scope={**hints.type_parameters(original), **scope})

        def evaluate(argument: str, annotation: object) -> object:
            module = getattr(original, "__globals__", {})
            return hints.evaluate(annotation, f"{self._name}: {argument}", module, compiler.scope)

        def check_of(parameter: Parameter) -> Check | None:
            if fields is not None:
                return fields.get(parameter.name)
            annotation = evaluate(parameter.name, parameter.annotation)
            if parameter.kind is Parameter.VAR_KEYWORD and _is_unpacked(annotation):
                self._unpacked = compiler.fields(get_args(annotation)[0], {})
            return compiler.declared(annotation, parameter.default)

        parameters = signature.parameters.values()
        self._keywords = {
            p.name for p in parameters if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)
        }
        self._parameters = [
            (position, parameter, check)
            for position, parameter in enumerate(parameters)
            if (check := check_of(parameter))
        ]
        result = evaluate("the result", signature.return_annotation)
        self._result = compiler.compile(result)
        self._steps = [compiler.compile(part) for part in _generator_types(result)]

    def check_arguments(self, args: tuple[object, ...], kwargs: dict[str, object]) -> None:
        for keyword in self._unpacked:
            if keyword in kwargs:
                enforce(self._unpacked[keyword], self._name, keyword, kwargs[keyword])
        for position, parameter, check in self._parameters:
            name, kind = parameter.name, parameter.kind
            if kind is Parameter.VAR_POSITIONAL:
                for index, value in enumerate(args[position:]):
                    enforce(check, self._name, f"{name}[{index}]", value)
            elif kind is Parameter.VAR_KEYWORD:
                for keyword, value in kwargs.items():
                    if keyword not in self._keywords:
                        enforce(check, self._name, keyword, value)
            elif position < len(args) and kind is not Parameter.KEYWORD_ONLY:
                enforce(check, self._name, name, args[position])
            elif name in kwargs and kind is not Parameter.POSITIONAL_ONLY:
                enforce(check, self._name, name, kwargs[name])
            elif is_number(parameter.default):  # any other default is a marker such as None
                enforce(check, self._name, name, parameter.default)

    def check_result(self, value: Any) -> Any:
        # An operator method may decline, and a plain wrapper around an async function hands on
        # its coroutine, whatever the annotation says.
        if self._result and value is not NotImplemented and not inspect.iscoroutine(value):
            enforce(self._result, self._name, "the result", value)
        return value

    @property
    def checks_steps(self) -> bool:
        """Whether it declares anything of what a generator yields, is sent or returns."""
        return any(self._steps)

    def check_yielded(self, value: object) -> None:
        enforce(self._steps[0], self._name, "a yielded value", value)

    def check_sent(self, value: object) -> None:
        if value is not None:  # `next` sends None.
            enforce(self._steps[1], self._name, "a sent value", value)

    def check_returned(self, value: object) -> None:
        enforce(self._steps[2], self._name, "the result", value)


def _is_unpacked(annotation: object) -> bool:
    is_unpack = getattr(get_origin(annotation), "_name", None) == "Unpack"
    return is_unpack and isinstance(get_args(annotation)[0], type)


def _generator_types(annotation: object) -> list[object]:
    """The three arguments of `Generator[...]`, for it or any of its kin."""
    if get_origin(annotation) is Annotated:
        annotation = get_args(annotation)[0]
    origin = get_origin(annotation)
    is_iterable = isinstance(origin, type) and issubclass(origin, Iterable | AsyncIterable)
    return [*(get_args(annotation) if is_iterable else ()), Any, Any, Any][:3]
