"""TensorFlow: `tf`, `tf.math`, `tf.nn` and `tf.linalg`, with the names that version 1 had."""

from functools import partial

from srfi94_lint.catalog.tensors.libraries import TENSORFLOW
from srfi94_lint.catalog.tensors.table import COMPARISONS, ELEMENTARY, functions

_table = partial(functions, TENSORFLOW)

_MATH = {
    f"{ELEMENTARY} rsqrt reciprocal round sigmoid log_sigmoid erf logical_not": "x",
    "is_nan:isnan is_inf:isinf is_finite:isfinite": "x",
    "add subtract multiply divide truediv:divide floordiv:floor_divide mod:remainder": "x y",
    "pow:power maximum minimum squared_difference": "x y",
    f"equal:eq {COMPARISONS} logical_and logical_or": "x y",
    "atan2": "y:x x:y",
    "reduce_sum:sum reduce_mean:mean reduce_prod:prod reduce_max:max": "x axis keepdims",
    "reduce_min:min reduce_logsumexp:logsumexp reduce_all:all reduce_any:any": "x axis keepdims",
    "argmax argmin cumsum cumprod": "x axis=0",
    "count_nonzero": "x axis",
}
"""Version 1 had them all in `tf` as well."""

_ONLY_MATH = {
    "erfinv softplus reciprocal_no_nan:reciprocal_or_zero": "x",
    "divide_no_nan:divide_or_zero xlogy": "x y",
    "reduce_std:std reduce_variance:var": "x axis keepdims * ddof=0",
    "softmax log_softmax": "x axis=-1",
    "l2_normalize": "x axis eps=1e-12",
}
_TOP = {
    "where": "mask x=None y=None",
    "clip_by_value:clip": "x low high",
    "stop_gradient:detach identity:copy size": "x",
    "cast": "x dtype",
    "norm:norm linalg.norm:norm": "x p=2 axis keepdims",
    "matmul linalg.matmul:matmul": "x y transpose_a transpose_b",
    "linalg.trace:trace linalg.matrix_transpose:matrix_transpose": "x",
    "linalg.l2_normalize:l2_normalize": "x axis eps=1e-12",
    "einsum": "equation *operands",
    "reshape broadcast_to": "x shape",
    "tile": "x multiples:shape",
    "transpose": "x perm:axis",
    "expand_dims squeeze concat:concatenate": "x axis",
    "stack": "x axis=0",
    "unstack": "value:x * axis=0",
    "gather:take": "params:x indices:index * axis=0",
    "boolean_mask:select": "x mask",
    "constant:array convert_to_tensor:asarray": "value:x dtype",
    "Variable:parameter": "initial_value:x * dtype trainable",
    "zeros ones": "shape dtype",
    "zeros_like:zeros ones_like:ones": "x dtype",
    "fill:full": "dims:shape value",
    "eye": "num_rows:count num_columns:to * dtype",
    "range:arange": "start limit:stop delta:step dtype",
    "linspace": "start stop num:count",
    "one_hot": "indices:x depth:count",
    "random.uniform:rand random.normal:randn": "shape * dtype",
    "signal.fft:fourier signal.rfft:fourier signal.stft:fourier complex:fourier": "x *rest",
}
_NN = {
    "sigmoid tanh relu relu6 softplus silu swish:silu gelu": "x",
    "elu": "x * alpha=1.0",
    "leaky_relu": "x alpha=0.2",
    "softmax log_softmax": "x axis=-1",
    "l2_normalize": "x axis eps=1e-12",
}

FUNCTIONS = [
    *_table("tensorflow tensorflow.math", _MATH),
    *_table("tensorflow.math", _ONLY_MATH),
    *_table("tensorflow", _TOP),
    *_table("tensorflow.nn", _NN),
]
