"""What other files need to know of a file, read off its masked text without a parser."""

import keyword
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from srfi94_lint.catalog.names import IMPLICIT_METHODS, NUMERIC_NAMES
from srfi94_lint.project.modules.targets import assigned_names, stored_attributes
from srfi94_lint.syntax.outline import (
    WORD,
    block_end,
    global_names,
    has_arithmetic,
    normal,
    squeeze,
    words,
)
from srfi94_lint.syntax.scan import Line, logical_lines, mask

_TRANSPARENT_DECORATORS = frozenset({
    "abstractmethod", "cache", "cached_property", "checked", "classmethod", "final", "jit",
    "lru_cache", "njit", "override", "property", "setter", "staticmethod", "wraps",
})  # fmt: skip
_KEYWORDS = frozenset(keyword.kwlist)
_COMMON_WORDS = _KEYWORDS | {"self"}

_DEFINITION = re.compile(rf"(?:async )?(def|class) ({WORD})")
_DECORATOR = re.compile(rf"@ ?(?:{WORD} ?\. ?)*({WORD})")
_DECLARED = re.compile(rf"(?m)^self\.({WORD}) ?:([^=\n]*)")
_SPECIAL_METHOD = re.compile(r"def __\w+__")
_IMPORT = re.compile(r"(?:\bfrom\b([^;:]*?))?\bimport\b([^;]*)")
_MASKED_STRING = re.compile(r"""["']( +)["']""")
_PLAIN_ALL = re.compile(r"""__all__ *= *[\[(](?: *["'] +["'] *(?:,|(?=\])))* *[\])]""")
_QUOTED_TYPE = re.compile(r"""(?:\w *:|->)[\w.\[| ]*["']( +)["']""")
_REFLECTION = re.compile(r"setattr|delattr|__dict__|vars ?\(|patch")
_QUOTED_NAME = re.compile(r"""["'](?:\w+\.)*(\w+)["']""")


@dataclass(frozen=True, slots=True)
class Index:
    """Sets of names are kept as words with spaces between, which load and store fastest."""

    has_arithmetic: bool
    words: str
    imports: str
    """Dotted names that may be modules. Relative ones start with dots."""
    stars: str
    """Those that are imported from with `*`."""
    variables: str
    """Names that may be the module's variables."""
    exports: str | None
    """The names in `__all__`, if that is a plain list which nothing else touches."""
    stored: str
    """Attributes bound or deleted on anything but `self`."""
    bases: str
    """The words among the bases of its classes."""
    numeric: str
    """Definitions that hold arithmetic or one of `NUMERIC_NAMES`."""
    mentions: dict[str, str]
    """The words in each other definition."""
    aliases: dict[str, str]
    """For a name that an import or an assignment binds, the names that it may stand for."""


def build_index(text: str) -> Index:
    return _Builder(text).index()


class _Builder:
    def __init__(self, text: str) -> None:
        self._text = text
        self._written = logical_lines(mask(text))
        self._lines = [Line(start, indent, squeeze(code)) for start, indent, code in self._written]
        self._quoted_types = {
            line.start: " ".join(self._unmasked(line, _QUOTED_TYPE))
            for line in self._written
            if '"' in line.text or "'" in line.text
        }
        self._stars: list[str] = []
        self._variables = set(global_names(self._lines))
        self._numeric: set[str] = set()
        self._mentions: dict[str, set[str]] = defaultdict(set)
        self._aliases: dict[str, set[str]] = defaultdict(set)

    def index(self) -> Index:
        code = "\n".join(line.text for line in self._lines)
        headers = re.findall(rf"(?m)^class {WORD}(.*)", code) if "class " in code else []
        bases = words(" ".join(headers))
        imports = list(self._imports())
        self._definitions(self._lines, None)
        for name, value in re.findall(rf"\n({WORD}) ?=(.*)", code) if bases else ():
            if name in bases:  # Inside a function, only such an alias can matter.
                self._aliases[name] |= words(value)
        return Index(
            has_arithmetic=has_arithmetic(code),
            words=_joined(words(_SPECIAL_METHOD.sub("def", code))),
            imports=_joined(imports),
            stars=_joined(self._stars),
            variables=_joined(self._variables - _KEYWORDS),
            exports=self._exports() if code.count("__all__") == 1 else None,
            stored=_joined(map(normal, self._stored())),
            bases=_joined(bases),
            numeric=_joined(self._numeric),
            mentions={n: _joined(ws) for n, ws in self._mentions.items() if n not in self._numeric},
            aliases={name: _joined(targets) for name, targets in self._aliases.items() if targets},
        )

    def _exports(self) -> str | None:
        for line in self._written:
            if line.indent == 0 and _PLAIN_ALL.fullmatch(line.text):
                names = self._unmasked(line, _MASKED_STRING)
                return _joined(names) if all(map(str.isidentifier, names)) else None
        return None

    def _unmasked(self, line: Line, strings: re.Pattern[str]) -> list[str]:
        spans = (match.span(1) for match in strings.finditer(line.text))
        return [self._text[line.start + start : line.start + end] for start, end in spans]

    def _types_in(self, lines: Sequence[Line]) -> str:
        """The names in their quoted annotations, which the mask hides."""
        quoted = (self._quoted_types.get(line.start, "") for line in lines)
        return " ".join(["", *words(" ".join(quoted))])

    def _stored(self) -> Iterator[str]:
        for line in self._lines:
            yield from stored_attributes(line.text)
        for line in self._written:
            if ('"' in line.text or "'" in line.text) and _REFLECTION.search(line.text):
                yield from _QUOTED_NAME.findall(self._text, line.start, line.end)

    def _imports(self) -> Iterator[str]:
        """Yield what is imported, and note the aliases on the way."""
        for line in self._lines:
            for package, items in _IMPORT.findall(line.text) if "import" in line.text else ():
                package = normal(package.replace(" ", ""))
                if package:
                    yield package
                prefix = f"{package}." if package.strip(".") else package
                for item in items.strip(" ()").split(","):
                    name, _, alias = item.partition(" as ")
                    name = normal(name.replace(" ", ""))
                    if name == "*":
                        self._stars.append(package)
                    elif name:
                        yield prefix + name
                    if alias := normal(alias.strip()):
                        self._define([alias], name)
                        self._aliases[alias] |= words(name)

    def _definitions(self, lines: Sequence[Line], owner: str | None) -> None:
        """Go through the lines of the module, or of the class `owner`."""
        owners = [owner] if owner else []
        position, is_opaque = 0, False
        while position < len(lines):
            text, end = lines[position].text, position + 1
            header = _DEFINITION.match(text)
            if owner is None and (":=" in text or not text.startswith("@")):
                self._variables |= words(header[2] if header and ":=" not in text else text)
            if text.startswith("@"):
                decorator = _DECORATOR.match(text)
                is_opaque |= not decorator or decorator[1] not in _TRANSPARENT_DECORATORS
            elif header:
                end = block_end(lines, position)
                name, rest, body = (
                    normal(header[2]),
                    text[header.end() :],
                    lines[position + 1 : end],
                )
                if header[1] == "class":
                    self._define([name], rest)
                    self._definitions(body, name)
                elif not is_opaque:
                    code = "\n".join([rest, *(line.text for line in body)])
                    code += self._types_in(lines[position:end])
                    self._define([name], code)
                    if name in IMPLICIT_METHODS:
                        # A call of the base's method is covered by the base's name.
                        self._define(owners, code.replace(name, ""))
                        for attribute, annotation in _DECLARED.findall(code):
                            self._define([normal(attribute)], annotation)
                is_opaque = False
            else:
                names = assigned_names(text)
                self._define([*names, *owners], text + self._types_in([lines[position]]))
                for name in names:
                    self._aliases[name] |= words(text) - names - _COMMON_WORDS
            position = end

    def _define(self, names: Sequence[str], code: str) -> None:
        if not names:
            return
        if has_arithmetic(code) or not NUMERIC_NAMES.isdisjoint(mentioned := words(code)):
            self._numeric.update(names)
        else:
            for name in names:
                self._mentions[name] |= mentioned - _COMMON_WORDS


def _joined(names: Iterable[str]) -> str:
    return " ".join(sorted(set(names)))
