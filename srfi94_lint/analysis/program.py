"""What the analysis may ask about code outside the module in hand."""

from __future__ import annotations

from collections.abc import Mapping, Sequence, Set
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple, Protocol

if TYPE_CHECKING:
    from srfi94_lint.analysis.memo import Tracker
    from srfi94_lint.syntax.ir import Class, Function, Import, Module

LARGEST_CALLEE = 480
"""The size of the largest function that a call is followed into."""
SMALL_CALLEE = 60
"""The size up to which a call is followed for its value alone."""
LARGEST_INNER_CALLEE = 160
"""The size of the largest function that is followed from inside a callee."""
INTEGER_USES = "#integers"
"""Counts as a risky word if a float may reach an index, a size or the like."""
NAMESPACE_WRITE = "#globals"
"""What a module mentions if it writes to `globals()`."""
COMPUTED_STORE = "*"
"""Counts as stored if something binds attributes by computed names, as `setattr(x, key, v)` does.

If it is plain which class or module `x` is, its name follows.
"""
CHANGED_TABLE = "[]"
"""Counts as stored, with an upper-case name after it, unless that name's value is only read."""


class Access(StrEnum):
    """What a method does to an attribute of `self`."""

    BIND = "="
    ANNOTATE = ":"
    WRITE_ITEM = "["
    GROW = "+"
    """It calls the attribute's `append` or `add`."""
    DYNAMIC = "*"
    """It may bind any attribute, as `setattr` does. No name follows this one."""


class Outline(NamedTuple):
    size: int
    """About how many statements and expressions it has."""
    has_loop: bool
    has_raise: bool
    """It holds a `raise` or an `assert`."""
    has_result: bool


class Program(Protocol):
    """The user's own code, never third-party packages. Answers are the same on every call.

    A module's *neighbourhood* is its top-level package; for a file outside any package, it is
    the file and those beside it that import it. Answers never depend on which files are checked.
    """

    tracker: Tracker
    """Notes each question, and each call of a `Function.body`, so that results can be cached."""

    def resolve(self, importer: Module, name: str, level: int) -> Module | None:
        """The project module that an import names, or `None` if there is none that parses.

        `name` may be empty if `level` is not 0. A namespace package is an empty module.
        """

    def submodule(self, package: Module, name: str) -> Module | None:
        """The module `name` directly inside a package."""

    def stub(self, module: Module) -> Module | None:
        """The `.pyi` file that declares the module's types."""

    def stars(self, module: Module, name: str) -> Sequence[Import]:
        """Those of the module's star imports that may bind a name, in order."""

    def is_stored(self, module: Module, attribute: str) -> bool:
        """Whether the neighbourhood binds or deletes `x.attribute`, for an `x` other than `self`.

        `setattr` with that name as a literal counts. See also `COMPUTED_STORE` and `CHANGED_TABLE`.
        """

    def heirs(self, base: Class) -> Sequence[Class | None]:
        """The neighbourhood's classes that may inherit from it directly.

        `None` is one that a function defines, or stands for more than are worth parsing.
        """

    def accesses(self, owner: Class) -> Mapping[str, Sequence[Function]]:
        """The class's own methods, by what they do: an `Access`, and then an attribute's name."""

    def owners(self, module: Module, member: str) -> Sequence[Class]:
        """The module's classes that define a method or an attribute of that name."""

    def mentions(self, module: Module, word: str) -> bool:
        """Whether any code in the module may use a name or an attribute, or `NAMESPACE_WRITE`."""

    def is_captured(self, module: Module, name: str) -> bool:
        """Whether one of the module's functions or lambdas may use a name."""

    def is_used_at_top_level(self, module: Module, name: str) -> bool:
        """Whether code outside the module's functions may use a name. If so, all of it is read."""

    def users(self, module: Module, word: str) -> Sequence[Function]:
        """The module's functions and methods that mention a name or an attribute."""

    def callers(self, function: Function) -> Sequence[Function]:
        """The other functions and methods of its module that mention its name."""

    def outline(self, function: Function) -> Outline:
        """What can be told of a body without parsing it."""

    def can_fail(self, function: Function) -> bool:
        """Whether it, or a call in it that is followed, may meet a partial operation."""

    def risky_words(self, function: Function) -> Set[str] | None:
        """The operators and last names in it that may lead to a partial operation, if known."""

    def module_name(self, module: Module) -> str:
        """The dotted name under which it is imported."""

    def note_use(self, module: Module, name: str) -> None:
        """Record that the work under way rests on what the module's top level says of a name."""
