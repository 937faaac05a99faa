"""The types and the constraints that annotations spell, by their qualified names."""

from collections.abc import Mapping, Sequence

from srfi94_lint.catalog import dtypes, numpy_random, stdlib
from srfi94_lint.catalog.quantities import ANY_DURATION
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import (
    BOOLEAN,
    COMPLEX,
    FLOAT,
    FOREIGN,
    INT,
    INTEGER,
    NAN,
    NOT_A_NUMBER,
    NUMERIC,
    PLAIN,
    RATIO,
    REAL,
    SCALAR,
    Bound,
    Number,
    make,
)

Bounds = Mapping[str, Bound]
"""By `gt`, `ge`, `lt`, `le`, `ne`, `min_length` and `max_length`."""


def _each(prefix: str, names: str) -> list[str]:
    return [f"{prefix}.{name}" for name in names.split()]


_SCALARS = PLAIN | SCALAR
NUMBER_TYPES: dict[str, Number] = {
    "builtins.int": INTEGER,
    "builtins.bool": BOOLEAN,
    "builtins.float": make(INT | FLOAT | NAN),
    "builtins.complex": make(INT | FLOAT | NAN | COMPLEX),
    "fractions.Fraction": make(RATIO),
    "decimal.Decimal": make(FOREIGN | NAN),
    "datetime.timedelta": ANY_DURATION,
    "numbers.Integral": make(INT, form=_SCALARS),
    "numbers.Rational": make(INT | RATIO, form=_SCALARS),
    "numbers.Real": make(REAL | NAN, form=_SCALARS),
    **dict.fromkeys(_each("numbers", "Complex Number"), make(NUMERIC, form=_SCALARS)),
    **dict.fromkeys(_each("pathlib", "Path PurePath PosixPath"), NOT_A_NUMBER),
    **{f"numpy.{name}": number for name, number in dtypes.SCALAR_TYPES.items()},
}
FLOAT_REFINEMENTS: dict[str, Bounds] = {
    "PositiveFloat": {"gt": 0},
    "NonNegativeFloat": {"ge": 0},
    "NonZeroFloat": {"ne": 0},
    "ProbabilityFloat": {"ge": 0, "le": 1},
    "SignedUnitFloat": {"ge": -1, "le": 1},
}
"""The refinements of `float` that `srfi94` exports."""
BOUNDED_TYPES: dict[str, tuple[str, Bounds]] = {
    f"pydantic.{sign}{system}": (f"builtins.{system.lower()}", {key: 0})
    for sign, key in (
        ("Positive", "gt"),
        ("NonNegative", "ge"),
        ("Negative", "lt"),
        ("NonPositive", "le"),
    )
    for system in ("Int", "Float")
}
BOUNDED_TYPES |= {f"srfi94.{name}": ("builtins.float", b) for name, b in FLOAT_REFINEMENTS.items()}
LIBRARY_OBJECTS = {
    **dict.fromkeys(stdlib.GENERATORS, "random"),
    **dict.fromkeys(numpy_random.GENERATORS, "numpy.random"),
    stdlib.NORMAL_DISTRIBUTION: stdlib.NORMAL_DISTRIBUTION,
}
"""Classes whose methods the catalog has, and the prefix of those methods' names."""
ARRAYS = frozenset({"numpy.ndarray", "numpy.typing.NDArray"})
CONTAINERS = {
    name: kind
    for kind, concrete, abstract in (
        ("list", "builtins.list typing.List collections.deque", "Sequence MutableSequence"),
        ("tuple", "builtins.tuple typing.Tuple", ""),
        ("set", "builtins.set builtins.frozenset typing.FrozenSet", "Set Collection"),
        ("dict", "builtins.dict typing.Dict collections.defaultdict", "Mapping MutableMapping"),
        ("iterator", "", "Iterable Iterator Generator"),
        ("text", "builtins.str builtins.bytes", ""),
    )
    for name in (*concrete.split(), *_each("typing", abstract), *_each("collections.abc", abstract))
}

_POSITIONAL = {
    "annotated_types.Gt": ["gt"],
    "annotated_types.Ge": ["ge"],
    "annotated_types.Lt": ["lt"],
    "annotated_types.Le": ["le"],
    "annotated_types.MinLen": ["min_length"],
    "annotated_types.MaxLen": ["max_length"],
    "annotated_types.Len": ["min_length", "max_length"],
    "annotated_types.Interval": [],
    **{name: [] for name in _each("pydantic", "Field conint confloat conlist")},
}
CONSTRAINTS = frozenset({*_POSITIONAL, "annotated_types.Predicate"})
"""The calls that can bound a declared value."""
_KEYS = ("gt", "ge", "lt", "le", "min_length", "max_length")


def constraint(
    name: str, positional: Sequence[Bound | None], keywords: Mapping[str, Bound | None]
) -> Bounds:
    """The bounds that a call in an annotation sets. `None` is an argument that is no constant."""
    if name not in _POSITIONAL:
        return {}
    given = {**dict(zip(_POSITIONAL[name], positional, strict=False)), **keywords}
    return {key: bound for key, bound in given.items() if key in _KEYS and bound is not None}


def choices(values: Sequence[Bound]) -> Domain:
    """The domain of a `Literal`."""
    text = f"one of {', '.join(map(str, values))}" if len(values) > 1 else str(values[0])
    hole = None if 0 in values else 0
    return Domain(text, REAL, min(values), max(values), hole, choices=frozenset(values))
