"""Whether a declared range is proved at every way in."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable

from srfi94_lint.analysis.interpreter.checks import Check, Status
from srfi94_lint.rewrite.guarantees.analyzer import Claim, SkepticalAnalyzer
from srfi94_lint.rewrite.places import nodes_in
from srfi94_lint.syntax import ir


def unproved_claims(
    analyzer: SkepticalAnalyzer, checks: Iterable[Check], is_named_elsewhere: Callable[[str], bool]
) -> set[Claim]:
    """Those that the analyzer supposed, and that its `checks` of the module do not bear out."""
    met: dict[ir.Node, list[Check]] = defaultdict(list)
    for check in checks:
        if check.declared:
            met[check.declared.node].append(check)
    calls: dict[str, list[ir.Call]] = defaultdict(list)
    for node in nodes_in(*analyzer.module.body):
        if isinstance(node, ir.Call) and isinstance(node.function, ir.Name):
            calls[node.function.variable.name].append(node)
        elif isinstance(node, ir.Call) and isinstance(node.function, ir.Attribute):
            calls[node.function.name].append(node)

    def is_proved(claim: Claim, function: ir.Function) -> bool:
        if not met[claim] or any(check.status is not Status.INSIDE for check in met[claim]):
            return False
        if not isinstance(claim, ir.Parameter):
            return True  # Every `return` has a check.
        own, proved = calls[function.name], {check.site.node for check in met[claim]}
        # Any other mention, even in a string, may hand the function to an unseen caller.
        mentions = re.findall(rf"\b{re.escape(function.name)}\b", analyzer.module.source.text)
        return (
            _is_private(analyzer, function)
            and len(mentions) - 1 == len(own) > 0
            and (_is_nested(function) or not is_named_elsewhere(function.name))
            and all(_passes_proved_value(call, function, claim, proved) for call in own)
        )

    return {claim for claim, owner in analyzer.supposed.items() if not is_proved(claim, owner)}


def _is_nested(function: ir.Function) -> bool:
    return function.scope.parent is not None and function.scope.parent.kind == "function"


def _is_private(analyzer: SkepticalAnalyzer, function: ir.Function) -> bool:
    """Whether only the project calls it. A library's base class may call a private method."""
    if function.owner and analyzer.classes.info(function.owner).is_opaque:
        return False
    name = function.name
    return _is_nested(function) or (name.startswith("_") and not name.endswith("_"))


def _passes_proved_value(
    call: ir.Call, function: ir.Function, parameter: ir.Parameter, proved: set[ir.Node]
) -> bool:
    keywords = dict(call.keywords)
    if parameter.kind in ("*", "**") or None in keywords:
        return False
    if any(isinstance(argument, ir.Starred) for argument in call.arguments):
        return False
    if not proved.isdisjoint([*call.arguments, *keywords.values()]):
        return True
    reached = function.parameters[: len(call.arguments) + bool(function.owner)]
    is_left_out = parameter not in reached and parameter.variable.name not in keywords
    return is_left_out and parameter.default in proved
