"""`srfi94-lint server`."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from importlib.util import find_spec

from srfi94_lint.drivers.console import Exit
from srfi94_lint.project.config.settings import Options
from srfi94_lint.project.usage import UsageError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--config", metavar="FILE", help="use this file's [tool.srfi94-lint]")
    # Some clients add it, and it is the only way that the server speaks.
    parser.add_argument("--stdio", action="store_true", help=SUPPRESS)


def run(arguments: Namespace) -> int:
    if find_spec("pygls") is None:
        raise UsageError("the server needs pygls: install `srfi94-lint[server]`")
    from srfi94_lint.drivers.server.protocol import serve

    serve(Options(config=arguments.config))
    return Exit.CLEAN
