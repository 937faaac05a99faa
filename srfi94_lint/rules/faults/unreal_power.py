"""SRF105."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF105",
    "unreal-power",
    "A power that leaves its number system",
    help="Take the power of `abs(x)` and restore the sign, or test the base first",
    page="""\
A negative base to a fractional exponent has no real value. `**` returns a complex number without
any warning, `math.pow` and `real_expt` raise, and NumPy gives NaN. `integer_expt` refuses a
negative exponent, whose result would not be an integer.

```python
root = (-8) ** (1 / 3)
```

Instead:

```python
import math

root = math.cbrt(-8)
```
""",
)
