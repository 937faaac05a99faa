"""The NumPy functions that the evaluator calls, by how large their results can be.

Every universal function is allowed too. None of these reads a file or calls back.
"""

from srfi94_lint.witness.wordlists import words

ELEMENTWISE = words(
    "where clip isclose allclose array_equal nan_to_num real imag angle sinc fix isreal iscomplex "
    "isneginf isposinf isscalar iscomplexobj isrealobj real_if_close broadcast_arrays ndim shape "
    "size copy zeros_like ones_like full_like empty_like interp polyval digitize searchsorted isin "
    "atleast_1d atleast_2d atleast_3d array asarray asanyarray ascontiguousarray squeeze"
)
"""The result is no larger than the operands' broadcast, so that any number may go in."""

REDUCTIONS = words(
    "sum prod mean average median std var min max amin amax ptp percentile quantile argmin argmax "
    "nansum nanprod nanmean nanmedian nanstd nanvar nanmin nanmax nanpercentile nanquantile "
    "nanargmin nanargmax cumsum cumprod nancumsum sort argsort unique diff ediff1d gradient trapz "
    "trapezoid count_nonzero trace linalg.norm flip flipud fliplr roll unwrap"
)
"""They go through an array, so a lone number in its place shows a wrong guess."""

BOUNDED = words(
    "any all nonzero flatnonzero argwhere round around reshape ravel transpose swapaxes moveaxis "
    "rollaxis expand_dims concatenate stack hstack vstack dstack column_stack append delete "
    "take take_along_axis dot vdot inner outer cross kron tensordot einsum convolve correlate "
    "diagonal fill_diagonal meshgrid split array_split hsplit vsplit intersect1d union1d setdiff1d "
    "select polyder unravel_index triu_indices_from diag_indices_from finfo iinfo dtype issubdtype "
    "result_type fft.fft fft.ifft fft.rfft fft.irfft fft.fftshift fft.ifftshift fft.fftfreq "
    "fft.rfftfreq hanning hamming blackman"
)
"""The result is no larger than the product of the operands' sizes."""

SIZED = words(
    "zeros ones empty full arange linspace logspace geomspace tile repeat broadcast_to resize "
    "bincount histogram pad insert"
)
"""Their arguments say how large the result is."""

SQUARE = words(
    "eye identity diag triu tril tri cov corrcoef vander triu_indices tril_indices diag_indices "
    "polyfit roots linalg.inv linalg.pinv linalg.det linalg.slogdet linalg.solve linalg.lstsq "
    "linalg.eig linalg.eigh linalg.eigvals linalg.eigvalsh linalg.svd linalg.qr linalg.cholesky "
    "linalg.matrix_rank linalg.matrix_power linalg.cond"
)
"""The result or the work grows with the square of the input, or faster."""

DRAWS = words(
    "rand randn random random_sample uniform normal standard_normal randint integers choice "
    "permutation exponential gamma beta poisson binomial lognormal chisquare standard_t "
    "geometric laplace logistic gumbel rayleigh weibull pareto dirichlet"
)

SCALAR_TYPES = words(
    "float16 float32 float64 double single int8 int16 int32 int64 intp int_ uint8 uint16 uint32 "
    "uint64 complex64 complex128 bool_ bool"
)
ABSTRACT_TYPES = words("floating integer number inexact complexfloating signedinteger generic")
RENAMED = {
    "float": "float64", "float_": "float64", "int": "int64", "complex": "complex128",
    "complex_": "complex128", "empty": "zeros", "empty_like": "zeros_like", "product": "prod",
    "round_": "round", "row_stack": "vstack", "Inf": "inf", "NaN": "nan", "NAN": "nan",
    "infty": "inf", "asfarray": "asarray", "asarray_chkfinite": "asarray",
}  # fmt: skip
"""Older spellings, and the functions whose result would depend on what memory held."""
