"""Checks the sheets of a PDF against what its record holds of each."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

from treenail.reports.audit.page_findings import PageCheck, edits, missing_sheets, rewritten
from treenail.reports.pdf_reader.marks import Mark, Run
from treenail.reports.pdf_reader.sheets import Sheet, sheets_of
from treenail.reports.pdf_reader.visibility import hidden
from treenail.reports.record.pages import described, digest_of, fonts_of

Recorded = Mapping[str, Any]
_LEAST_ALIKE = 0.5
"""The share of their words that an edited sheet and its original have in common."""


def check_sheets(document: Any, recorded: Recorded) -> PageCheck:
    """Finds each recorded sheet whole, and lists all else as an addition, an edit or a loss."""
    found, entries = PageCheck(), dict(enumerate(recorded["sheets"], start=1))
    seen: list[int] = []
    others: list[Sheet] = []
    for sheet in sheets_of(document):
        number, own = _find(sheet, entries, after=max(seen, default=0))
        if not number:
            others.append(sheet)
            continue
        if number <= max(seen, default=0):
            found.faults.append(f"Sheet {sheet.position} is sheet {number}, twice or out of order.")
        seen.append(number)
        _check_additions(sheet, own, recorded["seal"], found)
    lost = {number: entry for number, entry in entries.items() if number not in seen}
    _explain(others, lost, recorded, found)
    return found


def _find(sheet: Sheet, entries: Mapping[int, Recorded], after: int) -> tuple[int, list[Mark]]:
    """The number of the recorded sheet whose marks this one holds in a row, and those marks."""
    letters, descriptions = sheet.text.replace(" ", ""), described(sheet)
    for number in (*range(after + 1, len(entries) + 1), *range(after, 0, -1)):
        entry = entries[number]
        count = entry["marks"]
        if entry["text"].replace(" ", "") not in letters:
            continue
        # A stamp may be painted before the sheet, as well as after it.
        for at in range(len(descriptions) - count + 1):
            if digest_of(descriptions[at : at + count]) == entry["sha256"]:
                return number, sheet.marks[at : at + count]
    return 0, []


def _check_additions(sheet: Sheet, own: Sequence[Mark], seal: str, found: PageCheck) -> None:
    added = set(sheet.marks) - set(own)
    found.additions += sheet.additions([mark for mark in sheet.marks if mark in added])
    kept = [mark for mark in own if not (isinstance(mark, Run) and mark.text.strip() == seal)]
    faults = hidden(sheet.marks, kept, added, suspects=added) if added else ()
    found.faults += [f"Sheet {sheet.position}: {fault}." for fault in itertools.islice(faults, 3)]


def _explain(
    others: Sequence[Sheet], lost: dict[int, Recorded], recorded: Recorded, found: PageCheck
) -> None:
    """Pairs the sheets that match no record with those that were not found."""
    # Text in any other font need not read as it looks, so it shows no change.
    readable = [sheet for sheet in others if not fonts_of(sheet).isdisjoint(recorded["fonts"])]
    if lost and not readable and len(others) >= len(lost) == len(recorded["sheets"]):
        found.faults.append(rewritten("The whole PDF has"))
        return
    redrawn = []
    for sheet in others:
        alike = {number: _likeness(sheet.text, entry["text"]) for number, entry in lost.items()}
        number = max(alike, key=alike.__getitem__, default=0)
        if alike.get(number, 0) < _LEAST_ALIKE:
            found.additions.append(sheet.as_addition)
            continue
        changes = list(edits(f"Sheet {sheet.position}", sheet.text, lost.pop(number)["text"]))
        if changes and sheet in readable:
            found.faults += changes
        else:
            redrawn.append(str(sheet.position))
    if redrawn:
        named = ", ".join(redrawn[:40])
        what = f"Sheets {named} have" if redrawn[1:] else f"Sheet {named} has"
        found.faults.append(rewritten(what))
    found.faults += missing_sheets(list(lost), len(recorded["sheets"]))


def _likeness(one: str, other: str) -> float:
    first, second = set(one.split()), set(other.split())
    return len(first & second) / (len(first | second) or 1)
