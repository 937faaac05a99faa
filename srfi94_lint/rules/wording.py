"""Gives a judgement its rule, its message and its notes."""

from __future__ import annotations

from dataclasses import replace

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Site
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.flows import Hazard
from srfi94_lint.findings import Note, Verdict
from srfi94_lint.rules import tensor_wording
from srfi94_lint.rules.faults import (
    broken_refinement,
    cancelling_difference,
    degenerate_data,
    inverse_out_of_range,
    negative_root,
    non_finite_to_integer,
    nonpositive_logarithm,
    not_a_real,
    not_an_integer,
    outside_domain,
    tensor_masked_gradient,
    tensor_misplaced_epsilon,
    tensor_nan_gradient,
    tensor_vanishing_epsilon,
    too_little_data,
    unbounded_growth,
    unclamped_cosine,
    underflow_to_zero,
    unreal_power,
    zero_divisor,
)
from srfi94_lint.rules.rule import Rule
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import ANY_FLOAT, FLOAT, MAX, NAN, NUMPY, REAL, SIZE, to_float
from srfi94_lint.values.words import describe, numeral

_BY_FAULT = {
    Fault.ROOT: negative_root.RULE,
    Fault.LOGARITHM: nonpositive_logarithm.RULE,
    Fault.INVERSE: inverse_out_of_range.RULE,
    Fault.DIVISOR: zero_divisor.RULE,
    Fault.POWER: unreal_power.RULE,
    Fault.RANGE: outside_domain.RULE,
    Fault.SIZE: too_little_data.RULE,
    Fault.REFINEMENT: broken_refinement.RULE,
    Fault.OVERFLOW: unbounded_growth.RULE,
    Fault.NOT_FINITE: non_finite_to_integer.RULE,
    Fault.GRADIENT: tensor_nan_gradient.RULE,
}
_BY_HAZARD = {
    Hazard.COSINE: unclamped_cosine.RULE,
    Hazard.CANCELLATION: cancelling_difference.RULE,
    Hazard.DEGENERACY: degenerate_data.RULE,
    Hazard.UNDERFLOW: underflow_to_zero.RULE,
    Hazard.GROWTH: unbounded_growth.RULE,
    Hazard.VANISHING_EPSILON: tensor_vanishing_epsilon.RULE,
    Hazard.MISPLACED_EPSILON: tensor_misplaced_epsilon.RULE,
    Hazard.NO_DERIVATIVE: tensor_nan_gradient.RULE,
    Hazard.MASKED_GRADIENT: tensor_masked_gradient.RULE,
}
_HAZARD_VALUES = {
    Hazard.COSINE: "just outside",
    Hazard.CANCELLATION: "negative",
    Hazard.GROWTH: "larger",
}
_NAMES = {
    "/": "division",
    "//": "floor division",
    "index": "indexing",
    "slice": "slicing",
    "repeat": "repetition",
}
_POLES = {(Op.LOG, 0), (Op.LOG1P, -1), (Op.ATANH, 1), (Op.ATANH, -1), (Op.LOGIT, 0)}
_QUOTED = 60


def rule_of(judgement: Judgement) -> Rule:
    fault, evidence = judgement.check.need.fault, judgement.evidence
    if fault is Fault.GRADIENT and evidence and evidence.source.hazard:
        return _BY_HAZARD[evidence.source.hazard]
    if fault in (Fault.REFINEMENT, Fault.GRADIENT, Fault.NOT_FINITE):
        return _BY_FAULT[fault]
    if judgement.is_rounding:
        return unclamped_cosine.RULE if fault is Fault.INVERSE else cancelling_difference.RULE
    if judgement.is_wrong_system and not judgement.check.need.of_length:
        return not_an_integer.RULE if judgement.needs_integer else not_a_real.RULE
    return (
        _BY_HAZARD[evidence.source.hazard]
        if evidence and evidence.source.hazard
        else _BY_FAULT[fault]
    )


def quote(site: Site) -> str:
    """Source text that fits in a sentence."""
    text = " ".join(site.text.split())
    return text if len(text) <= _QUOTED else f"{text[: _QUOTED - 3]}..."


def operation_name(check: Check) -> str:
    return check.name.removeprefix("builtins.").replace("ndarray.", "")


def requirement(check: Check) -> str:
    """Completes "it must be ..."."""
    text = check.need.domain.text
    if check.op is Op.DECLARATION:
        return " or ".join([text, *(domain.text for _, domain in check.need.unless)])
    if check.op is Op.POW and check.need.fault in (Fault.DIVISOR, Fault.POWER):
        exponent = "negative" if check.need.fault is Fault.DIVISOR else "fractional"
        return f"{text} for a {exponent} exponent"
    return text


def _demand(check: Check, of_system: bool = False) -> str:
    node, text = check.operand_site.node, quote(check.operand_site)
    if check.op is Op.DECLARATION:
        length = "the length of " if check.need.of_length else ""
        return f"{length}{check.name} must be {requirement(check)}"
    is_literal = isinstance(node.operand if isinstance(node, ir.Unary) else node, ir.Const)
    unnamed = f"its argument `{check.need.parameter}`" if check.need.parameter else "its operand"
    subject = unnamed if is_literal or node is check.site.node else f"`{text}`"
    subject = f"the sum of {subject}" if check.need.measure == "sum" else subject
    name = _NAMES.get(check.name) or f"`{operation_name(check)}`"
    needed = requirement(check)
    if of_system and not any(word in needed for word in ("number", "integer", "real")):
        needed = f"real and {needed}"
    return f"{name} needs {subject} to be {needed}"


def _outcome(judgement: Judgement) -> str:
    check, value = judgement.check, judgement.value
    if not judgement.is_shown or check.op in (Op.DECLARATION, Op.INDEX):
        return ""
    if check.need.as_float and value.point and to_float(value.point) == 0:
        return ", which is 0 as a float"
    if judgement.witness and judgement.witness.outcome in ("nan", "inf") and check.raises:
        check = replace(check, raises=False)  # The operands turn out to be NumPy's.
    if check.raises:
        outcome = "complex or NaN" if value.form & NUMPY else "complex"
        return "" if check.need.error else f", which makes the result {outcome}"
    fault = check.need.fault
    if fault is Fault.DIVISOR:
        return ", which gives inf or NaN"
    if fault is Fault.OVERFLOW or (check.op, value.point) in _POLES:
        return f", which gives {'-inf' if fault is Fault.LOGARITHM or value.high < 0 else 'inf'}"
    return ", which gives inf or NaN" if check.name.startswith("scipy.") else ", which gives NaN"


def _fact(judgement: Judgement, subject: str) -> str:
    """What the operand is or can be, to follow "but"."""
    check, value, witness = judgement.check, judgement.value, judgement.witness
    hazard = judgement.evidence and judgement.evidence.source.hazard
    if witness and judgement.is_rounding:
        return f"rounding {_rounded(check)} {witness.cause}"
    if witness and judgement.verdict is Verdict.POSSIBLE:
        return f"it is {_bad_value(check)} {witness.cause}"
    if judgement.verdict is Verdict.UNPROVED:
        if check.need.of_length and value == SIZE:
            return "that is not proved"
        known = describe(value)
        verb = "can be" if known.startswith("anything") else "is only known to be"
        return f"that is not proved: {subject} {verb} {known}"
    if not judgement.is_wrong_system and value.kinds & REAL:
        value = value.only(REAL)
    elif value.kinds & REAL == FLOAT and value.point is None:
        value = ANY_FLOAT.without(NAN)  # Its range is beside the point.
    words = _HAZARD_VALUES.get(hazard) if hazard else None
    verb = "can be" if judgement.evidence else "is"
    return f"{subject} {verb} {words or describe(value)}{_outcome(judgement)}"


def _rounded(check: Check) -> str:
    value = _bad_value(check)
    return "takes it just outside" if value == "not" else f"makes it {value}"


def _bad_value(check: Check) -> str:
    """What an operand is when it is outside its domain."""
    domain = check.need.domain
    if check.need.fault is Fault.OVERFLOW:
        return "larger"
    if check.need.of_length:
        return "empty" if domain.low == 1 else "shorter"
    if check.need.measure == "difference":
        return "not"
    if (
        domain.whole is None
        and domain.high >= MAX
        and check.value.kinds & ~domain.kinds & REAL == 0
    ):
        if domain.low == 0:
            return "0 or less" if domain.hole == 0 else "negative"
        if domain.low <= -MAX and domain.hole is not None:
            return numeral(domain.hole)
    return "not"


def message(judgement: Judgement) -> str:
    check = judgement.check
    if gradient := tensor_wording.message(judgement, quote):
        return gradient
    subject = "its length" if check.need.of_length and check.op is not Op.DECLARATION else "it"
    fact = _fact(judgement, f"the {check.need.measure}" if check.need.measure else subject)
    function, demand = check.frame.outermost.function, _demand(check, judgement.is_wrong_system)
    if judgement.call and function:
        return f"in this call of `{function.name}`, {demand}, but {fact}"
    return f"{demand}, but {fact}"


def trail(judgement: Judgement) -> tuple[Note, ...]:
    """The notes that lead from the value's source to the operation."""
    check, steps = judgement.check, list[tuple[str, Site | None]]()
    if evidence := judgement.evidence:
        for source in evidence.flow.sources:
            site = source.shown or source.term.site
            steps.append((source.words.replace("{}", quote(site) if site else "it"), site))
        holders = (
            link.term
            for link in evidence.flow.links
            if link.term.op in (Op.ATTRIBUTE, Op.GLOBAL, Op.CALL)
        )
        steps += [(f"it is passed on by `{quote(t.site)}`", t.site) for t in holders if t.site]
    elif (
        (judgement.is_shown or judgement.witness)
        and (origin := check.operand.site)
        and check.operand.op is not Op.PARAMETER
        and not _is_inside(origin, judgement.site)
    ):
        steps.append((f"the value comes from `{quote(origin)}`", origin))
    frames, frame = [], check.frame
    while frame.caller:
        frames.append(frame)
        frame = frame.caller
    for frame in reversed(frames):
        if frame.function and frame.call != judgement.call:
            steps.append((f"it is passed to `{frame.function.name}`", frame.call))
    if check.declared:
        steps.append(("the range is declared here", check.declared))
    if judgement.call:
        steps.append((_demand(check), check.site))
    steps += [("this fails for the same input", site) for site in judgement.same_cause]
    return tuple(dict.fromkeys(Note(text, site.location) for text, site in steps if site))


def _is_inside(inner: Site, outer: Site) -> bool:
    return inner.module is outer.module and outer.node.start <= inner.node.start < outer.node.end
