"""The context managers, decorators and base classes that change how tensors are computed.

The analysis keeps the modes that hold at a point among its handlers.
"""

from collections.abc import Mapping, Sequence

NO_GRADIENT = "no gradient"
AUTOCAST_FLOAT16, AUTOCAST_BFLOAT16 = "autocast float16", "autocast bfloat16"
NO_AUTOCAST = "no autocast"
MODES = frozenset({NO_GRADIENT, AUTOCAST_FLOAT16, AUTOCAST_BFLOAT16, NO_AUTOCAST})

_WITHOUT_GRADIENT = frozenset({
    "torch.no_grad", "torch.inference_mode", "torch.autograd.no_grad", "jax.custom_jvp",
    "jax.custom_vjp", "tensorflow.custom_gradient",
})  # fmt: skip
"""Under these no gradient is taken, or the author has written it."""
_AUTOCAST = frozenset(f"torch.{module}autocast" for module in ("", "amp.", "cuda.amp.", "cpu.amp."))

TRANSPARENT = frozenset({
    "torch.jit.script", "torch.jit.script_if_tracing", "torch.jit.export", "torch.jit.ignore",
    "torch.compile", "torch.enable_grad", "jax.jit", "jax.named_scope", "tensorflow.function",
    "tensorflow.name_scope", "flax.linen.compact", "equinox.filter_jit",
})  # fmt: skip
"""These change no value."""

CHANGING_THE_RESULT = frozenset({"tensorflow.custom_gradient"})
"""The function returns its result and its gradient, and callers get only the first."""

DECORATORS = _WITHOUT_GRADIENT | _AUTOCAST | TRANSPARENT | {"torch.set_grad_enabled"}

BASES_WITHOUT_GRADIENT = frozenset({
    "torch.optim.Optimizer", "torch.optim.optimizer.Optimizer", "torch.autograd.Function",
    "torch.autograd.function.Function", "keras.optimizers.Optimizer",
})  # fmt: skip
"""The methods of their subclasses use gradients or compute them, and are not differentiated."""


def modes(
    name: str, positional: Sequence[object], keywords: Mapping[str, object]
) -> frozenset[str] | None:
    """What a manager or a decorator turns on. `None` if it is not one of the libraries'.

    An argument is a constant, a library object's name, or `None` if it is neither.
    """
    given = [*positional, *keywords.values()]
    if name in _WITHOUT_GRADIENT or name == "torch.set_grad_enabled":
        is_off = False in given if name == "torch.set_grad_enabled" else False not in given
        return frozenset([NO_GRADIENT] * is_off)
    if name not in _AUTOCAST:
        return frozenset() if name in TRANSPARENT else None
    if keywords.get("enabled") is False or False in positional or "torch.float32" in given:
        return frozenset({NO_AUTOCAST})
    is_brain = "torch.bfloat16" in given or (
        ("cpu" in given or ".cpu." in name) and "torch.float16" not in given
    )
    return frozenset({AUTOCAST_BFLOAT16 if is_brain else AUTOCAST_FLOAT16})
