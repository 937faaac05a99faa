"""Numbers that are spelled as text, and the methods of `Decimal`, `timedelta` and `NormalDist`."""

from __future__ import annotations

from contextlib import suppress

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.interpreter.effects import read_place
from srfi94_lint.analysis.interpreter.obligations import require
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models import catalog_calls
from srfi94_lint.analysis.models.builtins import Model
from srfi94_lint.analysis.state.contents import instantiate, kind_of
from srfi94_lint.analysis.state.terms import Computed, Shape, Term, literal
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.quantities import decimal_of, seconds_of
from srfi94_lint.catalog.row import always
from srfi94_lint.catalog.stdlib import HAS_SPREAD, NORMAL_DISTRIBUTION
from srfi94_lint.values.number import FOREIGN, NOT_A_NUMBER

_ROOTS_AND_LOGARITHMS = frozenset({"ln", "log10", "sqrt"})
"""An unannotated number that has one of these methods is held to the domain of `Decimal`'s."""


def _decimal(run: Run, name: str, arguments: Arguments) -> Term | None:
    given = arguments.get(0, "value")
    if given and isinstance(text := given.term.value, str):
        return run.derive(Op.CONVERT, (given.term,), always(decimal_of(text)), arguments.node)
    return catalog_calls.call(run, name, arguments)


def _float(run: Run, name: str, arguments: Arguments) -> Term | None:
    """`float("inf")` and `float("nan")` are constants."""
    text = arguments.terms[0].value if len(arguments.terms) == 1 else None
    if isinstance(text, str):
        with suppress(ValueError):
            return literal(float(text), run.site(arguments.node))
    return catalog_calls.call(run, name, arguments)


def _distribution(run: Run, _: str, arguments: Arguments) -> Term:
    sigma = arguments.get(1, "sigma")
    shape, spread = Shape(NOT_A_NUMBER, NORMAL_DISTRIBUTION), (sigma.term,) if sigma else ()
    return instantiate(shape, Op.DISTRIBUTION, spread, run.site(arguments.node))


def method(run: Run, receiver: Argument, name: str, arguments: Arguments) -> Term | None:
    owner, node, number = receiver.term, arguments.node, run.number(receiver.term)
    if kind_of(owner) == NORMAL_DISTRIBUTION:
        qualified = f"{NORMAL_DISTRIBUTION}.{name}"
        if name in ("cdf", "pdf", "zscore") and owner.op is Op.DISTRIBUTION and owner.args:
            sigma = owner.args[0].site
            where = sigma.node if sigma and sigma.module is run.frame.module else receiver.node
            require(run, qualified, Op.PRECONDITION, HAS_SPREAD, owner.args, node, where)
        return catalog_calls.call(run, qualified, arguments)
    if name == "total_seconds":
        return read_place(run, (owner, (name,)), lambda: _seconds(run, owner, arguments))
    if kind_of(owner) or not number.kinds & FOREIGN:
        return None
    if not number.is_foreign and (name not in _ROOTS_AND_LOGARITHMS or arguments.terms):
        return None
    result = catalog_calls.call(run, f"decimal.Decimal.{name}", arguments.after(*receiver))
    return result if number.is_foreign else None


def _seconds(run: Run, duration: Term, arguments: Arguments) -> Term:
    term = Computed(Op.TOTAL_SECONDS, (duration,), seconds_of, run.site(arguments.node))
    term.number = seconds_of(run.number(duration))
    return term


MODELS: dict[str, Model] = {
    "builtins.float": _float,
    "decimal.Decimal": _decimal,
    NORMAL_DISTRIBUTION: _distribution,
}
