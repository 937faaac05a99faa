"""SRF303."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF303",
    "degenerate-data",
    "A divisor or a logarithm's operand that ordinary data makes zero",
    help="Return early if the value is 0",
    page="""\
Constant data has no spread and no extent, and silence has no peak. Blank text has no words, two
empty sets no union, and an empty bin no count. A fast step takes no time on a coarse clock, and a
probability in an entropy can be 0 or 1. The finding needs a witness through a public function,
except for the size of a file and for a moving window or a group.

It is `likely` if the code raises, or if one such row, window or item puts NaN among good results.
NaN for data that is flat or blank throughout is a fair answer, and is only `possible`.

```python
def scaled(values):
    low, high = min(values), max(values)
    return [(v - low) / (high - low) for v in values]
```

Instead:

```python
def scaled(values):
    low, high = min(values), max(values)
    span = high - low or 1
    return [(v - low) / span for v in values]
```

A vector of length 0, parallel lines and a vertical slope are only `possible`, as SRF104.
""",
)
