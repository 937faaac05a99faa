"""Settings and a baseline as an earlier release wrote them, with the code that they are for.

The samples are never rewritten. Code and settings end in `.txt`, to keep tools away from them.
"""

import json
from pathlib import Path

import pytest

SAMPLES = sorted((Path(__file__).parent / "samples").iterdir())


@pytest.fixture(params=SAMPLES, ids=lambda folder: folder.name)
def stored(project, request):
    files = (path for path in request.param.rglob("*") if path.is_file())
    project.write(
        {str(p.relative_to(request.param)).removesuffix(".txt"): p.read_bytes() for p in files}
    )
    return json.loads((project.root / "accepted.json").read_text())["files"]


def test_the_baseline_covers_what_it_covered(project, stored):
    done = project.run("check")
    count = sum(map(len, stored.values()))
    # Under `strict`, an operation that the earlier release did not know is a new finding.
    assert (done.stderr, "[likely]" in done.stdout, "[certain]" in done.stdout) == (
        "",
        False,
        False,
    )
    assert done.stdout.endswith(f"; {count} in the baseline.\n")


def test_every_setting_holds(project, stored):
    found = project.found("--no-baseline")
    assert [place for place in found if place[0] != "lib/measures.py"] == [("main.py", 5, "SRF104")]
    rows = {row for name, row, _ in found if name == "lib/measures.py"}
    assert {5, 27, 28} <= rows  # Unproved, an unused comment, and a root that only `lib` reports.
