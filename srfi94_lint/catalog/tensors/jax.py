"""JAX: `jax.numpy`, the methods of an array, `jax.nn`, `jax.lax` and `jax.scipy.special`."""

from functools import partial

from srfi94_lint.catalog.tensors.libraries import JAX
from srfi94_lint.catalog.tensors.table import ARC_NAMES, COMPARISONS, ELEMENTARY, functions

_table = partial(functions, JAX)

_SHARED = {
    "sum mean prod": "x axis dtype * keepdims",
    "max min argmax argmin all any": "x axis * keepdims",
    "std var": "x axis * ddof=0 keepdims",
    "cumsum cumprod": "x axis dtype",
    "clip": "x low high",
    "round ravel trace copy nonzero": "x",
    "dot:matmul": "x y",
    "squeeze": "x axis",
    "swapaxes": "x axis1:axis axis2:to",
    "repeat": "x repeats:count axis",
    "take": "x indices:index axis",
    "diagonal": "x offset=0 axis1:axis=0 axis2:to=1",
    "astype:cast": "x dtype",
}
_NUMPY = {
    f"{ELEMENTARY} {ARC_NAMES} absolute:abs fabs:abs log2 log10 exp2 reciprocal trunc": "x",
    "deg2rad rad2deg radians:deg2rad degrees:rad2deg isnan isinf isfinite logical_not": "x",
    "nan_to_num": "x * nan posinf neginf",
    "add subtract multiply divide true_divide:divide floor_divide remainder mod:remainder": "x y",
    "power pow:power maximum minimum atan2 arctan2:atan2 hypot logaddexp matmul outer": "x y",
    f"equal:eq {COMPARISONS} logical_and logical_or isclose": "x y",
    "where": "mask x=None y=None",
    "amax:max amin:min": "x axis * keepdims",
    "nansum:sum nanmean:mean nanmax:max nanmin:min": "x axis * keepdims skipna=True",
    "count_nonzero expand_dims flip transpose": "x axis",
    "linalg.norm:matrix_or_vector_norm": "x p axis keepdims",
    "linalg.vector_norm:norm": "x * axis keepdims p=2",
    "cross": "x y * axis=-1",
    "diff": "x * axis=-1",
    "einsum": "equation *operands",
    "concatenate stack": "x axis=0",
    "concat:concatenate": "x * axis=0",
    "reshape broadcast_to": "x shape",
    "tile": "x reps:shape",
    "moveaxis": "x source:axis destination:to",
    "roll": "x shift:count axis",
    "take_along_axis:gather": "x indices:index axis=-1",
    "tril triu": "x k:offset=0",
    "split": "x indices_or_sections:count axis=0",
    "array asarray": "x dtype",
    "zeros ones empty": "shape dtype",
    "zeros_like:zeros ones_like:ones empty_like:empty": "x dtype",
    "full": "shape value dtype",
    "full_like:full": "x value dtype",
    "eye": "N:count M:to * dtype",
    "arange": "start stop step dtype",
    "linspace": "start stop num:count=50 * dtype",
    "fft.fft:fourier fft.rfft:fourier fft.fft2:fourier fft.fftn:fourier": "x *rest",
    "shape ndim size": "x",
    "finfo": "dtype",
}
_METHODS = {"reshape": "x *shape", "transpose": "x *axis", "flatten:ravel item": "x"}
_NN = {
    "sigmoid log_sigmoid softplus relu relu6 silu swish:silu tanh": "x",
    "elu": "x alpha=1.0",
    "leaky_relu": "x negative_slope:alpha=0.01",
    "softmax log_softmax": "x axis=-1",
    "logsumexp": "x axis * keepdims",
    "one_hot": "x num_classes:count",
}
_LAX = {
    "abs acos acosh asin asinh atan atanh cos cosh erf exp expm1 log log1p sin sinh tan tanh": "x",
    "sqrt rsqrt square reciprocal neg:negative logistic:sigmoid erf_inv:erfinv": "x",
    "stop_gradient:detach": "x",
    "add sub:subtract mul:multiply pow:power integer_pow:power max:maximum min:minimum": "x y",
    "select:where": "pred:mask on_true:x on_false:y",
    "convert_element_type:cast": "x new_dtype:dtype",
}
_SPECIAL = {
    "expit:sigmoid logit erf erfinv": "x",
    "xlogy": "x y",
    "logsumexp": "x axis * keepdims",
}
_RANDOM = {"uniform:rand normal:randn": "key shape dtype"}

FUNCTIONS = [
    *_table("jax.numpy jax.Array", _SHARED),
    *_table("jax.numpy", _NUMPY),
    *_table("jax.Array", _METHODS),
    *_table("jax.nn", _NN),
    *_table("jax.lax", _LAX),
    *_table("jax.scipy.special", _SPECIAL),
    *_table("jax.random", _RANDOM),
]

ATTRIBUTES = {"T": "transpose", "mT": "matrix_transpose"}
