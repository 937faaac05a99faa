"""The NumPy functions that take more than a catalog row."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.arguments import Argument, Arguments
from srfi94_lint.analysis.interpreter.conditions import compare, negation, note_guard
from srfi94_lint.analysis.interpreter.operations import CONDITIONS
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models import catalog_calls, masks
from srfi94_lint.analysis.models.arrays import cast, delivered
from srfi94_lint.analysis.models.builtins import ANY_TRUTH, Model
from srfi94_lint.analysis.state.contents import blend, current, sequence
from srfi94_lint.analysis.state.terms import Term, literal, unknown
from srfi94_lint.catalog.lookup import row_for
from srfi94_lint.catalog.ops import Op
from srfi94_lint.values.number import (
    NONE,
    NOT_A_NUMBER,
    NUMPY,
)

_COMPARISONS = {
    "less": "<", "less_equal": "<=", "equal": "==", "not_equal": "!=", "greater_equal": ">=",
    "greater": ">",
}  # fmt: skip


def _clip(run: Run, _: str, arguments: Arguments) -> Term | None:
    value, node = arguments.get(0, "a"), arguments.node
    low, high = arguments.get(1, "a_min", "min", "lower"), arguments.get(2, "a_max", "max", "upper")
    out = arguments.get(3, "out")
    if value is None or len(arguments.terms) != sum(a is not None for a in (value, low, high, out)):
        return None

    def compute() -> Term:
        result = value.term
        for name, bound in (("numpy.maximum", low), ("numpy.minimum", high)):
            if bound and run.number(bound.term).kinds != NONE:
                pair = [Argument(result, value.node), bound]
                limited = catalog_calls.apply(run, row_for(name, 2), name, pair, node, unique=True)
                if run.number(bound.term).kinds & NONE:
                    either = [
                        (term, run.number(term))
                        for term in (limited, masks.as_operand(run, result))
                    ]
                    limited = blend(either, NUMPY, run.site(node))
                    limited.samples = ()
                result = limited
        return result

    return delivered(run, compute, out, None, node)


def _where(run: Run, name: str, arguments: Arguments) -> Term | None:
    if len(arguments.positional) != 3:
        return _locate(run, name, arguments)
    mask, yes, no = (current(run.state, term) for term in arguments.terms[:3])
    return masks.chosen(
        run, mask, masks.as_operand(run, yes), masks.as_operand(run, no), arguments.node
    )


def _locate(run: Run, name: str, arguments: Arguments) -> Term | None:
    """Model `nonzero` and its like: the result is unknown, and the call counts as a guard."""
    is_search = (
        len(arguments.terms) == 1 and name.endswith(("where", "nonzero")) and "arg" not in name
    )
    op = Op.POSITIONS if is_search else Op.QUERY
    result = unknown(
        op, tuple(current(run.state, t) for t in arguments.terms), run.site(arguments.node)
    )
    if "out" in arguments.keywords:
        return None
    note_guard(run, result, arguments.node)
    return result


def _quantifier(run: Run, name: str, arguments: Arguments) -> Term | None:
    if len(arguments.terms) != 1:
        return _locate(run, name, arguments)
    node, op = arguments.node, Op.ALL if name.endswith("all") else Op.ANY
    mask = current(run.state, arguments.terms[0])
    if mask.op not in CONDITIONS:
        mask = compare(run, "!=", masks.as_operand(run, mask), literal(0), node)
    return run.derive(op, (mask,), ANY_TRUTH, node, pointwise=False)


def _logic(run: Run, name: str, arguments: Arguments) -> Term | None:
    terms = tuple(current(run.state, term) for term in arguments.terms)
    short = name.rpartition(".")[2]
    if arguments.keywords or len(terms) != (1 if short == "logical_not" else 2):
        return None
    if short in _COMPARISONS:
        left, right = (masks.as_operand(run, term) for term in terms)
        return compare(run, _COMPARISONS[short], left, right, arguments.node)
    if any(term.op not in CONDITIONS for term in terms):
        return unknown(Op.QUERY, terms, run.site(arguments.node))
    if short == "logical_not":
        return negation(run, terms[0], arguments.node)
    op, operator = (Op.BOTH, "&") if short == "logical_and" else (Op.EITHER, "|")
    return run.derive(op, terms, row_for(operator, 2).apply, arguments.node)


def _full(run: Run, name: str, arguments: Arguments) -> Term | None:
    like, value, dtype = (
        arguments.get(0, "a"),
        arguments.get(1, "fill_value"),
        arguments.get(2, "dtype"),
    )
    if value is None:
        return None
    result = catalog_calls.apply(
        run, row_for("numpy.array", 1), name, [value], arguments.node, unique=True
    )
    if dtype:
        return cast(run, result, dtype.term, arguments.node)
    if like and name.endswith("like"):
        held = masks.stored_in(run.number(result), run.number(masks.as_operand(run, like.term)))
        return blend([(result, held)], held.form, run.site(arguments.node))
    return result


def _round(run: Run, name: str, arguments: Arguments) -> Term | None:
    value, digits = arguments.get(0, "a"), arguments.get(1, "decimals")
    if value is None or len(arguments.terms) != 1 + (digits is not None):
        return None
    if digits is None:
        return catalog_calls.apply(run, row_for("numpy.rint", 1), name, [value], arguments.node)
    array = catalog_calls.apply(run, row_for("numpy.array", 1), name, [value], arguments.node)
    pair = [Argument(array, value.node), digits]
    return catalog_calls.apply(run, row_for("builtins.round", 2), name, pair, arguments.node)


def _first_of(name: str, size: int) -> Model:
    """For a function that returns a tuple whose first item another function computes alone."""

    def model(run: Run, _: str, arguments: Arguments) -> Term | None:
        is_weighted = arguments.get(3, "density", "weights") is not None
        if not arguments.positional or is_weighted:
            return None
        site = run.site(arguments.node)
        first = catalog_calls.apply(
            run, row_for(name, 1), name, arguments.positional[:1], arguments.node, unique=True
        )
        result = sequence(
            run.state, "tuple", [first, *(unknown(site=site) for _ in range(size - 1))], site
        )
        for cell in first.cells:
            cell.escaped = 0
        return result

    return model


def _svd(run: Run, name: str, arguments: Arguments) -> Term | None:
    vectors, site = arguments.get(2, "compute_uv"), run.site(arguments.node)
    if not arguments.positional or (vectors and not vectors.term.fixed):
        return None
    row, matrix = row_for("numpy.linalg.svdvals", 1), arguments.positional[:1]
    values = catalog_calls.apply(run, row, name, matrix, arguments.node, unique=True)
    if vectors and not vectors.term.value:
        return values
    return sequence(run.state, "tuple", [unknown(site=site), values, unknown(site=site)], site)


def _einsum(run: Run, _: str, arguments: Arguments) -> Term | None:
    if len(arguments.positional) < 3 or arguments.keywords:
        return None
    return unknown(Op.DOT, arguments.terms[1:3], run.site(arguments.node))


def _finfo(run: Run, _: str, arguments: Arguments) -> Term:
    return Term(Op.FINFO, NOT_A_NUMBER, site=run.site(arguments.node))


def _numpy(names: str, model: Model) -> dict[str, Model]:
    return {f"numpy.{name}": model for name in names.split()}


MODELS: dict[str, Model] = {
    **_numpy("clip", _clip),
    **_numpy("where", _where),
    **_numpy("nonzero flatnonzero argwhere isclose allclose", _locate),
    **_numpy("all any", _quantifier),
    **_numpy(f"logical_and logical_or logical_not {' '.join(_COMPARISONS)}", _logic),
    **_numpy("full full_like", _full),
    **_numpy("round around", _round),
    **_numpy("linalg.svd", _svd),
    **_numpy("einsum", _einsum),
    **_numpy("finfo", _finfo),
    **_numpy("histogram", _first_of("numpy.bincount", 2)),
    **_numpy("linalg.eigh", _first_of("numpy.linalg.eigvalsh", 2)),
    **_numpy("linalg.eig", _first_of("numpy.linalg.eigvals", 2)),
}
