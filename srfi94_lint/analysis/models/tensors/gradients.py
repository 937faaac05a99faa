"""Where a gradient can flow, and the record of the operations at which it may be undefined."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from srfi94_lint.analysis.interpreter.obligations import require
from srfi94_lint.analysis.interpreter.operations import CONDITIONS
from srfi94_lint.analysis.interpreter.run import Run
from srfi94_lint.analysis.state.payloads import Payload
from srfi94_lint.analysis.state.terms import Term
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Need
from srfi94_lint.catalog.tensors.libraries import libraries_in
from srfi94_lint.catalog.tensors.modes import BASES_WITHOUT_GRADIENT, NO_GRADIENT
from srfi94_lint.catalog.tensors.rows import derivative
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import FLOAT, NUMPY, TENSOR

_TERMS = 120
_CONSTANT = CONDITIONS | {
    Op.ZEROS, Op.GRID, Op.DRAW, Op.NORMAL, Op.FLOAT_LIMIT, Op.FLOOR, Op.CEIL, Op.ROUND, Op.TRUNC,
    Op.EXTERNAL, Op.GLOBAL, Op.SLICE, Op.RANGE_OBJECT, Op.POSITION, Op.COUNT,
}  # fmt: skip
_GRADIENTS = frozenset({"grad", "grads", "gradient", "gradients", "updates"})
"""An optimizer is given these, and is itself seldom differentiated."""
_DETACHED_ATTRIBUTES = frozenset({"grad", "data", "shape", "dtype", "device"})


@dataclass(frozen=True, slots=True)
class Detached(Payload):
    """Marks a value through which no gradient flows."""


def carries_gradient(term: Term) -> bool:
    """Whether it is computed from some float array that came from elsewhere, and not detached."""
    queue, seen = [term], {term}
    for part in queue:
        if _is_constant(part):
            continue
        inner: Sequence[Term] = [arm for arm, _ in part.arms if arm] or part.items or ()
        if part.transfer or part.op is Op.BLEND:
            inner = part.args
        elif part.op in (Op.ITEM, Op.SELECTION, Op.ELEMENT, Op.EACH) and not part.samples:
            inner = part.args[:1]
        elif part.op is Op.CALL:
            # A library function's other arguments are sizes, types and devices.
            is_library = part.number.form & TENSOR
            inner = [
                a
                for at, a in enumerate(part.args)
                if not (is_library and at) or a.number.form & TENSOR
            ]
        elif not inner and part.op is not Op.PARAMETER:
            inner = part.samples
        if not inner or len(queue) > _TERMS:
            return True
        queue += [each for each in inner if each not in seen]
        seen.update(inner)
    return False


def stops_gradient(term: Term) -> bool:
    """Whether no gradient flows from it back to its operands."""
    return term.op in _CONSTANT or isinstance(term.payload, Detached)


def _is_constant(term: Term) -> bool:
    if term.fixed or stops_gradient(term):
        return True
    if term.op is Op.ATTRIBUTE and term.name in _DETACHED_ATTRIBUTES:
        return True
    node = term.site.node if term.op is Op.PARAMETER and term.site else None
    if isinstance(node, ir.Parameter) and node.variable.name in _GRADIENTS:
        return True
    if term.op is Op.PARAMETER and any(sample.fixed for sample in term.samples):
        return True  # Its default is a number, so it is a setting.
    return not term.shape and not (term.number.kinds & FLOAT and term.number.form & NUMPY)


def note_derivative(
    run: Run,
    name: str,
    need: Need,
    operands: tuple[Term, ...],
    result: Term,
    nodes: tuple[ir.Node, ir.Node],
) -> None:
    """`nodes` are the operation's and its first operand's."""
    function = run.root.function
    owner = function and function.owner and run.context.classes.info(function.owner)
    is_exempt = owner and not owner.library_bases.isdisjoint(BASES_WITHOUT_GRADIENT)
    flows = not is_exempt and any(map(carries_gradient, operands))
    with run.handling(frozenset(() if flows else (NO_GRADIENT,))):
        require(run, name, result.op, need, operands, *nodes, raises=False).result = result


def note_power(run: Run, result: Term, node: ir.Node, base: ir.Node) -> None:
    """For the operator `**`, whose operands alone tell that it is a tensor's."""
    for library in libraries_in(result.number.form)[:1] if result.op is Op.POW else ():
        if need := derivative(library, "power"):
            note_derivative(run, "**", need, result.args, result, (node, base))
