"""The rules' documentation: a list, one page, or the whole manual page."""

from srfi94_lint.rules.registry import RULES
from srfi94_lint.rules.rule import Rule

_PREFACE = """\
# Rules

<!-- Made by `srfi94-lint rule --all > docs/rules.md`. Edit srfi94_lint/rules/faults/. -->

`SRF1` rules name the domain that a value leaves, `SRF2` a declaration that it breaks, and `SRF3` a
known way in which arithmetic that is right on paper fails. `srfi94-lint rule CODE` prints one.
[Verdicts and proofs](proofs.md) explains `likely` and `possible`."""


def listing() -> str:
    width = max(len(rule.name) for rule in RULES.values())
    return "\n".join(
        f"{code}  {rule.name:{width}}  {_summary(rule)}" for code, rule in sorted(RULES.items())
    )


def page(rule: Rule, heading: str = "#") -> str:
    parts = [f"{heading} {rule.name} ({rule.code})", f"{rule.summary}.", rule.page.strip()]
    if rule.opt_in:
        parts.append(f"This rule is opt-in: turn it on with `--extend-select {rule.code}`.")
    return "\n\n".join(parts)


def manual() -> str:
    rules = [RULES[code] for code in sorted(RULES)]
    rows = (f"| {r.code} | [{r.name}](#{r.name}-{r.code.lower()}) | {_summary(r)} |" for r in rules)
    table = "\n".join(["| Code | Name | Fault |", "|---|---|---|", *rows])
    return "\n\n".join([_PREFACE, table, *(page(rule, "##") for rule in rules)])


def _summary(rule: Rule) -> str:
    return f"{rule.summary}{' (opt-in)' * rule.opt_in}"
