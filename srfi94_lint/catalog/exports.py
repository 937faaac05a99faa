"""Which of the names that we know a library's `import *` brings in."""

from functools import cache

from srfi94_lint.catalog.lookup import CONSTANTS, ROWS
from srfi94_lint.catalog.predicates import PREDICATES
from srfi94_lint.catalog.refinements import FLOAT_REFINEMENTS
from srfi94_lint.catalog.srfi94 import REFINEMENTS
from srfi94_lint.catalog.tensors.lookup import PACKAGES

LIBRARIES = frozenset({
    "annotated_types", "builtins", "cmath", "collections", "decimal", "fractions", "functools",
    "math", "numbers", "numpy", "operator", "pydantic", "random", "scipy", "srfi94", "statistics",
    "typing", *PACKAGES,
})  # fmt: skip
"""The libraries whose members are taken never to be rebound."""

_BUILTINS = frozenset({"abs", "all", "any", "divmod", "max", "min", "pow", "round", "sum"})
_BEYOND_ROWS = {
    "numpy": "all any clip divmod errstate finfo full full_like linalg ma max min ndarray random"
    " round where",
    "cmath": "acos acosh asin atanh exp log log10 sqrt",
    "math": "isclose",
    "srfi94": " ".join([*REFINEMENTS, *FLOAT_REFINEMENTS, "checked", "DomainError"]),
    "typing": "Annotated Dict Final Iterable List Literal NamedTuple Optional Sequence Set Tuple"
    " Union cast overload",
    "annotated_types": "Ge Gt Interval Le Len Lt MinLen",
}


@cache
def star_exports(library: str) -> frozenset[str]:
    prefix = f"{library.replace('srfi94.unsafe', 'srfi94')}."
    known = (name for table in (ROWS, CONSTANTS, PREDICATES) for name in table)
    names = {name.removeprefix(prefix) for name in known if name.startswith(prefix)}
    names.update(_BEYOND_ROWS.get(library, "").split())
    return frozenset(names - _BUILTINS if library.startswith("srfi94") else names)
