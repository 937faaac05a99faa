"""Find math domain errors, silent NaNs and zero divisors before the code runs.

What this module exports is the public API. Every other module of the package is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from srfi94_lint.drivers.api import UsageError, check
    from srfi94_lint.findings import (
        Detail,
        FileReport,
        Finding,
        Fix,
        Limit,
        Location,
        Note,
        Operand,
        Operation,
        Requirement,
        Summary,
        Verdict,
        Witness,
    )

__version__ = "0.1.0"

__all__ = [
    "Detail",
    "FileReport",
    "Finding",
    "Fix",
    "Limit",
    "Location",
    "Note",
    "Operand",
    "Operation",
    "Requirement",
    "Summary",
    "UsageError",
    "Verdict",
    "Witness",
    "__version__",
    "check",
]

if not TYPE_CHECKING:  # Type checkers would take any misspelt name for an export.

    def __getattr__(name):
        """Load each on first use: every plugin and worker imports this package."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = "drivers.api" if name in ("UsageError", "check") else "findings"
        return getattr(import_module(f"{__name__}.{home}"), name)
