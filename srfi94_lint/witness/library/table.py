"""From a library's qualified name to what the evaluator does for it.

To teach it a pure function of the standard library, add the name to `standard.py`; for NumPy, to
`numpy_names.py`. A whole library gets a module with `value` and `call`, listed in `_LIBRARIES`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Protocol, cast

from srfi94_lint.catalog.tensors.lookup import PACKAGES
from srfi94_lint.witness.evaluator.state import State
from srfi94_lint.witness.library import outside, standard
from srfi94_lint.witness.library.builtins import MODELS
from srfi94_lint.witness.library.kinds import CLASSES
from srfi94_lint.witness.objects import MISSING, LibraryName
from srfi94_lint.witness.signals import GiveUp, Value

_LIBRARIES = {
    "numpy": "srfi94_lint.witness.library.arrays",
    "scipy": "srfi94_lint.witness.library.scipy",
    **dict.fromkeys(PACKAGES, "srfi94_lint.witness.tensors.library"),
}
"""Our module for each library. It is loaded on first use, since it needs NumPy."""
_SATURATING = frozenset({"exp", "tanh", "expit", "sigmoid", "softmax", "erf", "erfc", "ndtr"})
"""Their results reach the ends of their ranges for large operands."""


class _Library(Protocol):
    def value(self, state: State, name: str) -> Value:
        """A constant, or `MISSING`."""

    def call(
        self, state: State, name: str, arguments: Sequence[Value], keywords: Mapping[str, Value]
    ) -> Value:
        """The result, or `MISSING` if the function is not modelled."""


def _library(name: str) -> _Library | None:
    module = _LIBRARIES.get(name.partition(".")[0])
    return cast(_Library, import_module(module)) if module else None


def library_value(state: State, name: str) -> Value:
    """A constant's value. Anything else stays a name until it is called."""
    if name in standard.CONSTANTS:
        return standard.CONSTANTS[name]
    if name.rpartition(".")[2].startswith("__") and not name.startswith("builtins.object."):
        return state.assume(name, name.rpartition(".")[2])
    library = _library(name) if "." in name else None
    value = library.value(state, name) if library else MISSING
    return LibraryName(state, name) if value is MISSING else value


def call_library(
    state: State, name: str, arguments: Sequence[Value], keywords: Mapping[str, Value]
) -> Value:
    keywords = {key: value for key, value in keywords.items() if key}
    state.has_exponential |= name.rpartition(".")[2] in _SATURATING
    if model := MODELS.get(name):
        try:
            return model(state, *arguments, **keywords)
        except TypeError:
            raise GiveUp("arguments that are not modelled") from None
    if pure := standard.function(name):
        return pure.call(state, arguments, keywords)
    if name in outside.CLOCKS:
        return outside.read_clock(state, name)
    if name in outside.DRAWS:
        return outside.draw(state, name, arguments, keywords)
    kind = CLASSES.get(name)
    if kind and issubclass(kind, BaseException):
        return kind.__new__(kind)
    library = _library(name)
    result = library.call(state, name, arguments, keywords) if library else MISSING
    return outside.call_unknown(state, name, arguments, keywords) if result is MISSING else result
