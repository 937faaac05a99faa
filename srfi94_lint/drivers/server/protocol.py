"""The messages that the server takes, and what it does on each."""

import os
import sys
from functools import partial
from typing import Any, cast

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from srfi94_lint import __version__
from srfi94_lint.drivers.server import NAME
from srfi94_lint.drivers.server.actions import FIX_ALL, QUICK_FIX, actions
from srfi94_lint.drivers.server.client import Abilities, Preferences, read_preferences
from srfi94_lint.drivers.server.hover import hover
from srfi94_lint.drivers.server.lifecycle import StrictProtocol
from srfi94_lint.drivers.server.scheduler import Scheduler
from srfi94_lint.project.config.settings import Options
from srfi94_lint.project.usage import UsageError

_APPLY_EDIT = f"{NAME}.applyEdit"
_WATCHED = ("**/*.py", "**/*.pyi", "**/pyproject.toml", "**/srfi94-baseline.json")
_EDITS = (
    types.TEXT_DOCUMENT_DID_OPEN,
    types.TEXT_DOCUMENT_DID_CHANGE,
    types.TEXT_DOCUMENT_DID_SAVE,
)
_OTHER_CHANGES = (
    types.TEXT_DOCUMENT_DID_CLOSE,
    types.NOTEBOOK_DOCUMENT_DID_OPEN,
    types.NOTEBOOK_DOCUMENT_DID_CHANGE,
    types.NOTEBOOK_DOCUMENT_DID_CLOSE,
    types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
)


def serve(options: Options) -> bool:
    """Speak on standard input and output. Returns whether the client shut the server down."""
    python_cells = types.NotebookDocumentFilterWithCells([types.NotebookCellLanguage("python")])
    server = LanguageServer(
        NAME,
        __version__,
        notebook_document_sync=types.NotebookDocumentSyncOptions([python_cells]),
        protocol_cls=StrictProtocol,
    )
    scheduler = Scheduler(server, Preferences(options))
    _follow_session(server, scheduler, options)
    _follow_changes(server, scheduler)
    _offer_hover(server, scheduler)
    # pygls closes its output as it leaves, so it gets one of its own.
    with open(os.dup(sys.stdout.fileno()), "wb") as output:
        server.start_io(stdout=output)
    return cast(StrictProtocol, server.protocol).has_shut_down


def _follow_session(server: LanguageServer, scheduler: Scheduler, options: Options) -> None:
    def adopt(settings: object) -> None:
        try:
            scheduler.prefer(read_preferences(settings, options, server.workspace.root_path))
        except UsageError as error:
            warning = types.ShowMessageParams(types.MessageType.Warning, f"{NAME}: {error}")
            server.window_show_message(warning)

    @server.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        cast(StrictProtocol, server.protocol).use_own_workspace()
        scheduler.abilities = Abilities.of(params.capabilities)
        adopt(params.initialization_options)
        _offer_actions(server, scheduler)

    @server.feature(types.INITIALIZED)
    def watch_files(_params: types.InitializedParams) -> None:
        if scheduler.abilities.watches_files:
            watchers = [types.FileSystemWatcher(pattern) for pattern in _WATCHED]
            registration = types.Registration(
                NAME,
                types.WORKSPACE_DID_CHANGE_WATCHED_FILES,
                types.DidChangeWatchedFilesRegistrationOptions(watchers),
            )
            server.client_register_capability(types.RegistrationParams([registration]))

    @server.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    async def configured(params: types.DidChangeConfigurationParams) -> None:
        """A client either sends its settings, or sends none and waits to be asked."""
        settings = params.settings
        if not settings and scheduler.abilities.gives_configuration:
            question = types.ConfigurationParams([types.ConfigurationItem(section=NAME)])
            settings = next(iter(await server.workspace_configuration_async(question)), None)
        if settings:
            adopt(settings)
        scheduler.publish_soon()

    @server.feature(types.SHUTDOWN)
    def shut_down(_params: None) -> None:
        scheduler.stop()


def _follow_changes(server: LanguageServer, scheduler: Scheduler) -> None:
    # pygls marks each handler with its method, so each needs a function of its own.
    for method in _EDITS:
        server.feature(method)(lambda params: scheduler.publish_soon(params.text_document.uri))
    for method in _OTHER_CHANGES:
        server.feature(method)(lambda _params: scheduler.publish_soon())


def _offer_hover(server: LanguageServer, scheduler: Scheduler) -> None:
    @server.feature(types.TEXT_DOCUMENT_HOVER)
    async def hovered(params: types.HoverParams) -> types.Hover | None:
        if (document := scheduler.document(params.text_document.uri)) is None:
            return None
        return await scheduler.answer(partial(hover, document=document, position=params.position))


def _offer_actions(server: LanguageServer, scheduler: Scheduler) -> None:
    """A client that takes no code action literals gets commands, if it can apply their edits."""
    literals = scheduler.abilities.action_literals
    options = types.CodeActionOptions([QUICK_FIX, FIX_ALL]) if literals else None

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, options)
    async def code_actions(params: types.CodeActionParams) -> list[Any]:
        document = scheduler.document(params.text_document.uri)
        if document is None or not (literals or scheduler.abilities.applies_edits):
            return []
        question = partial(actions, document=document, span=params.range, only=params.context.only)
        found = await scheduler.answer(question)
        if literals:
            return found
        return [types.Command(each.title, _APPLY_EDIT, arguments=[each.edit]) for each in found]

    if not literals:

        @server.command(_APPLY_EDIT)
        async def apply_edit(edit: types.WorkspaceEdit) -> None:
            await server.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edit))
