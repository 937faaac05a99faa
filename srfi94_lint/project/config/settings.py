"""Each file's settings: `[tool.srfi94-lint]` of the nearest `pyproject.toml`, under the flags."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from srfi94_lint.findings import Verdict
from srfi94_lint.project.config.globs import Globs, lineage, why_futile
from srfi94_lint.project.config.selection import DEFAULT_CODES, choose, expand
from srfi94_lint.project.usage import UsageError, nearest

BASELINE_NAME = "srfi94-baseline.json"
_CACHE_NAME = ".srfi94_cache"
_TABLE = "srfi94-lint"
_ROOT_MARKS = ("pyproject.toml", ".git")


@dataclass(frozen=True, slots=True)
class Options:
    """What the caller decides, over any settings file. `None` leaves a choice to the settings.

    Paths and patterns are relative to the working folder.
    """

    config: str | None = None
    select: Sequence[str] | None = None
    extend_select: Sequence[str] = ()
    ignore: Sequence[str] = ()
    strict: bool | None = None
    possible: bool | None = None
    exclude: Sequence[str] | None = None
    extend_exclude: Sequence[str] = ()
    force_exclude: bool = False
    source_roots: Sequence[str] | None = None
    baseline: str | None = None
    use_baseline: bool = True
    cache: bool = True
    cache_dir: str | None = None
    jobs: int | None = None


@dataclass(frozen=True, slots=True)
class FileIgnore:
    """One entry of `per-file-ignores`. A `negated` one holds for the files that do not match."""

    files: Globs
    negated: bool
    codes: frozenset[str]


@dataclass(frozen=True, slots=True, eq=False)
class Settings:
    """What holds for the files of one project. Paths are absolute.

    `file` is the settings file, if there is one. `baseline` need exist only if it was `named`.
    """

    root: str
    file: str | None
    codes: frozenset[str]
    file_ignores: tuple[FileIgnore, ...]
    strict: bool
    possible: bool
    exclude: tuple[Globs, ...]
    source_roots: tuple[str, ...]
    baseline: str
    baseline_named: bool
    cache_dir: str | None
    warnings: tuple[str, ...]

    def codes_for(self, path: str) -> frozenset[str]:
        """The codes that are reported in that file."""
        ignored = (i.codes for i in self.file_ignores if i.files.matches(path) != i.negated)
        return self.codes.difference(*ignored)

    def shows(self, verdict: Verdict) -> bool:
        if verdict is Verdict.POSSIBLE:
            return self.possible or self.strict
        return self.strict or verdict is not Verdict.UNPROVED

    def excludes(self, path: str) -> bool:
        return any(globs.matches(path) for globs in self.exclude)


class SettingsFinder:
    """Finds and remembers settings. It reads each file once: make a new one to see edits."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._found: dict[str, Settings] = {}
        self._by_folder: dict[str, Settings | None] = {}
        self._by_root: dict[str, Settings] = {}
        self._given = None
        if options.config is not None:
            file = os.path.abspath(options.config)
            if (table := _read_table(file)) is None:
                raise UsageError(f"{file}: there is no [tool.{_TABLE}] table")
            self._given = _combine(os.path.dirname(file), file, table, options)
        # Built at once, so that a bad flag is an error even if there is no file to check.
        self._defaults_at(os.getcwd())

    @property
    def warnings(self) -> list[str]:
        """About the settings that were used so far."""
        return list(dict.fromkeys(w for each in self._found.values() for w in each.warnings))

    def for_file(self, path: str) -> Settings:
        """The settings for an absolute path, which need not exist."""
        return self.for_folder(os.path.dirname(path))

    def for_folder(self, folder: str) -> Settings:
        """The settings for what an absolute folder holds."""
        if folder not in self._found:
            self._found[folder] = self._given or self._search(folder)
        return self._found[folder]

    def _search(self, folder: str) -> Settings:
        for above in lineage(folder):
            if settings := self._declared_in(above):
                return settings
        root = _holding(folder, BASELINE_NAME) or _holding(folder, *_ROOT_MARKS)
        return self._defaults_at(root or os.getcwd())

    def _declared_in(self, folder: str) -> Settings | None:
        if folder not in self._by_folder:
            file = os.path.join(folder, "pyproject.toml")
            table = _read_table(file) if os.path.isfile(file) else None
            settings = None if table is None else _combine(folder, file, table, self._options)
            self._by_folder[folder] = settings
        return self._by_folder[folder]

    def _defaults_at(self, root: str) -> Settings:
        if root not in self._by_root:
            self._by_root[root] = _combine(root, None, {}, self._options)
        return self._by_root[root]


def _holding(folder: str, *names: str) -> str | None:
    """The nearest folder, from this one up, that holds one of the names."""
    for above in lineage(folder):
        if any(os.path.exists(os.path.join(above, name)) for name in names):
            return above
    return None


def _is_text_list(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


_TEXT_LIST = ("a list of strings", _is_text_list)
_SWITCH = ("true or false", lambda value: isinstance(value, bool))
_KEYS: dict[str, tuple[str, Callable[[object], bool]]] = {
    "select": _TEXT_LIST,
    "extend-select": _TEXT_LIST,
    "ignore": _TEXT_LIST,
    "per-file-ignores": (
        "a table from file patterns to lists of codes",
        lambda value: isinstance(value, dict) and all(map(_is_text_list, value.values())),
    ),
    "exclude": _TEXT_LIST,
    "extend-exclude": _TEXT_LIST,
    "strict": _SWITCH,
    "possible": _SWITCH,
    "source-roots": _TEXT_LIST,
    "baseline": ("a path", lambda value: isinstance(value, str) and value != ""),
}


def _read_table(file: str) -> dict[str, Any] | None:
    """Our table of a TOML file, with its keys and their types checked."""
    try:
        with open(file, "rb") as stream:
            data = stream.read()
    except OSError as error:
        raise UsageError(f"{file}: {error.strerror}") from None
    # A file that never names us, in any encoding, may be another tool's template and not TOML.
    if b"srfi" not in data.replace(b"\0", b""):
        return None

    import tomllib

    try:
        tools = tomllib.loads(data.decode("utf-8-sig")).get("tool")
    except UnicodeDecodeError:
        raise UsageError(f"{file}: a TOML file must be saved as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{file}: invalid TOML: {error}") from None
    if not isinstance(tools, dict):
        return None
    if _TABLE not in tools:
        if misspelt := nearest(_TABLE, tools, cutoff=0.7):
            raise UsageError(f"{file}: unknown [tool.{misspelt}]; did you mean [tool.{_TABLE}]?")
        return None
    table = tools[_TABLE]
    if not isinstance(table, dict):
        raise UsageError(f"{file}: `tool.{_TABLE}` must be a table")
    for key, value in table.items():
        _check_entry(file, key, value)
    return table


def _check_entry(file: str, key: str, value: object) -> None:
    if key not in _KEYS:
        match = "source-roots" if key == "src" else nearest(key, _KEYS)
        hint = f"did you mean `{match}`?" if match else f"the keys are {', '.join(_KEYS)}"
        raise UsageError(f"{file}: unknown key `{key}` in [tool.{_TABLE}]; {hint}")
    expected, is_valid = _KEYS[key]
    if not is_valid(value):
        raise UsageError(f"{file}: `{key}` must be {expected}, not {value!r}")


def _combine(root: str, file: str | None, table: dict[str, Any], options: Options) -> Settings:
    here, origin = os.getcwd(), file or root

    codes = choose(
        DEFAULT_CODES,
        table.get("select"),
        table.get("extend-select", ()),
        table.get("ignore", ()),
        origin,
    )
    file_ignores = tuple(
        FileIgnore(
            Globs(root, [pattern.removeprefix("!")]),
            pattern.startswith("!"),
            frozenset().union(*(expand(selector, origin) for selector in selectors)),
        )
        for pattern, selectors in table.get("per-file-ignores", {}).items()
    )
    if options.exclude is None:
        exclude = Globs(root, table.get("exclude", ()))
    else:
        exclude = Globs(here, options.exclude)
    if options.source_roots is None:
        source_roots = _folders(root, table.get("source-roots", ()), origin)
    else:
        source_roots = _folders(here, options.source_roots, "options")
    baseline = options.baseline or os.path.join(root, table.get("baseline", BASELINE_NAME))
    cache_dir = options.cache_dir or os.path.join(root, _CACHE_NAME)
    return Settings(
        root=root,
        file=file,
        codes=choose(codes, options.select, options.extend_select, options.ignore, "options"),
        file_ignores=file_ignores,
        strict=table.get("strict", False) if options.strict is None else options.strict,
        possible=table.get("possible", False) if options.possible is None else options.possible,
        exclude=(
            exclude,
            Globs(root, table.get("extend-exclude", ())),
            Globs(here, options.extend_exclude),
        ),
        source_roots=source_roots,
        baseline=os.path.abspath(baseline),
        baseline_named=bool(options.baseline) or "baseline" in table,
        cache_dir=os.path.abspath(cache_dir) if options.cache else None,
        warnings=tuple(_futile_patterns(origin, table, options)),
    )


def _futile_patterns(origin: str, table: dict[str, Any], options: Options) -> Iterator[str]:
    ignored = [pattern.removeprefix("!") for pattern in table.get("per-file-ignores", ())]
    for where, patterns in (
        (origin, [*table.get("exclude", ()), *table.get("extend-exclude", ()), *ignored]),
        ("options", [*(options.exclude or ()), *options.extend_exclude]),
    ):
        for pattern in patterns:
            cause = why_futile(pattern)
            if where == origin and options.config is None and pattern.startswith(("../", "..\\")):
                cause = "these settings hold only below their own folder"
            if cause:
                yield f"{where}: the pattern `{pattern}` matches no file: {cause}"


def _folders(base: str, names: Sequence[str], origin: str) -> tuple[str, ...]:
    for name in names:
        if not os.path.isdir(os.path.join(base, name)):
            raise UsageError(f"{origin}: the source root `{name}` is not a folder")
    return tuple(os.path.normpath(os.path.join(base, name)) for name in names)
