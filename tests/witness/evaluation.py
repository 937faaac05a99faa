"""Runs the evaluator by itself on a function of one module."""

import warnings

from srfi94_lint.analysis.classes import Classes
from srfi94_lint.analysis.declarations.annotations import Annotations
from srfi94_lint.analysis.memo import Tracker
from srfi94_lint.analysis.names import Names
from srfi94_lint.syntax.parse import parse
from srfi94_lint.syntax.source import from_text
from srfi94_lint.syntax.stack import with_deep_stack
from srfi94_lint.witness.definitions import Definitions
from srfi94_lint.witness.evaluator.statements import Evaluator
from srfi94_lint.witness.inputs.forms import Inputs
from srfi94_lint.witness.inputs.plans import Plan
from srfi94_lint.witness.objects import Closure, Frame
from srfi94_lint.witness.signals import Ending

STEPS = 20_000


class _NoOtherModules:
    def __init__(self):
        self.tracker = Tracker()

    def stars(self, *_):
        return ()

    heirs = stars

    def __getattr__(self, name):
        return lambda *_: None


class Evaluated:
    """`ending` is what stopped the call, and `is_assumed` whether any value was made up."""

    def __init__(self, module, *arguments):
        program = _NoOtherModules()
        names = Names(program)
        classes = Classes(program, names)
        known = Definitions(program, names, classes, Annotations(names, classes, lambda *_: None))
        evaluator = Evaluator(known, Inputs(), Plan(), STEPS)
        evaluator.frame = Frame(module, module.scope)
        [main] = (function for function in module.functions if function.name == "main")
        self.result = self.ending = None

        def run():
            try:
                with warnings.catch_warnings(action="ignore"):
                    self.result = evaluator.call(Closure(evaluator, main), arguments)
            except Ending as ending:
                self.ending = ending

        with_deep_stack(run)
        self.is_assumed = bool(evaluator.inputs.all or evaluator.unverified)
        self.unverified = evaluator.unverified


def parsed(text):
    return with_deep_stack(lambda: parse(from_text("/program/program.py", text)))
