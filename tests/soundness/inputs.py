"""Edge values for each annotation that the programs use."""

import sys
from copy import deepcopy
from fractions import Fraction
from math import inf, nan, nextafter

import numpy as np

_TINY, _HUGE = 5e-324, sys.float_info.max
_SMALL = [0, 0, 1, 1, 2, 3, -1, -2]
_INTEGERS = [*_SMALL, *_SMALL, 5, -3, 10, 2**53, 2**53 + 1, -(2**53) - 1, 10**30]
_DOUBLES = [
    *(0.0, 0.0, -0.0, 1.0, 1.0, -1.0, 0.5, -0.5, 2.0, -2.0, 3.0, 0.1, 2.5),
    *(_TINY, -_TINY, 1e-200, -1e-200, 1e-17, nextafter(1, 0), nextafter(1, 2), nextafter(-1, -2)),
    *(2.0**53, -(2.0**53), 1e200, _HUGE, -_HUGE, inf, -inf, nan, nan),
]
_FLOATS = [*_DOUBLES, 0, 1, -1, 2, 2**53]
_FRACTIONS = [*map(Fraction, (0, 1, -1, 2, "1/3", "-1/2", "1/10", "3/2", "1e-30"))]
_FINE_FRACTIONS = [Fraction(1, 10**400), 1 + Fraction(1, 10**30), 1 - Fraction(1, 10**30)]
"""They round to 0 or 1, which a proof allows for only in a value that cannot be a float."""
_NUMBERS = [*_DOUBLES, *_INTEGERS, *_FRACTIONS]


def _is_real(value):
    return isinstance(value, int | float | Fraction) and value == value


REFINEMENTS = {
    "Natural": lambda v: isinstance(v, int) and v >= 0,
    "PositiveInteger": lambda v: isinstance(v, int) and v > 0,
    "NonNegativeReal": lambda v: _is_real(v) and v >= 0,
    "PositiveReal": lambda v: _is_real(v) and v > 0,
    "NonZeroReal": lambda v: _is_real(v) and v != 0,
    "Probability": lambda v: _is_real(v) and 0 <= v <= 1,
}
FLOAT_REFINEMENTS = {
    "above 0": REFINEMENTS["PositiveReal"],
    "at least 0": REFINEMENTS["NonNegativeReal"],
    "other than 0": REFINEMENTS["NonZeroReal"],
    "at least 0 and at most 1": REFINEMENTS["Probability"],
}
"""By the checker's words for them."""
_FLOAT_NAMES = ("PositiveFloat", "NonNegativeFloat", "NonZeroFloat", "ProbabilityFloat")
RANGES = REFINEMENTS | dict(zip(_FLOAT_NAMES, FLOAT_REFINEMENTS.values(), strict=True))


def _is_float(value):
    return isinstance(value, float) or (isinstance(value, int) and abs(value) <= 2**53)


PLAIN_TYPES = {
    "int": lambda v: isinstance(v, int),
    "bool": lambda v: isinstance(v, bool),
    "float": _is_float,
    "float | None": lambda v: v is None or _is_float(v),
    "Fraction": lambda v: isinstance(v, Fraction),
    **dict.fromkeys(_FLOAT_NAMES, _is_float),
}
"""What a proof takes for granted of an annotated value. The checker itself holds it to a range."""

_SCALARS = {
    "": _NUMBERS,
    "int": _INTEGERS,
    "bool": [False, True],
    "float": _FLOATS,
    "float | None": [*_FLOATS, *[None] * 8],
    "Fraction": _FRACTIONS,
    "FineFraction": [*_FRACTIONS, *_FINE_FRACTIONS],
    "complex": [*_FLOATS, 0j, 1j, 1 + 0j, -1 + 0j, 1 - 1j, 1e-200j],
    "str": ["", "a", "ab", "0"],
    **{name: list(filter(holds, _NUMBERS)) for name, holds in REFINEMENTS.items()},
}


def _value(rng, annotation):
    if annotation in _SCALARS:
        return rng.choice(_SCALARS[annotation])
    size = rng.choice([0, 1, 1, 2, 2, 2, 3])
    if annotation == "np.ndarray":
        return np.array(rng.choices(_DOUBLES, k=rng.choice([size, 2, 2])), dtype=float)
    if annotation.startswith("NDArray["):
        dtype = np.dtype(getattr(np, annotation.removeprefix("NDArray[np.").removesuffix("]")))
        return np.array(rng.choices(_edges_of(dtype), k=rng.choice([size, 2, 2])), dtype)
    kind, _, element = annotation.removesuffix("]").partition("[")
    if kind == "dict":
        return {key: _value(rng, element.partition(", ")[2]) for key in range(size)}
    build = {"list": list, "Sequence": rng.choice([list, tuple]), "set": set, "tuple": tuple}[kind]
    return build(_value(rng, element.removesuffix(", ...")) for _ in range(size))


def _edges_of(dtype):
    if dtype.kind == "b":
        return [False, True]
    if dtype.kind in "iu":
        limits = np.iinfo(dtype)
        return [0, 1, 1, 2, 16, 100, limits.min, limits.max, limits.max - 1, max(limits.min, -1)]
    limits = np.finfo(dtype)
    ends = [limits.smallest_subnormal, limits.tiny, limits.max, 1 - limits.epsneg, limits.eps]
    return [*ends, 0, 0, 1, 1, -1, 0.5, -0.5, 2, 300, -300, inf, nan]


def _twins(value, annotation):
    pool = _SCALARS.get(annotation, ()) if _is_real(value) else ()
    return [other for other in pool if _is_real(other) and float(other) == float(value)]


def arguments(rng, annotations):
    """One value for each annotation. Some are the same object, and some differ only by rounding."""
    values, last = [], {}
    for annotation in annotations:
        if values and rng.random() < 0.2 and (twins := _twins(values[-1], annotation)):
            last[annotation] = rng.choice(twins)
        elif annotation not in last or rng.random() > 0.2:
            last[annotation] = _value(rng, annotation)
        values.append(last[annotation])
    return values


def copies(values):
    """Values that a run may change, with the same aliases among them."""
    return deepcopy(values) if any(hasattr(value, "__len__") for value in values) else values
