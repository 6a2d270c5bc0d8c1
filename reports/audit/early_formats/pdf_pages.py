"""Reads the sheets of a PDF of format 1 or 2: their own text, and what was added or hidden."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

from treenail.reports.audit.early_formats import glyphs
from treenail.reports.audit.early_formats.page_text import squeezed
from treenail.reports.audit.page_findings import PageCheck, edits, missing_sheets
from treenail.reports.pdf_reader.fonts import UNKNOWN
from treenail.reports.pdf_reader.marks import Mark, Paint, Run
from treenail.reports.pdf_reader.sheets import Sheet, sheets_of, spaced
from treenail.reports.pdf_reader.visibility import hidden
from treenail.reports.record.contents import Record

_NUMBER = re.compile(r"Sheet ?(\d{1,5}) ?of ?(\d{1,5})$")
_HEAD_AND_FOOT = 38
"""The depth of the margins that hold the running heads, in points."""
_SEAL = "Engineer’s seal"
_SMALLEST = 2.8
_POINTS_PER_PIXEL = 0.75


def read(
    document: Any, record: Record, found: PageCheck, covered: list[str]
) -> tuple[str, dict[str, str]]:
    """All of the calculation's own text, and that of each sheet without its drawings.

    What an addition hides goes to `covered`, and any other fault to `found`.
    """
    count = len(record["pages"]) if record["format"] == 1 else record["sheets"].get("last", 1)
    sheets = _in_order(sheets_of(document), found)
    found.faults += missing_sheets([n for n in range(1, count + 1) if n not in sheets], count)
    for number, own in sheets.items():
        sheet, where = own.sheet, f"Sheet {own.sheet.position}"
        if number > count or own.number != (number, count):
            found.faults.append(f"{where} is numbered as one of another calculation.")
            continue
        added = own.added()
        found.additions += sheet.additions(added)
        extra = set(added)
        kept = [m for m in sheet.marks if m not in extra and not _is_seal_label(m)]
        by_additions = list(hidden(sheet.marks, kept, extra, suspects=extra)) if extra else []
        by_itself = itertools.chain(own.illegible(), hidden(kept, kept, (), suspects=set(kept)))
        covered += [f"{where}: {fault}." for fault in by_additions[:3]]
        found.faults += [f"{where}: {fault}." for fault in itertools.islice(by_itself, 3)]
        if record["format"] == 1 and not any(map(_lacks_glyph, own.runs)):
            # It kept each sheet's text, though not in the order in which that is painted.
            shown, kept_text = spaced(own.runs), record["pages"][number - 1]
            if sorted(squeezed(shown)) != sorted(squeezed(kept_text)):
                found.faults += itertools.islice(edits(where, shown, kept_text), 3)
    parts = {
        f"Sheet {own.sheet.position}": spaced(r for r in own.body if not _is_drawn(r))
        for own in sheets.values()
    }
    return " ".join(spaced(own.body) for own in sheets.values()), parts


def was_rewritten(document: Any) -> bool:
    """Whether the file names a producer other than the two that these releases used."""
    producer = str((document.metadata and document.metadata.producer) or "")
    return not producer.startswith(("WeasyPrint", "pypdf"))


class _OwnText:
    """The text of a sheet that is in the report's fonts, or has characters that those lack."""

    def __init__(self, sheet: Sheet) -> None:
        runs = [mark for mark in sheet.marks if isinstance(mark, Run) and not mark.annotation]
        last = max((at for at, run in enumerate(runs) if _in_own_font(run)), default=-1)
        _, bottom, _, top = map(float, sheet.page.mediabox)
        low, high = bottom + _HEAD_AND_FOOT, top - _HEAD_AND_FOOT
        self.sheet = sheet
        self.runs = [run for run in runs[: last + 1] if _in_own_font(run) or _is_fallback(run)]
        self.body = [run for run in self.runs if low < run.matrix[5] < high]
        foot = spaced(run for run in self.runs if run.matrix[5] <= low)
        match = _NUMBER.search(foot)
        self.number = (int(match[1]), int(match[2])) if match and "Treenail" in foot else None

    def added(self) -> list[Mark]:
        """The marks that cannot be the calculation's own, whose last mark is its foot."""
        marks, own = self.sheet.marks, set(self.runs)
        last = max((at for at, mark in enumerate(marks) if mark in own), default=-1)
        foreign = (m for m in marks[:last] if isinstance(m, Run) and m not in own)
        return [*(run for run in foreign if run.text.strip()), *marks[last + 1 :]]

    def illegible(self) -> Iterator[str]:
        runs = [run for run in self.runs if run.text.strip()]
        for previous, run in zip([None, *runs], runs, strict=False):
            if fault := _unseen(run) or _shuffled(previous, run):
                yield f'"{run.text.strip()[:80]}" {fault}'


def _in_order(sheets: list[Sheet], found: PageCheck) -> dict[int, _OwnText]:
    """The calculation's own sheets, by the numbers at their feet. The others are additions."""
    numbered: dict[int, _OwnText] = {}
    for own in map(_OwnText, sheets):
        if not own.number:
            found.additions.append(own.sheet.as_addition)
        elif (number := own.number[0]) <= max(numbered, default=0):
            position = own.sheet.position
            found.faults.append(f"Sheet {position} is numbered {number}, twice or out of order.")
        else:
            numbered[number] = own
    return numbered


def _in_own_font(run: Run) -> bool:
    return bool(run.state.font and glyphs.is_own(run.state.font))


def _lacks_glyph(run: Run) -> bool:
    """Whether its font draws a box for some character. Format 1 then recorded the text garbled."""
    return bool(run.state.font and 0 in run.state.font.glyphs.values())


def _is_fallback(run: Run) -> bool:
    letters = set("".join(run.text.split()))
    return UNKNOWN not in letters and not letters & glyphs.characters() and run.size < 30


def _is_seal_label(mark: Mark) -> bool:
    return not isinstance(mark, Paint) and mark.text.strip() == _SEAL


def _is_drawn(run: Run) -> bool:
    """Whether it is a label of a drawing, which has a scale of its own."""
    return abs(abs(run.state.matrix[0]) - _POINTS_PER_PIXEL) > 1e-4 and run.size < 9


def _unseen(run: Run) -> str:
    state, (a, b, c, d, _, _) = run.state, run.matrix
    faint = state.fill_alpha * state.group_alpha < 0.6 or state.mode != 0 or state.doubtful
    small = min(run.size, (a * a + b * b) ** 0.5) < _SMALLEST
    if faint or state.fill is None or small or a * d <= b * c:
        return "is not printed so that it can be read"
    clips = [clip for clip in state.clips if not clip.covers(run.box)]
    letters = run.letters if clips else ()
    centers = [run.at((start + end) / 2, 0.3) for letter, start, end in letters if letter.strip()]
    return "" if all(clip.holds(center) for clip in clips for center in centers) else "is cut off"


def _shuffled(previous: Run | None, run: Run) -> str:
    """Digits that are stored in one order and placed in another."""
    apart = any(
        abs(later[1] - earlier[2]) > 0.3
        for earlier, later in itertools.pairwise(run.letters)
        if earlier[0].isdigit() and later[0].isdigit()
    )
    if previous and previous.text[-1:].isdigit() and run.text[:1].isdigit():
        level = (
            abs(previous.matrix[5] - run.matrix[5]) < 0.1 and abs(previous.size - run.size) < 0.1
        )
        apart |= level and run.size >= 8 and 0 < previous.box[2] - run.box[0] - 1 < 4 * run.size
    return "is not placed in the order in which it reads" if apart else ""
