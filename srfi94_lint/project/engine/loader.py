"""The `Program` that the analysis is given. It parses modules on demand, and notes each read."""

from collections.abc import Callable, Mapping, Sequence, Set
from functools import cache
from typing import Any

from srfi94_lint.analysis.memo import Tracker
from srfi94_lint.analysis.program import Outline
from srfi94_lint.project.engine.queries import Queries, outline_of
from srfi94_lint.project.engine.result import Query, Question
from srfi94_lint.project.modules.files import File
from srfi94_lint.project.modules.index import Index
from srfi94_lint.project.modules.indexer import index_function
from srfi94_lint.project.modules.layout import namespace_folders
from srfi94_lint.project.modules.neighbourhood import LOCAL
from srfi94_lint.syntax.ir import Class, Function, Import, Module, Scope, Stmt, Variable
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.source import Source, SourceError

_KEPT_CHARACTERS = 6_000_000
"""How much source stays parsed between files. A tree takes up to 30 bytes a character."""
_MOST_CHARACTERS = 18_000_000
"""The limit rises to this for a project whose modules all need each other."""


class _RecordedVariables(dict[str, Variable]):
    """A module's variables. Whoever looks one up, and whether or not it is there, rests on it."""

    def __init__(self, variables: dict[str, Variable], path: str, tracker: Tracker) -> None:
        super().__init__(variables)
        self._path = path
        self._tracker = tracker

    def get(self, name: str, default: Any = None, /) -> Any:
        self._tracker.reads.add(Query(Question.NAME, self._path, name))
        return super().get(name, default)

    def __contains__(self, name: object) -> bool:
        return self.get(str(name)) is not None


def _recorded(
    body: Callable[[], list[Stmt]], query: Query, tracker: Tracker
) -> Callable[[], list[Stmt]]:
    def read() -> list[Stmt]:
        tracker.reads.add(query)
        return body()

    return read


class Modules:
    """Parsed modules, and the causes of failures, with the most recently used last."""

    def __init__(self) -> None:
        self.tracker = Tracker()
        self._parsed: dict[str, tuple[File, Module | str]] = {}
        self._size = 0
        self._limit = _KEPT_CHARACTERS
        self._trimmed: set[str] = set()

    def get(self, path: str, file: File, index: Index) -> Module:
        if path not in self._parsed or self._parsed[path][0].digest != file.digest:
            try:
                outcome: Module | str = self._parse(path, file, index)
            except SourceError as error:
                outcome = str(error)
            self._drop(path)
            self._parsed[path] = (file, outcome)
            self._size += file.size
            if path in self._trimmed:  # It is needed again, so the limit was too low.
                self._trimmed.remove(path)
                self._limit = min(self._limit + file.size, _MOST_CHARACTERS)
        self._parsed[path] = self._parsed.pop(path)
        outcome = self._parsed[path][1]
        if isinstance(outcome, str):
            raise SourceError(outcome)
        return outcome

    def _parse(self, path: str, file: File, index: Index) -> Module:
        module = parse(file.source(), is_valid=index.is_readable)
        module.scope.variables = _RecordedVariables(module.scope.variables, path, self.tracker)
        for position, function in enumerate(module.functions):
            key = index.extents[position].key if index.is_readable else ""
            function.body = _recorded(function.body, Query(Question.BODY, path, key), self.tracker)
        return module

    def trim(self) -> bool:
        """Bound the memory. If any module had to go, the programs that hold it must go too."""
        if self._size <= self._limit:
            return False
        # A full collection also walks every tree that stays, so keep few and trim seldom.
        while self._size > _KEPT_CHARACTERS // 6:
            self._trimmed.add(oldest := next(iter(self._parsed)))
            self._drop(oldest)
        return True

    def _drop(self, path: str) -> None:
        if entry := self._parsed.pop(path, None):
            self._size -= entry[0].size


class RecordingProgram:
    """Implements `Program`, whose methods say what they mean."""

    def __init__(self, queries: Queries, modules: Modules) -> None:
        self.tracker = modules.tracker
        self._queries = queries
        self._modules = modules
        self._loaded: dict[str, Module] = {}
        self._keys: dict[Module, str] = {}
        self._functions: dict[Module, dict[str, Function]] = {}
        self._function_keys: dict[Function, str] = {}
        self._unindexed = cache(index_function)
        self._accesses: dict[Class, Mapping[str, Sequence[Function]]] = {}
        self._outlines: dict[Function, Outline] = {}

    def load(self, key: str) -> Module:
        """The module with that key. Raises `SourceError` if it does not parse."""
        if key not in self._loaded:
            functions = {}
            if folders := namespace_folders(key):
                module = Module(Source(folders[0], ""), Scope("module", None), [], [], [], [], "")
            else:
                index = self._queries.index(key)
                module = self._modules.get(key, self._queries.files[key], index)
                if index.is_readable:
                    keys = (extent.key for extent in index.extents)
                    functions = dict(zip(keys, module.functions, strict=True))
            self._loaded[key], self._keys[module], self._functions[module] = module, key, functions
            self._function_keys |= {function: name for name, function in functions.items()}
        return self._loaded[key]

    def function(self, module: Module, key: str) -> Function:
        return self._functions[module][key]

    def resolve(self, importer: Module, name: str, level: int) -> Module | None:
        return self._module(self._ask(Question.RESOLVE, importer, "." * level + name))

    def submodule(self, package: Module, name: str) -> Module | None:
        return self._module(self._ask(Question.SUBMODULE, package, name))

    def stub(self, module: Module) -> Module | None:
        stub = self._module(self._ask(Question.STUB, module))
        if stub:
            self._ask(Question.FILE, stub)
        return stub

    def stars(self, module: Module, name: str) -> Sequence[Import]:
        if not module.star_imports:
            return ()
        offering = self._ask(Question.STARS, module, name)
        return [star for star in module.star_imports if "." * star.level + star.module in offering]

    def is_stored(self, module: Module, attribute: str) -> bool:
        return bool(self._ask(Question.IS_STORED, module, attribute))

    def heirs(self, base: Class) -> Sequence[Class | None]:
        answer = self._ask(Question.HEIRS, base.module, base.qualified_name)
        found: list[Class | None] = []
        for key, name in zip(answer[::2], answer[1::2], strict=True):
            if name == LOCAL:
                found.append(None)
            elif module := self._module([key]):
                self.note_use(module, name.partition(".")[0])
                found += [each for each in module.classes if name in ("", each.qualified_name)]
        return found

    def accesses(self, owner: Class) -> Mapping[str, Sequence[Function]]:
        answer = self._ask(Question.ACCESSES, owner.module, owner.qualified_name)
        if owner not in self._accesses:
            variables = owner.scope.variables.values()
            methods = [b for v in variables for b in v.bindings if isinstance(b, Function)]
            table: dict[str, list[Function]] = {}
            if all(method in self._function_keys for method in methods):
                pairs = [entry.split() for entry in answer] if methods else []
                found = [(access, self.function(owner.module, key)) for access, key in pairs]
            else:
                found = [(a, m) for m in methods for a in self._unindexed(m).accesses.split()]
            for access, method in found:
                if method.owner is owner:
                    table.setdefault(access, []).append(method)
            self._accesses[owner] = table
        return self._accesses[owner]

    def owners(self, module: Module, member: str) -> Sequence[Class]:
        names = self._ask(Question.OWNERS, module, member)
        for name in names:
            self.note_use(module, name.partition(".")[0])
        return [each for each in module.classes if each.qualified_name in names]

    def mentions(self, module: Module, word: str) -> bool:
        return bool(self._ask(Question.MENTIONS, module, word))

    def is_captured(self, module: Module, name: str) -> bool:
        return bool(self._ask(Question.IS_CAPTURED, module, name))

    def is_used_at_top_level(self, module: Module, name: str) -> bool:
        is_used = bool(self._ask(Question.IS_USED_AT_TOP_LEVEL, module, name))
        return is_used and bool(self._ask(Question.FILE, module))

    def users(self, module: Module, word: str) -> Sequence[Function]:
        keys = self._ask(Question.USERS, module, word)
        if self._functions[module]:
            return [self.function(module, key) for key in keys]
        return [each for each in module.functions if word in self._unindexed(each).words]

    def callers(self, function: Function) -> Sequence[Function]:
        return [each for each in self.users(function.module, function.name) if each is not function]

    def outline(self, function: Function) -> Outline:
        key = self._function_keys.get(function)
        if key is not None:
            self._ask(Question.OUTLINE, function.module, key)
        if function not in self._outlines:
            if key is None:
                definition = self._unindexed(function)
            else:
                _, definition = self._queries.functions(self._keys[function.module])[key]
            self._outlines[function] = outline_of(definition)
        return self._outlines[function]

    def can_fail(self, function: Function) -> bool:
        if function not in self._function_keys:
            return True
        return bool(self._ask(Question.CAN_FAIL, function.module, function.qualified_name))

    def risky_words(self, function: Function) -> Set[str] | None:
        if function not in self._function_keys:
            return None
        return set(self._ask(Question.RISKY_WORDS, function.module, function.qualified_name))

    def module_name(self, module: Module) -> str:
        return "".join(self._ask(Question.MODULE_NAME, module))

    def note_use(self, module: Module, name: str) -> None:
        self.tracker.reads.add(Query(Question.NAME, self._keys[module], name))

    def _ask(self, question: Question, module: Module, name: str = "") -> Sequence[str]:
        query = Query(question, self._keys[module], name)
        self.tracker.reads.add(query)
        return self._queries.ask(query)

    def _module(self, keys: Sequence[str]) -> Module | None:
        for key in keys:
            try:
                module = self.load(key)
            except SourceError:  # The file's own check says why.
                self.tracker.reads.add(Query(Question.FILE, key))
            else:
                self.note_use(module, "")
                return module
        return None
