"""How the rules in a report differ from those installed."""

import difflib
from collections.abc import Iterator

from treenail.engine.assessment import Assessment
from treenail.engine.diff.changes import compare
from treenail.engine.library import Library
from treenail.engine.standard import RuleFile, Standard
from treenail.grammar import syntax
from treenail.grammar.diagnostics import TreenailError

_MOST_CHANGES = 3


class ChangedLine(str):
    """A finding that quotes a line of a rule file, which only one side has."""

    side: str
    line: str

    @classmethod
    def of(cls, side: str, line: str) -> "ChangedLine":
        finding = cls(f"  {side}: {line}")
        finding.side, finding.line = side, line
        return finding


def rule_faults(
    file: RuleFile, installed: Library, assessment: Assessment, to_accept: str
) -> Iterator[str]:
    """Says how one rule file of a report differs from the installed one, clause by clause."""
    ours = installed.file(file.label) if file.label in installed.labels else None
    if ours and ours.digest == file.digest:
        if file.released and not ours.released:
            yield f"The report calls {file.label} a released edition, and it is not."
        return
    changes = [c for standard in assessment.standards for c in standard.amendments if c.by is file]
    if ours is None:
        finding = f"{file.label} is not installed here. If you accept it, {to_accept}."
        before = {c.number: c.earlier for c in changes if c.earlier and c.verb != "amend"}
    else:
        finding = f"{file.label} is not the text that is installed here."
        before = {clause.number: clause for clause in ours.tree.clauses}
    after = {clause.number: clause for clause in file.tree.clauses}
    numbers = {*before, *after, *(change.number for change in changes)}
    yield " ".join([finding, *_in_meaning(file, numbers, installed, assessment)])
    for number in {**before, **after}:
        old, new = before.get(number), after.get(number)
        if old != new and (clause := old or new):
            rows = clause.verb == "amend"
            yield f"Rows of {number}:" if rows else f'Clause {number} "{clause.title}":'
            for line in difflib.ndiff(_lines(old), _lines(new)):
                if line[0] in "-+":
                    yield ChangedLine.of("installed" if line[0] == "-" else "in report", line[2:])
    for part in ("links", "notices", "references", "drawing", "philosophy") if ours else ():
        if ours and getattr(ours.tree, part) != getattr(file.tree, part):
            yield f"Outside its clauses, it differs in its {part}."


def _in_meaning(
    file: RuleFile, numbers: set[str], installed: Library, assessment: Assessment
) -> list[str]:
    """The first few changes in meaning among a file's clauses."""
    standards = assessment.standards
    try:
        comparisons = [compare(_nearest(s, installed), s) for s in standards if file in s.files]
    except TreenailError:
        return []  # There is nothing here to compare it with, or that does not load.
    if not any(comparison.changes for comparison in comparisons):
        return ["No provision in use differs in meaning."]
    found = dict.fromkeys(
        f"In clause {change.clause}, {change.text} (reaches {comparison.reach_of(change)})."
        for comparison in comparisons
        for change in comparison.changes
        if change.clause in numbers
    )
    shown, more = list(found)[:_MOST_CHANGES], len(found) - _MOST_CHANGES
    return [*shown, f"The text below holds {more} more."] if more > 0 else shown


def _nearest(standard: Standard, installed: Library) -> Standard:
    """The installed standard of the same name, or else the one that it extends."""
    files, label = {file.label: file for file in standard.files}, standard.label
    while label in files and label not in installed.labels:
        label = next((link.label for link in files[label].tree.extended), "")
    return installed.standard(label)


def _lines(clause: syntax.Clause | None) -> list[str]:
    spans = [node.span for node in (clause, *clause.statements, *clause.includes)] if clause else []
    return [" ".join(line.split()) for span in spans for line in span.text.split("\n")]
