"""SRF109."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF109",
    "not-a-real",
    "A complex number, NaN or a non-number where a real is needed",
    help="Annotate or test the value so that it is a real number",
    page="""\
The real-only functions of `srfi94` refuse NaN, complex numbers and all non-numbers. `math`
refuses complex numbers, and passes NaN on.

```python
from srfi94 import real_sqrt

size = real_sqrt(3 + 4j)
```

Instead:

```python
from srfi94 import magnitude, real_sqrt

size = real_sqrt(magnitude(3 + 4j))
```

With `--strict`, note that `not x < 0` lets NaN through, and `x >= 0` does not.
""",
)
