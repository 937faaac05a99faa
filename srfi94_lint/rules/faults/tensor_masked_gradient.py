"""SRF310."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF310",
    "masked-nan-gradient",
    "A `where` that hides a bad value, and not its gradient",
    help="Mask the operand first, and then the result",
    page="""\
`where` computes both branches, and in the backward pass gives the discarded one a gradient of 0.
That 0 is multiplied by the branch's derivative, and if this is infinite or NaN the product is NaN.
`masked_fill` does the same. Give the operation a harmless operand wherever its result is not used.

```python
import torch


def depth_to_speed(depth):
    return torch.where(depth > 0, depth.sqrt(), 0.0)
```

Instead:

```python
import torch


def depth_to_speed(depth):
    wet = depth > 0
    return torch.where(wet, torch.where(wet, depth, 1.0).sqrt(), 0.0)
```
""",
)
