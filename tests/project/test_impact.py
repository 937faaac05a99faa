"""Which files a change can affect. In each case, `lib.py` has `OLD` replaced by `NEW`."""

import pytest

from srfi94_lint.project.changes.impact import affected
from srfi94_lint.project.filters.texts import Texts

FUNCTION = "def size(): return OLD\ndef other(): return 1"
CLASS = "class Box:\n  def size(self): return OLD\n  def other(self): return 1"
FACTORY = "from lib import Box\ndef make(): return Box()"


def reaches_user(lib, user, middle=""):
    if user.startswith("from") and "\n" not in user:
        user += f"\n{user.split()[-1]}()"
    texts = {"/p/lib.py": lib, "/p/mid.py": middle, "/p/user.py": user}
    new = {path: text.replace("OLD", "NEW") for path, text in texts.items()}
    return "/p/user.py" in affected(["/p/lib.py"], list(texts), Texts(texts), Texts(new))


@pytest.mark.parametrize(
    "files",
    [
        (FUNCTION, "from lib import size"),
        (FUNCTION, "import lib as l\nl.size()"),
        (FUNCTION, "def f():\n  from .lib import size as s"),
        (FUNCTION, "from mid import *\nsize()", "from lib import *"),
        (FUNCTION, "from mid import g", "from lib import size as s\ndef g(): return s()"),
        ("N = OLD\ndef size(): return N", "from lib import size"),
        ("T = {}\nT['k'] = OLD", "from lib import T"),
        ("N = 1\ndef f():\n  global N\n  N = OLD", "from lib import N"),
        ("from OLD import *\ndef size(): return f()", "from lib import size"),
        ("def size(: OLD", "from lib import size"),
        (CLASS, "from mid import make\nmake().size()", FACTORY),
        (CLASS, "import mid\ndef f(b: 'Box'): b.size()\nfrom lib import Box"),
        (
            "if X:\n  class Box:\n    def size(self): OLD",
            "from mid import *\nmake().size()",
            FACTORY,
        ),
        ("class Box:\n  def set(self): self.n = OLD", "from mid import make\nmake().n", FACTORY),
        ("class Box:\n  def __len__(self): OLD", "from mid import *\nlen(make())", FACTORY),
        ("class Box:\n  n: int = OLD", "from lib import Box\nBox(0)"),
        ("def f(box): box.n = OLD", "class Box:\n  def f(self): return 1 / self.n"),
        ("from user import _f\ndef g(): _f(OLD)", "def _f(n): return 1 / n"),
        (
            "from user import Base\nclass Heir(Base):\n  def size(self): OLD",
            "class Base:\n  def f(self): return 1 / self.size()",
        ),
    ],
)
def test_affected(files):
    assert reaches_user(*files)


@pytest.mark.parametrize(
    "files",
    [
        (FUNCTION, "from lib import other"),
        (FUNCTION, "from elsewhere import size\nsize()"),
        (FUNCTION, "from mid import g", "from lib import size\ndef g(): return 1"),
        ("def size(): return 1  # OLD", "from lib import size"),
        (CLASS, "from mid import make\nmake().other()", FACTORY),
        (CLASS, "def f(anything): return anything.size()"),
    ],
)
def test_not_affected(files):
    assert not reaches_user(*files)


@pytest.mark.parametrize(("crowd", "last"), [(0, 9), (200, 2)])
def test_a_chain_is_followed_to_its_end_unless_the_users_are_many(crowd, last):
    link = "from m{0} import f{0}\ndef f{1}(): return f{0}()\n"
    texts = {f"/p/m{n + 1}.py": link.format(n, n + 1) for n in range(9)}
    texts["/p/m0.py"] = "".join(f"def g{n}(): f0()\n" for n in range(crowd))
    new = texts | {"/p/m0.py": texts["/p/m0.py"] + "def f0(): return 0\n"}
    found = affected(["/p/m0.py"], list(texts), Texts(texts), Texts(new))
    assert found == {f"/p/m{n}.py": {f"f{n}"} for n in range(1, last + 1)}
