"""When checks run. They run in one thread, so that the server goes on listening."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar
from urllib.parse import unquote

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from srfi94_lint.drivers.server.client import Abilities, Preferences
from srfi94_lint.drivers.server.diagnostics import diagnostics
from srfi94_lint.drivers.server.documents import Document, open_documents
from srfi94_lint.drivers.server.snapshot import Snapshot
from srfi94_lint.drivers.session import Session

_T = TypeVar("_T")

_PAUSE_SECONDS = 0.15
"""How long typing must pause for a check to start."""
_PATIENCE_SECONDS = 2.0
"""How long the findings wait for the hints, which would flicker if they always came apart."""
_POLL_SECONDS = 2.0, 20.0
"""The least and the most time between looks at the disk."""
_REST_PER_POLL = 100
"""Within those bounds, looking takes one part in this many of the time."""


class Scheduler:
    def __init__(self, server: LanguageServer, preferences: Preferences) -> None:
        self.abilities = Abilities()
        self._server = server
        self._preferences = preferences
        self._session = Session(preferences.options)
        self._thread = ThreadPoolExecutor(1)
        self._publishing: asyncio.Task[None] | None = None
        self._published: dict[str, types.PublishDiagnosticsParams] = {}

    def prefer(self, preferences: Preferences) -> None:
        if preferences.options != self._preferences.options:
            self._session = Session(preferences.options)
        self._preferences = preferences

    def document(self, uri: str) -> Document | None:
        documents = open_documents(self._server.workspace)
        return next((each for each in documents if unquote(each.uri) == unquote(uri)), None)

    def answer(self, question: Callable[[Snapshot], _T]) -> asyncio.Future[_T]:
        """The answer for the documents as they are now, whatever is typed meanwhile."""
        workspace = self._server.workspace
        state = open_documents(workspace), workspace.position_codec, self.abilities
        snapshot = partial(Snapshot, self._session, *state, self._preferences)
        return asyncio.wrap_future(self._thread.submit(lambda: question(snapshot())))

    def publish_soon(self, first_uri: str = "") -> None:
        """Check every open file anew, since an edit to one can bear on the others."""
        if self._publishing:
            self._publishing.cancel()
        still_open = {document.uri for document in open_documents(self._server.workspace)}
        for uri in self._published.keys() - still_open:
            del self._published[uri]
            self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))
        self._publishing = asyncio.ensure_future(self._keep_current(first_uri))

    def stop(self) -> None:
        if self._publishing:
            self._publishing.cancel()
        self._thread.shutdown(wait=False, cancel_futures=True)

    async def _keep_current(self, first_uri: str) -> None:
        """Many clients report no changes on disk, and none reports a commit. So go on looking."""
        await asyncio.sleep(_PAUSE_SECONDS)
        documents = open_documents(self._server.workspace)
        documents.sort(key=lambda document: document.uri != first_uri)
        paths = list(dict.fromkeys(document.path for document in documents))
        for path in paths:
            await self._check(path)
        least, most = _POLL_SECONDS
        costs = [0.0]
        while paths:
            # A look that found a change went on to check it, which says nothing of the next.
            await asyncio.sleep(min(max(least, _REST_PER_POLL * min(costs)), most))
            began = time.process_time()
            for params in await self.answer(partial(_all_diagnostics, paths=paths)):
                if params != self._published.get(params.uri):
                    self._publish(params)
            costs = [costs[-1], time.process_time() - began]

    async def _check(self, path: str) -> None:
        findings = await self.answer(partial(diagnostics, path=path, with_hints=False))
        everything = self.answer(partial(diagnostics, path=path, with_hints=True))
        try:
            await asyncio.wait([everything], timeout=_PATIENCE_SECONDS)
            if not everything.done():
                self._publish(*findings)
            self._publish(*await everything)
        finally:
            everything.cancel()

    def _publish(self, *publications: types.PublishDiagnosticsParams) -> None:
        for params in publications:
            self._published[params.uri] = params
            self._server.text_document_publish_diagnostics(params)


def _all_diagnostics(snapshot: Snapshot, paths: list[str]) -> list[types.PublishDiagnosticsParams]:
    return [params for path in paths for params in diagnostics(snapshot, path, with_hints=True)]
