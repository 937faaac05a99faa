"""What a Series adds: missing values, and windows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from srfi94_lint.catalog.tensors import lookup
from srfi94_lint.catalog.tensors.pandas import WINDOW
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.objects import LibraryMethod, LibraryValue
from srfi94_lint.witness.signals import GiveUp, Value
from srfi94_lint.witness.tensors.engine import Engine, model
from srfi94_lint.witness.tensors.values import Tensor

_LONGEST_WINDOW = 60


class Windows(LibraryValue):
    """For each place, the weight of each value in its window."""

    __slots__ = ("do", "least", "series", "weights")

    def __init__(self, do: Engine, series: Tensor, weights: Value, least: int) -> None:
        self.do = do
        self.series = series
        self.weights = weights
        self.least = least
        """The fewest values that give a result."""

    def numbers(self) -> Value:
        return self.series.data

    def spelled(self, imports: set[str]) -> str:
        raise GiveUp("no input is a window")

    def member(self, name: str) -> Value:
        if f"{WINDOW}.{name}" not in lookup.FUNCTIONS:
            raise GiveUp("a member that is not modelled")
        return LibraryMethod(self.do.state, self, name)

    def call(self, name: str, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
        function = lookup.FUNCTIONS[f"{WINDOW}.{name}"]
        given, _, unmodelled = function.bind([self, *arguments], keywords)
        options = {**function.signature.defaults, **given}
        is_weighted = ((self.weights != 0) & (self.weights != 1)).any()
        if unmodelled or "func" in options or (is_weighted and name != "mean"):
            raise GiveUp("a reduction that is not modelled")
        data = self.series.data.astype(float)
        self.do.state.spend(len(data))
        present = (self.weights > 0) & ~np.isnan(data)
        results = [
            _reduced(name, data[inside], weights[inside], int(options.get("ddof", 0)))
            if inside.sum() >= max(self.least, 1)
            else np.nan
            for inside, weights in zip(present, self.weights, strict=True)
        ]
        return self.do.array(results, "float64")


def _reduced(name: str, values: Value, weights: Value, ddof: int) -> Value:
    """pandas takes care that constant data has exactly its own mean and no spread."""
    first = values[0]
    if name == "mean":
        return first + np.average(values - first, weights=weights)
    if name in ("std", "var"):
        return getattr(np, name)(values - first, ddof=ddof) if len(values) > ddof else np.nan
    return len(values) if name == "count" else getattr(np, name)(values)


def _lags(do: Engine, x: Tensor, needed: int) -> Value:
    """For each place, how far behind it each other is. The data must fill some windows."""
    length = len(x.data)
    if x.data.ndim != 1 or max(needed, length // 2) > _LONGEST_WINDOW:
        raise GiveUp("too large")
    if length <= needed and not do.state.plan.changes:
        raise do.state.fail(IndexError("shorter than a window"), Form.LIST, needed + 1)
    return np.arange(length)[:, None] - np.arange(length)


@model("rolling expanding")
def _rolling(
    do: Engine, _: str, x: Tensor, count: int = 0, min_periods: Value = None, center: bool = False
) -> Windows:
    least = count if min_periods is None else min_periods
    lags = _lags(do, x, least) + ((count - 1) // 2 if center else 0)
    return Windows(do, x, (lags >= 0) & (lags < (count or len(lags))), least)


@model("ewm")
def _ewm(do: Engine, _: str, x: Tensor, min_periods: int, adjust: bool, **decay: float) -> Windows:
    if decay.pop("ignore_na") or len(decay) != 1:
        raise GiveUp("a decay that is not modelled")
    [(how, size)] = decay.items()
    alphas = {"com": 1 / (1 + size), "span": 2 / (size + 1), "alpha": size}
    alpha = alphas[how] if how in alphas else 1 - 0.5 ** (1 / size)
    if not 0 < alpha <= 1:
        raise GiveUp("pandas refuses such a decay")
    lags = _lags(do, x, min_periods)
    weights = np.where(lags >= 0, (1 - alpha) ** abs(lags), 0)
    if not adjust:
        weights[:, np.argmax(~np.isnan(x.data))] /= alpha
    return Windows(do, x, weights, min_periods)


@model("shift")
def _shift(do: Engine, _: str, x: Tensor, count: int) -> Tensor:
    source = np.arange(len(_lags(do, x, abs(count)))) - count
    is_inside = (source >= 0) & (source < len(source))
    return do.array(np.where(is_inside, x.data[source * is_inside], np.nan), "float64")


@model("fillna")
def _fillna(do: Engine, _: str, x: Tensor, value: Value) -> Value:
    return do("where", mask=do("isnan", x), x=value, y=x)


@model("replace")
def _replace(do: Engine, _: str, x: Tensor, y: Value, value: Value = None) -> Value:
    if value is None or type(value) in (list, tuple):
        raise GiveUp("a replacement that is not modelled")
    old = do.numbers(y)
    return do(
        "where", mask=np.isin(x.data, old) | np.isnan(x.data) & np.isnan(old).any(), x=value, y=x
    )


@model("dropna")
def _dropna(do: Engine, _: str, x: Tensor) -> Value:
    return do("select", x, mask=~np.isnan(x.data))


@model("ffill bfill cummax cummin")
def _carried(do: Engine, name: str, x: Tensor, **_: Value) -> Tensor:
    data = x.data[::-1] if name == "bfill" else x.data
    if name.endswith("fill"):
        result = data[np.maximum.accumulate(np.arange(len(data)) * ~np.isnan(data))]
    else:
        running = (np.fmax if name == "cummax" else np.fmin).accumulate(data)
        result = np.where(np.isnan(data), data, running)
    return do.array(result[::-1] if name == "bfill" else result, x.dtype)


@model("count median quantile")
def _summary(do: Engine, name: str, x: Tensor, q: float = 0.5, **_: Value) -> Tensor:
    present = x.data[~np.isnan(x.data)]
    if name == "count":
        return do.array(present.size, do.integer)
    return do.array(np.quantile(present, float(q)) if present.size else np.nan, "float64")
