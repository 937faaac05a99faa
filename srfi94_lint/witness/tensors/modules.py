"""What an object inherits from `torch.nn.Module`."""

from __future__ import annotations

from srfi94_lint.catalog.tensors.names import REGISTERING
from srfi94_lint.witness.evaluator.state import State
from srfi94_lint.witness.objects import MISSING, Instance, LibraryName, Partial
from srfi94_lint.witness.signals import Value

REGISTER, ITSELF = "torch.nn.Module.register_buffer", "torch.nn.Module.cpu"
"""The names under which the evaluator calls all the methods that do as these do."""


def member(state: State, instance: Instance, name: str) -> Value:
    """`MISSING` if it is no module, or the member is not modelled."""
    if state.definitions.classes.info(instance.cls).called_method != "forward":
        return MISSING
    if name == "training":
        return True
    method = REGISTER if name in REGISTERING else ITSELF if name in ("cpu", "train") else ""
    return Partial(state, LibraryName(state, method), (instance,)) if method else MISSING
