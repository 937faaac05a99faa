"""SRF106."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF106",
    "outside-domain",
    "Another argument that a function refuses",
    help="Test the value first",
    page="""\
These domains have no rule of their own:

| Operation | Needs |
|---|---|
| `factorial`, `comb`, a shift, `time.sleep` | An argument that is not negative |
| `gamma`, and SciPy's `gammaln` and `digamma` | No pole: 0 or a negative whole number |
| `math.sin`, `cos`, `tan` | A finite argument |
| `randint`, `randrange`, NumPy's `integers` | A range that is not empty |
| `np.percentile`, `np.quantile` | `q` from 0 to 100, or from 0 to 1 |
| A random distribution, `NormalDist` | A scale, shape or probability in its range |
| A power of NumPy's integers | An exponent that is not negative |
| A power of a `Decimal` | Not 0 to the power of 0 |

```python
import math

def orders(n):
    return [math.factorial(k - 1) for k in range(n)]
```

Instead:

```python
import math

def orders(n):
    return [math.factorial(k - 1) for k in range(1, n)]
```
""",
)
