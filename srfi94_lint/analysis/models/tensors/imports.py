"""Which of the tensor libraries some code may be handed arrays of, by what it imports."""

from __future__ import annotations

from functools import lru_cache

from srfi94_lint.catalog.tensors.libraries import LIBRARIES, Library
from srfi94_lint.syntax import ir


@lru_cache(maxsize=64)
def imported_packages(scope: ir.Scope) -> frozenset[str]:
    bindings = (b for variable in scope.variables.values() for b in variable.bindings)
    own = {b.module.partition(".")[0] for b in bindings if isinstance(b, ir.Import) and not b.level}
    return frozenset(own) | (imported_packages(scope.parent) if scope.parent else frozenset())


def imported_libraries(scope: ir.Scope) -> list[Library]:
    packages = imported_packages(scope)
    return [library for library in LIBRARIES if not packages.isdisjoint(library.packages)]
