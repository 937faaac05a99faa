"""The signatures of NumPy's functions. `signature.py` explains the marks."""

from functools import partial

from srfi94_lint.catalog import domains as d
from srfi94_lint.catalog import numpy
from srfi94_lint.catalog.row import Fault
from srfi94_lint.catalog.signature import (
    Measure,
    Signature,
    has_values,
    has_weight,
    parse,
    signatures,
    within,
)

UFUNC = "out ; where dtype ~casting ~order ~subok"
"""What every ufunc takes after its operands."""

_of = partial(signatures, "numpy")
_SOME = has_values("a", Measure.SIZE, without="initial")
_SOME_OR_NAN = has_values("a", Measure.SIZE, "")
_SOME_QUANTILE = has_values("a", Measure.SIZE, "IndexError")
_QUANTILE = "a ~q ~axis out !overwrite_input=False ~method|interpolation ~keepdims ; !weights=None"
_NEW = "dtype ~order ; ~device"
_LIKE = "dtype ~order ~subok #shape ; ~device"

_FUNCTIONS = {
    **_of("fix", "x out"),
    **_of("nan_to_num", "x !copy=True nan=0.0 posinf=None neginf=None"),
    **_of("float64 double float32 single float16 half", "value"),
    **_of("real", "val"),
    **_of("sinc", "x"),
    **_of("angle", "z !deg=False"),
    # Copies and rearrangements.
    **_of("array", "object dtype ; ~copy ~order ~subok ~ndmin"),
    **_of("copy", "a ~order ~subok"),
    **_of("asarray asanyarray", "a dtype ~order ; ~device ~copy"),
    **_of("ascontiguousarray", "a dtype"),
    **_of("atleast_1d atleast_2d", "a"),
    **_of("reshape", "a #shape|newshape ~order ; ~copy"),
    **_of("ndarray.reshape", "self #*shape ; ~order ~copy"),
    **_of("ndarray.transpose", "self ~*axes"),
    **_of("ravel", "a ~order"),
    **_of("swapaxes", "a ~axis1 ~axis2"),
    **_of("moveaxis", "a ~source ~destination"),
    **_of("expand_dims squeeze", "a ~axis"),
    **_of("broadcast_to", "array #shape ~subok"),
    **_of("fliplr flipud", "m"),
    **_of("flip", "m ~axis"),
    **_of("diagonal", "a ~offset ~axis1 ~axis2"),
    **_of("transpose", "a ~axes"),
    **_of("take", "a ~indices ~axis out ~mode"),
    **_of("sort argsort", "a ~axis ~kind ~order ; ~stable"),
    **_of("unique", "ar !return_index=False !return_inverse=False !return_counts=False ~axis"),
    **_of("roll", "a ~shift ~axis"),
    **_of("tile", "A #reps"),
    **_of("repeat", "a ~repeats ~axis"),
    **_of("resize", "!a #new_shape"),
    **_of("delete", "arr ~obj ~axis"),
    **_of("concatenate stack", "arrays ~axis out ; dtype ~casting"),
    **_of("vstack hstack", "tup ; dtype ~casting"),
    **_of("column_stack", "tup"),
    **_of("append", "arr values ~axis"),
    **_of("diag", "v ~k"),
    **_of("tril triu", "m ~k"),
    **_of("diff", "a !n=1 ~axis !prepend !append"),
    **_of("outer dot", "a b out"),
    # Reductions.
    **_of("sum nansum prod", "a ~axis dtype out ~keepdims !initial !where"),
    **_of("cumsum cumprod", "a ~axis dtype out"),
    **_of("trace", "a ~offset ~axis1 ~axis2 dtype out"),
    **_of("mean nanmean", "a ~axis dtype out ~keepdims ; !where", _SOME_OR_NAN),
    **_of(
        "average",
        "a ~axis !weights=None !returned=False ; ~keepdims",
        has_values("a", Measure.SIZE, "", without="weights"),
        has_weight("weights", d.NON_ZERO, "ZeroDivisionError"),
    ),
    **_of("median nanmedian", "a ~axis out !overwrite_input=False ~keepdims", _SOME_OR_NAN),
    **_of("percentile", _QUANTILE, _SOME_QUANTILE, within("q", d.PERCENTAGE)),
    **_of("quantile", _QUANTILE, _SOME_QUANTILE, within("q", d.PROBABILITY)),
    **_of("nanpercentile", _QUANTILE, _SOME_OR_NAN, within("q", d.PERCENTAGE)),
    **_of("nanquantile", _QUANTILE, _SOME_OR_NAN, within("q", d.PROBABILITY)),
    **_of("max amax nanmax min amin nanmin", "a ~axis out ~keepdims !initial !where", _SOME),
    **_of("ptp", "a ~axis out ~keepdims", _SOME),
    **_of("argmax argmin nanargmax nanargmin", "a ~axis out ; ~keepdims", _SOME),
    **_of(
        "std var nanstd nanvar",
        "a ~axis dtype out ~ddof|correction=0 ~keepdims ; !where ~mean",
        has_values("a", Measure.SIZE, "", minus="ddof"),
    ),
    **_of("count_nonzero", "a ~axis ; ~keepdims"),
    **_of("bincount", "x !weights=None #minlength"),
    **_of("searchsorted", "a ~v ~side ~sorter"),
    **_of("corrcoef", "x !y=None ~rowvar"),
    **_of("cov", "m !y=None ~rowvar ~bias ~ddof"),
    **_of("inner vdot", "a b"),
    **_of("matmul vecdot", "x1 x2 out ; dtype ~axes ~axis ~keepdims ~casting ~order ~subok"),
    **_of("tensordot", "a b ~axes"),
    **_of("cross", "a b ~axisa ~axisb ~axisc ~axis"),
    **_of("linalg.norm", "x ~ord ~axis ~keepdims"),
    **_of("linalg.vector_norm", "x ; ~axis ~keepdims ~ord"),
    **_of("linalg.eigvalsh", "a ~UPLO"),
    **_of("linalg.pinv", "a ~rcond ~hermitian ; ~rtol"),
    **_of("fft.fft fft.rfft", "a #n ~axis ~norm out"),
    **_of("fft.fft2 fft.rfft2 fft.fftn", "a ~s ~axes ~norm out"),
    # New arrays.
    **_of("zeros ones empty", f"#shape {_NEW}"),
    **_of("zeros_like ones_like", f"a {_LIKE}"),
    **_of("empty_like", f"prototype {_LIKE}"),
    **_of("full", f"#shape fill_value {_NEW}"),
    **_of("eye", f"#N #M ~k {_NEW}"),
    **_of("identity", "#n dtype"),
    **_of(
        "arange",
        "start stop=None step=None ; dtype ~device",
        within("step", d.NON_ZERO, "ZeroDivisionError", fault=Fault.DIVISOR),
    ),
    **_of("linspace", "start stop #num=50 ~endpoint !retstep=False dtype ~axis ; ~device"),
    **_of("logspace", "start stop #num=50 ~endpoint !base=10.0 dtype ~axis"),
    **_of(
        "geomspace",
        "!start !stop #num=50 ~endpoint dtype ~axis",
        *(within(end, d.NON_ZERO, fault=Fault.LOGARITHM) for end in ("start", "stop")),
    ),
}

SIGNATURES: dict[str, Signature] = {
    **{row.name: parse(f"{' '.join(row.parameters)} {UFUNC}") for row in numpy.UFUNCS},
    **_FUNCTIONS,
}
