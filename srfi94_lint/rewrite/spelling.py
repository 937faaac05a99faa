"""How a file can reach a library's function from some place, and the import that it may need."""

import builtins
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from srfi94_lint.catalog.exports import LIBRARIES, star_exports
from srfi94_lint.rewrite.imports import Import, Imports
from srfi94_lint.rewrite.places import Place, names_in
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.outline import words

_USUAL_ALIASES = {"numpy": "np"}
_USUALLY_BY_NAME = frozenset({"annotated_types", "typing"})


class Spelling(NamedTuple):
    text: str
    needs: Import | None = None


def spell(qualified: str, place: Place, imports: Imports) -> Spelling:
    """A name such as `math.isqrt` or `builtins.max`, as an expression at that place."""
    module = place.module
    library, _, name = qualified.rpartition(".")
    if library == "builtins" and _is_unbound(name, place) and not _may_be_starred(name, module):
        return Spelling(name)
    for alias, source in _imports(place):
        if qualified in (source, source.replace("typing_extensions.", "typing.")):
            return Spelling(alias)
        if f"{library}.".startswith(f"{source}."):
            return Spelling(alias + qualified.removeprefix(source))
    if (library in _USUALLY_BY_NAME or imports.takes_names_from(library)) and _is_free(name, place):
        return Spelling(name, Import(library, name))
    if (alias := _USUAL_ALIASES.get(library, "")) and _is_free(alias, place):
        return Spelling(f"{alias}.{name}", Import(library, alias=alias))
    if _is_free(library, place):
        return Spelling(qualified, Import(library))
    alias = unused_name(f"_{library.replace('.', '_')}", module)
    return Spelling(f"{alias}.{name}", Import(library, alias=alias))


def unused_name(stem: str, module: ir.Module) -> str:
    taken = words(module.code)
    return next(name for n in count(1) if (name := f"{stem}{n if n > 1 else ''}") not in taken)


def _is_free(name: str, place: Place) -> bool:
    """Whether a new import can bind a name for use at a place, and change no other use of it."""
    module = place.module
    may_come_by_star = module.star_imports and name in words(module.code)
    return _is_unbound(name, place) and not may_come_by_star and not hasattr(builtins, name)


def _is_unbound(name: str, place: Place) -> bool:
    variable = place.variable(name)
    return not (variable.bindings or variable.annotation or name in place.module.scope.variables)


def _may_be_starred(name: str, module: ir.Module) -> bool:
    """A module that we know nothing of may export a `max` of its own."""
    return any(
        star.level or star.module not in LIBRARIES or name in star_exports(star.module)
        for star in module.star_imports
    )


def _imports(place: Place) -> Iterator[tuple[str, str]]:
    """The names that are sure to hold an import at a place, each with what it holds."""
    statement = next(node for node in reversed(place.around) if isinstance(node, ir.Stmt))
    outermost = next((n for n in place.around if isinstance(n, ir.Expr)), place.node)
    # An optional import has worked if the expression relies on it already.
    relied_on = {name.variable: None for name in names_in(outermost)}
    earlier = {
        node.target.variable: None
        for block in reversed(list(_blocks(place)))
        for node in block
        if isinstance(node, ir.Import) and node.target and node.end <= statement.start
    }
    for variable in relied_on | earlier:
        bindings = [b for b in variable.bindings if variable in earlier or not is_placeholder(b)]
        sources = set(map(_source, bindings))
        if len(sources) == 1 and not variable.volatile:
            source = sources.pop()
            if source and place.variable(variable.name) is variable:
                yield variable.name, source


def _blocks(place: Place) -> Iterator[list[ir.Stmt]]:
    yield place.module.body
    yield from (node.body() for node in place.around if isinstance(node, ir.Function))


def _source(binding: ir.Node) -> str | None:
    if not isinstance(binding, ir.Import) or binding.level:
        return None
    return f"{binding.module}.{binding.name}" if binding.name else binding.module


def is_placeholder(binding: ir.Node) -> bool:
    """Whether a binding is the `None` that stands in for a missing library."""
    value = binding.value if isinstance(binding, ir.Assign) else None
    return isinstance(value, ir.Const) and value.value is None
