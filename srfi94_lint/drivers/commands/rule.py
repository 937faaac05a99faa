"""`srfi94-lint rule`."""

from argparse import ArgumentParser, Namespace

from srfi94_lint.drivers.console import Exit
from srfi94_lint.project.config.selection import unknown_rule
from srfi94_lint.project.usage import UsageError
from srfi94_lint.report import pages
from srfi94_lint.rules.registry import RULES
from srfi94_lint.rules.rule import Rule


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("rule", nargs="?", metavar="CODE", help="a rule's code or name")
    parser.add_argument("--all", action="store_true", help="print every rule's page")


def run(arguments: Namespace) -> int:
    if arguments.rule is not None and arguments.all:
        raise UsageError("name one rule, or pass --all, but not both")
    if arguments.rule is not None:
        print(pages.page(_named(arguments.rule)))
    else:
        print(pages.manual() if arguments.all else pages.listing())
    return Exit.CLEAN


def _named(word: str) -> Rule:
    for rule in RULES.values():
        if word.lower() in (rule.code.lower(), rule.name):
            return rule
    raise UsageError(unknown_rule(word))
