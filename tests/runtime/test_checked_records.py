"""`@checked` on classes with fields, and on annotations that name arrays and records."""

import copy
import dataclasses
import inspect
import pickle
import sys
from dataclasses import InitVar, dataclass, field
from functools import cached_property
from math import nan
from typing import ClassVar, Final, Generic, NamedTuple, NotRequired, TypedDict, TypeVar, Unpack

import numpy as np
import pytest
from numpy.typing import NDArray

from srfi94 import DomainError, Natural, NonZeroFloat, Probability, ProbabilityFloat, checked

T = TypeVar("T")


def refuses(message):
    return pytest.raises(DomainError, match=message)


@pytest.mark.parametrize("options", [{}, {"frozen": True}, {"slots": True}, {"kw_only": True}])
def test_a_dataclass_checks_every_way_to_set_a_field(options):
    @checked
    @dataclass(**options)
    class Coin:
        sides: ClassVar[int] = 2
        heads: ProbabilityFloat
        tosses: InitVar[Natural] = 0
        bias: "Final[ProbabilityFloat]" = None
        seen: list[Natural] = field(default_factory=list)
        left: Natural = field(init=False)

        def __post_init__(self, tosses):
            store = object.__setattr__ if options.get("frozen") else setattr
            store(self, "left", 10 - tosses)

        def odds(self, against: Natural) -> ProbabilityFloat:
            return self.heads * against

    coin = Coin(heads=0.5, bias=None)
    assert copy.copy(coin) == coin
    assert list(inspect.signature(Coin).parameters) == ["heads", "tosses", "bias", "seen"]
    for wrong, culprit in [
        ({"heads": 2}, "heads must be <= 1"),
        ({"tosses": -1}, "tosses must be >= 0"),
        ({"bias": -1}, "bias must be >= 0"),
        ({"seen": [-1]}, r"seen\[0\] must be >= 0"),
        ({"tosses": 11}, "left must be >= 0"),
    ]:
        with refuses(culprit):
            dataclasses.replace(coin, **wrong)
    with refuses("odds: the result"):
        coin.odds(3)
    with pytest.raises(dataclasses.FrozenInstanceError if options.get("frozen") else DomainError):
        coin.heads = 2
    assert coin.heads == 0.5


@dataclass
class Base:
    size: "Natural"
    seed: "InitVar[Natural]"


@checked
@dataclass
class Node(Base):
    parent: "Node | None" = None
    history: list[Natural] = field(default_factory=lambda: [0])

    @cached_property
    def spare(self) -> Natural:
        return self.size - 1


def test_inherited_and_postponed_fields():
    node = Node(0, 0, Node(1, 1))
    assert pickle.loads(pickle.dumps(node)) == node
    for arguments, culprit in (((-1, 0), "size"), ((0, -1), "seed")):
        with refuses(f"{culprit} must be >= 0"):
            Node(*arguments)
    with refuses("spare: the result"):
        print(node.spare)


def test_a_written_init_keeps_its_own_annotations():
    @checked
    @dataclass(init=False)
    class Share:
        part: ProbabilityFloat

        def __init__(self, part: Natural):
            self.part = part / 100

    assert Share(50).part == 0.5
    for wrong in (-1, 101):
        with refuses("part must be"):
            Share(wrong)


@checked
class Toss(NamedTuple):
    heads: Probability
    count: Natural = 1


def test_a_named_tuple_checks_every_way_to_make_one():
    toss = Toss(0.5)
    assert pickle.loads(pickle.dumps(toss)) == (0.5, 1)
    for make in (lambda: Toss(2), lambda: Toss._make([2, 1]), lambda: toss._replace(heads=2)):
        with refuses("Toss: heads must be <= 1"):
            make()


class Point(NamedTuple):
    weight: "Probability"


class Tree(TypedDict, Generic[T]):
    value: T
    point: NotRequired[Point]
    children: "NotRequired[list[Tree[T]]]"


def test_the_fields_of_a_record_that_is_an_argument():
    @checked
    def walk(tree: Tree[Natural] | None): ...

    walk(None)
    walk({"value": 0, "point": Point(1), "children": [{"value": 1}]})
    with refuses(r"tree\['point'\].weight must be <= 1"):
        walk({"value": 0, "point": Point(2)})
    with refuses(r"tree\['children'\]\[0\]\['value'\] must be >= 0"):
        walk({"value": 0, "children": [{"value": -1}]})


def test_keywords_that_a_typed_dict_declares():
    @checked
    def plant(**tree: Unpack[Tree]): ...

    plant(value=-1)
    with refuses("plant: point.weight must be <= 1"):
        plant(value=0, point=Point(2))


def test_a_class_that_cannot_be_enforced_is_refused_with_advice():
    with pytest.raises(TypeError, match="where a checked function has it"):
        checked(Tree)
    with pytest.raises(TypeError, match="above @dataclass"):

        @dataclass
        @checked
        class Late(Base):
            extra: Natural


@pytest.mark.parametrize(
    ("element", "good", "bad", "message"),
    [
        (Probability, [[0, 1], [0.5, 1]], [[0, 1], [1.5, 1]], r"xs\[1, 0\] must be <= 1, not 1.5"),
        (ProbabilityFloat, [], [0.5, nan, 1], r"xs\[1\] must be >= 0, not nan"),
        (NonZeroFloat, [-1, 1], [-1, 0, 1], r"xs\[1\] must be non-zero"),
        (Natural, 3, [1.0], r"xs\[0\] must be an exact integer"),
    ],
)
def test_the_elements_of_an_array(element, good, bad, message):
    @checked
    def total(xs: NDArray[element], plain: NDArray[float] | None = None): ...

    total(np.array(good), [nan])
    with refuses(message):
        total(np.array(bad))


@pytest.mark.skipif(sys.version_info < (3, 12), reason="needs type parameters")
def test_a_class_with_type_parameters():
    names = dict(globals())
    exec("@checked\n@dataclass\nclass Box[N: Natural]:\n    item: 'N'", names)
    with refuses("item must be >= 0"):
        names["Box"](-1)
