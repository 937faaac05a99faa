"""Proves a file's operations again, from guarantees alone."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.findings import Location
from srfi94_lint.project.engine.cache import Cache
from srfi94_lint.project.engine.loader import Modules, RecordingProgram
from srfi94_lint.project.engine.queries import Queries
from srfi94_lint.project.modules.files import Files
from srfi94_lint.rewrite.guarantees.analyzer import Claim, SkepticalAnalyzer
from srfi94_lint.rewrite.guarantees.claims import unproved_claims
from srfi94_lint.rules.review import is_removable
from srfi94_lint.syntax.source import SourceError
from srfi94_lint.syntax.stack import with_deep_stack


class Guarantees:
    """For a tree of files, whose contents `code` has by absolute path."""

    def __init__(self, code: Mapping[str, bytes]) -> None:
        self._files = Files(code)
        self._modules = Modules()
        self._queries = cache(lambda roots: Queries(self._files, roots, Cache(None)))

    def removable(self, path: str, source_roots: Sequence[str]) -> set[Location]:
        """Where the calls of `srfi94` are that need no check even if the author's word is false."""
        self._modules.trim()
        checks = with_deep_stack(lambda: self._checks(self._queries(tuple(source_roots)), path))
        places: dict[Location, bool] = {}
        for check in checks:
            at = check.site.location
            can_go = check.status is Status.INSIDE and is_removable(check)
            if check.name.startswith("srfi94.") and not check.need.quiet:
                places[at] = places.get(at, True) and can_go
        return {at for at, can_go in places.items() if can_go}

    def _checks(self, queries: Queries, path: str) -> list[Check]:
        """Suppose every claim, and drop those that fail until the rest bear each other out."""
        program = RecordingProgram(queries, self._modules)
        module = program.load(path)
        others = {*self._files.overrides, *queries.neighbourhoods.consulted(path)} - {path}
        refuted: set[Claim] = set()
        while True:
            analyzer = SkepticalAnalyzer(program, module, refuted)
            runs = analyzer.analyse_module(module)
            runs += [run for function in module.functions for run in analyzer.analyse(function)]
            checks = [c for run in runs for c in run.journal.checks if not c.frame.depth]
            failed = unproved_claims(
                analyzer, checks, lambda name: any(self._mentions(other, name) for other in others)
            )
            if not failed:
                return checks
            refuted |= failed

    def _mentions(self, path: str, name: str) -> bool:
        try:
            text = self._files[path].source().text
        except SourceError:
            return True
        return bool(re.search(rf"\b{re.escape(name)}\b", text))
