"""einops, whose functions give an array of whichever library they are given."""

from srfi94_lint.catalog.tensors.libraries import TORCH
from srfi94_lint.catalog.tensors.table import functions

FUNCTIONS = list(
    functions(
        TORCH,
        "einops",
        {
            "rearrange repeat:rearrange": "x pattern",
            "reduce:reduce_pattern": "x pattern reduction",
            "einsum:einsum_named": "*operands",
        },
    )
)
"""Any further keyword is the length of an axis."""
