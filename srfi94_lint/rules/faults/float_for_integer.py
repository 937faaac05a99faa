"""SRF306."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF306",
    "float-for-integer",
    "An integer root or logarithm computed in floats",
    help="Compute it in integers",
    page="""\
`int(math.log(1000, 10))` is 2, `int(64 ** (1 / 3))` is 3, and `int(math.sqrt(n))` goes wrong past
2**52. The finding names an argument in the known range for which the answer is wrong. An argument
above 2**24 counts only if it is no length and the function returns just this result, or a test of
it. A logarithm that is right up to 2**40, as `log10` is, is not reported. A root must be returned,
compared or raised to a power again, and a square root squared again or taken of a declared `int`.

```python
import math

def digits(n: int):
    return int(math.log(n, 10)) + 1
```

Instead:

```python
from srfi94 import integer_log

def digits(n: int):
    return integer_log(10, n) + 1
```

The fix calls `math.isqrt` or `srfi94.integer_log`. It is unsafe, as both refuse floats.
""",
)
