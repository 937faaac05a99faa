"""Values as code that makes them, in the globals of the module that is being checked."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from srfi94_lint.syntax import ir
from srfi94_lint.witness.inputs.forms import RESULT, Form
from srfi94_lint.witness.limits import is_array
from srfi94_lint.witness.objects import (
    Closure,
    Instance,
    LibraryName,
    LibraryValue,
    OpenMapping,
    ProjectClass,
    Unknown,
)
from srfi94_lint.witness.signals import Value

_LONGEST_LIST = 12


class Speller:
    """`imports` gathers the statements that the code needs first.

    `expand` gives an unknown object's attributes, or a function's result, by key.
    """

    def __init__(
        self,
        home: ir.Module,
        expand: Callable[[Unknown], dict[str, Value]],
        module_name: Callable[[ir.Module], str],
    ) -> None:
        self._module_name = module_name
        self._home = home
        self._expand = expand
        self.imports: set[str] = set()

    def call(self, head: str, positional: Sequence[Value], keywords: Mapping[str, Value]) -> str:
        named = (
            f"{key}={self.value(value)}" if key.isidentifier() else f"**{self.value({key: value})}"
            for key, value in keywords.items()
            if key
        )
        return f"{head}({', '.join([*map(self.value, positional), *named])})"

    def value(self, value: Value) -> str:
        if isinstance(value, LibraryValue):
            return value.spelled(self.imports)
        if is_array(value):
            return self._array(value)
        if isinstance(value, float) and not math.isfinite(value):
            return f'float("{value}")'
        if isinstance(value, list):
            return self._list(value)
        if isinstance(value, tuple):
            return f"({', '.join(map(self.value, value))}{',' * (len(value) == 1)})"
        if isinstance(value, set):
            return f"{{{', '.join(sorted(map(self.value, value)))}}}" if value else "set()"
        if isinstance(value, dict):
            pairs = (f"{self.value(key)}: {self.value(item)}" for key, item in value.items())
            text = f"{{{', '.join(pairs)}}}"
            return f"pd.DataFrame({text})" if self._is_frame(value) else text
        if isinstance(value, Decimal | Fraction | timedelta | datetime):
            kind = type(value)
            name = self.imported(kind.__module__.lstrip("_"), kind.__name__)
            return name + repr(value)[repr(value).index("(") :].replace("'", '"')
        if isinstance(value, Instance):
            return value.spelling or (self._unknown(value.origin) if value.origin else "None")
        if isinstance(value, ProjectClass | Closure):
            return self.definition(
                value.node if isinstance(value, ProjectClass) else value.function
            )
        if isinstance(value, LibraryName):  # No other is an input than a generator.
            if value.name == "random":
                return f"{self.imported('random', 'Random')}(0)"
            return f"{self._numpy()}.random.default_rng(0)"
        if isinstance(value, Unknown):
            return self._unknown(value)
        text = repr(value)
        is_plain_text = isinstance(value, str | bytes) and '"' not in text and "\\" not in text
        return text.replace("'", '"') if is_plain_text else text

    def _is_frame(self, mapping: dict[Value, Value]) -> bool:
        kinds = {each.class_names[0] for each in mapping.values() if isinstance(each, LibraryValue)}
        is_declared = isinstance(mapping, OpenMapping) and mapping.origin.input.is_frame
        if is_declared or kinds == {"pandas.Series"}:
            self.imports.add("import pandas as pd")
        return is_declared or kinds == {"pandas.Series"}

    def definition(self, node: ir.Class | ir.Function) -> str:
        """The name of a class or function, imported if another module has it."""
        if node.module is not self._home:
            outermost = node.qualified_name.partition(".")[0]
            self.imports.add(f"from {self._module_name(node.module)} import {outermost}")
        return node.qualified_name

    def imported(self, module: str, name: str) -> str:
        """A name for something of a library, with an import unless the module has that one."""
        variable = self._home.scope.variables.get(name)
        if not any(
            isinstance(each, ir.Import) and (each.module, each.name) == (module, name)
            for each in (variable.bindings if variable else ())
        ):
            self.imports.add(f"from {module} import {name}")
        return name

    def _numpy(self) -> str:
        """Without hiding a global `np` that the code needs to be something else."""
        for name in ("np", "numpy", "onp"):
            variable = self._home.scope.variables.get(name)
            bindings = variable.bindings if variable else []
            if not bindings:
                self.imports.add("import numpy" + (f" as {name}" if name != "numpy" else ""))
                return name
            if all(
                isinstance(b, ir.Import) and (b.module, b.name) == ("numpy", None) for b in bindings
            ):
                return name
        return "numpy"

    def _array(self, array: Value) -> str:
        numpy, dtype = self._numpy(), array.dtype.name
        typed = "" if dtype in ("float64", "int64", "bool") else f', dtype="{dtype}"'
        shape = array.shape[0] if array.ndim == 1 else array.shape
        if not array.size or (array.size > 3 and (array == array.flat[0]).all()):
            fill = array.flat[0].item() if array.size else 0
            typed = "" if dtype == "float64" else f', dtype="{dtype}"'
            if fill in (0, 1):
                return f"{numpy}.{'ones' if fill else 'zeros'}({shape}{typed})"
            return f"{numpy}.full({shape}, {fill}{typed})"
        return f"{numpy}.array({self.value(array.tolist())}{typed})"

    def _list(self, items: Sequence[Value]) -> str:
        texts = list(map(self.value, items))
        if len(texts) > _LONGEST_LIST and isinstance(items[0], int | float | str):
            for period in range(1, 36):
                rounds, rest = divmod(len(texts), period)
                if not rest and texts[:period] * rounds == texts:
                    return f"[{', '.join(texts[:period])}] * {rounds}"
        return f"[{', '.join(texts)}]"

    def _unknown(self, value: Unknown) -> str:
        given = value.input
        parts = self._expand(value)
        if given.form is Form.FUNCTION:
            return f"lambda *args, **kwargs: {self.value(parts.get(RESULT))}"
        if given.form in (Form.OBJECT, Form.INSTANCE):
            attributes = {k[1:]: v for k, v in parts.items() if k.startswith(".")}
            return self.call(self.imported("types", "SimpleNamespace"), [], attributes)
        return "object()" if given.is_tested else "None"

    def assembled(self, instance: Instance, name: str) -> list[str]:
        """Statements that make an object without its constructor, with the attributes read."""
        parts = self._expand(instance.origin) if instance.origin else {}
        return [
            f"{name} = object.__new__({self.definition(instance.cls)})",
            *(
                f"{name}{key} = {self.value(value)}"
                for key, value in parts.items()
                if key[0] == "."
            ),
        ]


def text_of(module: ir.Module, node: ir.Node) -> str:
    """A node as the user wrote it, on one line."""
    return " ".join(module.source.text[node.start : node.end].split())
