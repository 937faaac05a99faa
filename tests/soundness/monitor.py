"""Watches the operations of a running program, and holds each against its verdict."""

import functools
import math
import operator
import reprlib
from datetime import timedelta
from fractions import Fraction

import numpy as np

from soundness import inputs
from srfi94_lint import Verdict
from srfi94_lint.catalog.srfi94 import REFINEMENTS

_STEPS = 600
_BITS = 4000
_POWERS = (operator.pow, operator.ipow, pow)
_COSTLY = {"pow", "ipow", "lshift", "ilshift", "factorial", "comb", "perm", "range", "real_expt"}
_QUOTIENTS = {"truediv", "floordiv", "mod", "divide", "floor_divide", "remainder", "fmod", "divmod"}
_ALWAYS_LISTED = (operator.truediv, math.sqrt, math.log, math.acos, np.sqrt, np.log)
_SUMMARIES = {"average", "max", "mean", "median", "min", "percentile", "ptp", "std", "var"}
_NUMPY = (np.ndarray, np.generic)
_HOLDS = {REFINEMENTS[name].text: holds for name, holds in inputs.REFINEMENTS.items()}
_HOLDS |= inputs.FLOAT_REFINEMENTS


class Abandoned(BaseException):
    """The run is too costly, or has broken an assumption of every proof."""


class Monitor:
    def __init__(self, operations, trusts_ranges=True):
        self._trusts_ranges = trusts_ranges
        self.declarations = {span: o for span, o in operations if o.name == "declaration"}
        self._operations = {span: o for span, o in operations if o.name != "declaration"}
        self.violations = {}
        """By span, what went against the verdict there."""
        self.reached = set()
        self.start()

    def start(self):
        self._steps, self._is_void = 0, False
        self._faults, self._flags = [], []
        self._has_numpy_float = False

    def flag(self, kind, _):
        self._flags.append(kind)

    def step(self):
        self._steps += 1
        if self._is_void or self._steps > _STEPS:
            self._abandon()
        return True

    def _abandon(self):
        self._is_void = True  # A `finally` block must not go on with the run.
        raise Abandoned

    def annotated(self, annotation, value):
        if annotation in inputs.PLAIN_TYPES and not inputs.PLAIN_TYPES[annotation](value):
            self._abandon()
        # A result that is itself a partial operation has no entry of its own for its range.
        if self._trusts_ranges and not inputs.RANGES.get(annotation, lambda _: True)(value):
            self._abandon()
        self._has_numpy_float |= isinstance(value, np.float64)
        return value

    def declared(self, span, value):
        self.step()
        operation = self.declarations[span]
        tests = [_HOLDS.get(operand.domain) for operand in operation.operands]
        if None in tests or hasattr(value, "__len__"):
            self._abandon()
        holds = all(test(value) for test in tests)
        self._judge(span, operation, not holds, holds, [value])
        if not holds:
            self._abandon()
        return value

    def apply_value(self, span, function, /, *operands, **keywords):
        """A call of a variable. A callback that the checker cannot name has no verdict."""
        if span in self._operations or function not in _ALWAYS_LISTED:
            return self.apply(span, function, *operands, **keywords)
        return function(*operands, **keywords)

    def apply(self, span, function, /, *operands, **keywords):
        self.step()
        name = getattr(function, "__name__", "")
        if _is_costly(name, operands) or _is_long(getattr(function, "__self__", None)):
            self._abandon()
        # A verdict at `partial(...)` is about the later calls of what it makes.
        operation = None if function is functools.partial else self._operations.get(span)
        if operation is None:
            is_partial = function in _ALWAYS_LISTED and all(map(_is_number, operands))
            if is_partial and span not in self.declarations:  # One place has one entry.
                self.violations.setdefault(span, "is taken for dead code, and ran")
            return self._bounded(function(*operands, **keywords), operands)
        seen = [x.copy() if isinstance(x, np.ndarray) else x for x in operands]
        since, self._flags = len(self._faults), []
        try:
            result = self._bounded(function(*operands, **keywords), seen)
        except Exception as error:
            failed, succeeded = _is_domain_error(error, operation, seen), False
            raise
        except Abandoned:
            failed = succeeded = False
            raise
        else:
            failed = _left_domain(function, seen, keywords, result, self._flags)
            succeeded = not failed and _is_success(function, seen, keywords, result)
            return result
        finally:
            if operation.name == "call":
                inside = self._faults[since:]
                failed = any(_is_requirement(inner, operation) for inner in inside)
                succeeded = succeeded and not inside
            elif not succeeded:
                self._faults.append(operation if failed else None)
            if not self._is_void:
                self._judge(span, operation, failed, succeeded, seen)
            # Later proofs count on a `float` to have raised here, where NumPy's only warns.
            self._is_void |= failed and self._has_numpy_float

    def _judge(self, span, operation, failed, succeeded, operands):
        self.reached.add(operation)
        if operation.verdict is Verdict.PROVED and failed:
            self.violations.setdefault(span, f"is proved, and failed on {_shown(operands)}")
        elif operation.verdict is Verdict.CERTAIN and succeeded:
            self.violations.setdefault(span, f"is certain, and succeeded on {_shown(operands)}")

    def _bounded(self, result, operands):
        if isinstance(result, int | Fraction):
            is_large = max(abs(result.numerator), result.denominator).bit_length() > _BITS
        elif isinstance(result, _NUMPY):
            is_large = result.dtype.kind in "Oiu" and _may_wrap([result, *operands])
        else:
            is_large = _is_long(result)
        if is_large:
            self._abandon()
        return result


def _shown(operands):
    return ", ".join(map(reprlib.repr, operands))


def _is_number(value):
    return isinstance(value, (int, float, Fraction, *_NUMPY))


def _is_long(value):
    return isinstance(value, list | tuple) and len(value) > _STEPS


def _is_costly(name, operands):
    if name in ("mul", "imul") and any(isinstance(x, list | tuple | str) for x in operands):
        name = "range"
    if name not in _COSTLY:
        return False
    sizes = operands[1:2] if name.endswith(("pow", "shift", "expt")) else operands
    return any(isinstance(x, int | Fraction | np.integer) and abs(x) > 64 for x in sizes)


def _may_wrap(values):
    """Whether NumPy's integers may have wrapped round, or it has fallen back on objects."""
    arrays = [np.asarray(x) for x in values if _is_number(x) or isinstance(x, list)]
    return any(a.dtype.kind == "O" or (np.abs(a.astype(complex)) > 2**20).any() for a in arrays)


def _is_domain_error(error, operation, operands):
    """Overflow, mismatched shapes and operands that an operator lacks are no part of a proof."""
    if any(isinstance(x, _NUMPY) for x in operands) or operation.name.startswith("numpy."):
        return isinstance(error, ZeroDivisionError) or "domain" in str(error)
    if any(isinstance(x, timedelta) for x in operands):
        return isinstance(error, ZeroDivisionError)  # It also refuses to hold NaN.
    if isinstance(error, TypeError):
        return "." in operation.name or operation.name == "range"
    return isinstance(error, ValueError | ZeroDivisionError)


def _left_domain(function, operands, keywords, result, flags):
    if isinstance(result, tuple) and function is divmod:
        result = result[0]
    if not isinstance(result, _NUMPY):
        was_real = not any(isinstance(x, complex) for x in operands)
        return function in _POWERS and was_real and isinstance(result, complex)
    if not flags:
        return False
    if getattr(function, "__name__", "").removeprefix("i") in _QUOTIENTS:
        # `inf / inf` is flagged too, though its divisor is in the domain.
        return bool(np.any((np.asarray(operands[1]) == 0) & keywords.get("where", True)))
    if getattr(function, "__name__", "").removeprefix("nan") in _SUMMARIES:
        # Their domain is a matter of how many elements there are, and `inf - inf` is flagged too.
        data = [*operands, *keywords.values(), getattr(function, "__self__", None)]
        return all((np.abs(x) < 1e150).all() for x in data if isinstance(x, _NUMPY))
    return result.dtype.kind != "c"


def _is_success(function, operands, keywords, result):
    if function is divmod:
        result = result[0]
    if isinstance(result, _NUMPY):
        # NumPy flags nothing for no elements, or for `nan / 0`.
        ran = result.size and np.any(keywords.get("where", True))
        if not (ran and np.isfinite(result).all()):
            return False
    # C has an answer for a root of -inf, which the catalog counts as a fault all the same.
    return not ("pow" in getattr(function, "__name__", "") and np.any(operands[0] == -math.inf))


def _is_requirement(inner, call):
    """Whether a call's verdict speaks for an operation that failed inside it."""
    return inner is not None and {(o.text, o.domain) for o in inner.operands} <= {
        (o.text, o.domain) for o in call.operands
    }
