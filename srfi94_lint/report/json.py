"""An array shaped like ruff's, with the verdict, the witness and the trail of evidence added."""

from srfi94_lint.findings import Finding
from srfi94_lint.report.view import View, as_json, span_fields, witness_fields
from srfi94_lint.rules.registry import RULES


def render(view: View) -> str:
    return as_json([_entry(finding) for finding in view.findings])


def _entry(finding: Finding) -> dict[str, object]:
    fix, witness = finding.fix, finding.witness
    return {
        "code": finding.code,
        "name": RULES[finding.code].name,
        "message": finding.message,
        "verdict": finding.verdict,
        **span_fields(finding.location),
        "notes": [{"message": n.message, **span_fields(n.location)} for n in finding.notes],
        "help": finding.help or None,
        "fix": fix and {"applicability": "safe" if fix.safe else "unsafe", "message": fix.title},
        "witness": witness and witness_fields(witness),
    }
