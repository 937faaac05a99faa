"""SRF110."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF110",
    "non-finite-to-integer",
    "NaN or an infinity converted to an integer",
    help="Test the value with `math.isfinite` first",
    page="""\
`int`, `round`, `math.floor`, `math.ceil` and `math.trunc` raise for NaN and the infinities. This is
checked only where the function itself can make such a value: it names `inf` or `nan`, or it uses an
operation that fails without raising, such as `np.log(0)` or a NumPy division by 0.

```python
import math

def cheapest(costs: list[float]):
    best = math.inf
    for cost in costs:
        if cost < best:
            best = cost
    return round(best)
```

Instead:

```python
import math

def cheapest(costs: list[float]):
    best = math.inf
    for cost in costs:
        if cost < best:
            best = cost
    return round(best) if math.isfinite(best) else None
```
""",
)
