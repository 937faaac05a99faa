"""From `select` and `ignore` to a set of rule codes, by ruff's rules of precedence."""

from collections.abc import Iterable, Sequence

from srfi94_lint.project.usage import UsageError, nearest
from srfi94_lint.rules.registry import RULES

_ALL = "ALL"
_PREFIX = "SRF"

DEFAULT_CODES = frozenset(code for code, rule in RULES.items() if not rule.opt_in)
_CODES_BY_NAME = {rule.name: code for code, rule in RULES.items()}


def code_of(word: str) -> str:
    """The code of the rule with that name. Any other word stays as it is."""
    return _CODES_BY_NAME.get(word.lower(), word)


def expand(selector: str, origin: str) -> frozenset[str]:
    """The codes that `ALL`, a prefix, a code or a name stands for. Errors name `origin`."""
    selector = code_of(selector)
    if selector == _ALL:
        return frozenset(RULES)
    codes = frozenset(code for code in RULES if code.startswith(selector))
    if not codes or not selector.startswith(_PREFIX):
        raise UsageError(f"{origin}: {unknown_rule(selector)}")
    return codes


def unknown_rule(word: str) -> str:
    """The complaint about a word that names no rule, with the rule that was probably meant."""
    meanings = {spelling: rule for rule in RULES.values() for spelling in (rule.code, rule.name)}
    if match := nearest(word, meanings):
        rule = meanings[match]
        return f"unknown code `{word}`; did you mean `{rule.code}` ({rule.name})?"
    return f"unknown code `{word}`; `srfi94-lint rule` lists the codes"


def choose(
    inherited: Iterable[str],
    select: Sequence[str] | None,
    extend_select: Sequence[str],
    ignore: Sequence[str],
    origin: str,
) -> frozenset[str]:
    """Apply one layer of configuration, the settings or the flags, to the codes of the one below.

    `select` starts afresh. The longer selector wins, and `ignore` wins a tie.
    """
    codes = set(inherited if select is None else ())
    steps = [(code_of(selector), False) for selector in (*(select or ()), *extend_select)]
    steps += [(code_of(selector), True) for selector in ignore]
    for selector, ignored in sorted(steps, key=lambda step: (step[0] != _ALL, len(step[0]))):
        named = expand(selector, origin)
        if ignored:
            codes -= named
        elif selector == _ALL or selector in RULES:
            codes |= named
        elif by_default := named & DEFAULT_CODES:
            codes |= by_default
        else:
            raise UsageError(
                f"{origin}: `{selector}` holds only opt-in rules; "
                f"select them by full code: {', '.join(sorted(named))}"
            )
    return frozenset(codes)
