"""An attribute that other code sets by a computed name can hold anything."""

import pytest

from srfi94_lint import check

CLASS = """
class Job:
    def __init__(self):
        self.workers = 1

    def share(self):
        return 1 / self.workers

class Other: ...
"""


@pytest.mark.parametrize(
    ("code", "is_proved"),
    [
        ("setattr(job, key, value)", False),
        ("object.__setattr__(job, key, value)", False),
        ("job.__dict__.update(value)", False),
        ("job.__dict__[key] = value", False),
        ("job.__dict__ = value", False),
        ("job.__dict__ |= value", False),
        ("vars(job).update(value)", False),
        ("vars(job)[key] = value", False),
        ("value.parse_args(namespace=job)", False),
        ("value.parse_known_args([], Job())", False),
        ("made = Job(); setattr(made, key, value)", False),
        ("made = Other(); setattr(made, key, value)", True),
        ("setattr(job, 'name', value)", True),
        ("return vars(job)[key], job.__dict__.get(key)", True),
    ],
)
def test_attributes(project, code, is_proved):
    source = f"{CLASS}\ndef fill(job, key, value):\n    {code}\n"
    [report] = check("a.py", source=source, strict=True)
    assert report.error is None
    assert len(report.findings) == (not is_proved)


@pytest.mark.parametrize(
    ("code", "is_proved"),
    [
        ("from . import config\ndef f(k, v): setattr(config, k, v)", False),
        ("from . import config\nconfig.RATES['a'] = 0", False),
        ("from .config import RATES as rates\nrates.clear()", False),
        ("from .config import RATES\nprint(RATES['a'], len(RATES))", True),
    ],
)
def test_a_modules_table(project, tmp_path, code, is_proved):
    package = tmp_path / "package"
    package.mkdir()
    (package / "__init__.py").write_text("")
    (package / "user.py").write_text(code)
    (package / "config.py").write_text("RATES = {'a': 1}\ndef f(k): return 1 / RATES[k]\n")
    [report] = check(package / "config.py", strict=True)
    assert len(report.findings) == (not is_proved)
