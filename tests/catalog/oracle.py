"""Finds the real function behind a row, calls it, and says whether it left its domain."""

import operator
import pkgutil
import re
import statistics
import warnings
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cache
from numbers import Number
from types import SimpleNamespace

import numpy as np
import pytest

from srfi94_lint.analysis.interpreter.checks import status_of
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Style
from srfi94_lint.values.order import ANY_ORDER
from values.edges import plain

_NO_FACTS = SimpleNamespace(number=lambda term: term.number, order=lambda *_: ANY_ORDER)


def status_for(need, numbers):
    """How the analysis judges a need when the operands' `Number`s are all that it knows."""
    return status_of(_NO_FACTS, need, tuple(Term(Op.UNKNOWN, number) for number in numbers))


_BINARY = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "**": operator.pow,
    "<<": operator.lshift,
    ">>": operator.rshift,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "@": operator.matmul,
}
_UNARY = {"-": operator.neg, "+": operator.pos, "~": operator.invert}


def _square(a):
    return np.resize(a, (2, 2))


# Rows leave out the arguments that have no bearing on the values. These calls supply them.
_CALLS = {
    r"numpy\.(zeros|ones|empty|eye|identity)": lambda f: f(2),
    r"numpy\.ndarray\.reshape": lambda f, a: f(np.asarray(a), -1),
    r"numpy\.ndarray\.transpose": lambda f, a: f(np.asarray(a)),
    r"numpy\.nan_to_num": lambda f, x, *given: f(x, True, *given),
    r"statistics\.NormalDist\.\w+": lambda f, x: f(statistics.NormalDist(), x),
    r"numpy\.(reshape|expand_dims|roll|repeat|tile)": lambda f, a: f(np.ravel(a), 1),
    r"numpy\.(take|delete)": lambda f, a: f(_square(a), [0]),
    r"numpy\.(swapaxes|moveaxis)": lambda f, a: f(_square(a), 0, 1),
    r"numpy\.broadcast_to": lambda f, a: f(a, (2, 2)),
    r"numpy\.(\w*stack|concatenate|flip..|diagonal|diag|tri[lu]|diff|sort|trace|linalg\.\w+)": (
        lambda f, a: f(_square(a))
    ),
    r"numpy\.(\w*percentile|\w*quantile|searchsorted)": lambda f, a: f(a, 0.3),
    r"numpy\.tensordot": lambda f, a, b: f(a, b, 1),
    r"numpy\.cross": lambda f, a, b: f(np.resize(a, 3), np.resize(b, 3)),
    r"numpy\.corrcoef": lambda f, a: f(a, a[::-1]),
    r"numpy\.fft\.r?fft2": lambda f, a: f(_square(a)),
    r"numpy\.random\.(gamma|chisquare|standard_t|weibull|pareto|geometric)": lambda f: f(
        0.01, size=50
    ),
    r"numpy\.random\.(beta|binomial)": lambda f: f(1, 0.01, size=50),
    r"numpy\.random\.dirichlet": lambda f: f([0.01, 0.01, 3], size=50),
    r"numpy\.random\.(rand|randn)": lambda f: f(50),
    r"numpy\.random\.integers": lambda f, *ends: f(*ends, size=50, endpoint=True),
    r"numpy\.random\.\w+": lambda f, *operands: f(*operands, size=50),
    r"builtins\.ord": lambda f, _: f("\U0010ffff"),
    r"os\.path\.getsize": lambda f, _: f(__file__),
    r"srfi94\.srfi70\.limit": lambda f, _, *rest: f(abs, *rest),
    r"srfi94\.\w+\.string_to_number": lambda f, x, *radix: f(_TEXTS[len(str(x)) % 7], *radix),
}
_TEXTS = ("1", "-0", "1/0", "1/11", "#i0/0", "1+i", "one")


@cache
def real_function(row):
    if row.name in (operators := _UNARY if len(row.parameters) == 1 else _BINARY):
        return operators[row.name]
    if row.name == "builtins.int" and len(row.parameters) == 2:
        return lambda x, base: int("-101", base)
    try:
        if row.name == "numpy.random.integers":
            function = np.random.default_rng(94).integers
        else:
            function = pkgutil.resolve_name(row.name)
    except AttributeError:
        if row.name in ("math.fma", "math.sumprod"):
            pytest.skip("needs a newer Python")
        raise
    for pattern, call in _CALLS.items():
        if re.fullmatch(pattern, row.name):
            return lambda *values: call(function, *values)
    return function


# Operations whose time or memory grows with the value of an exact operand, and which operand.
_GROWING = {
    r"\*\*|<<|builtins\.pow|.*expt": slice(1, 2),
    r"math\.(factorial|perm|comb)|random\.getrandbits|numpy\.(arange|bincount)": slice(None),
    r"random\.(beta|gamma)variate": slice(None),
    r"builtins\.round": slice(1, 2),
    r".*\.limit": slice(3, 4),
}


@cache
def _growing(row):
    found = (which for pattern, which in _GROWING.items() if re.fullmatch(pattern, row.name))
    return next(found, slice(0))


def is_affordable(row, values):
    if row.concept == "modpow" and isinstance(values[2], Decimal):
        return False  # It crashes CPython 3.13.0.
    numbers = [plain(value) for value in values[_growing(row)]]
    sizes = [abs(number.real) for number in numbers if isinstance(number, Number)]
    if row.name.endswith("variate"):
        return all(size < 1e6 for size in sizes)  # They loop for ever on NaN or an infinity.
    if row.name.startswith("numpy"):
        return all(size == 0 or 0.01 < size <= 100 for size in sizes)
    # `Fraction` hands a whole float exponent on as it is, so only exact ones cost anything.
    return all(size <= 16 or not isinstance(size, int | Fraction) for size in sizes)


@dataclass
class Outcome:
    result: object = None
    error: Exception | None = None
    flags: set = field(default_factory=set)
    """NumPy's floating-point flags."""


_ERRORS = (ArithmeticError, ValueError, TypeError, AttributeError, IndexError, DeprecationWarning)


def call(row, values):
    outcome = Outcome()
    if row.style is Style.REDUCTION and row.name.startswith(("numpy", "scipy")):
        values = [np.array(value) for value in values]
    function = real_function(row)
    with np.errstate(all="call", call=lambda flag, _: outcome.flags.add(flag)):
        try:
            with warnings.catch_warnings():
                # What `random` deprecates, later versions refuse.
                warnings.filterwarnings("error", ".*randrange", DeprecationWarning)
                outcome.result = function(*values)
        except _ERRORS as error:
            outcome.error = error
    return outcome
