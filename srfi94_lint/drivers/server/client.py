"""What the client can do, and what its user has chosen."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from lsprotocol import types

from srfi94_lint.drivers.server import NAME
from srfi94_lint.project.config.settings import Options
from srfi94_lint.project.usage import UsageError

_SETTINGS = {"config": str, "strict": bool, "possible": bool, "hints": bool}


@dataclass(frozen=True, slots=True)
class Abilities:
    """The capabilities on which our answers depend."""

    markdown: bool = False
    related_information: bool = True
    action_literals: bool = False
    preferred_actions: bool = False
    applies_edits: bool = False
    watches_files: bool = False
    gives_configuration: bool = False

    @classmethod
    def of(cls, capabilities: types.ClientCapabilities) -> "Abilities":
        def get(field: str) -> Any:
            start: Any = capabilities
            return reduce(lambda part, name: getattr(part, name, None), field.split("."), start)

        def has(field: str) -> bool:
            return bool(get(field))

        formats = get("text_document.hover.content_format")
        related = get("text_document.publish_diagnostics.related_information")
        return cls(
            # The client lists the formats in the order that it prefers.
            markdown=bool(formats) and formats[0] == types.MarkupKind.Markdown,
            # A client that does not know this property ignores it, so only a refusal counts.
            related_information=related is not False,
            action_literals=has("text_document.code_action.code_action_literal_support"),
            preferred_actions=has("text_document.code_action.is_preferred_support"),
            applies_edits=has("workspace.apply_edit"),
            watches_files=has("workspace.did_change_watched_files.dynamic_registration"),
            gives_configuration=has("workspace.configuration"),
        )


@dataclass(frozen=True, slots=True)
class Preferences:
    """`hints` is whether `possible` findings are shown on lines changed since HEAD."""

    options: Options
    hints: bool = True


def read_preferences(settings: object, defaults: Options, root: str | None) -> Preferences:
    """The editor's settings over the command line's. Raises `UsageError` for a bad value.

    They may stand under the key `srfi94-lint`. Other keys may be another tool's, and are ignored.
    """
    if isinstance(settings, Mapping):
        settings = settings.get(NAME, settings)
    given = settings if isinstance(settings, Mapping) else {}
    chosen = {key: given[key] for key in _SETTINGS if given.get(key) not in (None, "")}
    for key, value in chosen.items():
        if not isinstance(value, _SETTINGS[key]):
            expected = "a path" if key == "config" else "true or false"
            raise UsageError(f"the editor's setting `{key}` must be {expected}, not {value!r}")
    if "config" in chosen:
        chosen["config"] = os.path.join(root or "", os.path.expanduser(chosen["config"]))
    hints = chosen.pop("hints", True)
    return Preferences(replace(defaults, **chosen), hints)
