"""SRF107."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF107",
    "too-little-data",
    "A reduction, a statistic or a choice of too few values",
    help="Test the length first",
    page="""\
| Function | Needs | Otherwise |
|---|---|---|
| `min`, `max` of one argument, with no `default` | One value | `ValueError` |
| NumPy's `min`, `max`, `argmax`, `ptp`, `percentile` and the like | One value | An exception |
| NumPy's `mean`, `median`, `average` | One value | NaN |
| NumPy's `std`, `var` | More values than `ddof` | NaN |
| `statistics.mean`, `median`, `mode` | One value | `StatisticsError` |
| `statistics.stdev`, `variance`, `correlation` | Two values | `StatisticsError` |
| `random.choice`, `choices`, NumPy's `choice` | One value | `IndexError` or `ValueError` |
| `random.sample` | At least `k` values | `ValueError` |

The methods of arrays and the `nan` variants count too.

```python
def fastest(times: list[float]):
    return min(time for time in times if time > 0)
```

Instead:

```python
def fastest(times: list[float]):
    return min((time for time in times if time > 0), default=None)
```
""",
)
