"""Each finding with its source, its witness, the trail of its evidence, and help."""

from srfi94_lint.findings import Finding, Witness
from srfi94_lint.report.excerpt import excerpt
from srfi94_lint.report.text import Pen, place
from srfi94_lint.report.view import View
from srfi94_lint.report.witness import lead, witness_rows


def render(view: View) -> str:
    return "".join("\n".join(block(view, finding)) + "\n\n" for finding in view.findings)


def block(view: View, finding: Finding) -> list[str]:
    pen, at = view.pen, finding.location
    margin = len(str(max([at.end_row, *(note.location.end_row for note in finding.notes)])))
    arrow = pen(f"{'':{margin}}-->", "frame")
    label = pen(f"{finding.code} [{finding.verdict}]", finding.verdict)
    lines = [f"{label} {pen(finding.message, 'bold')}", f"{arrow} {pen(place(at))}"]
    lines += excerpt(view, at, margin, finding.verdict)
    lines += witness_block(finding.witness, pen, finding.message)
    for note in finding.notes:
        lines.append(f"{pen('note', 'frame')}: {pen(note.message)}")
        lines.append(f"{arrow} {pen(place(note.location))}")
        lines += excerpt(view, note.location, margin, "frame", mark="-")
    if finding.help:
        lines.append(f"{pen('help', 'help')}: {pen(finding.help)}")
    return lines


def witness_block(witness: Witness | None, pen: Pen, said: str = "") -> list[str]:
    return [
        (f"{pen(label, 'help')}: " if label else lead(label)) + pen(text)
        for label, text in witness_rows(witness, said)
    ]
