"""SRF305."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF305",
    "unbounded-growth",
    "An exponential of something that grows without bound",
    help="Bound the exponent first",
    page="""\
`exp(710)` and `2.0 ** 1024` overflow. Overflow is no part of a proof, so by default it is reported
only where the code expects large values: a logistic curve, a tensor's softmax that is not shifted,
a loop's counter, or a back-off whose count has no limit and whose power is capped afterwards.
NumPy's `1 / (1 + exp(-x))` is left alone, since it still gives the right result. Other overflow is
`possible` if an ordinary input reaches it.

```python
class Link:
    failures = 0

    def delay(self):
        self.failures += 1
        return min(60.0, 0.5 * 2.0**self.failures)
```

Instead:

```python
class Link:
    failures = 0

    def delay(self):
        self.failures += 1
        return min(60.0, 0.5 * 2.0 ** min(self.failures, 10))
```
""",
)
