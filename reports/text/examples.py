"""Worked examples and their coverage, as lines for a terminal and as data."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from attrs import asdict

from treenail.engine.proving.coverage import KINDS, Coverage, Part
from treenail.engine.proving.examination import (
    CHANGED,
    FAILED,
    OUTDATED,
    PASSED,
    Examination,
    Trial,
)
from treenail.grammar.diagnostics import listed, plural

UNPROVEN = (
    "No example shows that these provisions are meant, so they cannot be released.",
    "Add examples, worked by hand, that would fail without them. A figure needs an expected value",
    "worked from it. Where nothing is, for a table, write: expect COLUMN in TABLE for KEY = VALUE",
)
_PLURALS = {"branch": "branches", "row": "table rows"}
_TALLIES = {
    PASSED: "passed",
    FAILED: "FAILED",
    CHANGED: "changed by amendment",
    OUTDATED: "can no longer be run",
}


def example_lines(examinations: Sequence[Examination], figures: bool) -> Iterator[str]:
    """Yield tallies and the examples that did not pass; with `figures`, a pack's own passes too."""
    told = set()
    for examination in examinations:
        own = [trial for trial in examination.trials if examination.owns(trial)]
        shipped = {file.label for file in examination.standard.files if file.released}
        # What a shipped edition changed is proved by that edition, and no news here.
        inherited = [
            trial
            for trial in examination.trials
            if not examination.owns(trial) and not (trial.ok and trial.amended_by in shipped)
        ]
        tally = _tally(own) if own else "no examples of its own"
        tally += f"; inherited: {_tally(inherited)}" if inherited else ""
        yield f"{examination.standard.label}: {tally}"
        shown = []
        for trial in (*own, *inherited):
            story = trial.example.file.digest, trial.title, trial.status, trial.findings
            if trial.status == PASSED and not (figures and examination.owns(trial)):
                continue
            if examination.owns(trial) or story not in told:
                told.add(story)
                shown.append(trial)
        for _, rows in groupby(shown, lambda trial: (id(trial.example.tree), trial.status)):
            yield from ("", *_example(list(rows), examination))
        if examination.unproven:
            yield from ("", *(f"  {sentence}" for sentence in UNPROVEN))
            yield from (f"    {_placed(part)}" for part in examination.unproven)
        if shown or examination.unproven:
            yield ""


def _tally(trials: Sequence[Trial]) -> str:
    counts = Counter(trial.status for trial in trials)
    return ", ".join(f"{counts[key]} {words}" for key, words in _TALLIES.items() if counts[key])


def _example(rows: Sequence[Trial], examination: Examination) -> Iterator[str]:
    first = rows[0]
    tree, file = first.example.tree, first.example.file
    origin = "" if examination.owns(first) else f", from {file.label}"
    yield f'  "{tree.title}"{origin}: {_outcome(rows, examination)}'
    if first.status != PASSED:
        yield f"    {tree.span.place}"
    yield from (f"    {reason}" for reason in first.reasons)
    table = [("", "expected", "computed", "")] if first.findings else []
    for trial in rows:
        row = trial.title.removeprefix(tree.title).removeprefix(", ")
        for found in trial.findings:
            mark = "" if found.met else f"<- {'changed' if trial.status == CHANGED else 'differs'}"
            name = f"{row}: {found.name}" if row else found.name
            table.append((name, found.expected, found.computed, f"{mark}  {found.why}"))
    yield from (f"    {line}" for line in aligned(table))


def _outcome(rows: Sequence[Trial], examination: Examination) -> str:
    status, by = rows[0].status, rows[0].amended_by
    if status in (PASSED, FAILED):
        return _TALLIES[status]
    causes = list(dict.fromkeys(number for trial in rows for number in trial.causes))
    author = "this amendment" if by == examination.standard.label else by
    clauses = f"{plural(len(causes), 'clause')} {listed(causes, 'and')}"
    return f"{'changed by' if status == CHANGED else 'cannot be run under'} {author} ({clauses})"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Pad rows of cells into left-aligned columns."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _placed(part: Part) -> str:
    return f"{part.description} ({part.file}, line {part.span.place.line})"


def coverage_lines(coverage: Coverage) -> Iterator[str]:
    """Yield the parts of the rules that no example reaches, and then the totals."""
    for file, parts in groupby(coverage.unreached, lambda part: part.span.source.name):
        yield f"No example reaches, in {file}:"
        rows = [(f"line {part.span.place.line}", part.clause, part.description) for part in parts]
        yield from (f"  {line}" for line in aligned(rows))
        yield ""
    counts = {_PLURALS.get(kind, f"{kind}s"): coverage.count(kind) for kind in KINDS}
    said = [f"{done} of {total} {name}" for name, (done, total) in counts.items() if total]
    yield f"Examples reach {listed(said, 'and')}." if said else "There is nothing to reach."


def examination_data(examination: Examination) -> dict[str, Any]:
    """Convert the results of a standard's examples to JSON data."""
    return {
        "rules": examination.standard.label,
        "ok": examination.ok,
        "unproven": [_part_data(part) for part in examination.unproven],
        "examples": [
            {
                "title": trial.title,
                "from": trial.example.file.label,
                "line": trial.example.tree.span.place.line,
                "status": trial.status,
                "ok": trial.ok,
                "findings": [asdict(finding) for finding in trial.findings],
                "reasons": list(trial.reasons),
                "amended_by": trial.amended_by or None,
                "amended_clauses": list(trial.causes),
                "unproven": [_part_data(part) for part in trial.unproven],
            }
            for trial in examination.trials
        ],
    }


def coverage_data(coverage: Coverage) -> dict[str, Any]:
    """Convert the examples' coverage to JSON data."""
    counts = {k: dict(zip(("reached", "total"), coverage.count(k), strict=True)) for k in KINDS}
    return {"counts": counts, "unreached": [_part_data(part) for part in coverage.unreached]}


def _part_data(part: Part) -> dict[str, Any]:
    return {
        "kind": part.kind,
        "rules": part.file,
        "clause": part.clause,
        "line": part.span.place.line,
        "description": part.description,
    }
