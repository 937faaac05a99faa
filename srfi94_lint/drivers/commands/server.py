"""`srfi94-lint server`."""

import os
import shlex
import subprocess
import sys
from argparse import SUPPRESS, ArgumentParser, Namespace
from importlib import import_module
from importlib.util import find_spec

from srfi94_lint.project.config.settings import Options
from srfi94_lint.project.usage import UsageError

_PYGLS = "pygls>=2"


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--config", metavar="FILE", help="use this file's [tool.srfi94-lint]")
    # Some clients add it, and it is the only way that the server speaks.
    parser.add_argument("--stdio", action="store_true", help=SUPPRESS)
    parser.add_argument("--probe", action="store_true", help="only say whether it can start")


def run(arguments: Namespace) -> int:
    try:
        import_module("pygls.lsp.server")
    except ImportError:
        raise UsageError(f"the server needs pygls 2 or later; run: {_install_command()}") from None
    if arguments.probe:
        print("The server can start.")
        return 0
    from srfi94_lint.drivers.server.protocol import serve

    # The protocol asks for 1 if the client leaves without `shutdown`.
    return 0 if serve(Options(config=arguments.config)) else 1


def _install_command() -> str:
    """The command that adds pygls to this very environment, by the tool that made it."""
    if os.path.exists(os.path.join(sys.prefix, "pipx_metadata.json")):
        words = ["pipx", "inject", os.path.basename(sys.prefix), _PYGLS]
    elif find_spec("pip"):
        words = [sys.executable, "-m", "pip", "install", _PYGLS]
    else:
        words = ["uv", "pip", "install", "--python", sys.executable, _PYGLS]
    if os.name == "nt":
        return f'{subprocess.list2cmdline(words[:-1])} "{_PYGLS}"'
    return shlex.join(words)
