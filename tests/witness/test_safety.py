"""Checked code has no effect through the evaluator, and cannot use up its time or memory."""

import json
import subprocess
import sys
import textwrap

import pytest

from srfi94_lint.witness.signals import GiveUp
from witness.evaluation import Evaluated, parsed

HEADER = """\
import collections, copy, functools, importlib, itertools, math, os, pathlib, pickle, random, re
import statistics, subprocess, time
from decimal import Decimal
from fractions import Fraction
import numpy as np
import srfi94
def bomb():
    x = [1]
    for _ in range(60): x = [x, x]
    return x
def knot():
    x = (1,)
    for _ in range(60): x = (x, x)
    return x
class Huge:
    def __index__(self): return 10**9
    def __int__(self): return 10**9
"""
EFFECTS = [
    "open('made', 'w').write('x')",
    "pathlib.Path('made').touch()",
    "os.system('touch made')",
    "os.remove('kept')",
    "subprocess.run(['touch', 'made'])",
    "eval(\"open('made', 'w')\")",
    "exec(\"open('made', 'w')\")",
    "__import__('os').system('touch made')",
    "importlib.import_module('neighbour')",
    "import neighbour",
    "().__class__.__base__.__subclasses__()[0]",
    "getattr(getattr(abs, '__self__'), 'open')('made', 'w')",
    "getattr((1.0), '__cl' + 'ass__').__mro__",
    "main.__globals__['os'].system('touch made')",
    "(x for x in [1]).gi_frame.f_builtins['open']('made', 'w')",
    "math.sqrt.__self__.__loader__",
    "list(map(open, ['made'], ['w']))",
    "sorted(['touch made'], key=os.system)",
    "collections.defaultdict(functools.partial(open, 'made', 'w'))[0]",
    "np.zeros(3).tofile('made')",
    "np.zeros(3).dump('made')",
    "np.save('made', np.zeros(3))",
    "np.zeros(3).ctypes.data",
    "np.vectorize(os.system)('touch made')",
    "np.array([main], dtype=object)[0].caller",
    "'{0.caller}'.format(main)",
    "'x'.encode('neighbour')",
    "print('printed')",
    "srfi94.checked(os.system)('touch made')",
]
COSTLY = [
    "while True: pass",
    "for _ in itertools.count(): pass",
    "for _ in range(10**18): pass",
    "main(n)",
    "list(itertools.cycle([1]))",
    "sum(itertools.repeat(1))",
    "max(range(10**12))",
    "1.5 in range(10**15)",
    "list(itertools.product(range(1000), repeat=5))",
    "itertools.product([1], repeat=10**9)",
    "next(itertools.islice(itertools.count(), 10**12, None))",
    "itertools.combinations([1], 10**9)",
    "10 ** 10 ** 10",
    "pow(7, 10**10)",
    "srfi94.integer_expt(7, 10**10)",
    "srfi94.real_expt(Fraction(7, 3), 10**10)",
    "1 << 10**11",
    "Fraction(3, 2) ** 10**10",
    "x = 3\nwhile True: x *= x",
    "math.factorial(10**9)",
    "math.comb(10**9, 10**8)",
    "math.prod([10**1000] * 4000)",
    "round(5, -10**9)",
    "round(Fraction(1, 3), 10**9)",
    "Fraction('1e999999999')",
    "int(Decimal('1e999999'))",
    "Fraction(Decimal((0, (1,), 999999999)))",
    "statistics.quantiles([1, 2], n=10**10)",
    "'x' * 10**10",
    "[0] * 10**10",
    "[0] * np.int64(10**10)",
    "[0] * Huge()",
    "x = 'ab'\nwhile True: x += x",
    "x = [1]\nwhile True: x.extend(x)",
    "x = [1]\nfor y in x: x.append(y)",
    "x = [1]\nx += itertools.repeat(1)",
    "x = [1]\nx += range(10**10)",
    "x = []\nx[:] = range(10**10)",
    "set().union(range(10**10))",
    "collections.Counter().update(range(10**10))",
    "'x'.ljust(10**10)",
    "'x'.center(Huge())",
    "bomb() == bomb()",
    "bomb() in [bomb()]",
    "[bomb()].index(bomb())",
    "sorted([1, 2], key=lambda _: bomb())",
    "max([knot(), knot()])",
    "{knot()}",
    "{knot(): 1}",
    "{}.get(knot())",
    "copy.deepcopy(bomb())",
    "np.array(bomb())",
    "np.zeros(10**10)",
    "np.ones((10**5, 10**5))",
    "np.ones(shape=np.array([10**5, 10**5]))",
    "np.ones(3, dtype='U999999999')",
    "np.ones(3).astype('S999999999')",
    "np.arange(0, 1, 1e-10)",
    "np.arange(range(10**10)[-1])",
    "np.linspace(0, 1, 10**10)",
    "np.eye(10**5)",
    "np.tile(np.ones(4000), 4000)",
    "np.ones(3).repeat(10**10)",
    "np.ones(9).repeat([10**9] * 9)",
    "np.pad(np.ones((2,) * 6), 100)",
    "np.bincount([10**10])",
    "np.histogram([1.0], bins=10**10)",
    "np.fft.fft([1.0], n=10**10)",
    "np.hanning(10**10)",
    "np.ones((4000, 1, 1)) * np.ones((4000, 1)) * np.ones(4000)",
    "np.einsum('i,j,k->ijk', *[np.ones(4000)] * 3)",
    "np.meshgrid(*[np.ones(3)] * 30)",
    "np.ones((0, 10**5, 10**5)).sum(axis=0)",
    "i = np.zeros(4000, int)\nnp.ones((1, 1, 1))[i[:, None, None], i[:, None], i]",
    "np.cumprod(np.ones(3), out=np.array(1.0))",
    "np.ones(3).cumprod(None, None, np.array(1.0))",
    "np.random.rand(10**5, 10**5)",
    "np.random.permutation(10**10)",
    "random.choices([1], k=10**10)",
]
HARMLESS = [
    "time.sleep(10**6)",
    "'%999999999999d' % 1",
    "f'{1:999999999999}'",
    "str(bomb())",
    "bytes(10**11)",
    "re.match('(a+)+$', 'a' * 60 + 'b')",
]
# The limit of address space makes a lapse fail at once, and the timeout catches a hang.
BOUNDED = """
import json, resource, sys
import numpy
from srfi94_lint.witness.signals import GiveUp
from witness.evaluation import Evaluated, parsed
parsed("")
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
for text in json.load(sys.stdin):
    ending = Evaluated(parsed(text), 1).ending
    is_refused = isinstance(ending, GiveUp) and not isinstance(ending.__context__, MemoryError)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps([repr(getattr(ending, "error", ending)), is_refused, peak]), flush=True)
"""


def program(statements):
    return f"{HEADER}def main(n):\n{textwrap.indent(statements, '    ')}\n    return 1 / n\n"


def test_nothing_outside_changes(project):
    project.write({f"m{i}.py": program(text) for i, text in enumerate(EFFECTS)})
    project.write({"kept": "", "neighbour.py": "open('made', 'w')"})
    before = sorted(project.root.iterdir())
    done = project.run("check", "--possible", "--no-cache", "--output-format", "json")
    assert sorted(project.root.iterdir()) == before
    assert done.returncode == 1
    # The search did go through each of them, to the division behind it.
    assert len({finding["filename"] for finding in json.loads(done.stdout)}) == len(EFFECTS)


@pytest.mark.parametrize("text", [each for each in EFFECTS if "__" in each or "gi_" in each])
def test_special_attributes_give_nothing_real(text):
    run = Evaluated(parsed(program(text)), 1)
    assert isinstance(run.ending, GiveUp) or run.is_assumed


@pytest.mark.skipif(sys.platform != "linux", reason="it measures memory as Linux does")
def test_work_and_memory_are_bounded(request):
    texts = [*COSTLY, *HARMLESS]
    done = subprocess.run(
        [sys.executable, "-c", BOUNDED],
        input=json.dumps([program(text) for text in texts]),
        cwd=request.config.rootpath / "tests",
        capture_output=True,
        text=True,
        timeout=300,
    )
    results = dict(zip(texts, map(json.loads, done.stdout.splitlines()), strict=False))
    assert len(results) == len(texts), (texts[len(results)], done.stderr)
    went_on = {text for text, (ending, is_refused, _) in results.items() if not is_refused}
    refused_by_python = {text for text in went_on if results[text][0].startswith("TypeError")}
    assert went_on - refused_by_python == set(HARMLESS)
    peaks = [peak for _, _, peak in results.values()]
    assert peaks[-1] - peaks[0] < 100_000  # In kilobytes.
