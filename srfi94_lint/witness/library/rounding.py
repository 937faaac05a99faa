"""Moves the elements of an array by a unit in the last place."""

import numpy as np

from srfi94_lint.witness.objects import LibraryValue
from srfi94_lint.witness.signals import Value


def jitter_array(value: Value, seed: int) -> Value:
    """Arrays that own their memory are changed in place, so that no alias is lost."""
    array = value.numbers() if isinstance(value, LibraryValue) else value
    if array.dtype.kind != "f" or (array.ndim and not array.flags.owndata):
        return value
    direction = (np.arange(array.size).reshape(array.shape) * 5 + seed // 7) % 3 - 1
    step = np.where(np.isfinite(array) & (array != 0), direction * np.spacing(array), 0)
    if isinstance(array, np.ndarray) and array.flags.writeable:
        array += step.astype(array.dtype)
    elif array is value:
        return array.dtype.type(array + step)
    return value
