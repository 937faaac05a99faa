"""From one file's inferred requirements to `Annotated` parameters."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from srfi94_lint.findings import Limit, Location, Requirement, Summary
from srfi94_lint.rewrite.edits import Edit, RewriteError, span
from srfi94_lint.rewrite.imports import Import, Imports
from srfi94_lint.rewrite.places import find, last_name, nodes_in
from srfi94_lint.rewrite.spelling import spell
from srfi94_lint.syntax import ir
from srfi94_lint.values.words import numeral

_CONSTRAINTS = {">": "Gt", ">=": "Ge", "<": "Lt", "<=": "Le"}
# Others may read the annotations, and refuse or enforce what they find there.
_INDIFFERENT_DECORATORS = frozenset({
    "abstractmethod", "asynccontextmanager", "cache", "checked", "classmethod", "contextmanager",
    "final", "lru_cache", "override", "setter", "staticmethod",
})  # fmt: skip
_LARGEST_OFFSET = 3
"""A divisor `n - 1`, `n - 2` or `n - 3` says that the integer `n` is a count above that number."""


class Need(NamedTuple):
    """One requirement of one function."""

    summary: Summary
    requirement: Requirement


@dataclass(frozen=True, slots=True)
class Declaration:
    """A parameter's new annotation. `text` is the parameter as it will read."""

    needs: tuple[Need, ...]
    text: str
    edit: Edit
    imports: tuple[Import, ...]
    function: ir.Function
    excess: str
    """The values that it rules out though they would not fail, as in `posts < 1`, if any."""


class Signatures:
    """The functions of one module."""

    def __init__(self, module: ir.Module) -> None:
        self._module = module
        self._imports = Imports(module.source)
        self._functions = {n.start: n for n in nodes_in(*module.body) if isinstance(n, ir.Function)}

    def obstacle(self, need: Need) -> str | None:
        """Why a requirement cannot be written, as far as the signature tells."""
        try:
            self._parameter(need)
        except RewriteError as error:
            return str(error)
        return None

    def declarations(self, needs: Sequence[Need]) -> list[Declaration]:
        """One for each parameter, from needs without an obstacle."""
        by_parameter: dict[ir.Parameter, list[Need]] = defaultdict(list)
        for need in needs:
            by_parameter[self._parameter(need)].append(need)
        return [self._declaration(*entry) for entry in by_parameter.items()]

    def edits(self, declarations: Sequence[Declaration]) -> list[Edit]:
        wanted = (each for declaration in declarations for each in declaration.imports)
        return [*self._imports.adding(wanted), *(each.edit for each in declarations)]

    def _function(self, at: Location) -> ir.Function:
        return self._functions[span(self._module.source, at)[0]]

    def _parameter(self, need: Need) -> ir.Parameter:
        function, limits = self._function(need.summary.location), need.requirement.limits
        if need.requirement.condition:
            raise RewriteError(f"it holds only when {need.requirement.condition}")
        subjects = {
            form.format(p.variable.name): p
            for p in function.parameters
            for form in ("{}", "len({})")
        }
        parameter = subjects.get(limits[0].subject) if limits else None
        if parameter is None or parameter.kind in ("*", "**"):
            raise RewriteError("it is not a range of one parameter, or of its length")
        name = parameter.variable.name
        if parameter.annotation is None:
            raise RewriteError(f"`{name}` has no type to refine; annotate it first")
        if any(
            map(_admits_none, nodes_in(parameter.annotation, *filter(None, [parameter.default])))
        ):
            raise RewriteError(f"`{name}` may be None")
        for decorator in map(last_name, function.decorators):
            if decorator not in _INDIFFERENT_DECORATORS:
                raise RewriteError(f"the decorator `{decorator}` may depend on the annotations")
        for limit in limits:
            is_count = limit.is_whole and limit.bound <= _LARGEST_OFFSET
            if limit.operator == "!=" and limit.bound and not is_count:
                raise RewriteError("annotated-types has no way to leave out one value other than 0")
        return parameter

    def _declaration(self, parameter: ir.Parameter, needs: list[Need]) -> Declaration:
        source, name, annotation = (
            self._module.source,
            parameter.variable.name,
            parameter.annotation,
        )
        assert annotation
        place = find(self._module, source.locate(annotation.start, annotation.end))
        imports: list[Import] = []

        def spelled(qualified: str) -> str:
            spelling = spell(qualified, place, self._imports)
            imports.extend(filter(None, [spelling.needs]))
            return spelling.text

        limits = [limit for need in needs for limit in need.requirement.limits]
        of_value = _Range.of([limit for limit in limits if limit.subject == name])
        of_length = _Range.of([limit for limit in limits if limit.subject != name])
        metadata = ", ".join(
            f"{spelled(f'annotated_types.{kind}')}({argument or spelled('builtins.bool')})"
            for kind, argument in (*of_value.constraints(), *of_length.length_constraints())
        )
        old = slice(annotation.start, annotation.end)
        if last := _last_metadata(annotation):
            edit = Edit(last.end, last.end, (f", {metadata}",))
            text = (
                f"{source.text[old.start : last.end]}, {metadata}{source.text[last.end : old.stop]}"
            )
        else:
            opening = f"{spelled('typing.Annotated')}["
            edit = Edit(old.start, old.stop, (opening, old, f", {metadata}]"))
            text = f"{opening}{source.text[old]}, {metadata}]"
        function = self._function(needs[0].summary.location)
        excess = of_value.excess or of_length.excess
        text = " ".join(f"{name}: {text}".split())
        return Declaration(tuple(needs), text, edit, tuple(imports), function, excess)


class _Range(NamedTuple):
    """Several limits on one subject as one: its tightest ends, and whether 0 is left out."""

    low: Limit | None
    high: Limit | None
    is_nonzero: bool
    excess: str

    @classmethod
    def of(cls, limits: Sequence[Limit]) -> "_Range":
        holes = {limit.bound: limit for limit in limits if limit.operator == "!="}
        lows = [limit for limit in limits if limit.operator[0] == ">"]
        highs = [limit for limit in limits if limit.operator[0] == "<"]
        excess = ""
        if hole := max((h for h in holes.values() if h.bound), key=lambda h: h.bound, default=None):
            # The least value that could pass without the new end.
            least = max(
                [0 if hole.subject.startswith("len(") else -math.inf, *(x.bound for x in lows)]
            )
            while least in holes:
                least += 1
            if least < hole.bound:
                excess = f"{hole.subject} < {numeral(hole.bound)}"
            lows.append(Limit(hole.subject, ">=", float(math.floor(hole.bound) + 1), True))
        # An end on a hole is strict.
        lows, highs = (
            [
                Limit(e.subject, e.operator[0], e.bound, e.is_whole) if e.bound in holes else e
                for e in ends
            ]
            for ends in (lows, highs)
        )
        low = max(lows, key=lambda end: (end.bound, end.operator == ">"), default=None)
        high = min(highs, key=lambda end: (end.bound, end.operator == "<="), default=None)
        spans_zero = (low is None or low.bound < 0) and (high is None or high.bound > 0)
        return cls(low, high, 0 in holes and spans_zero, excess)

    def constraints(self) -> Iterator[tuple[str, str]]:
        """Each class of annotated-types with its argument, which is empty for `bool`."""
        for end in filter(None, (self.low, self.high)):
            yield _CONSTRAINTS[end.operator], numeral(end.bound)
        if self.is_nonzero:
            yield "Predicate", ""

    def length_constraints(self) -> Iterator[tuple[str, str]]:
        low, high = self.low, self.high
        least = low and (math.floor(low.bound) + 1 if low.operator == ">" else math.ceil(low.bound))
        if least := max(least or 0, int(self.is_nonzero)):
            yield "MinLen", str(least)
        if high:
            most = math.ceil(high.bound) - 1 if high.operator == "<" else math.floor(high.bound)
            yield "MaxLen", str(most)


def _admits_none(node: ir.Node) -> bool:
    is_optional = isinstance(node, ir.Subscript) and last_name(node.value) == "Optional"
    return is_optional or (isinstance(node, ir.Const) and node.value is None)


def _last_metadata(annotation: ir.Expr) -> ir.Expr | None:
    """The last item of an annotation that is `Annotated[...]` already."""
    if isinstance(annotation, ir.Subscript) and last_name(annotation.value) == "Annotated":
        return annotation.index.items[-1] if isinstance(annotation.index, ir.Display) else None
    return None
