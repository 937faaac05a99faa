"""Arrays in which some elements are selected or replaced."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from srfi94_lint.analysis.interpreter.conditions import note_guard, note_later_test
from srfi94_lint.analysis.interpreter.effects import read_place, touch
from srfi94_lint.analysis.interpreter.operations import CONDITIONS
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.contents import as_elements, blend, current, each_of, kind_of
from srfi94_lint.analysis.state.facts import Facts
from srfi94_lint.analysis.state.narrowing import assume
from srfi94_lint.analysis.state.store import ARRAYS, CONTAINERS
from srfi94_lint.analysis.state.terms import Cell, Term, Unreachable, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.values import arithmetic
from srfi94_lint.values.domain import Domain
from srfi94_lint.values.number import (
    ARRAY,
    COMPLEX,
    EMPTY,
    FLAT,
    FLOAT,
    INT,
    INTEGER,
    NAN,
    NARROW,
    NONE,
    NUMERIC,
    NUMPY,
    OBJECT,
    PLAIN,
    REAL,
    TRUE,
    TYPES,
    Number,
    join,
    join_all,
    make,
)
from srfi94_lint.values.pieces import as_float
from srfi94_lint.values.precision import in_narrow_too, wrapped

_FITS = Domain("an integer of 64 bits", REAL, -(2**63), 2**63 - 1)


def _of_sequence(number: Number) -> Number:
    return as_elements(number).shaped(ARRAY | number.form & TYPES)


def as_operand(run: Run, term: Term) -> Term:
    """The elements of a value, as NumPy reads them."""
    term = inner = current(run.state, term)
    while kind_of(inner) in ("list", "tuple"):
        inner = each_of(run.state, inner)
    if inner is not term:
        return run.derive(Op.AS_ARRAY, (inner,), _of_sequence, term.site and term.site.node)
    if not run.number(term).kinds & OBJECT:
        return term
    elements = run.derive(Op.AS_ARRAY, (term,), as_elements, None)
    elements.site, elements.cells = term.site, term.cells
    return elements


def is_mask(run: Run, index: Term) -> bool:
    return index.op in CONDITIONS and bool(run.number(index).form & ARRAY)


def mask_behind(run: Run, index: Term) -> Term | None:
    """The mask that an index is, or whose positions it holds, as `np.where(mask)[0]` does."""
    if index.op is Op.ITEM and len(index.args) == 2 and index.args[1].value == 0:
        index = index.args[0]
    elif index.op is not Op.POSITIONS:
        return index if is_mask(run, index) else None
    return index.args[0] if index.op is Op.POSITIONS and is_mask(run, index.args[0]) else None


def _where(run: Run, mask: Term, holds: bool) -> Facts | None:
    """The facts about the elements at which a mask holds, or fails. `None` if there are none."""
    facts = run.state.facts.copy()
    facts.masked, facts.memo = True, {}
    if mask.op in CONDITIONS:
        try:
            assume(facts, mask, holds)
        except Unreachable:
            return None
    return facts


def _part(run: Run, term: Term, mask: Term, holds: bool) -> Number:
    facts = _where(run, mask, holds)
    if facts is None:
        return EMPTY
    number = facts.number(term)
    source = term.args[0] if term.op is Op.AS_ARRAY else term
    if number.kinds & OBJECT and source.shape is None and source in parts(mask, 8):
        return facts.number(source).without(OBJECT | NONE)  # What a mask is made from is an array.
    return as_elements(number)


@contextmanager
def only_where(run: Run, mask: Term, node: ir.Node) -> Iterator[None]:
    """Inside, operations see only the elements that a mask selects."""
    note_guard(run, mask, node)
    whole, since = run.state.facts, len(run.journal.checks)
    chosen = _where(run, mask, True)
    run.state.facts = chosen or whole
    try:
        yield
    finally:
        run.state.facts = whole
        for check in run.journal.checks[since:]:
            check.ambiguous |= chosen is None  # It runs on no element.


def selected(run: Run, owner: Term, mask: Term, node: ir.Node) -> Term:
    """`owner[mask]`, which is a copy."""
    note_guard(run, mask, node)

    def fresh() -> Term:
        number = _part(run, owner, mask, True)
        number = as_elements(run.number(owner)) if number.is_empty else number
        form = number.form if number.kinds & OBJECT else NUMPY | number.form & TYPES
        term = Term(Op.SELECTION, number.shaped(form), (owner, mask), run.site(node))
        term.cells = owner.cells if number.kinds & OBJECT else (Cell(),)
        return term

    return read_place(run, (owner, ("selection", mask.key)), fresh)


def chosen(run: Run, mask: Term, yes: Term, no: Term, node: ir.Node) -> Term:
    """The result of `np.where`. Both arms have already been computed for every element."""
    note_later_test(run, mask, node)
    note_guard(run, mask, node)
    arms = [(term, _part(run, term, mask, holds)) for term, holds in ((yes, True), (no, False))]
    both = join(run.number(yes), run.number(no))
    # Promotion never makes an array's elements narrower.
    wide = both.shaped(both.form & ~NARROW)
    arms = [(t, join(n, _widened(n, both if n.form & PLAIN else wide))) for t, n in arms]
    return blend(arms, ARRAY | both.form & TYPES, run.site(node))


def _widened(value: Number, array: Number) -> Number:
    """A value after promotion to an array's element type, without any truncation."""
    value = value.only(NUMERIC)
    options = [as_float(value) if array.kinds & (FLOAT | NAN) else EMPTY, value.without(REAL)]
    if array.kinds & COMPLEX and value.kinds & REAL:
        options.append(make(FLAT, nonzero=value.nonzero))
    result = join_all(options)
    return in_narrow_too(result.shaped(ARRAY | value.form & NARROW), array.form)


def stored_in(value: Number, array: Number) -> Number:
    """A value after it is stored in an array. An integer array drops the fraction."""
    value = as_elements(value)
    exact = wrapped(arithmetic.truncated(value), array.form) if array.kinds & INT else EMPTY
    if array.kinds == INT and value.kinds & (FLOAT | NAN) and not _FITS.contains(value):
        exact = INTEGER  # What an integer cannot hold becomes any integer.
    if array.kinds & INT and (array.holds(0) or array.holds(1)) and value.point != 0:
        exact = join(exact, TRUE)  # It may be an array of booleans.
    result = join(exact, _widened(value, array))
    return (value if result.is_empty else result).shaped(ARRAY | array.form & TYPES)


def overwritten(run: Run, owner: Term, index: Term, term: Term, node: ir.Node) -> Term:
    """An array after `owner[index] = term`."""
    term, old = as_operand(run, term), run.number(owner)
    kept, is_masked = as_elements(old), is_mask(run, index)
    if is_masked:
        note_guard(run, index, node)
        kept = _part(run, owner, index, False)
    elif _is_everything(index):
        kept = EMPTY
    new = stored_in(run.number(term), as_elements(old))
    touch(run, owner, ARRAYS, *[CONTAINERS] * bool(old.kinds & OBJECT))
    form = old.form if kept.kinds & OBJECT else ARRAY | old.form & TYPES
    result = blend([(owner, kept), (term, new)], form, owner.site)
    if not is_masked:
        # The store may be the very repair of an earlier value, so that one is no evidence now.
        result.samples = tuple(part for part in result.samples if part.args[0] is term)
    result.cells = owner.cells or result.cells
    return result


def _is_everything(index: Term) -> bool:
    if index.op is Op.SLICE:
        return all(bound.number.kinds == NONE for bound in index.args)
    return index.op is Op.LITERAL and index.value is ...
