"""Tells from its text, without parsing it, whether a function can lead to a finding."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Set

from srfi94_lint.analysis.interpreter.context import Context
from srfi94_lint.analysis.models.tensors.calls import imported_libraries
from srfi94_lint.analysis.names import Entity, External, Global
from srfi94_lint.catalog.lookup import is_partial
from srfi94_lint.catalog.names import IMPLICIT_METHODS, PARTIAL_METHODS
from srfi94_lint.catalog.tensors.lookup import TELLING
from srfi94_lint.catalog.tensors.names import PARTIAL_NAMES
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.gist import Gist, gist_of
from srfi94_lint.syntax.outline import words
from srfi94_lint.values.number import INT, OBJECT

_DECLARING = ("srfi94.", "annotated_types.", "pydantic.", "operator.")
_IMPORTED = re.compile(r"\bimport (.*)")
_NUMERIC_LITERAL = re.compile(r"\bLiteral ?\[[^\]]*(?:\d|[A-Z_]{2})")
_CALLS = 60
_LARGE = 2500

_NESTED = re.compile(r"\b(?:def|class|global)\b")
_NONE: Mapping[str, Entity | None] = {}

Locals = Mapping[str, Entity | None]
Callees = list[ir.Function] | None
"""The functions through which one may matter, or `None` if it does by itself."""


def gist(node: ir.Function | ir.Class) -> Gist:
    return gist_of(node.module.code[node.start : node.end])


class Relevance:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._callees: dict[ir.Function, Callees] = {}
        self._matters: dict[ir.Function, bool] = {}
        self._named: dict[ir.Function | ir.Class, list[ir.Class]] = {}
        self._entities: dict[tuple[ir.Module, str], Entity | None] = {}

    def matters(self, function: ir.Function) -> bool:
        """Whether it, or something that it calls, holds a partial operation or a refinement."""
        if function not in self._matters:
            self._matters[function] = self._search(function)
        return self._matters[function]

    def _search(self, function: ir.Function) -> bool:
        depths, queue = {function: 0}, [function]
        for each in queue:
            if each not in self._callees:
                self._callees[each] = self._read(each)
            callees = self._callees[each]
            if callees is None or len(queue) > _CALLS:
                return True
            for callee in callees:
                if callee in depths or self._matters.get(callee) is False:
                    continue
                if not callee.is_generator and self.is_in_reach(callee, depths[each]):
                    depths[callee] = depths[each] + 1
                    queue.append(callee)
                elif self._is_declared(callee, True):
                    return True
        return False

    def is_in_reach(self, callee: ir.Function, depth: int) -> bool:
        """Whether it is small enough to be followed from a frame at that depth."""
        return self._context.size(callee) <= (_LARGE // 3 if depth else _LARGE)

    def _read(self, function: ir.Function) -> Callees:
        context, text = self._context, gist(function)
        numeric = context.program.numeric_names(function.module)
        # Some of the runtime's functions have common names, such as `add` and `abs`.
        numeric = text.words if "srfi94" in numeric else numeric & text.words
        if text.is_partial or self._is_declared(function, bool(numeric)):
            return None
        is_numeric = not PARTIAL_NAMES.isdisjoint(text.words)
        if is_numeric and (imported_libraries(function.module.scope) or text.words & TELLING):
            return None
        attributes = gist(function.owner).inexact_attributes if function.owner else []
        if not text.members.isdisjoint(attributes) and text.indexes_with(attributes):
            return None
        if text.has_arithmetic and self._passes_on_an_index(function):
            return None
        if not numeric:
            return []
        if not text.words.isdisjoint(("inf", "nan")) and not text.words.isdisjoint(
            ("int", "round")
        ):
            return None
        local = self._local_imports(function, numeric)
        if local is None or ("Literal" in numeric and _NUMERIC_LITERAL.search(text.code)):
            return None
        paths = [path for path in text.paths if not numeric.isdisjoint(path)]
        named = [(p, e) for p in paths if (e := self._entity(function.module, p, local))]
        if any(self._is_partial(entity) for _, entity in named):
            return None
        inexact = [path[-1] for path, entity in named if self._is_inexact(entity)]
        if inexact and text.indexes_with(inexact):
            return None
        callees = [entity for _, entity in named if isinstance(entity, ir.Function)]
        classes = [entity for _, entity in named if isinstance(entity, ir.Class)]
        of_values = self._members_of_values(function, paths, local) & numeric
        if of_values & PARTIAL_METHODS:
            return None
        members = of_values | (IMPLICIT_METHODS if classes else set())
        if of_values:
            classes += self._in_sight(function)
        shapes = (context.globals.shape(*e) for _, e in named if isinstance(e, Global))
        if instances := [shape.owner.node for shape in shapes if shape.owner]:
            classes, members = classes + instances, members | {"__call__"}
        for info in map(context.classes.info, dict.fromkeys(classes)):
            if context.fields.has_refinements(info):
                return None
            variables = filter(None, map(info.find, sorted(members)))
            callees += [b for v in variables for b in v.bindings if isinstance(b, ir.Function)]
        return [c for c in callees if self._is_plain(c)]

    def _is_plain(self, function: ir.Function) -> bool:
        """A call is followed only if no decorator may have replaced the function."""
        return "wrapped" not in self._context.signatures.traits(function)

    def _members_of_values(
        self, function: ir.Function, paths: list[list[str]], local: Locals
    ) -> frozenset[str]:
        """The names after a dot, except those that only pick something out of a module."""
        found = set(gist(function).members_of_results)
        for path in paths:
            owners = (self._entity(function.module, path[:n], local) for n in range(1, len(path)))
            for owner, name in zip(owners, path[1:], strict=True):
                is_local = isinstance(owner, External) and owner.name.startswith("builtins.")
                if is_local or not isinstance(owner, External | ir.Module):
                    found.add(name)
        return frozenset(found)

    def _passes_on_an_index(self, function: ir.Function) -> bool:
        """Whether it may give an inexact number to a function that uses one as an integer."""
        callees = (self._entity(function.module, path) for path in gist(function).given_inexact())
        return any(
            self.is_in_reach(callee, 0)
            and self._is_plain(callee)
            and gist(callee).indexes_with(p.variable.name for p in callee.parameters)
            for callee in callees
            if isinstance(callee, ir.Function)
        )

    def _is_declared(self, function: ir.Function, has_numeric_names: bool) -> bool:
        """Whether its signature has a refinement, which quotes or a stub can hide."""
        is_annotated = function.returns or any(p.annotation for p in function.parameters)
        header = function.module.code[function.start : function.end - len(function.code)]
        may_be = is_annotated and (has_numeric_names or "'" in header or '"' in header)
        if not may_be and not self._context.program.stub(function.module):
            return False
        signature = self._context.signatures.of(function)
        return any(s.is_refined for s in (*signature.parameters.values(), signature.returns))

    def _local_imports(self, function: ir.Function, numeric: Set[str]) -> Locals | None:
        """What it imports for itself. `None` if an inner function does, and that may matter."""
        text = gist(function)
        imported = words(" ".join(_IMPORTED.findall(text.code))) if "import" in text.words else ()
        if not any(path[0] in imported and not numeric.isdisjoint(path) for path in text.paths):
            return {}
        if _NESTED.search(function.code):
            return None
        self._context.body(function)  # Its variables are known only once it is parsed.
        variables = function.scope.variables
        of_variable = self._context.names.of_variable
        return {
            name: of_variable(function.module, variables[name])
            for name in sorted(imported)
            if name in variables
        }

    def _entity(self, module: ir.Module, path: list[str], local: Locals = _NONE) -> Entity | None:
        """What the start of a dotted name means at the top of a module, unless it is `local`."""
        names = self._context.names
        if (module, path[0]) not in self._entities:
            self._entities[module, path[0]] = names.of_name(module, path[0])
        entity = local.get(path[0]) or self._entities[module, path[0]]
        for word in path[1:]:
            if isinstance(entity, External | ir.Module):
                entity = names.member(entity, word)
        return entity

    def _is_partial(self, entity: Entity) -> bool:
        if isinstance(entity, External):
            name = entity.name
            # The gist reads the calls of `range`.
            return name.startswith(_DECLARING) or (name != "builtins.range" and is_partial(name))
        if not isinstance(entity, Global):
            return False
        module, variable = entity
        bindings = [
            b for b in variable.bindings if isinstance(b, ir.Assign | ir.Declare | ir.Alias)
        ]
        values = [*(binding.value for binding in bindings), variable.annotation]
        return any(
            isinstance(value, ir.Lambda)
            or self._context.annotations.shape(module, value).is_refined
            for value in values
        )

    def _is_inexact(self, entity: Entity) -> bool:
        if isinstance(entity, Global):
            return not self._context.globals.shape(*entity).number.kinds & (INT | OBJECT)
        if isinstance(entity, External):
            return entity.name.startswith("math.") or entity.name == "builtins.float"
        return isinstance(entity, ir.Function) and gist(entity).has_arithmetic

    def _in_sight(self, function: ir.Function) -> Iterable[ir.Class]:
        """The classes of which it can get an instance: by name, call or attribute."""
        module, known = function.module, function.module.scope.variables
        paths = (path for path in gist(function).paths if path[0] in known)
        makers = [e for path in paths if isinstance(e := self._entity(module, path), ir.Function)]
        makers = [m for m in makers if self._is_plain(m)]
        owners = [function.owner] if function.owner else []
        yield from owners
        nodes: list[ir.Function | ir.Class] = [function, *makers, *owners]
        for node in nodes:
            if node not in self._named:
                paths = (p for p in gist(node).paths if p[-1].lstrip("_")[:1].isupper())
                entities = (self._entity(node.module, path) for path in paths)
                self._named[node] = [e for e in entities if isinstance(e, ir.Class)]
            yield from self._named[node]
