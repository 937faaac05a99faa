"""Operators, truth and subscripts, on values that may still be open."""

from __future__ import annotations

import operator
from collections import deque
from collections.abc import Callable
from itertools import islice

from srfi94_lint.witness.evaluator.calls import Calls
from srfi94_lint.witness.evaluator.state import ITEMS_PER_STEP, Mismatch
from srfi94_lint.witness.inputs.forms import Form
from srfi94_lint.witness.inputs.plans import Exactly
from srfi94_lint.witness.library.natives import form_like, jittered, opened, run_native
from srfi94_lint.witness.limits import (
    CONTAINERS,
    MOST_ITEMS,
    MOST_WORK,
    SEQUENCES,
    is_array,
    require,
    require_small_result,
    size_of,
    weight,
)
from srfi94_lint.witness.objects import (
    Instance,
    LibraryName,
    LibraryValue,
    OpenMapping,
    ProjectClass,
    Unknown,
)
from srfi94_lint.witness.signals import GiveUp, Value

_Operator = Callable[[Value, Value], Value]
_NAMES = {
    "+": "add", "-": "sub", "*": "mul", "/": "truediv", "//": "floordiv", "%": "mod", "**": "pow",
    "@": "matmul", "&": "and", "|": "or", "^": "xor", "<<": "lshift", ">>": "rshift",
}  # fmt: skip
_ORDERS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_BINARY: dict[str, _Operator] = {
    symbol: getattr(operator, f"__{name}__") for symbol, name in (_NAMES | _ORDERS).items()
}
_IN_PLACE: dict[str, _Operator] = {
    symbol: getattr(operator, f"__i{name}__") for symbol, name in _NAMES.items()
}
_UNARY: dict[str, Callable[[Value], Value]] = {
    "-": operator.neg,
    "+": operator.pos,
    "~": operator.invert,
}
_BITWISE = frozenset({"&", "|", "^", "<<", ">>"})
_REALS = (float, int)


class Operators(Calls):
    def binary(self, operator: str, left: Value, right: Value, *, in_place: bool = False) -> Value:
        function = (_IN_PLACE if in_place else _BINARY)[operator]
        if type(left) not in _REALS or type(right) not in _REALS or operator in ("**", "<<"):
            return self._general(operator, function, left, right)
        self.operands = left, right
        try:
            result = function(left, right)
        except (ArithmeticError, ValueError) as error:
            raise self.fail(error) from None
        except TypeError as error:
            raise self.fail(error, Form.ARRAY if operator == "@" else Form.INTEGER) from None
        if type(result) is int:
            size_of(result)
        return jittered(self, result) if self.jitter else result

    def _general(self, operator: str, function: _Operator, left: Value, right: Value) -> Value:
        if operator in ("==", "!=") and (answer := self._equal_objects(left, right)) is not None:
            return answer == (operator == "==")
        left = self.need(left, _operand_form(operator, right))
        if operator == "%" and isinstance(left, str | bytes):
            return self.text()
        right = self.need(right, _operand_form(operator, left))
        if function is _IN_PLACE["+"] and isinstance(left, list | deque) and not is_array(right):
            right = right if isinstance(right, int | float) else self.listed(right)
        if is_array(left) or is_array(right):
            left, right = opened(self, left), opened(self, right)
        elif operator in _ORDERS or isinstance(left, set | frozenset | dict):
            self.spend(weight((left, right)) // ITEMS_PER_STEP)
        require_small_result(operator, left, right)
        is_sequence = isinstance(left, list | tuple) or isinstance(right, list | tuple)
        wanted = Form.ARRAY if is_sequence or operator == "@" else Form.INTEGER
        if operator == "*" and is_sequence and self._is_guessed_list(left, right):
            self.suspect(Form.ARRAY)
        return run_native(self, function, (left, right), wanted=wanted)

    def _is_guessed_list(self, left: Value, right: Value) -> bool:
        """`2 * x` more often scales an array than it repeats a list from outside."""
        items = left if isinstance(left, list | tuple) else right
        guessed = (each for each in self.inputs.among(self.reads) if not each.is_settled)
        return len(items) > 1 and any(each.form is Form.LIST for each in guessed)

    def _equal_objects(self, left: Value, right: Value) -> bool | None:
        """Whether an unknown object equals something. `None` if they are data."""
        for one, other in ((left, right), (right, left)):
            if type(one) is LibraryName and type(other) is not Unknown:
                return _is_named(other, one.name)
            is_thing = other is None or type(other) in (Instance, ProjectClass, LibraryName)
            if type(one) is Unknown and (is_thing or one.input.form is Form.OBJECT):
                if one is other or other is None or not one.input.is_assumed:
                    return one is other
                if type(other) not in _REALS:
                    return self.truth(self.assume(self.node, self.quoted()))
        return None

    def unary(self, operator: str, operand: Value) -> Value:
        if type(operand) is float and operator == "-":
            return -operand
        operand = self.need(operand, Form.INTEGER if operator == "~" else Form.NUMBER)
        wanted = Form.INTEGER if operator == "~" else Form.ARRAY
        return run_native(self, _UNARY[operator], (operand,), wanted=wanted)

    def compare(self, operator: str, left: Value, right: Value) -> Value:
        if operator in _ORDERS:
            return self.binary(operator, left, right)
        if operator in ("is", "is not"):
            return self._identical(left, right) == (operator == "is")
        return self._contains(right, left) == (operator == "in")

    def _identical(self, left: Value, right: Value) -> bool:
        if type(left) is Unknown:
            left.input.is_tested = True
            if type(right) is bool:
                left = self.need(left, Form.FLAG)
        if type(left) in (LibraryName, ProjectClass):
            return type(left) is type(right) and bool(left == right)
        return left is right

    def _contains(self, container: Value, item: Value) -> bool:
        if type(container) is Unknown and container.input.form is Form.OBJECT:
            return self.truth(self.assume(self.node, self.quoted()))
        container = self.need(container, Form.MAPPING if type(item) is str else Form.LIST)
        if type(container) is Instance:
            answer = self.special(container, "__contains__", item)
            if answer is not NotImplemented:
                return self.truth(answer)
            container = list(self.iterate(container))
        first = next(iter(container), None) if isinstance(container, CONTAINERS) else container
        if type(item) is not Unknown or item.input.form is not Form.OBJECT:
            item = self.need(item, form_like(first))
        if type(container) is OpenMapping:
            self.offer(container, item, optional=False)
        if type(container) is range and type(item) is int:
            return item in container
        is_hashed = isinstance(container, dict | set | frozenset)
        self.spend(weight(item if is_hashed else (container, item)) // ITEMS_PER_STEP)
        if is_array(container) or is_array(item):
            require_small_result("==", container, item)
        return bool(run_native(self, operator.contains, (container, item), wanted=Form.LIST))

    def truth(self, value: Value) -> bool:
        if type(value) is bool:
            return value
        if type(value) is Unknown:
            given = value.input
            self.reads |= given.sources
            if given.form in (Form.OPEN, Form.OBJECT, Form.FUNCTION):
                given.is_tested = True
                return self.plan.changes.get(given) != Exactly(False)
            value = self.need(value, Form.FLAG)
        if type(value) is OpenMapping:
            self.offer_items(value)
        if is_array(value) and value.size != 1:
            raise self.fail(ValueError("the truth of an array"), Form.NUMBER)
        return bool(run_native(self, bool, (value,)))

    def item(self, container: Value, index: Value) -> Value:
        if type(container) in (list, tuple) and type(index) is int:
            if -len(container) <= index < len(container):
                return self.settled(container[index])
            needed = index + 1 if index >= 0 else -index
            raise self.fail(IndexError(index), form_of_short(container), needed)
        if type(container) in (LibraryName, ProjectClass):
            return self._of_named(container, index)
        container, index = self._subscripted(container, index)
        if type(container) is OpenMapping:
            self.offer(container, index, optional=False)
            is_key = type(index) in (str, int)
            if not is_key or (
                index not in container and (index,) not in container.origin.input.parts
            ):
                raise GiveUp("a key that we cannot spell")
        elif (
            type(container) is dict
            and _keys(container)
            and type(index) in (str, int, float)
            and index not in container
        ):
            raise Mismatch(KeyError(), self.node, self.reads, Form.TEXT, choices=_keys(container))
        wanted = _container_form(container, index)
        return self.settled(run_native(self, operator.getitem, (container, index), wanted=wanted))

    def _of_named(self, container: Value, index: Value) -> Value:
        if type(container) is ProjectClass:
            is_enum = self.definitions.ancestry(container.node).is_enum
            return self.attribute(container, index) if is_enum and type(index) is str else container
        if container.name in ("numpy.r_", "numpy.c_", "numpy.s_"):
            parts = list(index) if type(index) is tuple else [index]
            if container.name == "numpy.s_":
                return index
            joiner = "numpy.hstack" if container.name == "numpy.r_" else "numpy.column_stack"
            return self.call(LibraryName(self, joiner), [parts])
        return self.assume((container.name, self.quoted()), self.quoted())

    def set_item(self, container: Value, index: Value, value: Value) -> None:
        container, index = self._subscripted(container, index)
        if is_array(container) or isinstance(container, LibraryValue):
            value = opened(self, value)
        if type(index) is slice and not is_array(container):
            value = self.listed(value) if isinstance(container, list) else value
        if type(container) is not Instance and (is_array(container) or type(index) is slice):
            weight(value)
        wanted = _container_form(container, index)
        run_native(self, operator.setitem, (container, index, value), wanted=wanted)
        size_of(container)

    def delete_item(self, container: Value, index: Value) -> None:
        run_native(self, operator.delitem, self._subscripted(container, index))

    def _subscripted(self, container: Value, index: Value) -> tuple[Value, Value]:
        container = self.need(container, _container_form(None, index))
        if type(container) is Instance:
            return container, index
        if isinstance(container, dict):
            if type(index) is Unknown and type(container) is not OpenMapping:
                index.input.choices = index.input.choices or _keys(container)
            if type(index) is not Unknown or index.input.form is not Form.OBJECT:
                index = self.need(index, form_like(next(iter(container), "")))
            weight(index)
        elif type(index) is not int:
            index = opened(self, index, Form.INTEGER)
            if is_array(container):
                work = container.size
                for part in index if type(index) is tuple else (index,):
                    work *= weight(part) if type(part) in (list, tuple) or is_array(part) else 1
                require(work <= MOST_WORK * MOST_ITEMS // 256)
        return container, index


def _operand_form(operator: str, other: Value) -> Form:
    if operator == "@":
        return Form.ARRAY
    if operator in _BITWISE or (operator == "*" and isinstance(other, SEQUENCES)):
        return Form.INTEGER
    is_alike = operator in _ORDERS or operator in ("+", "-")
    return form_like(other) if is_alike else Form.NUMBER


def _container_form(container: Value, index: Value) -> Form:
    """What a subscript asks its container to be."""
    if type(index) is str:
        return Form.MAPPING
    if type(index) is tuple or index is None or index is ... or (is_array(index) and index.ndim):
        return Form.ARRAY
    if type(index) in (bool, list):
        return Form.ARRAY
    if container is not None and isinstance(index, float):
        return Form.INTEGER
    return Form.LIST


def _is_named(value: Value, name: str) -> bool:
    """Whether a value is the library's object of that name, as a dtype can be."""
    if type(value) is LibraryName:
        return value.name == name
    is_dtype = type(value).__module__.startswith("numpy") and not is_array(value)
    short = name.rpartition(".")[2]
    return is_dtype and str(value) in (short, f"{short}64")


def form_of_short(items: Value, otherwise: Form = Form.LIST) -> Form:
    """A tuple of integers that is too short is likely the shape of an array with too few axes."""
    is_shape = type(items) is tuple and all(type(item) is int for item in items)
    return Form.ARRAY if is_shape else otherwise


def _keys(table: dict[Value, Value]) -> tuple[Value, ...]:
    """A few of the keys that an input could be."""
    return tuple(key for key in islice(table, 6) if type(key) in (str, int))
