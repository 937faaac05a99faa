"""The HTML report's sorting, filtering and keys, in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess
from base64 import b64encode
from hashlib import sha256

import pytest

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
USER = """
const seen = {};
const table = () => all("#files tbody tr:not([hidden]), tfoot tr").map((row) =>
  `${row.cells[0].textContent} ${row.lastElementChild.textContent}`);
all("#files button").at(-1).click();
seen.sorted = table();
filters.elements.proved.click();
seen.unproved = table();
filters.elements.text.value = "zero-div";
filters.dispatchEvent(new Event("input"));
seen.searched = table();
document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "n", bubbles: true }));
seen.next = document.getElementById(location.hash.slice(1)).textContent;
document.title = JSON.stringify(seen);
"""


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_a_reader_sorts_filters_and_steps(project):
    half = "def f(x):\n    return x / 2\n"
    project.write({"a.py": half, "b.py": f"{half}1 / 0\n", "c.py": "def f(x):\n    return 1 / x\n"})
    page = project.run("check", "--output-format", "html").stdout
    # The page's policy stays in force, with the reader's script allowed beside its own.
    allowed = f"script-src 'sha256-{b64encode(sha256(USER.encode()).digest()).decode()}'"
    page = page.replace("script-src", allowed).replace("</body>", f"<script>{USER}</script></body>")
    project.write({"page.html": page})
    flags = [
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        f"--user-data-dir={project.root}/user",
    ]
    flags += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND"]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [BROWSER, *flags, "--dump-dom", (project.root / "page.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert json.loads(html.unescape(re.search("<title>(.*)</title>", dom)[1])) == {
        "sorted": ["c.py 0.0%", "b.py 50.0%", "a.py 100.0%", "total 50.0%"],
        "unproved": ["c.py 0.0%", "b.py 50.0%", "total 33.3%"],
        "searched": ["b.py 50.0%", "total 50.0%"],
        "next": "31 / 0",
    }
