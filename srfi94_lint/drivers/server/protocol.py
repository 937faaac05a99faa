"""The server's side of the protocol. Checks run in one thread, so that it goes on listening."""

import asyncio
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar
from urllib.parse import quote, unquote

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path, uri_scheme

from srfi94_lint import __version__
from srfi94_lint.drivers.server.document import Document
from srfi94_lint.drivers.server.features import FIX_ALL, NAME, Features
from srfi94_lint.drivers.session import Session
from srfi94_lint.project.config.settings import Options

_T = TypeVar("_T")

_PAUSE_SECONDS = 0.15
"""How long typing must pause for a check to start."""
_WATCHED = ("**/*.py", "**/*.pyi", "**/pyproject.toml", "**/srfi94-baseline.json")


class _Server(LanguageServer):
    def __init__(self, options: Options) -> None:
        # pygls would misplace partial changes after a form feed, which it takes for a line end.
        super().__init__(NAME, __version__, types.TextDocumentSyncKind.Full)
        self._session = Session(options)
        self._thread = ThreadPoolExecutor(1)
        self._publishing: asyncio.Task[None] | None = None

    def document(self, uri: str) -> Document | None:
        """An open document. One that is no file stands in the root, to have its settings."""
        if (opened := self.workspace.text_documents.get(unquote(uri))) is None:
            return None
        path = to_fs_path(uri) if uri_scheme(uri) == "file" else None
        path = path or os.path.join(self.workspace.root_path or "", quote(uri, safe=""))
        return Document(uri, os.path.abspath(path), opened.source, opened.version)

    def _documents(self) -> list[Document]:
        uris = [opened.uri for opened in self.workspace.text_documents.values()]
        return list(filter(None, map(self.document, uris)))

    async def answer(self, question: Callable[[Features], _T]) -> _T:
        documents, codec = self._documents(), self.workspace.position_codec
        return await asyncio.wrap_future(
            self._thread.submit(lambda: question(Features(self._session, documents, codec)))
        )

    def publish_soon(self, first: str = "") -> None:
        """Check every open document anew, since an edit to one can bear on the others."""
        if self._publishing:
            self._publishing.cancel()
        self._publishing = asyncio.ensure_future(self._publish(first))

    async def _publish(self, first: str) -> None:
        await asyncio.sleep(_PAUSE_SECONDS)
        for document in sorted(self._documents(), key=lambda document: document.uri != first):
            found = await self.answer(partial(Features.diagnostics, document=document))
            self.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(document.uri, found, document.version)
            )


def serve(options: Options) -> None:
    """Speak on standard input and output until the client leaves."""
    server = _Server(options)

    @server.feature(types.INITIALIZED)
    def watch_files(_params: types.InitializedParams) -> None:
        workspace = server.client_capabilities.workspace
        watching = workspace.did_change_watched_files if workspace else None
        if watching and watching.dynamic_registration:
            watchers = [types.FileSystemWatcher(pattern) for pattern in _WATCHED]
            registration = types.Registration(
                NAME,
                types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
                types.DidChangeWatchedFilesRegistrationOptions(watchers),
            )
            server.client_register_capability(types.RegistrationParams([registration]))

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def opened(params: types.DidOpenTextDocumentParams) -> None:
        server.publish_soon(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def changed(params: types.DidChangeTextDocumentParams) -> None:
        server.publish_soon(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def saved(params: types.DidSaveTextDocumentParams) -> None:
        server.publish_soon(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def closed(params: types.DidCloseTextDocumentParams) -> None:
        server.publish_soon()
        server.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(params.text_document.uri, [])
        )

    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def changed_on_disk(_params: types.DidChangeWatchedFilesParams) -> None:
        server.publish_soon()

    @server.feature(types.TEXT_DOCUMENT_HOVER)
    async def hover(params: types.HoverParams) -> types.Hover | None:
        if (document := server.document(params.text_document.uri)) is None:
            return None
        return await server.answer(lambda features: features.hover(document, params.position))

    kinds = [types.CodeActionKind.QuickFix.value, FIX_ALL]

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(kinds))
    async def code_actions(params: types.CodeActionParams) -> list[types.CodeAction]:
        if (document := server.document(params.text_document.uri)) is None:
            return []
        actions = await server.answer(lambda features: features.actions(document, params.range))
        return [action for action in actions if _is_wanted(action, params.context)]

    # pygls closes its output as it leaves, so it gets one of its own.
    with open(os.dup(sys.stdout.fileno()), "wb") as output:
        server.start_io(stdout=output)


def _is_wanted(action: types.CodeAction, context: types.CodeActionContext) -> bool:
    """A kind that the client asks for also covers the kinds below it."""
    kind = (action.kind or "") + "."
    return not context.only or any(kind.startswith(each + ".") for each in context.only)
