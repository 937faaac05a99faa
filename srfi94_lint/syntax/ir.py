"""The small tree that the analysis walks: names are resolved and notation is gone.

Nodes compare by identity. `start` and `end` are offsets into the module's `Source.text`, and
leave out the parentheses around an expression, as in CPython's `ast`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, TypeVar, dataclass_transform

from srfi94_lint.syntax.docstrings import docstring_at
from srfi94_lint.syntax.source import Source

_T = TypeVar("_T")


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def _node(cls: type[_T]) -> type[_T]:
    return dataclass(slots=True, eq=False, repr=False, match_args=False)(cls)


@_node
class Scope:
    """The variables of a module, a class body or a function.

    A comprehension's variables are distinct `Variable`s that belong to the scope around it and
    are not in `variables`.
    """

    kind: Literal["module", "class", "function"]
    parent: Scope | None
    variables: dict[str, Variable] = field(default_factory=dict)


@_node
class Variable:
    """One name of one scope. A name that nothing binds (a builtin) belongs to the module."""

    name: str
    scope: Scope
    bindings: list[Stmt | Parameter | Expr] = field(default_factory=list)
    """What binds or deletes it in its own scope: a statement, a walrus or a comprehension."""
    annotation: Expr | None = None
    in_loop: bool = False
    """One of the bindings is inside a loop or a comprehension."""
    captured: bool = False
    """A function's variable that a nested function, lambda or generator expression uses."""
    volatile: bool = False
    """Another scope names it in `global` or `nonlocal`, or a generator expression binds it."""


@_node
class Node:
    start: int
    end: int


class Expr(Node):
    __slots__ = ()


class Stmt(Node):
    __slots__ = ()


@_node
class Const(Expr):
    """A number, string, bytes, `True`, `False`, `None` or `...`. A sign is a `Unary`."""

    value: object


@_node
class Text(Expr):
    """An f-string or t-string, reduced to the expressions in it."""

    parts: list[Expr]


@_node
class Name(Expr):
    variable: Variable


@_node
class Attribute(Expr):
    value: Expr
    name: str


@_node
class Subscript(Expr):
    """`value[index]`. Several indices are a tuple `Display`."""

    value: Expr
    index: Expr


@_node
class Slice(Expr):
    lower: Expr | None
    upper: Expr | None
    step: Expr | None


@_node
class Starred(Expr):
    value: Expr


@_node
class Call(Expr):
    """A keyword named `None` is `**mapping`."""

    function: Expr
    arguments: list[Expr]
    keywords: list[tuple[str | None, Expr]]


@_node
class Binary(Expr):
    operator: str
    left: Expr
    right: Expr


@_node
class Unary(Expr):
    """`-`, `+`, `~` or `not`."""

    operator: str
    operand: Expr


@_node
class Logic(Expr):
    """A flat run of `and` or of `or`."""

    operator: str
    operands: list[Expr]


@_node
class Compare(Expr):
    """A chain with one more operand than operators, which are spelled `<`, `is not`, `not in`."""

    operators: list[str]
    operands: list[Expr]


@_node
class Conditional(Expr):
    test: Expr
    then: Expr
    otherwise: Expr


@_node
class Walrus(Expr):
    target: Name
    value: Expr


@_node
class Display(Expr):
    kind: Literal["tuple", "list", "set"]
    items: list[Expr]


@_node
class DictDisplay(Expr):
    """A key of `None` is `**mapping`."""

    items: list[tuple[Expr | None, Expr]]


@_node
class Clause:
    target: Expr
    iterable: Expr
    conditions: list[Expr]


@_node
class Comprehension(Expr):
    """`key` is set for a dict. An unpacking element (`*xs`, `**d`) is `Starred`, with no key."""

    kind: Literal["list", "set", "dict", "generator"]
    key: Expr | None
    element: Expr
    clauses: list[Clause]


@_node
class Lambda(Expr):
    """The function's body is one `Return`."""

    function: Function


@_node
class Suspend(Expr):
    """A point at which other code runs."""

    kind: Literal["await", "yield", "yield from"]
    value: Expr | None


@_node
class Evaluate(Stmt):
    """An expression statement. Lone constants, docstrings among them, and `pass` are dropped."""

    value: Expr


@_node
class Assign(Stmt):
    targets: list[Expr]
    value: Expr


@_node
class Declare(Stmt):
    target: Expr
    annotation: Expr
    value: Expr | None


@_node
class Update(Stmt):
    """An augmented assignment; `operator` has no `=`."""

    operator: str
    target: Expr
    value: Expr


@_node
class Alias(Stmt):
    """A `type` statement."""

    target: Name
    value: Expr


@_node
class Delete(Stmt):
    targets: list[Expr]


@_node
class Return(Stmt):
    value: Expr | None


@_node
class Raise(Stmt):
    exception: Expr | None
    cause: Expr | None


@_node
class Assert(Stmt):
    test: Expr
    message: Expr | None


@_node
class Jump(Stmt):
    kind: Literal["break", "continue"]


@_node
class If(Stmt):
    """`if` and every `elif`, flat."""

    arms: list[tuple[Expr, list[Stmt]]]
    otherwise: list[Stmt]


@_node
class While(Stmt):
    """`assigned` holds the variables that the test or the body binds, in source order."""

    test: Expr
    body: list[Stmt]
    otherwise: list[Stmt]
    assigned: list[Variable]


@_node
class For(Stmt):
    """`assigned` holds the variables that the body binds, in source order."""

    target: Expr
    iterable: Expr
    body: list[Stmt]
    otherwise: list[Stmt]
    assigned: list[Variable]
    is_async: bool


@_node
class Handler:
    kinds: Expr | None
    target: Name | None
    body: list[Stmt]


@_node
class Try(Stmt):
    """With `except*` (`is_group`), several handlers can run in turn."""

    body: list[Stmt]
    handlers: list[Handler]
    otherwise: list[Stmt]
    final: list[Stmt]
    is_group: bool


@_node
class With(Stmt):
    """One context manager; several nest."""

    manager: Expr
    target: Expr | None
    body: list[Stmt]
    is_async: bool


@_node
class Pattern(Node):
    """A `match` pattern, which binds what it matched to `target`, if any.

    `value` compares with `value`. `any` is a capture or `_`, with one part for `p as name`.
    `or` tries its parts. `class` tests for the class `value`; its parts are positional unless
    named in `names`, which covers the last of them. `sequence` may have one `star` part.
    `mapping` has a part for each value, and a `star` part for `**rest`.
    """

    kind: Literal["value", "any", "or", "class", "sequence", "mapping", "star"]
    value: Expr | None
    parts: list[Pattern]
    names: list[str]
    target: Name | None


@_node
class Case:
    pattern: Pattern
    guard: Expr | None
    body: list[Stmt]


@_node
class Match(Stmt):
    subject: Expr
    cases: list[Case]


@_node
class Import(Stmt):
    """One imported name: the module `module`, or its member `name`.

    `import a.b` binds `a`, so its module is `a`; that of `import a.b as c` is `a.b`. `level`
    counts leading dots. `from m import *` has the name `*` and no target.
    """

    target: Name | None
    module: str
    level: int
    name: str | None


@_node
class Parameter(Node):
    """Its span is the name's. The annotation and the default belong to the enclosing scope."""

    variable: Variable
    kind: Literal["positional", "either", "keyword", "*", "**"]
    annotation: Expr | None
    default: Expr | None


@_node
class Function(Stmt):
    """A `def`, or the inside of a lambda (no `target`). `start` is at `def` or `async`.

    The body of a top-level function or method is parsed when `body()` is first called, which
    raises `SourceError` if it cannot be. Until then `scope` holds only the parameters.
    """

    name: str
    qualified_name: str
    target: Name | None
    parameters: list[Parameter]
    returns: Expr | None
    decorators: list[Expr]
    scope: Scope
    body: Callable[[], list[Stmt]]
    body_start: int
    """The offset after the header's colon."""
    is_async: bool
    is_generator: bool
    owner: Class | None
    """The class in whose body it is defined."""
    module: Module

    @property
    def docstring(self) -> str:
        """Without its indentation, or empty if there is none. The body is not parsed for it."""
        text, masked = self.module.source.text, self.module.code
        return docstring_at(text, masked, self.body_start) if self.target else ""


@_node
class Class(Stmt):
    name: str
    qualified_name: str
    target: Name
    bases: list[Expr]
    keywords: list[tuple[str | None, Expr]]
    decorators: list[Expr]
    scope: Scope
    body: list[Stmt]
    module: Module
    docstring: str = ""


@_node
class Module:
    """`functions` and `classes` list, in source order, all that are not inside a function."""

    source: Source
    scope: Scope
    body: list[Stmt]
    functions: list[Function]
    classes: list[Class]
    star_imports: list[Import]
    code: str
    """`Source.text` with comments and the insides of strings blanked; offsets are the same."""
