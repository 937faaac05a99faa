"""The context managers that change what counts as a failure."""

from dataclasses import dataclass

from srfi94_lint.witness.signals import Value


@dataclass(frozen=True, slots=True)
class Context:
    """What `suppress`, `pytest.raises`, `np.errstate` or `catch_warnings` gives."""

    suppressed: Value = ()
    ignores_numpy: bool = False
    modes: frozenset[str] = frozenset()
    """Those of `catalog.tensors.modes` that it turns on."""
