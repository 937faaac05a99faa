"""The protocol's rules on the order of messages, and on answering every request.

pygls leaves a request unanswered if it comes after `shutdown` or has malformed parameters, and
handles one that comes before `initialize`.
"""

from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol

from srfi94_lint.drivers.server.documents import OpenTexts


class StrictProtocol(LanguageServerProtocol):
    has_begun = False
    has_shut_down = False

    def use_own_workspace(self) -> None:
        """Call it on `initialize`, when pygls has just made its workspace."""
        made = self.workspace
        folders = list(made.folders.values())
        self._workspace = OpenTexts(
            made.root_uri, types.TextDocumentSyncKind.Full, folders, made.position_encoding
        )

    def structure_message(self, data: dict[str, Any]) -> Any:
        if "jsonrpc" in data and "method" in data and data["method"] not in types.METHOD_TO_TYPES:
            data.setdefault("params", None)  # Or pygls would call an unknown method malformed.
        try:
            return super().structure_message(data)
        except JsonRpcException:
            if "id" in data and "method" in data:
                self._refuse(data["id"], types.ErrorCodes.InvalidParams, "malformed parameters")
            raise

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        if method in (None, types.EXIT) or not (objection := self._objection(method)):
            self.has_begun |= method == types.INITIALIZE
            self.has_shut_down |= method == types.SHUTDOWN
            super().handle_message(message)
        elif hasattr(message, "id"):
            self._refuse(message.id, *objection)

    def _objection(self, method: str | None) -> tuple[int, str] | None:
        if self.has_shut_down:
            return types.ErrorCodes.InvalidRequest, "the server has shut down"
        if self.has_begun and method == types.INITIALIZE:
            return types.ErrorCodes.InvalidRequest, "the server is initialized already"
        if not self.has_begun and method != types.INITIALIZE:
            return types.ErrorCodes.ServerNotInitialized, "`initialize` must come first"
        return None

    def _refuse(self, request: int | str, code: int, message: str) -> None:
        self._send_response(request, None, types.ResponseError(int(code), message))
