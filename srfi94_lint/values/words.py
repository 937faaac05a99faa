"""Says in plain words what a `Number` can be."""

import math
from fractions import Fraction

from srfi94_lint.values.number import (
    COMPLEX,
    FLOAT,
    FOREIGN,
    INF,
    INT,
    MAX,
    NAN,
    NONE,
    OBJECT,
    RATIO,
    REAL,
    SIZE,
    TINY,
    Bound,
    Number,
)

_SYSTEMS = {INT: "integer", RATIO: "fraction", INT | RATIO: "exact number", FLOAT: "float"}


def numeral(bound: Bound, kinds: int = INT) -> str:
    """A bound as a user would write it, in the notation of these number systems."""
    if isinstance(bound, float) and not (bound.is_integer() and abs(bound) < 1e15):
        return repr(bound)
    exact = Fraction(bound)
    if max(abs(exact.numerator), exact.denominator) >= 10**18:
        digits = math.log10(abs(exact.numerator)) - math.log10(exact.denominator)
        power = math.floor(digits + 1e-9)
        return f"{'-' * (bound < 0)}{10 ** (digits - power):.6g}e{power:+d}"
    return repr(float(exact)) if kinds & REAL == FLOAT else str(exact)


def _limit(bound: Bound, inward: float) -> tuple[str, bool]:
    """A bound's numeral, and whether it reads better as a strict one."""
    if isinstance(bound, float):
        outer = math.nextafter(bound, -inward)
        if len(repr(outer)) + 4 < len(repr(bound)) or abs(bound) == TINY:
            return numeral(outer + 0.0), True
        if len(repr(bound)) > 14:
            return f"{bound:.6g}", False
    return numeral(bound), False


def range_words(a: Number) -> tuple[str, str]:
    """An adjective and a trailing phrase for the real members, either of which can be empty."""
    below, above = a.low > -MAX, a.high < MAX and a.high != SIZE.high
    if below and not above and a.low in (0, TINY):
        return ("positive" if a.nonzero or a.low else "non-negative"), ""
    if above and not below and a.high in (0, -TINY):
        return ("negative" if a.nonzero or a.high else "non-positive"), ""
    adjective = "non-zero" if a.nonzero and a.low <= 0 <= a.high else ""
    (low, low_strict), (high, high_strict) = _limit(a.low, INF), _limit(a.high, -INF)
    if below and above and not low_strict and not high_strict:
        return adjective, f"of about {low}" if low == high else f"from {low} to {high}"
    phrases = [f"{'above' if low_strict else 'of at least'} {low}"] * below
    phrases += [f"{'below' if high_strict else 'of at most'} {high}"] * above
    return adjective, " and ".join(phrases).replace("and of", "and")


def describe(a: Number) -> str:
    """A phrase such as "a non-negative integer" or "a float from -1 to 1, or NaN"."""
    if a.is_empty:
        return "nothing"
    if a.kinds & FOREIGN and a.low == -INF and a.high == INF and a.kinds & COMPLEX:
        return "anything but 0" if a.nonzero else "anything"
    phrases = []
    if a.low == a.high:
        phrases.append(numeral(a.low, a.kinds))
    elif a.kinds & REAL:
        adjective, phrase = range_words(a)
        noun = _SYSTEMS.get(a.kinds & REAL, "number")
        text = " ".join(filter(None, (adjective, noun, phrase)))
        phrases.append(f"{'an' if text[0] in 'aeiou' else 'a'} {text}")
    others = ((NAN, "NaN"), (COMPLEX, "a complex number"), (NONE, "None"))
    phrases += [text for kind, text in others if a.kinds & kind]
    if a.kinds & OBJECT and not a.kinds & FOREIGN:
        phrases.append("not a number")
    return " or ".join(phrases)
