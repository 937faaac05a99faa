"""The `srfi94-lint` command: it picks a subcommand, and gives every ending an exit code."""

import argparse
import atexit
import gc
import os
import sys
import threading
from collections.abc import Sequence
from importlib import import_module

from srfi94_lint import __version__
from srfi94_lint.drivers.console import Exit, complain, prepare_streams
from srfi94_lint.project.usage import UsageError, nearest

# Each is a module of `commands` with `configure(parser)` and `run(arguments)`, loaded when used.
_COMMANDS = {
    "check": "report operations that can leave their domain",
    "infer": "print each function's requirements and result, or declare them",
    "explain": "show the values on a line, and the reason for each verdict",
    "reproduce": "write the inputs that fail as a pytest file",
    "rule": "print a rule's page, or list the rules",
    "optimize": "write a copy without the run-time checks that are proved to pass",
    "server": "serve editors by the Language Server Protocol",
}
_PROGRAM = "srfi94-lint"


def main(argv: Sequence[str] | None = None) -> int:
    atexit.register(gc.freeze)  # Or Python frees every tree, one node at a time, as it exits.
    prepare_streams()
    try:
        try:
            return _dispatch(sys.argv[1:] if argv is None else argv)
        finally:
            sys.stdout.flush()
    except KeyboardInterrupt:
        if threading.active_count() > 1:
            # Python would stop the checking thread by force, which aborts inside LibCST's parser.
            _drop_output()
            os._exit(Exit.INTERRUPTED)
        return Exit.INTERRUPTED
    except BrokenPipeError:
        _drop_output()
        return Exit.PIPE_CLOSED
    except UsageError as error:
        complain(str(error))
    except OSError as error:
        complain(f"{error.filename or 'input or output'}: {error.strerror or error}")
        _drop_output()
    except Exception as error:
        # Python's own exit code would be 1, which says that the check ran and has findings.
        complain(f"internal error: {type(error).__name__}: {error}")
        if sys.flags.dev_mode:
            sys.excepthook(*sys.exc_info())
    return Exit.ERROR


def _dispatch(argv: Sequence[str]) -> int:
    if not argv or argv[0] not in _COMMANDS:
        return _without_command(argv)
    name, *words = argv
    command = import_module(f"srfi94_lint.drivers.commands.{name}")
    parser = argparse.ArgumentParser(
        prog=f"{_PROGRAM} {name}",
        description=f"{_COMMANDS[name].capitalize()}.",
        allow_abbrev=False,
    )
    command.configure(parser)
    # Flags may stand between paths. In Python 3.11 that mode loses a `--`.
    parse = parser.parse_known_args if "--" in words else parser.parse_known_intermixed_args
    arguments, unknown = parse(words)
    if unknown:
        raise UsageError(_unrecognized(unknown, parser))
    status: int = command.run(arguments)
    return status


def _unrecognized(words: Sequence[str], parser: argparse.ArgumentParser) -> str:
    """The complaint about words that a command does not take, with the flag that was meant."""
    flag = next((word.partition("=")[0] for word in words if word.startswith("-")), "")
    known = [name for name in parser._option_string_actions if name.startswith("--")]
    longer = (name for name in known if name.startswith(flag))
    meant = len(flag) > 2 and (next(longer, None) or nearest(flag, known, cutoff=0.7))
    hint = f"did you mean `{meant}`?" if meant else f"`{parser.prog} --help` lists the options"
    return f"unrecognized arguments: {flag or ' '.join(words)}; {hint}"


def _without_command(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog=_PROGRAM,
        description="Find math domain errors, silent NaNs and zero divisors before the code runs.",
        epilog=f"`{_PROGRAM} COMMAND --help` lists a command's options.",
    )
    parser.add_argument("-V", "--version", action="version", version=f"{_PROGRAM} {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        commands.add_parser(name, help=summary)
    if argv and not argv[0].startswith("-"):
        meant = nearest(argv[0], _COMMANDS) or f"check {argv[0]}"
        raise UsageError(f"unknown command `{argv[0]}`; did you mean `{_PROGRAM} {meant}`?")
    parser.parse_args(argv)
    parser.print_help(sys.stderr)
    return Exit.ERROR


def _drop_output() -> None:
    """Python flushes both streams as it exits, and would fail on them a second time."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(nowhere, stream.fileno())
    os.close(nowhere)
