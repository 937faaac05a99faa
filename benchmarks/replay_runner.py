"""Runs witnesses for `replay.py`, in a process and a scratch folder of their own.

It reads a JSON list of jobs, and prints a JSON string for each: empty if it failed as told.
"""

import ast
import importlib
import json
import os
import signal
import sys
import tempfile
import traceback
import warnings

_SECONDS = 20
_SILENT = ("nan", "inf", "complex", "nan-gradient")


def numbers_in(value, seen):
    if id(value) in seen or len(seen) > 100_000:
        return
    seen[id(value)] = value
    if isinstance(value, float | complex):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from numbers_in(item, seen)
    elif unwrap := next((n for n in ("to_numpy", "tolist", "numpy") if hasattr(value, n)), None):
        if not isinstance(value, type):
            yield from numbers_in(getattr(value, unwrap)(), seen)
    elif hasattr(value, "__dict__") and not isinstance(value, type | type(sys)):
        yield from numbers_in(vars(value), seen)


def replay(job):
    def is_there(path, row):
        return any(path == file and first <= row <= last for file, first, last in job["places"])

    def trace(frame, event, _):
        if not any(frame.f_code.co_filename == file for file, _, _ in job["places"]):
            return None
        passed[0] |= event == "line" and is_there(frame.f_code.co_filename, frame.f_lineno)
        return trace

    def note_warning(message, category, *_):
        if category is RuntimeWarning:
            warned.extend(f for f in traceback.extract_stack() if is_there(f.filename, f.lineno))

    names = dict(vars(importlib.import_module(job["module"])))
    *steps, last = ast.parse(job["code"]).body
    passed, warned, result, error = [False], [], None, None
    with warnings.catch_warnings(action="always"):
        warnings.showwarning = note_warning
        sys.settrace(trace)
        try:
            exec(compile(ast.Module(steps, []), "<witness>", "exec"), names)
            result = eval(compile(ast.Expression(last.value), "<witness>", "eval"), names)
        except Exception as raised:
            error = raised
        finally:
            sys.settrace(None)

    happened = f"it raises {error!r:.150}" if error else f"it gives {result!r:.150}"
    if job["outcome"] not in _SILENT:
        frames = traceback.extract_tb(error.__traceback__) if error else []
        is_right = job["outcome"] in (kind.__name__ for kind in type(error).__mro__)
        return "" if is_right and any(is_there(f.filename, f.lineno) for f in frames) else happened
    if warned:
        return ""
    # Python's own floats and the tensor libraries give no warning.
    numbers = list(numbers_in([result, names.get("made")], {}))
    if job["outcome"] == "complex":
        return "" if passed[0] and any(number.imag for number in numbers) else happened
    return "" if passed[0] and not all(abs(n) < float("inf") for n in numbers) else happened


def out_of_time(*_):
    raise TimeoutError


def main():
    jobs, results = json.load(sys.stdin), os.fdopen(os.dup(1), "w")
    sys.path.insert(0, sys.argv[1])
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    signal.signal(signal.SIGALRM, out_of_time)
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for job in jobs:
            signal.alarm(_SECONDS * (1 if job["module"] in sys.modules else 6))
            try:
                outcome = replay(job)
            except BaseException as error:
                outcome = f"it cannot be run: {error!r:.150}"
            print(json.dumps(outcome), file=results, flush=True)


if __name__ == "__main__":
    main()
