"""SRF301."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF301",
    "unclamped-cosine",
    "A computed cosine or sine that can round past 1",
    help="Clamp the value to -1..1 at both ends before the call",
    page="""\
For parallel vectors, equal places or a flat triangle, a cosine is 1 or -1 on paper. In floats it
is often 1.0000000000000002. The finding shows a valid input that fails only by such rounding,
whatever the formula. A clamp at one end does not protect the other, and an epsilon in the divisor
is absorbed by a large norm.

```python
import math

def angle(u, v):
    dot = u[0] * v[0] + u[1] * v[1]
    return math.acos(dot / (math.hypot(u[0], u[1]) * math.hypot(v[0], v[1])))
```

Instead:

```python
import math

def angle(u, v):
    dot = u[0] * v[0] + u[1] * v[1]
    cosine = dot / (math.hypot(u[0], u[1]) * math.hypot(v[0], v[1]))
    return math.acos(min(max(cosine, -1.0), 1.0))
```

Two forms are reported for any ordinary input that fails, rounding or not: the angle of an inner
product, and a function that only returns the angle of one parameter divided by another.

Where rounding is confirmed, the fix adds the clamp. With the value as the first argument of `max`
and `min`, NaN stays NaN. The fix is unsafe, as it also hides a value that is far out of range.
""",
)
