"""Finds the libraries' functions, methods, types and constants by name."""

import math
import re
from functools import lru_cache

from srfi94_lint.catalog.tensors import einops, jax, keras, pandas, tensorflow, torch
from srfi94_lint.catalog.tensors.libraries import JAX, KERAS, PANDAS, TENSORFLOW, TORCH, Library
from srfi94_lint.catalog.tensors.rows import any_array, any_value
from srfi94_lint.catalog.tensors.table import Function
from srfi94_lint.values.number import Number

FUNCTIONS: dict[str, Function] = {
    function.name: function
    for table in (torch, jax, tensorflow, keras, pandas, einops)
    for function in table.FUNCTIONS
}
"""A method stands under the name of its class, and its receiver is its first argument."""

ATTRIBUTES = {TORCH: torch.ATTRIBUTES, JAX: jax.ATTRIBUTES, PANDAS: pandas.ATTRIBUTES}
"""The attributes of an array that are an operation on it."""

CONSTANTS = {
    f"{module}.{name}": getattr(math, name)
    for module in ("torch", "jax.numpy")
    for name in ("pi", "e", "inf", "nan")
}

PACKAGES = {
    "torch": TORCH, "jax": JAX, "tensorflow": TENSORFLOW, "keras": KERAS, "pandas": PANDAS,
    "einops": TORCH,
}  # fmt: skip

_SPELLINGS = re.compile(r"^tensorflow\.(?:compat\.v[12]\.|python\.(?=keras))")


@lru_cache(maxsize=1 << 12)
def canonical(name: str) -> str:
    """The name under which the tables list what a library offers under several."""
    name = _SPELLINGS.sub("tensorflow.", name)
    return name.removeprefix("tensorflow.") if name.startswith("tensorflow.keras") else name


def method(library: Library, name: str) -> Function | None:
    return FUNCTIONS.get(f"{library.array}.{name}")


def dtype_name(name: str) -> str:
    """NumPy's name for an element type, given its qualified name or a string that names it."""
    owner, _, short = name.rpartition(".")
    if owner.startswith("torch"):
        return torch.DTYPES.get(short.removesuffix("Tensor").lower(), short)
    return short


def declared_array(name: str) -> Number | None:
    """What an annotation of this name admits, if it is one of the libraries'."""
    if name in ARRAY_TYPES:
        return any_array(ARRAY_TYPES[name])
    return any_value(LOOSE_TYPES[name]) if name in LOOSE_TYPES else None


def _each(module: str, names: str, library: Library) -> dict[str, Library]:
    return {f"{module}.{name}": library for name in names.split()}


ARRAY_TYPES: dict[str, Library] = {
    **_each("torch", "Tensor FloatTensor DoubleTensor LongTensor IntTensor BoolTensor", TORCH),
    **_each("torch.nn", "Parameter parameter.Parameter", TORCH),
    **_each("torchtyping", "TensorType", TORCH),
    **_each("jax", "Array numpy.ndarray numpy.DeviceArray", JAX),
    **_each("jaxtyping", "Array Scalar", JAX),
    **_each("chex", "Array ArrayDevice", JAX),
    **_each("tensorflow", "Tensor Variable", TENSORFLOW),
    **_each("keras", "KerasTensor Variable", KERAS),
}
"""The annotations that stand for an array of numbers."""

LOOSE_TYPES: dict[str, Library] = {
    **_each("pandas", "Series DataFrame", PANDAS),
    **_each("jax.typing", "ArrayLike", JAX),
    **_each("jaxtyping", "ArrayLike ScalarLike", JAX),
    **_each("chex", "Numeric", JAX),
}
"""The annotations whose values may be the library's arrays, and may hold or be something else."""

PLAIN_MODULES = frozenset(
    f"torch.nn.{name}"
    for name in ("Module", "modules.Module", "modules.module.Module", "modules.loss._Loss")
)
"""The base classes that leave a subclass's attributes as its own code has set them."""
MODULE_BASES = {
    **dict.fromkeys(PLAIN_MODULES, "forward"),
    **dict.fromkeys(("pytorch_lightning.LightningModule", "lightning.LightningModule"), "forward"),
    **dict.fromkeys(("keras.Layer", "keras.layers.Layer", "keras.Model"), "call"),
}
"""For each class whose instances can be called, the method of a subclass that such a call runs."""

TELLING = frozenset(
    [name.rpartition(".")[2] for name, function in FUNCTIONS.items() if function.in_place]
) | {
    "addcdiv", "addcmul", "bfloat16", "clamp", "clamp_max", "clamp_min", "ewm", "fillna", "half",
    "log_softmax", "masked_fill", "pct_change", "rolling", "rsqrt", "sigmoid", "softmax",
    "unsqueeze",
}  # fmt: skip
"""The methods that show their receiver to be a tensor or a Series, whatever the module imports."""
ALSO_OF_TEXT = frozenset({"copy", "count", "head", "split", "tail", "type"})
"""These are so common that they are modelled only where the receiver is known to be an array."""
ALSO_OF_OTHER_OBJECTS = frozenset({
    "add", "bfloat16", "cpu", "cuda", "detach", "double", "float", "half", "item", "norm", "size",
    "sub", "to", "requires_grad_",
})  # fmt: skip
"""A module, a set or a batch can have these too."""

_COMPUTING = re.compile(
    r"torch\.(?:Tensor\.|nn\.functional\.|linalg\.|fft\.|special\.)?[a-z_0-9]+"
    r"|(?:jax\.(?:Array|numpy|nn|lax|scipy|random)|keras\.ops|pandas\.Series)\..*"
    r"|tensorflow\.(?:math\.|linalg\.|nn\.|random\.)?[a-z_0-9]+"
)
_WITH_EFFECTS = frozenset({"backward", "load", "update", "pop", "insert", "batch_norm"})


def only_computes(name: str) -> bool:
    """Whether a function or a method that no table lists is known to leave its arguments alone."""
    return bool(_COMPUTING.fullmatch(name)) and name.rpartition(".")[2] not in _WITH_EFFECTS
