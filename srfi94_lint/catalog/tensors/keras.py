"""Keras: `keras.ops`, and the `keras.backend` of version 2 that TensorFlow still ships."""

from functools import partial

from srfi94_lint.catalog.tensors.libraries import KERAS
from srfi94_lint.catalog.tensors.table import ARC_NAMES, COMPARISONS, functions

_table = partial(functions, KERAS)

_SHARED = {
    "abs cos exp log round sign sin sqrt square tanh sigmoid softplus relu": "x",
    "stop_gradient:detach": "x",
    f"maximum minimum equal:eq {COMPARISONS}": "x y",
    "clip": "x low high",
    "sum mean prod max min all any logsumexp": "x axis keepdims",
    "std var": "x axis keepdims * ddof=0",
    "softmax": "x axis=-1",
    "cast": "x dtype",
    "reshape": "x shape",
    "squeeze": "x axis",
    "stack": "x axis=0",
    "zeros ones": "shape dtype",
    "zeros_like:zeros ones_like:ones": "x dtype",
    "one_hot": "x num_classes:count",
}
_OPS = {
    f"{ARC_NAMES} absolute:abs ceil cosh expm1 floor log1p log2 log10 negative sinh tan": "x",
    "rsqrt reciprocal erf erfinv log_sigmoid silu relu6 isnan isinf isfinite logical_not": "x",
    "nan_to_num": "x nan posinf neginf",
    "add subtract multiply divide true_divide:divide floor_divide mod:remainder power": "x y",
    "divide_no_nan:divide_or_zero arctan2:atan2 logaddexp matmul dot:matmul outer": "x y",
    "logical_and logical_or isclose": "x y",
    "where": "mask x=None y=None",
    "amax:max amin:min argmax argmin": "x axis keepdims",
    "cumsum cumprod count_nonzero expand_dims transpose flip": "x axis",
    "norm:matrix_or_vector_norm": "x p axis keepdims",
    "log_softmax": "x axis=-1",
    "einsum": "equation *operands",
    "concatenate": "x axis=0",
    "broadcast_to": "x shape",
    "swapaxes": "x axis1:axis axis2:to",
    "array convert_to_tensor:asarray": "x dtype",
    "full": "shape value dtype",
    "arange": "start stop step dtype",
}
_BACKEND = {
    "pow:power": "x a:y",
    "expand_dims concatenate": "x axis=-1",
    "l2_normalize": "x axis * eps=1e-12",
    "flatten:ravel": "x",
}

FUNCTIONS = [
    *_table("keras.ops keras.backend", _SHARED),
    *_table("keras.ops", _OPS),
    *_table("keras.backend", _BACKEND),
    *_table("keras.backend keras.config", {"epsilon": "* value=1e-7"}),
]
