"""SRF102."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF102",
    "nonpositive-logarithm",
    "A logarithm of zero or less, or to a bad base",
    help="Handle zero first, or keep the value above it with a small positive floor",
    page="""\
`math.log` raises for 0 and below, and for base 1. `np.log` gives -inf or NaN. `real_ln` takes 0,
and returns -inf.

```python
import math

def decibels(level):
    return 20 * math.log10(max(level, 0.0))
```

Instead:

```python
import math

def decibels(level):
    return 20 * math.log10(max(level, 1e-10))
```

`log(random())` fails once in 2**53 draws, so it is only `possible`.
""",
)
