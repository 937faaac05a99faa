"""Reads annotations as shapes: number systems, collections, classes and refinements."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from srfi94_lint.analysis.classes import Classes
from srfi94_lint.analysis.declarations.class_values import ClassValues, Fold
from srfi94_lint.analysis.memo import Memo
from srfi94_lint.analysis.names import External, Global, Names
from srfi94_lint.analysis.state import shapes
from srfi94_lint.analysis.state.shapes import ANY
from srfi94_lint.analysis.state.terms import Shape
from srfi94_lint.catalog.refinements import (
    ARRAYS,
    BOUNDED_TYPES,
    CONTAINERS,
    LIBRARY_OBJECTS,
    NUMBER_TYPES,
    Bounds,
    choices,
    constraint,
)
from srfi94_lint.catalog.srfi94 import REFINEMENTS
from srfi94_lint.catalog.tensors.lookup import canonical, declared_array
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.parse import parse_annotation
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import (
    ANY_ARRAY,
    ARRAY,
    NONE,
    NOT_A_NUMBER,
    NUMERIC,
    OBJECT,
    REAL,
    SIZE,
    TYPES,
    Bound,
    Number,
    constant,
    join,
    join_all,
    make,
)

_WRAPPERS = {
    "typing.Final", "typing.ClassVar", "typing.Required", "typing.NotRequired", "typing.ReadOnly",
    "dataclasses.InitVar",
}  # fmt: skip


def declared(number: Number, kind: str = "") -> Shape:
    return Shape(number, kind, declared=True)


class Annotations:
    def __init__(self, names: Names, classes: Classes, fold: Fold) -> None:
        self._names = names
        self._classes = classes
        self._constant = fold
        # A recursive alias stops at the stand-in.
        self._shapes: Memo[tuple[ir.Module, ir.Expr], Shape] = Memo(
            names.tracker, lambda key: self._read(*key), lambda _: ANY
        )
        self.class_values = ClassValues(names, classes, fold)

    def _fold(self, module: ir.Module, node: ir.Expr) -> Bound | None:
        number = self._constant(module, node)
        return number.low if number else None

    def shape(self, module: ir.Module, node: ir.Expr | None) -> Shape:
        """What an annotation promises: `ANY` if it is absent or not understood."""
        return ANY if node is None else self._shapes((module, node))

    def with_default(self, module: ir.Module, node: ir.Expr | None, value: ir.Expr | None) -> Shape:
        """What an annotation promises, with the bounds of a pydantic `Field` given as default."""
        shape = self.shape(module, node)
        if isinstance(value, ir.Call) and self._names.qualified(module, value) == "pydantic.Field":
            return self._constrained(module, shape, [value])
        if isinstance(value, ir.Const) and value.value is None and shape is not ANY:
            return replace(shape, number=shape.number.also(NONE))
        return shape

    def _read(self, module: ir.Module, node: ir.Expr) -> Shape:
        if isinstance(node, ir.Const):
            if isinstance(node.value, str):
                inner = parse_annotation(node.value, module.scope, node.start, node.end)
                return self.shape(module, inner)
            return declared(constant(None)) if node.value is None else ANY
        if isinstance(node, ir.Binary) and node.operator == "|":
            return union([self.shape(module, node.left), self.shape(module, node.right)])
        if isinstance(node, ir.Subscript):
            several = isinstance(node.index, ir.Display) and node.index.kind == "tuple"
            items = node.index.items if several and isinstance(node.index, ir.Display) else None
            return self._generic(module, node.value, [node.index] if items is None else items)
        if isinstance(node, ir.Call):
            return self._called(module, node)
        entity = self._names.of_expression(module, node)
        if isinstance(entity, External):
            return _library_type(entity.name)
        if isinstance(entity, ir.Class):
            return replace(self.class_values.instance(self._classes.info(entity)), declared=True)
        if isinstance(entity, Global) and len(entity.variable.bindings) == 1:
            binding = entity.variable.bindings[0]
            if isinstance(binding, ir.Assign | ir.Declare | ir.Alias):
                return self.shape(entity.module, binding.value)
        return ANY

    def _called(self, module: ir.Module, node: ir.Call) -> Shape:
        name = self._names.qualified(module, node)
        if name in ("typing.NewType", "typing.TypeAliasType") and len(node.arguments) == 2:
            return self.shape(module, node.arguments[1])
        if name in ("pydantic.conint", "pydantic.confloat"):
            base = _library_type(f"builtins.{name.removeprefix('pydantic.con')}")
        elif name == "pydantic.conlist" and node.arguments:
            base = replace(
                declared(NOT_A_NUMBER, "list"), element=self.shape(module, node.arguments[0])
            )
        else:
            return ANY
        return self._constrained(module, base, [node])

    def _generic(self, module: ir.Module, base: ir.Expr, items: Sequence[ir.Expr]) -> Shape:
        name = self._names.qualified(module, base)
        if not items:
            return self.shape(module, base)
        if name == "typing.Annotated":
            return self._constrained(module, self.shape(module, items[0]), items[1:])
        if name == "typing.Literal":
            return self._literal(module, items)
        if name.startswith("jaxtyping."):  # `Float[Tensor, "batch"]`
            return self.shape(module, items[0])
        if name in ARRAYS:
            return self._array(module, items[-1])
        if name not in CONTAINERS and name not in ("typing.Optional", "typing.Union", *_WRAPPERS):
            return self.shape(module, base)
        inner = [self.shape(module, item) for item in items]
        if name not in CONTAINERS:
            return union([*inner, declared(constant(None))] if name == "typing.Optional" else inner)
        shape = _library_type(name)
        shape.element = inner[0]
        if shape.kind == "dict":
            shape.value = inner[1] if len(inner) == 2 else None
        elif shape.kind == "tuple" and any(isinstance(i, ir.Starred) for i in items):
            shape.element = None
        elif shape.kind == "tuple" and not isinstance(items[-1], ir.Const):
            shape.items, shape.size = tuple(inner), Shape(constant(len(inner)))
            shape.element = replace(shapes.join_all(inner), domains=())
        return shape

    def _array(self, module: ir.Module, dtype: ir.Expr) -> Shape:
        if (
            isinstance(dtype, ir.Subscript)
            and self._names.qualified(module, dtype.value) == "numpy.dtype"
        ):
            dtype = dtype.index
        number = self.shape(module, dtype).number
        if number.kinds & OBJECT:
            return declared(ANY_ARRAY)
        return declared(number.shaped(ARRAY | number.form & TYPES))

    def _literal(self, module: ir.Module, items: Sequence[ir.Expr]) -> Shape:
        values, others = [], []
        for item in items:
            if isinstance(item, ir.Const) and not isinstance(item.value, int | float):
                others.append(constant(item.value))
            elif (value := self._fold(module, item)) is not None:
                values.append(value)
            else:
                return ANY
        shape = declared(join_all([*map(constant, values), *others]))
        if values and not shape.number.kinds & OBJECT:
            shape.domains = (choices(values),)
        return shape

    def _constrained(self, module: ir.Module, shape: Shape, metadata: Sequence[ir.Expr]) -> Shape:
        for item in metadata:
            entity = self._names.of_expression(module, item)
            if isinstance(entity, Global) and len(entity.variable.bindings) == 1:
                binding = entity.variable.bindings[0]
                if isinstance(binding, ir.Assign) and isinstance(binding.value, ir.Call):
                    shape = self._constrained(entity.module, shape, [binding.value])
            elif isinstance(item, ir.Call):
                shape = _bounded(shape, self._bounds(module, item))
        return shape

    def _bounds(self, module: ir.Module, node: ir.Call) -> Bounds:
        name = self._names.qualified(module, node)
        if name == "annotated_types.Predicate" and len(node.arguments) == 1:
            return (
                {"ne": 0}
                if self._names.qualified(module, node.arguments[0]) == "builtins.bool"
                else {}
            )
        positional = [self._fold(module, argument) for argument in node.arguments]
        keywords = {key: self._fold(module, value) for key, value in node.keywords if key}
        return constraint(name, positional, keywords)


def _library_type(name: str) -> Shape:
    if name in NUMBER_TYPES:
        return declared(NUMBER_TYPES[name])
    if name in BOUNDED_TYPES:
        base, bounds = BOUNDED_TYPES[name]
        return _bounded(declared(NUMBER_TYPES[base]), bounds)
    if name in CONTAINERS:
        is_exact = name.rpartition(".")[2].lower() in ("list", "tuple")
        return Shape(NOT_A_NUMBER, CONTAINERS[name], exact=is_exact, declared=True)
    if name in ARRAYS:
        return declared(ANY_ARRAY)
    if name in LIBRARY_OBJECTS:
        return declared(NOT_A_NUMBER, LIBRARY_OBJECTS[name])
    if tensor := declared_array(canonical(name)):
        return declared(tensor)
    library, _, member = name.rpartition(".")
    if library == "srfi94" and member in REFINEMENTS:
        domain = REFINEMENTS[member]
        return Shape(domain.part_of(make(domain.kinds)), declared=True, domains=(domain,))
    return ANY


def union(members: Sequence[Shape]) -> Shape:
    shape = replace(shapes.join_all(list(members)))
    numeric = [member for member in members if member.number.kinds != NONE]
    refined = all(member.domains for member in numeric)
    shape.domains = tuple(d for member in numeric for d in member.domains) if refined else ()
    return shape


def _bounded(shape: Shape, bounds: Bounds) -> Shape:
    if shape.kind:
        sizes = {"ge": bounds.get("min_length"), "le": bounds.get("max_length")}
        if limits := {key: value for key, value in sizes.items() if value}:
            return replace(shape, size=_bounded(shape.size or declared(SIZE), limits))
        return shape
    if not bounds.keys() - {"min_length", "max_length"} or not shape.number.kinds & REAL:
        return shape
    bases = shape.domains or (
        Domain("", shape.number.kinds & REAL | (0 if shape.number.whole else REAL)),
    )
    domains = tuple(_narrowed(domain, bounds) for domain in bases)
    inside = join_all([domain.part_of(shape.number.only(NUMERIC)) for domain in domains])
    number = join(inside, shape.number.only(NONE))
    return shape if inside.is_empty else Shape(number, declared=True, domains=domains)


def _narrowed(domain: Domain, bounds: Bounds) -> Domain:
    low, high, hole = domain.low, domain.high, domain.hole
    phrases = [domain.text] if domain.text else []
    for key, words in _PHRASES.items():
        if (bound := bounds.get(key)) is None:
            continue
        phrases.append(f"{words} {bound}")
        if key == "ne" or (key in ("gt", "lt") and bound == 0):
            hole = 0
        elif key in ("gt", "lt"):
            bound = math.nextafter(bound, math.inf if key == "gt" else -math.inf)
        low = max(low, bound) if key[0] == "g" else low
        high = min(high, bound) if key[0] == "l" else high
    return replace(domain, text=" and ".join(phrases), low=low, high=high, hole=hole)


_PHRASES = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most", "ne": "other than"}
