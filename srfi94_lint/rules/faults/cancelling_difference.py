"""SRF302."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF302",
    "cancelling-difference",
    "A difference that can fall below zero, under a root or a logarithm",
    help="Clamp the difference at 0 before the root, or test its sign",
    page="""\
Two nearly equal terms leave only their rounding errors, which have either sign. That happens to a
variance from running sums, an expanded square, a discriminant and Heron's formula. The finding
shows a valid input that fails only by such rounding. A clamp after the root is too late.

```python
import math

def deviation(mean_of_squares, mean):
    return math.sqrt(mean_of_squares - mean * mean)
```

Instead:

```python
import math

def deviation(mean_of_squares, mean):
    return math.sqrt(max(mean_of_squares - mean * mean, 0.0))
```

`1 - sin(x) ** 2` is safe in floats, and a plain `a - b` is no evidence. The fix adds the clamp
under a root. It is unsafe.
""",
)
