import pytest

from srfi94_lint import UsageError
from srfi94_lint.project.check import Checker
from srfi94_lint.project.config.globs import Globs
from srfi94_lint.project.config.selection import DEFAULT_CODES
from srfi94_lint.project.config.settings import Options
from srfi94_lint.rules.registry import RULES


def settings_of(path="a.py", **options):
    return Checker(Options(**options)).settings(path)


@pytest.mark.parametrize(
    ("table", "flags", "codes"),
    [
        ("", {}, DEFAULT_CODES),
        ('select = ["ALL"]', {}, set(RULES)),
        ('select = ["SRF"]', {}, DEFAULT_CODES),
        ("select = []", {}, set()),
        ('select = ["SRF2", "SRF101"]', {}, {"SRF101", "SRF201"}),
        ('extend-select = ["SRF901"]', {}, DEFAULT_CODES | {"SRF901"}),
        ('select = ["zero-divisor", "unused-noqa"]', {}, {"SRF104", "SRF901"}),
        ('select = ["zero-divisor"]\nignore = ["SRF104"]', {}, set()),
        ('ignore = ["SRF104"]', {}, DEFAULT_CODES - {"SRF104"}),
        ('select = ["SRF101"]\nignore = ["SRF1"]', {}, {"SRF101"}),
        ('select = ["SRF101"]\nignore = ["SRF101"]', {}, set()),
        ('select = ["SRF"]\nignore = ["ALL"]', {}, DEFAULT_CODES),
        ('ignore = ["SRF101"]', {"select": ["SRF101"]}, {"SRF101"}),
        ('select = ["SRF101"]', {"extend_select": ["SRF102"]}, {"SRF101", "SRF102"}),
        ('select = ["SRF101", "SRF201"]', {"ignore": ["SRF1"]}, {"SRF201"}),
    ],
)
def test_selection(project, table, flags, codes):
    project.settings(table)
    assert settings_of(**flags).codes == codes


@pytest.mark.parametrize(
    ("table", "complaint"),
    [
        ('selct = ["SRF101"]', "unknown key `selct`.*did you mean `select`"),
        ("per_file_ignores = {}", "did you mean `per-file-ignores`"),
        ('src = ["."]', "did you mean `source-roots`"),
        ("zzz = 1", "the keys are select, "),
        ('select = ["SFR101"]', "unknown code `SFR101`; did you mean `SRF101`"),
        ('select = ["srf104"]', "did you mean `SRF104`"),
        ('ignore = ["zero-divsor"]', "did you mean `SRF104`"),
        ('ignore = [""]', "unknown code"),
        ('select = ["SRF9"]', "only opt-in rules.*SRF901"),
        ('per-file-ignores = {"a.py" = ["E501"]}', "unknown code `E501`"),
        ('per-file-ignores = {"a.py" = "SRF101"}', "must be a table from"),
        ('select = "SRF101"', "must be a list of strings"),
        ('strict = "yes"', "must be true or false"),
        ('source-roots = ["nowhere"]', "`nowhere` is not a folder"),
        ("select = [", "invalid TOML"),
    ],
)
def test_a_mistake_names_the_file_and_the_way_out(project, table, complaint):
    project.settings(table)
    with pytest.raises(UsageError, match=f"pyproject.toml: .*{complaint}"):
        settings_of()


def test_a_misspelt_table_is_not_passed_over(project):
    project.write({"pyproject.toml": "[tool.srfi94_lint]\nstrict = true\n"})
    with pytest.raises(UsageError, match=r"did you mean \[tool.srfi94-lint\]"):
        settings_of()


def test_settings_as_windows_saves_them(project):
    text = "[tool.srfi94-lint]\r\nstrict = true\r\n"
    project.write({"a/pyproject.toml": text.encode("utf-8-sig")})
    project.write({"b/pyproject.toml": text.encode("utf-16")})
    assert settings_of("a/x.py").strict
    with pytest.raises(UsageError, match="UTF-8"):
        settings_of("b/x.py")


def test_the_nearest_table_holds_alone(project):
    project.settings('strict = true\nselect = ["SRF101"]')
    project.settings('select = ["SRF102"]', "inner")
    project.write({"plain/pyproject.toml": "[project]\n", "template/pyproject.toml": "{{ x }}"})
    inner = settings_of("inner/deep/a.py")
    assert (inner.codes, inner.strict) == ({"SRF102"}, False)
    assert settings_of("plain/a.py").codes == settings_of("template/a.py").codes == {"SRF101"}


def test_paths_are_relative_to_where_they_are_written(project):
    project.write({"sub/lib/a.py": "", "other/b.py": ""})
    project.settings('source-roots = ["lib"]\nbaseline = "old.json"', "sub")
    written = settings_of("sub/a.py")
    assert written.source_roots == (str(project.root / "sub/lib"),)
    assert written.baseline == str(project.root / "sub/old.json")
    flagged = settings_of("sub/a.py", source_roots=["other"], baseline="new.json")
    assert flagged.source_roots == (str(project.root / "other"),)
    assert flagged.baseline == str(project.root / "new.json")


def test_per_file_ignores(project):
    project.settings(
        'select = ["SRF101", "SRF104"]\n'
        'per-file-ignores = {"tests/*" = ["SRF101"], "!src/**" = ["SRF104"]}'
    )
    codes = {
        name: settings_of().codes_for(str(project.root / name))
        for name in ("src/a.py", "b.py", "tests/deep/c.py")
    }
    assert codes == {"src/a.py": {"SRF101", "SRF104"}, "b.py": {"SRF101"}, "tests/deep/c.py": set()}


@pytest.mark.parametrize(
    ("pattern", "matching", "other"),
    [
        ("gen", "a/gen/b.py", "a/general.py"),
        ("gen/", "gen/b.py", "b.py"),
        ("*_pb2.py", "a/x_pb2.py", "a/x_pb3.py"),
        ("a/gen", "a/gen/b/c.py", "b/a/gen/c.py"),
        ("./a.py", "a.py", "b/a.py"),
        ("/src", "src/a.py", "b/src/a.py"),
        ("a\\gen\\*.py", "a/gen/b.py", "a/b.py"),
        (".\\gen\\", "gen/b.py", "a/gen/b.py"),
        ("a/*.py", "a/b/c.py", "b/c.py"),
        ("**/{tests,docs}/*", "docs/a.py", "tools/a.py"),
        ("a/**/b.py", "a/b.py", "a/xb.py"),
        ("work*", "workers.py", "a.py"),
    ],
)
def test_patterns(tmp_path, pattern, matching, other):
    root = tmp_path / "work [1]"
    globs = Globs(str(root), [pattern])
    assert globs.matches(str(root / matching))
    assert not globs.matches(str(root / other))
