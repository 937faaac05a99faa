"""SRF308."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF308",
    "misplaced-epsilon",
    "An epsilon that does not protect the value which can be zero",
    help="Add the epsilon to the value that can be 0, before the operation",
    page="""\
The epsilon shows that a zero is expected, but it comes too late or is on another value: after a
division or a logarithm, on the numerator alone, or on one factor of a divisor. In
`x / (squares.sqrt() + eps)` it saves the value, but the root's gradient at 0 is still infinite.

```python
import torch


def unit(vector: torch.Tensor):
    return vector / vector.norm() + 1e-6
```

Instead:

```python
import torch


def unit(vector: torch.Tensor):
    return vector / (vector.norm() + 1e-6)
```
""",
)
