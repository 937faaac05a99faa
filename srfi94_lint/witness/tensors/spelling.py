"""An array as code, in its library's own words."""

from __future__ import annotations

from srfi94_lint.catalog.tensors.libraries import JAX, KERAS, PANDAS, TENSORFLOW, TORCH, Library
from srfi94_lint.witness.signals import Value

_WORDS = {
    TORCH: ("import torch", "tensor", "full", "torch.{}"),
    JAX: ("import jax.numpy as jnp", "array", "full", "jnp.{}"),
    TENSORFLOW: ("import tensorflow as tf", "constant", "fill", "tf.{}"),
    KERAS: ("import keras", "array", "full", '"{}"'),
}
"""Its import, its functions that make an array from a list and from one value, and its types."""
_USUAL_TYPES = ("float32", "int64", "bool")


def spelled(library: Library, data: Value, dtype: str, imports: set[str]) -> str:
    if library is PANDAS:
        imports.add("import pandas as pd")
        return f"pd.Series({_listed(data)}{'' if data.size else ', dtype=float'})"
    statement, make, fill, types = _WORDS[library]
    imports.add(statement)
    is_usual = dtype in _USUAL_TYPES or (library is JAX and dtype == "int32")
    typed = "" if is_usual else f", dtype={types.format(dtype)}"
    is_constant = not data.size or (data.size > 3 and (data == data.flat[0]).all())
    if not is_constant or (library is TENSORFLOW and typed and data.size):
        return f"{library.module}.{make}({_listed(data)}{typed})"
    value = _listed(data.flat[0]) if data.size else "0.0"
    if value in ("0.0", "1.0"):
        shape = data.shape[0] if data.ndim == 1 else data.shape
        return f"{library.module}.{'zeros' if value == '0.0' else 'ones'}({shape}{typed})"
    return f"{library.module}.{fill}({data.shape}, {value}{typed})"


def _listed(data: Value) -> str:
    """Each float with the fewest digits that give it back in its own precision."""
    if data.ndim:
        items = list(map(_listed, data))
        if len(items) > 5 and len(set(items)) == 1:
            return f"[{items[0]}] * {len(items)}"
        return f"[{', '.join(items)}]"
    return repr(float(str(data))) if data.dtype.kind == "f" else str(data)
