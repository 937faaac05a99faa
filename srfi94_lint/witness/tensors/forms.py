"""Tells from an input's use that it is a tensor or a Series, and of which library."""

from __future__ import annotations

from collections.abc import Callable

from srfi94_lint.analysis.models.tensors.imports import imported_libraries, imported_packages
from srfi94_lint.catalog.tensors import lookup
from srfi94_lint.catalog.tensors.libraries import JAX, PANDAS, TORCH, Library
from srfi94_lint.syntax import ir
from srfi94_lint.witness.evaluator.state import Mismatch, State
from srfi94_lint.witness.inputs.forms import ELEMENT, USUAL_SIZE, Form, Input, Inputs

_ATTRIBUTES = {"device": TORCH, "requires_grad": TORCH, "is_cuda": TORCH, "iloc": PANDAS}
_COMMON = lookup.ALSO_OF_TEXT | {"add", "replace", "sub"}
_NUMBERS = (Form.NUMBER, Form.OPEN)


def usual_library(module: ir.Module) -> Library | None:
    """Whose arrays a module's functions get, if it imports one library and not NumPy."""
    imported = (
        [] if "numpy" in imported_packages(module.scope) else imported_libraries(module.scope)
    )
    return imported[0] if len(imported) == 1 else None


def library_with(state: State, name: str) -> Library | None:
    """The library whose array a value with a member of this name is likely to be."""
    scope = state.frame.module.scope
    imported = imported_libraries(scope)
    if name in _COMMON or (lookup.method(JAX, name) and "numpy" in imported_packages(scope)):
        return None
    if name in ("shape", "ndim", "dtype", "T") and "numpy" not in imported_packages(scope):
        return next(iter(imported), None)
    candidates = [*imported, *((TORCH, PANDAS) if name in lookup.TELLING else ())]
    owners = (e for e in candidates if lookup.method(e, name) or _ATTRIBUTES.get(name) is e)
    return next(owners, None)


def declare(inputs: Inputs, given: Input, name: str) -> bool:
    """Give an input the form of an annotation, if that is one of the libraries' types."""
    name = lookup.canonical(name)
    library = lookup.ARRAY_TYPES.get(name) or lookup.LOOSE_TYPES.get(name)
    if library is None:
        return False
    inputs.library = library
    given.adopt(Form.MAPPING if name == "pandas.DataFrame" else Form.ARRAY)
    given.is_frame = given.form is Form.MAPPING
    given.dtype = {"LongTensor": "int64", "BoolTensor": "bool"}.get(name.rpartition(".")[2], "")
    return True


def mismatch(state: State, mend: Callable[[], bool]) -> Mismatch:
    """A use that the inputs' forms do not fit. `mend` changes them, and tells whether it could."""
    made = Mismatch(TypeError(), state.node, state.reads, Form.ARRAY)
    made.mend = mend
    return made


def not_an_array(state: State, library: Library) -> Mismatch:
    """For a number or one of NumPy's arrays, where one of the library's should be."""
    inputs, involved = state.inputs, state.inputs.among(state.reads)

    def mend() -> bool:
        was_other, inputs.library = inputs.library is not library, library
        guessed = [e for e in involved if not (e.is_settled or e.is_constant or e.example)]
        if was_other and any(each.form is Form.ARRAY for each in involved):
            return True
        changed = [each for each in guessed if _becomes_array(each)]
        return bool(changed)

    return mismatch(state, mend)


def _becomes_array(given: Input) -> bool:
    element = given.parts.get(ELEMENT)
    if given.form is Form.LIST and (element is None or element.form in _NUMBERS):
        given.parts.clear()
    elif given.form is Form.NUMBER and not (given.parent and given.parent.form is Form.ARRAY):
        given.shape = (USUAL_SIZE,)
    else:
        return False
    given.form = Form.ARRAY
    return True


def retyped(state: State, given: Input | None, dtype: str) -> Mismatch:
    """For an array of floats that is used as a mask or as indices."""

    def mend() -> bool:
        if given is None or given.dtype:
            return False
        given.dtype = dtype
        return True

    return mismatch(state, mend)
