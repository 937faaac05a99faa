"""Values that the code itself names: literals, clamps, the ends of ranges, and declarations."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.narrowing import ranged
from srfi94_lint.analysis.state.payloads import Lookup
from srfi94_lint.analysis.state.terms import Site, Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.evidence.algebra import constant_of, made_by, nodes
from srfi94_lint.evidence.flows import CheckInRun, Link, Source
from srfi94_lint.evidence.trial import seeks_infinity
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import callee_name, encloses
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import FLOAT, INF, INT, MAX, NONE, NUMERIC, REAL, SIZE, TENSOR, Bound
from srfi94_lint.values.words import numeral

_MOST_STEPS = 24
_OF_LOOPS = ("exit", "loop")
_ADDING = (Op.ADD, Op.SUB)
_KIND_TESTS = frozenset({"isinstance", "issubclass", "hasattr", "startswith", "endswith"})
_SINGLE_GAP = 2.0**-25
"""What lies nearer below 1 rounds to 1 in single precision."""


def sources(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    is_picked = any(link.copies and link.term.op is Op.ITEM for link in above)
    if term.fixed:
        is_ordinary = term.number.is_finite or seeks_infinity(case.check)
        if above and term.number.kinds & NUMERIC and is_ordinary and not is_picked:
            yield from _literal(case, term, above)
        return
    is_arm = above and all(link.path is not None for link in above) and not term.fork
    if is_arm and not case.check.loop_time:
        number = case.check.facts.arm(above[-1].term, above[-1].path or 0)
        if case.check.need.domain.excludes_reals(number):
            yield Source(term, None, "on one path, the value is `{}`", needs_data=True)
    if term.op in (Op.MAX, Op.MIN):
        yield from _clamp(case, term, above)
    elif (
        term.op is Op.MOD and len(term.args) == 2 and term.args[1].fixed and term.number.kinds & INT
    ):
        yield Source(term, 0, "`{}` can be 0")
    elif term.op is Op.DIV and case.check.need.domain.kinds & REAL == INT:
        # What is declared as a list and multiplied by a fraction tends to be an array by then.
        words, is_firm = "`{}` is a float, even for integers", case.check.name != "repeat"
        yield Source(term, ranged(-INF, INF, FLOAT), words, is_firm=is_firm)
    elif term.op is Op.FILTERED_LEN and _filters_data(term):
        yield Source(term, 0, "the filter can leave nothing", is_overall=True, needs_data=True)
        yield Source(term, 1, "the filter can leave just one item")
    elif term.op is Op.RANGE_INDEX and not is_picked:
        yield from _ends(term, _range_ends(term), "`{}` includes")
    elif term.op is Op.GRID and not is_picked:
        yield from _ends(term, _grid_ends(term), "`{}` includes")
    elif term.op is Op.DRAW and term.number.kinds == INT:
        # A random float is at an end once in 2**53 draws, which is no evidence.
        yield from _ends(term, _draw_ends(term), "`{}` can give", is_firm=True)
    elif term.promise and term.promise.domains:
        if case.check.op is Op.DECLARATION and all(each.choices for each in term.promise.domains):
            return  # One `Literal` that does not fit another is for a type checker to report.
        values = [value for domain in term.promise.domains for value in _declared_ends(domain)]
        yield from _ends(term, values, "the declared type of `{}` allows", is_firm=True)


def _filters_data(length: Term) -> bool:
    """A filter by type or by a written name picks out parts that the author knows to be there."""
    node = length.site.node if length.site else None
    clauses = node.clauses if isinstance(node, ir.Comprehension) else ()
    tests = [test for clause in clauses for test in clause.conditions]
    is_by_kind = bool(tests) and all(map(_tests_a_kind, tests))
    return not is_by_kind and not isinstance(length.payload, Lookup)


def _tests_a_kind(test: ir.Expr) -> bool:
    if isinstance(test, ir.Compare) and test.operators[0] == "in":
        return isinstance(test.operands[0], ir.Const)
    return callee_name(test) in _KIND_TESTS


def _literal(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    holder = above[-1].term
    forks = [(link.term.fork.kind, link.path) for link in above if link.term.fork]
    is_length = (
        term.op is Op.LITERAL
        and term.site is not None
        and isinstance(term.site.node, ir.Display | ir.DictDisplay | ir.Call)
    )
    if not term.number.kinds & REAL or (is_length and ("exit", 0) in forks):
        return  # A list with an item for each of another's is no emptier than that one.
    is_count = holder.op in (Op.ATTRIBUTE, Op.CAPTURED) or any(
        kind in _OF_LOOPS for kind, _ in forks
    )
    if holder.op is Op.PARAMETER and any(link.term.op is Op.ATTRIBUTE for link in above):
        return  # A constructor's default of 0 mostly stands in for a value that is set later.
    if is_length:
        words = "the collection starts as `{}`, and nothing may be added"
    elif holder.op is Op.PARAMETER or (holder.fork and holder.fork.kind == "default"):
        words = "the default is `{}`"
    elif is_count:
        words = "it starts as `{}`, and can still be that"
    else:
        words = "on one path, the value is `{}`" if holder.fork else "one of the values is `{}`"
    is_overall = (is_length or is_count) and not term.number.is_numpy
    # The search cannot call an inner function that is handed out with others.
    holders = {link.term.op for link in above if not link.term.fork}
    is_captured = type(term.value) is int and holders == {Op.CAPTURED}
    is_firm = is_captured or (not (is_length or is_count) and _is_written_here(case, term, above))
    if not is_length and term.number.point == 0 and _is_a_sum(above):
        return  # A loop that adds up items is no more evidence than `sum(xs)` is.
    needs_data = is_length or any(link.term.op is Op.ATTRIBUTE for link in above)
    yield Source(term, None, words, is_firm=is_firm, is_overall=is_overall, needs_data=needs_data)


def _is_a_sum(above: tuple[Link, ...]) -> bool:
    """Whether a loop adds data to it, as against counting, which adds a written amount."""
    steps = [link.term for link in above if link.term.fork and link.term.fork.kind in _OF_LOOPS]
    if any(step.number.kinds & ~(REAL | NONE) or not step.number.whole for step in steps):
        return True
    for term in steps:
        inner = term.args[:1] if term.op in _ADDING else [arm for arm, _ in term.arms if arm]
        steps += [each for each in inner if each not in steps and len(steps) < _MOST_STEPS]
    return any(step.op in _ADDING and not any(arg.fixed for arg in step.args) for step in steps)


def _is_written_here(case: CheckInRun, literal: Term, above: tuple[Link, ...]) -> bool:
    """Whether it is what one of the function's own branches assigns to the operand."""
    is_here = literal.site and case.check.frame.function and _is_in_the_function(case, literal.site)
    forks = [link.term.fork for link in above]
    return bool(is_here) and all(fork and fork.kind == "branch" for fork in forks)


def _is_in_the_function(case: CheckInRun, site: Site) -> bool:
    module, function = case.check.frame.module, case.check.frame.function
    return site.module is module and (function is None or encloses(function, site.node))


def _clamp(case: CheckInRun, term: Term, above: tuple[Link, ...]) -> Iterator[Source]:
    domain = case.check.need.domain
    is_own = term.site is None or _is_in_the_function(case, term.site)
    is_kept = any(link.term.op is Op.ATTRIBUTE for link in above)
    # Tensor code often lets an infinity through and masks it later, so there a witness must tell.
    is_firm = is_own and not is_kept and not term.number.form & TENSOR
    for arg in term.args:
        if constant_of(arg) is not None:
            words = f"`{{}}` clamps to {numeral(arg.number.low)}"
            yield Source(term, arg.number.low, words, is_firm=is_firm)
            if 0 < 1 - arg.number.low < _SINGLE_GAP and any(
                n.op is Op.TO_SINGLE for n in nodes(term)
            ):
                yield Source(term, 1, "in single precision, the limit of `{}` is 1", is_firm=True)
        elif arg.number.kinds & REAL == FLOAT and domain.kinds & REAL == INT:
            yield Source(
                term, _between_integers(term), "`{}` can give its inexact operand", is_firm=True
            )


def _between_integers(term: Term) -> float:
    return float(max(min(0, term.number.high - 1), term.number.low)) + 0.5


def _ends(term: Term, values: list[Bound], words: str, is_firm: bool = False) -> Iterator[Source]:
    for value in dict.fromkeys(values):
        if -MAX < value < MAX:
            yield Source(term, value, f"{words} {numeral(value)}", is_firm=is_firm)


def _with_zero(ends: list[Bound]) -> list[Bound]:
    return [*ends, 0] if len(ends) == 2 and min(ends) < 0 < max(ends) else ends


def _range_ends(index: Term) -> list[Bound]:
    start, stop = index.args
    source = index.samples[0]
    step = constant_of(source.args[2]) if source.op is Op.RANGE_OBJECT else 1
    ends = [start.number.low] if start.number.is_constant else []
    if step not in (1, -1):
        return ends
    return _with_zero(ends + ([stop.number.low - int(step)] if stop.number.is_constant else []))


def _grid_ends(grid: Term) -> list[Bound]:
    is_linear = made_by(grid) == "linspace"
    if not is_linear and len(grid.args) == 1:
        return [0]
    closed = is_linear and "endpoint" not in (grid.options.keywords if grid.options else ())
    return [arg.number.low for arg in grid.args[: 2 if closed else 1] if arg.number.is_constant]


def _draw_ends(draw: Term) -> list[Bound]:
    ends = (draw.number.low, draw.number.high)
    return _with_zero([end for end in ends if 1 - SIZE.high < end < SIZE.high - 1])


def _declared_ends(domain: Domain) -> list[Bound]:
    if domain.choices:
        return sorted(domain.choices)
    # An open end is represented by a value near it that is too large to underflow.
    ends = [
        end + inward * 1e-6 if end == domain.hole or len(repr(end)) > 15 else end
        for end, inward in ((domain.low, 1), (domain.high, -1))
        if -MAX < end < MAX
    ]
    return _with_zero(ends)
