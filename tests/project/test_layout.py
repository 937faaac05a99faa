"""Which file an import names."""

import os

import pytest

from srfi94_lint.project.modules.files import Files
from srfi94_lint.project.modules.layout import Layout, namespace_folders

TREE = """
    pyproject.toml  tool.py  tests/test_a.py  tests/helper.py
    src/pkg/__init__.py  src/pkg/a.py  src/pkg/a.pyi  src/pkg/typed.pyi  src/pkg/random.py
    src/pkg/sub/__init__.py  src/pkg/sub/b.py  src/pkg/sub.py  src/pkg/loose/c.py
    src/space/one.py  lib/space/two.py  lib/extra.py
    scripts/run.py  scripts/statistics.py  scripts/math.py  scripts/numpy/data.py
    env/pyvenv.cfg  env/d.py
"""


@pytest.fixture
def layout(project):
    project.write(dict.fromkeys(TREE.split(), ""))
    return Layout(Files(), [os.path.abspath("lib")])


@pytest.mark.parametrize(
    ("importer", "name", "expected"),
    [
        ("src/pkg/a.py", "pkg.sub.b", "src/pkg/sub/b.py"),
        ("src/pkg/a.py", ".sub", "src/pkg/sub/__init__.py"),
        ("src/pkg/a.py", ".typed", "src/pkg/typed.pyi"),
        ("src/pkg/sub/b.py", "..", "src/pkg/__init__.py"),
        ("src/pkg/sub/b.py", "..a", "src/pkg/a.py"),
        ("src/pkg/loose/c.py", "pkg.loose.c", "src/pkg/loose/c.py"),
        ("tests/test_a.py", "pkg.a", "src/pkg/a.py"),
        ("tests/test_a.py", "helper", "tests/helper.py"),
        ("tests/test_a.py", "tool", "tool.py"),
        ("tests/test_a.py", "extra", "lib/extra.py"),
        ("tool.py", "space.one", "src/space/one.py"),
        ("tool.py", "space.two", "lib/space/two.py"),
        ("scripts/run.py", "statistics", "scripts/statistics.py"),
        ("scripts/statistics.py", "statistics", None),
        ("scripts/run.py", "math", None),
        ("scripts/run.py", "numpy", None),
        ("src/pkg/a.py", "random", None),
        ("src/pkg/a.py", "sub", None),
        ("src/pkg/a.py", "pkg.A", None),
        ("src/pkg/a.py", "pkg.a.b", None),
        ("tool.py", "env.d", None),
        ("tool.py", "." * 100 + "nothing_like_it", None),
    ],
)
def test_imports(layout, importer, name, expected):
    found = layout.resolve(os.path.abspath(importer), name)
    assert found == (expected and os.path.abspath(expected))


def test_a_namespace_package_has_all_its_folders(layout):
    key = layout.resolve(os.path.abspath("tool.py"), "space")
    assert [os.path.relpath(folder) for folder in namespace_folders(key)] == [
        "lib/space",
        "src/space",
    ]


@pytest.mark.parametrize(
    ("folder", "top"),
    [("src/pkg/sub", "src/pkg"), ("src/pkg/loose", "src/pkg"), ("src", None), ("tests", None)],
)
def test_the_top_package(layout, folder, top):
    assert layout.top_package(os.path.abspath(folder)) == (top and os.path.abspath(top))


def test_links_that_loop_add_no_members(project):
    project.write({"pkg/__init__.py": "", "pkg/sub/a.py": ""})
    for name, target in {"up": "..", "out": "../..", "self": "self", "here": "."}.items():
        os.symlink(target, f"pkg/sub/{name}")
    members = Layout(Files(), []).members(os.path.abspath("pkg"))
    assert [os.path.relpath(path) for path in members] == ["pkg/__init__.py", "pkg/sub/a.py"]


def test_a_file_in_memory_can_be_imported(project):
    layout = Layout(Files({"new/__init__.py": "", "new/a.py": ""}), [])
    assert layout.resolve(os.path.abspath("main.py"), "new.a") == os.path.abspath("new/a.py")
