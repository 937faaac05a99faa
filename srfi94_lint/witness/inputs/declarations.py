"""What a signature, a class and their docstrings declare of an input before it is used."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import walk
from srfi94_lint.witness.definitions import Binding, Definitions
from srfi94_lint.witness.inputs import docstrings
from srfi94_lint.witness.inputs.annotations import AnnotationReader
from srfi94_lint.witness.inputs.forms import ELEMENT, SCALARS, Form, Input, Inputs

_NO_VALUE: Any = object()
_FIELD_MAKERS = ("dataclasses.field", "attrs.field", "attr.ib", "pydantic.Field")
_MARGINS = frozenset({"eps", "epsilon", "tol", "tolerance", "atol", "rtol", "tiny"})
_LARGEST_MARGIN = 1e-3
_LONGEST_EXAMPLE = 12
_FORMS: dict[type, Form] = {
    bool: Form.FLAG,
    int: Form.INTEGER,
    float: Form.NUMBER,
    complex: Form.COMPLEX,
    str: Form.TEXT,
    bytes: Form.BYTES,
}


@dataclass(frozen=True, slots=True)
class Declared:
    """A parameter of a function or of a generated constructor.

    `kind` is an `ir.Parameter`'s, or `derived` for a field that the constructor does not take.
    """

    name: str
    kind: str
    module: ir.Module
    scope: ir.Scope
    annotation: ir.Expr | None = None
    default: ir.Expr | None = None
    factory: ir.Expr | None = None
    field: ir.Expr | None = None
    """The call that describes a field, which may hold its bounds."""
    docstring: str = ""
    example: tuple[Any, bool] | None = None
    """A value from a doctest, and whether it is made an array."""


def of_function(definitions: Definitions, function: ir.Function) -> list[Declared]:
    """The parameters that a caller passes, so not `self`."""
    if function not in definitions.parameters:
        definitions.parameters[function] = _declared(definitions, function)
    return definitions.parameters[function]


def _declared(definitions: Definitions, function: ir.Function) -> list[Declared]:
    is_bound = definitions.binding(function) is not Binding.STATIC
    docstring, called = function.docstring, function.name
    if function.name == "__init__" and function.owner:
        docstring, called = f"{docstring}\n{function.owner.docstring}", function.owner.name
    examples = docstrings.example_arguments(docstring, called) if ">>>" in docstring else {}
    return [
        Declared(
            each.variable.name,
            each.kind,
            function.module,
            function.scope.parent or function.scope,
            each.annotation,
            each.default,
            docstring=docstring,
            example=examples.get(at, examples.get(each.variable.name)),
        )
        for at, each in enumerate(function.parameters[is_bound:])
    ]


def of_record(definitions: Definitions, cls: ir.Class) -> list[Declared]:
    is_model = "pydantic.BaseModel" in definitions.ancestry(cls).foreign
    is_by_name = is_model or any(
        isinstance(each, ir.Call) and "kw_only" in dict(each.keywords) for each in cls.decorators
    )
    fields = []
    for name, (owner, declaration) in definitions.fields(cls).items():
        kind, default, factory = "keyword" if is_by_name else "either", declaration.value, None
        maker = definitions.names.qualified(owner.module, default) if default else ""
        if isinstance(default, ir.Call) and maker in _FIELD_MAKERS:
            options, given = dict(default.keywords), default.arguments[:1]
            default = options.get("default", given[0] if given else None)
            default = None if _literal(default) is ... else default
            factory = options.get("default_factory", options.get("factory"))
            kind = "derived" if _literal(options.get("init")) is False else kind
        fields.append(
            Declared(
                name,
                kind,
                owner.module,
                owner.scope,
                declaration.annotation,
                default,
                factory,
                declaration.value,
                cls.docstring,
            )
        )
    return fields


def has_generated_constructor(definitions: Definitions, cls: ir.Class) -> bool:
    for each in definitions.ancestry(cls).classes:
        if "__init__" in each.scope.variables:
            return False
        if definitions.classes.info(each).generates:
            return True
    return False


def of_constructor(definitions: Definitions, cls: ir.Class) -> list[Declared]:
    if has_generated_constructor(definitions, cls):
        return [field for field in of_record(definitions, cls) if field.kind != "derived"]
    initialiser = definitions.method(cls, "__init__")
    return of_function(definitions, initialiser) if initialiser else []


def describe(definitions: Definitions, inputs: Inputs, given: Input, declared: Declared) -> None:
    """Give a new input all that is declared of it. A surer source comes before a vaguer one."""
    if declared.kind in ("*", "**"):
        given.adopt(Form.LIST if declared.kind == "*" else Form.MAPPING, settled=True)
        given.is_keywords = declared.kind == "**"
        given.is_optional = declared.kind == "*" and declared.name in ("args", "_")
        return
    if declared.annotation:
        reader = AnnotationReader(definitions, inputs)
        reader.read(given, declared.module, declared.annotation, declared.field)
    given.is_optional = bool(declared.default or declared.factory)
    default = _literal(declared.default)
    if default is not _NO_VALUE and default is not None:
        _take_example(inputs, given, default, is_array=False)
    elif declared.example:
        _take_example(inputs, given, declared.example[0], is_array=declared.example[1])
    if declared.docstring:
        _take_description(given, docstrings.describe(declared.docstring, declared.name))
    _mark_margin(given, declared.name, default)


def describe_attribute(
    definitions: Definitions, inputs: Inputs, given: Input, cls: ir.Class | None, name: str
) -> None:
    """An assumed attribute is like its field, or the constructor's parameter of the same name."""
    fields = [*of_record(definitions, cls), *of_constructor(definitions, cls)] if cls else []
    if twin := next((each for each in fields if each.name == name.lstrip("_")), None):
        describe(definitions, inputs, given, twin)
        given.is_optional = False
    _mark_margin(given, name, None)


def describe_entry(
    definitions: Definitions, inputs: Inputs, mapping: Input, entry: Input, key: str
) -> None:
    reader = AnnotationReader(definitions, inputs)
    if mapping.entries:
        reader.read(entry, *mapping.entries, None)
    elif mapping.cls and (field := definitions.fields(mapping.cls).get(key)):
        reader.read(entry, field[0].module, field[1].annotation, None)
    _mark_margin(entry, key, None)


def _mark_margin(given: Input, name: str, default: Any) -> None:
    """An epsilon is the author's guard against 0, so setting it to 0 would show nothing."""
    is_small = type(default) is float and 0 < abs(default) < _LARGEST_MARGIN
    if is_small or not _MARGINS.isdisjoint(name.lower().split("_")):
        given.is_constant = True
        given.example = default if type(default) in (int, float) else 1e-8


def _take_example(inputs: Inputs, given: Input, value: Any, *, is_array: bool) -> None:
    shape = _shape_of(value)
    if given.form is Form.GENERATOR:
        return
    if any(not 0 < length <= _LONGEST_EXAMPLE for length in shape):
        return
    if given.form is Form.OPEN:
        if is_array and shape:
            given.form, given.shape = Form.ARRAY, shape
        elif shape:
            given.form, given.shape, given.is_tuple = Form.LIST, shape[:1], type(value) is tuple
            given.is_fixed_size = given.is_tuple
            element = inputs.part(given, ELEMENT)
            if type(value[0]) is not int:  # Whole numbers in a list seldom have to be.
                _take_example(inputs, element, value[0], is_array=False)
                element.example = None if shape[1:] or element.form in SCALARS else value[0]
        elif type(value) in _FORMS:
            given.form = _FORMS[type(value)]
    elif shape and not given.is_fixed_size:
        given.shape = shape if given.form is Form.ARRAY else shape[:1]
    given.example = value


def _shape_of(value: Any) -> tuple[int, ...]:
    if not isinstance(value, list | tuple):
        return ()
    return (len(value), *(_shape_of(value[0]) if value else ()))


def _take_description(given: Input, described: docstrings.Described) -> None:
    if given.form is Form.OPEN and described.form:
        given.form = described.form
    if given.form is Form.ARRAY and given.example is None:
        given.shape = given.shape[:1] * described.axes
    if described.is_nonempty:
        given.size_limits.append(bool)
    example = given.example if type(given.example) in (int, float) else None
    for admits in described.limits:
        if given.form in (Form.LIST, Form.ARRAY) and admits(given.shape[0]) and not admits(1):
            given.size_limits.append(admits)
        elif example is None or admits(example):  # Otherwise we have misread the sentence.
            given.limits.append(admits)


def _literal(node: ir.Expr | None) -> Any:
    if isinstance(node, ir.Const):
        return node.value
    if isinstance(node, ir.Unary) and node.operator == "-":
        inner = _literal(node.operand)
        return -inner if type(inner) in (int, float) else _NO_VALUE
    if isinstance(node, ir.Display) and node.kind != "set":
        items = [_literal(item) for item in node.items]
        if not any(item is _NO_VALUE for item in items):
            return items if node.kind == "list" else tuple(items)
    return _NO_VALUE


def enum_members(cls: ir.Class) -> list[str]:
    return [
        target.variable.name
        for statement in cls.body
        if isinstance(statement, ir.Assign)
        for target in statement.targets
        if isinstance(target, ir.Name) and not target.variable.name.startswith("_")
    ]


def class_by_use(
    definitions: Definitions, use: ir.Node | None, name: str, function: ir.Function
) -> ir.Class | None:
    """The class of `other` in `other.name`: the method's own, or the one in the module to fit."""
    if function.owner and _has_member(definitions, function.owner, name):
        return function.owner
    if not isinstance(use, ir.Attribute) or not isinstance(use.value, ir.Name):
        return None
    owners = definitions.program.owners(function.module, name)
    if not owners:
        return None
    reads = (node for node in walk(definitions.body(function)) if isinstance(node, ir.Attribute))
    variable = use.value.variable
    names = {n.name for n in reads if isinstance(n.value, ir.Name) and n.value.variable is variable}
    fitting = [cls for cls in owners if all(_has_member(definitions, cls, each) for each in names)]
    # One plain attribute, such as `width`, is no sign of a class.
    is_sure = len(fitting) == 1 and (len(names) > 1 or definitions.method(fitting[0], name))
    return fitting[0] if is_sure else None


def _has_member(definitions: Definitions, cls: ir.Class, name: str) -> bool:
    initialiser = definitions.method(cls, "__init__")
    is_stored = initialiser is not None and name in definitions.stores(initialiser)
    return is_stored or name in definitions.fields(cls) or bool(definitions.find(cls, name))
