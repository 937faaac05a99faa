"""What the editor has open, and the way from our places to the protocol's positions."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from urllib.parse import quote

from lsprotocol import types
from pygls.uris import to_fs_path, uri_scheme
from pygls.workspace import PositionCodec, Workspace

from srfi94_lint.findings import Location
from srfi94_lint.syntax.notebook import as_document, is_notebook


@dataclass(frozen=True, slots=True)
class Document:
    """The text of an open file, or of one cell of an open notebook."""

    uri: str
    text: str
    version: int | None
    path: str
    cell: int | None = None


class OpenTexts(Workspace):
    """pygls would misplace a partial change after a form feed, which it takes for a line end."""

    def update_text_document(
        self,
        text_doc: types.VersionedTextDocumentIdentifier,
        change: types.TextDocumentContentChangeEvent,
    ) -> None:
        text = change.text
        if isinstance(change, types.TextDocumentContentChangePartial):
            old = self.get_text_document(text_doc.uri).source
            start, end = (self._offset(old, p) for p in (change.range.start, change.range.end))
            text = old[:start] + text + old[end:]
        super().update_text_document(text_doc, types.TextDocumentContentChangeWholeDocument(text))

    def _offset(self, text: str, position: types.Position) -> int:
        """A position past the end of its row, or of the text, counts as that end."""
        rows = list(re.finditer(r"([^\r\n]*)(?:\r\n?|\n|\Z)", text))
        if position.line >= len(rows):
            return len(text)
        row = rows[position.line]
        units = accumulate(map(self.position_codec.client_num_units, row[1]))
        return row.start() + sum(count <= position.character for count in units)


def open_documents(workspace: Workspace) -> list[Document]:
    documents = {
        opened.uri: Document(
            opened.uri, opened.source, opened.version, _path(opened.uri, workspace)
        )
        for opened in workspace.text_documents.values()
    }
    for notebook in workspace.notebook_documents.values():
        path = _path(notebook.uri, workspace)
        path += "" if is_notebook(path) else ".ipynb"
        for number, cell in enumerate(notebook.cells, 1):
            if (text := documents.pop(cell.document, None)) is None:
                continue
            language = workspace.get_text_document(text.uri).language_id
            if cell.kind == types.NotebookCellKind.Code and language == "python":
                documents[text.uri] = Document(text.uri, text.text, text.version, path, number)
    return list(documents.values())


def content_of(parts: Mapping[int | None, Document]) -> str:
    """What the file would hold if it were saved, given its documents by cell."""
    if None in parts:
        return parts[None].text
    return as_document({cell: part.text for cell, part in parts.items() if cell})


def _path(uri: str, workspace: Workspace) -> str:
    """A document that is no file stands in the root, to have its settings."""
    path = to_fs_path(uri) if uri_scheme(uri) == "file" else None
    return os.path.abspath(path or os.path.join(workspace.root_path or "", quote(uri, safe="")))


class Positions:
    """The protocol counts from 0, in the client's code units. A form feed ends no row."""

    def __init__(self, text: str, codec: PositionCodec) -> None:
        self._mark = codec.client_num_units("\ufeff") if text.startswith("\ufeff") else 0
        self._rows = re.split(r"\r\n?|\n", text.removeprefix("\ufeff"))
        self._codec = codec

    def range(self, at: Location) -> types.Range:
        return types.Range(self._one(at.row, at.column), self._one(at.end_row, at.end_column))

    def whole_row(self, row: int) -> types.Range:
        """A row without its indent. One past the end counts as the last."""
        row = min(row, len(self._rows))
        text = self._rows[row - 1]
        start = len(text) - len(text.lstrip())
        return types.Range(self._one(row, start + 1), self._one(row, len(text) + 1))

    def _one(self, row: int, column: int) -> types.Position:
        before = self._rows[row - 1][: column - 1] if row <= len(self._rows) else ""
        units: int = self._codec.client_num_units(before)
        return types.Position(row - 1, units + (self._mark if row == 1 else 0))
