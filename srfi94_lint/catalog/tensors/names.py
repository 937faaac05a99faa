"""The names of the tables' partial functions and methods, for the index and for `catalog.risks`."""

_PARTIAL = """
    acos acosh addcdiv arccos arccosh arcsin arctanh asin atanh cosine_similarity div divide
    erf_inv erfinv floor_divide floordiv integer_pow l2_normalize log log10 log1p log2 logit mod
    normalize pct_change pow power reciprocal remainder rsqrt sqrt true_divide truediv xlogy
"""
_STEEP = "arctan2 atan2 hypot norm reduce_std std vector_norm"
"""These always have a value, and at some point no derivative."""

PARTIAL_NAMES = frozenset(
    f"{name}{ending}" for name in f"{_PARTIAL} {_STEEP}".split() for ending in ("", "_")
) | {"softmax", "log_softmax", "where"}

REGISTERING = frozenset({"register_buffer", "register_parameter", "add_module", "register_module"})
"""The methods of a PyTorch module that set the attribute which their first argument names."""
