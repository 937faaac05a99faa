"""The project's classes: their ancestors, their heirs, and where a member is defined."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

from srfi94_lint.analysis.memo import Memo
from srfi94_lint.analysis.names import Names
from srfi94_lint.analysis.program import Program
from srfi94_lint.catalog.tensors.lookup import MODULE_BASES, PLAIN_MODULES, canonical
from srfi94_lint.syntax import ir

Record = Literal["", "dataclass", "tuple", "model"]

CONSTRUCTORS = ("__init__", "__post_init__")
_INERT_BASES = {"builtins.object", "abc.ABC", "typing.Generic", *PLAIN_MODULES}
_INERT_DECORATORS = {"typing.final", "functools.total_ordering", "enum.unique", "srfi94.checked"}
_ENUMS = {"enum.Enum", "enum.IntEnum", "enum.Flag", "enum.IntFlag"}
_NUMBER_BASES = {
    "builtins.float": "builtins.float",
    **dict.fromkeys(("builtins.int", "enum.IntEnum", "enum.IntFlag"), "builtins.int"),
}
_RECORDS: dict[str, Record] = {
    "dataclasses.dataclass": "dataclass",
    "attrs.define": "model",
    "attrs.frozen": "model",
    "pydantic.dataclasses.dataclass": "model",
    "pydantic.BaseModel": "model",
    "typing.NamedTuple": "tuple",
}


@dataclass(slots=True, eq=False)
class ClassInfo:
    node: ir.Class
    lineage: list[ClassInfo | None] = field(default_factory=list)
    """The method resolution order. `None` is a class that we cannot read."""
    record: Record = ""
    """How a constructor is generated for it. A `model` may convert its arguments."""
    generates: bool = False
    """Its own decorator or base makes its constructor, which it does not just inherit."""
    is_protocol: bool = False
    """Any class with the same methods can stand for it."""
    is_altered: bool = False
    """A decorator or a metaclass may have done anything to it."""

    number_base: str = ""
    """`builtins.int` or `builtins.float`, if it inherits from one."""
    is_enum: bool = False
    is_flag: bool = False
    has_unknown_base: bool = False
    """It inherits from something that is neither readable nor a number or an enum."""
    library_bases: frozenset[str] = frozenset()
    """The qualified names of its ancestors outside the project."""

    @property
    def called_method(self) -> str:
        """The method that a call of an instance runs, which for a PyTorch module is `forward`."""
        through = [MODULE_BASES[base] for base in self.library_bases if base in MODULE_BASES]
        return through[0] if through and not self.find("__call__") else "__call__"

    @property
    def is_opaque(self) -> bool:
        return any(info is None or info.is_altered for info in self.lineage)

    @property
    def is_frozen(self) -> bool:
        """Whether `setattr` raises for its instances."""
        return self.record == "tuple" or self.has_option("frozen")

    def has_option(self, name: str) -> bool:
        """Whether a decorator is given `name=True`, as in `@dataclass(frozen=True)`."""
        calls = (each for each in self.node.decorators if isinstance(each, ir.Call))
        values = (dict(call.keywords).get(name) for call in calls)
        return any(isinstance(value, ir.Const) and value.value is True for value in values)

    def find(self, name: str, after: ClassInfo | None = None) -> ir.Variable | None:
        """The class variable that a member's name means, if no unread class comes first."""
        start = self.lineage.index(after) + 1 if after in self.lineage and after else 0
        for info in self.lineage[start:]:
            if info is None:
                return None
            variable = info.node.scope.variables.get(name)
            if variable and variable.bindings:
                return variable
        return None

    def declarations(self) -> dict[str, tuple[ir.Class, ir.Declare]]:
        """The annotated class variables, in the order of a generated constructor."""
        return {
            statement.target.variable.name: (info.node, statement)
            for info in reversed(self.lineage)
            if info
            for statement in info.node.body
            if isinstance(statement, ir.Declare) and isinstance(statement.target, ir.Name)
        }


class Classes:
    def __init__(self, program: Program, names: Names) -> None:
        self._program = program
        self._names = names
        self._infos: dict[ir.Class, ClassInfo] = {}
        self.info = Memo(program.tracker, self._info, self._infos.__getitem__)
        self.heirs = Memo(program.tracker, self._heirs, lambda _: [])
        """Every subclass in the neighbourhood. `None` is one that a function defines."""
        self._overridden = Memo(program.tracker, self._is_overridden)

    def _info(self, node: ir.Class) -> ClassInfo:
        info = self._infos.setdefault(node, ClassInfo(node))
        info.lineage = [info, None]  # What a class that inherits from itself is left with.
        self._describe(info)
        return info

    def _describe(self, info: ClassInfo) -> None:
        node, names = info.node, self._names
        order: list[ClassInfo | None] = []
        for base in node.bases:
            base = base.value if isinstance(base, ir.Subscript) else base
            entity, name = (
                names.of_expression(node.module, base),
                names.qualified(node.module, base),
            )
            info.is_protocol |= name == "typing.Protocol"
            info.library_bases |= {canonical(name)} if name else set()
            if isinstance(entity, ir.Class):
                parent = self.info(entity)
                info.library_bases |= parent.library_bases
                order += parent.lineage
                info.record = info.record or parent.record
                info.number_base = info.number_base or parent.number_base
                info.is_enum |= parent.is_enum
                info.is_flag |= parent.is_flag
                info.has_unknown_base |= parent.has_unknown_base
            elif name in _RECORDS:
                info.record, info.generates = _RECORDS[name], True
            elif name not in _INERT_BASES:
                order.append(None)
                info.number_base = info.number_base or _NUMBER_BASES.get(name, "")
                info.is_enum |= name in _ENUMS
                info.is_flag |= name in _ENUMS and name.endswith("Flag")
                info.has_unknown_base |= name not in _NUMBER_BASES and name not in _ENUMS
        for name in (names.qualified(node.module, decorator) for decorator in node.decorators):
            info.record = _RECORDS.get(name, info.record)
            info.is_altered |= name not in _RECORDS and name not in _INERT_DECORATORS
        info.generates |= info.record == "model" or any(
            names.qualified(node.module, decorator) in _RECORDS
            and not (isinstance(decorator, ir.Call) and "init" in dict(decorator.keywords))
            for decorator in node.decorators
        )
        info.is_altered |= any(
            key == "metaclass" and names.qualified(node.module, value) != "abc.ABCMeta"
            for key, value in node.keywords
        )
        # A shared ancestor comes after all that inherit from it.
        info.lineage = [info, *(c for i, c in enumerate(order) if not c or c not in order[i + 1 :])]

    def _heirs(self, info: ClassInfo) -> list[ClassInfo | None]:
        found: dict[ClassInfo | None, None] = {}
        for node in self._program.heirs(info.node):
            if node is None:
                found[None] = None
            elif (heir := self.info(node)) is not info and info in heir.lineage:
                found |= dict.fromkeys([heir, *self.heirs(heir)])
        return list(found)

    def is_overridden(self, info: ClassInfo, name: str) -> bool:
        return self._overridden((info, name))

    def _is_overridden(self, member: tuple[ClassInfo, str]) -> bool:
        info, name = member
        own = info.find(name)
        heirs = self.heirs(info)
        return info.is_protocol or any(heir is None or heir.find(name) is not own for heir in heirs)
