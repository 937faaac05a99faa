"""One line for each finding."""

from srfi94_lint.findings import Finding
from srfi94_lint.report.text import Pen, place
from srfi94_lint.report.view import View
from srfi94_lint.report.witness import with_witness


def render(view: View) -> str:
    return "".join(f"{line(finding, view.pen)}\n" for finding in view.findings)


def line(finding: Finding, pen: Pen) -> str:
    label = pen(f"{finding.code} [{finding.verdict}]", finding.verdict)
    message = with_witness(finding.message, finding)
    return f"{pen(place(finding.location), 'bold')}: {label} {pen(message)}"
