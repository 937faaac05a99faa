"""SRF108."""

from srfi94_lint.rules.rule import Rule

RULE = Rule(
    "SRF108",
    "not-an-integer",
    "An inexact number where an exact integer is needed",
    help="Convert the value with `int` or `round`",
    page="""\
An index, a slice bound, an argument of `range` or `randint`, an array's size or shape, the count
that repeats a list or a string, and the operands of the integer functions must be exact integers.
`+`, `-`, `*` and `//` keep integers exact. `/` does not, even for `4 / 2`.

```python
def middle(items: list[str]):
    return items[len(items) / 2]
```

Instead:

```python
def middle(items: list[str]):
    return items[len(items) // 2]
```

The fix turns `/` into `//`. It is unsafe.
""",
)
