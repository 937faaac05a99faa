"""`infer --write` and `infer --diff`, through the installed command."""

import subprocess
import sys

import pytest

import srfi94

FENCE = "def spacing(width: float, posts: int) -> float:\n    return width / (posts - 1)\n"
HEAD = "from typing import Annotated\n\nfrom annotated_types import Ge\n\n\n"
DECLARED = HEAD + FENCE.replace("posts: int", "posts: Annotated[int, Ge(2)]")

# Each is a parameter list, a body, and what the parameters become.
WRITTEN = [
    ("xs: list[float]", "sum(xs) / len(xs)", "xs: Annotated[list[float], MinLen(1)]"),
    ("xs: list[float]", "f0(xs) / (len(xs) - 1)", "xs: Annotated[list[float], MinLen(2)]"),
    ("x: float = 2.0", "1 / x", "x: Annotated[float, Predicate(bool)] = 2.0"),
    ("*, x: 'float'", "math.sqrt(x) + 1 / x", "*, x: Annotated['float', Gt(0)]"),
    ("x: float", "math.acos(x)", "x: Annotated[float, Ge(-1), Le(1)]"),
    ("x: float", "math.log(1 - x)", "x: Annotated[float, Lt(1)]"),
    ("n: int", "1 / (n + 1)", "n: Annotated[int, Ge(0)]"),
    ("n: Annotated[int, 'kept']", "7 % n", "n: Annotated[int, 'kept', Predicate(bool)]"),
]
# Each is a function, and why its requirement is left.
LEFT = {
    "def a(x: float, on: bool): return 1 / x if on else 0": "x != 0: it holds only when on",
    "def b(x): return 1 / x": "`x` has no type to refine",
    "def c(x: int, y: int): return 1 / (x - y)": "x != y: it is not a range of one parameter",
    "def d(x: float, y: float): return 1 / (x * y)": "would not prove the operation",
    "def e(x: float): return 1 / (1 - x)": "no way to leave out one value",
    "def f(percent: int): return 1 / (100 - percent)": "no way to leave out one value",
    "def g(x: int | None): return 1 / x": "`x` may be None",
    "def h(*xs: float): return 1 / len(xs)": "it is not a range of one parameter",
    "@app.get('/')\ndef i(n: int): return 1 / n": "the decorator `get` may depend",
    "def j(n: int): return 1 / (n - 1)\ndef use(): j(0)": "new finding, SRF201 in `use` of a.py",
}


def module(head, column):
    rows = [
        f"def f{n}({row[column]}) -> float:\n    return {row[1]}\n" for n, row in enumerate(WRITTEN)
    ]
    return head + "\n\n" + "\n\n".join(rows)


def test_a_change_its_failing_input_and_the_answer(project, git):
    old = "def share(hits: int, total: int):\n    return hits / total\n"
    project.write({"old.py": old})
    git.commit()
    project.write({"fence.py": FENCE, "old.py": old + "# Touched.\n"})
    review = project.run("check", "--since", "main")
    assert review.returncode == 1
    assert review.stdout.startswith("SRF104 [possible] ")
    assert ", 1)  ->  ZeroDivisionError" in review.stdout

    done = project.run("infer", "--write", "--since", "main")
    assert (done.returncode, done.stderr) == (0, "")
    assert "declared posts: Annotated[int, Ge(2)]  (also rules out posts < 1)\n" in done.stdout
    assert "annotated-types: add it to your dependencies" in done.stdout
    assert (project.root / "fence.py").read_text() == DECLARED
    assert (project.root / "old.py").read_text() == old + "# Touched.\n"
    assert project.found("--since", "main", "--strict") == []

    project.write({"use.py": "from fence import spacing\nspacing(9.0, 1)\n"})
    project.write({"v.py": "from fence import *\ndef f(xs: list):\n    spacing(9.0, len(xs))\n"})
    assert project.found("--since", "main") == [("use.py", 2, "SRF201"), ("v.py", 3, "SRF201")]


def test_what_is_written_is_proved_enforced_well_typed_and_final(project):
    project.write({"a.py": module("import math\nfrom typing import Annotated\n", 0)})
    assert "Declared 8 parameters in 1 file.\n" in project.run("infer", "--write").stdout
    head = "import math\nfrom typing import Annotated\n\n"
    after = module(head + "from annotated_types import Ge, Gt, Le, Lt, MinLen, Predicate\n", 2)
    assert (project.root / "a.py").read_text() == after
    assert project.found("--strict") == []
    assert project.run("infer", "--write").stdout == "Declared 0 parameters in 0 files.\n"
    assert (project.root / "a.py").read_text() == after

    for checker in (["mypy", "--strict"], ["ty", "check", "--python", sys.prefix]):
        done = subprocess.run([sys.executable, "-m", *checker, "a.py"], capture_output=True)
        assert done.returncode == 0, done.stdout
    names = {}
    exec(after, names)
    inverse = srfi94.checked(names["f2"])
    assert inverse(-0.5) == -2
    with pytest.raises(srfi94.DomainError, match="non-zero"):
        inverse(0.0)


def test_what_is_left_is_named_with_its_cause(project):
    text = "\n".join(LEFT) + "\n"
    project.write({"a.py": text})
    project.notebook("n.ipynb", FENCE)
    done = project.run("infer", "--write", "--no-cache")
    blocks = done.stdout.split(".py: ")[1:]
    for block, cause in zip(blocks, LEFT.values(), strict=True):
        assert cause in block
    assert "notebooks are not rewritten" in done.stdout
    assert (done.returncode, (project.root / "a.py").read_text()) == (0, text)
    assert not (project.root / ".srfi94_cache").exists()


def test_the_diff_changes_nothing_and_covers_callers_in_other_files(project):
    caller = "from fence import spacing\n\nclass Ge: ...\ndef f(n: int): return spacing(1.0, n)\n"
    files = {"fence.py": FENCE.replace("\n", "\r\n"), "use.py": caller, "broken.py": "def ("}
    project.write(files)
    assert project.run("infer", "--diff").returncode == 2
    done = subprocess.run(
        [project.command, "infer", "--diff", "fence.py", "use.py"], capture_output=True
    )
    assert done.returncode == 1
    assert b"Would declare 2 parameters in 2 files." in done.stderr
    assert all((project.root / name).read_bytes() == files[name].encode() for name in files)
    subprocess.run(["git", "apply", "-p0"], input=done.stdout, check=True, capture_output=True)
    assert (project.root / "fence.py").read_bytes() == DECLARED.replace("\n", "\r\n").encode()
    assert (
        "def f(n: Annotated[int, annotated_types.Ge(2)])" in (project.root / "use.py").read_text()
    )
    assert project.run("infer", "--diff", "fence.py", "use.py").returncode == 0
