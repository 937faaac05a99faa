from base64 import b64encode
from hashlib import sha256
from html.parser import HTMLParser


class Page(HTMLParser):
    """The elements of a page in order, each as (tag, attributes, the texts inside it)."""

    def __init__(self, text):
        super().__init__()
        self.elements, self._open = [], []
        self.feed(text)
        assert not self._open

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs), []))
        if tag not in ("meta", "input"):
            self._open.append(self.elements[-1])

    def handle_endtag(self, tag):
        assert self._open.pop()[0] == tag

    def handle_data(self, data):
        for _, _, texts in self._open:
            texts.append(data)

    def texts(self, tag):
        return ["".join(texts) for name, _, texts in self.elements if name == tag]

    def of_class(self, name):
        return ["".join(t) for _, a, t in self.elements if name in a.get("class", "").split()]

    def target(self, text):
        """The text of the element to which the link with that text leads."""
        [href] = {a["href"] for tag, a, t in self.elements if tag == "a" and t == [text]}
        [texts] = [texts for _, a, texts in self.elements if a.get("id") == href[1:]]
        return "".join(texts)

    def operations(self):
        return [
            (a["class"], "".join(texts), a["data-tip"])
            for _, a, texts in self.elements
            if "data-tip" in a
        ]


def test_nested_operations_keep_their_own_colour_and_values(rendered, sample):
    page = Page(rendered("html", sample))
    outer = "call is certain: always outside\n`-x / 2` is -0.5; it must be >= 0"
    assert page.texts("code") == ["x = 1", "y = root(-x / 2)", "    return sqrt(v)"]
    assert page.operations() == [
        ("certain", "root(", outer),
        ("proved", "-x / 2", "/ is proved: always inside\n`2` is 2; it must be non-zero"),
        ("certain", ")", outer),
    ]


def test_the_table_has_the_share_proved_and_what_was_not_checked(rendered, sample):
    cells = Page(rendered("html", sample)).texts("td")
    assert cells[:8] == ["a.py", *"11001", "50.0%", "bad.py could not be checked"]


def test_text_stays_text_and_nothing_is_fetched(rendered, awkward):
    output = rendered("html", [awkward])
    page = Page(output)
    assert page.texts("code")[0].startswith("f(<script>\"'&%0A")
    assert page.operations()[0][2].startswith("<script>\"'&%0A")
    [script] = page.texts("script")
    assert f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'" in output
    assert all(a.get("href", "#")[0] == "#" and "src" not in a for _, a, _ in page.elements)
    assert "url(" not in output


def test_a_notebook_is_shown_by_cell_as_written(rendered, in_notebook):
    page = Page(rendered("html", [in_notebook]))
    assert (page.texts("h3"), page.texts("code")) == (["cell 2"], ["%time pass", "f(x)"])


def test_findings_and_notes_link_to_their_lines(rendered, sample):
    page = Page(rendered("html", sample))
    assert page.target("a.py:2:5") == "2y = root(-x / 2)"
    assert page.target("lib.py:1:12") == "1    return sqrt(v)"


def page_of(project, *flags):
    return Page(project.run("check", "--output-format", "html", *flags).stdout)


def test_syntax_has_colours_inside_operations_too(project):
    project.write({"a.py": 'def f(x):  # Why\n    """One\n    two"""\n    return x / 2\n'})
    page = page_of(project)
    styles = {name: page.of_class(name) for name in ("key", "def", "com", "str", "num")}
    assert styles == {
        "key": ["def", "return"],
        "def": ["f"],
        "com": ["# Why"],
        "str": ['"""One', '    two"""'],
        "num": ["2"],
    }


def test_an_operation_has_the_colour_of_its_finding(project):
    project.write({"a.py": "import math\ndef digits(n: int):\n    return int(math.log(n, 10))\n"})
    assert [code for _, _, code in project.found()] == ["SRF306"]
    assert {verdict for verdict, _, _ in page_of(project).operations()} == {"likely"}


def test_hidden_findings_are_accounted_for(project):
    project.write({"a.py": "def f():\n    1 / 0\ndef g():\n    2 / 0  # noqa: SRF104\n"})
    project.run("check", "--write-baseline")
    page = page_of(project)
    assert page.texts("p")[0] == "0 new findings in 1 file; 1 in the baseline; 1 silenced by noqa."
    assert page.texts("button")[1:5] == ["reported", "baseline", "noqa", "certain"]
    assert page.texts("td")[1:5] == [*"0112"]
    assert len(page.of_class("answered")) == 2
