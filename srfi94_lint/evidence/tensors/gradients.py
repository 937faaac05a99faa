"""Points at which a function has a value and no derivative, and what brings a tensor there."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.analysis.models.tensors.gradients import carries_gradient, stops_gradient
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.catalog.tensors.libraries import JAX, Library, libraries_in
from srfi94_lint.evidence import algebra
from srfi94_lint.evidence.algebra import bare, constant_of, formula
from srfi94_lint.evidence.flows import CheckInRun, Hazard, Link, Source
from srfi94_lint.evidence.portions import is_of_a_portion
from srfi94_lint.evidence.tensors import precision
from srfi94_lint.evidence.tensors.epsilons import direct_users, epsilon_after, has_epsilon
from srfi94_lint.values.words import numeral

_ROOTS = (Op.SQRT, Op.POW)
_USERS = 40
_EQUAL_POINTS = "`{}` is 0 for equal points"


def library_of(check: Check) -> Library:
    return libraries_in((check.result or check.operand).number.form)[0]


def is_differentiated(case: CheckInRun) -> bool:
    """Whether a gradient can come back to the result, and its value is not a fault already."""
    result, outcome = case.check.result, case.run.outcome
    if result is None or _divides(case, result):
        return False
    returned = outcome.value if outcome else None
    kept = {returned, *(returned.items or ()), *(a for a, _ in returned.arms)} if returned else ()
    queue = [result]
    for term in queue:
        users = case.run.terms.users(term)
        if not users or term in kept or len(queue) > _USERS:
            return True
        queue += [user for user in users if not stops_gradient(user) and user not in queue]
    return False


def _divides(case: CheckInRun, result: Term) -> bool:
    """Whether the result is an unprotected divisor or logarithm, which fails for the same 0."""
    return any(
        check.need.fault in (Fault.DIVISOR, Fault.LOGARITHM)
        and check.status is not Status.INSIDE
        and any(factor is result for factor in algebra.factors(check.operand)[0])
        for check in case.checks_after(_USERS)
    )


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    """For the operand of a root, a power or an inverse function."""
    check = case.check
    if not carries_gradient(term) or any(has_epsilon(link.term) for link in above):
        return
    if any(link.term.op is Op.RELU for link in above):
        return  # It passes on no gradient at 0, not even an infinite one.
    yield from precision.sources(case, term, above)
    library, is_root = library_of(check), check.op in _ROOTS
    hazard = Hazard.MISPLACED_EPSILON if is_root and epsilon_after(case) else Hazard.NO_DERIVATIVE
    if term.op in (Op.MAX, Op.MIN):
        for limit in (value for value in map(constant_of, term.args) if value is not None):
            # Only JAX lets an infinite gradient through from beyond the limit too.
            if not is_root or library is JAX or is_in_a_module(case):
                words = f"`{{}}` clamps to exactly {numeral(limit)}"
                yield Source(term, limit, words, hazard, _clamp_remedy(library, is_root))
    elif is_root and (words := _can_vanish(term)):
        # A plain helper's zeros mostly come from a ReLU or from noise, and get no gradient.
        is_exposed = is_in_a_module(case) or _is_in_a_loss(case)
        if words != _EQUAL_POINTS and not (is_exposed and is_of_a_portion(check, term)):
            return
        # Two rows of a batch can be equal whatever the layers before make of them.
        is_firm = words == _EQUAL_POINTS and is_on_a_forward_pass(case)
        yield Source(term, 0, words, hazard, _root_remedy(library, term), is_firm)


def at_the_origin(case: CheckInRun) -> Source | None:
    """For a norm, a deviation or a `hypot`, which has no derivative where all is 0 or equal."""
    check = case.check
    if check.result is None or check.op not in (Op.NORM, Op.SPREAD, Op.HYPOT):
        return None
    library = library_of(check)
    advice = f"Add the epsilon under the root: `{library.module}.sqrt(squares + eps)`"
    if any(map(has_epsilon, direct_users(case, check.result))):
        words = "`{}` can be 0, and the epsilon comes only after its root"
        return Source(check.result, 0, words, Hazard.MISPLACED_EPSILON, advice)
    if check.op is not Op.SPREAD and all(bare(term).op is Op.SUB for term in check.operands):
        is_firm = is_on_a_forward_pass(case)
        return Source(check.result, 0, _EQUAL_POINTS, Hazard.NO_DERIVATIVE, advice, is_firm)
    return None


def is_in_a_module(case: CheckInRun) -> bool:
    """Whether the operation is in a layer or a loss, which is there to be differentiated."""
    return _called_method(case) != "__call__"


def is_on_a_forward_pass(case: CheckInRun) -> bool:
    """As against in a module's other methods, which may only report or sample."""
    function = case.check.frame.function
    if function is None or not is_in_a_module(case):
        return False
    names = (each.name for each in (function, *case.run.context.program.callers(function)))
    return any(name == _called_method(case) or _names_a_loss(name) for name in names)


def _called_method(case: CheckInRun) -> str:
    owner = case.check.frame.function and case.check.frame.function.owner
    return case.run.context.classes.info(owner).called_method if owner else "__call__"


def _is_in_a_loss(case: CheckInRun) -> bool:
    function = case.run.root.function
    return function is not None and _names_a_loss(function.name)


def _names_a_loss(name: str) -> bool:
    return "loss" in name.lower().split("_")


def _can_vanish(term: Term) -> str:
    if term.op is Op.SPREAD:
        return "`{}` is 0 for constant data"
    if term.op is Op.ABS or (term.op is not Op.AS_ARRAY and _is_sum_of_squares(term)):
        return _EQUAL_POINTS if _is_of_differences(term) else "`{}` is 0 for zeros"
    return ""


def _is_of_differences(term: Term, depth: int = 6) -> bool:
    """Whether it adds up the sizes of differences, each between two values as they are."""
    term = formula(term)
    if term.op is Op.SUB:
        return not any(formula(side).op in algebra.ARITHMETIC for side in term.args)
    is_size = term.op in (Op.ABS, Op.ADD, *algebra.SUMS) or algebra.is_square(term)
    inner = term.args if term.op is Op.ADD else term.args[:1]
    return bool(depth and is_size) and all(_is_of_differences(each, depth - 1) for each in inner)


def _is_sum_of_squares(term: Term, depth: int = 4) -> bool:
    term = formula(term)
    if algebra.is_square(term):
        inner = bare(term.args[0])
        return not (inner.number.nonzero or inner.op in (Op.SIN, Op.COS) or has_epsilon(inner))
    if not depth or term.op not in (Op.ADD, *algebra.SUMS):
        return False
    addends = term.args if term.op is Op.ADD else term.args[:1]
    return all(_is_sum_of_squares(addend, depth - 1) for addend in addends)


def _root_remedy(library: Library, operand: Term) -> str:
    under = f"add an epsilon under the root: `{library.module}.sqrt(x + 1e-12)`"
    safe = library.safe_std if operand.op is Op.SPREAD else library.safe_norm
    if safe and operand.op is not Op.ABS:
        return f"Use `{safe}`, whose gradient at 0 is 0, or {under}"
    return under[0].upper() + under[1:]


def _clamp_remedy(library: Library, is_root: bool) -> str:
    if is_root:
        return f"Use `{library.relu}`, which passes no gradient at 0, or clamp to 1e-12"
    return f"Clamp to just inside the domain, as in `{library.clamp}(x, -1 + 1e-6, 1 - 1e-6)`"
