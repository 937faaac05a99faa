"""A pytest file with a test for each complete witness."""

import ast
import builtins
import keyword
import os
import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence

from srfi94_lint.findings import Finding, Witness
from srfi94_lint.report.text import place, visible
from srfi94_lint.report.view import View

_HEAD = '''\
"""Inputs that fail, written by `srfi94-lint reproduce`. A test fails while its fault is there.

Once the fault is repaired, make the test assert the result that you decided on.
"""

import dis
import sys
import warnings
from contextlib import contextmanager
from pathlib import Path
'''

_REFUSAL = '''
@contextmanager
def may_be_refused(package):
    """A repair may also reject the input, with a `raise` or an `assert` in the package."""
    try:
        yield
    except Exception as error:
        last = error.__traceback__
        while last.tb_next:
            last = last.tb_next
        frame = last.tb_frame
        is_ours = frame.f_globals["__name__"].partition(".")[0] == package
        if not is_ours or dis.opname[frame.f_code.co_code[last.tb_lasti]] != "RAISE_VARARGS":
            raise
'''

_FINITE = '''
def assert_finite(value, *, allow_complex=True):
    """Look through containers, arrays and objects for NaN or an infinity."""
    pending, seen = [value], {}
    while pending:
        item = pending.pop()
        if id(item) in seen:
            continue
        seen[id(item)] = item
        if isinstance(item, float | complex):
            assert abs(item) < float("inf"), f"{item} in the result: {value!r}"
            assert allow_complex or not item.imag, f"{item} in the result: {value!r}"
        elif isinstance(item, dict):
            pending += item.values()
        elif isinstance(item, list | tuple | set):
            pending += item
        elif hasattr(item, "to_numpy"):
            pending.append(item.to_numpy())
        elif hasattr(item, "tolist"):
            pending.append(item.tolist())
        elif hasattr(item, "numpy"):
            pending.append(item.numpy())
        elif hasattr(item, "__dict__") and not hasattr(item, "__name__"):
            pending.append(vars(item))
'''

_SILENT = frozenset({"nan", "inf", "complex", "nan-gradient"})
_LONGEST_NAME = 80


def is_runnable(finding: Finding) -> bool:
    """A notebook cannot be imported."""
    witness = finding.witness
    return witness is not None and witness.is_complete and finding.location.cell is None


def render(view: View, findings: Sequence[Finding], out: str) -> str:
    """`out` is the file's own path, from which it finds the code."""
    names: Counter[str] = Counter()
    roots: dict[str, None] = {}
    tests, is_silent = [], False
    for finding in findings:
        assert finding.witness
        root, module = importable(finding.location.path)
        roots[root] = None
        name = _test_name(finding, finding.witness)
        names[name] += 1
        name += f"_{names[name]}" if names[name] > 1 else ""
        tests.append("\n".join(_test(view, finding, finding.witness, name, module, root)))
        is_silent |= finding.witness.outcome in _SILENT
    paths = "".join(f"sys.path.insert(0, {_from_here(root, out)})\n" for root in roots)
    head = (
        _HEAD
        if any("warnings." in test for test in tests)
        else _HEAD.replace("import warnings\n", "")
    )
    helpers = [_REFUSAL, *[_FINITE] * is_silent]
    return "\n".join([head, paths, *helpers, *(f"\n{test}\n" for test in tests)])


def importable(path: str) -> tuple[str, str]:
    """The folder that has to be on `sys.path`, and the module's dotted name from there."""
    folder, file = os.path.split(path)
    parts = [] if file.startswith("__init__.") else [os.path.splitext(file)[0]]
    while os.path.isfile(os.path.join(folder, "__init__.py")) and os.path.basename(folder):
        folder, package = os.path.split(folder)
        parts.insert(0, package)
    return folder, ".".join(parts)


def _from_here(root: str, out: str) -> str:
    try:
        relative = os.path.relpath(root, os.path.dirname(out)).replace(os.sep, "/")
    except ValueError:  # Another drive.
        return ascii(root)
    step = "" if relative == "." else f" / {_string(relative)}"
    return f"str(Path(__file__).parent{step})"


def _string(text: str) -> str:
    literal = ascii(text)
    return literal if '"' in text or "'" in text else f'"{literal[1:-1]}"'


def _test_name(finding: Finding, witness: Witness) -> str:
    words = re.findall(r"[a-z0-9]+", f"{finding.scope} {witness.cause}".lower())
    return "_".join(["test", *words])[:_LONGEST_NAME].rstrip("_")


def _test(
    view: View, finding: Finding, witness: Witness, name: str, module: str, root: str
) -> Iterator[str]:
    tree = ast.parse(witness.code)
    *steps, last = (ast.get_source_segment(witness.code, node) or "" for node in tree.body)
    imports = [step for step in steps if step.startswith(("import ", "from "))]
    steps = [step for step in steps if step not in imports]
    source = view.texts.source(finding.location.path).text
    imports += _imports_of(_free_names(tree), module, source)

    yield f"def {name}():"
    about = visible(f"{place(finding.location, root)}: {finding.code} {finding.message}")
    yield from textwrap.wrap(about, 96, initial_indent="    # ", subsequent_indent="    # ")
    yield from (f"    {line}" for line in imports)
    yield ""
    managers = f"may_be_refused({_string(module.partition('.')[0])})"
    if witness.outcome not in _SILENT:
        steps.append(last)
    elif witness.is_returned:
        real = ", allow_complex=False" * (witness.outcome == "complex")
        steps += [f"result = {last}", f"assert_finite(result{real})"]
    else:
        # The NaN is kept in an object, or turned into a number, so only NumPy's warning shows it.
        managers += ', warnings.catch_warnings(action="error", category=RuntimeWarning)'
        kept = ["assert_finite(made)"] if "made" in _bound_names(tree) else []
        steps += [last, *kept]
    yield f"    with {managers}:"
    yield from (textwrap.indent(step, " " * 8) for step in steps)


def _bound_names(tree: ast.Module) -> set[str]:
    bound = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.alias):
            bound.add(node.asname or node.name.partition(".")[0])
        elif isinstance(node, ast.arg):
            bound.add(node.arg)
        elif isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            bound.add(node.id)
    return bound


def _free_names(tree: ast.Module) -> list[str]:
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    return sorted(used - _bound_names(tree))


def _imports_of(names: Sequence[str], module: str, source: str) -> list[str]:
    """Statements that bring the module's globals. A library comes by the module's own import."""
    libraries, defined = _globals_of(source)
    own = [n for n in names if n not in libraries and (n in defined or not hasattr(builtins, n))]
    lines = [libraries[name] for name in names if name in libraries]
    if all(part.isidentifier() and not keyword.iskeyword(part) for part in module.split(".")):
        return lines + [f"from {module} import {', '.join(own)}"] * bool(own)
    loaded = f"importlib.import_module({_string(module)})"
    return [*lines, "import importlib", *(f"{name} = {loaded}.{name}" for name in own)]


def _globals_of(source: str) -> tuple[dict[str, str], set[str]]:
    """The statement for each name that `import` binds, and the names of the definitions."""
    try:
        body = ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError):
        return {}, set()
    imports = {
        alias.asname or alias.name: ast.unparse(ast.Import([alias]))
        for statement in body
        if isinstance(statement, ast.Import)
        for alias in statement.names
    }
    return imports, {getattr(statement, "name", "") for statement in body}
