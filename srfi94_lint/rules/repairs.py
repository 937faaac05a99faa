"""The advice and the fix that suit a finding."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Site
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.flows import Hazard
from srfi94_lint.evidence.integers import WrongResult
from srfi94_lint.findings import Fix
from srfi94_lint.rules.rule import Rule
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.syntax import ir


def _fix(title: str, target: Site, template: str, *parts: ir.Node) -> Fix:
    places = tuple(Site(target.module, part).location for part in parts)
    return Fix(title, target.location, template, places, safe=False)


def advice(judgement: Judgement, rule: Rule) -> str:
    check, source = judgement.check, judgement.evidence and judgement.evidence.source
    if source and source.advice:
        return source.advice
    if source and source.hazard is Hazard.CANCELLATION and check.need.fault is Fault.LOGARITHM:
        return "Test that the difference is positive, or give it a small positive floor"
    if source and source.hazard and check.op is Op.ATANH:
        return "Clip the value to just inside -1..1, or handle the two ends first"
    return rule.help


def fix(judgement: Judgement) -> Fix | None:
    check, evidence = judgement.check, judgement.evidence
    operand, node = check.operand_site, check.operand_site.node
    if judgement.call or not judgement.is_shown or check.op is Op.DECLARATION:
        return None
    if judgement.is_wrong_system and judgement.needs_integer:
        if isinstance(node, ir.Binary) and node.operator == "/":
            return _fix("Divide with `//`", operand, "{0} // {1}", node.left, node.right)
        return None
    hazard = evidence and evidence.source.hazard
    if (
        isinstance(check.site.node, ir.Update)
        or isinstance(node, ir.Starred)
        or node is check.site.node
    ):
        return None
    if hazard is Hazard.COSINE and check.op is not Op.ATANH:
        scalar = "{builtins.max}(-1.0, {builtins.min}(1.0, {0}))"
        template = "{numpy.clip}({0}, -1.0, 1.0)" if _is_elementwise(check) else scalar
        return _fix("Clamp to -1..1", operand, template, node)
    if hazard is Hazard.CANCELLATION and check.need.fault is not Fault.LOGARITHM:
        function = "numpy.maximum" if _is_elementwise(check) else "builtins.max"
        zero = "0" if judgement.needs_integer else "0.0"
        return _fix("Clamp at 0", operand, f"{{{function}}}({{0}}, {zero})", node)
    return None


def _is_elementwise(check: Check) -> bool:
    bindings = (b for v in check.site.module.scope.variables.values() for b in v.bindings)
    imports = (b.module.partition(".")[0] for b in bindings if isinstance(b, ir.Import))
    return not check.raises or ("." not in check.name and "numpy" in imports)


def exact_advice(found: WrongResult) -> str:
    if found.base:
        return f"Use `srfi94.integer_log({found.base}, n)`, which is exact"
    if found.degree == 2:
        return "Use `math.isqrt` or `srfi94.integer_sqrt`, which are exact"
    return "Take the nearest integer with `round`, and correct it by comparing its power"


def exact_fix(check: Check, found: WrongResult) -> Fix | None:
    """Only where the rounding is written directly around a call of one operand."""
    inner = check.operand_site.node
    if check.op is Op.CEIL or not isinstance(inner, ir.Call) or not inner.arguments:
        return None
    if check.operand.op not in (Op.SQRT, Op.LOG) or check.operand.site != check.operand_site:
        return None
    if found.base:
        template = f"{{srfi94.integer_log}}({found.base}, {{0}})"
        return _fix("Use `integer_log`", check.site, template, inner.arguments[0])
    return _fix("Use `math.isqrt`", check.site, "{math.isqrt}({0})", inner.arguments[0])
