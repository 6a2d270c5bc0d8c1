"""Finds a schedule's headings, in one row or two, and the rows that only sum up the others."""

import functools
import re
from collections.abc import Callable, Sequence

from attrs import evolve, frozen

from treenail.engine.keys import normalized_key
from treenail.engine.numbers.quantities import known_unit
from treenail.engine.sheets.cells import is_blank, name_and_unit, number_in, text_of, units_in
from treenail.engine.sheets.grid import Sheet
from treenail.grammar.diagnostics import problem

_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")
_UNGROUPED = ("id", "title", "rules", *_NOTES)
_GROUP = re.compile(r"(load|effect|waiver|claimed)[. _]", re.IGNORECASE)
_SUMMARIES: dict[str, Callable[[list[float]], float]] = {
    **dict.fromkeys(("total", "totals", "sum", "subtotal", "grandtotal"), sum),
    **dict.fromkeys(("max", "maximum"), max),
    **dict.fromkeys(("min", "minimum"), min),
    **dict.fromkeys(("average", "avg", "mean"), lambda numbers: sum(numbers) / len(numbers)),
}


@frozen
class Heading:
    """The key and unit that head one column of a schedule."""

    key: str = ""
    unit: str = ""
    group: str = ""
    skipped: bool = False


@frozen
class Header:
    """A schedule's column headings, and the rows that they take."""

    headings: Sequence[Heading]
    rows: range
    """Those that it takes, with any row of units."""
    row: int
    """The one that names each column."""

    @functools.cached_property
    def load_columns(self) -> list[int]:
        return [at for at, one in enumerate(self.headings) if one.group in ("load", "effect")]


def header_of(sheet: Sheet, skipped: Sequence[str] = ()) -> Header | None:
    """Finds and reads a sheet's header; None if it has none."""
    if (first := sheet.header_index) is None:
        return None
    rows, last = sheet.rows, first
    names = list(map(name_and_unit, rows[first]))
    if not any("." in name or _GROUP.match(name) for name, _ in names):
        below = rows[first + 1] if first + 1 < len(rows) else ()
        if _continues(rows[first], below):
            last += 1
        elif first and _groups(rows[first - 1], rows[first]):
            first -= 1
        if first != last:
            names = _joined(rows[first], rows[last], spread=first not in sheet.merged_rows)
    named = last
    if last + 1 < len(rows) and (units := units_in(rows[last + 1])):
        last += 1
        names = _with_units(names, units, sheet, last)
    unwanted = set(map(normalized_key, skipped))
    headings = []
    for name, unit in names:
        key = "notes" if normalized_key(name) in _NOTES else name
        group = _GROUP.match(key)
        skip = name.startswith("#") or bool(
            name and {normalized_key(name), normalized_key(name + unit)} & unwanted
        )
        headings.append(Heading(key, unit, group[1].lower() if group else "", skip))
    return Header(headings, range(first, last + 1), named)


def _is_id(cell: object) -> bool:
    return isinstance(cell, str) and normalized_key(cell) == "id"


def _continues(upper: Sequence[object], lower: Sequence[object]) -> bool:
    """Whether the row under "id" holds the rest of the headings."""
    texts = [cell for cell in lower if not is_blank(cell)]
    worded = all(isinstance(cell, str) and cell.strip()[0].isalpha() for cell in texts)
    under_id = [low for up, low in zip(upper, lower, strict=False) if _is_id(up)]
    unnamed = bool(under_id) and (is_blank(under_id[0]) or _is_id(under_id[0]))
    return (
        len(texts) > 1 and worded and unnamed and not units_in(lower) and list(upper) != list(lower)
    )


def _groups(upper: Sequence[object], lower: Sequence[object]) -> bool:
    """Whether the row over the headings names their groups. A title stands over the first."""
    words = [(at, cell) for at, cell in enumerate(upper) if not is_blank(cell)]
    single = all(isinstance(cell, str) and re.fullmatch(r"\s*\w+\s*", cell) for _, cell in words)
    over_id = any(at < len(lower) and _is_id(lower[at]) for at, _ in words)
    return bool(words) and single and not over_id


def _joined(
    upper: Sequence[object], lower: Sequence[object], spread: bool
) -> list[tuple[str, str]]:
    """With `spread`, a group runs on over blank cells, as a merged one does once saved as text."""
    names, group = [], ""
    for at in range(max(len(upper), len(lower))):
        (top, top_unit), (name, unit) = (
            name_and_unit(row[at] if at < len(row) else None) for row in (upper, lower)
        )
        group = top if top or not spread else group
        if not name or name == top:
            names.append((top, unit or top_unit))
            group = ""
        else:
            grouped = group and normalized_key(name) not in _UNGROUPED
            names.append((f"{group}.{name}" if grouped else name, unit or top_unit))
    return names


def _with_units(
    names: list[tuple[str, str]], units: list[str], sheet: Sheet, index: int
) -> list[tuple[str, str]]:
    below = units + [""] * len(names)
    for at, (_, unit) in enumerate(names):
        require_one_unit(unit, below[at], sheet, index, at)
    return [(name, unit or below[at]) for at, (name, unit) in enumerate(names)]


def require_one_unit(first: str, second: str, sheet: Sheet, row: int, column: int) -> None:
    """Raises an error if a column is given two different units."""
    a, b = (
        evolve(unit, name="") if (unit := known_unit(text)) else text for text in (first, second)
    )
    if first and second and a != b:
        message = f'The unit of this column is given both as "{first}" and as "{second}".'
        raise problem("two-units", message, "Keep the right one.", sheet.place(row, column))


def summary_word(cell: object) -> str:
    """A cell's normalized text if it is a word such as Total or Max; otherwise empty."""
    word = normalized_key(cell) if isinstance(cell, str) and len(cell) < 20 else ""
    return word if word in _SUMMARIES else ""


def sums_up(row: Sequence[object], blocks: Sequence[Sequence[Sequence[object]]]) -> bool:
    """Whether a row holds only a word such as Total, and that figure for one block of rows above.

    A row called Max whose figures are its own is a joint like any other.
    """
    filled = [(at, cell) for at, cell in enumerate(row) if not is_blank(cell)]
    words = {summary_word(cell) for _, cell in filled if number_in(cell) is None}
    figures = [(at, cell) for at, cell in filled if number_in(cell) is not None]
    if len(words) != 1 or "" in words or not figures:
        return False
    summed = _SUMMARIES[words.pop()]

    def agrees(at: int, cell: object, block: Sequence[Sequence[object]]) -> bool:
        cells = (number_in(line[at]) for line in block if at < len(line))
        numbers, shown = [number for number in cells if number is not None], number_in(cell) or 0.0
        slack = 10.0 ** -min(20, len(re.split("[.,]", text_of(cell) + ".")[1])) / 2 + 1e-3 * abs(
            shown
        )
        return bool(numbers) and abs(summed(numbers) - shown) <= slack

    return any(all(agrees(at, cell, block) for at, cell in figures) for block in blocks)
