"""A series of values, typed in place or read from one column of a CSV or xlsx file."""

import contextlib
import functools
import itertools
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from attrs import evolve

from treenail.engine.fields.field import Field, Opener
from treenail.engine.fields.typed_values import bounded_value, plain_text, refused
from treenail.engine.keys import normalized_key
from treenail.engine.numbers.quantities import SMALLEST, typed_unit
from treenail.engine.numbers.units import UnitError
from treenail.engine.numbers.values import Kind, Series
from treenail.engine.sheets import grid
from treenail.engine.sheets.cells import is_blank, name_and_unit
from treenail.engine.sheets.grid import Sheet
from treenail.engine.sheets.headings import summary_word, sums_up
from treenail.engine.sheets.workbooks import sheets_in
from treenail.engine.standard import Entry
from treenail.grammar.diagnostics import quoted, suggest

MAX_VALUES = 50_000
_FORMS = (
    'Write "1685; 1806; 1879 psi", or { values = [1685, 1806, 1879], unit = "psi" }, '
    'or { file = "test.csv", column = "Load" }.'
)
_STATISTICS = ("sd", "std", "stdev", "stddev", "standarddeviation", "cov", "median", "count")
_THOUSANDS = re.compile(r"-?\d{1,3},\d{3}(\.\d*)?")
_LAST_UNIT = re.compile(r".*[\d.] ?([^\d\s.].*)")


def is_series_table(table: Mapping[object, object]) -> bool:
    """Whether a TOML or JSON table describes a series of values."""
    return "values" in table or {"file", "column"} <= table.keys()


def read_series(field: Field, kind: Kind, entry: Entry, opened: Opener) -> tuple[Series, str]:
    """Reads a series, with a sentence on where it came from if that was another file."""
    origin = ""
    if isinstance(table := field.value, Mapping):
        if table.keys() - {"unit"} not in ({"values"}, {"file", "column"}):
            raise refused(field, "This table does not describe a series.", _FORMS)
        unit = plain_text(evolve(field, value=table.get("unit", "")))
        field = evolve(field, value=table.get("values"), column_unit=unit)
    if isinstance(table, Mapping) and "file" in table:
        file, column = (plain_text(evolve(field, value=table[key])) for key in ("file", "column"))
        name, content = opened(file)
        readings, remarks = sheets_in(name, content)
        members = _column(field, kind, readings, column, remarks)
        origin = f'{entry.key} was read from the column "{column}" of {Path(name).name}.'
        origin = " ".join([origin, *remarks])
    else:
        members = _typed(field)
    if not members:
        raise refused(field, "This series has 0 values.", _FORMS)
    return tuple(bounded_value(member, kind.member, entry, SMALLEST) for member in members), origin


def _limit(field: Field, count: int) -> None:
    if count > MAX_VALUES:
        message = f"This series has {count:,} values, and the limit is {MAX_VALUES:,}."
        raise refused(field, message, "Keep fewer readings.")


def _typed(field: Field) -> list[Field]:
    """In text, the unit of the last value serves all, provided that no other has its own."""
    if isinstance(field.value, list | tuple):
        _limit(field, len(field.value))
        return [evolve(field, value=value) for value in field.value]
    plain_text(field)
    texts = [text.strip() for text in re.split(r",\s+|; *\n?|\n", str(field.value).strip("; \n"))]
    _limit(field, len(texts))
    last = _LAST_UNIT.fullmatch(texts[-1][:100])
    shared = last and all(re.fullmatch(r"[-+−\d.,eE /]*", text) for text in texts[:-1])
    unit = last[1] if last and shared else field.column_unit
    return [evolve(field, value=text, column_unit=unit) for text in texts]


def _column(
    field: Field, kind: Kind, readings: list[Sheet], wanted: str, remarks: list[str]
) -> list[Field]:
    found = [
        (sheet, row, column)
        for sheet in readings
        for row, cells in enumerate(sheet.rows[: grid.HEADER_WITHIN])
        for column, cell in enumerate(cells)
        if isinstance(cell, str)
        and normalized_key(wanted) in (normalized_key(cell), normalized_key(name_and_unit(cell)[0]))
        # A merged heading stands once, in its last row.
        and not (row + 1 < len(sheet.rows) and cell in sheet.rows[row + 1][column : column + 1])
    ]
    if not found:
        rows = (row for sheet in readings for row in sheet.rows[: grid.HEADER_WITHIN])
        headings = [str(cell) for cell in max(rows, key=len, default=()) if not is_blank(cell)]
        holds = f"Its fullest row holds {quoted(headings)}." if headings else "It is empty."
        fix = suggest(wanted, headings, holds)
        raise refused(
            field, " ".join([f'The file has no column headed "{wanted}".', *remarks]), fix
        )
    sheet, header, column = found[0]
    if any(other is sheet or other.name != sheet.name for other, _, _ in found[1:]):
        message = f'The file has more than one column headed "{wanted}".'
        raise refused(field, message, "Give the one that is meant a heading of its own.")

    width = len(sheet.rows[header])
    remarks += sheet.remarks
    cells = []
    body: list[Sequence[object]] = []
    for row in range(header + 1, len(sheet.rows)):
        place = functools.partial(sheet.place, row, column)
        line = sheet.rows[row]
        if all(map(is_blank, line)):
            continue
        cell = Field(field.key, line[column] if column < len(line) else "", place)
        if label := next(filter(_is_statistic, line), None):
            if summary_word(label) and not sums_up([*[None] * column, cell.value, label], [body]):
                message = f'This row is labelled "{label}", but does not sum up those above.'
                raise refused(cell, message, "Delete the row, or its label if it is a reading.")
            remarks.append(f'Its row {row + 1}, "{label}", is no reading, and was left out.')
            continue
        body.append(line)
        pairs = (f"{left},{right}" for left, right in itertools.pairwise(line))
        split = len(line) > width and any(_THOUSANDS.fullmatch(pair) for pair in pairs)
        if split or not all(map(is_blank, line[width:])):
            message = "This row is longer than the header, so a comma may have split a number."
            raise refused(cell, message, "Put such numbers in quotes, or leave out the comma.")
        cells.append(evolve(cell, decimal_comma=sheet.decimal_comma, commas_seen=sheet.commas_seen))
    while cells and is_blank(cells[-1].value):
        cells.pop()
    units = [field.column_unit, name_and_unit(sheet.rows[header][column])[1]]
    if cells and (below := _unit_in(cells[0], kind)):
        units.append(below)
        del cells[0]
    _limit(field, len(cells))
    for cell in cells:
        if is_blank(cell.value):
            message = "This cell is blank, so the values below it would pair with the wrong rows."
            raise refused(cell, message, "Fill it, or delete its row.")
    unit = _agreed_unit(field, kind, list(filter(None, units)))
    return [evolve(cell, column_unit=unit) for cell in cells]


def _is_statistic(cell: object) -> bool:
    spread = isinstance(cell, str) and normalized_key(cell[:30]) in _STATISTICS
    return spread or bool(summary_word(cell))


def _unit_in(cell: Field, kind: Kind) -> str:
    """Test machines put the units in a row of their own, under the headings."""
    text = cell.text.strip("()[] ")
    with contextlib.suppress(UnitError):
        typed_unit(text, kind.dimension)
        return text
    return ""


def _agreed_unit(field: Field, kind: Kind, units: list[str]) -> str:
    try:
        meant = {(u.dimension, u.scale) for u in (typed_unit(t, kind.dimension) for t in units)}
    except UnitError as error:
        raise refused(field, error.message, error.fix) from None
    if len(meant) > 1:
        message = f"The column's unit is given both as {quoted(units, 'and')}."
        raise refused(field, message, "Keep the right one.")
    return units[0] if units else ""
