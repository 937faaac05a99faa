"""The shape of a library's table, and how a call's arguments get their roles."""

import ast
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeVar

from srfi94_lint.catalog.tensors.libraries import Library

_T = TypeVar("_T")

_ROLES = {
    keyword: role
    for role, keywords in {
        "x": "input self a x1 tensor tensors data logits features t operand values array arrays"
        " arr input_tensor obj object xs",
        "y": "other b x2 exponent mat2 tensor1 end target",
        "z": "tensor2",
        "mask": "condition cond",
        "low": "min a_min clip_value_min x_min min_val min_value lower",
        "high": "max a_max clip_value_max x_max max_val max_value upper",
        "axis": "dim dims axes dimension",
        "keepdims": "keepdim keep_dims",
        "ddof": "correction",
        "shape": "size newshape sizes",
        "value": "fill_value",
        "p": "ord",
        "eps": "epsilon",
    }.items()
    for keyword in keywords.split()
}
"""The role that a keyword stands for, where a function has no role of that very name."""

_IGNORED = frozenset({
    "device", "layout", "memory_format", "name", "non_blocking", "pin_memory", "precision",
    "requires_grad", "generator", "seed", "_stacklevel",
})  # fmt: skip
"""The keywords that change no value."""

_NEEDED = ("x", "y", "z", "mask", "value", "weight", "reduction", "operands", "start", "func")
"""The roles that a call must fill, unless their default is `None`."""


class Signature(NamedTuple):
    positional: tuple[str, ...]
    rest: str
    """The role that takes all further positional arguments, if any."""
    keywords: Mapping[str, str]
    """The role of each keyword."""
    defaults: Mapping[str, object]


@cache
def _signature(text: str) -> Signature:
    """Reads `x axis=-1 *shape * name:role`. As in Python, what follows a star has only a name."""
    positional: list[str] = []
    rest, is_positional = "", True
    keywords: dict[str, str] = {}
    defaults: dict[str, object] = {}
    for word in text.split():
        is_positional &= not word.startswith("*")
        names, _, default = word.lstrip("*").partition("=")
        keyword, _, role = names.rpartition(":")
        if role:
            keywords[keyword or role] = role
            positional += [role] * is_positional
            rest = role if word.startswith("*") else rest
        if default:
            defaults[role] = ast.literal_eval(default)
    roles = set(keywords.values())
    synonyms = {keyword: role for keyword, role in _ROLES.items() if role in roles}
    return Signature(tuple(positional), rest, synonyms | keywords, defaults)


@dataclass(frozen=True, slots=True, eq=False)
class Function:
    """A library's function or method, as an operation of the one model of arrays."""

    name: str
    library: Library
    operation: str
    parameters: str
    in_place: bool = False
    """It writes its result into `x`, and returns that."""

    @property
    def signature(self) -> Signature:
        return _signature(self.parameters)

    def is_complete(self, given: Container[str]) -> bool:
        """Whether a call with arguments for these roles has all that the operation needs."""
        signature = self.signature
        roles = (role for role in signature.keywords.values() if role in _NEEDED)
        needed = dict.fromkeys(roles, True) | dict(signature.defaults)
        return all(role in given for role, default in needed.items() if default is not None)

    def bind(
        self, positional: Sequence[_T], keywords: Mapping[str, _T]
    ) -> tuple[dict[str, _T], list[_T], list[_T]]:
        """The arguments by role, those that `*rest` takes, and those that are not modelled."""
        signature = self.signature
        given = dict(zip(signature.positional, positional, strict=False))
        more = list(positional[len(signature.positional) :])
        rest, unmodelled = (more, []) if signature.rest else ([], more)
        for keyword, argument in keywords.items():
            role = signature.keywords.get(keyword)
            if role and role not in given:
                given[role] = argument
            elif keyword not in _IGNORED:
                unmodelled.append(argument)
        return given, rest, unmodelled


def functions(
    library: Library, modules: str, entries: Mapping[str, str], *, in_place: bool = False
) -> Iterator[Function]:
    """Reads a table whose keys are names and whose values are their parameters' roles.

    `sqrt` is the operation of that name, and `arccos:acos` is the operation `acos`.
    """
    for module in modules.split():
        for names, parameters in entries.items():
            for word in names.split():
                name, _, operation = word.partition(":")
                qualified = f"{module}.{name}{'_' * in_place}"
                yield Function(qualified, library, operation or name, parameters, in_place)


ELEMENTARY = (
    "abs acos acosh asin asinh atan atanh ceil cos cosh exp expm1 floor log log1p negative sign sin"
    " sinh sqrt square tan tanh"
)
"""The functions of one operand that most libraries have under these names."""
ARC_NAMES = "arccos:acos arccosh:acosh arcsin:asin arcsinh:asinh arctan:atan arctanh:atanh"
COMPARISONS = "greater:gt greater_equal:ge less:lt less_equal:le not_equal:ne"
