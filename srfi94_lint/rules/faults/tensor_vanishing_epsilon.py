"""SRF307."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF307",
    "vanishing-epsilon",
    "An epsilon that the tensor's precision rounds away",
    help="Use a margin that the type can hold, or compute in float32",
    page="""\
A tensor is float32 unless the code says otherwise, and a Python number that meets it is rounded to
its type. In float32, `1 - 1e-8` is 1. In float16, `1e-8` is 0 and `1 - 1e-4` is 1. In bfloat16,
`1 - 1e-3` is 1.

A loss in half precision is `likely` where the code casts to it or uses autocast, and `possible`
elsewhere.

```python
import torch


def surprise(logits):
    shares = torch.softmax(logits.half(), dim=-1)
    return -shares.clamp(min=1e-12).log()
```

Instead:

```python
import torch


def surprise(logits):
    shares = torch.softmax(logits.half(), dim=-1)
    return -shares.float().clamp(min=1e-12).log()
```
""",
)
