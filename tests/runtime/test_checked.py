"""`@checked`, and the refinements that `srfi94` exports."""

import asyncio
import contextlib
import functools
import inspect
import pickle
import sys
from collections.abc import AsyncGenerator, Generator, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from math import inf, nan
from typing import Annotated, Literal, NewType

import numpy as np
import pydantic
import pytest
from annotated_types import Ge, Gt, Le, Len, Lt, MinLen, MultipleOf, Predicate

import srfi94
from srfi94 import DomainError, Natural, NumberSystemError, PositiveReal, Probability, checked
from srfi94.srfi73 import NEGATIVE_ZERO, POSITIVE_INFINITY

HALF = Fraction(1, 2)

# An annotation, what it admits, and what it refuses.
CASES = [
    (srfi94.Integer, [-1, 10**400, np.int8(1), NEGATIVE_ZERO], [1.0, HALF, POSITIVE_INFINITY]),
    (srfi94.Real, [1, HALF, inf, np.float32(1), POSITIVE_INFINITY], [nan, 1j, "1", None]),
    (srfi94.Complex, [1, HALF, 1j, np.complex64(1j)], [nan, "1"]),
    (Natural, [0, 1, NEGATIVE_ZERO], [-1, 1.0]),
    (srfi94.PositiveInteger, [1], [0, 1.5]),
    (srfi94.NonZeroInteger, [-1, 1], [0, 0.5]),
    (srfi94.NonNegativeReal, [0, -0.0, inf], [-5e-324, nan]),
    (PositiveReal, [5e-324, Fraction(1, 10**400)], [0, -0.0, nan, None]),
    (srfi94.NonZeroReal, [-1, HALF], [0, -0.0, nan]),
    (Probability, [0, HALF, 1.0], [-0.1, 1 + 2**-52, nan]),
    (srfi94.SignedUnit, [-1, 1.0], [-1.1, 2, nan]),
    (srfi94.PositiveFloat, [5e-324, 1, np.float32(1)], [0, nan, "1"]),
    (srfi94.NonNegativeFloat, [0, -0.0, inf], [-5e-324, nan]),
    (srfi94.NonZeroFloat, [-1, np.float32(1)], [nan, 0, -0.0, np.float32(0), np.int8(0)]),
    (srfi94.ProbabilityFloat, [0, 1.0], [-0.1, 1 + 2**-52, nan]),
    (srfi94.SignedUnitFloat, [-1, 1.0], [-1.1, 2, nan]),
    (Annotated[np.ndarray, Predicate(bool)], [np.ones(2)], [np.array([1, 0])]),
    (float, [1, 1.5, nan], [1j, "1"]),
    (str, ["a", 1], []),
    (Annotated[float, Gt(0), Lt(1)], [0.5], [0, 1, nan]),
    (Annotated[int, Ge(0), Le(4), MultipleOf(2), "a remark"], [0, 4], [-2, 3, 6]),
    (Annotated[np.ndarray, Ge(0)], [np.zeros(2)], [np.array([1, -1])]),
    (Annotated[list[float], MinLen(1)], [[1.0]], [[]]),
    (Annotated[str, Len(1, 2)], ["ab"], ["", "abc"]),
    (Annotated[float, pydantic.Field(gt=0, le=2)], [2], [0, 3]),
    (pydantic.PositiveInt, [1], [0]),
    (pydantic.FiniteFloat, [1.0, 10**400], [inf, nan]),
    (Literal[1, 2], [1, np.int64(2)], [3, 1.0]),
    (NewType("Count", Natural), [0], [-1]),
    (PositiveReal | None, [None, 1], [0]),
    (PositiveReal | str, ["a", 1], [0, None]),
    (Annotated[int | None, Gt(0)], [None, 1], [0]),
    (Annotated[srfi94.Real | None, pydantic.Field(gt=0)], [None, 1], [0, nan]),
    (Annotated[object, Gt(0)], [1], [0, None]),
    (Sequence[Probability], [[], (0, 1)], [[0, 2]]),
    (Mapping[Natural, list[PositiveReal]], [{0: [1]}], [{-1: [1]}, {0: [0]}]),
    (tuple[Natural, str], [(0, "a")], [(-1, "a"), (0,)]),
    (tuple[Natural, ...], [(), (0, 1, 2)], [(0, 1, -1)]),
]


@pytest.mark.parametrize(("annotation", "good", "bad"), CASES)
def test_an_annotation_is_enforced_on_arguments_and_results(annotation, good, bad):
    @checked
    def takes(x: annotation):
        return x

    @checked
    def gives(x) -> annotation:
        return x

    for function, argument in ((takes, "x"), (gives, "the result")):
        for value in good:
            assert function(value) is value
        for value in bad:
            with pytest.raises(DomainError, match=f"{function.__name__}: {argument}"):
                function(value)


@checked
def spread(a: Natural, /, b: Natural = 0, *rest: Natural, c: Natural = 0, **more: PositiveReal):
    """Has every kind of parameter."""
    return "ran"


@pytest.mark.parametrize(
    ("args", "kwargs", "culprit"),
    [
        ([-1], {}, "a"),
        ([0, -1], {}, "b"),
        ([0], {"b": -1}, "b"),
        ([0, 0, 0, -1], {}, "rest[1]"),
        ([0, 0, 0], {"c": -1}, "c"),
        ([0], {"b": 0, "c": 0, "d": 0}, "d"),
        ([1], {"a": 0}, "a"),
    ],
)
def test_every_kind_of_parameter(args, kwargs, culprit):
    with pytest.raises(DomainError) as caught:
        spread(*args, **kwargs)
    assert caught.value.argument == culprit


def test_the_function_keeps_its_face():
    assert spread(0, 0, 0, c=0, d=1) == "ran"
    assert inspect.signature(spread) == inspect.signature(spread.__wrapped__)
    assert (spread.__name__, spread.__doc__) == ("spread", "Has every kind of parameter.")
    assert pickle.loads(pickle.dumps(spread)) is spread
    with pytest.raises(TypeError, match="missing 1 required"):
        spread()


def test_a_numeric_default_is_checked_and_a_marker_is_not():
    @checked
    def scale(x: PositiveReal = None, factor: PositiveReal = 0):
        return x

    assert scale(factor=1) is None
    assert scale(None, 1) is None
    with pytest.raises(DomainError, match="factor must be a real number, not None"):
        scale(1, None)
    with pytest.raises(DomainError, match="factor must be > 0, not 0"):
        scale()


def test_the_error_leads_to_the_element_and_tells_type_from_range():
    @checked
    def total(rows: dict[str, list[Natural]]): ...

    with pytest.raises(NumberSystemError, match=r"rows\['a'\]\[1\] must be an exact integer"):
        total({"a": [1, 2.0]})


def test_an_iterator_is_not_used_up():
    @checked
    def total(xs: Iterable[Natural]):
        return sum(xs)

    assert total(iter([1, 2])) == 3


class Dial:
    @checked
    def method(self, x: Natural):
        return x

    @checked
    @classmethod
    def outer(cls, x: Natural):
        return x

    @classmethod
    @checked
    def inner(cls, x: Natural):
        return x

    @checked
    @staticmethod
    def static(x: Natural):
        return x

    @checked
    def __add__(self, other) -> Natural:
        return NotImplemented

    @property
    def level(self) -> Natural:
        return self.stored

    @checked
    @level.setter
    def level(self, x: Natural):
        self.stored = x


@pytest.mark.parametrize("name", ["method", "outer", "inner", "static"])
def test_methods(name):
    assert getattr(Dial(), name)(1) == 1
    with pytest.raises(DomainError, match=f"Dial.{name}: x must be >= 0"):
        getattr(Dial(), name)(-1)


def test_properties_and_operators():
    dial = Dial()
    assert dial.__add__(1) is NotImplemented
    with pytest.raises(DomainError, match="x must be"):
        dial.level = -1
    dial.stored = -1
    with pytest.raises(DomainError, match="the result must be"):
        print(dial.level)


def test_async_functions():
    @checked
    async def less(x: Natural) -> Natural:
        return x - 1

    assert inspect.iscoroutinefunction(less)
    assert asyncio.run(less(1)) == 0
    for x, culprit in ((-1, "x"), (0, "the result")):
        with pytest.raises(DomainError, match=f": {culprit} must"):
            asyncio.run(less(x))


def test_a_setter_that_is_added_later():
    class Tank:
        @checked
        @property
        def level(self) -> Natural:
            """In litres."""
            return self.stored

        @level.setter
        def level(self, litres: Natural):
            self.stored = litres

    tank = Tank()
    tank.level = 1
    with pytest.raises(DomainError, match="litres must be >= 0"):
        tank.level = -1
    assert (tank.level, Tank.level.__doc__) == (1, "In litres.")


def test_a_cache_keeps_its_methods():
    @checked
    @functools.lru_cache(maxsize=4)
    def double(n: Natural):
        return 2 * n

    assert (double(1), double(1), double.cache_info().hits) == (2, 2, 1)
    double.cache_clear()
    assert double.cache_info().currsize == 0


@checked
def countdown(n: Natural, stop: int = 0) -> Generator[Natural, Natural, PositiveReal]:
    while n >= stop:
        try:
            n -= (yield n) or 1
        except KeyError:
            n = 9
    return -n


def test_a_generator_function_stays_one_and_refuses_an_argument_at_the_call():
    assert inspect.isgeneratorfunction(countdown) and inspect.isfunction(countdown)
    assert pickle.loads(pickle.dumps(countdown)) is countdown
    assert list(inspect.signature(countdown).parameters) == ["n", "stop"]
    with pytest.raises(DomainError, match="n must be"):
        countdown(-1)


def test_a_generators_values_are_checked_as_they_come():
    steps = countdown(5)
    assert [next(steps), steps.send(2), steps.throw(KeyError())] == [5, 3, 9]
    with pytest.raises(DomainError, match="a sent value must be >= 0"):
        steps.send(-1)
    with pytest.raises(DomainError, match="a yielded value must be >= 0"):
        list(countdown(1, stop=-1))
    with pytest.raises(DomainError, match="the result must be > 0"):
        list(countdown(1, stop=1))


def test_a_generator_method_as_a_context_manager():
    class Valve:
        @contextlib.contextmanager
        @checked
        def opened(self, turns: Natural) -> Iterator[Natural]:
            try:
                yield turns
            finally:
                self.closed = True

    valve = Valve()
    with pytest.raises(KeyError), valve.opened(2) as turns:
        raise KeyError
    assert turns == 2 and valve.closed


def test_async_generators():
    @checked
    async def below(n: Natural) -> AsyncGenerator[Natural, None]:
        try:
            yield n
        except KeyError:
            yield n - 1

    async def both(n):
        steps = below(n)
        return [await anext(steps), await steps.athrow(KeyError()), *[x async for x in steps]]

    assert inspect.isasyncgenfunction(below)
    assert asyncio.run(both(1)) == [1, 0]
    for n, culprit in ((-1, "n"), (0, "a yielded value")):
        with pytest.raises(DomainError, match=f": {culprit} must"):
            asyncio.run(both(n))


def define(source):
    names = vars(srfi94) | {"__name__": "sample"}
    exec(source, names)
    return names["f"]


def test_postponed_annotations_see_locals_and_later_globals():
    f = define("""
from __future__ import annotations
def make():
    Local = Natural
    class Holder:
        @checked
        def f(self, x: Local, y: Later): return x
    return Holder().f
f = make()
Later = Probability
""")
    assert f(0, 1) == 0
    for arguments in ((-1, 1), (0, 2)):
        with pytest.raises(DomainError):
            f(*arguments)


def test_an_annotation_that_cannot_be_read_warns_and_spares_the_others():
    f = define("@checked\ndef f(x: 'Missing', y: 'Natural'): return x")
    with pytest.warns(RuntimeWarning, match="f: x is not checked.*Missing"):
        assert f(-1, 0) == -1
    with pytest.raises(DomainError):
        f(0, -1)


@pytest.mark.skipif(sys.version_info < (3, 12), reason="needs the `type` statement")
def test_generic_and_recursive_type_statements():
    f = define("""
type Tree[T] = T | list[Tree[T]]
@checked
def f(x: Tree[Natural]): return x
""")
    assert f([1, [2]]) == [1, [2]]
    with pytest.raises(DomainError, match=r"x\[1\]\[0\] must be >= 0"):
        f([1, [-2]])


@pytest.mark.parametrize("target", [Dial, 3])
def test_other_targets_are_refused(target):
    with pytest.raises(TypeError, match="@checked takes a function"):
        checked(target)


def test_pydantic_reads_the_refinements():
    adapter = pydantic.TypeAdapter(Probability)
    assert adapter.validate_python(0.5) == 0.5
    with pytest.raises(pydantic.ValidationError):
        adapter.validate_python(1.5)
