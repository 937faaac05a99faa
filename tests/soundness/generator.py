"""Makes a program from a seed, by filling the holes of the templates in `grammar`."""

import random
import re
from collections import defaultdict
from textwrap import indent

from soundness import grammar, numpy_themes, object_themes
from soundness.grammar import CORE, LEAVES, NARROW

THEMES = grammar.THEMES | object_themes.THEMES | numpy_themes.THEMES
_HOLE = re.compile(r"<([a-z]+)(\d?)>")
_VARIABLE = re.compile(r"\b(?:[a-z]s?|total)\b")
_REUSED = ("num", "int", "cond", "arr", "mask", "formula", "call", "amount")
_DEPTH = 2
_NESTING = 3
_FEW = 4


def program(seed, theme=None):
    """With a `theme`, a program that has at least that one."""
    return _Generator(random.Random(seed), theme).program()


class _Generator:
    def __init__(self, rng, theme):
        self._rng = rng
        self._themes = rng.sample(list(THEMES.values()), rng.choice([0, 1, 1, 1, 2]))
        if theme and THEMES[theme] not in self._themes:
            self._themes[:1] = [THEMES[theme]]
        self._rules = defaultdict(list)
        core = CORE | NARROW if rng.random() < 0.5 else CORE
        for rules in (core, *self._themes):
            for symbol, templates in rules.items():
                # A program that uses few templates brings the same ones together more often.
                if len(templates) > _FEW:
                    templates = rng.sample(templates, rng.randint(_FEW, len(templates)))
                # A theme is about as likely as all of the core.
                weight = max(1, len(self._rules[symbol]) // len(templates))
                self._rules[symbol] += templates * weight
        self._used = defaultdict(list)
        self._nesting = 0
        self._in_loop = False

    def program(self):
        def parts(symbol):
            rules = (CORE, *self._themes)
            return [self._fill(part, 1) for theme in rules for part in theme.get(symbol, ())]

        definitions, parameters, setup = parts("top"), parts("parameters"), parts("setup")
        self._used.clear()
        body = "\n".join([*setup, self._block(self._rng.randint(2, 5)), self._probes(3)])
        main = f"def main({', '.join(parameters)}):\n{indent(body, '    ')}\n"
        return "\n".join([*definitions, main])

    def _block(self, size):
        lines = []
        for _ in range(size):
            is_compound = self._nesting < _NESTING and self._rng.random() < 0.45 - self._nesting / 7
            self._nesting += is_compound
            lines.append(self._expand("compound" if is_compound else "simple", _DEPTH))
            self._nesting -= is_compound
            if is_compound or self._rng.random() < 0.5:
                lines.append(self._probes(1 + 2 * is_compound, lines[-1]))
        return "\n".join(lines)

    def _probes(self, count, about=""):
        """Partial operations, by preference on variables that the code `about` names.

        Most are caught, so that the run goes on and they teach the checker nothing.
        """
        names = set(_VARIABLE.findall(about))
        probes = [self._expand("probe", 1) for _ in range(count * 3)]
        probes.sort(key=lambda probe: names.isdisjoint(_VARIABLE.findall(probe)))
        caught = "try:\n    {}\nexcept FAULTS:\n    pass"
        return "\n".join(
            p if self._rng.random() < 0.1 else caught.format(p) for p in probes[:count]
        )

    def _expand(self, symbol, depth, context=""):
        rng = self._rng
        if symbol in ("block", "body"):
            before, self._in_loop = self._in_loop, self._in_loop or symbol == "body"
            lines = [self._probes(rng.randint(0, 2), context), self._block(rng.randint(1, 2))]
            if rng.random() < 0.15:
                lines.append(self._expand("exit", 1))
            self._in_loop = before
            return "\n".join(filter(None, lines))
        if symbol == "exit" and self._in_loop and rng.random() < 0.8:
            return rng.choice(["break", "continue"])
        # Facts are about expressions, so the same one must come up again.
        if self._used[symbol] and rng.random() < 0.25:
            return rng.choice(self._used[symbol][-4:])
        if symbol in LEAVES and (depth <= 0 or rng.random() < 0.45):
            return self._expand(LEAVES[symbol], 0)
        text = self._fill(rng.choice(self._rules[symbol]), depth - (symbol in LEAVES))
        if symbol in _REUSED and len(text) < 40:
            self._used[symbol].append(text)
        return text

    def _fill(self, template, depth):
        """Holes with the same name and number, such as `<num1>`, get the same text."""
        numbered, filled = {}, []

        def hole(match):
            text = numbered.get(match[0]) or self._expand(match[1], depth, " ".join(filled))
            filled.append(text)
            if match[2]:
                numbered[match[0]] = text
            line = template[: match.start()].rpartition("\n")[2]
            return text.replace("\n", "\n" + line[: len(line) - len(line.lstrip())])

        return _HOLE.sub(hole, template)
