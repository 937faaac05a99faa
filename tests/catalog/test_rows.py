"""Every row against its real function, on edge values and on ranges that hold them.

Set `SRFI94_CASES` to try more cases for each row than the default.
"""

import cmath
import os
import random
import re
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from catalog.oracle import call, is_affordable, status_for
from srfi94_lint.analysis.interpreter.checks import Status
from srfi94_lint.catalog.lookup import ALL_ROWS, PREDICATE_ROWS
from srfi94_lint.catalog.row import Fault, Style
from srfi94_lint.values import number as n
from values import edges
from values.edges import FINE_FRACTIONS, abstract, around, is_member, plain

pytestmark = pytest.mark.filterwarnings("ignore")

CASES = int(os.environ.get("SRFI94_CASES", "200"))

# The operands of one call come from one pool. NumPy has no use for fractions and long integers.
_NATIVE = [*edges.SMALL_INTEGERS, *edges.FLOATS]
_NUMPY = [
    edges.SCALARS + _NATIVE,
    edges.ARRAYS + _NATIVE,
    edges.SINGLES + edges.SINGLE_ARRAYS + _NATIVE,
    edges.HALVES * 2 + _NATIVE,
    *([*values, 0, 1, 2, 0.5] for values in edges.SHORT_INTEGERS.values()),
    edges.SMALL_INTEGERS + edges.MODEST_FLOATS,
    [np.array([k]) for k in (-2, -1, 0, 1, 2, 7)],
]
_NUMPY_COMPLEX = edges.COMPLEX_SCALARS + edges.COMPLEXES[:8] + edges.SCALARS[:12]
_PYTHON = [edges.PLAIN, edges.INTEGERS, edges.FLOATS, edges.SMALL_INTEGERS + edges.FRACTIONS]
_INFINITE = [n.INF, -n.INF, 8, Fraction(1, 3)]
_RUNTIME = [
    edges.EXTENDED * 3 + edges.SMALL_INTEGERS + edges.MODEST_FLOATS[:4],
    [*edges.SCALARS, *edges.SINGLES, *edges.ARRAYS[:3], *edges.DECIMALS[:3], None, "1"],
]

# NumPy can order complex numbers, but code that orders its numbers is taken to have real ones.
ORDERING = {"max", "min", "greatest", "least", "clip", "extent"}

# Rows that make no proof, and can fail on finite reals for a reason that no need can state.
UNSTATED = re.compile(
    r"random\.(rand(int|range)|getrandbits|betavariate|gammavariate)|builtins\.int|math\.dist"
    r"|numpy\.(arange|bincount|corrcoef|cov|linalg\.\w+|random\.\w+|fft\.\w+)|@"
)


def pools(row):
    if row.name.startswith(("numpy", "scipy")):
        return _NUMPY if row.concept in ORDERING else [*_NUMPY, _NUMPY_COMPLEX]
    if row.name.startswith("srfi94"):
        return [*_PYTHON, edges.PLAIN, *_RUNTIME, _RUNTIME[0] + _INFINITE]
    if "." not in row.name or row.name in ("builtins.abs", "builtins.pow"):
        # NumPy takes a negative shift without complaint, and it is still a fault.
        in_numpy = [] if row.concept == "shift" else [*_NUMPY, _NUMPY_COMPLEX]
        return [*_PYTHON, edges.PLAIN, *in_numpy, edges.DECIMALS + edges.SMALL_INTEGERS]
    if row.name.startswith("decimal.Decimal."):
        return [edges.DECIMALS]
    if row.name.startswith("datetime"):
        return [[0] * 60 + edges.SMALL_INTEGERS + edges.MODEST_FLOATS + [1e-7, 6e-7]]
    if row.name.startswith("cmath"):
        return [edges.PLAIN, edges.COMPLEXES + edges.SMALL_INTEGERS]
    return [*_PYTHON, edges.SCALARS + edges.SINGLES]


def is_variadic(row):
    return "*" in row.parameters


def arity(row):
    return len(row.parameters)


def cases(row):
    """Pairs of arguments and of `Number`s that hold them."""
    rng = random.Random(f"{row.name} {row.parameters}")
    choices = pools(row)
    if row.style is Style.REDUCTION:
        yield from (collections(row, rng.choice(choices), rng) for _ in range(CASES // 2))
        return
    if arity(row) == 1:
        for value in {id(value): value for pool in choices for value in pool}.values():
            if is_affordable(row, [value]):
                yield [value], [abstract(value)]
    # Every proof leans on the operators.
    for _ in range(CASES * (10 if "." not in row.name else 1) if row.parameters else 20):
        pool = rng.choice(choices)
        values = rng.choices(pool, k=arity(row) + rng.randint(0, 2) * is_variadic(row))
        if is_affordable(row, values):
            yield values, [around(value, rng) for value in values]


def collections(row, pool, rng):
    size = rng.choice([0, 1, 1, 2, 2, 3, 12])
    pool = [x for x in pool if not isinstance(x, np.ndarray) and is_affordable(row, [x])] or [1]
    values, numbers = [], []
    for _ in row.parameters:
        some = rng.choices(pool, k=rng.randint(1, 3))
        values.append(rng.choices(some, k=size))
        numbers.append(n.join_all([around(some[0], rng), *map(abstract, some)]))
    return values, numbers


def status(need, values, numbers):
    if need.of_length:
        numbers = [n.constant(len(value)) for value in values]
    return status_for(need, numbers)


def applies(need, numbers):
    return need.operand < len(numbers) and (need.only_if is None or need.only_if(*numbers))


def elements(values):
    for value in values:
        if isinstance(value, list | np.ndarray):
            yield from elements(np.ravel(value) if isinstance(value, np.ndarray) else value)
        else:
            yield plain(value)


def all_finite_reals(values):
    return all(
        isinstance(x, int | Fraction) or (isinstance(x, float) and cmath.isfinite(x))
        for x in elements(values)
    )


def left_domain(row, values, outcome):
    """Whether the call failed in a way that a proof rules out."""
    error = outcome.error
    if row.name.startswith("srfi94"):
        return error is not None
    if is_rounded_away(values):
        return False
    if error is not None:
        # A proof assumes that NumPy's integers behave as Python's do.
        assumed = "negative integer powers" in str(error) or row.name.startswith(("numpy", "scipy"))
        return isinstance(error, ValueError | ZeroDivisionError) and not (
            assumed or is_overflow_in_disguise(row, values, error)
        )
    if row.concept == "pow" and isinstance(outcome.result, complex):
        return all_finite_reals(values)
    if "overflow" in outcome.flags or [] in map(_listed, values):
        return False
    invalid = "invalid value" in outcome.flags and all_finite_reals(values)
    return invalid or ("divide by zero" in outcome.flags and not has_complex_extreme(values))


def is_overflow_in_disguise(row, values, error):
    """Python has other names for an infinite phase, and for a sum that has left the floats."""
    numbers = list(elements(values))
    if row.concept == "pow" and any(isinstance(x, complex) for x in numbers):
        is_huge = not all(abs(x) < 1e300 for x in numbers)
        return numbers[0] != 0 and (is_huge or has_complex_extreme(values[:1]))
    return "-inf + inf" in str(error) or "sum must be positive" in str(error)


def _listed(value):
    return value if isinstance(value, list) else None


def has_complex_extreme(values):
    return any(isinstance(x, complex) and x and not 1e-9 < abs(x) < 1e9 for x in elements(values))


def is_rounded_away(values):
    """A need sees one operand, and not that another one has it rounded to a narrower type."""
    for bit, narrow in ((n.HALF, np.float16), (n.SINGLE, np.float32)):
        if any(edges.form_of(value) & bit for value in values):
            return any(type(x) is float and float(narrow(x)) != x for x in values)
    mixed = len(values) > 1 or any(isinstance(value, list) for value in values)
    return mixed and any(type(x) is Fraction and x in FINE_FRACTIONS for x in elements(values))


def failed(row, values, outcome):
    """Whether the call failed in any way that a `certain` finding may stand for."""
    if outcome.error is not None or outcome.flags - {"underflow"}:
        return True
    if row.name.startswith("srfi94"):
        return False
    if row.concept == "pow" and row.name != "math.pow" and plain(values[0]) == -n.INF:
        return True  # See `REAL_POWER`.
    return is_rounded_away(values) or not all_finite_reals([outcome.result])


def wraps_around(outcome):
    return "overflow" in outcome.flags and np.asarray(outcome.result).dtype == np.int64


def is_known_gap(row, values):
    """NumPy's quantile of short signed integers wraps on its way, which no proof allows for."""
    return row.concept == "quantile" and any(
        edges.form_of(x) & n.WRAPPING for x in np.ravel(values[0])
    )


def teaches_a_falsehood(row, need, values, numbers):
    """After a call that would have raised, the analysis keeps only the part inside the domain."""
    in_numpy = any(number.form & n.NUMPY for number in numbers)
    is_operator = "." not in row.name or row.name in ("builtins.pow", "builtins.divmod")
    if row.name.startswith(("numpy", "scipy")) or (is_operator and in_numpy):
        return False
    # Known limits: `Decimal(0) ** -1`, and a NumPy zero as a rate, give an infinity.
    in_decimal = row.concept == "pow" and any(isinstance(value, Decimal) for value in values)
    if in_decimal or (in_numpy and row.concept.endswith("variate")):
        return False
    if not need.error or need.quiet or need.of_length or is_rounded_away(values):
        return False
    if not all(domain.excludes(numbers[i]) for i, domain in need.unless):
        return False
    value, inside = values[need.operand], need.domain.part_of(numbers[need.operand])
    for member in value if isinstance(value, list) else [value]:
        # Python's own reals stand for whatever passes for one.
        passes = edges.is_foreign(member) or (isinstance(member, complex) and not member.imag)
        equal = plain(member).real if passes else member
        stands_in = passes and (equal != equal or inside.holds(equal))
        if not (inside.is_empty or is_member(member, inside) or stands_in):
            return True
    return False


Case = namedtuple("Case", "values numbers")


def faults(row):
    returned = 0
    for values, numbers in cases(row):
        result, outcome = row.apply(*numbers), call(row, values)
        needs = [need for need in row.needs if applies(need, numbers)]
        statuses = [(need, status(need, values, numbers)) for need in needs]
        proving = [found for need, found in statuses if not need.quiet]
        where = Case(values, numbers)
        if outcome.error is None and not wraps_around(outcome) and not is_known_gap(row, values):
            returned += 1
            if not is_member(outcome.result, result):
                yield f"{outcome.result!r} is not in {result}, for {where}"
            for need, found in statuses:
                if found is Status.OPEN and teaches_a_falsehood(row, need, values, numbers):
                    yield f"false fact: {need.domain.text} for {where}"
        if left_domain(row, values, outcome) and not any(isinstance(v, Decimal) for v in values):
            if proving and all(found is Status.INSIDE for found in proving):
                yield f"false proof: {outcome} for {where}"
            if not proving and all_finite_reals(values) and not UNSTATED.fullmatch(row.name):
                yield f"missing need: {outcome} for {where}"
        # A rule that has other evidence weighs the overflow needs.
        sure = [found for need, found in statuses if need.fault is not Fault.OVERFLOW]
        if Status.OUTSIDE in sure and not failed(row, values, outcome):
            yield f"false alarm: {outcome} for {where}"
    if not returned:
        yield f"no call returned, so the result is untested: {outcome}"


def name(row):
    return f"{row.name}({','.join(row.parameters)})"


@pytest.mark.parametrize("row", [*ALL_ROWS, *PREDICATE_ROWS.values()], ids=name)
def test_row_agrees_with_the_real_function(row):
    random.seed(94)
    np.random.seed(94)
    assert next(faults(row), None) is None


ODD = [
    n.EMPTY,
    n.UNKNOWN,
    n.make(n.NONE),
    n.make(n.OBJECT),
    n.make(n.NAN),
    n.make(n.UNREAL),
    n.make(n.FLOAT, n.INF, n.INF),
    n.make(n.REAL | n.NONE, -(10**1000), 10**1000, form=n.ANY_FORM | n.SINGLE),
    n.make(n.INT, 10**1000, 10**1000),
]


@pytest.mark.parametrize("odd", ODD, ids=lambda odd: str(odd.kinds))
def test_every_row_gives_a_canonical_number_for_any_operands(odd):
    for row in ALL_ROWS:
        count = arity(row) + is_variadic(row)
        mixes = [[odd if i == at else n.ONE for i in range(count)] for at in range(count)]
        for operands in [[odd] * count, *mixes]:
            result = row.apply(*operands)
            assert n.make(*result) == result, name(row)
