"""A witness in words: the input that fails, why, and what is computed on the way."""

from srfi94_lint.findings import Finding, Witness

_OUTCOMES = {"nan-gradient": "a NaN gradient", "complex": "a complex number"}


def witness_rows(witness: Witness | None, said: str = "") -> list[tuple[str, str]]:
    """Labelled rows. A row with no label goes on with the code above it.

    What the text `said` or an earlier row already gives is left out.
    """
    if witness is None:
        return []
    first, *more = f"{witness.code.rstrip()}  ->  {_outcome(witness)}".split("\n")
    rows = [("fails for", first), *(("", line) for line in more)]
    if witness.assumes:
        rows.append(("assuming", "; ".join(witness.assumes)))
    cause = witness.cause.removeprefix("when ")
    if witness.cause not in said and cause not in witness.assumes:
        rows.append(("cause", witness.cause))
    if values := [value for value in witness.values if value not in said and value != cause]:
        rows.append(("on the way", "; ".join(values)))
    return rows


def witness_lines(witness: Witness | None, said: str = "") -> list[str]:
    """The rows as plain lines, with the code's lines aligned under its first."""
    return [lead(label) + text for label, text in witness_rows(witness, said)]


def lead(label: str) -> str:
    """What stands before a row's text."""
    return f"{label}: " if label else " " * len("fails for: ")


def with_witness(text: str, finding: Finding) -> str:
    """A finding's text and then its witness, for formats that have one line for it all."""
    if (witness := finding.witness) is None:
        return text
    rows = [row for row in witness_rows(witness, text)[1:] if row[0]]
    call = f"fails for: {_on_one_line(witness.code)} -> {_outcome(witness)}"
    return " | ".join([text, call, *(lead(label) + words for label, words in rows)])


def _on_one_line(code: str) -> str:
    """Simple statements are joined as Python allows. A block keeps its line ends, spelt out."""
    lines = [line for line in code.split("\n") if line.strip()]
    has_block = any(line[0].isspace() or line.startswith(("for ", "while ")) for line in lines)
    return ("\\n" if has_block else "; ").join(lines)


def _outcome(witness: Witness) -> str:
    return _OUTCOMES.get(witness.outcome, witness.outcome)
