"""Reading and writing items, slices and masked elements."""

from __future__ import annotations

from collections.abc import Hashable

from srfi94_lint.analysis.interpreter.arguments import Argument
from srfi94_lint.analysis.interpreter.effects import havoc, read_place, touch
from srfi94_lint.analysis.interpreter.obligations import require, used_as_number
from srfi94_lint.analysis.interpreter.run import Run, handles
from srfi94_lint.analysis.interpreter.variables import rebind
from srfi94_lint.analysis.models import containers, mappings, masks, sizes
from srfi94_lint.analysis.models.tensors import frames
from srfi94_lint.analysis.semantics.instances import probe_method
from srfi94_lint.analysis.state.contents import (
    COLLECTIONS,
    collection,
    current,
    element_shape,
    escape,
    kind_of,
    learn_has_item,
    length_of,
    member,
    sequence,
    text,
    write_slot,
)
from srfi94_lint.analysis.state.store import ARRAYS, CONTAINERS, State
from srfi94_lint.analysis.state.terms import Shape, Term, literal, origin, parts, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.python import INDEXING, SLICE_STEP
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import callee_name, last_name
from srfi94_lint.values.number import (
    ANY_FORM,
    ARRAY,
    INT,
    NONE,
    NOT_A_NUMBER,
    NUMERIC,
    NUMPY,
    OBJECT,
    PLAIN,
    SIZE,
    TENSOR,
    Number,
)
from srfi94_lint.values.order import GREATER, LESS

_SEQUENCES = ("list", "tuple", "text")


@handles(ir.Slice)
def _slice(run: Run, node: ir.Slice) -> Term:
    bounds = (node.lower, node.upper, node.step)
    args = tuple(run.value(bound) if bound else literal(None) for bound in bounds)
    return Term(Op.SLICE, NOT_A_NUMBER, args, run.site(node))


@handles(ir.Subscript)
def _subscript(run: Run, node: ir.Subscript) -> Term:
    owner = run.evaluate(node.value)
    return item(run, owner, run.value(node.index), node)


def _key(index: Term) -> Hashable:
    inner = index.args if index.op is Op.SLICE else index.items
    return index.key if inner is None else (index.op, *map(_key, inner))


def _is_array(run: Run, term: Term) -> bool:
    kinds = run.number(term).kinds
    return term.shape is None and bool(kinds & NUMERIC) and not kinds & OBJECT


def _is_share_of_length(owner: Term, index: Term) -> bool:
    """Whether an index is like `len(owner) / 2`, and so a position in whatever the owner is."""
    if kind_of(owner) or not index.args:
        return False
    inside = list(parts(index, 8))
    is_own = any(part.op is Op.LEN and part.args[:1] == (origin(owner),) for part in inside)
    return is_own and any(part.op is Op.DIV for part in inside)


def _check_steps(run: Run, index: Term, node: ir.Subscript) -> None:
    for part in index.items or (index,):
        where = part.site.node if part.op is Op.SLICE and part.site else None
        if isinstance(where, ir.Slice) and where.step:
            step = part.args[2]
            if not (step.fixed and step.number.nonzero):
                require(run, "slice", Op.PRECONDITION, SLICE_STEP, (step,), node, where.step)


def _check_index(run: Run, owner: Term, index: Term, node: ir.Subscript) -> None:
    _check_steps(run, index, node)
    if (
        kind_of(owner) not in _SEQUENCES
        and not _is_share_of_length(owner, index)
        and not (run.number(owner).is_numpy and owner.op is not Op.PARAMETER)
        and not (owner.promise and run.number(owner).is_numpy)
    ):
        return
    pairs: list[tuple[Term, ir.Expr | None]] = [(index, node.index)]
    if isinstance(node.index, ir.Display) and len(index.items or ()) == len(node.index.items):
        pairs = list(zip(index.items or (), node.index.items, strict=True))
    for term, where in pairs:
        if isinstance(where, ir.Slice):
            pairs += zip(term.args, (where.lower, where.upper, where.step), strict=True)
        elif run.number(term).kinds & OBJECT and not term.fork:
            continue  # Nothing suggests that it is a float.
        elif where and run.number(term).kinds & NUMERIC & ~INT and not run.number(term).is_numpy:
            require(run, "index", Op.INDEX, INDEXING.needs[0], (term,), node, where)


def item(run: Run, owner: Term, index: Term, node: ir.Subscript, is_replaced: bool = False) -> Term:
    """The term for `owner[index]`. `is_replaced` says that a store to it follows at once."""
    owner, site = current(run.state, owner), run.site(node)
    kind, position = kind_of(owner), run.number(index)
    _check_index(run, owner, index, node)
    if index.op is Op.SLICE and kind in _SEQUENCES:
        return _sliced(run, owner, index, node)
    is_constant = position.kinds == INT and position.is_constant
    if kind in _SEQUENCES:
        used_as_number(run, index)
    if owner.items and is_constant and -len(owner.items) <= position.low < len(owner.items):
        return owner.items[int(position.low)]
    if kind in ("list", "tuple") and position.kinds == INT and position.form == PLAIN:
        learn_has_item(run.state, owner)
    if not kind and (mask := masks.mask_behind(run, index)):
        return masks.selected(run, owner, mask, node)
    if is_constant and (size := sizes.dimension(run, owner, int(position.low))):
        return size
    if kind == "instance":
        probe_method(
            run, "__getitem__", Argument(owner, node.value), Argument(index, node.index), node
        )
        escape(owner)
    elif kind == "dict":
        return mappings.read(run, owner, index, ("item", _key(index)), node, is_replaced)

    def fresh() -> Term:
        if _is_array(run, owner):
            number = run.number(owner)
            term = Term(
                Op.ITEM, number.shaped(NUMPY | number.form & ~ANY_FORM), (owner, index), site
            )
            is_flags = position.is_numpy and (position.low, position.high) == (0, 1)
            term.samples, term.cells = () if is_flags else (owner,), owner.cells
            return term
        if (
            kind not in COLLECTIONS
            or not owner.shape
            or (position.kinds & OBJECT and not position.kinds & INT)
        ):
            term = unknown(Op.ITEM, (owner, index), site)
            term.number = term.number.shaped(term.number.form | owner.number.form & TENSOR)
            term.cells = tuple({*term.cells, *owner.cells})
            term.samples = (owner,) if owner.transfer and owner.op is not Op.CHANGED else ()
            return term
        shape = element_shape(run.state, owner)
        return member(run.state, _anonymous(shape), Op.ITEM, (owner, index), site)

    return read_place(run, (owner, ("item", _key(index))), fresh)


def _anonymous(shape: Shape) -> Shape:
    """A shape without its literals as evidence, since an index may avoid a table's odd entry."""
    return shape.but(samples=tuple(sample for sample in shape.samples if not sample.fixed))


def _sliced(run: Run, owner: Term, index: Term, node: ir.Subscript) -> Term:
    state, site, kind = run.state, run.site(node), kind_of(owner)
    if kind == "text":
        return text(site, (owner,))
    numbers = [run.number(bound) for bound in index.args]
    size = SIZE.within(0, run.number(length_of(state, owner)).high)
    if all(n.kinds == NONE or (n.kinds == INT and n.is_constant) for n in numbers):
        cut = slice(*(None if n.kinds == NONE else int(n.low) for n in numbers))
        if cut.step != 0 and owner.items is not None:
            return sequence(state, kind, owner.items[cut], site)
        if cut.step in (None, 1, -1) and cut.start is cut.stop is None:
            return collection(
                kind, length_of(state, owner), element_shape(state, owner), site, (owner,)
            )
        if cut.step is None and not (
            (cut.start or 0) < 0 <= (-1 if cut.stop is None else cut.stop)
        ):
            least = int(run.number(length_of(state, owner)).low)
            is_bounded = cut.stop is not None and min(cut.start or 0, cut.stop) >= 0
            size = size.within(len(range(least)[cut]), (cut.stop or 0) if is_bounded else size.high)
    if _has_an_item(state, owner, *index.args):
        size = size.within(1, size.high)
    element = _anonymous(element_shape(state, owner))
    return collection(kind, Term(Op.LEN, size, (owner,), site), element, site, (owner,))


def _has_an_item(state: State, owner: Term, start: Term, stop: Term, step: Term) -> bool:
    """Whether a slice is sure not to be empty, as a chunk `xs[i : i + 4]` or a window is."""
    facts, length = state.facts, length_of(state, owner)
    first, last = facts.number(start), facts.number(stop)
    if not facts.number(length).low or facts.number(step).kinds != NONE:
        return False
    is_open = last.kinds == NONE
    if first.kinds == NONE or (first.kinds == INT and first.point == 0):
        return is_open or (last.kinds == INT and last.low > 0)
    if first.kinds != INT or first.high < 0:
        return first.kinds == INT and is_open
    is_inside = first.low >= 0 and facts.order(start, length) == LESS
    return is_inside and (is_open or facts.order(stop, start) == GREATER)


def _may_splice(run: Run, index: Term, term: Term) -> bool:
    value = run.number(term)
    return bool(run.number(index).kinds & OBJECT and (value.kinds & OBJECT or value.form & ARRAY))


def _bins(elements: Number, index: Term, stored: Term, owner: Term) -> tuple[Term, ...]:
    """For `table[key] += 1` with a key from data, a sample that stands for the bins left at 0."""
    is_count = stored.op is Op.ADD and stored.args[0].op is Op.ITEM and stored.args[1].fixed
    keys = index.items or (index,)
    is_picked = any(key.op in (Op.ELEMENT, Op.ITEM, Op.TRUNC, Op.FLOORDIV, Op.MIN) for key in keys)
    if not is_count or not is_picked or elements.low != 0:
        return ()
    return (Term(Op.BIN_COUNTS, elements, (), stored.args[0].args[0].site or owner.site),)


def _is_namespace(term: Term) -> bool:
    """Whether a store into it sets an attribute or a global."""
    node = term.site.node if term.site else None
    return last_name(node) == "__dict__" or callee_name(node) in ("vars", "globals")


def store_item(
    run: Run, owner: Term, index: Term, node: ir.Subscript, term: Term | None, where: ir.Node
) -> None:
    """Assign a term to `owner[index]`, or delete the item with `None`."""
    owner = current(run.state, owner)
    kind = kind_of(owner)
    _check_index(run, owner, index, node)
    if kind == "instance" or (not kind and _is_namespace(owner)):
        havoc(run, owner, *filter(None, [term]))
    elif term and (kind == "dict" or (kind == "list" and not _may_splice(run, index, term))):
        changed = (mappings if kind == "dict" else containers).put(run, owner, index, term, where)
        if kind == "list" and changed.shape and changed.shape.element:
            element = changed.shape.element
            bins = _bins(element.number, index, term, owner)
            changed.shape.element = element.but(samples=(*bins, *element.samples))
        rebind(run, node.value, changed)
        write_slot(run.state, (changed, ("item", _key(index))), term)
    elif term and frames.is_column(run, owner, index, term):
        frames.store_column(run, owner, index, term)
    elif term and not kind and (_is_array(run, owner) or masks.is_mask(run, index)):
        changed = masks.overwritten(run, owner, index, term, node)
        changed.samples += _bins(changed.number, index, term, owner)
        rebind(run, node.value, changed)
    else:
        if term:
            escape(term)
        touch(run, owner, ARRAYS, CONTAINERS)
