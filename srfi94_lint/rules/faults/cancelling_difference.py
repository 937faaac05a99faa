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

def deviation(xs):
    mean = sum(xs) / len(xs)
    return math.sqrt(sum(x * x for x in xs) / len(xs) - mean * mean)
```

Instead:

```python
import math

def deviation(xs):
    mean = sum(xs) / len(xs)
    return math.sqrt(max(sum(x * x for x in xs) / len(xs) - mean * mean, 0.0))
```

Two formulas are reported by their form: a variance from two given moments, and an expanded squared
distance. A difference that can really be negative, as in `sqrt(a - b)`, is only `possible`.

Where rounding is confirmed, the fix adds the clamp. It is unsafe.
""",
)
