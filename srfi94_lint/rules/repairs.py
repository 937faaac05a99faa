"""The advice and the fix that suit a finding."""

from __future__ import annotations

from srfi94_lint.analysis.interpreter.checks import Check
from srfi94_lint.analysis.state.terms import Site, parts
from srfi94_lint.catalog.ops import Op
from srfi94_lint.catalog.row import Fault
from srfi94_lint.evidence.flows import Hazard
from srfi94_lint.evidence.integers import WrongResult
from srfi94_lint.findings import Fix, Verdict
from srfi94_lint.rules.rule import Rule
from srfi94_lint.rules.suggested_guards import suggestion
from srfi94_lint.rules.verdicts import Judgement
from srfi94_lint.rules.wording import quote
from srfi94_lint.syntax import ir
from srfi94_lint.values.number import TENSOR


def _fix(title: str, target: Site, template: str, *parts: ir.Node) -> Fix:
    places = tuple(Site(target.module, part).location for part in parts)
    return Fix(title, target.location, template, places, safe=False)


def advice(judgement: Judgement, rule: Rule) -> str:
    check, source = judgement.check, judgement.evidence and judgement.evidence.source
    if source and source.advice:
        return source.advice.replace(
            "{}", quote(source.shown or source.term.site or check.operand_site)
        )
    if judgement.is_rounding or (source and source.hazard in (Hazard.COSINE, Hazard.CANCELLATION)):
        return _rounding_advice(check)
    if judgement.is_wrong_system and judgement.needs_integer:
        return _integer_advice(judgement)
    # What fails every time needs another value, and no guard.
    is_guardable = judgement.verdict is not Verdict.CERTAIN and not judgement.is_wrong_system
    is_own = check.op is Op.DECLARATION or (source and source.hazard is Hazard.UNDERFLOW)
    return (is_guardable and not is_own and suggestion(judgement)) or rule.help


def _rounding_advice(check: Check) -> str:
    if check.op is Op.ATANH:
        return "Clip the value to just inside -1..1, or handle the two ends first"
    if check.need.fault is Fault.INVERSE:
        return f"Clamp the value so that it is {check.need.domain.text}"
    return "Clamp the value at 0 before the root"


def _integer_advice(judgement: Judgement) -> str:
    terms = judgement.evidence.flow.terms if judgement.evidence else parts(judgement.check.operand)
    for term in terms:
        node = term.site and term.site.node
        if term.site and isinstance(node, ir.Binary | ir.Update) and node.operator == "/":
            return f"Divide with `//` in `{quote(term.site)}`"
    return "Convert the value with `int` or `round`"


def fix(judgement: Judgement) -> Fix | None:
    check = judgement.check
    operand, node = check.operand_site, check.operand_site.node
    if judgement.call or not judgement.is_shown or check.op is Op.DECLARATION:
        return None
    if judgement.is_wrong_system and judgement.needs_integer:
        if isinstance(node, ir.Binary) and node.operator == "/":
            return _fix("Divide with `//`", operand, "{0} // {1}", node.left, node.right)
        return None
    is_replaceable = not isinstance(check.site.node, ir.Update) and not isinstance(node, ir.Starred)
    if judgement.is_rounding and is_replaceable and node is not check.site.node:
        return _clamp(judgement)
    return None


def _clamp(judgement: Judgement) -> Fix | None:
    """The value comes first in `min` and `max`, which then pass NaN on, as NumPy's clamps do."""
    check, domain = judgement.check, judgement.check.need.domain
    operand, is_elementwise = check.operand_site, _is_elementwise(judgement)
    if check.value.form & TENSOR:
        return None  # A clamp at the very edge leaves the gradient infinite.
    if (domain.low, domain.high) == (-1, 1):
        scalar = "{builtins.min}({builtins.max}({0}, -1.0), 1.0)"
        template = "{numpy.clip}({0}, -1.0, 1.0)" if is_elementwise else scalar
        return _fix("Clamp to -1..1", operand, template, operand.node)
    if domain.low in (0, 1) and domain.hole != domain.low and not judgement.needs_integer:
        function = "numpy.maximum" if is_elementwise else "builtins.max"
        template = f"{{{function}}}({{0}}, {domain.low:.1f})"
        return _fix(f"Clamp at {domain.low:g}", operand, template, operand.node)
    return None


def _is_elementwise(judgement: Judgement) -> bool:
    """An operator may be meant for arrays too, if the file uses NumPy."""
    check = judgement.check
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
    """There is a fix only if the rounding is written directly around the root or the logarithm."""
    inner = check.operand_site.node
    if check.op is Op.CEIL or not isinstance(inner, ir.Call) or not inner.arguments:
        return None
    if check.operand.op not in (Op.SQRT, Op.LOG) or check.operand.site != check.operand_site:
        return None
    if found.base:
        template = f"{{srfi94.integer_log}}({found.base}, {{0}})"
        return _fix("Use `integer_log`", check.site, template, inner.arguments[0])
    return _fix("Use `math.isqrt`", check.site, "{math.isqrt}({0})", inner.arguments[0])
