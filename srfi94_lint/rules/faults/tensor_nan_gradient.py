"""SRF309."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF309",
    "nan-gradient",
    "A value that is fine, at a point where its gradient is infinite or NaN",
    help="Keep the operand away from that point, with an epsilon or a tighter clamp",
    page="""\
A square root has no derivative at 0, nor have `acos` and `asin` at -1 and 1. A distance between
equal points gets there, and so does a cosine that is clamped to exactly 1. The loss looks fine,
and after one step every weight is NaN.

The rule applies only where a gradient can flow: not under `no_grad`, in an optimizer, before or
after `detach`, or in NumPy.

```python
import torch


def distance(a, b):
    return torch.sqrt(((a - b) ** 2).sum(dim=-1))
```

Instead:

```python
import torch


def distance(a, b):
    return torch.linalg.vector_norm(a - b, dim=-1)
```
""",
)
