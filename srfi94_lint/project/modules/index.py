"""The index of a file: its definitions, and the names that each mentions, as plain data.

It answers questions about a whole package without LibCST. `indexer` builds it. Sets of names are
kept as strings with spaces between, which load and store fastest.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

# Mentions of what has no name.
FLOAT_LITERAL = "#float"
PARAMETER = "#parameter"
SEQUENCE = "#sequence"
SUBSCRIPT = "#subscript"
OPERATOR = "#operator"
CALL = "#call"
"""Of something that has no name, such as the result of a call."""
SLICE_STEP = "#step"
LAMBDA = "#lambda"
LOOP = "#loop"
RAISE = "#raise"
RETURN = "#return"
YIELD = "#yield"

LOCAL_FLOATS = (FLOAT_LITERAL, "/", "float")
"""The mentions that show a float without a look at any other definition."""

_ARGUMENTS = re.compile(r"\(\S*")


class Mention(NamedTuple):
    """A use of a dotted name or an operator, written `np.log(_`, `/(_,2` or `math.pi`.

    A name that follows some other expression, as in `f().max`, starts with a dot.
    """

    name: str
    arguments: tuple[str, ...] | None
    """For a call, each positional argument: a number's literal, `'` for another one, or `_`."""
    has_more: bool
    """Keywords or unpacking pass further arguments. This is written as a final `+`."""

    @property
    def is_operator(self) -> bool:
        return self.name[0] in "/%*<>"


@lru_cache(maxsize=1 << 16)
def read_mention(text: str) -> Mention:
    name, is_call, rest = text.partition("(")
    arguments = tuple(filter(None, rest.removesuffix("+").split(",")))
    return Mention(name, arguments if is_call else None, rest.endswith("+"))


class Definition(NamedTuple):
    """A function, class or variable outside any function, with all that is nested in it."""

    name: str
    """Qualified by the classes around it."""
    mentions: str
    """For a class, its bases."""
    accesses: str = ""
    """What a method does to attributes of `self`, as `analysis.program.Access` spells it."""
    decorators: str = ""
    size: int = 0
    """The number of statements and expressions in a function's body."""
    counted: str = ""
    """The mentioned names whose values may end up where only an integer will do, as in an index."""
    returned: str = ""
    """Those whose values may end up in the result."""
    given_floats: str = ""
    """The names that it may call with a float or a quotient."""

    @property
    def words(self) -> list[str]:
        """The parts of the dotted names that it mentions."""
        return _ARGUMENTS.sub("", self.mentions).replace(".", " ").split()

    def mentions_of(self, word: str) -> list[Mention]:
        found = map(read_mention, [text for text in self.mentions.split() if word in text])
        return [mention for mention in found if word in mention.name.split(".")]


_NO_CODE = Definition("", "")


class Extent(NamedTuple):
    """The rows of a function, with its decorators, and a digest of their text."""

    key: str
    """Its qualified name, with a number after it if an earlier function has that name too."""
    row: int
    end_row: int
    digest: str


@dataclass(frozen=True, slots=True)
class Index:
    """Of a file that CPython cannot read, it holds only `words` and what affects others."""

    is_readable: bool
    functions: tuple[Definition, ...] = ()
    """In the order of `ir.Module.functions`."""
    extents: tuple[Extent, ...] = ()
    """One for each of `functions`."""
    classes: tuple[Definition, ...] = ()
    variables: tuple[Definition, ...] = ()
    """Assignments in the module and its classes, and what methods put in attributes of `self`."""
    top_level: Definition = _NO_CODE
    """All code outside the bodies of functions."""

    imports: str = ""
    """Dotted names that may be modules. Relative ones start with dots."""
    stars: str = ""
    """Those that are imported from with `*`."""
    aliases: dict[str, str] = field(default_factory=dict)
    """What a name may stand for: `module:` or `module:name` if imported, or else a dotted name."""
    names: str = ""
    """The module's variables."""
    exports: str | None = None
    """The names in `__all__`, if that is a plain list which nothing else touches."""
    stored: str = ""
    """Attributes that are bound or deleted on anything but a method's `self`.

    It has the marks that `indirect_stores` makes too.
    """
    local_bases: str = ""
    """The words among the bases of classes that functions define."""
    words: str = ""

    signatures: dict[str, str] = field(default_factory=dict)
    """For each top-level `def` or `class`, a digest of its text without the functions' bodies."""
    statements: str = ""
    """The same for all other top-level statements together."""

    @property
    def definitions(self) -> tuple[Definition, ...]:
        return *self.functions, *self.classes, *self.variables, self.top_level

    def renamings(self) -> Iterator[tuple[str, str]]:
        """For each `from m import word as name`, the name and the word."""
        for name, targets in self.aliases.items():
            for target in targets.split():
                if (word := target.partition(":")[2]) and word != name:
                    yield name, word


def joined(names: Iterable[str]) -> str:
    """A set of names, as the index keeps it."""
    return " ".join(sorted(set(names)))
