"""The sheets of an xlsx file, as their reader sees them."""

import io
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from treenail.engine.sheets import grid
from treenail.engine.sheets.cells import Uncalculated, formatted, is_blank
from treenail.engine.sheets.grid import Sheet, too_large
from treenail.grammar.diagnostics import Faults, Place, TreenailError, listed, problem
from treenail.grammar.source import Source

if TYPE_CHECKING:
    from treenail.engine.sheets.workbook_scan import SheetLayout

Rows = list[list[object]]
_MOST_NAMED = 10


def sheets_in(name: str, content: bytes) -> tuple[list[Sheet], list[str]]:
    """Each sheet of a workbook, or a text file as each of the usual delimiters would split it."""
    if grid.is_workbook(name, content):
        return read_workbook(name, content)
    source = Source.decode(name, content)
    readings, faults = [], Faults()
    # A comma comes last, because in a file that has another delimiter it marks decimals.
    for delimiter in [mark for mark in "\t;|" if mark in source.text] + [","]:
        with faults.caught():
            readings.append(grid.split_cells(source, delimiter))
    if not readings:
        raise TreenailError(faults.found[0])
    return readings, []


def read_workbook(name: str, data: bytes) -> tuple[list[Sheet], list[str]]:
    """The visible sheets, and a remark on each hidden one that holds anything."""
    from treenail.engine.sheets.workbook_scan import survey

    try:
        found = survey(name, data)
        values = _cells(name, data, calculated=True)
        formulas = _cells(name, data, calculated=False) if found.formulas else {}
    except (TreenailError, MemoryError):
        raise
    except Exception:  # openpyxl lets whatever its parsers raise come through.
        raise problem(
            "not-a-workbook",
            "This is not an xlsx workbook, or it is damaged or has a password.",
            'Open it in a spreadsheet and save it as "Excel Workbook (.xlsx)" or CSV.',
            Place(name),
        ) from None
    visible, remarks = [], []
    for title, rows in values.items():
        layout, called = found.layout_of(title), f'sheet "{title}" of {Path(name).name}'
        if layout.hidden:
            if not all(is_blank(cell) for row in rows for cell in row):
                remarks.append(f"The {called} is hidden, and was left out.")
            continue
        for row, written in zip(rows, formulas.get(title, ()), strict=False):
            for column, cell in enumerate(written):
                if cell is not None and (row[column] is None or found.stale):
                    row[column] = Uncalculated(str(cell))
        spanned = _spread_merged(name, rows, layout)
        hidden = tuple(_hidden(rows, layout, called))
        sheet = Sheet(f'{name}, sheet "{title}"', rows, remarks=hidden, merged_rows=spanned)
        visible.append(grid.within_limits(sheet))
    return visible, remarks


def _cells(name: str, data: bytes, calculated: bool) -> dict[str, Rows]:
    """Counted as they are read: a few bytes can place a cell far off, or repeat a long text."""
    import openpyxl

    found: dict[str, Rows] = {}
    rows = cells = characters = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # About styles and extensions, which are not read.
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=calculated, keep_links=False
        )
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # Some programs record a size that would cut rows off.
            found[sheet.title] = []
            for line in sheet.iter_rows():
                row = list(map(_value if calculated else _formula, line))
                found[sheet.title].append(row)
                rows, cells = rows + 1, cells + len(row)
                characters += sum(len(cell) for cell in row if isinstance(cell, str))
                if rows > grid.MAX_ROWS:
                    raise too_large(name, f"{grid.MAX_ROWS:,} rows")
                if cells > grid.MAX_CELLS:
                    raise too_large(name, f"{grid.MAX_CELLS:,} cells")
                if characters > grid.MAX_CHARACTERS:
                    raise too_large(name, f"{grid.MAX_CHARACTERS:,} characters")
        book.close()
    return found


def _value(cell: Any) -> object:
    if (value := cell.value) is None:
        return "" if cell.data_type == "str" else None
    return formatted(value, cell.number_format) if type(value) in (int, float) else value


def _formula(cell: Any) -> object:
    return getattr(cell.value, "text", cell.value) or "=" if cell.data_type == "f" else None


def _spread_merged(name: str, rows: Rows, layout: "SheetLayout") -> frozenset[int]:
    """A merged cell holds for all that it covers."""
    spanned, work = set(), 0
    for left, top, right, bottom in layout.merged:
        first = rows[top - 1] if top <= len(rows) else []
        value = first[left - 1] if left <= len(first) else None
        right = min(right, grid.MAX_COLUMNS)
        covered = range(top - 1, min(bottom, len(rows)))
        if (work := work + len(covered) * right) > grid.MAX_CELLS:
            raise too_large(name, f"{grid.MAX_CELLS:,} cells")
        for index in covered if left <= right else ():
            row = rows[index]
            row += [None] * (right - len(row))
            row[left - 1 : right] = [value] * (right - left + 1)
            if right > left:
                spanned.add(index)
    return frozenset(spanned)


def _hidden(rows: Rows, layout: "SheetLayout", called: str) -> list[str]:
    from openpyxl.utils import get_column_letter

    filled = [
        n for n in layout.hidden_rows if n <= len(rows) and not all(map(is_blank, rows[n - 1]))
    ]
    columns = [
        get_column_letter(at + 1)
        for at in range(min(max(map(len, rows), default=0), grid.MAX_COLUMNS))
        if any(low <= at + 1 <= high for low, high in layout.hidden_columns)
        if any(at < len(row) and not is_blank(row[at]) for row in rows)
    ]
    remarks = []
    for word, names in (("rows", list(map(str, filled))), ("columns", columns)):
        more = [f"{len(names) - _MOST_NAMED:,} more"] if len(names) > _MOST_NAMED else []
        if names:
            some = listed([*names[:_MOST_NAMED], *more], "and")
            remarks.append(f"In the {called}, hidden {word} were read like the others: {some}.")
    return remarks
