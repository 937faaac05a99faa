"""Flags that several commands take. Those that are `Options` are stored under its field names."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace

from srfi94_lint.project.check import Checker
from srfi94_lint.project.config.settings import Options


def add_paths(parser: ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="*", default=["."], metavar="PATH", help="files and folders (default: .)"
    )


def add_common(parser: ArgumentParser) -> None:
    """The flags of every command that analyses code."""
    add = parser.add_argument_group("general").add_argument
    add("--config", metavar="FILE", help="use this file's [tool.srfi94-lint] for all files")
    add(
        "--source-root",
        dest="source_roots",
        action="append",
        metavar="DIR",
        help="a folder that imports start from; may be repeated",
    )
    add("-n", "--no-cache", dest="cache", action="store_false", help="read and write no cache")
    add("--cache-dir", metavar="DIR", help="keep the cache there (default: .srfi94_cache)")
    add("-j", "--jobs", type=_positive, metavar="N", help="processes to use (default: all cores)")
    add("--color", choices=("auto", "always", "never"), default="auto", help="(default: auto)")


def options_from(arguments: Namespace) -> Options:
    given = {field.name: getattr(arguments, field.name, None) for field in fields(Options)}
    return Options(**{name: value for name, value in given.items() if value is not None})


@contextmanager
def with_a_cache(options: Options) -> Iterator[Options]:
    """For a command that checks several versions: under `--no-cache`, one that lasts as it runs."""
    if options.cache:
        yield options
        return
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as scratch:
        yield replace(options, cache=True, cache_dir=scratch)


def checker_from(arguments: Namespace, options: Options, overrides: Mapping[str, bytes]) -> Checker:
    """The checker of a change, if `--since` or `--staged` names one, or else of all the code."""
    if not (arguments.since or getattr(arguments, "staged", False)):
        return Checker(options, overrides)
    from srfi94_lint.project.changes.change import since, staged
    from srfi94_lint.project.changes.checker import ChangeChecker

    change = since(arguments.since, arguments.paths) if arguments.since else staged(arguments.paths)
    return ChangeChecker(options, change, overrides)


def revision(text: str) -> str:
    if not text:
        raise ArgumentTypeError("the revision is empty; name a branch, tag or commit")
    return text


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f"{text!r} is not a positive whole number")
    return int(text)
