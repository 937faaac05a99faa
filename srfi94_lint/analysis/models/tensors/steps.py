"""Computes the operations of the model of arrays on terms, for one call of a library."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import ClassVar

from srfi94_lint.analysis.interpreter.arguments import Argument
from srfi94_lint.analysis.interpreter.obligations import require
from srfi94_lint.analysis.interpreter.operations import apply_row, binary
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.models import sizes
from srfi94_lint.analysis.models.tensors import operands
from srfi94_lint.analysis.models.tensors.gradients import note_derivative
from srfi94_lint.analysis.state.contents import collection, current, shape_of
from srfi94_lint.analysis.state.payloads import Options
from srfi94_lint.analysis.state.terms import Term, literal, unknown
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Style
from srfi94_lint.catalog.tensors import rows
from srfi94_lint.catalog.tensors.formulas import ARRANGEMENTS, FORMULAS, SPLITS, Operand
from srfi94_lint.catalog.tensors.libraries import Library
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import ANY_FORM, ARRAY, NONE, OBJECT, PLAIN, SIZE

Given = Mapping[str, Argument]
"""The arguments by role. One that is `None` is left out."""
Model = Callable[["Steps", str, Given], Term]

_TERMS = 12
_OPERATORS = {"add": "+", "subtract": "-", "multiply": "*"}
_BINARY = frozenset({
    "at_least", "at_most", "atan2", "cross", "divide", "floor_divide", "hypot", "logaddexp",
    "matmul", "maximum", "minimum", "outer", "power", "remainder", *_OPERATORS,
})  # fmt: skip
_FLOAT32_UNDER_AUTOCAST = frozenset({
    "acos", "asin", "cosh", "cumprod", "cumsum", "erfinv", "exp", "expm1", "log", "log10", "log1p",
    "log2", "log_softmax", "logsumexp", "norm", "power", "prod", "sinh", "softmax", "softplus",
    "square", "sum", "tan",
})  # fmt: skip


def _elementwise(term: Term) -> list[Term]:
    queue = [term]
    for part in queue:
        queue += part.args if part.pointwise and len(queue) < _TERMS else ()
    return queue


def _is_selection(term: Term) -> bool:
    """Picked by a mask, or by a parameter that may be one."""
    index = term.args[-1] if term.op is Op.ITEM and len(term.args) == 2 else None
    is_given = index and index.op is Op.PARAMETER and index.number.form & ARRAY
    return term.op is Op.SELECTION or bool(is_given)


class Steps:
    """`name` is the library's function, and `node` its call."""

    MODELS: ClassVar[dict[str, Model]] = {}
    """The operations that take more than a row or a formula. `models` registers them."""

    def __init__(self, run: Run, library: Library, name: str, node: ir.Node) -> None:
        self.run = run
        self.library = library
        self.name = name
        self.node = node

    def __call__(self, operation: str, *operands: Operand, **options: Operand) -> Argument:
        """A step of a formula. Messages call its result by the name of its first operand."""
        given = self.arguments(dict(zip("xy", operands, strict=False)) | options)
        nodes = (each.node for each in given.values() if not each.term.fixed)
        return Argument(self.compute(operation, given), next(nodes, self.node))

    def arguments(self, values: Mapping[str, Operand]) -> dict[str, Argument]:
        site = self.run.site(self.node)
        given = {
            role: value
            if isinstance(value, Argument)
            else Argument(literal(value, site), self.node)
            for role, value in values.items()
        }
        return {role: each for role, each in given.items() if each.term.number.kinds != NONE}

    def compute(self, operation: str, given: Given) -> Term:
        if operation in self.MODELS:
            return self.MODELS[operation](self, operation, given)
        if operation in FORMULAS:
            result: Argument = FORMULAS[operation](self, **given)
            return result.term
        if operation in SPLITS:
            part, site = self.arranged(given["x"]), self.run.site(self.node)
            length = Term(Op.LEN, SIZE, (), site)
            return collection("tuple", length, shape_of(self.run.state, part), site, (part,))
        if operation in ARRANGEMENTS:
            return self.arranged(given["x"])
        return self.by_row(operation, given)

    def array(self, argument: Argument) -> Term:
        """Under autocast, what a layer has given may be in half precision."""
        narrow = operands.autocast_formats(self.run) if argument.term.op is Op.CALL else 0
        return operands.array(self.run, self.library, argument.term, narrow)

    def operand(self, argument: Argument) -> Term:
        """One of several operands. A Python number stays one, to be rounded to the others' type."""
        term = current(self.run.state, argument.term)
        number = self.run.number(term)
        if number.kinds & NONE and not number.kinds & OBJECT:
            return self.array(argument._replace(term=unknown()))  # It may be left out.
        is_plain = number.form & ANY_FORM == PLAIN and not number.kinds & OBJECT
        return term if is_plain else self.array(argument)

    def pair(self, given: Given) -> tuple[Term, Term]:
        x, y = self.operand(given["x"]), self.operand(given["y"])
        is_array = self.run.number(x).is_numpy or self.run.number(y).is_numpy
        return x if is_array else self.array(given["x"]), y

    def arranged(self, argument: Argument) -> Term:
        """The same elements in other places. It may be a view."""
        x, row = self.array(argument), rows.row(self.library, "arrange")
        result = apply_row(self.run, row, (x,), self.node, (argument.node,), unique=True)
        result.cells = tuple({*result.cells, *x.cells})
        return result

    def by_row(self, operation: str, given: Given) -> Term:
        run, roles = self.run, "xy" if operation in _BINARY else "x"
        terms: tuple[Term, ...] = (
            self.pair(given) if operation in _BINARY else (self.array(given["x"]),)
        )
        nodes = [given[role].node for role in roles]
        if formats := operands.autocast_formats(run):
            terms = tuple(self._under_autocast(operation, term, formats) for term in terms)
        if operation in _OPERATORS:
            return binary(run, _OPERATORS[operation], terms[0], terms[-1], self.node, nodes)
        if operation == "power" and terms[1].value == 2:
            return self.by_row("square", {"x": given["x"]})
        self._check_size(operation, given)
        row = rows.row(self.library, operation)
        options = {role: each for role, each in given.items() if role not in roles}
        is_whole = options.keys() <= {"skipna", "ddof"} or row.style is not Style.REDUCTION
        extras = Options(tuple(options), tuple(each.term.key for each in options.values()))
        result = apply_row(
            run, row, terms, self.node, nodes, name=self.name, extras=None if is_whole else extras,
            unique=is_whole and bool(options),
        )  # fmt: skip
        if need := rows.derivative(self.library, operation):
            place = self.node if operation in ("hypot", "atan2") else nodes[0]
            note_derivative(run, self.name, need, terms, result, (self.node, place))
        return self.typed(result, given)

    def _check_size(self, operation: str, given: Given) -> None:
        """A tensor is taken to have an element, unless a mask has selected it."""
        run, (x, place) = self.run, given["x"]
        is_biased = "unbiased" in given and not given["unbiased"].term.value
        ddof = given["ddof"].term.value if "ddof" in given and not is_biased else 0
        need = rows.enough_values(self.library, operation, int(ddof == 1))
        if need is None or (need.always_raises and "axis" in given):
            return
        x = current(run.state, x)
        if ddof == 1 or any(map(_is_selection, _elementwise(x))):
            size = sizes.size(run, x)
            require(
                run, self.name, Op.PRECONDITION, need, (size,), self.node, place, bool(need.error)
            )

    def _under_autocast(self, operation: str, term: Term, formats: int) -> Term:
        if not self.run.number(term).is_numpy:
            return term
        if operation in _FLOAT32_UNDER_AUTOCAST:
            return operands.cast(self.run, self.library, term, literal("float32"), self.node)
        return operands.array(self.run, self.library, term, formats * (operation == "matmul"))

    def typed(self, term: Term, given: Given) -> Term:
        """In the type that the argument `dtype` names, if there is one."""
        if "dtype" not in given:
            return term
        return operands.cast(self.run, self.library, term, given["dtype"].term, self.node)

    def any_array(self, op: Op, *args: Term) -> Term:
        return unknown(op, args, self.run.site(self.node), number=rows.any_array(self.library))
