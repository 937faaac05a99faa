"""PyTorch: its functions, the methods of a tensor, `torch.nn.functional` and its modules."""

from functools import partial

from srfi94_lint.catalog.tensors.libraries import TORCH
from srfi94_lint.catalog.tensors.table import ARC_NAMES, COMPARISONS, ELEMENTARY, functions

_table = partial(functions, TORCH)

_ELEMENTWISE = {
    f"{ELEMENTARY} {ARC_NAMES} absolute:abs neg:negative log2 log10 exp2 rsqrt reciprocal": "x",
    "sigmoid relu erf erfinv round trunc deg2rad rad2deg logical_not": "x",
    "logit": "x eps",
    "nan_to_num": "x nan posinf neginf",
    "add:add_scaled sub:subtract_scaled subtract:subtract_scaled": "x y * alpha",
    "mul:multiply multiply true_divide:divide floor_divide remainder pow:power": "x y",
    "div:divide_rounded divide:divide_rounded": "x y * rounding_mode",
    "atan2 arctan2:atan2 hypot xlogy logical_and logical_or": "x y",
    f"eq ne lt le gt ge {COMPARISONS}": "x y",
    "addcmul addcdiv": "x y z * value=1",
    "lerp": "x y weight",
    "clamp:clip clip": "x low high",
    "clamp_min:clip": "x low",
    "clamp_max:clip": "x high",
    "masked_fill": "x mask value",
    "detach": "x",
}
"""Each is a function and a method, and has a twin that works in place."""

_SHARED = {
    "maximum minimum logaddexp isclose": "x y",
    "isnan isinf isfinite clone:copy nonzero": "x",
    "sum mean prod": "x axis keepdims * dtype",
    "nansum:sum nanmean:mean": "x axis keepdims * skipna=True",
    "amax:max amin:min logsumexp argmax argmin all any": "x axis keepdims",
    "max:max_or_maximum min:min_or_minimum": "x axis keepdims * y=None",
    "std var": "x axis unbiased keepdims * ddof=1",
    "norm": "x p=2 axis keepdims",
    "dist:distance": "x y p=2",
    "cumsum cumprod softmax log_softmax": "x axis dtype",
    "count_nonzero": "x axis",
    "trace": "x",
    "matmul mm:matmul bmm:matmul mv:matmul dot:matmul outer": "x y * vec:y vec2:y",
    "cross": "x y axis",
    "diff": "x * axis=-1",
    "unsqueeze:expand_dims squeeze": "x axis",
    "transpose:swapaxes swapaxes": "x dim0:axis dim1:to",
    "movedim:moveaxis moveaxis": "x source:axis destination:to",
    "t:transpose ravel": "x",
    "flatten": "x start_dim:axis=0 end_dim:to=-1",
    "roll": "x shifts:count axis",
    "gather": "x axis index",
    "index_select:take": "x axis index",
    "repeat_interleave:repeat": "x repeats:count axis",
    "masked_select:select": "x mask",
    "diagonal": "x offset=0 dim1:axis=0 dim2:to=1",
    "tril triu": "x diagonal:offset=0",
    "unbind:unstack": "x axis=0",
    "chunk": "x chunks:count axis=0",
    "split:split_sizes": "x split_size:count axis=0 * split_size_or_sections:count",
    "numel:size": "x",
}
_FUNCTIONS = {
    "where": "mask x=None y=None",
    "cdist": "x y p=2",
    "einsum": "equation *operands",
    "cat:concatenate concat:concatenate concatenate stack": "x axis=0",
    "reshape broadcast_to tile": "x shape",
    "permute:transpose flip": "x axis",
    "tensor:array as_tensor:asarray asarray": "x dtype",
    "from_numpy:asarray": "x",
    "zeros ones empty rand randn": "*shape dtype",
    "zeros_like:zeros ones_like:ones empty_like:empty": "x * dtype",
    "rand_like:rand randn_like:randn": "x * dtype",
    "full": "shape value * dtype",
    "full_like:full": "x value * dtype",
    "eye": "n:count m:to * dtype",
    "arange": "start end:stop step * dtype",
    "linspace": "start end:stop steps:count * dtype",
    "linalg.norm:matrix_or_vector_norm": "x p axis keepdims",
    "linalg.vector_norm:norm": "x p=2 axis keepdims",
    "linalg.cross:cross": "x y * axis=-1",
    "special.expit:sigmoid special.erf:erf special.erfinv:erfinv special.log1p:log1p": "x",
    "special.logit:logit": "x eps",
    "special.xlogy:xlogy": "x y",
    "fft.fft:fourier fft.rfft:fourier fft.fft2:fourier fft.rfft2:fourier stft:fourier": "x *rest",
    "fft.fftn:fourier fft.rfftn:fourier fft.ifft:fourier fft.ifft2:fourier": "x *rest",
    "complex:fourier polar:fourier view_as_complex:fourier": "x *rest",
    "nn.Parameter:parameter nn.parameter.Parameter:parameter": "x",
    "finfo": "dtype",
}
_METHODS = {
    "where": "x mask y",
    "view:reshape reshape expand:broadcast_to repeat:tile": "x *shape",
    "view_as:reshape reshape_as:reshape expand_as:broadcast_to": "x y",
    "permute:transpose flip": "x *axis",
    "contiguous:asarray cpu:asarray": "x",
    "cuda:asarray requires_grad_:asarray": "x where_to",
    "float:cast": "x * dtype='float32'",
    "double:cast": "x * dtype='float64'",
    "half:cast": "x * dtype='float16'",
    "bfloat16:cast": "x * dtype='bfloat16'",
    "long:cast": "x * dtype='int64'",
    "int:cast": "x * dtype='int32'",
    "bool:cast": "x * dtype='bool'",
    "type:cast type_as:cast": "x dtype",
    "to:move": "x *places dtype",
    "item": "x",
    "numpy:to_numpy": "x",
    "size:shape": "x axis",
    "dim:ndim ndimension:ndim nelement:size": "x",
    "new_zeros:zeros new_ones:ones new_empty:empty": "x *shape dtype",
    "new_full:full": "x shape value * dtype",
}
_FUNCTIONAL = {
    "sigmoid tanh logsigmoid:log_sigmoid relu silu gelu relu6": "x",
    "softplus": "x",
    "elu": "x alpha=1.0",
    "leaky_relu": "x negative_slope:alpha=0.01",
    "softmax log_softmax": "x axis * dtype",
    "normalize": "x p=2 axis=1 eps=1e-12",
    "cosine_similarity": "x y axis=1 eps=1e-8",
    "mse_loss l1_loss": "x y * reduction='mean'",
    "one_hot": "x num_classes:count",
    "linear": "x weight:y bias:z=None",
}

FUNCTIONS = [
    *_table("torch torch.Tensor", _ELEMENTWISE | _SHARED),
    *_table("torch.Tensor", _ELEMENTWISE, in_place=True),
    *_table("torch.Tensor", {"copy:assign fill:assign": "x y", "zero:zeros": "x"}, in_place=True),
    *_table("torch.Tensor", {"unsqueeze:expand_dims squeeze": "x axis"}, in_place=True),
    *_table("torch", _FUNCTIONS),
    *_table("torch.Tensor", _METHODS),
    *_table("torch.nn.functional", _FUNCTIONAL),
]

ATTRIBUTES = {"T": "transpose", "mT": "matrix_transpose", "data": "detach"}

LAYERS = {
    f"torch.nn.{layer}": f"torch.nn.functional.{function}"
    for layer, function in {
        "Sigmoid": "sigmoid", "Tanh": "tanh", "LogSigmoid": "logsigmoid", "ReLU": "relu",
        "ReLU6": "relu6", "SiLU": "silu", "GELU": "gelu", "Softplus": "softplus", "ELU": "elu",
        "LeakyReLU": "leaky_relu", "Softmax": "softmax", "LogSoftmax": "log_softmax",
        "CosineSimilarity": "cosine_similarity", "MSELoss": "mse_loss", "L1Loss": "l1_loss",
    }.items()
}  # fmt: skip
"""The modules that hold nothing but the further arguments of a function."""

DTYPES = {"float": "float32", "double": "float64", "half": "float16", "long": "int64"}
DTYPES |= {"int": "int32", "short": "int16", "cfloat": "complex64"}
"""Its names for element types that mean something else, or nothing, to NumPy."""
