from srfi94_lint.catalog.lookup import ALL_ROWS
from srfi94_lint.catalog.ops import Op


def test_each_named_concept_is_some_rows():
    named = {op.value for op in Op if isinstance(op.value, str)}
    assert named - {"square", "quantile"} <= {row.concept for row in ALL_ROWS}
