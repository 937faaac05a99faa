"""pandas: the methods that a Series and a DataFrame share, and those of windows and groups.

Its reductions skip NaN, its deviations are a sample's, and an empty reduction is no error.
"""

from functools import partial

from srfi94_lint.catalog.tensors.libraries import PANDAS
from srfi94_lint.catalog.tensors.table import functions

_table = partial(functions, PANDAS)

WINDOW = "pandas.Window"
"""The name under which the methods stand of whatever `rolling`, `ewm` or `groupby` returns."""

_SERIES = {
    "abs copy round isna:isnan isnull:isnan notna:is_present notnull:is_present dropna": "x",
    "ffill bfill": "x",
    "add sub:subtract subtract mul:multiply multiply div:divide divide truediv:divide": "x y",
    "floordiv:floor_divide mod:remainder pow:power eq ne lt le gt ge dot:matmul": "x y",
    "clip": "x low high",
    "where:keep_where": "x mask y=None",
    "mask:masked_fill": "x mask other:value=None",
    "fillna": "x value",
    "replace": "x to_replace:y value=None",
    "sum mean prod max min median cumsum cumprod cummax cummin": "x axis * skipna=True",
    "std var": "x axis * skipna=True ddof=1",
    "quantile": "x q=0.5 * skipna=True",
    "count all any": "x axis",
    "shift diff:lagged_difference pct_change": "x periods:count=1",
    "head": "x n:count=5",
    "tail": "x n:count=5",
    "astype:cast": "x dtype",
    "to_numpy": "x",
    "rolling": "x window:count min_periods center=False",
    "expanding": "x min_periods=1",
    "ewm": "x com * span halflife alpha min_periods=0 adjust=True ignore_na=False",
    "groupby": "x by:y=None * sort observed",
}
_WINDOW = {
    "sum mean max min median count": "x * skipna=True",
    "std var": "x ddof=1 * skipna=True",
    "transform agg:aggregate aggregate": "x func",
}

FUNCTIONS = [
    *_table("pandas.Series", _SERIES),
    *_table(WINDOW, _WINDOW),
    *_table("pandas", {"Series:array": "x * dtype", "isna:isnan notna:is_present": "x"}),
]

ATTRIBUTES = {"values": "to_numpy", "iloc": "positions"}
