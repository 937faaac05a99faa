from srfi94_lint.catalog.lookup import ALL_ROWS
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.tensors import rows


def test_each_named_concept_is_some_rows():
    named = {op.value for op in Op if isinstance(op.value, str)}
    assert named <= {row.concept for row in (*ALL_ROWS, *rows._ROWS.values())}
