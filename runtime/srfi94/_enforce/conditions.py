"""Checks of one value: a number system, or one constraint from `Annotated`."""

import cmath
import numbers
import operator
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, TypeAlias

import annotated_types as at

from .._arguments import or_none
from .._errors import DomainError, NumberSystemError, show
from .._numbers import Extended, exact


class Breach(NamedTuple):
    """How a value fails its annotation. `path` leads to the element at fault, as in `[2]`."""

    domain: str
    value: object
    error: type[DomainError] = DomainError
    path: str = ""


Check: TypeAlias = Callable[[Any], Breach | None]


def condition(
    domain: str, holds: Callable[[Any], object], error: type[DomainError] = DomainError
) -> Check:
    return lambda value: None if holds(value) else Breach(domain, value, error)


def kind(domain: str, holds: Callable[[Any], object]) -> Check:
    """A condition on the type of a value."""
    return condition(domain, holds, NumberSystemError)


def all_of(checks: Iterable[Check | None]) -> Check | None:
    needed = [check for check in checks if check]
    if len(needed) <= 1:
        return needed[0] if needed else None

    def check_all(value: object) -> Breach | None:
        for check in needed:
            if breach := check(value):
                return breach
        return None

    return check_all


def any_of(checks: list[Check]) -> Check:
    def check_any(value: object) -> Breach | None:
        breaches = []
        for check in checks:
            if not (breach := check(value)):
                return None
            breaches.append(breach)
        # An alternative of the right type says more than a list of all the wrong ones.
        near = [breach for breach in breaches if breach.path or breach.error is DomainError]
        if near and near[0].path:
            return near[0]
        domains = dict.fromkeys(breach.domain for breach in near or breaches if not breach.path)
        return Breach(" or ".join(domains), value, (near or breaches)[0].error)

    return check_any


def is_integer(value: object) -> bool:
    return hasattr(value, "__index__") and exact(value) is not None


def is_float(value: object) -> bool:
    """Whether `value` may stand where `float` is declared; NaN may."""
    return isinstance(value, (float, int, numbers.Real)) or is_integer(value)


def is_number(value: object) -> bool:
    return or_none(value) is not None


def constraints(metadata: Iterable[Any]) -> Iterator[Check]:
    """A check for each item of `Annotated` metadata that is a constraint."""
    for item in metadata:
        match item:
            case at.Gt(gt=bound):
                yield _compared(">", operator.gt, bound)
            case at.Ge(ge=bound):
                yield _compared(">=", operator.ge, bound)
            case at.Lt(lt=bound):
                yield _compared("<", operator.lt, bound)
            case at.Le(le=bound):
                yield _compared("<=", operator.le, bound)
            case at.MultipleOf(multiple_of=step):
                yield _compared("a multiple of", lambda value, step: value % step == 0, step)
            case at.MinLen(min_length=n):
                yield _compared("of length >=", lambda value, n: len(value) >= n, n)
            case at.MaxLen(max_length=n):
                yield _compared("of length <=", lambda value, n: len(value) <= n, n)
            case at.Predicate(func=test):
                yield _predicate(test)
            case at.GroupedMetadata():
                yield from constraints(item)
            # pydantic's own metadata is known by its shape, so that pydantic is no dependency.
            case object(metadata=list(inner)):
                yield from constraints(inner)
            case object(allow_inf_nan=False):
                yield condition("finite", _is_finite)


def _compared(relation: str, compare: Callable[[Any, Any], Any], bound: object) -> Check:
    def holds(value: Any) -> bool:
        try:
            # SRFI 73 orders its -0 below 0, but as a real it is zero.
            outcome = compare(float(value) if isinstance(value, Extended) else value, bound)
        except (TypeError, ArithmeticError):
            return False
        return bool(outcome.all() if hasattr(outcome, "all") else outcome)

    return condition(f"{relation} {show(bound)}", holds)


def _predicate(test: Callable[[Any], object]) -> Check:
    if test is bool:
        return _check_truth
    return condition(f"accepted by {getattr(test, '__qualname__', None) or show(test)}", test)


def _check_truth(value: Any) -> Breach | None:
    if hasattr(value, "all"):
        return None if value.all() else Breach("non-zero", value)
    return None if value else Breach("non-zero" if is_number(value) else "non-empty", value)


def _is_finite(value: Any) -> bool:
    return exact(value) is not None or cmath.isfinite(value)
