"""An input's form and range, from its annotation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from srfi94_lint.analysis.names import External, Global
from srfi94_lint.analysis.state.terms import Shape
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.parse import parse_annotation
from srfi94_lint.values.number import INT, REAL, constant
from srfi94_lint.witness.definitions import Definitions
from srfi94_lint.witness.inputs.forms import ELEMENT, RESULT, Form, Input, Inputs
from srfi94_lint.witness.tensors.forms import declare
from srfi94_lint.witness.wordlists import words

_FORMS = {
    name: form
    for form, names in {
        Form.FLAG: "bool",
        Form.NUMBER: "float Real Number SupportsFloat floating float64 float32",
        Form.INTEGER: "int Integral SupportsIndex integer int64",
        Form.COMPLEX: "complex",
        Form.DECIMAL: "Decimal",
        Form.FRACTION: "Fraction",
        Form.DURATION: "timedelta",
        Form.MOMENT: "datetime date",
        Form.TEXT: "str",
        Form.BYTES: "bytes",
        Form.LIST: "list List Sequence MutableSequence Iterable Collection Sized",
        Form.SET: "set Set frozenset FrozenSet AbstractSet",
        Form.TUPLE: "tuple Tuple",
        Form.ARRAY: "ndarray NDArray ArrayLike",
        Form.MAPPING: "dict Dict Mapping MutableMapping",
        Form.FUNCTION: "Callable",
    }.items()
    for name in names.split()
}
_KNOWN_LIBRARIES = words("builtins typing collections numbers decimal fractions datetime numpy")
_FIRST_ITEM = words("Annotated Optional Union Final Required NotRequired InitVar")
_SAY_NOTHING = frozenset({"Any", "object", "Hashable", "Iterator", "Generator", "Type", "type"})
_GENERATORS = ("numpy.random.Generator", "random.Random")
_DEEPEST = 8


class AnnotationReader:
    def __init__(self, definitions: Definitions, inputs: Inputs) -> None:
        self._definitions = definitions
        self._names = definitions.names
        self._inputs = inputs

    def read(self, given: Input, module: ir.Module, node: ir.Expr, default: ir.Expr | None) -> None:
        self._form(given, module, node, 0)
        self._range(given, self._definitions.annotations.with_default(module, node, default))

    def _form(self, given: Input, module: ir.Module, node: ir.Expr | None, depth: int) -> None:
        if node is None or depth > _DEEPEST or given.is_settled:
            return None
        if isinstance(node, ir.Const) and isinstance(node.value, str):
            inner = parse_annotation(node.value, module.scope, node.start, node.end)
            return self._form(given, module, inner, depth + 1)
        if isinstance(node, ir.Binary):
            return self._either(given, module, [node.left, node.right], depth)
        items: list[ir.Expr] = []
        if isinstance(node, ir.Subscript):
            index, node = node.index, node.value
            is_several = isinstance(index, ir.Display) and index.kind == "tuple"
            items = index.items if is_several and isinstance(index, ir.Display) else [index]
        entity = self._names.of_expression(module, node)
        if isinstance(entity, External):
            self._library_form(given, entity.name, module, items, depth)
        elif isinstance(entity, ir.Class):
            self._class_form(given, entity)
        elif isinstance(entity, Global) and len(entity.variable.bindings) == 1:
            binding = entity.variable.bindings[0]
            if isinstance(binding, ir.Assign | ir.Declare | ir.Alias):
                self._form(given, entity.module, binding.value, depth + 1)
        return None

    def _either(
        self, given: Input, module: ir.Module, items: Sequence[ir.Expr], depth: int
    ) -> None:
        """The first alternative that is understood. The use may still ask for another."""
        others = [each for each in items if not (isinstance(each, ir.Const) and each.value is None)]
        for each in others:
            if given.form in (Form.OPEN, Form.OBJECT, Form.TEXT):
                given.is_settled = False
                self._form(given, module, each, depth + 1)
        given.is_settled &= len(others) == 1

    def _class_form(self, given: Input, cls: ir.Class) -> None:
        foreign = self._definitions.ancestry(cls).foreign
        if "typing.TypedDict" in foreign:
            given.form, given.cls = Form.MAPPING, cls
        elif self._definitions.classes.info(cls).is_protocol:
            given.form = Form.OBJECT
        else:
            given.form, given.cls = Form.INSTANCE, cls
        given.is_settled = True

    def _library_form(
        self, given: Input, name: str, module: ir.Module, items: list[ir.Expr], depth: int
    ) -> None:
        library, short = name.partition(".")[0], name.rpartition(".")[2]
        if name in _GENERATORS:
            given.adopt(Form.GENERATOR, settled=True)
            given.example = name.rpartition(".")[0]
            return None
        if short in _SAY_NOTHING or library in ("srfi94", "pydantic"):
            return None
        if short in _FIRST_ITEM:
            return self._either(given, module, items if short == "Union" else items[:1], depth)
        if short == "Literal":
            given.choices = tuple(each.value for each in items if isinstance(each, ir.Const))
            if given.choices and isinstance(given.choices[0], str):
                given.adopt(Form.TEXT, settled=True)
            return None
        if library == "jaxtyping" and items:
            return self._form(given, module, items[0], depth + 1)
        if declare(self._inputs, given, name):
            return None
        given.is_numpy = library == "numpy"
        form = _FORMS.get(short, Form.OBJECT) if library in _KNOWN_LIBRARIES else Form.OBJECT
        given.adopt(form, settled=form not in (Form.ARRAY, Form.OBJECT))
        is_open_ended = not items or isinstance(items[-1], ir.Const)
        if form is Form.TUPLE and not is_open_ended:
            given.shape, given.is_fixed_size = (len(items),), True
            for at, item in enumerate(items):
                part = self._inputs.part(given, at, f"{given.name}[{at}]")
                self._form(part, module, item, depth + 1)
        elif form in (Form.LIST, Form.SET, Form.TUPLE):
            given.form = Form.SET if form is Form.SET else Form.LIST
            given.is_tuple = form is Form.TUPLE
            self._form(self._inputs.part(given, ELEMENT), module, (*items, None)[0], depth + 1)
        elif form is Form.MAPPING and len(items) == 2:
            given.entries = (module, items[1])
            given.has_integer_keys = self._names.qualified(module, items[0]) == "builtins.int"
        elif form is Form.FUNCTION and items:
            result = self._inputs.part(given, RESULT, f"{given.name}()")
            self._form(result, module, items[-1], depth + 1)
        return None

    def _range(self, given: Input, shape: Shape) -> None:
        if shape.domains:
            given.limits.append(_inside(shape))
            if given.form is Form.OPEN:
                is_whole = shape.number.kinds & REAL == INT
                given.adopt(Form.INTEGER if is_whole else Form.NUMBER, settled=True)
        if shape.size and shape.size.domains and not shape.items:
            admits = _inside(shape.size)
            given.size_limits.append(admits)
            given.shape = (next((n for n in (3, 2, 1, 4, 5, 8, 10, 20) if admits(n)), 3),)
        if shape.element and ELEMENT in given.parts:
            self._range(given.parts[ELEMENT], shape.element)
        for at, item in enumerate(shape.items or ()):
            if at in given.parts:
                self._range(given.parts[at], item)


def _inside(shape: Shape) -> Callable[[Any], bool]:
    domains = shape.domains
    return lambda value: any(domain.contains(constant(value)) for domain in domains)
