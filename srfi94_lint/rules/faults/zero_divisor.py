"""SRF104."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF104",
    "zero-divisor",
    "A division or a remainder by zero",
    help="Divide by another value, or return early if the divisor is 0",
    page="""\
`/`, `//`, `%`, `divmod`, `Fraction` and a negative power of 0 all raise, for a `Decimal` or a
`timedelta` too. NumPy gives inf or NaN. A step of 0 in a `range`, a slice or `np.arange` raises,
and so do weights that sum to 0 in `np.average`, `statistics.fmean` or `random.choices`.

By default the finding needs [evidence](proofs.md#evidence), such as a filter that can leave
nothing, or `n > 0` before a division by `n - 1`. A divisor that is 0 for some ordinary input is
`possible`.

```python
def mean_size(rows):
    sizes = [row.size for row in rows if row.ok]
    return sum(sizes) / len(sizes)
```

Instead:

```python
def mean_size(rows):
    sizes = [row.size for row in rows if row.ok]
    return sum(sizes) / len(sizes) if sizes else 0.0
```
""",
)
