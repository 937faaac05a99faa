"""SARIF 2.1.0, with each finding's trail of evidence as a code flow."""

import os
from pathlib import Path
from urllib.parse import quote

from srfi94_lint import __version__
from srfi94_lint.findings import Finding, Location, Verdict
from srfi94_lint.report.text import file_name
from srfi94_lint.report.view import View, advised, as_json, fix_title, witness_fields
from srfi94_lint.rules.registry import RULES
from srfi94_lint.rules.rule import Rule

_SCHEMA = (
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
)
_LEVELS = {
    Verdict.CERTAIN: "error",
    Verdict.LIKELY: "warning",
    Verdict.POSSIBLE: "note",
    Verdict.UNPROVED: "note",
}
_ROOT = "%SRCROOT%"

_Object = dict[str, object]


def render(view: View) -> str:
    base = _base()
    codes = sorted({finding.code for finding in view.findings})
    failures = [
        {
            "level": "error",
            "message": _message(report.error),
            "locations": [{"physicalLocation": {"artifactLocation": _artifact(report.path)}}],
        }
        for report in view.reports
        if report.error is not None
    ]
    driver = {
        "name": "srfi94-lint",
        "version": __version__,
        "rules": [_rule(RULES[code]) for code in codes],
    }
    run = {
        "tool": {"driver": driver},
        "invocations": [
            {"executionSuccessful": not failures, "toolExecutionNotifications": failures}
        ],
        "originalUriBaseIds": {_ROOT: {"uri": Path(base).as_uri().removesuffix("/") + "/"}},
        "columnKind": "unicodeCodePoints",
        "results": [
            _result(finding, fingerprint, codes.index(finding.code)) | _fixes(view, finding)
            for finding, fingerprint in view.fingerprinted(base)
        ],
    }
    return as_json({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]})


def _base() -> str:
    """GitHub looks for paths in the checkout, whichever folder the job ran in."""
    return os.path.abspath(os.environ.get("GITHUB_WORKSPACE") or os.curdir)


def _rule(rule: Rule) -> _Object:
    return {
        "id": rule.code,
        "name": rule.name,
        "shortDescription": _message(rule.summary),
        "fullDescription": _message(rule.summary),
        "help": _message(rule.page) | {"markdown": _literal(rule.page)},
    }


def _result(finding: Finding, fingerprint: str, rule_index: int) -> _Object:
    text = "\n".join(advised(finding))
    result: _Object = {
        "ruleId": finding.code,
        "ruleIndex": rule_index,
        "level": _LEVELS[finding.verdict],
        "message": _message(_with_cell(text, finding.location)),
        "locations": [_location(finding.location)],
        "partialFingerprints": {"srfi94Finding/v1": fingerprint},
        "properties": {"verdict": finding.verdict},
    }
    if finding.witness:
        witness = witness_fields(finding.witness)
        result["properties"] = {"verdict": finding.verdict, "witness": witness}
    if finding.notes:
        steps = [_step(note.message, note.location) for note in finding.notes]
        result["relatedLocations"] = [{"id": i, **step} for i, step in enumerate(steps, 1)]
        flow = [*steps, _step(finding.message, finding.location)]
        result["codeFlows"] = [{"threadFlows": [{"locations": [{"location": s} for s in flow]}]}]
    return result


def _fixes(view: View, finding: Finding) -> _Object:
    edits = view.replacements(finding) if finding.fix and view.replacements else ()
    if not (finding.fix and edits):
        return {}
    replacements = [
        {"deletedRegion": _region(at), "insertedContent": {"text": text}} for at, text in edits
    ]
    change = {"artifactLocation": _artifact(finding.location.path), "replacements": replacements}
    fix = {
        "description": _message(fix_title(finding.fix)),
        "artifactChanges": [change],
        "properties": {"applicability": "safe" if finding.fix.safe else "unsafe"},
    }
    return {"fixes": [fix]}


def _step(text: str, at: Location) -> _Object:
    return _location(at) | {"message": _message(_with_cell(text, at))}


def _with_cell(text: str, at: Location) -> str:
    return text if at.cell is None else f"cell {at.cell}, line {at.row}: {text}"


def _location(at: Location) -> _Object:
    return {"physicalLocation": {"artifactLocation": _artifact(at.path), "region": _region(at)}}


def _region(at: Location) -> _Object:
    if at.cell is not None:  # A region counts the lines of the notebook's JSON.
        return {"startLine": 1}
    return {
        "startLine": at.row,
        "startColumn": at.column,
        "endLine": at.end_row,
        "endColumn": at.end_column,
    }


def _artifact(path: str) -> _Object:
    name = file_name(path, _base())
    if os.path.isabs(name):
        return {"uri": Path(path).as_uri()}
    return {"uri": quote(os.fsencode(name)), "uriBaseId": _ROOT}


def _message(text: str) -> _Object:
    return {"text": _literal(text)}


def _literal(text: str) -> str:
    """Single braces would be placeholders (section 3.11.5)."""
    return text.replace("{", "{{").replace("}", "}}")
