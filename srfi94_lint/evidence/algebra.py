"""The structure of a formula: its addends, its factors and the values that it starts from."""

from __future__ import annotations

from collections.abc import Iterator

from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.syntax import ir
from srfi94_lint.syntax.tree import callee_name, last_name

ARITHMETIC = frozenset({Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.NEG, Op.SQUARE, Op.SQRT, Op.POW})
_COPIES = frozenset(
    {Op.CONVERT, Op.AS_ARRAY, Op.CHANGED, Op.TO_SINGLE, Op.REARRANGE, Op.REAL_PART, Op.DECLARED}
)
_HOLDERS = frozenset({Op.EACH, Op.ELEMENT, Op.ITEM, Op.ATTRIBUTE, Op.CALL, Op.GLOBAL, Op.CAPTURED})
GIVEN = frozenset({Op.PARAMETER, Op.ATTRIBUTE})
SUMS = frozenset({Op.SUM, Op.MEAN, Op.QUANTILE})
_SIZE = 40


def bare(term: Term) -> Term:
    """The value behind any conversions."""
    while term.op in _COPIES and term.args:
        term = term.args[0]
    return term


def formula(term: Term) -> Term:
    """How a value was computed, also if it has been kept in a collection or an attribute since."""
    for _ in range(6):
        term = bare(term)
        computed = {sample.site: sample for sample in term.samples if not sample.fixed}
        if term.op in _HOLDERS and len(computed) == 1:
            [term] = computed.values()
        elif term.op is Op.EACH and term.args[0].transfer:
            term = term.args[0]
        elif term.fork and len(arms := [a for a, _ in term.arms if a and not a.fixed]) == 1:
            term = arms[0]
        else:
            break
    return bare(term)


def is_given(term: Term) -> bool:
    term = bare(term)
    return term.op in GIVEN or (term.op is Op.ELEMENT and bare(term.args[0]).op in GIVEN)


def made_by(term: Term) -> str:
    """The last name of the function or method whose call gave the term, if one did."""
    return callee_name(term.site.node) if term.site else ""


def is_margin(term: Term) -> bool:
    """Whether the term is named as an epsilon or a tolerance, whose size is not known."""
    name = last_name(term.site.node).lower() if term.site and not term.transfer else ""
    if term.site and isinstance(term.site.node, ir.Parameter):
        name = term.site.node.variable.name.lower()
    return not term.fixed and ("eps" in name or "tol" in name)


def is_iterate(term: Term) -> bool:
    """Whether a loop computes the term from its own earlier results, so that it is not data."""
    is_computed = term.op is not Op.LEN and term.transfer is not None
    return is_computed and any(node.op is Op.CARRIED for node in nodes(term))


def same(a: Term, b: Term) -> bool:
    return bare(a).key == bare(b).key


def constant_of(term: Term) -> float | None:
    point = term.number.point if term.number.is_constant else None
    return float(point) if point is not None and -1e300 < point < 1e300 else None


def factors(term: Term) -> tuple[list[Term], list[Term]]:
    """The factors of the numerator and of the denominator: `[a, b], [c]` for `a * b / c`."""
    sides: tuple[list[Term], list[Term]] = ([], [])
    queue = [(bare(term), 0)]
    for part, side in queue:
        if part.op in (Op.MUL, Op.DIV, Op.NEG) and part.args and len(queue) < _SIZE:
            queue.append((bare(part.args[0]), side))
            queue += [(bare(arg), side ^ (part.op is Op.DIV)) for arg in part.args[1:]]
        else:
            sides[side].append(part)
    return sides


def variable_factors(term: Term) -> list[Term]:
    return [factor for factor in factors(term)[0] if constant_of(factor) is None]


def sign(term: Term, depth: int = 8) -> int:
    """The sign that a product is written with."""
    term = bare(term)
    if (value := constant_of(term)) is not None:
        return -1 if value < 0 else 1
    result = -1 if term.op is Op.NEG else 1
    for arg in term.args if depth and term.op in (Op.MUL, Op.DIV, Op.NEG) else ():
        result *= sign(arg, depth - 1)
    return result


def addends(term: Term) -> list[tuple[int, Term]]:
    """The terms of a sum, with the signs that they are written with."""
    found = []
    queue = [(1, bare(term))]
    for outer, part in queue:
        if part.op in (Op.ADD, Op.SUB) and len(part.args) == 2 and len(queue) < _SIZE:
            first, second = map(bare, part.args)
            queue += [(outer, first), (-outer if part.op is Op.SUB else outer, second)]
        else:
            found.append((outer * sign(part), part))
    return found


def is_square(term: Term) -> bool:
    term = formula(term)
    if term.op is Op.POW:
        return constant_of(term.args[1]) == 2
    return term.op is Op.SQUARE or (term.op is Op.DOT and same(term.args[0], term.args[-1]))


def root_of(term: Term) -> Term | None:
    """The operand of a square root."""
    is_root = term.op is Op.SQRT or (term.op is Op.POW and constant_of(term.args[1]) == 0.5)
    return term.args[0] if is_root else None


def nodes(term: Term) -> Iterator[Term]:
    """A formula and everything in it, down to the values that it starts from."""
    queue, seen = [term], {term}
    for part in queue:
        yield part
        inner = (*part.args, *part.samples) if part.transfer or part.samples else ()
        if part.op is Op.ATTRIBUTE:
            inner = part.samples
        for child in (*inner, *(arm for arm, _ in part.arms if arm)):
            if child not in seen and not child.fixed and len(queue) < 2 * _SIZE:
                seen.add(child)
                queue.append(child)
