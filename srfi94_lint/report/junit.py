"""JUnit XML: a suite for each file, and a failed case for each finding."""

import os
from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from srfi94_lint.findings import FileReport
from srfi94_lint.report.text import file_name, place, visible
from srfi94_lint.report.view import View, headline, trail


def render(view: View) -> str:
    root = Element("testsuites", name="srfi94-lint")
    base = os.environ.get("CI_PROJECT_DIR")
    root.extend([_suite(report, base) for report in view.reports])
    _count(root)
    indent(root)
    body = tostring(root, encoding="us-ascii").decode()
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'


def _suite(report: FileReport, base: str | None) -> Element:
    """All text is made `visible`: XML 1.0 has no way to write most control characters."""
    name = visible(file_name(report.path))
    suite = Element("testsuite", name=name)
    seen: Counter[str] = Counter()

    def add_case(title: str) -> Element:
        # GitLab keeps only the first of the cases with one name, and links `file` in the checkout.
        seen[title] += 1
        title += f" ({seen[title]})" if seen[title] > 1 else ""
        file = visible(file_name(report.path, base))
        return SubElement(suite, "testcase", name=title, classname=name, file=file)

    for finding in report.findings:
        where, message = visible(place(finding.location)), visible(headline(finding))
        case = add_case(f"{finding.code} {where}")
        if finding.location.cell is None:
            case.set("line", str(finding.location.row))
        failure = SubElement(case, "failure", type=finding.code, message=message)
        failure.text = "\n".join([f"{where}: {message}", *trail(finding)])
    if report.error is not None or not report.findings:
        case = add_case(f"srfi94-lint {name}")
        if report.error is not None:
            SubElement(case, "error", type="unchecked", message=visible(report.error))
    _count(suite)
    return suite


def _count(group: Element) -> None:
    for attribute, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
        group.set(attribute, str(sum(1 for _ in group.iter(tag))))
