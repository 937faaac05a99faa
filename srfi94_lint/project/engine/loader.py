"""Checking one file: the `Program` that the analysis is given, and the modules behind it."""

import gc
from collections.abc import Sequence

from srfi94_lint.findings import Detail, FileReport
from srfi94_lint.project.engine.collector import sweep
from srfi94_lint.project.engine.queries import Queries
from srfi94_lint.project.engine.result import Query, Result, internal_error
from srfi94_lint.project.modules.files import File
from srfi94_lint.project.modules.layout import namespace_folders
from srfi94_lint.syntax.ir import Import, Module, Scope
from srfi94_lint.syntax.parse import parse, validate
from srfi94_lint.syntax.source import Source, SourceError
from srfi94_lint.syntax.stack import with_deep_stack

_KEPT_CHARACTERS = 6_000_000
"""How much source stays parsed between files. A tree takes up to 30 bytes a character."""


class Modules:
    """Parsed modules, and the causes of failures, with the most recently used last."""

    def __init__(self) -> None:
        self._parsed: dict[str, tuple[File, Module | str]] = {}
        self._size = 0

    def get(self, path: str, file: File) -> Module:
        if path not in self._parsed or self._parsed[path][0].digest != file.digest:
            try:
                outcome: Module | str = parse(file.source())
            except SourceError as error:
                outcome = str(error)
            self._drop(path)
            self._parsed[path] = (file, outcome)
            self._size += file.size
        self._parsed[path] = self._parsed.pop(path)
        outcome = self._parsed[path][1]
        if isinstance(outcome, str):
            raise SourceError(outcome)
        return outcome

    def trim(self) -> None:
        """Bound the memory. Only between files, since a check compares modules by identity."""
        if self._size > _KEPT_CHARACTERS:
            # A full collection also walks every tree that stays, so keep few and trim seldom.
            while self._size > _KEPT_CHARACTERS // 6:
                self._drop(next(iter(self._parsed)))
            gc.collect()

    def _drop(self, path: str) -> None:
        if entry := self._parsed.pop(path, None):
            self._size -= entry[0].size


class RecordingProgram:
    """The `Program` for one file's check. It notes each query, for the cache to repeat."""

    def __init__(self, answers: Queries, modules: Modules) -> None:
        self.queries: dict[Query, None] = {}
        self._answers = answers
        self._modules = modules
        self._loaded: dict[str, Module] = {}
        self._keys: dict[Module, str] = {}
        self._numeric: dict[Module, frozenset[str]] = {}

    def load(self, key: str) -> Module:
        """The module with that key. Raises `SourceError` if it does not parse."""
        if key not in self._loaded:
            if folders := namespace_folders(key):
                module = Module(Source(folders[0], ""), Scope("module", None), [], [], [], [], "")
            else:
                module = self._modules.get(key, self._answers.files[key])
            self._loaded[key] = module
            self._keys[module] = key
        return self._loaded[key]

    def ask(self, query: Query) -> Sequence[str]:
        self.queries[query] = None
        return self._answers.ask(query)

    def resolve(self, importer: Module, name: str, level: int) -> Module | None:
        return self._one("resolve", importer, "." * level + name)

    def submodule(self, package: Module, name: str) -> Module | None:
        return self._one("submodule", package, name)

    def stub(self, module: Module) -> Module | None:
        return self._one("stub", module, "")

    def stars(self, module: Module, name: str) -> Sequence[Import]:
        if not module.star_imports:
            return ()
        offering = self.ask(Query("stars", self._keys[module], name))
        return [star for star in module.star_imports if "." * star.level + star.module in offering]

    def is_stored(self, module: Module, attribute: str) -> bool:
        return bool(self.ask(Query("is_stored", self._keys[module], attribute)))

    def heirs(self, module: Module, class_name: str) -> Sequence[Module]:
        return self._all("heirs", module, class_name)

    def numeric_names(self, module: Module) -> frozenset[str]:
        if module not in self._numeric:
            self._numeric[module] = frozenset(self.ask(Query("numeric_names", self._keys[module])))
        return self._numeric[module]

    def _one(self, method: str, module: Module, name: str) -> Module | None:
        return next(iter(self._all(method, module, name)), None)

    def _all(self, method: str, module: Module, name: str) -> list[Module]:
        found = []
        for key in self.ask(Query(method, self._keys[module], name)):
            try:
                found.append(self.load(key))
            except SourceError:
                continue  # The file's own check says why.
        return found


def check_file(answers: Queries, modules: Modules, detail: Detail, path: str) -> Result:
    """Check one file. Whatever goes wrong becomes its report's `error`."""
    program = RecordingProgram(answers, modules)

    def report() -> FileReport:
        source = answers.files[path].source()
        if detail is Detail.FINDINGS and not (
            answers.index(path).has_arithmetic or program.ask(Query("numeric_names", path))
        ):
            validate(source)
            return FileReport(path)
        module = program.load(path)
        from srfi94_lint.rules.review import review

        return review(module, program, detail)

    def work() -> Result:
        modules.trim()
        try:
            outcome = report()
        except SourceError as error:
            outcome = FileReport(path, error=str(error))
        queries = tuple(program.queries)
        return Result(outcome, queries, answers.fingerprint(path, queries))

    try:
        return with_deep_stack(work)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in LibCST's parser is no `Exception`.
        return internal_error(path, f"{type(error).__name__}: {error}")
    finally:
        sweep()
