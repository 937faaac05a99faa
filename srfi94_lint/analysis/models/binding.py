"""Matches the arguments of a library call with the parameters of its signature."""

from __future__ import annotations

from dataclasses import dataclass, field

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.state.terms import Term, literal
from srfi94_lint.catalog.lookup import find_row, signature_of
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Row
from srfi94_lint.catalog.signature import Parameter, Role, Signature
from srfi94_lint.syntax import ir


@dataclass(slots=True)
class Binding:
    name: str
    signature: Signature
    node: ir.Node
    given: dict[str, list[Argument]] = field(default_factory=dict)
    """By parameter. An argument that only repeats the default is left out."""
    is_recognised: bool = True
    """Every argument has found its parameter."""
    is_spread: bool = False
    """The call has `*` or `**` with values that are not known one by one."""

    def get(self, parameter: str) -> Argument | None:
        return self.given[parameter][0] if parameter in self.given else None

    def of_role(self, *roles: Role) -> dict[str, list[Argument]]:
        names = (p.name for p in self.signature.parameters if p.role in roles)
        return {name: self.given[name] for name in names if name in self.given}

    @property
    def is_modelled(self) -> bool:
        """Whether the row's result is true of this call."""
        return self.is_recognised and not self.of_role(Role.UNMODELLED)

    def row(self) -> tuple[Row, list[Argument]] | None:
        """The row for the operands that were passed, or else for those and the defaults."""
        parameters = [p for p in self.signature.parameters if p.role is Role.OPERAND]
        passed = len(self.of_role(Role.OPERAND))
        if all(parameter.name in self.given for parameter in parameters[:passed]):
            operands = [each for p in parameters[:passed] for each in self.given[p.name]]
            if row := find_row(self.name, len(operands)):
                return row, operands
        if any(p.default is ... and p.name not in self.given for p in parameters):
            return None
        operands = [self.get(p.name) or Argument(literal(p.default), self.node) for p in parameters]
        row = find_row(self.name, len(operands))
        return (row, operands) if row else None


def bind(name: str, arguments: Arguments) -> Binding | None:
    """`None` for a function that the catalog lacks."""
    name = name.replace("srfi94.unsafe.", "srfi94.")
    signature = signature_of(name)
    if signature is None:
        return None
    binding = Binding(name, signature, arguments.node)
    positional, keywords = list(arguments.positional), dict(arguments.keywords)
    for parameter in signature.parameters:
        if parameter.is_variadic:
            taken, positional = positional, []
        elif positional and not parameter.by_name_only:
            taken = [positional.pop(0)]
        else:
            taken = [keywords.pop(key) for key in parameter.names if key in keywords]
        if taken and (parameter.is_variadic or not _is_default(parameter, taken[0].term)):
            binding.given[parameter.name] = taken
    binding.is_spread = bool(arguments.unplaced)
    binding.is_recognised = not (positional or keywords or binding.is_spread)
    return binding


def _is_default(parameter: Parameter, term: Term) -> bool:
    is_kept = parameter.role is Role.OPERAND and parameter.default is not None
    has_default = parameter.default is not ... and not is_kept
    return has_default and term.op is Op.LITERAL and term.value == parameter.default
