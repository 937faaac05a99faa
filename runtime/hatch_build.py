"""Adds the stubs to a build. They lie outside this folder in a clone, and inside it in an sdist."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class IncludeStubs(BuildHookInterface[Any]):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not Path(self.root, "srfi94-stubs").is_dir():
            stubs = Path(self.root).parent / "stubs" / "srfi94-stubs"
            build_data["force_include"][str(stubs)] = stubs.name
